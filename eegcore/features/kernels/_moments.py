"""The sums behind moments and autocorrelations, with a loop that takes them a row at a time."""

import numpy as np

from eegcore._basics.speed import compiled
from eegcore._basics.types import Array
from eegcore.features.kernels._sums import DOT_PIECE, dot, lagged_products, sum_of_squares
from eegcore.features.kernels._when_to_compile import once_it_pays
from eegcore.papers.common import centred


@compiled()
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(0, len(a), DOT_PIECE):
        total += np.dot(a[i : i + DOT_PIECE], b[i : i + DOT_PIECE])
    return total


@compiled()
def _row_by_row(rows: Array, means: Array, lags: int) -> Array:
    """A row stays in the fastest cache for all of its sums. BLAS adds them, as it does below."""
    n, sums = rows.shape[1], np.empty((len(rows), 5 + lags))
    deviations, squares, steps, bends = np.empty(n), np.empty(n), np.empty(n - 1), np.empty(n - 2)
    for r in range(len(rows)):
        x, mean = rows[r], means[r]
        for i in range(n):
            deviations[i] = deviation = x[i] - mean
            squares[i] = deviation * deviation
        for i in range(n - 1):
            steps[i] = x[i + 1] - x[i]
        for i in range(n - 2):
            bends[i] = steps[i + 1] - steps[i]
        sums[r, 0], sums[r, 1] = _dot(steps, steps), _dot(bends, bends)
        sums[r, 2], sums[r, 3] = _dot(squares, deviations), _dot(squares, squares)
        for k in range(lags + 1):
            sums[r, 4 + k] = _dot(deviations[: n - k], deviations[k:])
    return sums


@once_it_pays(lambda rows, lags: _row_by_row(rows, rows.mean(axis=1), lags))
def central_sums(x: Array, lags: int) -> Array:
    """Sums that no offset changes, along a new last axis.

    They are of the squared first and second differences; of the cubes and fourth powers of the
    deviations from the mean; and of those deviations' products at each lag from 0.
    """
    deviations, steps = centred(x), np.diff(x)
    squares = deviations * deviations
    differences = sum_of_squares(steps), sum_of_squares(np.diff(steps))
    powers = dot(squares, deviations), sum_of_squares(squares)
    return np.concat([np.stack(differences + powers, -1), lagged_products(deviations, lags)], -1)

"""Row numbers, labels and the like, in a table whose cells should all be samples of one signal.

Such a table's columns are all alike, so a column that is unlike the others holds something else.
"""

import numpy as np

from eegcore._types import Array

_MOST_CELLS = 1_000_000
_MOST_STRAYS = 8  # if more columns look odd, that is how the signal looks: padded, say
_FEW = 10
_CHANCE = 1e-4


def _counting(rows: Array) -> Array:
    """Row numbers in any order, and counters that wrap or skip."""
    first = np.sort(rows, axis=0) - np.arange(len(rows))[:, None]
    numbered = ((first == 0).all(axis=0) | (first == 1).all(axis=0)) & (len(rows) > 1)
    if len(rows) < _FEW:
        return numbered
    steps = np.nan_to_num(np.diff(rows, axis=0))
    usual = np.median(steps, axis=0)
    steady = np.isclose(steps, usual, rtol=1e-3, atol=0).mean(axis=0) > 0.7
    return numbered | (steady & (usual != 0))


def _rising(rows: Array) -> Array:
    never_falls = (np.diff(rows, axis=0) >= 0).all(axis=0)
    return never_falls & (rows[-1] > rows[0]) & (len(rows) >= 2 * _FEW)


def _distinct(rows: Array) -> Array:
    return np.array([len(np.unique(column)) for column in rows.T])


def _whole_among_fractions(rows: Array) -> Array:
    whole = rows == np.rint(rows)
    by_chance = np.median(whole.mean(axis=0)) ** len(rows) * rows.shape[1]
    repeats = _distinct(rows).max() <= max(3, len(rows) / 2)  # as a computed wave does
    return whole.all(axis=0) & rows.any(axis=0) & (by_chance < _CHANCE and not repeats)


def _few_values(rows: Array) -> Array:
    counts = _distinct(rows)
    if len(varied := counts[counts > _FEW]):
        return 4 * counts <= np.median(varied)
    return (4 * counts <= counts.max()) & (np.arange(len(counts)) == len(counts) - 1)


def _alternates(rows: Array) -> bool:
    """Whether a rhythm turns over from row to row, so that some columns lie on its zeros."""
    next_row, row_after = (np.abs(rows[lag:] - rows[:-lag]).mean(axis=0) for lag in (1, 2))
    return bool((2 * row_after <= next_row).mean() >= 0.5)


def _unrelated(rows: Array) -> Array:
    """In a smooth signal, each sample is much like one of the three on either side of it."""
    length, width = rows.shape
    if length < 3 * _FEW or _alternates(rows):
        return np.zeros(width, bool)
    ranks = rows.argsort(axis=0).argsort(axis=0) - (length - 1) / 2  # so spikes count for little
    likeness = np.zeros(width)
    for lag in (1, 2, 3):
        pairs = (ranks[:, lag:] * ranks[:, :-lag]).sum(axis=0) / (ranks[:, 0] ** 2).sum()
        likeness[lag:] = np.maximum(likeness[lag:], pairs)
        likeness[:-lag] = np.maximum(likeness[:-lag], pairs)
    usual = np.median(likeness)
    return (likeness < usual / 2) & (usual > min(0.85, 7 / np.sqrt(length)))


def stray_columns(rows: Array) -> list[int]:
    """The positions of the columns that are no samples. No test finds that of all that remain."""
    stride = max(1, min(rows.size // _MOST_CELLS, len(rows) // 200))
    # So rounded, a computed wave's zeros are zeros, and a signal in volts keeps its detail.
    rows, kept = rows[::stride].astype(float).round(10), np.arange(rows.shape[1])
    for looks_stray in (_counting, _rising, _whole_among_fractions, _few_values, _unrelated):
        stray = looks_stray(rows[:, kept])
        if stray.all():
            continue
        if stray.sum() > _MOST_STRAYS or len(rows) < _FEW:
            stray &= np.isin(kept, (0, rows.shape[1] - 1))
        kept = kept[~stray]
    return np.setdiff1d(np.arange(rows.shape[1]), kept).tolist()


def is_headed(rows: Array) -> bool:
    """Whether the first row heads the others, with a number or a time for each column."""
    return _counting(rows[:2].T.astype(float)).tolist() == [True, False]

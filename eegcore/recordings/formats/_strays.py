"""Row numbers, labels and the like, in a table whose cells should all be samples of one signal.

Such a table's columns are all alike, so a column that is unlike the others holds something else.
"""

from collections.abc import Callable

import numpy as np

from eegcore._basics.types import Array

_MOST_CELLS = 1_000_000
_MOST_STRAYS = 8  # if more columns look odd, that is how the signal looks: padded, say
_FEW = 10
_CHANCE = 1e-4


def _numbering(rows: Array) -> Array:
    """Row numbers from 0 or 1, in any order."""
    first = np.sort(rows, axis=0) - np.arange(len(rows))[:, None]
    return ((first == 0).all(axis=0) | (first == 1).all(axis=0)) & (len(rows) > 1)


def _counting(rows: Array) -> Array:
    """Row numbers, and counters that wrap or skip."""
    numbered = _numbering(rows)
    if len(rows) < _FEW:
        return numbered
    steps = np.nan_to_num(np.diff(rows, axis=0))
    usual = np.median(steps, axis=0)
    steady = np.isclose(steps, usual, rtol=1e-3, atol=0).mean(axis=0) > 0.7
    return numbered | (steady & (usual != 0))


def _rising(rows: Array) -> Array:
    never_falls = (np.diff(rows, axis=0) >= 0).all(axis=0)
    return never_falls & (rows[-1] > rows[0]) & (len(rows) >= 2 * _FEW)


def _labelling(rows: Array) -> Array:
    """Several small whole numbers, where the other columns seldom hold one."""
    small = np.isin(rows, np.arange(-1, _FEW))
    by_chance = np.median(small.mean(axis=0)) ** len(rows)
    return small.all(axis=0) & (np.ptp(rows, axis=0) > 0) & (by_chance < _CHANCE and len(rows) > 3)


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


def _runs_on(rows: Array) -> bool:
    """Whether the first column lies on a smooth curve with the next two, as a wave's zero does."""
    if rows.shape[1] < 3:
        return False
    first, second, third = rows[:, :3].T
    return bool(2 * np.abs(first - 2 * second + third).sum() < np.abs(third - first).sum())


def _passing(rows: Array, columns: Array, *tests: Callable[[Array], Array]) -> Array:
    """The columns that look odd to none of the tests. No test fails all that remain."""
    for looks_odd in tests:
        odd = looks_odd(rows[:, columns])
        if odd.all():
            continue
        if odd.sum() > _MOST_STRAYS or len(rows) < _FEW:
            odd &= np.isin(columns, (0, rows.shape[1] - 1))
        columns = columns[~odd]
    return columns


def stray_columns(rows: Array) -> list[int]:
    """The positions of the columns that are no samples."""
    stride = max(1, min(rows.size // _MOST_CELLS, len(rows) // 200))
    # So rounded, a computed wave's zeros are zeros, and a signal in volts keeps its detail.
    rows, columns = rows[::stride].astype(float).round(10), np.arange(rows.shape[1])
    kept = _passing(rows, columns, _counting, _rising, _labelling)
    usual = _passing(rows, kept, _whole_among_fractions, _few_values, _unrelated)
    # The last tests are less sure, so they only trim the samples from either side.
    for _side in ("first", "last"):
        while kept[0] not in usual and not _runs_on(rows[:, kept[:3]]):
            kept = kept[1:]
        kept = kept[::-1]
    return np.setdiff1d(columns, kept).tolist()


def begins_with_times(rows: Array) -> bool:
    """Whether the first row heads the others, with a time or a number for each column."""
    return _counting(rows[:2].T.astype(float)).tolist() == [True, False]


def begins_with_numbering(rows: Array) -> bool:
    """Whether the first row numbers the columns, and they are too many for that to be chance."""
    return rows.shape[1] > 2 and _numbering(rows[:2].T.astype(float)).tolist() == [True, False]

"""The median and the mode along the last axis, each with a loop that finds it without sorting."""

import numpy as np
import scipy

from eegcore._basics.speed import compiled
from eegcore._basics.types import Array
from eegcore.features.kernels._when_to_compile import once_it_pays

_ALL_BUT_SIGN = 2**63 - 1
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, which scatters keys evenly


@compiled(inline="always")
def _in_order(bits: int) -> int:
    """A float's bits as an integer that sorts as the float does, or such an integer as bits."""
    return bits ^ _ALL_BUT_SIGN if bits < 0 else bits


@compiled()
def _median_by_halving(rows: Array) -> Array:
    """Halve the range that holds the two middle samples, by counting those up to a pivot."""
    n, bits = rows.shape[1], rows.view(np.int64)
    keys = np.empty(n, np.int64)  # numba vectorises minima and maxima of integers, not of floats
    medians = np.empty(len(rows))
    for r in range(len(rows)):
        low = high = _in_order(bits[r, 0])
        for i in range(n):
            keys[i] = key = _in_order(bits[r, i])
            low, high = min(low, key), max(high, key)
        while low < high:
            pivot = (low >> 1) + (high >> 1) + (low & high & 1)  # their mean, without overflow
            count, below, above = 0, low, high
            for i in range(n):
                count += keys[i] <= pivot
                below = max(below, keys[i] if keys[i] <= pivot else low)
                above = min(above, high if keys[i] <= pivot else keys[i])
            if 2 * count == n:
                low, high = below, above
                break
            low, high = (above, high) if 2 * count < n else (low, below)
        lower = np.int64(_in_order(low)).view(np.float64)
        upper = np.int64(_in_order(high)).view(np.float64)
        medians[r] = (lower + upper) / 2
    return medians


@once_it_pays(_median_by_halving)
def median(x: Array) -> Array:
    return np.median(x, axis=-1)


@compiled()
def _mode_by_hashing(rows: Array) -> Array:
    """Count each value in a hash table that is at most a quarter full."""
    bits = 2
    while 1 << bits < 4 * rows.shape[1]:
        bits += 1
    values, counts, modes = np.empty(1 << bits), np.empty(1 << bits, np.int32), np.empty(len(rows))
    for r in range(len(rows)):
        counts[:] = 0
        most, commonest = 0, 0.0
        for i in range(rows.shape[1]):
            value = np.float64(rows[r, i] + 0.0)  # -0.0 becomes 0.0
            slot = np.int64(value.view(np.uint64) * _GOLDEN >> np.uint64(64 - bits))
            while (counts[slot] > 0) & (values[slot] != value):
                slot = (slot + 1) & (len(counts) - 1)
            values[slot] = value
            counts[slot] += 1
            if (counts[slot] > most) | ((counts[slot] == most) & (value < commonest)):
                most, commonest = counts[slot], value
        modes[r] = commonest
    return modes


@once_it_pays(_mode_by_hashing)
def mode(x: Array) -> Array:
    """The commonest value, or the smallest of those that are as common."""
    return scipy.stats.mode(x, axis=-1).mode

"""One part of a db4 transform rebuilt alone, with a loop that skips the other parts' zeros."""

import numpy as np
import pywt

from eegcore._basics.speed import compiled
from eegcore._basics.types import Array
from eegcore.features.kernels._when_to_compile import once_it_pays

_LOW, _HIGH = np.array(pywt.Wavelet("db4").filter_bank[2:])


@compiled()
def _upsample(x: Array, taps: Array) -> Array:
    """Put a zero after each sample and convolve: even and odd outputs each meet four taps."""
    out = np.empty(2 * (len(x) - 3))
    t0, t1, t2, t3, t4, t5, t6, t7 = taps
    for i in range(len(x) - 3):
        out[2 * i] = t0 * x[i + 3] + t2 * x[i + 2] + t4 * x[i + 1] + t6 * x[i]
        out[2 * i + 1] = t1 * x[i + 3] + t3 * x[i + 2] + t5 * x[i + 1] + t7 * x[i]
    return out


@compiled()
def _row_by_row(rows: Array, is_detail: bool, level: int, n: int) -> Array:
    bands = np.empty((len(rows), n))
    for r in range(len(rows)):
        band = _upsample(rows[r], _HIGH if is_detail else _LOW)
        for _ in range(level - 1):
            band = _upsample(band, _LOW)
        for i in range(n):
            bands[r, i] = band[i]
    return bands


@once_it_pays(_row_by_row)
def rebuilt(part: Array, is_detail: bool, level: int, n: int) -> Array:
    """The ``n`` samples that one level's approximation or detail stands for."""
    alone = [None, part] if is_detail else [part, None]
    return pywt.waverec(alone + [None] * (level - 1), "db4")[..., :n]

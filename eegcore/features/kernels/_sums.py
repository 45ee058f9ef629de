"""Sums of products along the last axis, which BLAS takes without temporary arrays."""

import numpy as np
from scipy import fft

from eegcore._basics.types import Array
from eegcore.papers.common import centred

DOT_PIECE = 8192
_MOST_DIRECT_LAGS = 32  # for more, two FFTs are quicker than a product at each lag


def dot(a: Array, b: Array) -> Array:
    """The sum of products, in pieces that are too short for BLAS to start threads of its own."""
    total = np.vecdot(a[..., :DOT_PIECE], b[..., :DOT_PIECE])
    for i in range(DOT_PIECE, a.shape[-1], DOT_PIECE):
        total += np.vecdot(a[..., i : i + DOT_PIECE], b[..., i : i + DOT_PIECE])
    return total


def sum_of_squares(x: Array) -> Array:
    return dot(x, x)


def variance(x: Array, ddof: int) -> Array:
    return sum_of_squares(centred(x)) / (x.shape[-1] - ddof)


def lagged_products(x: Array, lags: int) -> Array:
    """The sums of ``x[n] * x[n + k]`` for k from 0 to ``lags``."""
    n = x.shape[-1]
    if lags <= _MOST_DIRECT_LAGS:
        return np.stack([dot(x[..., : n - k], x[..., k:]) for k in range(lags + 1)], axis=-1)
    size = fft.next_fast_len(n + lags, real=True)
    return fft.irfft(np.abs(fft.rfft(x, size)) ** 2, size)[..., : lags + 1]

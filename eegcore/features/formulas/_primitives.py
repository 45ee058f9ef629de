"""Formulas that the feature sets share. Each works along the last axis."""

from collections.abc import Mapping

import numpy as np
from scipy import fft

from eegcore._errors import InputError, check_choice, check_number
from eegcore._types import Array, Features

Bands = Mapping[str, tuple[float, float]]

DOT_PIECE = 8192
_STUCK_SHARE = 0.25
_MOST_DIRECT_LAGS = 32  # for more, two FFTs are quicker than a product at each lag


def as_signal(x: Array, sfreq: float, shortest: int) -> Array:
    check_number("sfreq", sfreq)
    x = np.atleast_1d(np.asarray(x, dtype=float))
    if x.shape[-1] < shortest:
        raise InputError(
            f"These features need epochs of {shortest} samples or more "
            f"({shortest / sfreq:.3g} s at {sfreq:g} Hz); got {x.shape[-1]}."
        )
    return x


def check_bands(bands: Bands, sfreq: float) -> None:
    for name, (low, high) in bands.items():
        if high >= sfreq / 2:
            raise InputError(
                f"The {name} band ({low:g}-{high:g} Hz) needs a sampling rate above "
                f"{2 * high:g} Hz; got {sfreq:g} Hz."
            )


def centred(x: Array) -> Array:
    return x - x.mean(axis=-1, keepdims=True)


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


def unusable(rows: Array) -> Array:
    """Whether each row has a missing value, or is flat or railed for a quarter of its length."""
    joined = rows.ravel()  # NumPy compares one long row twice as fast as many short ones
    repeats = np.append(joined[1:] == joined[:-1], False).reshape(rows.shape)[:, :-1]
    stuck = (repeats[:, 1:] & repeats[:, :-1]).sum(axis=1, dtype=np.uint32)
    return ~np.isfinite(rows).all(axis=1) | (stuck >= _STUCK_SHARE * rows.shape[1])


def power_spectrum(x: Array, sfreq: float) -> tuple[Array, Array]:
    """Frequencies in Hz, and the one-sided power at each in µV². It sums to the mean square."""
    n = x.shape[-1]
    power = (np.abs(fft.rfft(x)) / n) ** 2
    power[..., 1 : (n + 1) // 2] *= 2
    return fft.rfftfreq(n, 1 / sfreq), power


def band_powers(x: Array, sfreq: float, bands: Bands) -> Features:
    """The power spectrum summed over each band, from its lower edge to just below its upper."""
    check_bands(bands, sfreq)
    freqs, power = power_spectrum(centred(x), sfreq)
    return {
        name: power[..., (freqs >= low) & (freqs < high)].sum(axis=-1)
        for name, (low, high) in bands.items()
    }


def standard_moment(x: Array, order: int) -> Array:
    """Skewness (order 3) or kurtosis (order 4, so 3 for a normal distribution)."""
    x = centred(x)
    square = x * x
    return (square * (x if order == 3 else square)).mean(axis=-1) / square.mean(axis=-1) ** (
        order / 2
    )


def lagged_products(x: Array, lags: int) -> Array:
    """The sums of ``x[n] * x[n + k]`` for k from 0 to ``lags``."""
    n = x.shape[-1]
    if lags <= _MOST_DIRECT_LAGS:
        return np.stack([dot(x[..., : n - k], x[..., k:]) for k in range(lags + 1)], axis=-1)
    size = fft.next_fast_len(n + lags, real=True)
    return fft.irfft(np.abs(fft.rfft(x, size)) ** 2, size)[..., : lags + 1]


def autoregression(x: Array, order: int, method: str) -> Array:
    """The ``a[k]`` of ``x[n] = -sum(a[k] * x[n - k]) + e[n]``, by Yule-Walker or Burg."""
    check_choice("ar_method", method, ("yule-walker", "burg"))
    products = lagged_products(x, order)
    a = np.zeros((*x.shape[:-1], order + 1))
    a[..., 0] = 1
    forward, backward = x[..., 1:], x[..., :-1]
    for k in range(1, order + 1):
        if method == "burg":
            step = -2 * dot(forward, backward) / (dot(forward, forward) + dot(backward, backward))
            step = step[..., None]
            forward, backward = (
                (forward + step * backward)[..., 1:],
                (backward + step * forward)[..., :-1],
            )
        else:
            error = dot(a[..., :k], products[..., :k])
            step = (-dot(a[..., :k], products[..., k:0:-1]) / error)[..., None]
        a[..., : k + 1] += step * a[..., k::-1]
    return a[..., 1:]


def value_entropy(x: Array) -> Array:
    """Shannon entropy, in bits, of how often each distinct value occurs."""
    rows = np.sort(x.reshape(-1, x.shape[-1]))
    begins = np.ones(rows.shape, dtype=bool)
    begins[:, 1:] = rows[:, 1:] != rows[:, :-1]
    where = np.flatnonzero(begins)
    share = np.diff(where, append=rows.size) / x.shape[-1]
    return np.bincount(where // x.shape[-1], -share * np.log2(share)).reshape(x.shape[:-1])

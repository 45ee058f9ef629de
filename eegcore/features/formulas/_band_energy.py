"""The band energies in which whole hours of CHB-MIT have been published."""

from itertools import pairwise

import numpy as np
from scipy import fft

from eegcore._errors import InputError
from eegcore._types import Array, Features
from eegcore.papers.checks import as_signal, check_bands

ENERGY_BANDS = {
    f"{low}-{high} Hz": (low, high) for low, high in pairwise((0, 1, 2, 3, 6, 11, 18, 30, 49))
}
_BINS = 51  # to one past the highest band, since the last bin is not doubled


def band_energy_features(x: Array, sfreq: float) -> Features:
    """Eight energies of one second of signal, in µV² a Hz.

    The amplitude spectrum is 2 ``|FFT|`` / N, and all its bins but the first and the last are
    doubled once more. A band is the sum of the squares from its lower edge to its upper one,
    both included, over its width. These oddities are those of the published tables.

    Parameters
    ----------
    x : ndarray, shape (..., samples)
        One second, in µV.
    sfreq : float
    """
    x = as_signal(x, sfreq, 2)
    check_bands(ENERGY_BANDS, sfreq)
    n = x.shape[-1]
    if n != round(sfreq):
        raise InputError(f"Band energies need epochs of 1 s; got {n / sfreq:g} s.")
    amplitude = 2 * np.abs(fft.rfft(x)[..., :_BINS]) / n
    amplitude[..., 1:-1] *= 2
    energies = {}
    for name, (low, high) in ENERGY_BANDS.items():
        band = amplitude[..., low : high + 1]
        energies[name] = np.vecdot(band, band) / (high - low)
    return energies


def log_band_energy_features(x: Array, sfreq: float) -> Features:
    """The detector's features of a 2 s epoch: the log10 of its two seconds' mean energies."""
    x, second = as_signal(x, sfreq, round(sfreq)), round(sfreq)
    first, last = (
        band_energy_features(half, sfreq) for half in (x[..., :second], x[..., -second:])
    )
    return {name: np.log10((first[name] + last[name]) / 2) for name in first}

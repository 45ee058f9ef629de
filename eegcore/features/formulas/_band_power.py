"""Pehlivan and Şahin's five band powers."""

from functools import lru_cache

import numpy as np
import scipy

from eegcore._errors import check_choice
from eegcore._types import Array, Features
from eegcore.features.formulas._filtering import filtered_powers
from eegcore.features.formulas._primitives import as_signal, check_bands

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 80)}


@lru_cache
def _butterworth_bank(sfreq: float, order: int) -> Array:
    check_bands(BANDS, sfreq)
    return np.array(
        [
            scipy.signal.butter(order, band, "bandpass", fs=sfreq, output="sos")
            for band in BANDS.values()
        ]
    )


def bandpass_subbands(x: Array, sfreq: float, *, order: int = 2) -> Features:
    """The signal after one forward pass of a Butterworth band-pass for each of the five bands."""
    check_choice("order", order, range(1, 11))
    x = as_signal(x, sfreq, 32)
    bank = _butterworth_bank(float(sfreq), order)
    return {name: scipy.signal.sosfilt(sos, x) for name, sos in zip(BANDS, bank, strict=True)}


def band_power_features(x: Array, sfreq: float, *, order: int = 2) -> Features:
    """The total power of each of :func:`bandpass_subbands` in µV²: by Parseval, its mean square.

    The filters start from rest, as in the paper's chain, so a large constant offset rings into
    the lower bands. Remove it first if your amplifier leaves one.

    Parameters
    ----------
    x : ndarray, shape (..., samples)
        In µV.
    sfreq : float
        Above 160 Hz, since gamma reaches 80 Hz.
    order : int
        The filter's design order. The default was fitted to the paper's table.
    """
    check_choice("order", order, range(1, 11))
    powers = filtered_powers(as_signal(x, sfreq, 32), _butterworth_bank(float(sfreq), order))
    return dict(zip(BANDS, np.moveaxis(powers, -1, 0), strict=True))

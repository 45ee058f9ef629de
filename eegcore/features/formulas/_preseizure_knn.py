"""Gül and colleagues' 26 features."""

import numpy as np
from scipy.special import entr

from eegcore._errors import check_choice
from eegcore._types import Array, Features
from eegcore.features.formulas._order_statistics import mode
from eegcore.features.formulas._primitives import (
    as_signal,
    autoregression,
    band_powers,
    sum_of_squares,
    value_entropy,
    variance,
)

_BANDS = {
    "low_delta_power": (0.5, 2),
    "high_delta_power": (2, 4),
    "theta_power": (4, 8),
    "alpha_power": (8, 13),
    "beta_power": (13, 30),
}


def _image_entropy(x: Array) -> Array:
    """The entropy, in bits, of the signal clipped to 0..1 and rounded to 256 grey levels."""
    rows = x.reshape(-1, x.shape[-1])
    with np.errstate(invalid="ignore"):  # NaN has no level
        levels = (255 * rows.clip(0, 1) + 0.5).astype(np.uint8)
    own_bins = levels + 256 * np.arange(len(rows))[:, None]
    counts = np.bincount(own_bins.ravel(), minlength=256 * len(rows))
    return entr(counts.reshape(*x.shape[:-1], 256) / x.shape[-1]).sum(axis=-1) / np.log(2)


def _zero_crossing_rate(x: Array) -> Array:
    signs = (x > 0).astype(np.int8) - (x < 0)
    rate = np.abs(np.diff(signs)).sum(axis=-1) / (2 * x.shape[-1])
    return np.where(np.isnan(x).any(axis=-1), np.nan, rate)[()]


def preseizure_knn_features(
    x: Array, sfreq: float, *, reading: str = "computed", ar_method: str = "yule-walker"
) -> Features:
    """The 26 features, in the order of the paper's Table 2.

    Parameters
    ----------
    x : ndarray, shape (..., samples)
        In µV.
    sfreq : float
        Above 60 Hz.
    reading : {"computed", "printed", "found"}
        As the ranges of Table 3 show them to have been computed, or as Table 2 prints them.
        Features 4 to 6 are then squared mobility, complexity and mobility, or else activity,
        mobility and complexity. Feature 24 is the entropy of the signal taken for an image
        (clipped to 0..1, in 256 levels), or else that of its distinct values. ``"found"``
        is ``"computed"`` with half the band powers, as the paper's own epochs show them.
    ar_method : {"yule-walker", "burg"}
    """
    check_choice("reading", reading, ("computed", "printed", "found"))
    x = as_signal(x, sfreq, int(np.ceil(sfreq)))  # a second, to resolve the lowest band
    steps, energy = np.diff(x), sum_of_squares(x)
    activity, first, second = (variance(y, ddof=1) for y in (x, steps, np.diff(steps)))
    mobility = np.sqrt(first / activity)
    complexity = np.sqrt(np.maximum(second / first - first / activity, 0))
    if reading != "printed":
        hjorth = {"mobility_squared": mobility**2, "complexity": complexity, "mobility": mobility}
        entropy = {"image_entropy": _image_entropy(x)}
    else:
        hjorth = {"activity": activity, "mobility": mobility, "complexity": complexity}
        entropy = {"entropy": value_entropy(x)}
    share = 0.5 if reading == "found" else 1  # as from a spectrum that is not doubled
    coefficients = autoregression(x, 8, ar_method)
    return {
        "mean": x.mean(axis=-1),
        "std": np.sqrt(activity),
        "variance": activity,
        **hjorth,
        **{name: share * power for name, power in band_powers(x, sfreq, _BANDS).items()},
        **{f"ar{k + 1}": coefficients[..., k] for k in range(8)},
        "total_power": energy / x.shape[-1],
        "maximum": x.max(axis=-1),
        "minimum": x.min(axis=-1),
        "mode": mode(x),
        **entropy,
        "renyi_entropy": -np.log(energy),
        "zero_crossing_rate": _zero_crossing_rate(x),
    }

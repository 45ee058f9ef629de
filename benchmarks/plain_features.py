"""A second implementation of the feature sets, in library calls on rows of shape (rows, samples).

The tests hold ``eegcore.papers`` to these, and ``features.py`` times ``featurise`` beside them.
Each returns the package's features in the package's order, but without their names.
"""

import numpy as np
import pywt
from scipy import fft, signal, stats
from statsmodels.regression.linear_model import burg

from eegcore._basics.types import Array
from eegcore.features import bandpass_subbands, biorthogonal_subbands, db4_subbands, power_spectrum


def band_energy(x: Array, sfreq: float) -> list[Array]:
    amplitude, edges = 2 * np.abs(fft.rfft(x)) / x.shape[1], (0, 1, 2, 3, 6, 11, 18, 30, 49)
    amplitude[:, 1:-1] *= 2
    return [
        (amplitude[:, low : high + 1] ** 2).sum(axis=1) / (high - low)
        for low, high in zip(edges, edges[1:], strict=False)
    ]


def band_power(x: Array, sfreq: float, order: int = 2) -> list[Array]:
    return [(band**2).mean(axis=1) for band in bandpass_subbands(x, sfreq, order=order).values()]


def fuzzy_knn(x: Array, sfreq: float, wavelet: str = "bior3.1") -> list[Array]:
    features = []
    for band in biorthogonal_subbands(x, sfreq, wavelet=wavelet).values():
        peak = np.abs(fft.rfft(band)).max(axis=1)
        features += [band.var(axis=1), (band**2).sum(axis=1), peak**2]
    return features


def _products(x: Array, lags: int) -> Array:
    return np.stack(
        [np.einsum("ri,ri->r", x[:, k:], x[:, : x.shape[1] - k]) for k in range(lags + 1)], axis=1
    )


def _entropy(row: Array) -> float:
    shares = np.unique(row, return_counts=True)[1] / len(row)
    return float(-shares @ np.log2(shares))


def preseizure_knn(
    x: Array, sfreq: float, reading: str = "computed", ar_method: str = "yule-walker"
) -> list[Array]:
    activity, first, second = (np.diff(x, order).var(axis=1, ddof=1) for order in range(3))
    mobility = np.sqrt(first / activity)
    complexity = np.sqrt(np.maximum(second / first - first / activity, 0))
    if reading == "printed":
        hjorth, levels = [activity, mobility, complexity], x
    else:
        hjorth, levels = [mobility**2, complexity, mobility], np.floor(255 * x.clip(0, 1) + 0.5)
    freqs, power = power_spectrum(x - x.mean(axis=1, keepdims=True), sfreq)
    powers = [
        power[:, (low <= freqs) & (freqs < high)].sum(axis=1) / (2 if reading == "found" else 1)
        for low, high in ((0.5, 2), (2, 4), (4, 8), (8, 13), (13, 30))
    ]
    if ar_method == "burg":
        predictors = np.array([burg(row, 8, demean=False)[0] for row in x])
    else:
        r, lags = _products(x, 8), np.arange(8)
        predictors = np.linalg.solve(r[:, np.abs(lags - lags[:, None])], r[:, 1:, None])[..., 0]
    return [
        x.mean(axis=1),
        np.sqrt(activity),
        activity,
        *hjorth,
        *powers,
        *-predictors.T,
        (x**2).mean(axis=1),
        x.max(axis=1),
        x.min(axis=1),
        stats.mode(x, axis=1).mode,
        np.array([_entropy(row) for row in levels]),
        -np.log((x**2).sum(axis=1)),
        np.abs(np.diff(np.sign(x))).sum(axis=1) / (2 * x.shape[1]),
    ]


def _statistics(x: Array, autocorrelation: str) -> list[Array]:
    deviations = x - x.mean(axis=1, keepdims=True)
    scores = deviations / x.std(axis=1, keepdims=True)
    if autocorrelation == "raw":
        n, size = x.shape[1], fft.next_fast_len(2 * x.shape[1] - 1, real=True)
        r = fft.irfft(np.abs(fft.rfft(x, size)) ** 2, size).take(
            np.abs(np.arange(1 - n, n)), axis=1
        )
    else:
        r = _products(deviations, min(20, x.shape[1] - 1))
        r = r / r[:, :1]
    spread, r_spread = x.var(axis=1, ddof=1), r.var(axis=1, ddof=1)
    return [
        x.mean(axis=1),
        np.median(x, axis=1),
        np.abs(x).mean(axis=1),
        *(np.sqrt((np.diff(x, order) ** 2).mean(axis=1)) for order in range(3)),
        np.sqrt(spread),
        spread,
        ((scores**2) ** 2).mean(axis=1),
        (scores**2 * scores).mean(axis=1),
        r.min(axis=1),
        r.mean(axis=1),
        np.sqrt(r_spread),
        r_spread,
        np.median(r, axis=1),
        r.sum(axis=1),
        np.abs(r).sum(axis=1),
    ]


def _peak_width(level: Array) -> float:
    """In bins, from log powers."""
    peak = level.argmax()
    half, width = level[peak] - np.log(2), 0.0
    for side in (level[peak:], level[peak::-1]):
        if below := np.argmax(side < half):
            width += below - (half - side[below]) / (side[below - 1] - side[below])
        else:
            width += len(side) - 1
    return width


def five_class(
    x: Array,
    sfreq: float,
    subbands: str = "rebuilt",
    autocorrelation: str = "normalised",
    lowpass: bool = False,
) -> list[Array]:
    y = signal.sosfiltfilt(signal.butter(4, 60, fs=sfreq, output="sos"), x) if lowpass else x
    bands = [x, *db4_subbands(y, sfreq, subbands=subbands).values()]
    energies = [(part**2).sum(axis=1) for part in pywt.wavedec(y, "db4", level=4)]
    freqs, power = power_spectrum(x, sfreq)
    power[:, 0] *= 2
    return [
        *(values for band in bands for values in _statistics(band, autocorrelation)),
        100 * energies[0] / sum(energies),
        freqs[1] * np.array([_peak_width(row) for row in np.log(power + np.finfo(float).tiny)]),
    ]

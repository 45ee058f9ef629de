"""How alike two records are, when one may be shifted in time."""

import numpy as np
from scipy import fft

from eegcore._types import Array
from eegcore.papers.common import centred


def peak_correlations(x: Array, *, reverse: bool = False) -> tuple[Array, Array]:
    """For each pair of rows, the cross-correlation of the largest size, and its lag in samples.

    Products are divided by the norms of the whole rows, so a short overlap counts for little.
    At lag k, sample n of row j lies beside sample n + k of row i. With ``reverse``, row j runs
    backwards: it keeps its spectrum and loses any true likeness, so this is what chance gives.
    """
    count, n = x.shape
    x = centred(x)
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    size = fft.next_fast_len(2 * n - 1, real=True)
    spectra, others = fft.rfft(x, size), fft.rfft(x[:, ::-1] if reverse else x, size).conj()
    peaks, lags = np.zeros((count, count)), np.zeros((count, count), int)
    for i in range(count - 1):
        r = fft.irfft(spectra[i] * others[i + 1 :], size)
        best = np.abs(r).argmax(axis=1)
        peaks[i, i + 1 :] = r[np.arange(len(r)), best]
        lags[i, i + 1 :] = np.where(best < n, best, best - size)
    return peaks + peaks.T, lags + lags.T if reverse else lags - lags.T

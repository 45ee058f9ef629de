"""Every feature set on a simulated hour, beside a bare FFT and beside the same work by a peer.

Peers get the first five minutes, on one thread or two as suits them, and their time is scaled up.
"""

import os
import platform
import tempfile
import timeit
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import antropy
import mne
import numpy as np
import plain_features as plain
from mne_features.feature_extraction import extract_features
from scipy import fft

from eegcore._basics.types import Array
from eegcore.data import Simulator
from eegcore.features import BANDS, channel_svm_features, featurise, power_spectrum

Peer = Callable[[Array, float], list[Array]]

SFREQ = 256
PEER_SHARE = 12  # a twelfth of the hour
PEER_BLOCK_VALUES = 1 << 18


def antropy_channel_svm(x: Array, sfreq: float) -> list[Array]:
    x = x - x.mean(axis=1, keepdims=True)
    std, (freqs, power) = x.std(axis=1, ddof=1), power_spectrum(x, sfreq)
    total = power.sum(axis=1)
    return [
        std,
        np.array([antropy.higuchi_fd(row, kmax=5) for row in x]),
        np.log(np.ptp(x.cumsum(axis=1), axis=1) / std) / np.log(x.shape[1]),
        ((x**2) ** 2).mean(axis=1) / std**4,
        np.abs(np.diff(x)).sum(axis=1),
        np.vecdot(power, freqs**2) / total - (np.vecdot(power, freqs) / total) ** 2,
    ]


METHODS: dict[str, tuple[int, str, Peer]] = {  # seconds in an epoch, the peer's name, the peer
    "channel-svm": (4, "antropy and SciPy", antropy_channel_svm),
    "band-power": (4, "SciPy", plain.band_power),
    "fuzzy-knn": (4, "PyWavelets and SciPy", plain.fuzzy_knn),
    "preseizure-knn": (4, "SciPy", plain.preseizure_knn),
    "five-class": (4, "PyWavelets and SciPy", plain.five_class),
    "band-energy": (1, "SciPy", plain.band_energy),
}


def best_time(work: Callable[[], object], repeats: int = 7) -> float:
    """The shortest of several runs, after one to warm up."""
    return min(timeit.repeat(work, number=1, repeat=repeats + 1)[1:])


def cut(signal: Array, seconds: int) -> Array:
    return np.ascontiguousarray(signal.reshape(len(signal), -1, seconds * SFREQ).swapaxes(0, 1))


def peer_time(method: str, peer: Peer, epochs: Array) -> float:
    """Seconds for the hour, once the peer has been seen to give our numbers."""
    epochs = epochs[: len(epochs) // PEER_SHARE]
    blocks = np.array_split(epochs.reshape(-1, epochs.shape[-1]), epochs.size // PEER_BLOCK_VALUES)

    def run(threads: int) -> Array:
        with ThreadPoolExecutor(threads) as pool:
            return np.hstack(list(pool.map(lambda rows: peer(rows, SFREQ), blocks))).T

    theirs, ours = run(2), featurise(epochs, SFREQ, method).values
    np.testing.assert_allclose(theirs.reshape(ours.shape), ours, rtol=1e-7, atol=1e-9)
    return PEER_SHARE * min(best_time(partial(run, threads), 2) for threads in (1, 2))


def table_row(method: str, signal: Array) -> str:
    seconds, peer_name, peer = METHODS[method]
    epochs = cut(signal, seconds)
    works = partial(featurise, epochs, SFREQ, method), partial(fft.rfft, epochs, workers=2)
    # In turns, so that a slow spell of the machine falls on both.
    ours, bare = np.min([[best_time(work, 1) for work in works] for _ in range(8)], axis=0)
    theirs = peer_time(method, peer, epochs)
    return (
        f"| `{method}` | {ours:.3f} s | {bare:.3f} s | {ours / bare:.1f} | {peer_name} "
        f"| {theirs:.2f} s | {theirs / ours:.1f} |"
    )


def beside_mne_features(epochs: Array) -> str:
    """It lacks two of channel-svm's six, so both sides add five band powers, each its own way."""
    part, n = epochs[: len(epochs) // PEER_SHARE], epochs.shape[-1]
    names = ["std", "kurtosis", "line_length", "higuchi_fd", "pow_freq_bands"]

    def run(psd: str) -> Array:
        options = {
            "higuchi_fd__kmax": 5,
            "pow_freq_bands__freq_bands": np.array(list(BANDS.values())),
            "pow_freq_bands__normalize": False,
            "pow_freq_bands__psd_method": psd,
        }
        return extract_features(part, float(SFREQ), names, options)

    six = channel_svm_features(part, SFREQ)
    kurtosis, mean_step = six["kurtosis"] * (n / (n - 1)) ** 2, six["line_length"] / (n - 1)
    found = np.split(run("fft")[:, : 4 * part.shape[1]], 4, axis=1)
    np.testing.assert_allclose(found[:3], [six["std"], kurtosis, mean_step], rtol=1e-7)
    # Its Higuchi curves stop one step short.
    np.testing.assert_allclose(found[3], six["fractal_dimension"], rtol=0.02)
    # Its workers take long to start, so it runs on one core and is credited with two.
    theirs = PEER_SHARE * min(best_time(partial(run, psd), 2) for psd in ("welch", "fft")) / 2
    ours = best_time(lambda: featurise(epochs, SFREQ, "channel-svm", bands=BANDS))
    return (
        f"SD, kurtosis, line length, Higuchi and five band powers: {ours:.3f} s; "
        f"mne-features, as if on two cores: {theirs:.2f} s, or {theirs / ours:.0f} times as long."
    )


if __name__ == "__main__":
    print(platform.platform(), f"{os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(
        "| Method | eegcore | FFT | Times the FFT | Peer | Peer's time | Times ours |"
        "\n|" + "---|" * 7
    )
    with tempfile.TemporaryDirectory() as folder:
        corpus = Simulator(preictal_s=300).write(Path(folder, "chbmit"), hours=1, seizures=1)
        hour = mne.io.read_raw_edf(corpus.path("chb01_01"), verbose="error").get_data() * 1e6
        for name in METHODS:
            print(table_row(name, hour), flush=True)
    print("\n" + beside_mne_features(cut(hour, 4)))

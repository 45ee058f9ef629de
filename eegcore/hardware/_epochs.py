"""Epochs to try the circuits on."""

import numpy as np

from eegcore._basics.errors import InputError
from eegcore._basics.files import data_dir
from eegcore._basics.types import Array
from eegcore.data._examples import simulate_signal
from eegcore.features.integers._words import FULL_SCALE_UV, SAMPLES, SFREQ
from eegcore.recordings._recording import Recording
from eegcore.recordings.labels._labels import read_labels


def hard_epochs() -> dict[str, Array]:
    """Epochs in µV that push the sums to their limits, by name."""
    time = np.arange(SAMPLES)
    return {
        "flat": np.full(SAMPLES, -FULL_SCALE_UV),
        "full-scale step": np.where(time < SAMPLES // 2, FULL_SCALE_UV, -FULL_SCALE_UV),
        "alternating extremes": np.where(time % 2, FULL_SCALE_UV, -FULL_SCALE_UV),
        "one spike": np.where(time == SAMPLES - 1, FULL_SCALE_UV, -FULL_SCALE_UV),
    }


def example_epochs(count: int, channels: list[str], *, seed: int = 0) -> tuple[Array, str]:
    """Epochs drawn from the CHB-MIT excerpts, or simulated if those are not here.

    Returns
    -------
    epochs : ndarray, shape (count, channels, 1024)
        In µV.
    source : {"signals", "simulated"}
    """
    if count < 1 or not channels:
        raise InputError(f"Ask for at least one epoch and one channel; got {count} of {channels}.")
    index = data_dir() / "chbmit-excerpts" / "all-channels" / "index.csv"
    if not index.exists():
        signal = simulate_signal(count * len(channels) * SAMPLES / SFREQ, SFREQ, seed=seed)
        return signal.reshape(count, len(channels), SAMPLES), "simulated"
    rng, epochs = np.random.default_rng(seed), []
    for path in rng.choice(read_labels(index).stretches.path.to_numpy(), count):
        recording = Recording(path, channels)
        start = rng.integers(recording.n_samples - SAMPLES + 1)
        epochs.append(recording.read(start, start + SAMPLES))
    return np.stack(epochs), "signals"

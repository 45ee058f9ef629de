"""Speed and memory on simulated EEG, each beside its reference. Needs 3 GB of scratch disk."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import mne
import numpy as np
import psutil
from mne_features.feature_extraction import extract_features
from scipy import fft

from eegcore.data import ChbMit, Simulator
from eegcore.features import BANDS, channel_svm_features, file_features


def best_time(work: Callable[[], object], repeats: int = 7) -> float:
    """The shortest of several runs, after one to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times[1:])


def fresh_cache(scratch: Path) -> None:
    os.environ["EEGCORE_CACHE"] = tempfile.mkdtemp(dir=scratch)


def command(scratch: Path, *arguments: str) -> tuple[float, float]:
    """Seconds, and peak megabytes summed over all processes, of a command with an empty cache."""
    fresh_cache(scratch)
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "eegcore", *arguments],
        stderr=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    )
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(True)]))
        except psutil.Error:
            continue
        time.sleep(0.03)
    if process.returncode:
        raise RuntimeError(f"eegcore {arguments[0]} failed")
    return time.perf_counter() - start, peak / 1e6


def in_memory(path: Path) -> None:
    signal = mne.io.read_raw_edf(path, verbose="error").get_data() * 1e6
    epochs = np.ascontiguousarray(signal.reshape(23, -1, 1024).swapaxes(0, 1))
    functions = ["std", "kurtosis", "line_length", "higuchi_fd", "pow_freq_bands"]
    options = {
        "higuchi_fd__kmax": 5,
        "pow_freq_bands__freq_bands": np.array(list(BANDS.values())),
        "pow_freq_bands__normalize": False,
    }
    peer = {
        (jobs, psd): best_time(
            partial(
                extract_features,
                epochs,
                256.0,
                functions,
                options | {"pow_freq_bands__psd_method": psd},
                n_jobs=jobs,
            ),
            2,
        )
        for jobs in (1, 2)
        for psd in ("welch", "fft")
    }
    setting = min(peer, key=peer.__getitem__)
    ours = best_time(lambda: channel_svm_features(epochs, 256, bands=BANDS))
    print(
        f"features and band powers {ours:.3f} s; mne-features {setting} {peer[setting]:.2f} s; "
        f"{peer[setting] / ours:.1f}x"
    )
    six, bare = (
        best_time(lambda: channel_svm_features(epochs, 256)),
        best_time(lambda: fft.rfft(epochs, workers=min(4, os.cpu_count() or 1))),
    )
    print(f"six features {six:.3f} s; real FFT {bare:.3f} s; {six / bare:.2f}x")


def from_file(path: Path, scratch: Path) -> None:
    def table() -> object:
        fresh_cache(scratch)
        (outcome,) = file_features([path], "channel-svm")
        if isinstance(outcome, Exception):
            raise outcome
        return outcome.long()

    ours, read = (
        best_time(table),
        best_time(lambda: mne.io.read_raw_edf(path, preload=True, verbose="error")),
    )
    print(f"EDF to table {ours:.3f} s; MNE's read {read:.3f} s; {ours / read:.2f}x")


def at_scale(corpus: ChbMit, scratch: Path) -> None:
    files = sorted(map(str, corpus.folder.glob("*/*.edf")))
    options = ["--method", "channel-svm", "--jobs", "1", "--out", str(scratch / "features.csv")]
    short, long = (command(scratch, "features", *files[:hours], *options) for hours in (4, 40))
    print("4 hours {:.1f} s, {:.0f} MB; 40 hours {:.1f} s, {:.0f} MB".format(*short, *long))
    print(f"  {long[0] / short[0]:.1f}x the time, {long[1] / short[1]:.2f}x the memory")
    os.environ["EEGCORE_DATA"] = str(scratch)
    parameters = ["-p", "dataset", "chbmit", "-p", "patients", "1", "--out", str(scratch)]
    print(
        "channel-svm on 40 hours {:.0f} s, {:.0f} MB".format(
            *command(scratch, "run", "channel-svm", *parameters)
        )
    )


if __name__ == "__main__":
    print(platform.platform(), f"{os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        simulated = Simulator(preictal_s=300).write(Path(folder, "chbmit"), hours=40, seizures=7)
        in_memory(simulated.path("chb01_01"))
        from_file(simulated.path("chb01_01"), Path(folder))
        at_scale(simulated, Path(folder))

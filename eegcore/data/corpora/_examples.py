"""Signals for figures and first steps: real if they can be had, and otherwise simulated."""

import atexit
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from eegcore._errors import DataUnavailableError, check_choice
from eegcore._files import data_dir
from eegcore._types import Array
from eegcore.data.corpora._bonn import SFREQ, load_bonn
from eegcore.data.corpora._download import briefly, is_offline
from eegcore.data.corpora._simulate import Simulator, simulate_signal


def example_records(*records: str) -> tuple[dict[str, Array], float]:
    """Bonn records such as ``"Z001"`` by title, and their rate.

    Without the data they are simulated. Their titles say so, and a failed download is reported.
    """
    try:
        with briefly():
            bonn = load_bonn()
    except DataUnavailableError as error:
        if not is_offline():
            print(f"Simulated signals stand in for Bonn's. {error}", file=sys.stderr)
        return {
            f"Simulated, in place of {name}": simulate_signal(
                4097 / SFREQ, SFREQ, seizure=name[0] == "S", seed=seed
            )
            for seed, name in enumerate(records)
        }, SFREQ
    signals = dict(zip(bonn.info.record, bonn.signals, strict=True))
    for name in records:
        check_choice("A record's set", name[:1], "ZONFS")
        check_choice("A record", name, [known for known in signals if known[0] == name[0]])
    return {f"Bonn {name}": signals[name] for name in records}, SFREQ


def example_pair(first: str, second: str, lag: int, r: float) -> tuple[dict[str, Array], float]:
    """As :func:`example_records`, for two that correlate by ``r`` at a lag of so many samples.

    A simulated pair is made to do the same.
    """
    records, sfreq = example_records(first, second)
    (title, one), (other_title, other) = records.items()
    if title.startswith("Simulated"):
        records[other_title] = r * np.roll(one, -lag) + np.sqrt(1 - r**2) * other
    return records, sfreq


def example_index(seed: int = 0) -> tuple[str, Path]:
    """The name and the ``index.csv`` of some labelled recordings to try the methods on.

    They are the CHB-MIT excerpts from before and after 14 seizures if those are at hand.
    Otherwise they are simulated, with an effect in two channels, and kept until Python ends.
    """
    excerpts = data_dir() / "chbmit-excerpts" / "all-channels" / "index.csv"
    if excerpts.exists():
        return "chbmit-excerpts", excerpts
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    channels = ["FP1-F7", "F7-T7", "T7-P7", "P7-O1"]
    simulator = Simulator(seed, effect=0.5, preictal_s=60)
    corpus = simulator.write(folder, hours=2, seizures=8, record_s=900, channels=channels)
    epochs = corpus.patient(1).epochs(20, preictal_s=60, align="onset")
    epochs = epochs.query("label == 'preictal' or start_s < 80")
    rows = epochs.assign(file="chb01/" + epochs.record + ".edf", duration_s=20)
    rows[["file", "label", "start_s", "duration_s"]].to_csv(folder / "index.csv", index=False)
    return "simulated", folder / "index.csv"

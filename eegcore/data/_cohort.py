"""The cohort: 101 hours of 15 CHB-MIT patients that others have published in epochs of 16 s."""

import zipfile
from pathlib import Path

import numpy as np

from eegcore._basics.errors import InputError, check_choice
from eegcore._basics.files import atomic, data_dir
from eegcore._basics.types import Array
from eegcore.data._hours import hour_records

EPOCH_S = 16
_FOUR = "F7-T7 F8-T8 FP2-F4 FP2-F8"  # the source kept these channels in nearly every record

# The records of each patient, and the channels that the source kept in all of them. The
# patients that are left out here have the same records and channels as in the one-second hours.
_PUBLISHED = {
    "chb01": (
        "_03 _04 _15 _16 _18 _21 _26",
        f"{_FOUR} C3-P3 C4-P4 CZ-PZ F3-C3 F4-C4 FP1-F3 FP1-F7 FT10-T8 FT9-FT10 FZ-CZ P3-O1 P4-O2 "
        "P7-O1 P8-O2 T7-FT9 T7-P7 T8-P8",
    ),
    "chb02": ("_16 _19", "C3-P3 C4-P4 F3-C3 F7-T7 F8-T8 FP1-F3 FP2-F4 FT10-T8 P3-O1 T7-FT9 T7-P7"),
    "chb04": ("_05 _08 _28", f"{_FOUR} C4-P4 F3-C3 FP1-F3 FT10-T8"),
    "chb07": ("_12 _13 _19", _FOUR),
    "chb10": (
        "_12 _20 _27 _30 _31 _38 _89",
        f"{_FOUR} C3-P3 C4-P4 F3-C3 F4-C4 FP1-F3 FP1-F7 FZ-CZ P3-O1 P4-O2",
    ),
    "chb14": (
        "_03 _04 _06 _11 _17 _18 _27",
        f"{_FOUR} C3-P3 C4-P4 CZ-PZ F3-C3 F4-C4 FP1-F3 FT10-T8 FZ-CZ P3-O1 P4-O2 T7-FT9 T7-P7",
    ),
    "chb17": (
        "a_03 a_04 b_63",
        f"{_FOUR} C3-P3 C4-P4 CZ-PZ F3-C3 F4-C4 FP1-F3 FP1-F7 FT10-T8 P3-O1 P7-O1",
    ),
    "chb22": ("_20 _25 _38", _FOUR),
    "chb23": ("_06 _08 _09", f"{_FOUR} FP1-F3 FP1-F7 P3-O1 P4-O2 P7-O1"),
}
PATIENTS = sorted([*_PUBLISHED, "chb03", "chb05", "chb08", "chb19", "chb20", "chb24"])


def cohort_records(patient: str) -> tuple[list[str], list[str]]:
    """The published records of a patient, and the channels that they all have."""
    check_choice("patient", patient, PATIENTS)
    if patient not in _PUBLISHED:
        return hour_records(patient)
    endings, channels = _PUBLISHED[patient]
    return [patient + ending for ending in endings.split()], channels.split()


def record_path(record: str) -> Path:
    return data_dir() / "chbmit-hours" / "coarse-records" / f"{record}.npz"


def load_record(record: str, channels: list[str]) -> tuple[Array, Array]:
    """A record's energies, of shape (epochs, channels, bands), and the start of each epoch."""
    path = record_path(record)
    try:
        with np.load(path) as stored:
            names = stored["channels"].tolist()
            values = stored["values"][:, [names.index(name) for name in channels]]
            return values.astype(float), stored["start_s"].astype(float)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path} is missing or damaged ({error}). Restore it, or remove {path.parent} "
            "to use the bundled summaries."
        ) from error


def save_record(record: str, values: Array, channels: list[str]) -> None:
    """Keep the energies of a record's first epochs, in the layout of the published tables."""
    start_s = EPOCH_S * np.arange(len(values))
    with atomic(record_path(record)) as scratch, scratch.open("wb") as file:
        np.savez_compressed(
            file,
            values=values.astype(np.float32),
            channels=channels,
            epoch_s=float(EPOCH_S),
            start_s=start_s,
        )

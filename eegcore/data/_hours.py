"""Whole hours of CHB-MIT that others have published as band energies, with no raw signal."""

import zipfile
from pathlib import Path

import numpy as np

from eegcore._basics.errors import DataUnavailableError, InputError, check_choice
from eegcore._basics.files import atomic, data_dir
from eegcore._basics.types import Array

# Each patient's records, and the channels that the source kept in all of them.
_PUBLISHED = {
    "chb01": (
        "03 04 15 18 21 26",
        "C3-P3 C4-P4 F3-C3 F4-C4 F7-T7 F8-T8 FP1-F3 FP2-F4 FP2-F8 FT10-T8 FZ-CZ P3-O1 P4-O2 "
        "P8-O2 T8-P8",
    ),
    "chb03": ("01 02 03 04 34 35 36", "C3-P3 F7-T7 F8-T8 FP2-F4 FP2-F8"),
    "chb05": (
        "06 13 16 17 22",
        "C4-P4 CZ-PZ F3-C3 F4-C4 F7-T7 F8-T8 FP1-F3 FP1-F7 FP2-F4 FP2-F8 FT10-T8 FZ-CZ P7-O1 "
        "T7-FT9",
    ),
    "chb08": ("02 05 11 13 21", "F7-T7 F8-T8 FP2-F4 FP2-F8 P4-O2"),
    "chb19": (
        "28 29 30",
        "C3-P3 C4-P4 CZ-PZ F3-C3 F4-C4 F7-T7 F8-T8 FP1-F3 FP1-F7 FP2-F4 FP2-F8 FZ-CZ P3-O1",
    ),
    "chb20": ("12 13 14 15 16 68", "F3-C3 F4-C4 F7-T7 F8-T8 FP2-F4 FP2-F8 P3-O1 P4-O2 P7-O1 P8-O2"),
    "chb24": ("01 03 04 06 07 09 11 13 14 15 17 21", "F7-T7 F8-T8 FP2-F4 FP2-F8 P3-O1 P4-O2 P8-O2"),
}
DAY_RECORDS = [f"chb01_{number:02}" for number in range(1, 20)]


def hour_records(patient: str) -> tuple[list[str], list[str]]:
    """The records and the channels of a patient's published hours."""
    check_choice("patient", patient, _PUBLISHED)
    numbers, channels = _PUBLISHED[patient]
    return [f"{patient}_{number}" for number in numbers.split()], channels.split()


def _path(folder: str, record: str) -> Path:
    return data_dir() / "chbmit-hours" / folder / f"{record}.npz"


def load_hours(folder: str, records: list[str]) -> tuple[dict[str, Array], list[str]]:
    """Each record's values, of shape (epochs, channels, bands), and the channels."""
    if not any(_path(folder, record).exists() for record in records):
        raise DataUnavailableError(f"{_path(folder, records[0])} is not there.")
    values, channels = {}, list[str]()
    for record in records:
        try:
            with np.load(path := _path(folder, record)) as stored:
                own = stored["channels"].tolist()
                channels = channels or own
                values[record] = stored["values"][:, [own.index(name) for name in channels]]
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(
                f"{path} is missing or damaged ({error}). Restore it, or remove {path.parent} "
                "to use the bundled summaries."
            ) from error
    return values, channels


def has_hour(record: str) -> bool:
    return _path("seizure-records", record).exists()


def save_hour(record: str, values: Array, channels: list[str]) -> None:
    with atomic(_path("seizure-records", record)) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, values=values.astype(np.float32), channels=channels, epoch_s=1.0)

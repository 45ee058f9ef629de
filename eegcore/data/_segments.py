"""Data sets made of equally long single-channel segments."""

import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import pandas as pd

from eegcore._basics.errors import InputError
from eegcore._basics.types import Array


@dataclass(frozen=True)
class Segments:
    """Single-channel segments.

    Attributes
    ----------
    signals : ndarray, shape (segments, samples)
        In µV.
    sfreq : float
        Sampling rate in Hz.
    info : DataFrame
        The ``record`` name and ``label`` of each segment.
    """

    signals: Array
    sfreq: float
    info: pd.DataFrame


def members(folder: Path, suffix: str, dataset: str) -> Iterator[tuple[str, bytes, str]]:
    """Stem, bytes and place of each ``suffix`` file below a folder, zipped or not."""
    for path in sorted(folder.rglob("*")):
        if path.name.startswith("._") or not path.is_file():
            continue
        if path.suffix.lower() == suffix:
            yield path.stem, path.read_bytes(), str(path)
        elif path.suffix.lower() == ".zip":
            try:
                with zipfile.ZipFile(path) as archive:
                    for name in archive.namelist():
                        member = PurePosixPath(name.replace("\\", "/"))
                        if member.suffix.lower() == suffix and not member.name.startswith("._"):
                            yield member.stem, archive.read(name), f"{member.name} in {path}"
            except (zipfile.BadZipFile, zlib.error, EOFError) as error:
                raise InputError(
                    f"{path} is damaged or only partly downloaded. "
                    f"Delete it and run `eegcore fetch {dataset}`."
                ) from error

"""The New Delhi data set (Swami et al. 2016)."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from eegcore._basics.errors import DataUnavailableError, InputError
from eegcore._basics.files import data_dir
from eegcore._basics.types import Array
from eegcore.data._bonn import digest
from eegcore.data._download import Download, addresses, download
from eegcore.data._segments import Segments, members

_SOURCE = (
    "https://github.com/RYH2077/EEG-Epilepsy-Datasets/raw/"
    "185859ab48bc701c9a10f6bb2b5f76d8e28e4003/Delhi%20dataset.zip"
)
_ZIP_HASH = "7e43b3b9081c5fdc200299a6a41c229b67b1bdfa00c7fb70fc5a5a259e48a310"
_SAMPLES_HASH = "07ecc5c44ff4"
_NAMES = [f"{label}{n}" for label in ("interictal", "preictal", "ictal") for n in range(1, 51)]


def _read_segments(folder: Path) -> dict[str, Array]:
    segments = {}
    for stem, content, place in members(folder, ".mat", "delhi"):
        if stem.lower() in _NAMES:
            try:
                *_, samples = scipy.io.loadmat(io.BytesIO(content)).values()
                segments[stem.lower()] = samples.reshape(1024).astype(float)
            except Exception as error:  # SciPy raises many kinds on a damaged file
                raise InputError(
                    f"{place} is damaged. Delete it and run `eegcore fetch delhi`."
                ) from error
    return segments


def _download_zip() -> None:
    urls = addresses("delhi/delhi.zip", [_SOURCE])
    download(data_dir() / "delhi" / "delhi.zip", urls, [_ZIP_HASH])


def delhi_downloads() -> list[Download]:
    """The download of the data set, unless it is already in the data folder."""
    return [] if _read_segments(data_dir() / "delhi") else [_download_zip]


def load_delhi() -> Segments:
    """The New Delhi segments, downloaded if need be, without the four exact duplicates.

    The labels are ``"interictal"``, ``"preictal"`` and ``"ictal"``.
    """
    folder = data_dir() / "delhi"
    if not (segments := _read_segments(folder)):
        try:
            _download_zip()
        except DataUnavailableError as error:
            raise DataUnavailableError(f"{error} Run `eegcore fetch delhi` when online.") from error
        segments = _read_segments(folder)
    remedy = f"Empty {folder} and run `eegcore fetch delhi`."
    if missing := [name for name in _NAMES if name not in segments]:
        raise InputError(f"The New Delhi data lack {missing[0]}.mat. {remedy}")
    signals = np.stack([segments[name] for name in _NAMES])
    if digest(signals) != _SAMPLES_HASH:
        raise InputError(f"The New Delhi segments differ from the published ones. {remedy}")
    first = np.sort(np.unique(signals, axis=0, return_index=True)[1])
    names = [_NAMES[index] for index in first]
    info = pd.DataFrame({"record": names, "label": [re.sub(r"\d", "", name) for name in names]})
    return Segments(signals[first], 200.0, info)

"""Short excerpts of CHB-MIT that others have cut and published."""

import pandas as pd

from eegcore._basics.errors import DataUnavailableError, InputError
from eegcore._basics.files import data_dir

_COLUMNS = ["file", "label", "subject", "group"]


def list_excerpts(name: str) -> pd.DataFrame:
    """The ``file``, ``label``, ``subject``, ``group`` and ``path`` of each excerpt in a set."""
    index = data_dir() / "chbmit-excerpts" / name / "index.csv"
    if not index.exists():
        raise DataUnavailableError(
            f"The book's data page describes the excerpts; put them at {index.parent}."
        )
    try:
        excerpts = pd.read_csv(index, dtype=str, encoding="utf-8-sig")[_COLUMNS]
    except (KeyError, ValueError) as error:
        raise InputError(
            f"{index} must be a CSV file with the columns {', '.join(_COLUMNS)}."
        ) from error
    return excerpts.assign(path=[index.parent / file for file in excerpts.file])

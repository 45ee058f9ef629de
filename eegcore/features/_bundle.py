"""The tables that ship with the package, so that every chapter runs with no data at hand."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegcore._basics.errors import DataUnavailableError
from eegcore.data._download import briefly
from eegcore.features._table import FeatureTable, load

BUNDLE = Path(__file__).with_name("bundled")
Recipes = dict[str, Callable[[], FeatureTable]]  # how to compute each table, by its file's name


def rounded(table: FeatureTable, bits: int = 24) -> FeatureTable:
    """The table with so many significant bits. Fewer than single precision's compress better."""
    mantissa, exponent = np.frexp(table.values)
    return replace(table, values=np.ldexp(np.rint(mantissa * 2**bits) / 2**bits, exponent))


def computed_or_bundled(name: str, compute: Callable[[], FeatureTable]) -> FeatureTable:
    """A table from the data if they can be had, or else its bundled copy."""
    path = BUNDLE / f"{name}.npz"
    try:
        with briefly() if path.exists() else nullcontext():
            return rounded(compute())  # as in the bundle, so both routes give the same numbers
    except DataUnavailableError as error:
        if not path.exists():
            raise DataUnavailableError(
                f"No table {name} is bundled, so the signals are needed. {error}"
            ) from error
        return replace(load(path), source="bundled")

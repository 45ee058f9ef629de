"""Published numbers, and the one rule that judges them."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegcore._errors import InputError, check_choice

_FOLDER = Path(__file__).with_name("published")


@cache
def _printed(chapter: str) -> pd.DataFrame:
    check_choice("chapter", chapter, sorted(path.stem for path in _FOLDER.glob("*.csv")))
    return pd.read_csv(_FOLDER / f"{chapter}.csv", index_col="id", dtype=str, keep_default_na=False)


def _parse(printed: str) -> tuple[float, float]:
    """A printed number as a fraction, and half a unit of its last digit."""
    number = Decimal(printed.rstrip("%")).scaleb(-2 if printed.endswith("%") else 0)
    return float(number), 0.5 * 10.0 ** int(number.as_tuple().exponent)


def published(chapter: str) -> pd.DataFrame:
    """A paper's numbers by id: as ``printed``, their ``table`` and ``row``, and the ``value``.

    Percentages become fractions. A ``note`` marks a misprint or a reading.
    """
    table = _printed(chapter)
    return table.assign(value=[_parse(printed)[0] for printed in table.printed])


@dataclass(frozen=True)
class Claim:
    """A published number beside ours, as :func:`judge` returns it.

    Attributes
    ----------
    id : str
    published : float
    obtained, low, high : float or None
        Our mean, and the central 95 % of our results. None if it was not tested.
    verdict : {"reproduced", "not-reproduced", "not-tested"}
    direction : {"", "ours lower", "ours higher"}
    fitted : str
        The settings that were chosen because they match the paper.
    printed, table, note : str
        As in :func:`published`.
    """

    id: str
    published: float
    obtained: float | None
    low: float | None
    high: float | None
    verdict: str
    direction: str
    fitted: str
    printed: str
    table: str
    note: str


def judge(chapter: str, claim_id: str, results: Any, *, fitted: str = "") -> Claim:
    """Give the verdict on one published number.

    It is reproduced if, to its printed rounding, it lies in the central 95 % of ``results``: our
    values over the randomness that the paper leaves open. Pass None unless they come from the
    paper's own data.
    """
    if claim_id not in _printed(chapter).index:
        raise InputError(f"{chapter} has no published number {claim_id!r}.")
    row = _printed(chapter).loc[claim_id]
    (value, rounding), source = _parse(row.printed), (row.printed, row.table, row.note)
    if results is None:
        return Claim(claim_id, value, None, None, None, "not-tested", "", "", *source)
    values = np.asarray(results, dtype=float).ravel()
    if not (values := values[np.isfinite(values)]).size:
        raise InputError(f"There is no finite result to judge {claim_id} by.")
    low, high = np.quantile(values, [0.025, 0.975]).tolist()
    slack = rounding * (1 + 1e-9)
    direction = (
        "ours lower" if high < value - slack else "ours higher" if low > value + slack else ""
    )
    verdict = "not-reproduced" if direction else "reproduced"
    return Claim(
        claim_id, value, float(values.mean()), low, high, verdict, direction, fitted, *source
    )

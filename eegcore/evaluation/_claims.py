"""Others' numbers: the papers' published ones with the rule that judges them, and MiniRocket's."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegcore import papers
from eegcore._basics.errors import InputError, check_choice

_FOLDER = Path(papers.__file__).parent
_LOOSE_WIDTH = 0.05


@cache
def _printed(chapter: str) -> pd.DataFrame:
    # A file is named as its paper's module, with underscores for the chapter's hyphens.
    files = {path.stem.replace("_", "-"): path for path in _FOLDER.glob("*.csv")}
    check_choice("chapter", chapter, sorted(files))
    return pd.read_csv(files[chapter], index_col="id", dtype=str, keep_default_na=False)


def parse_printed(printed: str) -> tuple[float, float]:
    """A printed number as a fraction, and half a unit of its last digit."""
    number = Decimal(printed.rstrip("%")).scaleb(-2 if printed.endswith("%") else 0)
    return float(number), 0.5 * 10.0 ** int(number.as_tuple().exponent)


def published(chapter: str) -> pd.DataFrame:
    """A paper's numbers by id: as ``printed``, their ``table`` and ``row``, and the ``value``.

    Percentages become fractions. A ``note`` marks a misprint or a reading. Numbers that
    come from one experiment share a ``fact``, and one that only sums up others has none.
    """
    table = _printed(chapter)
    return table.assign(value=[parse_printed(printed)[0] for printed in table.printed])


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
    loose : bool
        Whether our range is too wide to have excluded much: five points or more for a share, and
        5 % of the published value for a number above 1.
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
    loose: bool = False


def judge(chapter: str, claim_id: str, results: Any, *, fitted: str = "") -> Claim:
    """Give the verdict on one published number.

    It is reproduced if, to its printed rounding, it lies in the central 95 % of ``results``: our
    values over the randomness that the paper leaves open. Pass None unless they come from the
    paper's own data. A misprint cannot be right or wrong, so it stays ``not-tested``.
    """
    if claim_id not in _printed(chapter).index:
        raise InputError(f"{chapter} has no published number {claim_id!r}.")
    row = _printed(chapter).loc[claim_id]
    (value, rounding), source = parse_printed(row.printed), (row.printed, row.table, row.note)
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
    if row.note == "misprint":
        verdict, direction = "not-tested", ""
    loose = round((high - low) / max(1, abs(value)), 9) >= _LOOSE_WIDTH
    ours = float(values.mean()), low, high
    return Claim(claim_id, value, *ours, verdict, direction, fitted, *source, loose)


def tally(chapter: str, claims: Iterable[Claim]) -> dict[str, int]:
    """Count a paper's independent facts, such as classifiers, rather than its numbers.

    Returns
    -------
    dict
        How many facts were ``tested``. Of those, how many were ``reproduced`` in every number and
        how many ``in_part``, and how many of the reproduced ones have a number that is ``loose``.
    """
    facts: dict[str, list[Claim]] = {}
    for claim in claims:
        if claim.verdict != "not-tested" and (fact := _printed(chapter).fact[claim.id]):
            facts.setdefault(fact, []).append(claim)
    counts = {"tested": len(facts), "reproduced": 0, "in_part": 0, "loose": 0}
    for own in facts.values():
        agree = [claim.verdict == "reproduced" for claim in own]
        counts["reproduced"] += all(agree)
        counts["in_part"] += any(agree) and not all(agree)
        counts["loose"] += all(agree) and any(claim.loose for claim in own)
    return counts


def minirocket_scores() -> pd.DataFrame:
    """``score``, ``low`` and ``high`` on five Bonn classes, by split, from ``make minirocket``."""
    stored = json.loads(Path(__file__).with_name("minirocket.json").read_text(encoding="utf-8"))
    return pd.DataFrame(stored["scores"]).T

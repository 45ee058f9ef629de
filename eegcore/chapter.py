"""What a notebook uses to report: quoted numbers, tables, verdicts and its results file."""

import html
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display
from myst_nb import glue

from eegcore import __version__, plots
from eegcore._errors import InputError
from eegcore.evaluation import Claim, judge

__all__ = ["Chapter", "bullets", "say", "table"]

_RESULTS_FORMAT = 1
_DATA_NAMES = {
    "bonn": "the Bonn recordings",
    "delhi": "the New Delhi recordings",
    "chbmit": "the CHB-MIT recordings",
    "chbmit-excerpts": "short excerpts of CHB-MIT",
}
_SOURCES = {
    "signals": "Features were computed from {}.",
    "bundled": (
        "The signals were not at hand, so this run used the features of {} that ship with "
        "eegcore. A figure that needs raw signal shows a simulated one, and says so."
    ),
    "simulated": "This run used **simulated** data, which is no evidence on any paper.",
}


def say(text: str) -> None:
    """Show a paragraph of Markdown whose words depend on the run. Never pass it users' text."""
    display(Markdown(text))


def bullets(lines: list[str]) -> HTML:
    """A list of plain texts, safe for users' file names and labels."""
    return HTML("<ul>" + "".join(f"<li>{html.escape(line)}</li>" for line in lines) + "</ul>")


def table(frame: pd.DataFrame, formats: str | Mapping[Any, str] = ".1%") -> HTML:
    """A table with its floats in one format, or in a format for each column. Text is escaped."""

    def cell(value: Any, column: Any) -> str:
        if pd.isna(value):
            return "–"
        spec = formats if isinstance(formats, str) else formats.get(column, ".1%")
        return format(value, spec) if isinstance(value, float) else str(value)

    cells = frame.astype(object).apply(lambda column: column.map(lambda v: cell(v, column.name)))
    with pd.option_context("display.max_colwidth", None):
        markup = cells.to_html(
            border=0, index_names=False, index=not isinstance(frame.index, pd.RangeIndex)
        )
    return HTML(f'<div class="table-scroll">{markup}</div>')


def _like_printed(value: float, printed: str) -> str:
    decimals = max(1, len(printed.rstrip("%").partition(".")[2]))
    return format(value, f".{decimals}{'%' if printed.endswith('%') else 'f'}")


def _verdict_row(claim: Claim) -> dict[str, str]:
    ours = spread = "–"
    if claim.obtained is not None:
        ours, low, high = (
            _like_printed(v or 0, claim.printed) for v in (claim.obtained, claim.low, claim.high)
        )
        spread = "–" if low == high else f"{low} to {high}"
    remarks = [
        claim.direction,
        "fitted" * bool(claim.fitted),
        "misprint" * (claim.note == "misprint"),
    ]
    verdict = claim.verdict + (f" ({', '.join(filter(None, remarks))})" if any(remarks) else "")
    return {"published": claim.printed, "ours": ours, "central 95%": spread, "verdict": verdict}


class Chapter:
    """Collects one run's results. Making one also sets the book's figure style.

    Parameters
    ----------
    name : str
        The notebook's name, which is also that of its published numbers.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.claims: dict[str, Claim] = {}
        self.findings: dict[str, float | None] = {}
        self._data: dict[str, str] = {}
        plots.use_style()

    @staticmethod
    def require(**limits: tuple[float, float, float]) -> None:
        """Refuse a parameter outside its limits. Each is given as ``name=(least, value, most)``."""
        for name, (least, value, most) in limits.items():
            if not least <= value <= most:
                raise InputError(f"{name} must be from {least:g} to {most:g}; got {value!r}.")

    def uses(self, name: str, source: str) -> None:
        """State the main data and its source, for the results file and the glue key ``data``."""
        self._data = {"name": name, "source": source}
        told = _SOURCES[source].format(_DATA_NAMES.get(name, "your recordings"))
        caveat = "Our scores come from this run; the wording describes the default parameters."
        self.quote(data=Markdown(f"{told} {caveat}"))

    def quote(self, **values: Any) -> None:
        """Glue texts or tables for the prose. A float is shown as a percentage."""
        for key, value in values.items():
            is_text = isinstance(value, Markdown | HTML)
            shown = value if is_text else f"{value:.1%}" if isinstance(value, float) else str(value)
            glue(key, shown, display=False)

    def find(self, key: str, value: float, spec: str = ".1%") -> None:
        """Record a finding, and glue it under the same key."""
        self.findings[key] = float(value) if math.isfinite(value) else None
        self.quote(**{key: format(value, spec)})

    def claim(self, claim_id: str, results: Any, *, fitted: str = "") -> None:
        """Record the verdict of :func:`~eegcore.evaluation.judge`. Simulated data earns none."""
        real = self._data["source"] != "simulated"
        self.claims[claim_id] = judge(self.name, claim_id, results if real else None, fitted=fitted)

    def verdicts(self, pattern: str = "") -> HTML:
        """Published against obtained, for the claims whose id matches a regular expression."""
        rows = pd.DataFrame({key: _verdict_row(claim) for key, claim in self.claims.items()}).T
        return table(rows[rows.index.str.contains(pattern)])

    def finish(self, *, headline: str = "", stricter: float | None = None, **extra: Any) -> None:
        """Leave the results in the notebook's output, from where ``eegcore run`` saves them.

        ``headline`` is the claim for the scoreboard, and ``stricter`` our figure for it under
        the stricter test.
        """
        if headline and headline not in self.claims:
            raise InputError(f"The headline {headline!r} is not among the claims.")
        results = {
            "format": _RESULTS_FORMAT,
            "chapter": self.name,
            "eegcore": __version__,
            "data": self._data,
            "claims": [asdict(claim) for claim in self.claims.values()],
            "findings": self.findings,
            "headline": {"claim": headline, "stricter": stricter} if headline else None,
        }
        told = f"Recorded {len(self.claims)} claims and {len(self.findings)} findings."
        display({"text/plain": told}, raw=True, metadata={"eegcore": results | extra})

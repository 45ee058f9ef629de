"""One run of a chapter: its data, its verdicts and its findings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display

from eegcore import plots
from eegcore._basics.errors import InputError
from eegcore._basics.results import NOTICE, finite, is_rehearsal, new_results
from eegcore.chapter._names import named
from eegcore.chapter._output import glue, table
from eegcore.evaluation._claims import Claim, judge, published, tally

_DATA_NAMES = {
    "bonn": "the Bonn recordings",
    "delhi": "the New Delhi recordings",
    "chbmit": "the CHB-MIT recordings",
    "chbmit-excerpts": "short excerpts of CHB-MIT",
    "chbmit-hours": "band energies of CHB-MIT",
}
_SOURCES = {
    "signals": "Features were computed from {}.",
    "bundled": (
        "The signals were not at hand, so this run used the features of {} that ship with "
        "eegcore. A figure that needs raw signal says what it shows instead."
    ),
    "simulated": "This run used **simulated** data, which is no evidence on any paper.",
}
_TERMS = (
    "The [primer](../book/primer.md) explains the terms, and "
    "[How we judge](../book/how-we-judge.md) the verdicts and intervals."
)
Runs = Mapping[str, pd.DataFrame]


def _like_printed(value: float, printed: str) -> str:
    decimals = max(1, len(printed.rstrip("%").partition(".")[2]))
    return format(value, f".{decimals}{'%' if printed.endswith('%') else 'f'}")


def _verdict_row(claim: Claim) -> dict[str, str]:
    ours = spread = "–"
    if claim.obtained is not None and claim.low is not None and claim.high is not None:
        ours = _like_printed(claim.obtained, claim.printed)
        low, high = (
            _like_printed(claim.low, claim.printed),
            _like_printed(claim.high, claim.printed),
        )
        spread = "–" if low == high else f"{low} to {high}"

    marks = {claim.direction: claim.direction, "fitted": claim.fitted, "loose": claim.loose}
    remarks = [word for word, applies in marks.items() if applies]
    if claim.note == "misprint":
        remarks = ["misprint"]
    verdict = claim.verdict.replace("-", " ")
    if remarks:
        verdict += f" ({', '.join(remarks)})"
    return {"published": claim.printed, "ours": ours, "central 95%": spread, "verdict": verdict}


def _by_id(runs: Runs) -> dict[str, pd.Series]:
    return {f"{name}.{column}": run[column] for name, run in runs.items() for column in run}


class Chapter:
    """Collects one run's results. Making one also sets the book's figure style.

    Parameters
    ----------
    name : str
        The notebook's name, which is also that of its published numbers.

    Attributes
    ----------
    claims : dict of Claim
    findings : dict of float
    data_note : str
        A paragraph of Markdown on where this run's numbers came from.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.claims: dict[str, Claim] = {}
        self.findings: dict[str, float | None] = {}
        self.data_note = ""
        self._data: dict[str, str] = {}
        self._extra_results: dict[str, Any] = {"stand_in": ""}
        plots.use_style()

    @staticmethod
    def require(**limits: tuple[float, float, float]) -> None:
        """Refuse a parameter outside its limits. Each is given as ``name=(least, value, most)``."""
        for name, (least, value, most) in limits.items():
            if not least <= value <= most:
                raise InputError(f"{name} must be from {least:g} to {most:g}; got {value!r}.")

    def uses(self, name: str, source: str, stand_in: str = "") -> None:
        """State the main data and its source, for the results file and the glue key ``data``.

        ``stand_in`` says why these are not the paper's data. They then earn no verdict.
        """
        self._data, self._extra_results["stand_in"] = {"name": name, "source": source}, stand_in
        told = [_SOURCES[source].format(_DATA_NAMES.get(name, "your recordings"))]
        if stand_in:
            why = re.sub(r"([\\`*_<\[$])", r"\\\1", stand_in)
            told.insert(0, f"The paper's own experiment ran on a stand-in here. {why}")
        if is_rehearsal() and name == "chbmit":
            told.insert(0, f"**{NOTICE}**")
            self._extra_results["rehearsal"] = True
        told.append("Our scores come from this run; the wording describes the default parameters.")
        self.data_note = "> " + " ".join([*told, _TERMS])
        self.quote(data=Markdown(" ".join(told)))

    def record(self, findings: Mapping[str, float]) -> None:
        """Keep findings, by name, for the results file."""
        self.findings |= {key: finite(value) for key, value in findings.items()}

    def record_trials(self, trials: pd.DataFrame, data: str = "hours") -> None:
        """Keep what :func:`eegcore.plots.invented_onsets` draws, and its means as findings.

        ``data`` is ``"hours"`` for band energies, or ``"recordings"`` for the paper's features.
        """
        kept = trials[["patient", "onsets", "split", "score"]].round(4)
        self._extra_results["trials" if data == "hours" else f"{data}_trials"] = kept.to_dict(
            "list"
        )
        for (onsets, split), rows in trials.groupby(["onsets", "split"]):
            self.record({f"{data}.{onsets}.{split}": rows.score.mean()})

    def quote(self, **values: Any) -> None:
        """Glue texts or tables, for prose that only Jupyter Book shows. A float is a percentage."""
        for key, value in values.items():
            is_text = isinstance(value, Markdown | HTML)
            shown = value if is_text else f"{value:.1%}" if isinstance(value, float) else str(value)
            glue(key, shown)

    def find(self, key: str, value: float, spec: str = ".1%") -> None:
        """Record a finding, and glue it under the same key."""
        self.record({key: value})
        self.quote(**{key: format(value, spec)})

    def claim(self, claim_id: str, results: Any, *, fitted: str = "") -> None:
        """Record the verdict of :func:`~eegcore.evaluation.judge`. Other data earn none."""
        real = self._data["source"] != "simulated" and not self._extra_results["stand_in"]
        self.claims[claim_id] = judge(self.name, claim_id, results if real else None, fitted=fitted)

    def claim_all(self, pattern: str, runs: Runs, *, fitted: str = "") -> None:
        """Judge each published number whose id matches a regular expression.

        Our results for the id ``knn.accuracy`` are ``runs["knn"]["accuracy"]``. Where they are
        missing or NaN, the number is not tested.
        """
        ours = {key: values for key, values in _by_id(runs).items() if values.notna().any()}
        for claim_id in published(self.name).index:
            if re.search(pattern, claim_id):
                self.claim(claim_id, ours.get(claim_id), fitted=fitted)

    def beside(self, runs: Runs, columns: Sequence[str]) -> HTML:
        """A table of the paper, each row above our mean. ``runs`` is as for :meth:`claim_all`."""
        printed, rows = published(self.name).printed, {}
        ours = "stand-in" if self._extra_results["stand_in"] else "ours"
        for name, run in runs.items():
            theirs = {column: printed.get(f"{name}.{column}", "–") for column in columns}
            rows[name, "paper"] = theirs
            rows[name, ours] = {c: _like_printed(run[c].mean(), theirs[c]) for c in columns}
        return table(named(pd.DataFrame(rows).T))

    def verdicts(self, pattern: str = "") -> HTML:
        """Published against obtained, for the claims whose id matches a regular expression."""
        rows = {key: _verdict_row(c) for key, c in self.claims.items() if re.search(pattern, key)}
        return table(named(pd.DataFrame(rows).T))

    def tally(self) -> str:
        """The verdicts in words, counted as :func:`~eegcore.evaluation.tally` does."""
        counts = tally(self.name, self.claims.values())
        if not counts["tested"]:
            return "not tested"
        loose = f" ({counts['loose']} loosely)" if counts["loose"] else ""
        in_part = f", and {counts['in_part']} in part" if counts["in_part"] else ""
        return f"{counts['reproduced']} of {counts['tested']} reproduced{loose}{in_part}"

    def finish(self, *, headline: str = "", stricter: float | None = None, **extra: Any) -> None:
        """Leave the results in the notebook's output, from where ``eegcore run`` saves them.

        ``headline`` is the claim for the scoreboard, and ``stricter`` our figure for it under
        the stricter test. ``extra`` is stored as it is, and the scoreboard shows its ``remark``.
        """
        results = new_results(self.name, self._data, self.findings)
        results["claims"] = [asdict(claim) for claim in self.claims.values()]
        if headline:
            if headline not in self.claims:
                raise InputError(f"The headline {headline!r} is not among the claims.")
            tested = self.claims[headline].verdict != "not-tested"
            results["headline"] = {
                "claim": headline,
                "stricter": stricter if tested else None,
                "tally": self.tally(),
            }
        told = f"Recorded {len(self.claims)} claims and {len(self.findings)} findings."
        display(
            {"text/plain": told},
            raw=True,
            metadata={"eegcore": results | self._extra_results | extra},
        )

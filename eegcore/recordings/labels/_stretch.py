"""One labelled stretch of a recording, and the arithmetic of spans of time."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from eegcore.recordings.labels._wording import wording_of

Span = tuple[float, float]

UNKNOWN = ""  # the label of time that must be used neither as a seizure nor as background
SAME_S = 0.011  # times are typed rounded


def is_seizure(label: str) -> bool:
    """Whether a label means a seizure: a seizure word, with at most its kind, place or number.

    Examples
    --------
    >>> [is_seizure(label) for label in ("sz_foc", "focal seizure, left", "pre-ictal", "seizure?")]
    [True, True, False, False]
    """
    return wording_of(label).seizure


@dataclass(frozen=True, eq=False)
class Stretch:
    file: str  # as it is shown
    path: Path
    label: str
    start_s: float = 0.0
    end_s: float = math.inf
    subject: str = ""
    group: str = ""  # by default, the file
    sfreq: float = math.nan
    variable: str = ""
    line: int = 0  # in an index or a table of events
    text: str = ""  # what was written, before any merge, in lower case

    @property
    def duration_s(self) -> float:
        return round(self.end_s - self.start_s, 9)

    @property
    def span(self) -> Span:
        return self.start_s, self.end_s


def uncovered(whole: Span, spans: Iterable[Span]) -> list[Span]:
    """What is left of a span without these others."""
    (start, end), left = whole, []
    for first, last in [*sorted(spans), (end, end)]:
        if min(first, end) - start > SAME_S:
            left.append((start, min(first, end)))
        start = max(start, last)
    return left


def covered_s(spans: Iterable[tuple[str, Span]], lengths: dict[str, float]) -> dict[str, float]:
    """How much of each file its spans cover. Time that they share counts once."""
    totals: dict[str, float] = defaultdict(float)
    reached: dict[str, float] = defaultdict(float)
    for file, (start, end) in sorted(spans):
        start, end = max(start, reached[file]), min(end, lengths.get(file, math.inf))
        if end > start:
            totals[file] += end - start
            reached[file] = end
    return totals

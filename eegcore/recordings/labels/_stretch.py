"""One labelled stretch of a recording, and which labels mean a seizure."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

UNKNOWN = ""  # the label of time that must be used neither as a seizure nor as background

_SEIZURE = "sz|seiz|seizures?|ictal|(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz"  # the last are TUH's types
_DENIED = re.compile(
    rf"(?<![a-z])(no|non|not|without|pre|post|inter|peri|before|after)[\W_]*({_SEIZURE})"
    rf"|({_SEIZURE})[\W_]*free"
)


def is_seizure(label: str) -> bool:
    """Whether a label means a seizure: ``sz_foc``, ``seiz`` or ``ictal``, but not ``pre-ictal``."""
    label = label.lower()
    named = re.search(rf"(?<![a-z])({_SEIZURE})(?![a-z])", label)
    return bool(named) and not _DENIED.search(label)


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
    line: int = 0  # in an index

    @property
    def duration_s(self) -> float:
        return round(self.end_s - self.start_s, 9)

"""Labels as they were written down, with a record of what became of each text."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution, Note, sorted_notes
from eegcore.recordings._recording import Recording
from eegcore.recordings.labels._merging import merge_option
from eegcore.recordings.labels._stretch import UNKNOWN, Span, Stretch, is_seizure
from eegcore.recordings.labels._wording import casts_doubt, denies_each_mention, wording_of

Opener = Callable[[Stretch], Recording]

# What becomes of a text that gives no label.
IN_DOUBT, NO_LABEL = "in doubt, so not used", "not taken as a label"
HOW_TO_MERGE = (
    'if one marks a seizure, give --merge "TEXT=seizure", or for markers '
    '--merge "TEXT=seizure onset" and --merge "TEXT=seizure end"'
)
_MOST_LISTED = 5


def listed(items: Iterable[object]) -> str:
    """The first few distinct items, with commas."""
    distinct = list(dict.fromkeys(map(str, items)))
    more = len(distinct) - _MOST_LISTED
    return ", ".join(distinct[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def on_lines(numbers: Iterable[int]) -> str:
    distinct = sorted(set(numbers))
    return f"{'line' if len(distinct) == 1 else 'lines'} {listed(distinct)}"


class Use(NamedTuple):
    """What became of one text at one time."""

    file: str
    text: str
    outcome: str
    span: Span


def _are_classes(doubtful: set[str], rows: list[Stretch]) -> bool:
    """Whether the labels in doubt can only have been meant as classes of their own."""
    others = {row.label for row in rows} - doubtful
    if not any(map(is_seizure, others)):
        return True  # there is no class of seizures that such a row could spoil
    # As in clips of "seizure" and "pseudoseizure", which leave nothing else to compare with.
    are_whole_files = all(row.span == (0, math.inf) for row in rows)
    return are_whole_files and all(map(is_seizure, others)) and "?" not in "".join(doubtful)


@dataclass
class Found:
    """What a source of labels holds, before any recording is compared with it."""

    # "events" are those of BIDS. "annotations" lie in the recordings, or in a file beside each.
    kind: Literal["index", "summary", "events", "annotations"]
    stretches: list[Stretch] = field(default_factory=list)
    reviewed: list[Stretch] = field(default_factory=list)  # each file, even if it has no event
    unreviewed: list[Stretch] = field(default_factory=list)  # files whose label file is missing
    uses: list[Use] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)  # the notes that the user should answer
    errors: list[InputError] = field(default_factory=list)  # of the files that were left out

    @property
    def is_empty(self) -> bool:
        """Whether nothing is labelled. A table that lists no event does label its recording."""
        return not self.stretches and not (self.kind in ("summary", "events") and self.reviewed)

    def warn(self, file: str, text: str) -> None:
        self.notes.append(Note.on(file, Caution(text)))

    def leave_out(self, file: str, error: InputError) -> None:
        self.errors.append(error)
        self.notes.append(Note.left_out(file, error))

    def ask(self, file: str, text: str) -> None:
        """Warn of something that only the user can settle."""
        self.warn(file, text)
        self.questions.append(self.notes[-1])

    def ask_about(self, file: str, text: str, result: str, *labels: str) -> None:
        """Ask whether a text that mentions a seizure means one. It could have these ``labels``."""
        choices = [*(labels or ["seizure"]), "background"]
        options = " or ".join(merge_option(text, label) for label in choices)
        self.ask(file, f"{text!r} may or may not mean a seizure, so {result}; give {options}")

    def check_ignored(self, file: str, seizures: dict[int, dict[str, str]]) -> None:
        """Warn if a seizure's row, given by its line, has an unused cell that disagrees."""
        doubts = [
            f"line {line} has {cell!r} under {heading}"
            for line, cells in seizures.items()
            for heading, cell in cells.items()
            if casts_doubt(heading, cell)
        ]
        if doubts:
            self.warn(file, f"check these rows, which were taken as seizures: {listed(doubts)}")

    def add_rows(self, rows: list[Stretch]) -> None:
        """Add the rows of an index or of a table of segments, whose labels name classes."""
        labels = {row.label for row in rows}
        doubtful = {
            label
            for label in labels
            if wording_of(label).in_doubt and not denies_each_mention(label)
        }
        unused = set() if _are_classes(doubtful, rows) else doubtful
        for file, text, label in dict.fromkeys((row.file, row.text, row.label) for row in rows):
            if label in unused:
                self.ask_about(file, text, "its time is not used")
            elif label in doubtful:
                self.ask_about(file, text, "it is a class of its own, and not a seizure")
        for row in rows:
            is_used = row.label not in unused
            self.uses.append(Use(row.file, row.text, row.label if is_used else IN_DOUBT, row.span))
            self.stretches.append(row if is_used else replace(row, label=UNKNOWN))

    def what_was_not_understood(self) -> str:
        """Some sentences for an error about too few labels; empty if every text gave a label."""
        if self.questions:
            return " ".join(sorted_notes(self.questions)[0][:_MOST_LISTED])
        if texts := [repr(use.text) for use in self.uses if use.outcome == NO_LABEL]:
            return f"These texts were not taken as labels: {listed(texts)}; {HOW_TO_MERGE}."
        return ""

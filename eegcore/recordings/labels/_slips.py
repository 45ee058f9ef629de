"""Likely slips in an index: a blank among filled cells, markers, or times that were changed."""

import re
from collections.abc import Iterable

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore.recordings.labels._found import on_lines
from eegcore.recordings.labels._stretch import Span, Stretch, is_seizure
from eegcore.recordings.labels._times import MINUTES_DOT_SECONDS, Written
from eegcore.recordings.labels._wording import END, eeg_ends, without_number, wording_of

Timed = dict[Stretch, Written]

NOT_GIVEN = ("", "n/a", "#n/a")  # "NA" and "none" can be names
_MARK = re.compile(r"\W+")  # such as a dash or a ditto mark
_EDGES = ("start", "end")
_ONE_ROW_EACH = "Give each seizure one row, with the columns start_s and end_s"

_FRACTION_OF_A_DAY = re.compile(r"0[.,]\d{5,}")  # a time whose cell is formatted as a number
_IMPOSSIBLY_SHORT_S, _ODDLY_SHORT_S, _SHORT_S = 0.1, 3, 10
_SUSPECT_FORMS = {
    r"\d\d:\d\d[.,]\d": "a spreadsheet has not dropped the hours",
    r"\d+:\d\d:00": "a spreadsheet has not turned minutes and seconds into hours and minutes",
}


def _check_seizures(seizures: Timed) -> None:
    """Refuse a seizure that lacks a time which other seizures have."""
    for edge in _EDGES:
        lacking = [row.line for row, times in seizures.items() if edge not in times.edges]
        if 0 < len(lacking) < len(seizures):
            raise InputError(
                f"{on_lines(lacking)}: a seizure has no {edge}, although others have one. Fill it "
                f"in, even if it is the {edge} of the file. Give a file with no seizure the label "
                "background, and pass --background background"
            )
    for row, times in seizures.items():
        if wording_of(row.label).marker == END and times.edges == {"start"}:
            raise InputError(f"line {row.line} marks the end of a seizure. {_ONE_ROW_EACH}")


def _notes_on_edges(rows: Timed) -> list[Caution]:
    """A row with no times is plainly a whole file only if no row with its label has any."""
    timed_labels = {row.label for row, times in rows.items() if times.edges}
    is_one_class = len({without_number(row.label) for row in rows}) == 1
    notes = []
    for edge in _EDGES:
        lacking = [row for row, times in rows.items() if edge not in times.edges]
        some_row_has_it, lines = len(lacking) < len(rows), []
        for row in lacking:
            is_timed = row.label in timed_labels
            if is_seizure(row.label):
                is_unclear = some_row_has_it or is_timed or is_one_class
            else:
                is_unclear = some_row_has_it and is_timed
            lines += [row.line] if is_unclear else []
        if lines:
            taken = f"no {edge} is given, so the {edge} of the file was taken"
            notes.append(Caution(f"{on_lines(lines)}: {taken}"))
    return notes


def _notes_on_quiet_files(quiet: list[Stretch], labelled: Timed) -> list[Caution]:
    """Only a list of seizures that has no label column has such rows."""
    with_seizures = {row.file for row in labelled}
    if lines := [row.line for row in quiet if row.file in with_seizures]:
        raise InputError(f"{on_lines(lines)}: no times are given, but the file has other seizures")
    taken = "no times are given, so the file was taken to hold no seizure"
    return [Caution(f"{on_lines(row.line for row in quiet)}: {taken}")] if quiet else []


def _notes_on_names(rows: list[Stretch]) -> list[Caution]:
    leak = "so its data may be on both sides of a split"
    results = {"subject": leak, "group": leak, "label": "so the mark there became a class"}
    notes = []
    for column, result in results.items():
        names = {row.line: getattr(row, column) for row in rows if row.label or column != "label"}
        lines = [line for line, name in names.items() if name in NOT_GIVEN or _MARK.fullmatch(name)]
        if 0 < len(lines) < len(names):
            notes.append(Caution(f"{on_lines(lines)}: no {column} is given, {result}"))
    return notes


def _notes_on_shared_files(rows: list[Stretch]) -> list[Caution]:
    """Dragging a cell down in a spreadsheet turns p1 into p2, p3 and so on."""
    subjects: dict[str, str] = {}
    named = [row for row in rows if row.subject]
    lines = [r.line for r in named if subjects.setdefault(r.file, r.subject) != r.subject]
    clash = "the subject differs from that in an earlier row of the same file"
    return [Caution(f"{on_lines(lines)}: {clash}")] if lines else []


def notes_on_markers(rows: Iterable[Stretch]) -> list[Caution]:
    """An index does not pair markers, since a seizure's onset and its end can be two classes."""
    labels = {row.line: row.label for row in rows}
    of_the_eeg = eeg_ends(set(labels.values()))
    lines = [
        line
        for line, label in labels.items()
        if wording_of(label).marker == END or label in of_the_eeg
    ]
    unpaired = (
        "a label seems to mark the end of a seizure, but an index does not pair markers, so the "
        f"time between them was not taken as a seizure. {_ONE_ROW_EACH}"
    )
    return [Caution(f"{on_lines(lines)}: {unpaired}")] if lines else []


def notes_on_blanks(rows: Timed) -> list[Caution]:
    """Name each row with a doubtful blank, and refuse those that could make a wrong seizure."""
    labelled = {row: times for row, times in rows.items() if row.label}
    quiet = [row for row in rows if not row.label]
    _check_seizures({row: times for row, times in rows.items() if is_seizure(row.label)})
    notes = _notes_on_edges(labelled) + _notes_on_quiet_files(quiet, labelled)
    return notes + _notes_on_names(list(rows)) + _notes_on_shared_files(list(rows))


def notes_on_lengths(longest_s: float, usual_s: float = _ODDLY_SHORT_S) -> list[Caution]:
    short = f"its longest seizure lasts {longest_s:.3g} s; check that its times are in seconds"
    return [Caution(short)] if 0 < longest_s < usual_s else []


def notes_on_changed_times(seizures: dict[Written, Span]) -> list[Caution]:
    """Warn of times that may have been changed, and refuse those that surely have."""
    if not seizures:
        return []
    longest_s = max(end - start for start, end in seizures.values())
    starts = [row.start.text for row in seizures if row.start]
    all_in_the_first_second = starts and all(map(_FRACTION_OF_A_DAY.fullmatch, starts))
    if all_in_the_first_second or longest_s < _IMPOSSIBLY_SHORT_S:
        raise InputError(
            f"line {next(iter(seizures)).line}: its times look like a spreadsheet's fractions of a "
            "day, and not like seconds. Format the cells as h:mm:ss, and save it again"
        )
    texts = [moment.text for row in seizures for moment in row.moments]
    may_be_minutes = all(map(MINUTES_DOT_SECONDS.fullmatch, texts))
    notes = notes_on_lengths(longest_s, _SHORT_S if texts and may_be_minutes else _ODDLY_SHORT_S)
    for form, risk in _SUSPECT_FORMS.items():
        if texts and all(re.fullmatch(form, text) for text in texts):
            notes.append(Caution(f"its times are all written like {texts[0]}; check that {risk}"))
    return notes

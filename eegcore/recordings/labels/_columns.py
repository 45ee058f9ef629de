"""Which column of an index holds what."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from eegcore._basics.errors import InputError, NoHeaderError
from eegcore._basics.notes import Caution
from eegcore.recordings.formats._cells import NUMBER
from eegcore.recordings.formats._clock import seconds_per
from eegcore.recordings.formats._rows import Rows, read_rows
from eegcore.recordings.labels._stretch import is_seizure
from eegcore.recordings.labels._times import CLOCK, ELAPSED, MINUTES_DOT_SECONDS, read_time
from eegcore.recordings.labels._wording import NO, YES

START, DURATION, END = "start_s", "duration_s", "end_s"

_NEEDED = "it needs a header line with the columns file and label"
_FILE = "file|file_?name|file_?path|path"
_RATE = "(sfreq|fs|sampl(e|ing)_?(rate|frequency))(_hz)?"
_SUBJECT = "(subject|subj|patient|participant)(_?(id|no|nr|number|name|code))?"
_FIXED = ("label", "group", "variable", "index_format")
_TIMES = {
    START: "start|onset|begin(ning)?|from|tmin",
    DURATION: "duration|dur|length",
    END: "end|stop|offset|finish|to|until|tmax",
}
_OF_SEIZURES = "(?:seizure|sz)_?"
# Words in a heading that say how its times are written, as in "Start (hh:mm:ss)".
_FORM = re.compile(r"(^|_)(clock|elapsed|date_?time|h+[:_]?mm[:_]?ss|m+[:_]ss)(?=_|$)")
_TIME_WORDS = "|".join(_TIMES.values())
_TIME_LIKE = re.compile(rf"(^|_)({_TIME_WORDS}|time|s|sec(ond)?s?|ms)(s?$|_|\d|time)")
_FURTHER_TIME = re.compile(rf"({_TIME_WORDS}).*\d|\d.*({_TIME_WORDS})")
_RANGE = re.compile(r"^([\d:.]+) ?(?:-|–|to) ?([\d:.]+) ?s?$")  # as in "150-190"
_CLASS_HEADING = "labels|class(es)?|category|target|y|(event|trial)_?type"
_CLASS_NAME = "seizure|seiz|sz|(pre|inter)?-?ictal|non?.?seizure|background|bckg|art[ei]fact"


class TimeColumn(NamedTuple):
    name: str
    unit_s: float

    @property
    def needs_colons(self) -> bool:
        """Whether its heading promises times such as 2:30, so that 2.30 or 230 is not seconds."""
        return any(form != ELAPSED for _, form in _FORM.findall(self.name))


@dataclass(frozen=True)
class Columns:
    file: str
    subject: str
    rate: str
    times: dict[str, TimeColumn]  # by START, DURATION and END
    unused: list[str]

    @property
    def reading(self) -> str:
        """CLOCK or ELAPSED, if the heading of the starts or of the ends says so."""
        names = " ".join(self.times[key].name for key in (START, END) if key in self.times)
        return next((word for word in (CLOCK, ELAPSED) if word in names), "")


def read_index_rows(path: Path) -> Rows:
    ways_to_label = [["label"], [".*(start|onset|begin).*"], ["time.*", "(dur|end|stop).*"]]
    for required in ways_to_label:
        with suppress(NoHeaderError):
            return read_rows(path, _FILE, *required)
    raise NoHeaderError(_NEEDED)


def _column(names: list[str], pattern: str, usual: str) -> str:
    others = (name for name in names if re.fullmatch(pattern, name))
    return usual if usual in names else next(others, usual)


def _time_column(names: list[str], meaning: str, words: str, prefix: str = "") -> TimeColumn | None:
    pattern = rf"{prefix}(?:(?:t|time)_?)?(?:{words})(?:_?time)?(?:_?(?:in_)?(?P<unit>[a-zµ]+))?"
    fitting = {}
    for name in filter(None, names):
        match = re.fullmatch(pattern, _FORM.sub("", name).strip("_") or "time")
        if match and (unit_s := seconds_per(match["unit"] or "s")):
            fitting[name] = TimeColumn(name, unit_s)
    plain = [name for name in fitting if not _FORM.search(name)]
    best = [meaning] if meaning in fitting else plain or list(fitting)
    if len(best) > 1:
        raise InputError(f"both {' and '.join(best)} could be its {meaning}; rename one")
    return fitting[best[0]] if best else None


def _time_columns(names: list[str], prefix: str = "") -> dict[str, TimeColumn]:
    columns = {key: _time_column(names, key, words, prefix) for key, words in _TIMES.items()}
    return {key: column for key, column in columns.items() if column}


def _is_whole(times: dict[str, TimeColumn]) -> bool:
    return START in times and len(times) > 1


def _holds_written_times(rows: Rows, name: str) -> bool:
    return any(read_time(cell) for cell in rows.column(name))


def _chosen_times(rows: Rows) -> dict[str, TimeColumn]:
    times, of_seizures = _time_columns(rows.names), _time_columns(rows.names, _OF_SEIZURES)
    if not _is_whole(times):  # alone, "start_datetime" is more likely a fact about the file
        times = {key: c for key, c in times.items() if "date" not in c.name}
    if START in times:
        start = times[START].name
        if _is_whole(of_seizures) and _holds_written_times(rows, start):
            both = f"{start} and {of_seizures[START].name}"
            raise InputError(f"both {both} could be its {START}; rename one")
        return times
    if _is_whole(of_seizures):
        return of_seizures
    # With no start, a length or an offset is more likely a fact about the file.
    times = {key: c for key, c in times.items() if not c.name.startswith(("length", "offset"))}
    if times and (start_column := _time_column(rows.names, START, "timestamp|time")):
        return {START: start_column} | times
    return times


def _may_hold_labels(rows: Rows, name: str) -> bool:
    cells = [cell.lower() for cell in rows.column(name) if cell]
    names_a_class = any(re.fullmatch(_CLASS_NAME, cell) for cell in cells)
    is_headed_so = re.fullmatch(_CLASS_HEADING, name)
    return bool(names_a_class or is_headed_so) and not all(map(is_seizure, cells))


def _denies_a_timed_row(rows: Rows, name: str, columns: Columns) -> bool:
    """Whether a column such as ``is_seizure`` says no of a row that has times."""
    times = rows.column(next(iter(columns.times.values())).name)
    answers = {cell.lower() for cell, time in zip(rows.column(name), times, strict=True) if time}
    is_about_seizures = re.search("seiz|sz|ictal", name)
    return bool(is_about_seizures and answers & NO) and answers <= NO | YES | {""}


def _check_has_no_column_of_units(rows: Rows, columns: Columns) -> None:
    """Refuse times whose unit is in a column of its own, which would be ignored."""
    units_s = {column.unit_s for column in columns.times.values()}
    for name in (name for name in columns.unused if re.fullmatch("(time_?)?units?", name)):
        for cell in filter(None, rows.column(name)):
            if units_s and seconds_per(cell.lower()) not in (None, 0, *units_s):
                advice = "put the unit in the headings instead, as in start_min and end_min"
                raise InputError(f"its column {name} gives times in {cell}; {advice}")


def _check_is_list_of_seizures(rows: Rows, columns: Columns) -> None:
    """Refuse an index without a label column, unless its times can only be those of seizures."""
    if len(columns.times) < 2:
        raise InputError(_NEEDED)
    if all(re.match(_OF_SEIZURES, column.name) for column in columns.times.values()):
        return
    for name in columns.unused:
        if _may_hold_labels(rows, name) or _denies_a_timed_row(rows, name, columns):
            advice = "rename it label, or remove it if every row is a seizure"
            raise InputError(f"{_NEEDED}. Its column {name} may hold the labels: {advice}")


def columns_of(rows: Rows) -> Columns:
    names, times = rows.names, _chosen_times(rows)
    file, rate = _column(names, _FILE, "file"), _column(names, _RATE, "sfreq")
    subject = _column(names, _SUBJECT, "subject")
    used = [file, rate, subject, *_FIXED, *(column.name for column in times.values())]
    if twice := [name for name in used if names.count(name) > 1]:
        raise InputError(f"it has two columns named {twice[0]}")
    unused = [name for name in names if name and name not in used]
    columns = Columns(file, subject, rate, times, unused)
    _check_has_no_column_of_units(rows, columns)
    if "label" not in names:
        _check_is_list_of_seizures(rows, columns)
    return columns


def _holds_two_numbers(rows: Rows, names: list[str]) -> bool:
    """Whether a seizure's row may give its times under headings that are not understood."""
    seizures = (row for row in rows.by_line.values() if is_seizure(row["label"]))
    for row in seizures:
        parts = [part for name in names for part in _RANGE.split(row[name])]
        if sum(bool(NUMBER.fullmatch(part) or read_time(part)) for part in parts) > 1:
            return True
    return False


def notes_on_columns(rows: Rows, columns: Columns) -> list[str]:
    notes: list[str] = []
    for name, unit_s in columns.times.values():
        cells = list(filter(None, rows.column(name)))
        if unit_s == 60 and cells and all(map(MINUTES_DOT_SECONDS.fullmatch, cells)):
            advice = "if its last two digits are seconds, write it with a colon"
            notes.append(Caution(f"{name} {cells[0]} was read as decimal minutes; {advice}"))
    timelike = [n for n in columns.unused if _TIME_LIKE.search(n) or _holds_written_times(rows, n)]
    if timelike:
        note = f"these columns look like times, and were not used: {', '.join(timelike)}"
        if any(map(_FURTHER_TIME.search, timelike)):  # as in "start2", for a second seizure
            notes.append(Caution(f"{note}; give each stretch a row of its own"))
        else:
            notes.append(note if len(columns.times) > 1 else Caution(note))
    elif not columns.times and _holds_two_numbers(rows, columns.unused):
        advice = f"if {', '.join(columns.unused)} hold times, put them under start_s and end_s"
        notes.append(Caution(f"each label was given to its whole file; {advice}"))
    if "label" not in rows.names:
        ignored = f", whatever is in {', '.join(columns.unused)}" if columns.unused else ""
        note = f"it has no label column, so its times were read as seizures{ignored}"
        notes.append(Caution(note))
    elif ignored := ", ".join(name for name in columns.unused if name not in timelike):
        notes.append(f"these columns were not used: {ignored}")
    return notes

"""Times in an index, as people and spreadsheets write them, and where they lie in a recording.

``0:02:30`` is either 150 s into a recording or two and a half minutes past midnight. Both readings
are tried on the whole index, and one is taken only if the other does not fit the recordings.
"""

import math
import re
import warnings
from datetime import date, datetime, time
from typing import NamedTuple

import pandas as pd

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore.data._edf import MAX_DAYS
from eegcore.recordings.formats._cells import tidy
from eegcore.recordings.formats._clock import seconds_per
from eegcore.recordings.labels._overlaps import is_far_past_the_end
from eegcore.recordings.labels._stretch import SAME_S, Span

DAY_S = 86400
_LONGEST_CELL = 60
_DOTTED = re.compile(r"(?<![\d.])(\d\d?)\.(\d\d)\.(\d\d)(?=([.,]\d+)?( ?[ap]\.?m\.?)?$)")
_WITH_COLONS = re.compile(
    r"""(?:(?P<day>.+?)[ t_,]+)?
        (?P<first>\d{1,4}) : (?P<second>[0-5]?\d) (?: : (?P<third>[0-5]?\d))?
        (?P<fraction>[.,]\d+)?
        (?:\ ?(?P<half>[ap])\.?\ ?m\.?)?
        (?:z|\ ?utc|\ ?\+00:?00)?""",
    re.VERBOSE,
)
_AMOUNT = r"(\d+(?:\.\d+)?) ?([a-zµ]+) ?"
_DATE = re.compile(r"\w+[-/., ]+\w+[-/., ]+\d+")
# Spreadsheets and pandas put such a date in front of a time that has none.
_NO_DATE = re.compile(r"\b(1899|1900|1904)\b")

MINUTES_DOT_SECONDS = re.compile(r"\d+[.,][0-5]\d")  # as when 2.30 stands for 2:30

CLOCK, ELAPSED = "clock", "elapsed"
_IN_WORDS = {CLOCK: "times of day", ELAPSED: "times since the start of the recording"}
_EARLY_S = 1  # a header may give its start to a fraction of a second


class Time(NamedTuple):
    """A cell, with each thing that it could mean. ``2:30`` has two meanings."""

    text: str
    elapsed_s: float | None  # since the start of the recording
    of_day_s: float | None = None  # since midnight
    dates: tuple[date, ...] = ()  # 03/04/2021 has two


def _dates(text: str) -> tuple[date, ...]:
    if not _DATE.fullmatch(text):
        raise ValueError(text)
    orders = [False] if re.match(r"\d{4}", text) else [False, True]
    with warnings.catch_warnings(action="ignore"):  # pandas warns if only one order is possible
        stamps = [pd.to_datetime(text, dayfirst=order, errors="coerce") for order in orders]
    if not (dates := {stamp.date() for stamp in stamps if pd.notna(stamp)}):
        raise ValueError(text)
    return tuple(sorted(dates))


def _time_of_day(hour: int, rest_s: float, half: str | None) -> float | None:
    if not half:
        return hour * 3600 + rest_s if hour < 48 else None  # some count on past midnight
    if not 1 <= hour <= 12:
        return None
    return (hour % 12 + (12 if half == "p" else 0)) * 3600 + rest_s


def _with_colons(cell: str, match: re.Match[str]) -> Time:
    first, second, day = int(match["first"]), int(match["second"]), match["day"]
    fraction = float((match["fraction"] or "0").replace(",", "."))
    if match["third"]:  # H:MM:SS
        rest_s = second * 60 + int(match["third"]) + fraction
        elapsed_s, of_day_s = first * 3600 + rest_s, _time_of_day(first, rest_s, match["half"])
    else:  # M:SS, or a time of day without seconds
        elapsed_s = first * 60 + second + fraction
        is_clock = first < 24 and not match["fraction"]
        of_day_s = _time_of_day(first, second * 60, match["half"]) if is_clock else None
    if day and (days := re.fullmatch(r"(\d{1,2}) days?", day)):  # as Python prints a duration
        return Time(cell, int(days[1]) * DAY_S + elapsed_s)
    dates = _dates(day) if day and not _NO_DATE.search(day) else ()
    if not (dates or match["half"] or (day and not match["third"])):
        return Time(cell, elapsed_s, of_day_s)
    if of_day_s is None:
        raise ValueError(cell)
    return Time(cell, None, of_day_s, dates)


def _with_units(cell: str, text: str) -> Time:
    """A time such as ``150 s`` or ``2 min 30 s``. ``22h02m30s`` may also be a time of day."""
    total_s, units = 0.0, []
    for amount, word in re.findall(_AMOUNT, text):
        if not (unit_s := 60.0 if word == "m" else seconds_per(word)):
            raise ValueError(cell)
        total_s += float(amount) * unit_s
        units.append(unit_s)
    return Time(cell, total_s, total_s if units[:2] == [3600, 60] else None)


def read_time(cell: str) -> Time | None:
    """A time that is more than a plain number; None if the cell does not hold one."""
    text = _DOTTED.sub(r"\1:\2:\3", tidy(cell).lower().removeprefix("'"))
    if len(text) > _LONGEST_CELL:
        return None
    try:
        if match := _WITH_COLONS.fullmatch(text):
            return _with_colons(cell, match)
        return _with_units(cell, text) if re.fullmatch(f"(?:{_AMOUNT})+", text) else None
    except (ValueError, OverflowError):
        return None


class Written(NamedTuple):
    """The times of one row. A blank is None."""

    line: int
    start: Time | None
    duration: Time | None
    end: Time | None

    @property
    def moments(self) -> list[Time]:
        return [moment for moment in (self.start, self.end) if moment]

    @property
    def edges(self) -> set[str]:
        """Which of "start" and "end" it gives."""
        given = {"start": self.start, "end": self.end or self.duration}
        return {edge for edge, moment in given.items() if moment}

    @property
    def could_be_clock(self) -> bool:
        return any(moment.of_day_s is not None for moment in self.moments)

    def __str__(self) -> str:
        return f"line {self.line}: {' to '.join(moment.text for moment in self.moments)}"


class Extent(NamedTuple):
    """When a recording began, and how long it lasts."""

    file: str
    began: datetime | None
    length_s: float

    def __str__(self) -> str:
        began = f"began at {self.began}" if self.began else "states no start time"
        return f"{self.file}, which {began} and lasts {self.length_s:g} s"


def _seconds(moment: Time | None) -> float:
    return math.nan if moment is None or moment.elapsed_s is None else moment.elapsed_s


def _span(row: Written, start: float, end: float) -> Span:
    """A row's span, from a start and an end in seconds that are NaN where they are blank."""
    start = 0.0 if math.isnan(start) else start
    end_by_duration = start + _seconds(row.duration)
    if end <= start:
        fault = f"ends at {end:g} s, which is not after its start, {start:g} s"
        raise InputError(f"line {row.line} {fault}")
    if abs(end_by_duration - end) > SAME_S:
        raise InputError(f"line {row.line}: its start and its duration do not add up to its end")
    return start, next((x for x in (end_by_duration, end) if not math.isnan(x)), math.inf)


def elapsed_span(row: Written) -> Span:
    if any(moment.elapsed_s is None for moment in row.moments):
        raise InputError(f"{row} is a time of day, but its heading says elapsed")
    return _span(row, _seconds(row.start), _seconds(row.end))


def _candidates(moment: Time, reading: str, extent: Extent) -> list[float]:
    """The seconds into a recording that a cell could stand for, in order."""
    is_seconds_either_way = moment.of_day_s is None and ":" not in moment.text
    if reading == ELAPSED or is_seconds_either_way:
        return [] if moment.elapsed_s is None else [moment.elapsed_s]
    if moment.of_day_s is None or extent.began is None:
        return []
    first_day = extent.began.date()
    began_s = (extent.began - datetime.combine(first_day, time())).total_seconds()
    days = [(day - first_day).days for day in moment.dates] or range(-1, MAX_DAYS + 2)
    offsets = (day * DAY_S + moment.of_day_s - began_s for day in days)
    return [max(0.0, offset) for offset in offsets if offset > -_EARLY_S]


def _fitting(row: Written, reading: str, extent: Extent) -> list[Span]:
    """The start and end of each place in its recording where a row could lie."""
    places = []
    for start in _candidates(row.start, reading, extent) if row.start else [0.0]:
        ends = _candidates(row.end, reading, extent) if row.end else [math.nan]
        for end in [end for end in ends if not end <= start][:1]:
            last = start + _seconds(row.duration) if math.isnan(end) else end
            if not is_far_past_the_end(start, last, extent.length_s):
                places.append((start, end))
    return places


def _refuse_misfit(
    places: dict[str, dict[Written, list[Span]]], rows: dict[Written, Extent]
) -> None:
    """Name the first row that does not fit under the reading that suits the most rows."""
    best = max(places, key=lambda reading: sum(map(bool, places[reading].values())))
    row = next(row for row in rows if not places[best][row])
    if any(places[reading][row] for reading in places):
        advice = f"Other rows hold {_IN_WORDS[best]}; write all of them in one way"
    else:
        advice = "Check the times and any date, which a spreadsheet may have changed"
    raise InputError(f"{row} does not fit in {rows[row]}. {advice}")


def _note(reading: str, rows: dict[Written, Extent], is_stated: bool) -> str:
    note = f"its times were read as {_IN_WORDS[reading]}"
    texts = [m.text for row in rows for m in row.moments if m.of_day_s is not None]
    if reading == CLOCK and any(text.count(":") == 1 for text in texts):
        return Caution(f"{note}, and some have no seconds, which a spreadsheet may have dropped")
    has_hours = any(not re.fullmatch(r"\d+:\d+", text) for text in texts)
    if has_hours and not is_stated and not all(extent.began for extent in rows.values()):
        return Caution(f"{note}; times of day would need a start time in each recording's header")
    return note


def placed(rows: dict[Written, Extent], stated: str) -> tuple[dict[int, Span], str]:
    """The span of each line, and a note on the reading. A heading may have ``stated`` one."""
    places = {
        reading: {row: _fitting(row, reading, extent) for row, extent in rows.items()}
        for reading in ([stated] if stated else [ELAPSED, CLOCK])
    }
    if not (readings := [reading for reading in places if all(places[reading].values())]):
        _refuse_misfit(places, rows)
    spans = {}
    for row, extent in rows.items():
        first, last = places[readings[0]][row], places[readings[-1]][row]
        if len(readings) > 1 and (len(last) > 1 or abs(first[0][0] - last[0][0]) > SAME_S):
            raise InputError(
                f"{row} fits in {extent}, both as a time of day and as the time since its start. "
                "Say which, by naming the column of starts start_clock or start_elapsed"
            )
        if len(first) > 1:
            raise InputError(f"{row} comes more than once in {extent}. Write its date before it")
        spans[row.line] = _span(row, *first[0])
    return spans, _note(readings[0], rows, bool(stated))

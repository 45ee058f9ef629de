"""An ``index.csv``: one row for each labelled stretch."""

import math
import re
from contextlib import suppress
from pathlib import Path

from eegcore._basics.errors import InputError, NoHeaderError
from eegcore._basics.notes import Caution, Note
from eegcore.recordings.formats._cells import decimal_mark, tidy, to_number
from eegcore.recordings.formats._clock import seconds_per
from eegcore.recordings.formats._rows import Rows, read_rows
from eegcore.recordings.labels._stretch import Stretch

_FORMAT = "1"
_NEEDED = "it needs a header line with the columns file and label"
_FILE = "file|file_?name|file_?path|path"
_RATE = "(sfreq|fs|sampl(e|ing)_?(rate|frequency))(_hz)?"
_WORDS = ("label", "subject", "group", "variable", "index_format")
_TIMES = {
    "start_s": "start|onset|begin(ning)?|from|tmin",
    "duration_s": "duration|dur|length",
    "end_s": "end|stop|offset|finish|to|until|tmax",
}
_TIME_LIKE = re.compile(rf"(^|_)({'|'.join(_TIMES.values())}|time|s|sec(ond)?s?|ms)(s?$|_|time)")
_AGREE_S = 0.011  # times are typed rounded


def _column(names: list[str], pattern: str, usual: str) -> str:
    others = (name for name in names if re.fullmatch(pattern, name))
    return usual if usual in names else next(others, usual)


def _time_columns(names: list[str], prefix: str) -> dict[str, tuple[str, float]]:
    """The heading for each of start, duration and end, and the seconds in its unit."""
    found = {}
    for meaning, words in _TIMES.items():
        pattern = (
            rf"{prefix}(?:(?:t|time)_?)?(?:{words})(?:_?time)?(?:_?(?:in_)?(?P<unit>[a-zµ]+))?"
        )
        matches = filter(None, (re.fullmatch(pattern, name) for name in names))
        units = {match[0]: seconds_per(match["unit"] or "s") for match in matches}
        fitting = {name: unit for name, unit in units.items() if unit}
        if len(fitting) > 1 and meaning not in fitting:
            raise InputError(f"both {' and '.join(fitting)} could be its {meaning}; rename one")
        if fitting:
            name = meaning if meaning in fitting else next(iter(fitting))
            found[meaning] = name, fitting[name]
    return found


def _layout(names: list[str]) -> tuple[str, dict[str, tuple[str, float]], list[str]]:
    """The column of files, the columns of times, and those that are not used."""
    file = _column(names, _FILE, "file")
    times, of_seizures = _time_columns(names, ""), _time_columns(names, "(?:seizure|sz)_?")
    if "start_s" not in times:
        if "start_s" in of_seizures and len(of_seizures) > 1:
            times = of_seizures
        else:  # with no start, a length or an offset is more likely a fact about the file
            times = {k: v for k, v in times.items() if not v[0].startswith(("length", "offset"))}
    used = [file, _column(names, _RATE, "sfreq"), *_WORDS, *(name for name, _ in times.values())]
    if twice := [name for name in used if names.count(name) > 1]:
        raise InputError(f"it has two columns named {twice[0]}")
    unused = [name for name in names if name and name not in used]
    only_seizure_times = len(times) > 1 and (times is of_seizures or not unused)
    if "label" not in names and not only_seizure_times:
        raise InputError(_NEEDED)
    return file, times, unused


def _numbers(rows: Rows, column: str, unit: float = 1, *, zero: bool = False) -> dict[int, float]:
    cells = {line: row.get(column, "") for line, row in rows.by_line.items()}
    mark, values = decimal_mark(cells.values(), rows.delimiter), {}
    for line, cell in cells.items():
        try:
            values[line] = value = to_number(cell, mark) * unit
        except ValueError:
            value = math.inf
        if value > 1e12 or value < 0 or (value == 0 and not zero):
            raise InputError(f"line {line}: {column} must be a positive number, not {cell!r}")
    return values


def _span(line: int, start: float, duration: float, end: float) -> tuple[float, float]:
    start = 0.0 if math.isnan(start) else start
    if end <= start:
        raise InputError(
            f"line {line} ends at {end:g} s, which is not after its start, {start:g} s"
        )
    if abs(start + duration - end) > _AGREE_S:
        raise InputError(f"line {line}: its start and its duration do not add up to its end")
    return start, next((x for x in (start + duration, end) if not math.isnan(x)), math.inf)


def locate(folder: Path, name: str) -> Path | None:
    """A listed file, found as Windows or macOS would find it."""
    if (direct := folder / name).exists():
        return direct
    for part in Path(name).parts:
        entries = list(folder.iterdir()) if folder.is_dir() else []
        alike = [entry for entry in entries if tidy(entry.name).casefold() == tidy(part).casefold()]
        if len(alike) != 1 and not (folder / part).exists():
            return None
        folder = alike[0] if len(alike) == 1 else folder / part
    return folder


def read_index_rows(path: Path) -> Rows:
    with suppress(NoHeaderError):
        return read_rows(path, _FILE, "label")
    with suppress(NoHeaderError):
        return read_rows(path, _FILE, ".*(start|onset|begin).*")
    raise NoHeaderError(_NEEDED)


def from_index(path: Path, notes: list[str]) -> list[Stretch]:
    """The rows. In a list of seizure times, a file with none has a row with an empty label."""
    rows = read_index_rows(path)
    file, times, unused = _layout(rows.names)
    notes += [Note.on(path.name, note) for note in rows.notes]
    if timelike := ", ".join(filter(_TIME_LIKE.search, unused)):
        note = f"these columns look like times, and were not used: {timelike}"
        notes.append(Note.on(path.name, note if len(times) > 1 else Caution(note)))
    if "label" not in rows.names:
        notes.append(
            Note.on(
                path.name, Caution("it has no label column, so its times were read as seizures")
            )
        )
    spans = [_numbers(rows, *times.get(key, (" ", 1)), zero=key == "start_s") for key in _TIMES]
    rates, stretches = _numbers(rows, _column(rows.names, _RATE, "sfreq")), []
    for line, row in rows.by_line.items():
        if row.get("index_format", "") not in ("", _FORMAT):
            raise InputError(f"it has format {row['index_format']}, which needs a newer eegcore")
        if empty := [column for column in (file, "label") if not tidy(row.get(column, "x"))]:
            raise InputError(f"line {line} has no {empty[0]}")
        name = row[file].replace("\\", "/")
        if not (found := locate(path.parent, name)):
            raise InputError(f"line {line} lists {tidy(name)}, which is not in {path.parent}")
        if found.is_relative_to(path.parent):
            name = found.relative_to(path.parent).as_posix()
        label, subject, group = (tidy(row.get(key, "")).lower() for key in _WORDS[:3])
        start, end = _span(line, *(column[line] for column in spans))
        if "label" not in row:
            label = "seizure" if (start, end) != (0, math.inf) else ""
        variable = row.get("variable", "") if found.suffix.lower() in (".mat", ".npz") else ""
        shown = f"{name} ({variable})" if variable else name
        # A link keeps its own name, by which its sidecars are found.
        place = found.parent.resolve() / found.name
        stretches.append(
            Stretch(shown, place, label, start, end, subject, group, rates[line], variable, line)
        )
    return stretches

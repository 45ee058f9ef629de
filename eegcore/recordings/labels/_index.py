"""An ``index.csv``: one row for each labelled stretch."""

import math
from dataclasses import replace
from pathlib import Path

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Note
from eegcore.recordings._recording import start_of
from eegcore.recordings.formats._cells import decimal_mark, tidy, to_number
from eegcore.recordings.formats._rows import Rows
from eegcore.recordings.labels._columns import (
    DURATION,
    END,
    START,
    Columns,
    columns_of,
    notes_on_columns,
    read_index_rows,
)
from eegcore.recordings.labels._found import Found, Opener
from eegcore.recordings.labels._merging import Merging
from eegcore.recordings.labels._slips import (
    NOT_GIVEN,
    Timed,
    notes_on_blanks,
    notes_on_changed_times,
    notes_on_markers,
)
from eegcore.recordings.labels._stretch import Stretch, is_seizure
from eegcore.recordings.labels._times import (
    ELAPSED,
    Extent,
    Time,
    Written,
    elapsed_span,
    placed,
    read_time,
)

_FORMAT = "1"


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


def _numbers(cells: dict[int, str], delimiter: str) -> dict[int, float]:
    """The number on each line: NaN for a blank, and infinity for a cell that is not a number."""
    mark, values = decimal_mark(cells.values(), delimiter), {}
    for line, cell in cells.items():
        try:
            values[line] = to_number(cell, mark)
        except ValueError:
            values[line] = math.inf
    return values


def _is_unfit(value: float, *, zero: bool = False) -> bool:
    return value > 1e12 or value < 0 or (value == 0 and not zero)


def _rates(rows: Rows, column: str) -> dict[int, float]:
    cells = {line: row.get(column, "") for line, row in rows.by_line.items()}
    rates = _numbers(cells, rows.delimiter)
    for line, cell in cells.items():
        if _is_unfit(rates[line]):
            raise InputError(f"line {line}: {column} must be a positive number, not {cell!r}")
    return rates


def _times(rows: Rows, columns: Columns, meaning: str) -> dict[int, Time]:
    """The times in one column, by line. Blank cells are left out."""
    if meaning not in columns.times:
        return {}
    name, unit_s = columns.times[meaning]
    cells = {line: row[name] for line, row in rows.by_line.items()}
    times = {}
    if unit_s in (1, 60):  # under a heading of hours, 1:30 would not be M:SS
        times = {line: time for line, cell in cells.items() if (time := read_time(cell))}
    plain = {line: cell for line, cell in cells.items() if line not in times}
    for line, number in _numbers(plain, rows.delimiter).items():
        if number > 0 and columns.times[meaning].needs_colons:
            wanted = "a time with colons, such as 0:02:30, as its heading says"
            raise InputError(f"line {line}: {name} must be {wanted}, not {cells[line]!r}")
        if not math.isnan(number):
            times[line] = Time(cells[line], number * unit_s)
    for line, time in sorted(times.items()):
        if time.of_day_s is not None and meaning != DURATION:
            continue  # it is checked against its recording
        if time.elapsed_s is None or _is_unfit(time.elapsed_s, zero=meaning == START):
            wanted = "a positive number, or a time such as 0:02:30"
            raise InputError(f"line {line}: {name} must be {wanted}, not {time.text!r}")
    return times


def _untimed_row(folder: Path, line: int, row: dict[str, str], columns: Columns) -> Stretch:
    if row.get("index_format", "") not in ("", _FORMAT):
        raise InputError(f"it has format {row['index_format']}, which needs a newer eegcore")
    text = tidy(row.get("label", "seizure")).lower()
    if not tidy(row[columns.file]):
        raise InputError(f"line {line} has no {columns.file}")
    if text in NOT_GIVEN:
        raise InputError(f"line {line} has no label")
    name = row[columns.file].replace("\\", "/")
    if not (path := locate(folder, name)):
        raise InputError(f"line {line} lists {tidy(name)}, which is not in {folder}")
    if path.is_relative_to(folder):
        name = path.relative_to(folder).as_posix()
    variable = row.get("variable", "") if path.suffix.lower() in (".mat", ".npz") else ""
    return Stretch(
        file=f"{name} ({variable})" if variable else name,
        path=path.parent.resolve() / path.name,  # a link keeps its name, which finds its sidecars
        label=text,
        subject=tidy(row.get(columns.subject, "")).lower(),
        group=tidy(row.get("group", "")).lower(),
        variable=variable,
        line=line,
        text=text,
    )


def _timed_rows(folder: Path, rows: Rows, columns: Columns, merging: Merging) -> Timed:
    """Each row with its times as written. In a list of seizures, a quiet file has no label."""
    starts, durations, ends = (_times(rows, columns, key) for key in (START, DURATION, END))
    rates = _rates(rows, columns.rate)
    stretches, written = [], []
    for line, row in rows.by_line.items():
        times = Written(line, starts.get(line), durations.get(line), ends.get(line))
        stretch = _untimed_row(folder, line, row, columns)
        is_quiet = "label" not in row and not times.edges
        stretches.append(replace(stretch, sfreq=rates[line], text="" if is_quiet else stretch.text))
        written.append(times)
    return dict(zip(merging.applied_to(stretches), written, strict=True))


def _extents(rows: Timed, open_file: Opener, found: Found) -> dict[Written, Extent]:
    """The recording of each row. One that cannot be opened is left out, with a note."""
    by_file: dict[str, Extent] = {}
    for row in {row.file: row for row in rows}.values():
        try:
            recording = open_file(row)
        except InputError as error:
            found.leave_out(row.file, error)
            continue
        length_s = recording.n_samples / recording.sfreq
        by_file[row.file] = Extent(row.file, start_of(recording), length_s)
    if not by_file:
        raise found.errors[0]
    return {times: by_file[row.file] for row, times in rows.items() if row.file in by_file}


def from_index(path: Path, open_file: Opener, merging: Merging) -> Found:
    table = read_index_rows(path)
    columns, found = columns_of(table), Found("index")
    rows = _timed_rows(path.parent, table, columns, merging)
    notes = [*table.notes, *notes_on_columns(table, columns), *notes_on_blanks(rows)]
    notes += notes_on_markers(rows)
    if columns.reading != ELAPSED and any(times.could_be_clock for times in rows.values()):
        spans, note = placed(_extents(rows, open_file, found), columns.reading)
        notes.append(note)
    else:
        spans = {times.line: elapsed_span(times) for times in rows.values()}
    rows = {row: times for row, times in rows.items() if row.line in spans}
    seizures = {times: spans[row.line] for row, times in rows.items() if is_seizure(row.label)}
    notes += notes_on_changed_times(seizures)
    found.notes += [Note.on(path.name, note) for note in notes]
    cells = {times.line: table.by_line[times.line] for times in seizures}
    ignored = {line: {name: row[name] for name in columns.unused} for line, row in cells.items()}
    found.check_ignored(path.name, ignored)
    found.reviewed = [row for row in rows if not row.label]
    labelled = [(row, spans[row.line]) for row in rows if row.label]
    found.add_rows([replace(row, start_s=start, end_s=end) for row, (start, end) in labelled])
    return found

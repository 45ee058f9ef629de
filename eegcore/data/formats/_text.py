"""Signals in CSV, TSV and plain text: what each column is, and how the table is laid out."""

import re
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from eegcore._errors import InputError
from eegcore._types import Array
from eegcore.data.formats._channels import microvolts_per
from eegcore.data.formats._clock import rate_from_times, seconds_per, usual_rate
from eegcore.data.formats._grid import STATED_RATE, Grid, read_grid
from eegcore.data.formats._layouts import (
    CHOICES,
    LABEL,
    SHORTEST_SEGMENT,
    as_text,
    changes_often,
    check_not_turned,
    from_segments,
    records_from_ids,
)
from eegcore.data.formats._names import is_eeg, is_site
from eegcore.data.formats._source import (
    Annotation,
    Caution,
    Segment,
    Source,
    is_ramp,
    left_out_note,
)

_COUNTER = re.compile(
    r"|#|n|no\.?|nr\.?|id|idx|row|samples?([ _]?(#|no|nr|number))?|unnamed.*", re.I
)
_SUBJECT = re.compile(r"(subject|patient|participant)([ _]?(id|no|number))?", re.I)
_RECORD = re.compile(
    r"(record(ing)?|group|file|trial|session|segment|run)([ _]?(id|no|number))?", re.I
)
_SAMPLE = r"[XV]?\d+"  # as R and pandas name columns that had no name
_STATED_UNIT = re.compile(r"\bunits?\s*[:=]\s*([^\s,;]+)", re.I)
_BONN_ROW, _BONN_HZ = 178, 173.61


def _numeric(grid: Grid) -> list[int]:
    return [c for c, column in enumerate(grid.columns) if column.dtype.kind == "f"]


def _named(grid: Grid, pattern: re.Pattern[str]) -> list[Array]:
    return [grid.columns[c] for c, name in enumerate(grid.names or []) if pattern.fullmatch(name)]


def _stated_rate(grid: Grid) -> float | None:
    if not (match := STATED_RATE.search(grid.titles)):
        return None
    number = re.sub(r",(?=000$)", "", match[1]).replace(",", ".")
    return float(number) * (1000 if match[2] else 1) or None


def _sample_columns(grid: Grid) -> list[int]:
    """The columns that would be a segment's samples: the longest run such as X1, X2, X3."""
    numeric = [c for c in _numeric(grid) if c not in grid.timed]
    if grid.names is None:
        return numeric
    numbered = [c for c in numeric if re.search(r"\d$", grid.names[c])]
    stems = [re.sub(r"\d+$", "", name) for name in grid.names]
    return max((list(run) for _, run in groupby(numbered, stems.__getitem__)), key=len, default=[])


def _has_ids(grid: Grid) -> bool:
    words = (column for column in grid.columns if column.dtype.kind != "f")
    return any(len(set(column)) > 0.9 * len(column) for column in words)


def _has_a_segment_a_row(grid: Grid) -> bool:
    samples = _sample_columns(grid)
    if len(samples) < SHORTEST_SEGMENT or grid.timed or grid.names is None:
        return False
    labels = _named(grid, LABEL)
    if len(samples) > len(grid.lines):  # without labels, each row might be a channel
        return bool(labels)
    named_as_samples = re.fullmatch(_SAMPLE, grid.names[samples[0]])
    return any(map(changes_often, labels)) or bool(named_as_samples and _has_ids(grid))


def _from_rows_of_segments(grid: Grid, sfreq: float | None) -> Source:
    samples, labels = _sample_columns(grid), _named(grid, LABEL)
    last = grid.columns[-1]
    if grid.names is None and len(set(as_text(last))) <= min(10, len(last) / 4):
        samples, labels = [c for c in samples if c < len(grid.columns) - 1], [last]
    if not samples:
        raise InputError("no run of its columns is numbered, as the samples of a segment are")
    blank = [""] * len(grid.lines)
    texts, subjects, records = (
        as_text(found[0]) if found else blank
        for found in (labels, _named(grid, _SUBJECT), _named(grid, _RECORD))
    )
    if records is blank:
        words = (as_text(c) for c in grid.columns if c.dtype.kind != "f")
        ids = next((column for column in words if column != texts), None)
        records = (ids and records_from_ids(ids, texts)) or subjects
    rate = _stated_rate(grid)
    if not (rate or sfreq) and len(samples) == _BONN_ROW:
        rate = _BONN_HZ
        grid.notes.append(
            Caution(f"taken as Bonn's {rate} Hz, as its rows have {_BONN_ROW} samples")
        )
    rows = np.stack([grid.columns[column] for column in samples], axis=1)
    return from_segments(rows, list(map(Segment, texts, records, subjects)), rate)


def _labels_and_units(grid: Grid) -> tuple[list[str], list[str | None]]:
    width, stated = len(grid.columns), _STATED_UNIT.search(grid.titles)
    labels = list(grid.names or (f"ch{column + 1}" for column in range(width)))
    in_title = stated[1] if stated and microvolts_per(stated[1]) else None
    units = [unit or in_title for unit in grid.units or [""] * width]
    for column, label in enumerate(labels):
        match = re.fullmatch(r"(.{1,80}?)\s?[(\[_ /]\s?([^\W\d_]+)[)\]]?", label)
        if match and microvolts_per(match[2]):
            labels[column], units[column] = match[1], match[2]
    return labels, units


def _changes(column: Array) -> list[int]:
    cells = np.array(as_text(column))
    return (np.flatnonzero(cells[1:] != cells[:-1]) + 1).tolist()


def _rate(grid: Grid, edges: list[int], sfreq: float | None) -> float | None:
    """From the time stamps of each recording in the table, or else from its titles."""
    stated = _stated_rate(grid)
    if not grid.timed:
        return stated
    column, expected = grid.timed[0], sfreq or stated
    if grid.clocks:
        times = np.unwrap(grid.columns[column], period=86400)  # over midnight
    else:
        heading = " ".join(row[column] for row in (grid.names, grid.units) if row)
        times = grid.columns[column] * (seconds_per(heading) or 1)
    longest_first = sorted(pairwise(edges), key=lambda span: span[0] - span[1])
    measured, *_ = [
        rate_from_times(times[a:b], grid.lines[a:b], expected) for a, b in longest_first
    ]
    if measured is None:
        if expected:
            unsteady = f"its time column gives no steady rate, so {expected:g} Hz was used"
            grid.notes.append(Caution(unsteady))
        return stated
    rate = usual_rate(measured, expected, grid.notes)
    if stated and not sfreq and rate != stated:
        raise InputError(f"its title says {stated:g} Hz, but its time stamps give {rate:g} Hz")
    return rate


def _from_columns(grid: Grid, sfreq: float | None) -> Source:
    numeric, (labels, units), length = _numeric(grid), _labels_and_units(grid), len(grid.lines)
    words = [column for column in range(len(labels)) if column not in numeric]
    for c in words:
        names = set(grid.columns[c][:100_000])
        if len(numeric) < 8 and 1 < len(names) < 500 and all(map(is_site, names)):
            raise InputError(f"its column {labels[c]} names channels; give each its own column")
    if not grid.timed and is_ramp(grid.columns[numeric[0]]) and is_eeg(labels[numeric[0]]):
        grid.timed = numeric[:1]
    ids = [c for c in _named(grid, _SUBJECT) + _named(grid, _RECORD) if not changes_often(c)]
    edges = sorted({0, length}.union(*map(_changes, ids)))
    rate = _rate(grid, edges, sfreq)
    values = np.stack([grid.columns[column] for column in numeric])
    source = Source.from_array(values, [labels[column] for column in numeric], rate)
    for position, column in zip(numeric, source.columns, strict=True):
        column.unit = units[position]
        patterns = (_COUNTER, _SUBJECT, _RECORD)
        if position in grid.timed or any(p.fullmatch(column.label) for p in patterns):
            column.is_eeg = False
    if words:
        why, texts = "they hold text", [labels[c] for c in words]
        source.omitted[why] = texts
        grid.notes.append(left_out_note(why, texts))
    if rate := rate or sfreq:
        source.pauses = {edge / rate: 0.0 for edge in edges[1:-1]}
        for marks in [column for column in _named(grid, LABEL) if not changes_often(column)][:1]:
            for first, stop in pairwise([0, *_changes(marks), length]):
                (text,) = as_text(marks[first : first + 1])
                source.annotations.append(Annotation(first / rate, (stop - first) / rate, text))
    return source


def open_text(path: Path, sfreq: float | None, layout: str | None) -> Source:
    grid = read_grid(path, turn=layout == "rows")
    width, length = len(grid.columns), len(grid.lines)
    if not layout and _has_a_segment_a_row(grid):
        layout = "segments"
    if not layout and (width > length or length < 2):
        raise InputError(f"it has {width} columns and {length} rows. {CHOICES}")
    if not layout and not grid.timed and len(samples := _sample_columns(grid)) > 1:
        unnamed = grid.names is None or re.fullmatch(_SAMPLE, grid.names[samples[0]])
        if unnamed:
            check_not_turned(np.stack([grid.columns[c][:2000] for c in samples], axis=1))
    if layout == "series":
        rows = np.stack([grid.columns[column] for column in _numeric(grid)], axis=1)
        source = Source.from_array(np.append(rows, grid.leftover)[None], None, _stated_rate(grid))
    elif grid.leftover:
        raise InputError(
            f"line {grid.lines[-1] + 1} has {len(grid.leftover)} cells, where others have {width}. "
            "If it is one series, wrapped, give --layout series"
        )
    else:
        source = (_from_rows_of_segments if layout == "segments" else _from_columns)(grid, sfreq)
    return replace(source, format="text", notes=grid.notes + source.notes)

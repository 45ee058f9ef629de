"""Text in which one signal runs along the rows: a segment per row, or a wrapped series."""

import re
from itertools import groupby

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore.data._names import is_eeg
from eegcore.recordings.formats._grid import Grid
from eegcore.recordings.formats._headings import (
    column_of_channels,
    is_no_signal,
    named,
    numeric_columns,
    side_by_side,
    stated_rate,
    text_columns,
)
from eegcore.recordings.formats._layouts import (
    LABEL,
    RECORD,
    SHORTEST_SEGMENT,
    SUBJECT,
    as_text,
    changes_often,
    check_not_turned,
    column_name,
    from_segments,
    from_series,
    records_from_ids,
)
from eegcore.recordings.formats._source import Segment, Source

_SAMPLE = r"[XV]?\d+"  # as R and pandas name columns that had no name
_BONN_ROW, _BONN_HZ = 178, 173.61


def _sample_columns(grid: Grid) -> list[int]:
    """The columns that would be a segment's samples: the longest run such as X1, X2, X3."""
    numeric = [c for c in numeric_columns(grid) if c not in grid.timed]
    if grid.names is None:
        return numeric
    numbered = [c for c in numeric if re.search(r"\d$", grid.names[c])]
    stems = [re.sub(r"\d+$", "", name) for name in grid.names]
    runs = (list(run) for _, run in groupby(numbered, stems.__getitem__))
    longest = max(runs, key=len, default=[])
    if longest and re.search(r"(-|\d[.,])$", stems[longest[0]]):  # times, such as t-4 or t0.25
        return longest
    numbers = {c: float(grid.names[c].removeprefix(stems[c])) for c in longest}
    return sorted(longest, key=numbers.__getitem__)  # a spreadsheet may have put X10 before X2


def _has_ids(grid: Grid) -> bool:
    words = (column for column in grid.columns if column.dtype.kind != "f")
    return any(len(set(column)) > 0.9 * len(column) for column in words)


def has_a_segment_a_row(grid: Grid) -> bool:
    samples = _sample_columns(grid)
    if len(samples) < SHORTEST_SEGMENT or grid.timed or grid.names is None:
        return False
    if column_of_channels(grid):
        raise InputError(
            "its rows come from several channels. Give --layout rows if each is a whole channel, "
            "or --layout segments to take them all as segments of one channel"
        )
    labels = named(grid, LABEL)
    if len(samples) > len(grid.lines):  # without labels, each row might be a channel
        return bool(labels)
    named_as_samples = re.fullmatch(_SAMPLE, grid.names[samples[0]])
    return any(map(changes_often, labels)) or bool(named_as_samples and _has_ids(grid))


def check_channels(grid: Grid) -> None:
    """Refuse columns without real names that do not look like channels."""
    samples = _sample_columns(grid)
    if len(samples) > 1 and (grid.names is None or re.fullmatch(_SAMPLE, grid.names[samples[0]])):
        check_not_turned(side_by_side(grid, samples, 2000))


def _names(grid: Grid, columns: list[int]) -> list[str]:
    return [column_name(column, grid.names) for column in columns]


def _might_be_samples(grid: Grid) -> list[int]:
    """The columns of numbers whose names do not say that they are something else."""
    untimed = [c for c in numeric_columns(grid) if c not in grid.timed]
    if not (names := grid.names):
        return untimed
    unlabelled = [c for c in untimed if is_eeg(names[c]) and not LABEL.fullmatch(names[c])]
    return [c for c in unlabelled if not is_no_signal(names[c])]


def _leave_out_the_rest(source: Source, grid: Grid, samples: list[int]) -> None:
    """Name the other columns of numbers, but for those that label or group the segments."""
    rest = sorted(set(numeric_columns(grid)) - set(samples))
    read = (LABEL, SUBJECT, RECORD) if source.segments else ()
    unused = [n for n in _names(grid, rest) if not any(pattern.fullmatch(n) for pattern in read)]
    in_doubt = set(rest) & set(_might_be_samples(grid))
    source.leave_out(unused, "not named like the sample columns", Caution if in_doubt else str)
    if not any(segment.label for segment in source.segments):  # one of these may hold labels
        source.leave_out(_names(grid, text_columns(grid)), "they hold text")


def read_series(grid: Grid) -> Source:
    possible = _might_be_samples(grid) or numeric_columns(grid)[-1:]  # it may be headed "sample"
    numbered = _sample_columns(grid)
    samples = numbered if len(numbered) > len(possible) / 2 else possible
    source = from_series(
        side_by_side(grid, samples), stated_rate(grid), _names(grid, samples), grid.leftover
    )
    _leave_out_the_rest(source, grid, samples)
    return source


def read_segments(grid: Grid, sfreq: float | None) -> Source:
    samples, labels = _sample_columns(grid), named(grid, LABEL)
    last = grid.columns[-1]
    if grid.names is None and last.dtype.kind != "f" and len(set(last)) <= len(last) / 2:
        labels = [last]
    if len(samples) < min(SHORTEST_SEGMENT, len(possible := _might_be_samples(grid)) / 2):
        samples = possible  # they have other headings, such as 0ms and 4ms
    if not samples:
        raise InputError("none of its columns is named like the samples of a segment")
    blank = [""] * len(grid.lines)
    texts, subjects, records = (
        as_text(found[0]) if found else blank
        for found in (labels, named(grid, SUBJECT), named(grid, RECORD))
    )
    if records is blank:
        words = (as_text(c) for c in grid.columns if c.dtype.kind != "f")
        ids = next((column for column in words if column != texts), None)
        records = (ids and records_from_ids(ids, texts)) or subjects
    segments, rate = list(map(Segment, texts, records, subjects)), stated_rate(grid)
    source = from_segments(side_by_side(grid, samples), segments, rate, _names(grid, samples))
    _leave_out_the_rest(source, grid, samples)
    if column_of_channels(grid):
        source.notes.append(
            Caution("its rows come from several channels, but were read as one channel")
        )
    (column,) = source.columns
    if not (rate or sfreq) and column.length == _BONN_ROW * len(source.segments):
        column.rate = _BONN_HZ
        why = f"as its rows have {_BONN_ROW} samples"
        grid.notes.append(Caution(f"the sampling rate was taken as Bonn's {_BONN_HZ} Hz, {why}"))
    return source

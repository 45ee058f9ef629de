"""Tables of numbers that are not one column per channel: segments in rows, and wrapped series."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore._basics.types import Array
from eegcore.recordings.formats._source import Segment, Source
from eegcore.recordings.formats._strays import begins_with_times, stray_columns

LAYOUTS = ("columns", "rows", "segments", "series")
LABEL = re.compile(r"y|labels?|class(es)?|targets?|outcome|(is_?)?seizure|diagnosis", re.I)
_ID = "s?([ _]?(ids?|no|number))?"
SUBJECT = re.compile(f"(sub(j(ect)?)?|patient|participant){_ID}", re.I)
RECORD = re.compile(f"(record(ing)?|group|file|trial|session|segment|run){_ID}", re.I)
SHORTEST_SEGMENT = 16
NUMBERED_CHANNELS = Caution("read the first value of each channel as its channel number")
_MOST_LABELS = 10
CHOICES = (
    "Give --layout columns (one sample per row), rows (one channel per row), "
    "segments (one segment per row) or series (one channel, wrapped over many rows)"
)
# Kaggle's and UCI's X21.V1.791 is piece 21 of record V1.791. Others put the piece last.
_PIECE = (r"^X\d+\.(?=V\d)", r"[\s_.-]+(seg(ment)?|chunk|part|win(dow)?|epoch)?[\s_-]?\d+$")


def as_text(values: Array) -> list[str]:
    """Labels or ids as they were typed, whether they were read as numbers or not."""
    if values.dtype.kind != "f":
        return [str(value).strip() for value in values.tolist()]
    return ["" if np.isnan(value) else f"{value:.15g}" for value in values.tolist()]


def changes_often(labels: Array) -> bool:
    """Whether labels change from row to row, as those of a signal's samples never do."""
    cells = np.array(as_text(labels))
    return bool(len(cells) > 1 and (cells[1:] != cells[:-1]).mean() > 0.1)


def check_not_turned(rows: Array) -> None:
    """Refuse unnamed columns if the signal seems to run along the rows instead."""
    rows = rows[:2000].astype(float)
    rows = _without(rows, stray_columns(rows))
    rows = rows[:-1] if np.isnan(rows[-1, -1]) else rows  # the padded end of a series
    if min(rows.shape) < 2 or len(rows) < 30 or not np.isfinite(rows).all():
        return
    down, along = np.mean(np.diff(rows, axis=0) ** 2), np.mean(np.diff(rows, axis=1) ** 2)
    unrelated = 2 * rows.var(axis=0).mean()
    if rows.shape[1] >= SHORTEST_SEGMENT and 2 * along < down and down > 0.8 * unrelated:
        raise InputError(f"its signal seems to run along the rows. {CHOICES}")
    around = np.mean((rows[1:, 0] - rows[:-1, -1]) ** 2)
    # Channels may be alike, but the last is never nearer to the first one's next sample than
    # each is to its own.
    if max(along, around) < 0.75 * down and around < 2.5 * along:
        raise InputError(
            f"it looks like one series, wrapped at {rows.shape[1]} values per line. "
            "Give --layout series to read it that way, or --layout columns if those are channels"
        )


def records_from_ids(ids: Sequence[str], labels: Sequence[str]) -> list[str] | None:
    """The record that each row was cut from, if the rows' ids tell."""
    for pattern in ("^$", *_PIECE):
        records = [re.sub(pattern, "", name, flags=re.I) for name in ids]
        labelled = set(zip(records, labels, strict=True))
        several_a_label = min(Counter(label for _, label in labelled).values()) > 1
        if len(set(records)) <= len(ids) / 2 and several_a_label:
            return records
    return None


def column_name(column: int, names: Sequence[str] | None) -> str:
    return (names[column] if names else "") or f"column {column + 1}"


def _without(rows: Array, strays: list[int]) -> Array:
    return np.delete(rows, strays, axis=1) if strays else rows  # a mapped array stays on disk


def _one_channel(values: Array, rate: float | None, taken_as: str, strays: list[str]) -> Source:
    source = Source.from_array(values.reshape(1, -1), None, rate)
    source.notes.append(f"taken as {taken_as}")
    source.leave_out(strays, "their values do not look like the neighbouring samples", Caution)
    return source


def from_series(
    rows: Array, rate: float | None, names: Sequence[str] | None = None, rest: Sequence[float] = ()
) -> Source:
    """One series, row after row. ``rest`` is a last row that is too short."""
    strays = stray_columns(rows)
    if rest and rows.shape[1] - 1 in strays:
        raise InputError(
            "its last row is short, and its last column holds no samples; remove that column"
        )
    values = _without(rows, strays)
    if rest := [value for column, value in enumerate(rest) if column not in strays]:
        series = np.append(values, rest)
    else:
        padding = np.isnan(values[-1, ::-1]).argmin()  # the empty cells that fill up the last row
        series = values.ravel()[: values.size - padding]
    taken_as = f"one series, {values.shape[1]} sample(s) per row"
    return _one_channel(series, rate, taken_as, [column_name(column, names) for column in strays])


def _label_column(rows: Array, strays: list[int]) -> int | None:
    """Of the stray columns with a few values, the table's last or else the only one."""
    most = min(_MOST_LABELS, len(rows) / 2)
    few = [c for c in strays if np.isfinite(rows[:, c]).all() and len(set(rows[:, c])) <= most]
    return few[-1] if len(few) == 1 or rows.shape[1] - 1 in few else None


def from_segments(
    rows: Array, segments: list[Segment], rate: float | None, names: Sequence[str] | None = None
) -> Source:
    """One segment per row. ``segments`` holds what the columns with known names say of each."""
    if headed := rows.shape[1] > SHORTEST_SEGMENT and begins_with_times(rows):
        rows, segments = rows[1:], segments[1:]
    strays = stray_columns(rows)
    labels = None if any(segment.label for segment in segments) else _label_column(rows, strays)
    values = _without(rows, strays)
    taken_as = f"{len(values)} segments of {values.shape[1]} samples, one per row"
    source = _one_channel(
        values, rate, taken_as, [column_name(c, names) for c in strays if c != labels]
    )
    if headed:
        source.notes.append(Caution("read the first row as headings, as its values count upwards"))
    if labels is not None:
        name = column_name(labels, names)
        source.notes.append(Caution(f"read {name} as labels, as it has few distinct values"))
        pairs = zip(segments, as_text(rows[:, labels]), strict=True)
        segments = [segment._replace(label=label) for segment, label in pairs]
    source.segments = segments
    if segments[0].label and not segments[0].record:
        risk = (
            "so segments of one record may be in both the training and the test data; "
            "this data leakage inflates scores"
        )
        source.notes.append(Caution(f"nothing shows which rows come from the same record, {risk}"))
    return source

"""EDF, EDF+ and BDF.

They are read here because the libraries misread some: MNE takes an unknown unit for volts and
resamples channels of unequal rate, edfio gives raw counts if the header has decimal commas, and
both close the gaps of EDF+D. ``test_against_libraries.py`` shows each.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from eegcore._errors import InputError
from eegcore._types import Array
from eegcore.data.formats._source import MAX_CHANNELS, MAX_DAYS, Annotation, Caution, Column, Source

_BLOCK_BYTES = 1 << 21
_START, _NO_START = "%d.%m.%y%H.%M.%S", "01.01.8500.00.00"
_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_ONSET = rb"([+-]\d{1,12}(?:\.\d*)?)"
_RUN_ON = re.compile(
    rb"\x14\x14(?=[+-]\d)"
)  # some writers leave out the zero after a record's time
_ANNOTATION = re.compile(_ONSET + rb"(?:\x15(\d{1,12}(?:\.\d*)?))?\x14([^\0]*)")


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    limits: tuple[str, ...]  # physical minimum and maximum, then digital, as the header has them
    samples: int  # in one record


@dataclass(frozen=True)
class Header:
    signals: tuple[Signal, ...]
    records: int
    record_s: float
    sample_bytes: int = 2
    discontinuous: bool = False
    start: datetime | None = None

    @property
    def size(self) -> int:
        return 256 * (1 + len(self.signals))

    @property
    def record_bytes(self) -> int:
        return self.sample_bytes * sum(signal.samples for signal in self.signals)

    def columns(self, index: int) -> slice:
        """Where one signal's bytes lie in a record."""
        start = self.sample_bytes * sum(signal.samples for signal in self.signals[:index])
        return slice(start, start + self.sample_bytes * self.signals[index].samples)

    def to_bytes(self) -> bytes:
        version = "0" if self.sample_bytes == 2 else "\xffBIOSEMI"
        start = self.start.strftime(_START) if self.start else _NO_START
        text = f"{version:168}{start}{self.size:<52}{self.records:<8}"
        text += f"{self.record_s:<8g}{len(self.signals):<4}"
        rows = [(s.label, "", s.unit, *s.limits, "", str(s.samples), "") for s in self.signals]
        for column, width in enumerate(_FIELD_WIDTHS):
            text += "".join(row[column].ljust(width) for row in rows)
        return text.encode("latin-1")


def _text(field: bytes) -> str:
    try:
        return field.decode().strip(" \0")
    except UnicodeDecodeError:
        return field.decode("latin-1").strip(" \0")


def _start(field: str) -> datetime | None:
    """When the recording began, if the header says. EDF's two-digit years run from 1985."""
    try:
        start = datetime.strptime(field, _START)
    except ValueError:
        return None
    return None if field == _NO_START else start.replace(year=1985 + (start.year - 1985) % 100)


def parse_header(content: bytes) -> Header:
    if content[:1] not in (b"0", b"\xff") or len(content) < 256:
        raise InputError("it does not begin with an EDF or BDF header")
    try:
        count = int(_text(content[252:256]))
        if not 0 < count <= MAX_CHANNELS:
            raise InputError(f"its header claims {count} channels; the limit is {MAX_CHANNELS}")
        if len(content) < 256 * (1 + count):
            raise InputError(f"its header claims {count} channels, but the file ends inside it")
        stream = io.BytesIO(content[256:])
        fields = [[_text(stream.read(width)) for _ in range(count)] for width in _FIELD_WIDTHS]
        header = Header(
            tuple(
                Signal(row[0], row[2], tuple(n.replace(",", ".") for n in row[3:7]), int(row[8]))
                for row in zip(*fields, strict=True)
            ),
            records=int(_text(content[236:244])),
            record_s=float(_text(content[244:252]).replace(",", ".")),
            sample_bytes=2 if content[:1] == b"0" else 3,
            discontinuous=content[195:197] == b"+D",
            start=_start(_text(content[168:184])),
        )
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"its header is damaged ({error})") from error
    if not header.record_s > 1e-6 or min(signal.samples for signal in header.signals) < 1:
        raise InputError("its header gives records of no length, so it holds no signal")
    if max(header.records, 1) * header.record_s > MAX_DAYS * 86400:
        raise InputError(
            f"its header claims {header.records} records of {header.record_s:g} s; "
            f"the limit is {MAX_DAYS} days"
        )
    return header


def read_header(path: Path) -> tuple[Header, int]:
    """The header, and the number of whole records that the file really holds."""
    with path.open("rb") as file:
        header = parse_header(file.read(256 * (1 + MAX_CHANNELS)))
    return header, (path.stat().st_size - header.size) // header.record_bytes


def _scale(signal: Signal) -> tuple[float, float] | None:
    """The gain and the offset that turn a signal's integers into its unit, if it has any."""
    try:
        low, high, digital_low, digital_high = map(float, signal.limits)
        gain = (high - low) / (digital_high - digital_low)
    except (ValueError, ZeroDivisionError):
        return None
    offset = low - digital_low * gain
    usable = digital_low < digital_high and gain and np.isfinite(gain + offset)
    return (gain, offset) if usable else None


class _File:
    def __init__(self, path: Path, header: Header) -> None:
        self.path, self.header = path, header
        indices = range(len(header.signals))
        self.texts = [i for i in indices if header.signals[i].label.endswith("DF Annotations")]
        self.signals = [header.signals[i] for i in indices if i not in self.texts]
        self.columns = [header.columns(i) for i in indices if i not in self.texts]

    def records(self, first: int, last: int) -> Array:
        size = self.header.record_bytes
        offset = self.header.size + first * size
        content = np.fromfile(self.path, np.uint8, (last - first) * size, offset=offset)
        return content.reshape(-1, size)

    def blocks(self) -> Iterator[Array]:
        total, step = self.header.records, max(1, _BLOCK_BYTES // self.header.record_bytes)
        return (self.records(first, min(first + step, total)) for first in range(0, total, step))

    def identical(self, one: int, other: int) -> bool:
        a, b = self.columns[one], self.columns[other]
        return self.signals[one].limits == self.signals[other].limits and all(
            np.array_equal(block[:, a], block[:, b]) for block in self.blocks()
        )

    def integers(self, content: Array) -> Array:
        if self.header.sample_bytes == 2:
            return content.view("<i2")
        low, middle, high = content[:, 0::3], content[:, 1::3], content[:, 2::3].view(np.int8)
        return high.astype(np.int32) << 16 | middle.astype(np.int32) << 8 | low

    def read(self, picks: list[int], start: int, stop: int) -> Array:
        samples = self.signals[picks[0]].samples
        first, skipped = divmod(start, samples)
        records = self.records(first, -(-stop // samples))
        data = np.empty((len(picks), len(records), samples))
        for row, pick in zip(data, picks, strict=True):
            gain, offset = _scale(self.signals[pick]) or (np.nan, np.nan)
            np.multiply(self.integers(records[:, self.columns[pick]]), gain, out=row)
            row += offset
        return data.reshape(len(picks), -1)[:, skipped : skipped + stop - start]

    def times_and_annotations(self) -> tuple[Array, list[Annotation]]:
        """When each record starts (NaN if it does not say) and EDF+'s texts, from the first."""
        times, found = [], []
        columns = [self.header.columns(index) for index in self.texts]
        for block in self.blocks() if columns else ():
            for record in block:
                content = b"\0".join(record[column].tobytes() for column in columns)
                stamp = re.match(_ONSET, content)
                times.append(float(stamp[0]) if stamp else np.nan)
                for onset, duration, texts in _ANNOTATION.findall(_RUN_ON.sub(b"\x14\0", content)):
                    for text in filter(None, map(_text, texts.split(b"\x14"))):
                        found.append((float(onset), float(duration or 0), text))
        zero = float(np.nan_to_num(times[0])) if times else 0.0
        annotations = [Annotation(onset - zero, length, text) for onset, length, text in found]
        return np.array(times) - zero, annotations

    def pauses(self, times: Array) -> dict[float, float]:
        record_s, fastest = self.header.record_s, max(signal.samples for signal in self.signals)
        gaps = np.diff(times) - record_s
        slack = max(record_s / fastest / 2, 0.0015)  # some writers round to a millisecond
        if len(times) and (gaps >= -slack).all() and times[-1] < MAX_DAYS * 86400:
            return {(int(i) + 1) * record_s: gaps[i] for i in np.flatnonzero(gaps > slack)}
        if self.header.discontinuous:
            raise InputError(
                "it is marked as discontinuous (EDF+D), but the times of its records are missing, "
                f"run backwards or pass {MAX_DAYS} days"
            )
        return {}


def open_edf(path: Path) -> Source:
    header, present = read_header(path)
    if present < 1:
        raise InputError(
            f"its header claims records of {header.record_bytes} bytes, "
            "and the file does not hold a whole one"
        )
    records = min(header.records, present) if header.records > 0 else present
    file = _File(path, replace(header, records=records))
    if not file.signals:
        raise InputError("it holds annotations, and no signal")
    columns = [
        Column(
            signal.label,
            signal.unit,
            round(signal.samples / header.record_s, 9),
            signal.samples * records,
            fault="" if _scale(signal) else "given no usable range of values by the header",
        )
        for signal in file.signals
    ]
    kind = ("EDF" if header.sample_bytes == 2 else "BDF") + ("+" if file.texts else "")
    source = Source(kind, columns, file.read, file.identical)
    times, source.annotations = file.times_and_annotations()
    source.pauses = file.pauses(times)
    if header.records != present:
        fault = "is cut short" if header.records > present else "disagrees with its header"
        counts = f"the header counts {header.records} records and there are {present} whole ones"
        source.notes.append(Caution(f"the file {fault}: {counts}; {records} were read"))
    return source

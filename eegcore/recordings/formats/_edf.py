"""EDF, EDF+ and BDF.

They are read here because the libraries misread some: MNE takes an unknown unit for volts and
resamples channels of unequal rate, edfio gives raw counts if the header has decimal commas, and
both close the gaps of EDF+D. ``test_against_libraries.py`` shows each.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore._basics.types import Array
from eegcore.data._edf import MAX_DAYS, EdfSamples, field_text, gain_and_offset, read_header
from eegcore.recordings.formats._edf_damage import check_edf
from eegcore.recordings.formats._source import Annotation, Column, Source

_BLOCK_BYTES = 1 << 21
_ONSET = rb"([+-]\d{1,12}(?:\.\d*)?)"
# Some writers leave out the zero after a record's time.
_RUN_ON = re.compile(rb"\x14\x14(?=[+-]\d)")
_ANNOTATION = re.compile(_ONSET + rb"(?:\x15(\d{1,12}(?:\.\d*)?))?\x14([^\0]*)")


class _File(EdfSamples):
    """An open file, with what only users' files need: annotations and pauses."""

    def blocks(self) -> Iterator[Array]:
        total, step = self.header.records, max(1, _BLOCK_BYTES // self.header.record_bytes)
        return (self.records(first, min(first + step, total)) for first in range(0, total, step))

    def identical(self, one: int, other: int) -> bool:
        a, b = self.columns[one], self.columns[other]
        return self.signals[one].limits == self.signals[other].limits and all(
            np.array_equal(block[:, a], block[:, b]) for block in self.blocks()
        )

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
                    for text in filter(None, map(field_text, texts.split(b"\x14"))):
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
                f"run backwards or exceed {MAX_DAYS} days"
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
        raise InputError("it holds annotations but no signal")
    notes = check_edf(file, header.records)
    columns = []
    for signal in file.signals:
        rate = round(signal.samples / header.record_s, 9)
        fault = "" if gain_and_offset(signal) else "missing a usable range of values in the header"
        length = signal.samples * records
        columns.append(Column(signal.label, signal.unit, rate, length, fault=fault))
    kind = ("EDF" if header.sample_bytes == 2 else "BDF") + ("+" if file.texts else "")
    source = Source(kind, columns, file.read, file.identical, notes=notes, start=header.start)
    times, source.annotations = file.times_and_annotations()
    source.pauses = file.pauses(times)
    if header.records != present:
        fault = "is cut short" if header.records > present else "disagrees with its header"
        counts = f"the header counts {header.records} records and there are {present} whole ones"
        source.notes.append(Caution(f"the file {fault}: {counts}; {records} were read"))
    return source

"""Whether an EDF or BDF file that is not as long as its header says can still be read."""

import re
from dataclasses import replace

import numpy as np

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore._basics.types import Array
from eegcore.data._edf import EdfSamples, Header, field_text
from eegcore.recordings.formats._damage import (
    COPY_AGAIN,
    Storage,
    check_bytes,
    check_line_ends,
    ends_harmlessly,
)

_HEADER_SIZE_FIELD = slice(184, 192)
_TIME_STAMP = re.compile(rb"[+-]\d+(\.\d*)?\x14\x14")
_MOST_RECORDS, _MOST_BYTES = 200, 1 << 22
_FEWEST_RECORDS, _FEWEST_JOINS = 5, 20
_JUMP = 2.2  # in typical steps from one sample to the next
_TELLING_COUNT = 30  # a length is seldom a multiple of so many records by chance
_UNDECIDED = (
    "the file ends inside a record, and its samples do not show whether bytes were lost or added "
    "at its end or earlier; if earlier, the samples from there on are wrong, so check them"
)


def _last_records(file: EdfSamples) -> Array:
    """The records at the end, where any shift has built up."""
    count = min(_MOST_RECORDS, max(_FEWEST_RECORDS, _MOST_BYTES // file.header.record_bytes))
    return file.records(max(0, file.header.records - count), file.header.records)


def _stamps_are_in_place(file: EdfSamples) -> bool | None:
    """Whether EDF+'s time stamp begins each record's annotations. None if they cannot tell."""
    if not file.texts or file.header.records < 2:
        return None
    column = file.header.columns(file.texts[0])
    records = [record for record in _last_records(file) if record.any()]  # others are padding
    if records and all(_TIME_STAMP.match(record[column].tobytes()) for record in records[-2:]):
        return True
    # Some writers leave out the stamps. Only one that lies elsewhere shows a shift.
    for record in records:
        content = record.tobytes()
        if _TIME_STAMP.search(content) and not _TIME_STAMP.search(content[column][:32]):
            return False
    return None


def _signals_join_up(file: EdfSamples, fits_the_count: bool) -> bool | None:
    """Whether each signal runs on smoothly from record to record. None if they cannot tell."""
    values = file.integers(_last_records(file)).astype(float)
    if len(values) < _FEWEST_RECORDS or len(file.header.signals) < 2:
        return None
    in_file_order = values.ravel()
    record_starts = values.shape[1] * np.arange(len(values) - 1)
    joins, borders, swings, outer_steps = [], [], [], []
    for column in file.columns:
        first, stop = (edge // file.header.sample_bytes for edge in (column.start, column.stop))
        signal = values[:, first:stop]
        if stop - first < 8 or not (step := np.median(np.abs(np.diff(signal)))):
            continue
        ends = signal[:-1, -1]
        joins.append((signal[1:, 0] - ends) / step)  # to the same signal in the next record
        borders.append((in_file_order[record_starts + stop] - ends) / step)  # to another signal
        swings.append((signal[:-1, 0] - ends) / step)  # across a whole record
        outer_steps.append((signal[:, [0, -1]] - signal[:, [1, -2]]) / step)
    if np.size(joins) < _FEWEST_JOINS:
        return None
    join, border, swing = (np.median(np.abs(steps)) for steps in (joins, borders, swings))
    if swing < _JUMP:  # as in white noise, where a jump is like any other step
        return None
    if min(join, border) < _JUMP:
        return bool(join < _JUMP and join < 1.2 * border)
    if np.median(np.abs(outer_steps), axis=(0, 1)).max() > _JUMP:
        return False  # each signal's first or last sample has a byte of another signal
    # A calibration signal jumps at both places, but so do records that are a multiple too long.
    return False if fits_the_count else None


def _fits_the_count(header: Header, storage: Storage) -> bool:
    """Whether the length is just what the stated count would give, with records of another size."""
    if storage.stated_bytes is None or (storage.surplus > 0 and ends_harmlessly(storage)):
        return False
    return storage.present_bytes % (header.records * header.sample_bytes) == 0


def _has_other_records(header: Header, storage: Storage) -> bool:
    """Whether a length that fits the count is more than chance."""
    samples = header.records * header.record_bytes // header.sample_bytes
    if storage.present_bytes in (2 * samples, 3 * samples):  # EDF and BDF were mixed up
        return True
    could_be_chance = storage.surplus < 0 and header.records < _TELLING_COUNT
    return storage.present_bytes % header.record_bytes != 0 and not could_be_chance


def _check_header_size(header: Header, storage: Storage) -> list[str]:
    with storage.path.open("rb") as file:
        stated = field_text(file.read(256)[_HEADER_SIZE_FIELD])
    if not stated.isdecimal() or int(stated) == header.size:
        return []
    fault = (
        f"its header gives its own size as {stated} bytes, "
        f"but that of {len(header.signals)} signals has {header.size}"
    )
    if storage.present_bytes != storage.stated_bytes:
        raise InputError(
            f"{fault}, so it is unclear where the samples begin. "
            "The header was probably edited; export the recording again"
        )
    return [Caution(f"{fault}, which the length of the file confirms")]


def check_edf(file: EdfSamples, stated_records: int) -> list[str]:
    """Refuse a file whose samples are not where its header says. Return any warnings."""
    header = replace(file.header, records=stated_records)
    storage = Storage(
        path=file.path,
        offset=header.size,
        sample_bytes=header.sample_bytes,
        kind="i",
        stated_bytes=header.records * header.record_bytes if header.records > 0 else None,
    )
    notes = _check_header_size(header, storage)
    if storage.present_bytes == storage.stated_bytes:
        return notes
    check_line_ends(storage.path, storage.surplus)
    is_sound = _stamps_are_in_place(file)
    if not is_sound:  # the stamps are surer than the samples, among which text can look like noise
        check_bytes(storage)
    fits_the_count = _fits_the_count(header, storage)
    if is_sound is None:
        is_sound = _signals_join_up(file, fits_the_count)
    if is_sound is None and fits_the_count and _has_other_records(header, storage):
        is_sound = False
    if is_sound is False:
        raise InputError(
            f"{storage.mismatch}, and its records do not begin where the header puts them. "
            "Either the header misstates the size or number of samples per record, or bytes were "
            f"lost or added, as happens in a transfer in text mode. {COPY_AGAIN}"
        )
    if is_sound is None and storage.present_bytes % header.record_bytes:
        notes.append(Caution(_UNDECIDED))
    return notes

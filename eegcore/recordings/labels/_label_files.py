"""The events in the file beside a recording: BIDS's ``events.tsv``, TUH's or PhysioNet's."""

import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from eegcore._basics.errors import InputError, naming
from eegcore.recordings._recording import Recording
from eegcore.recordings.formats._bids import EventRow, read_event_rows
from eegcore.recordings.formats._cells import read_text, tidy
from eegcore.recordings.formats._libraries import quietly
from eegcore.recordings.formats._rows import read_rows
from eegcore.recordings.labels._events import LONGEST_MARKER_S, Event
from eegcore.recordings.labels._found import Found, listed, on_lines
from eegcore.recordings.labels._stretch import is_seizure, uncovered
from eegcore.recordings.labels._wording import is_marker_word, wording_of

_TRIGGER_CODE = re.compile(r"[A-Za-z]? ?[-+]?[\d.]+")  # such as 3, or BrainVision's "S 12"
_ZERO = re.compile(r"0+([.,]0*)?")

PHYSIONET = ".seizures"
_TUH = (".csv_bi", ".tse_bi", ".tse", ".csv")  # in the order of preference
_TUH_HEADER = re.compile(rb"^\W*channel\W+start_time\W+stop_time\W+label", re.M | re.I)
_TUH_COLUMNS = ("start_time", "stop_time", "label")
_HEAD_BYTES = 4096
_WFDB_MARKERS = {"[": "seizure onset", "]": "seizure end"}
_WFDB_RATE = re.compile(rb"[\x15-\xff]\xfc## time resolution: \d")  # after its length and type
_MOST_WFDB_BYTES = 1_000_000


def _bids_text(row: EventRow) -> str:
    """The first label, and any other that changes its meaning, as ``end`` does for ``seizure``."""
    text = row.label
    for column, other in list(row.labels.items())[1:]:
        wording = wording_of(text)
        if _ZERO.fullmatch(other) and wording.seizure and not wording.marker:
            text = f"{text}: 0"  # which is in doubt, since 0 may be a trigger code or may mean no
        if _TRIGGER_CODE.fullmatch(other) or other.lower() == text.lower():
            continue
        both = f"{text} {other}"
        if not wording.mentions_seizure:
            is_marker = is_marker_word(other) and not row.duration_s > LONGEST_MARKER_S
            adds_meaning = is_marker or wording_of(other).mentions_seizure
        else:  # HED tags describe far more than the kind of event
            says_the_same = wording_of(both)._replace(number=wording.number) == wording
            adds_meaning = column != "hed" and not says_the_same
        text = both if adds_meaning else text
    return text


def events_of_table(path: Path, found: Found) -> list[Event]:
    rows = read_event_rows(path, found.notes)
    if blank := [row for row in rows if not row.labels]:
        lack = f"{on_lines(row.line for row in blank)}: an event has no label, so it is not used"
        if others := listed(column for row in blank for column in row.others):
            lack += f"; if the labels are in another column ({others}), rename it trial_type"
        found.ask(path.name, lack)
    found.check_ignored(path.name, {row.line: row.others for row in rows if is_seizure(row.label)})
    events = [Event(row.start_s, row.duration_s, _bids_text(row), row.line) for row in rows]
    overlooked = [
        f"line {row.line} has {cell!r} under {heading}"
        for row, event in zip(rows, events, strict=True)
        for heading, cell in row.others.items()
        if row.labels and not wording_of(event.written).mentions_seizure and is_seizure(cell)
    ]
    if overlooked:
        warning = f"check these rows, which were not taken as seizures: {listed(overlooked)}"
        found.warn(path.name, warning)
    return events


def is_corpus_file(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix == ".csv" and path.is_file():  # most such files are indexes or recordings
        with path.open("rb") as file:
            return bool(_TUH_HEADER.search(file.read(_HEAD_BYTES)))
    return suffix != ".csv" and suffix in (*_TUH, PHYSIONET)


def corpus_file_of(recording: Path) -> Path | None:
    """The label file beside a recording, if it has one."""
    beside = [recording.with_suffix(suffix) for suffix in (*_TUH, PHYSIONET)]
    beside.append(recording.with_name(recording.name + PHYSIONET))
    return next((path for path in beside if path.is_file() and is_corpus_file(path)), None)


def _tuh_event(line: int, start_text: str, stop_text: str, label: str) -> Event:
    try:
        start, stop = float(start_text), float(stop_text)
    except ValueError:
        start = stop = math.nan
    if not 0 <= start < stop < 1e9:
        raise InputError(f"line {line} needs a start and a later stop, in seconds")
    if not tidy(label):
        raise InputError(f"line {line} has no label")
    return Event(start, stop - start, tidy(label), line)


def _tse_events(path: Path) -> Iterator[Event]:
    """After a version line, each line has a start, a stop, a label and a probability."""
    for line, text in enumerate(read_text(path)[0].split("\n"), 1):
        cells = text.split()
        if not cells or cells[0].startswith(("#", "version")):
            continue
        if len(cells) not in (3, 4) or not re.fullmatch(r"[\d.]*", "".join(cells[3:])):
            raise InputError(f"line {line} needs a start, a stop, a label and a probability")
        yield _tuh_event(line, *cells[:3])


def _tuh_events(path: Path) -> list[Event]:
    if not path.suffix.lower().startswith(".tse"):
        rows = read_rows(path, *_TUH_COLUMNS).by_line.items()
        events = [_tuh_event(line, *(row[name] for name in _TUH_COLUMNS)) for line, row in rows]
    elif not (events := list(_tse_events(path))):
        raise InputError("it lists no stretch, not even one of bckg")
    # In a file with a row for each channel, time is background only if it is so on all of them.
    kept = [event for event in events if event.text.lower() != "bckg"]
    marked = [event.span for event in kept]
    for event in (event for event in events if event.text.lower() == "bckg"):
        rest = uncovered(event.span, marked)
        kept += [Event(start, end - start, event.text, event.line) for start, end in rest]
    return sorted(kept, key=lambda event: event.start_s)


def _check_wfdb_file(path: Path) -> None:
    """Refuse what wfdb would misread: it drops a cut-off marker, and hangs on an unknown note."""
    if path.stat().st_size > _MOST_WFDB_BYTES:
        raise InputError("it is too large to be a list of seizures")
    content = path.read_bytes()
    if len(content) % 2 or not content.endswith(b"\0\0"):
        raise InputError("it is cut short, or is not a WFDB annotation file")
    notes = content.count(b"## ")
    if notes > 1 or (notes == 1 and not _WFDB_RATE.search(content)):
        raise InputError("it has a WFDB header note other than its time resolution")


def _wfdb_events(path: Path, open_recording: Callable[[], Recording]) -> list[Event]:
    _check_wfdb_file(path)
    with quietly("wfdb"):
        import wfdb

        marks = wfdb.rdann(str(path.absolute().with_suffix("")), path.suffix[1:])
    if unknown := [symbol for symbol in marks.symbol if symbol not in _WFDB_MARKERS]:
        raise InputError(f"it has the marker {unknown[0]!r}; a seizure lies between '[' and ']'")
    rate = marks.fs or open_recording().sfreq
    pairs = zip(marks.sample.tolist(), marks.symbol, strict=True)
    return [Event(sample / rate, 0.0, _WFDB_MARKERS[symbol]) for sample, symbol in pairs]


def events_of_corpus_file(path: Path, open_recording: Callable[[], Recording]) -> list[Event]:
    """The events. The recording is opened only for its rate, if a WFDB file states none."""
    with naming(path):
        if path.suffix.lower() == PHYSIONET:
            return _wfdb_events(path, open_recording)
        return _tuh_events(path)

"""Where labels come from: an index, BIDS, a CHB-MIT summary, TUH's files, or the recordings."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from eegcore._basics.errors import InputError, NoHeaderError, naming, reason
from eegcore._basics.notes import Caution, Note
from eegcore.data._summary import parse_summary
from eegcore.recordings._recording import Recording
from eegcore.recordings.formats._bids import find_sidecar, read_events
from eegcore.recordings.formats._cells import read_text, tidy
from eegcore.recordings.formats._open import ANNOTATED
from eegcore.recordings.formats._rows import read_rows
from eegcore.recordings.formats._source import Annotation
from eegcore.recordings.labels._events import from_events, is_seizure_event
from eegcore.recordings.labels._index import from_index, locate, read_index_rows
from eegcore.recordings.labels._stretch import Stretch, is_seizure

Opener = Callable[[Stretch], Recording]

_TEXT = (".csv", ".tsv", ".txt", ".tab", "")
_BIDS_SIGNALS = {".edf", ".bdf", ".vhdr", ".set", ".fif"}


@dataclass
class Found:
    """Labels as they were written down, before any recording is compared with them."""

    stretches: list[Stretch] = field(default_factory=list)
    reviewed: list[Stretch] = field(default_factory=list)  # each file, even if it has no event
    unreviewed: list[Stretch] = field(default_factory=list)  # files whose label file is missing
    notes: list[str] = field(default_factory=list)
    kind: str = "events"  # or "index", or "annotations" for those inside the recordings

    def add(self, file: Stretch, events: Iterable[Annotation]) -> None:
        self.reviewed.append(file)
        self.stretches += from_events(file, events, self.notes)


def _file(path: Path, folder: Path, subject: str = "") -> Stretch:
    return Stretch(path.relative_to(folder).as_posix(), path.absolute(), "", subject=subject)


def _from_bids(signals: list[Path], folder: Path) -> Found:
    found = Found()
    for signal in signals:
        file = _file(signal, folder, signal.name.split("_")[0])
        if events := find_sidecar(signal, "events"):
            found.add(file, read_events(events, found.notes))
        else:
            found.unreviewed.append(file)
    return found


def _from_summaries(summaries: list[Path], folder: Path) -> Found:
    found = Found()
    for summary in summaries:
        with naming(summary):
            case = parse_summary(summary.stem.removesuffix("-summary"), read_text(summary)[0], {})
        absent = []
        for record, zero in zip(case.records.record, case.records.time_s, strict=True):
            if not (path := locate(summary.parent, f"{record}.edf")) or "/" in record:
                absent.append(record)
                continue
            times = case.seizures.loc[case.seizures.record == record, ["onset_s", "end_s"]]
            events = [Annotation(a - zero, b - a, "seizure") for a, b in times.to_numpy().tolist()]
            found.add(_file(path, folder, case.name), events)
        if absent:
            note = f"{len(absent)} of its recordings are not in its folder, such as {absent[0]}.edf"
            found.notes.append(Note.on(summary.name, Caution(note)))
    return found


def _tuh_events(path: Path) -> list[Annotation]:
    events = []
    with naming(path):
        for line, row in read_rows(path, "start_time", "stop_time", "label").by_line.items():
            try:
                start, stop = float(row["start_time"]), float(row["stop_time"])
            except ValueError:
                start = stop = math.nan
            if not 0 <= start < stop < 1e9:
                raise InputError(f"line {line} needs a start and a later stop, in seconds")
            events.append(Annotation(start, stop - start, row["label"]))
    return events


def _from_segments(file: Stretch, recording: Recording) -> list[Stretch]:
    rows = zip(recording.parts, recording.segments, strict=True)
    return [
        replace(
            file,
            label=tidy(segment.label).lower(),
            start_s=first / recording.sfreq,
            end_s=stop / recording.sfreq,
            subject=segment.subject.lower(),
            group=segment.record or f"row {number}",
        )
        for number, ((first, stop), segment) in enumerate(rows, 1)
        if segment.label
    ]


def _from_recordings(paths: list[Path], folder: Path, open_file: Opener) -> Found:
    """Each recording's ``.csv_bi`` if it has one, and else what it holds itself."""
    found, annotated = Found(kind="annotations"), {}
    for path in paths:
        subject = re.match(r"(.+)_s\d+_t\d+$", path.stem)  # as TUH names its files
        file = _file(path, folder, subject[1] if subject else "")
        if (beside := path.with_suffix(".csv_bi")).exists():
            annotated[file] = _tuh_events(beside)
            continue
        try:
            recording = open_file(file)
        except InputError as error:
            if len(paths) == 1:
                raise
            found.notes.append(Note.left_out(file.file, error))
            continue
        if recording.segments:
            found.stretches += _from_segments(file, recording)
        else:
            annotated[file] = recording.annotations
    from_tuh = [file for file in annotated if file.path.with_suffix(".csv_bi").exists()]
    only_seizures = any(is_seizure_event(e) for events in annotated.values() for e in events)
    for file, events in annotated.items():
        if only_seizures and file not in from_tuh:
            events = _seizures_among(events, file, found.notes)
        if from_tuh and file not in from_tuh and not events:
            found.unreviewed.append(file)
            continue
        found.add(file, events)
        if only_seizures and not annotated[file] and file not in from_tuh:
            doubt = Caution("it has no annotations at all, and was taken to hold no seizure")
            found.notes.append(Note.on(file.file, doubt))
    if from_tuh:  # one name for one thing
        found.stretches = [
            replace(s, label="seiz") if s.label == "seizure" else s for s in found.stretches
        ]
    return found


def _seizures_among(events: list[Annotation], file: Stretch, notes: list[str]) -> list[Annotation]:
    """A technician's other remarks are no classes, and "Seizure 2" is no class of its own."""
    if others := list(dict.fromkeys(e.text for e in events if not is_seizure_event(e))):
        listed = ", ".join(others[:5]) + ", ..." * (len(others) > 5)
        notes.append(Note.on(file.file, f"these annotations were not taken as labels: {listed}"))
    return [
        event._replace(text="seizure")
        if event.duration_s > 1 and is_seizure(event.text) and not event.text.startswith("sz")
        else event
        for event in filter(is_seizure_event, events)
    ]


def _from_folder(folder: Path, open_file: Opener) -> Found:
    inside = folder.glob("sub-*/**/*eeg.*")
    if signals := sorted(path for path in inside if path.suffix.lower() in _BIDS_SIGNALS):
        return _from_bids(signals, folder)
    visible = [
        path
        for path in sorted(folder.rglob("*"))
        if not re.search(r"(^|/)(\.|__MACOSX)", path.relative_to(folder).as_posix())
    ]
    if summaries := [path for path in visible if path.name.endswith("-summary.txt")]:
        found = _from_summaries(summaries, folder)
        found.notes.append(f"The labels are from {', '.join(path.name for path in summaries)}")
        return found
    recordings = [path for path in visible if path.suffix.lower() in ANNOTATED]
    if recordings and all(find_sidecar(path, "events") for path in recordings):
        return _from_bids(recordings, folder)
    return _from_recordings(recordings, folder, open_file)


def _is_summary(path: Path) -> bool:
    return "Number of Seizures in File" in read_text(path)[0][:100_000]


def _from_file(path: Path, open_file: Opener) -> Found:
    suffix, folder = path.suffix.lower(), path.parent
    if suffix == ".csv_bi":
        if not (recording := locate(folder, f"{path.stem}.edf")):
            raise InputError(f"its recording, {path.stem}.edf, is not in the same folder")
        return _from_recordings([recording], folder, open_file)
    if path.name.endswith("_events.tsv"):
        beside = sorted(p for p in folder.iterdir() if p.suffix.lower() in _BIDS_SIGNALS)
        return _from_bids(
            [p for p in beside if find_sidecar(p, "events") == path.absolute()], folder
        )
    if find_sidecar(path, "events"):
        return _from_bids([path], folder)
    if suffix in (*ANNOTATED, ".mat", ".npz", ".npy", ".hea", ".data", ".raw"):
        return _from_recordings([path], folder, open_file)
    found = Found(kind="index")
    try:
        rows = from_index(path, found.notes)
        found.stretches = [row for row in rows if row.label]
        found.reviewed = [row for row in rows if not row.label]
    except NoHeaderError:
        if _is_summary(path):
            return _from_summaries([path], folder)
        try:
            found = _from_recordings([path], folder, open_file)
        except InputError as error:
            neither = "an index needs a header line with the columns file and label"
            raise InputError(f"{neither}; and taken as a recording, {reason(error)}") from error
        if not found.stretches:
            raise
    return found


def _is_folder(path: Path) -> bool:
    return path.is_dir() and path.suffix.lower() not in (".mff", ".ds", ".mefd")  # one recording


def is_label_file(path: Path) -> bool:
    """Whether a path holds labels for recordings, and is no recording itself."""
    if _is_folder(path) or path.name.endswith((".csv_bi", "_events.tsv")):
        return True
    if path.suffix.lower() not in _TEXT or not path.is_file():
        return False
    with naming(path), suppress(NoHeaderError):
        return _is_summary(path) or bool(read_index_rows(path))
    return False


def labels_beside(recording: Path) -> list[Path]:
    """The files that may label a recording: itself, and any index or summary in its folder."""
    folder = recording.parent
    own = recording.with_suffix(".csv_bi")
    return [
        own if own.exists() else recording,
        *folder.glob("index.csv"),
        *sorted(folder.glob("*-summary.txt")),
    ]


def find_labels(path: Path, open_file: Opener) -> Found:
    with naming(path):
        if not path.exists():
            raise InputError("there is no such file or folder")
        path = (path.is_dir() and locate(path, "index.csv")) or path
    with naming(path):
        found = (_from_folder if _is_folder(path) else _from_file)(path, open_file)
        if not found.stretches and not (found.kind == "events" and found.reviewed):
            lack = "no rows" if found.kind == "index" else "no annotation with a duration"
            lack = "no index.csv, BIDS events or annotations" if path.is_dir() else lack
            lack = (
                "no recording in its folder" if found.kind == "events" and path.is_file() else lack
            )
            why = f" ({found.notes[0]})" if found.notes and path.is_dir() else ""
            raise InputError(f"it has {lack}, so nothing is labelled{why}")
    return found

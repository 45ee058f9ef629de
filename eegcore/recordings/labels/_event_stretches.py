"""From the events of some recordings, with durations or as markers, to their stretches."""

import math
from dataclasses import replace

from eegcore._basics.notes import Caution, Note
from eegcore.recordings._recording import is_label
from eegcore.recordings.labels._events import Event, Marked, marked_time, understood
from eegcore.recordings.labels._found import (
    HOW_TO_MERGE,
    IN_DOUBT,
    NO_LABEL,
    Found,
    Use,
    listed,
    on_lines,
)
from eegcore.recordings.labels._merging import Merging
from eegcore.recordings.labels._stretch import UNKNOWN, Stretch
from eegcore.recordings.labels._wording import END, ONSET, denies_each_mention

EventsByFile = dict[Stretch, list[Event]]

_SYNONYMS = ("seiz", "seizure", "sz")  # if several are in use, the first stands for them all


def _relabelled(by_file: EventsByFile, renamed: dict[str, str]) -> EventsByFile:
    return {
        file: [replace(event, label=renamed.get(event.label, event.label)) for event in events]
        for file, events in by_file.items()
    }


def _all(by_file: EventsByFile) -> list[Event]:
    return [event for events in by_file.values() for event in events]


def _understood(by_file: EventsByFile, merging: Merging) -> EventsByFile:
    by_file = {file: [e for e in events if is_label(e.text)] for file, events in by_file.items()}
    texts = {text.lower() for event in _all(by_file) for text in (event.written, event.text)}
    renamed = merging.among(texts)
    by_file = {file: understood(events, renamed) for file, events in by_file.items()}
    # A merge may also name a label that no text spells out, such as that of two markers.
    derived = {event.label for event in _all(by_file) if event.label != event.meaning}
    by_file = _relabelled(by_file, merging.among(derived))
    labels = {event.label for event in _all(by_file)}
    in_use = [name for name in _SYNONYMS if name in labels]
    return _relabelled(by_file, dict.fromkeys(in_use, in_use[0]) if in_use else {})


def _may_be_a_seizure(event: Event) -> bool:
    is_denied = event.wording.in_doubt and denies_each_mention(event.meaning)
    return event.is_about_a_seizure and not is_denied


def _is_remark(event: Event) -> bool:
    return event.is_free_text and not (event.is_about_a_seizure or event.is_merged)


def _without_remarks(by_file: EventsByFile, found: Found) -> EventsByFile:
    """Beside seizures, a technician's other annotations are remarks, and not classes."""
    kept, remarks, could_hide_a_seizure = {}, [], False
    for file, events in by_file.items():
        own = list(filter(_is_remark, events))
        kept[file] = [event for event in events if not _is_remark(event)]
        found.uses += [Use(file.file, event.text, NO_LABEL, event.span) for event in own]
        could_hide_a_seizure |= any(event.lasts or not kept[file] for event in own)
        remarks += own
    if remarks:
        longest_first = sorted(remarks, key=lambda event: event.span[0] - event.span[1])
        texts = listed(repr(event.text) for event in longest_first)
        note = f"these annotations were not taken as labels: {texts}"
        warning = Caution(f"{note}; {HOW_TO_MERGE}")
        found.notes.append(Note.on("The labels", warning if could_hide_a_seizure else note))
    return kept


def _where(events: list[Event]) -> str:
    lines = [event.line for event in events if event.line]
    return f" ({on_lines(lines)} of its events)" if lines else ""


def _is_usable(event: Event) -> bool:
    if not math.isfinite(event.start_s):
        return False
    start, end = event.span
    return bool(event.marker) or (end > start and (event.start_s >= 0 or event.is_about_a_seizure))


def _outcome(event: Event) -> str:
    if event.in_doubt:
        return IN_DOUBT
    if not _is_usable(event):
        return NO_LABEL
    return f"{event.label} {event.marker}".strip()


def _tell_of_each_text(file: Stretch, events: list[Event], found: Found) -> None:
    for event in (event for event in events if event.text):
        span = event.span if math.isfinite(event.start_s) else (0.0, 0.0)
        found.uses.append(Use(file.file, event.text, _outcome(event), span))
        if event.in_doubt and event.marker:
            kinds = [event.wording.marker] if event.wording.marker else [ONSET, END]
            labels = [f"seizure {kind}" for kind in kinds]
            found.ask_about(file.file, event.text, "the time around it is not used", *labels)
        elif event.in_doubt:
            found.ask_about(file.file, event.text, "its time is not used")


def _leave_out(file: Stretch, events: list[Event], found: Found) -> list[Stretch]:
    """Tell of events that cannot be used. A seizure with no onset puts the whole file in doubt."""
    note = f"left out {len(events)} event(s) with no start or length{_where(events)}"
    matters = any(event.duration_s > 0 or event.is_about_a_seizure for event in events)
    found.notes.append(Note.on(file.file, Caution(note) if matters else note))
    if lost := [e for e in events if math.isnan(e.start_s) and _may_be_a_seizure(e)]:
        result = "so none of its time is taken as background"
        found.ask(file.file, f"a seizure has no onset{_where(lost)}, {result}")
        return [replace(file, label=UNKNOWN)]
    return []


def _tell_of_lone_markers(file: Stretch, marked: list[Marked], found: Found) -> None:
    for label, (start, end), markers in marked:
        if label == UNKNOWN and not any(marker.in_doubt for marker in markers):
            until = "the end" if math.isinf(end) else f"{end:g} s"
            lack = f"a seizure lacks its start or end marker, or its duration{_where(markers)}"
            found.ask(file.file, f"{lack}, so the time from {start:g} s to {until} is not used")


def _joined(stretches: list[Stretch]) -> list[Stretch]:
    """With overlapping stretches of one label as one, such as a seizure marked on each channel."""
    latest: dict[str, Stretch] = {}
    grown = {stretch: stretch.end_s for stretch in stretches}
    for stretch in sorted(stretches, key=lambda stretch: stretch.start_s):
        earlier = latest.get(stretch.label)
        if earlier and stretch.start_s < grown[earlier] - 1e-6:
            grown[earlier] = max(grown[earlier], grown.pop(stretch))
        else:
            latest[stretch.label] = stretch
    return [replace(stretch, end_s=end) for stretch, end in grown.items()]


def _stretches(file: Stretch, events: list[Event], found: Found) -> list[Stretch]:
    """The stretches that one file's events label. ``file`` gives them their file and subject."""
    _tell_of_each_text(file, events, found)
    unusable = [event for event in events if not _is_usable(event)]
    stretches = _leave_out(file, unusable, found) if unusable else []
    events = list(filter(_is_usable, events))
    markers = [event for event in events if event.marker]
    spans = [Marked(event.label, event.span, [event]) for event in events if not event.marker]
    # An end marker with a length does not say whether the seizure ends at its start or its end.
    long_ends = [Marked(UNKNOWN, event.span, [event]) for event in markers if event.lasts]
    seizures = [event.span for event in events if event.wording.seizure and not event.marker]
    marked = marked_time(markers, seizures)
    _tell_of_lone_markers(file, marked, found)
    for label, (start, end), (first, *_) in spans + long_ends + marked:
        stretch = replace(file, label=label, start_s=start, end_s=end)
        stretches.append(replace(stretch, line=first.line, text=first.text.lower()))
    return _joined(stretches)


def add_events(found: Found, by_file: EventsByFile, merging: Merging) -> None:
    by_file = _understood(by_file, merging)
    if any(map(_may_be_a_seizure, _all(by_file))):
        by_file = _without_remarks(by_file, found)
    for file, events in by_file.items():
        found.reviewed.append(file)
        found.stretches += _stretches(file, events, found)

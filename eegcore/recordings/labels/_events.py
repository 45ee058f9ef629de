"""From one recording's events, with durations or as begin and end markers, to its stretches."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from eegcore._basics.notes import Caution, Note
from eegcore.recordings._recording import is_label
from eegcore.recordings.formats._cells import tidy
from eegcore.recordings.formats._source import Annotation
from eegcore.recordings.labels._stretch import UNKNOWN, Stretch, is_seizure

_BEGIN = re.compile(r"(?<![a-z])(begin(s|ning)?|start(s|ed)?|onset|on$)(?![a-z])")
_END = re.compile(r"(?<![a-z])(end(s|ed)?|stop(s|ped)?|offset|off$)(?![a-z])")
_SAME_SEIZURE_S = 120  # a second begin marker this soon is, say, the clinical onset
_LONGEST_MARKER_S = 1  # some programs give every marker a length


def _spaced(text: str) -> str:
    """Lower case, with ``SeizureStart`` and ``szonset`` as two words."""
    text = re.sub(r"^(Comment|Stimulus)/", "", tidy(text)).lower()
    return re.sub(r"(seizure|sz)(?=begin|start|onset|end|stop|offset)", r"\1 ", text)


def _marker(event: Annotation) -> str | None:
    """Whether an event marks where a seizure will ``"begin"`` or ``"end"``."""
    text = _spaced(event.text)
    if not (is_seizure(text) or text in ("onset", "offset")):
        return None
    if event.duration_s > (_LONGEST_MARKER_S if _BEGIN.search(text) or _END.search(text) else 0):
        return None
    return "end" if _END.search(text) else "begin"


def is_seizure_event(event: Annotation) -> bool:
    return is_seizure(_spaced(event.text)) or bool(_marker(event))


def _from_markers(file: Stretch, events: list[Annotation], spans: list[Stretch]) -> list[Stretch]:
    """Each seizure from its first begin marker to the next end. A lone marker leaves a doubt."""
    found, begun, clear_until = [], None, 0.0
    seizures = [span for span in spans if is_seizure(span.label)]
    for event in sorted(events, key=lambda event: (event.start_s, _marker(event) == "begin")):
        time = max(0.0, event.start_s)
        if any(span.start_s <= time <= span.end_s for span in seizures):
            continue
        if _marker(event) == "begin":
            if begun and time - begun.start_s > _SAME_SEIZURE_S:
                found.append(
                    replace(file, label=UNKNOWN, start_s=max(0.0, begun.start_s), end_s=time)
                )
                begun = None
            begun = begun or event
            continue
        subtype = begun and re.match(r"sz(_(?!begin|start|on)[a-z0-9]+)*", _spaced(begun.text))
        label = UNKNOWN if not begun else subtype[0] if subtype else "seizure"
        start = max(0.0, begun.start_s) if begun else clear_until
        found.append(replace(file, label=label, start_s=start, end_s=time))
        begun, clear_until = None, time
    if begun:
        found.append(replace(file, label=UNKNOWN, start_s=max(0.0, begun.start_s)))
    return [stretch for stretch in found if stretch.duration_s > 0]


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


def from_events(file: Stretch, events: Iterable[Annotation], notes: list[str]) -> list[Stretch]:
    """The stretches that events label. ``file`` gives them their file, subject and group."""
    spans, markers, unusable = [], [], []
    for event in (event for event in events if is_label(event.text)):
        start, end = event.start_s, event.start_s + event.duration_s
        if _marker(event) and math.isfinite(start):
            markers.append(event)
        elif event.text and end > start and (start >= 0 or (end > 0 and is_seizure_event(event))):
            label = tidy(event.text).lower()
            spans.append(replace(file, label=label, start_s=max(0.0, start), end_s=end))
        else:
            unusable.append(event)
    if unusable:
        note = f"left out {len(unusable)} event(s) with no label, start or length"
        matters = any(event.duration_s > 0 or is_seizure_event(event) for event in unusable)
        notes.append(Note.on(file.file, Caution(note) if matters else note))
    paired = _from_markers(file, markers, spans)
    for doubt in (stretch for stretch in paired if stretch.label == UNKNOWN):
        end_at = "the end" if math.isinf(doubt.end_s) else f"{doubt.end_s:g} s"
        unused = f"the time from {doubt.start_s:g} s to {end_at} is not used"
        notes.append(
            Note.on(file.file, Caution(f"a seizure lacks its start or end marker, so {unused}"))
        )
    return _joined(spans + paired)

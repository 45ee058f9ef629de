"""Annotations and rows of events: the label that each stands for, and how markers pair up."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from eegcore.recordings.labels._stretch import UNKNOWN, Span, is_seizure
from eegcore.recordings.labels._wording import (
    END,
    ONSET,
    Wording,
    eeg_ends,
    is_passing_denial,
    without_number,
    wording_of,
)

LONGEST_MARKER_S = 1  # some programs give every marker a length
_SHORTEST_SEIZURE_S = 0.1  # others give it one sample

_SAME_SEIZURE_S = 120  # a second onset this soon is, say, the clinical onset
_SAME_MARKER_S = 10  # the same text this soon is the same onset, seen on another channel


@dataclass(frozen=True)
class Event:
    start_s: float
    duration_s: float  # NaN if it is not given
    written: str
    line: int = 0
    is_free_text: bool = False  # typed during a recording, and so no name of a class
    # The rest are filled in by `understood`.
    meaning: str = ""  # the text after any merge, in lower case
    is_merged: bool = False
    label: str = UNKNOWN
    marker: str = ""  # ONSET or END

    @property
    def text(self) -> str:
        """What was written, without the channel that MNE adds, as in ``sz@@C3``."""
        return self.written.partition("@@")[0].strip()

    @property
    def wording(self) -> Wording:
        if self.is_free_text and not self.is_merged and is_passing_denial(self.meaning):
            return Wording(in_doubt=True)  # it may take back a seizure, or tell of an unmarked one
        return wording_of(self.meaning)

    @property
    def time_s(self) -> float:
        return max(0.0, self.start_s)

    @property
    def span(self) -> Span:
        length_s = self.duration_s if self.duration_s > 0 else 0.0
        return self.time_s, self.start_s + length_s

    @property
    def lasts(self) -> bool:
        """Whether it is longer than a marker."""
        return self.duration_s > LONGEST_MARKER_S

    @property
    def in_doubt(self) -> bool:
        return self.label == UNKNOWN

    @property
    def is_about_a_seizure(self) -> bool:
        return bool(self.marker) or self.wording.mentions_seizure


def _merged(event: Event, renamed: dict[str, str]) -> Event:
    own = event.text.lower()
    new = renamed.get(event.written.lower()) or renamed.get(own)
    if not new:
        return replace(event, meaning=own)
    before, after = wording_of(own), wording_of(new)
    if before.marker and not event.lasts and after.seizure and not after.marker:
        # "sz*=seizure" joins kinds of seizure, and must not turn "sz end" into an onset.
        new = f"{new} {before.marker}" if before.in_doubt else own
    return replace(event, meaning=new, is_merged=True)


def _marker(event: Event) -> str:
    wording = event.wording
    if wording.marker:
        is_sure_end = wording.marker == END and wording.seizure
        return wording.marker if is_sure_end or not event.lasts else ""
    return ONSET if wording.mentions_seizure and not event.duration_s > _SHORTEST_SEIZURE_S else ""


def _label(event: Event) -> str:
    if event.wording.in_doubt:
        return UNKNOWN
    if event.marker:  # SzCORE's code, as in "sz_foc_onset", or else the plain word
        code = re.match(r"sz(_(?!beg|start|on|end|stop|off)[a-z][a-z0-9]*)*", event.meaning)
        return code[0] if code else "seizure"
    if event.is_merged or not event.wording.seizure:
        return event.meaning
    if event.is_free_text and not re.fullmatch(r"sz(_[a-zA-Z]\w*)*", event.text):
        return "seizure"  # a technician's description of one seizure is not a class of its own
    return without_number(event.meaning)


def _with_early_onsets_in_doubt(events: list[Event]) -> list[Event]:
    """An unknown "onset" just before a seizure, such as "rhythmic theta onset", may be its own."""
    onsets = [e.start_s for e in events if is_seizure(e.label) and e.marker != END]

    def may_be_an_onset(event: Event) -> bool:
        if event.is_about_a_seizure or event.lasts or ONSET not in event.meaning:
            return False
        return any(0 < onset - event.start_s <= _SAME_SEIZURE_S for onset in onsets)

    return [replace(e, label=UNKNOWN, marker=ONSET) if may_be_an_onset(e) else e for e in events]


def understood(events: list[Event], renamed: dict[str, str]) -> list[Event]:
    """One file's events with their labels and markers. ``renamed`` holds the user's merges."""
    renamed = eeg_ends({event.text.lower() for event in events if not event.lasts}) | renamed
    events = [_merged(event, renamed) for event in events]
    events = [replace(event, marker=_marker(event)) for event in events]
    return _with_early_onsets_in_doubt([replace(event, label=_label(event)) for event in events])


class Marked(NamedTuple):
    """The time that an event or two markers label. A lone marker's time is ``UNKNOWN``."""

    label: str
    span: Span
    markers: list[Event]


def _is_inside(marker: Event, spans: list[Span]) -> bool:
    return any(start <= marker.time_s <= end for start, end in spans)


def _numbers_differ(one: Event, other: Event) -> bool:
    return len({one.wording.number, other.wording.number} - {""}) == 2


def _begins_another(opened: Event, onset: Event) -> bool:
    apart_s = onset.start_s - opened.start_s
    is_repeated = onset.written == opened.written and apart_s > _SAME_MARKER_S
    return (
        apart_s > _SAME_SEIZURE_S
        or is_repeated
        or _numbers_differ(opened, onset)
        or (opened.in_doubt and not onset.in_doubt)
    )


def _pair(onset: Event, end: Event) -> Marked:
    is_sure = not end.in_doubt and not _numbers_differ(onset, end)
    return Marked(onset.label if is_sure else UNKNOWN, (onset.time_s, end.time_s), [onset, end])


def _lone_onset(onset: Event, next_onset_s: float, seizures: list[Span]) -> Marked:
    """The seizure may last until the next one. A doubtful one gets a usual seizure's length."""
    start = onset.time_s
    soon = start + _SAME_SEIZURE_S
    limits = [next_onset_s, soon if onset.in_doubt else math.inf]
    limits += [first for first, _ in seizures if start < first <= soon]
    return Marked(UNKNOWN, (start, min(limits)), [onset])


def _lone_end(end: Event, last_end_s: float, seizures: list[Span]) -> Marked:
    """The seizure may have begun at any time since the last one ended."""
    stop = end.time_s
    limits = [last_end_s, stop - _SAME_SEIZURE_S if end.in_doubt else 0.0]
    limits += [last for _, last in seizures if last < stop]
    return Marked(UNKNOWN, (max(limits), stop), [end])


def _paired(markers: list[Event], seizures: list[Span]) -> Iterator[Marked]:
    opened, last_end_s = None, 0.0
    for marker in sorted(markers, key=lambda marker: (marker.start_s, marker.marker == ONSET)):
        if marker.marker == END:
            yield _pair(opened, marker) if opened else _lone_end(marker, last_end_s, seizures)
            opened, last_end_s = None, marker.time_s
        elif not opened:
            opened = marker
        elif _begins_another(opened, marker):
            yield _lone_onset(opened, marker.time_s, seizures)
            opened = marker
    if opened:
        yield _lone_onset(opened, math.inf, seizures)


def _is_vague(marker: Event) -> bool:
    """Whether a marker is one such as "seizure spreads", which says neither onset nor end."""
    return marker.wording.in_doubt and not marker.wording.marker


def marked_time(markers: list[Event], seizures: list[Span]) -> list[Marked]:
    """What one file's markers label. ``seizures`` are those that were given with a duration."""
    markers = [marker for marker in markers if not _is_inside(marker, seizures)]
    marked = list(_paired([marker for marker in markers if not _is_vague(marker)], seizures))
    seizures = seizures + [one.span for one in marked if one.label != UNKNOWN]
    for vague in filter(_is_vague, markers):
        if not _is_inside(vague, seizures):
            marked.append(_lone_onset(vague, math.inf, seizures))
    return [one for one in marked if one.span[0] < one.span[1]]

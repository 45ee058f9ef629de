"""One file's stretches, made to fit: inside the file, and with one label at any time."""

import math
from collections.abc import Iterator
from dataclasses import replace

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution
from eegcore.recordings.labels._stretch import SAME_S, UNKNOWN, Span, Stretch, is_seizure, uncovered

SLIP_S = 1.0  # as when one row ends at 41 and the next starts at 40
_FAR_PAST_S, _FAR_PAST_SHARE = 5.0, 0.01


def is_far_past_the_end(start: float, end: float, length_s: float) -> bool:
    allowed_s = max(_FAR_PAST_S, _FAR_PAST_SHARE * length_s)
    return start >= length_s or (math.isfinite(end) and end - length_s > allowed_s)


def check_some_seizure_fits(stretches: list[Stretch], length_s: float) -> None:
    """If all of a file's seizures lie past its end, their times are wrong, and so is the rest."""
    starts = [stretch.start_s for stretch in stretches if is_seizure(stretch.label)]
    if starts and min(starts) >= length_s:
        fault = f"it lasts {length_s:g} s, but its first seizure is at {min(starts):g} s"
        raise InputError(f"{fault}; check that the times are in seconds")


def cut_at_the_end(
    stretches: list[Stretch], length_s: float, notes: list[str], *, refuse: bool
) -> list[Stretch]:
    kept = []
    for stretch in stretches:
        start, end = stretch.span
        past = end - length_s if math.isfinite(end) else 0.0
        line = f"line {stretch.line}: " if stretch.line else ""
        if refuse and stretch.label != UNKNOWN and is_far_past_the_end(start, end, length_s):
            lasts, stop = f"{stretch.file} lasts {length_s:g} s", max(start, length_s + past)
            raise InputError(f"{line}{lasts}, so it has no stretch from {start:g} s to {stop:g} s")
        if start >= length_s:
            late = f"a stretch begins at {start:g} s, past the end of the file, and was left out"
            notes.append(Caution(line + late))
            continue
        if past > SAME_S and stretch.label != UNKNOWN:
            cut = f"a stretch ran {past:g} s past the end of the file, and was cut there"
            notes.append(Caution(cut))
        kept.append(replace(stretch, end_s=min(end, length_s)))
    return kept


def _clashes(stretches: list[Stretch]) -> Iterator[tuple[Stretch, Stretch]]:
    """Each pair of stretches that overlap and differ in label, the narrower first."""
    running: list[Stretch] = []
    for later in sorted(stretches, key=lambda stretch: stretch.start_s):
        running = [stretch for stretch in running if stretch.end_s > later.start_s + SAME_S]
        for earlier in (stretch for stretch in running if stretch.label != later.label):
            yield (later, earlier) if later.duration_s < earlier.duration_s else (earlier, later)
        running.append(later)


def _losers(narrow: Stretch, wide: Stretch, *, typed: bool) -> tuple[list[Stretch], str]:
    """Which of two stretches give up the time that they share, and why."""
    if UNKNOWN in (narrow.label, wide.label):
        other = wide if narrow.label == UNKNOWN else narrow
        return [] if is_seizure(other.label) else [other], ""
    if not typed and is_seizure(narrow.label) != is_seizure(wide.label):
        other = wide if is_seizure(narrow.label) else narrow
        return [other], "the overlap is labelled as the seizure"
    shared_s = min(narrow.end_s, wide.end_s) - max(narrow.start_s, wide.start_s)
    nested = shared_s >= narrow.duration_s - SLIP_S
    same = shared_s >= wide.duration_s - SAME_S
    surely_a_seizure = not typed and is_seizure(narrow.label)  # of one kind or of the other
    if surely_a_seizure or ((nested or shared_s <= SLIP_S) and not same):
        return [wide], "the overlap gets the label of the shorter stretch"
    if typed:
        a, b = sorted((narrow, wide), key=lambda stretch: stretch.line)
        raise InputError(
            f"lines {a.line} and {b.line} contradict each other: they overlap by {shared_s:g} s "
            f"of {a.file}, as {a.label!r} and as {b.label!r}"
        )
    return [narrow, wide], "the overlap is not used"


def one_label_at_a_time(
    stretches: list[Stretch], notes: list[str], *, typed: bool
) -> list[Stretch]:
    """Settle each overlap. Events may well cross, but the ``typed`` rows of an index may not."""
    lost: dict[Stretch, list[Span]] = {}
    for narrow, wide in _clashes(stretches):
        losers, why = _losers(narrow, wide, typed=typed)
        for loser in losers:
            other = wide if loser is narrow else narrow
            lost.setdefault(loser, []).append(other.span)
        if why:
            notes.append(Caution(f"where {narrow.label!r} overlaps {wide.label!r}, {why}"))
    settled = []
    for stretch in stretches:
        spans = uncovered(stretch.span, lost[stretch]) if stretch in lost else [stretch.span]
        settled += [replace(stretch, start_s=start, end_s=end) for start, end in spans]
    return settled

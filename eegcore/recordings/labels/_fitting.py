"""A recording's stretches, fitted to its length, and the background that fills the rest."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from eegcore._basics.errors import InputError
from eegcore._basics.notes import Caution, Note
from eegcore.data._channels import by_key
from eegcore.recordings._recording import Recording
from eegcore.recordings.labels._found import Found
from eegcore.recordings.labels._overlaps import SLIP_S, cut_at_the_end, one_label_at_a_time
from eegcore.recordings.labels._stretch import UNKNOWN, Stretch, covered_s, is_seizure, uncovered
from eegcore.recordings.labels._wording import is_plain_denial, wording_of

BACKGROUND = "background"
_BACKGROUND_NAMES = (BACKGROUND, "bckg")
_CONTRAST_NAMES = ("baseline", "rest", "normal", "control")
_ARTEFACT = re.compile("art[ei]fact")

Lengths = dict[str, float]  # in seconds, by file


def _is_merged_into_background(stretch: Stretch, found: Found) -> bool:
    """Whether the user has said of a remark that its time is like any other time."""
    is_remark = found.kind != "index" or wording_of(stretch.text).in_doubt
    return stretch.label == BACKGROUND and stretch.text not in _BACKGROUND_NAMES and is_remark


def _is_a_contrast(label: str) -> bool:
    """Whether a label names the class that the seizures are to be compared with."""
    follows_a_seizure = label.startswith(("post", "after"))
    return label in _CONTRAST_NAMES or (is_plain_denial(label) and not follows_a_seizure)


def _covered(rows: list[Stretch], lengths: Lengths) -> Lengths:
    return covered_s([(row.file, row.span) for row in rows if row.file in lengths], lengths)


def _are_mere_remarks(others: list[Stretch], found: Found, lengths: Lengths) -> bool:
    """Whether these stretches only mark things in passing, as a few rows of artefact do."""
    labels = {stretch.label for stretch in others}
    if found.kind == "index":  # it lists the classes that its author wants
        can_be_remarks = all(map(_ARTEFACT.search, labels))
    else:
        can_be_remarks = not any(map(_is_a_contrast, labels))
    unlabelled_s = sum(lengths.values()) - sum(_covered(found.stretches, lengths).values())
    return can_be_remarks and sum(_covered(others, lengths).values()) < unlabelled_s


def _name_of_background(written: list[Stretch], found: Found, lengths: Lengths) -> str | None:
    """SzCORE and TUH write out the background of a quiet file, or all of a file's background.

    Whoever labels only some of the time around a seizure as background means the rest to be unused.
    """
    names = {stretch.label for stretch in written}
    with_seizures = {stretch.file for stretch in found.stretches if is_seizure(stretch.label)}
    with_both = with_seizures & {stretch.file for stretch in written}
    labelled = _covered(found.stretches, lengths)
    is_selective = any(lengths.get(file, 0) - labelled[file] > SLIP_S for file in with_both)
    return None if is_selective or len(names) > 1 else names.pop()


def default_background(found: Found, lengths: Lengths) -> str | None:
    """The label of uncovered time, if little but seizures has been marked."""
    stretches = [
        stretch
        for stretch in found.stretches
        if stretch.label != UNKNOWN and not _is_merged_into_background(stretch, found)
    ]
    kinds_of_seizure = {stretch.label for stretch in stretches if is_seizure(stretch.label)}
    others = [stretch for stretch in stretches if stretch.label not in kinds_of_seizure]
    written = [stretch for stretch in others if stretch.label in _BACKGROUND_NAMES]
    remarks = [stretch for stretch in others if stretch.label not in _BACKGROUND_NAMES]
    if found.kind == "index" and (len(kinds_of_seizure) != 1 or written):
        return None  # two kinds of seizure in an index are a task of their own
    if others and not kinds_of_seizure:
        return None
    if remarks and not _are_mere_remarks(remarks, found, lengths):
        return None
    return _name_of_background(written, found, lengths) if written else BACKGROUND


def rows_by_file(found: Found) -> dict[Stretch, list[Stretch]]:
    """Each file's stretches, under a blank one that says how to open it."""
    by_recording: dict[tuple[Path, str], list[Stretch]] = {}
    for row in found.reviewed + found.stretches:
        by_recording.setdefault((row.path, row.variable), []).append(row)
    files, blanks = {}, set(found.reviewed)
    for rows in by_recording.values():
        stated = {row.sfreq: row.line for row in rows if not math.isnan(row.sfreq)}
        if len(stated) > 1:
            lines = " and ".join(map(str, stated.values()))
            raise InputError(f"lines {lines} give {rows[0].file} different sampling rates")
        file = replace(rows[0], sfreq=next(iter(stated), math.nan))
        labelled = (row for row in rows if row not in blanks)
        files[file] = [replace(row, file=file.file, sfreq=file.sfreq) for row in labelled]
    return files


class OpenedFile:
    """A file's stretches, with the few facts about its recording that they need."""

    def __init__(self, file: Stretch, rows: list[Stretch], recording: Recording) -> None:
        self.file, self.rows, self.sfreq = file, rows, recording.sfreq
        self.length_s = recording.n_samples / self.sfreq
        self.montage = ", ".join(sorted(by_key(recording.channels)))
        self.runs = [(a / self.sfreq, b / self.sfreq) for a, b in recording.parts]  # between pauses
        self.has_segments = bool(recording.segments)

    def fitted(self, found: Found, background: str | None) -> list[Stretch]:
        """The stretches that can be used, with one label at any time."""
        notes: list[str] = []
        refuse = found.kind in ("index", "summary")
        rows = cut_at_the_end(self.rows, self.length_s, notes, refuse=refuse)
        rest = uncovered((0, self.length_s), [row.span for row in rows])
        if background:
            rows = [
                replace(row, label=background) if _is_merged_into_background(row, found) else row
                for row in rows
            ]
        rows = one_label_at_a_time(rows, notes, typed=found.kind == "index")
        if background and rest and not self.has_segments:
            rows += [replace(self.file, label=background, start_s=a, end_s=b) for a, b in rest]
            rows.sort(key=lambda row: row.start_s)
            notes.append(Caution(f"the time that has no label was taken as {background!r}"))
        found.notes += [Note.on(self.file.file, note) for note in notes]
        return [row for row in rows if row.label != UNKNOWN]

    def facts(self, fitted: list[Stretch]) -> dict[str, Any]:
        """Its row in the ``files`` of :class:`Labels`."""
        spans = [row.span for row in fitted]
        holes = [end - start for run in self.runs for start, end in uncovered(run, spans)]
        return {
            "file": self.file.file,
            "path": self.file.path,
            "subject": self.file.subject,
            "duration_s": self.length_s,
            "sfreq": self.sfreq,
            "montage": self.montage,
            "segment_s": self.runs[0][1] - self.runs[0][0] if self.has_segments else math.nan,
            "continuous": not self.has_segments and bool(max(holes, default=0) <= SLIP_S + 1e-6),
        }

"""Labels in any form, checked against the recordings, as one table of stretches."""

import math
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from eegcore._basics.errors import InputError, InputWarning, naming
from eegcore._basics.notes import Caution, Note, progress
from eegcore._basics.types import PathArg
from eegcore.data._channels import as_names, by_key
from eegcore.recordings._recording import Recording
from eegcore.recordings.formats._cells import tidy
from eegcore.recordings.labels._overlaps import (
    SLIP_S,
    cut_at_the_end,
    one_label_at_a_time,
    uncovered,
)
from eegcore.recordings.labels._sources import Found, Opener, find_labels
from eegcore.recordings.labels._stretch import UNKNOWN, Stretch, is_seizure

Merge = str | Sequence[str] | Mapping[str, str]

_COLUMNS = ["file", "label", "subject", "group", "start_s", "duration_s", "sfreq", "path"]
_BACKGROUND = ("background", "bckg")


@dataclass(frozen=True)
class Labels:
    """What :func:`read_labels` found.

    Attributes
    ----------
    stretches : DataFrame
        The columns of :func:`read_index`, the ``variable`` to read, and whether the label means
        a ``seizure``. Every duration is given, and no two labels share any time.
    files : DataFrame
        By ``file``: its ``path``, ``subject``, ``duration_s``, ``sfreq`` and ``montage``; the
        length of a row if it is a table of segments (``segment_s``, else NaN); and whether it is
        ``continuous``, which means labelled throughout, but for slips of up to a second.
    background : str or None
        The label that was given to time that had none.
    notes : list of str
        What was left out or assumed.
    """

    stretches: pd.DataFrame
    files: pd.DataFrame
    background: str | None
    notes: list[str]


def _table(stretches: list[Stretch], columns: list[str]) -> pd.DataFrame:
    rows = [[getattr(stretch, column) for column in columns] for stretch in stretches]
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(
        group=table.group.where(table.group != "", table.file),
        duration_s=table.duration_s.replace(math.inf, math.nan),
    )


def _merged(stretches: list[Stretch], merge: Merge) -> list[Stretch]:
    if isinstance(merge, Mapping):
        rules = [([str(old)], str(new)) for old, new in merge.items()]
    else:
        texts = [merge] if isinstance(merge, str) else merge
        rules = [(as_names(old), new) for old, _, new in (t.rpartition("=") for t in texts)]
    labels, renamed = sorted({stretch.label for stretch in stretches} - {UNKNOWN}), dict[str, str]()
    for patterns, new in rules:
        if not patterns or not tidy(new):
            raise InputError("merge must have the form A,B=C.")
        for pattern in (tidy(pattern).lower() for pattern in patterns):
            matched = [label for label in labels if label == pattern or fnmatchcase(label, pattern)]
            if not matched:
                raise InputError(
                    f"No label matches {pattern!r}; the labels are {', '.join(labels)}."
                )
            renamed |= dict.fromkeys(matched, tidy(new).lower())
    return [replace(s, label=renamed[s.label]) if s.label in renamed else s for s in stretches]


def _look_alikes(stretches: list[Stretch]) -> list[Caution]:
    """Labels that differ only by a full stop or wide letters, which is more likely a slip."""
    spellings: dict[str, list[str]] = {}
    for label in sorted({stretch.label for stretch in stretches} - {UNKNOWN}):
        spellings.setdefault(unicodedata.normalize("NFKC", label).strip(".,;:"), []).append(label)
    alike = (" and ".join(map(repr, labels)) for labels in spellings.values() if len(labels) > 1)
    return [Caution(f"{labels} count as different labels; --merge joins them") for labels in alike]


def _default_background(found: Found, stretches: list[Stretch]) -> str | None:
    """The label of uncovered time, if nothing but seizures has been marked."""
    labels = {stretch.label for stretch in stretches} - {UNKNOWN}
    others = {label for label in labels if not is_seizure(label)}
    if found.kind == "index":
        # Two kinds of seizure in an index are a task of their own.
        return "background" if len(labels) == 1 and not others else None
    if not others:
        return "background"
    # SzCORE and TUH write one row of background, but only in a file with no seizure.
    seizure_files = {stretch.file for stretch in stretches if is_seizure(stretch.label)}
    apart = not any(s.file in seizure_files for s in stretches if s.label in others)
    only = others.pop()
    return only if seizure_files and apart and not others and only in _BACKGROUND else None


def _by_file(found: Found, stretches: list[Stretch]) -> dict[Stretch, list[Stretch]]:
    """Each file's stretches, under a blank one that says how to open it."""
    rows: dict[tuple[Path, str], list[Stretch]] = {(f.path, ""): [] for f in found.reviewed}
    firsts = {(file.path, ""): file for file in found.reviewed}
    for stretch in stretches:
        rows.setdefault((stretch.path, stretch.variable), []).append(stretch)
        firsts.setdefault((stretch.path, stretch.variable), stretch)
    files = {}
    for key, own in rows.items():
        stated = {row.sfreq: row.line for row in (firsts[key], *own) if not math.isnan(row.sfreq)}
        if len(stated) > 1:
            lines = " and ".join(map(str, stated.values()))
            raise InputError(f"lines {lines} give {own[0].file} different sampling rates")
        shared: dict[str, Any] = {"file": firsts[key].file, "sfreq": next(iter(stated), math.nan)}
        files[replace(firsts[key], **shared)] = [replace(row, **shared) for row in own]
    return files


def _fitted(
    file: Stretch, rows: list[Stretch], recording: Recording, found: Found, background: str | None
) -> tuple[list[Stretch], bool]:
    """A file's stretches with its background, and whether they cover it."""
    notes: list[str] = []
    length_s = recording.n_samples / recording.sfreq
    rows = cut_at_the_end(rows, length_s, notes, refuse=found.kind != "annotations")
    rows = one_label_at_a_time(rows, notes, typed=found.kind == "index")
    runs = [(first / recording.sfreq, stop / recording.sfreq) for first, stop in recording.parts]
    spans = [(row.start_s, row.end_s) for row in rows]
    if background and not recording.segments and (rest := uncovered((0, length_s), spans)):
        rows += [replace(file, label=background, start_s=a, end_s=b) for a, b in rest]
        rows.sort(key=lambda row: row.start_s)
        notes.append(Caution(f"the time that has no label was taken as {background!r}"))
    rows = [row for row in rows if row.label != UNKNOWN]
    found.notes += [Note.on(file.file, note) for note in dict.fromkeys(notes)]
    if recording.segments:
        return rows, False
    spans = [(row.start_s, row.end_s) for row in rows]
    unlabelled = [end - start for run in runs for start, end in uncovered(run, spans)]
    return rows, bool(max(unlabelled, default=0) <= SLIP_S + 1e-6)


def _facts(file: Stretch, recording: Recording, continuous: bool) -> dict[str, Any]:
    first, stop = recording.parts[0]
    return {
        "file": file.file,
        "path": file.path,
        "subject": file.subject,
        "duration_s": recording.n_samples / recording.sfreq,
        "sfreq": recording.sfreq,
        "montage": ", ".join(sorted(by_key(recording.channels))),
        "segment_s": (stop - first) / recording.sfreq if recording.segments else math.nan,
        "continuous": continuous,
    }


def _opener(reading: dict[str, Any]) -> Opener:
    @lru_cache(maxsize=1)  # a table that holds its own labels is parsed once
    def open_once(path: Path, sfreq: float | None, variable: str | None) -> Recording:
        return Recording(path, **reading | {"sfreq": sfreq, "variable": variable})

    return lambda file: open_once(
        file.path,
        reading.get("sfreq") if math.isnan(file.sfreq) else file.sfreq,
        file.variable or reading.get("variable"),
    )


def read_labels(
    path: PathArg,
    *,
    background: str | None = None,
    merge: Merge = (),
    only: PathArg | None = None,
    **reading: Any,
) -> Labels:
    """Read the labels of some recordings, and check each against its recording.

    Where one stretch lies inside another, the narrower one has that time. A recording that cannot
    be opened is left out, with a note.

    Parameters
    ----------
    path : path
        An ``index.csv``; a BIDS folder; a CHB-MIT summary; a recording with annotations or with
        TUH's ``.csv_bi`` beside it, or a folder of those; or a table with one segment a row.
    background : str, optional
        The label of time that nothing covers. By default ``"background"`` if only seizures are
        labelled, and otherwise that time is not used.
    merge : str, list of str or dict
        Several labels as one, such as ``"a,b=c"`` or ``{"sz_*": "sz"}``.
    only : path, optional
        One recording, whose stretches alone are wanted.
    **reading
        As for :func:`read_recording`.

    Examples
    --------
    >>> from eegcore.data import Simulator
    >>> corpus = Simulator().write("demo", hours=1, seizures=3, record_s=600, channels=["C3-P3"])
    >>> stretches = read_labels("demo/chb01/chb01-summary.txt").stretches
    >>> stretches[stretches.seizure].duration_s.tolist()
    [40.0, 40.0, 40.0]
    """
    if background is not None and not (background := tidy(background).lower()):
        raise InputError("background must be a label, such as interictal.")
    open_file = _opener(reading)
    found = find_labels(Path(path), open_file)
    stretches = _merged(found.stretches, merge)
    found.notes += [Note.on(Path(path).name, doubt) for doubt in _look_alikes(stretches)]
    if background:
        found.reviewed += found.unreviewed
    else:
        lacks = "left out, as it has no events.tsv or .csv_bi (--background would use it)"
        found.notes += [Note.on(file.file, lacks, skipped=True) for file in found.unreviewed]
        background = _default_background(found, stretches)
    settled, files, errors = [], [], []
    with naming(Path(path)):
        for file, rows in progress(_by_file(found, stretches).items(), "Opening files"):
            if only and not file.path.samefile(only):
                continue
            try:
                recording = open_file(file)
            except InputError as error:
                errors.append(error)
                found.notes.append(Note.left_out(file.file, error))
                continue
            rows, continuous = _fitted(file, rows, recording, found, background)
            settled += rows
            files += [_facts(file, recording, continuous)] if rows else []
    if not settled:
        raise errors[0] if errors else InputError(f"{path}: nothing is labelled.")
    table = _table(settled, [*_COLUMNS, "variable"])
    table["seizure"] = table.label.map({label: is_seizure(label) for label in set(table.label)})
    return Labels(table, pd.DataFrame(files).set_index("file"), background, found.notes)


def read_index(path: PathArg) -> pd.DataFrame:
    """The labelled stretches as they are written down, from any source of :func:`read_labels`.

    Returns
    -------
    DataFrame
        ``file``, ``label``, ``subject``, ``group``, ``start_s``, ``duration_s``, ``sfreq`` and
        the full ``path``. Labels, subjects and groups are trimmed and in lower case. A duration
        or rate that is not given is NaN.
    """
    found = find_labels(Path(path), _opener({}))
    lacks = [
        f"{file.file}: left out, as it has no events.tsv or .csv_bi" for file in found.unreviewed
    ]
    for note in found.notes + lacks:
        warnings.warn(f"{note}.", InputWarning, stacklevel=2)
    return _table([row for row in found.stretches if row.label != UNKNOWN], _COLUMNS)

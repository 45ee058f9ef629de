"""``eegcore detect``: SzCORE's events file for each recording, and a page of timelines."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegcore import __version__
from eegcore._basics.errors import InputError
from eegcore._basics.files import write_together
from eegcore._basics.notes import Caution, Note, progress, sorted_notes, tell
from eegcore._basics.types import PathArg
from eegcore.book._html import drawing, page, paragraph, timeline_figures, warning_box
from eegcore.chapter._names import named
from eegcore.chapter._output import bullets, table
from eegcore.detection._model import NOTICE, Model
from eegcore.detection._timeline import Detections

_COLUMNS = ["onset", "duration", "eventType", "confidence", "channels", "dateTime"]
# The notice marks an events file as ours to replace. Earlier releases worded it like this.
_EARLIER_NOTICE = "eegcore is research software and no medical device."


def _events(found: Detections, duration_s: float) -> pd.DataFrame:
    rows = []
    for start, end in found.events:
        inside = (start <= found.timeline.times) & (found.timeline.times < end)
        rows.append([start, min(end, duration_s) - start, "sz", found.output[inside].max()])
    events = pd.DataFrame(rows or [[0.0, duration_s, "bckg", np.nan]], columns=_COLUMNS[:4])
    return events.reindex(columns=_COLUMNS).assign(recordingDuration=duration_s)


def _sidecar(model: Model) -> str:
    """SzCORE's table has no place for a notice, so it goes where BIDS describes a table."""
    about = {
        "Description": f"Seizures detected by eegcore {__version__} ({model.method}). {NOTICE}",
        "confidence": {"Description": "The detector's highest output. It is not a probability."},
    }
    return json.dumps(about, indent=1) + "\n"


def _targets(paths: Sequence[PathArg], out: Path) -> list[Path]:
    targets: dict[str, tuple[PathArg, Path]] = {}
    for path in paths:
        target = out / f"{Path(path).stem}_events.tsv"
        if earlier := targets.get(target.name.casefold()):
            raise InputError(f"{earlier[0]} and {path} would both write {target.name}.")
        sidecar = target.with_suffix(".json")
        described = sidecar.read_bytes() if sidecar.is_file() else b""
        ours = any(notice.encode() in described for notice in (NOTICE, _EARLIER_NOTICE))
        if (target.exists() or sidecar.exists()) and not ours:
            raise InputError(
                f"{target} already exists and may hold your labels. Choose another --out."
            )
        targets[target.name.casefold()] = path, target
    return [target for _, target in targets.values()]


def _notes(detections: list[Detections]) -> list[str]:
    notes: list[str] = []
    for timeline in (found.timeline for found in detections):
        notes += [Note.on(timeline.name, note) for note in timeline.notes]
        if unseen_s := (~timeline.usable).sum() * timeline.epoch_s:
            unseen = Caution(f"{unseen_s:.0f} s had no usable signal, and were not searched")
            notes.append(Note.on(timeline.name, unseen))
    return notes


def _page(
    model: Model, detections: list[Detections], events: list[pd.DataFrame], told: list[str]
) -> str:
    warnings, notes = sorted_notes(told)
    names = [found.timeline.name for found in detections]
    rows = pd.concat(own.assign(file=name) for own, name in zip(events, names, strict=True))
    rows = rows.query("eventType == 'sz'")[["file", "onset", "duration", "confidence"]]
    rows = rows.set_axis(["file", "onset (s)", "duration (s)", "highest output"], axis=1)
    formats = {"onset (s)": ".0f", "duration (s)": ".0f", "highest output": ".2f"}
    facts = [
        f"Method: {named(model.method)}, with a threshold of {model.detector.threshold_:.2f}.",
        f"{len(model.channels)} channel(s) at {model.sfreq:g} Hz: {', '.join(model.channels)}.",
        f"Preprocessing: {model.preprocessing}.",
    ]
    with drawing():
        parts = [
            paragraph(
                "A detection marks a part of the recording that should be reviewed. "
                "The absence of detections does not rule out a seizure."
            ),
            *warning_box(warnings),
            "<h2>Timelines</h2>",
            *timeline_figures(detections, labelled=False),
            "<h2>Detections</h2>",
            table(rows.reset_index(drop=True), formats).data,
            "<h2>The model</h2>",
            bullets(facts + notes).data,
        ]
    return page("Detected seizures", parts)


def write_detections(paths: Sequence[PathArg], model: Model, out: PathArg, **reading: Any) -> Path:
    """Write ``STEM_events.tsv`` for each recording, and ``detections.html``, and return its path.

    Nothing is written unless every recording could be searched. ``reading`` is as for
    :func:`eegcore.data.read_recording`.
    """
    targets = _targets(paths, Path(out))
    durations = [model.check(path, **reading) for path in paths]
    detections = []
    with progress(None, "Detecting", sum(durations)) as bar:
        for path in paths:
            found = model.detect(path, advance=bar.update, **reading)
            slim = replace(found.timeline, values=found.timeline.values[:, :1].copy())
            detections.append(replace(found, timeline=slim))  # the page needs no features
    events, notes = list(map(_events, detections, durations)), _notes(detections)
    texts = {Path(out, "detections.html"): _page(model, detections, events, notes)}
    for target, rows in zip(targets, events, strict=True):
        look = {"index": False, "na_rep": "n/a", "float_format": "%.2f", "lineterminator": "\n"}
        texts[target.with_suffix(".json")] = _sidecar(model)
        texts[target] = rows.to_csv(sep="\t", **look)
    write_together(texts)
    tell(notes)
    return Path(out, "detections.html")

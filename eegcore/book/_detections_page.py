"""The page that lets a person judge each detection."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from eegcore._basics.notes import Caution, printable, sorted_notes
from eegcore.book._event_files import Job
from eegcore.book._html import bullet_list, page, paragraph, text_table, warning_box
from eegcore.book._svg import clock, output_strip, traces
from eegcore.detection._ready import ReadyModel
from eegcore.detection._timeline import Detections
from eegcore.recordings._preprocessing import Preprocessed

if TYPE_CHECKING:  # it would load pandas
    from eegcore.detection._model import Model

_MARGIN_S, _LONGEST_SHOWN_S = 10, 70
_MOST_PICTURES = 60  # each adds up to half a megabyte to the page
_TEST_DATA = {
    "new_patient": "CHB-MIT, {subjects} patients who served in the design, each held out in turn",
    "unseen": "CHB-MIT, {subjects} other patients (the same design, trained on epochs of 16 s)",
    "siena": "Another hospital (Siena): seizures spliced onto a steady background",
    "siena-controls": "The same, with other background in place of the seizures",
    "headset": "A consumer headset, which served in the design",
}


@dataclass(frozen=True)
class Searched:
    """What was found in one recording."""

    job: Job
    found: Detections
    rows: list[tuple[float, float, float]]  # each detection's onset, duration and highest output
    table: str  # the text of its events file
    channels: list[str]
    notes: list[str]

    @property
    def warnings(self) -> list[str]:
        return [note for note in self.notes if isinstance(note, Caution)]

    def __str__(self) -> str:
        times = [f"{clock(onset)} for {duration:.0f} s" for onset, duration, _ in self.rows]
        outcome = f"detected at {', '.join(times)}" if times else "no detection"
        caveat = " (but see the warnings)" if self.warnings else ""
        return f"{printable(self.job.name)}: {outcome}{caveat}"


def method_of(model: Model | ReadyModel) -> str:
    return "the ready detector" if isinstance(model, ReadyModel) else model.method


def _measured(model: ReadyModel) -> list[str]:
    rows = []
    for name, title in _TEST_DATA.items():
        counts = model.measured[name]
        found = "–"
        if counts["seizures"]:
            found = "{found} of {seizures}".format(**counts)
            found += f" ({counts['found'] / counts['seizures']:.0%})"
        false = f"{counts['false']} in {counts['hours']:.0f} h"
        per_day = f"{24 * counts['false'] / counts['hours']:.0f}"
        if name.startswith("siena"):  # its hours are mostly copies, so they give no rate
            false, per_day = f"{counts['false']} in {counts['recordings']} splices", "–"
        rows.append([title.format(**counts), found, false, per_day])
    headings = ["Test data", "Sensitivity: seizures found", "False detections", "False per day"]
    return [
        paragraph("This is how the ready detector did in our tests. Your recordings may differ."),
        text_table(headings, rows),
    ]


def _eeg_around(signal: Preprocessed, onset: float, duration: float) -> list[str]:
    first_s = max(onset - _MARGIN_S, 0)
    last_s = min(onset + duration + _MARGIN_S, first_s + _LONGEST_SHOWN_S)
    start, stop = round(first_s * signal.sfreq), min(round(last_s * signal.sfreq), signal.n_samples)
    channels = dict(zip(signal.channels, signal.read(start, stop), strict=True))
    picture, apart = traces(channels, signal.sfreq, start / signal.sfreq, (onset, onset + duration))
    title = (
        f"From {clock(onset)} to {clock(onset + duration)}; the channels are {apart:g} µV apart."
    )
    return [paragraph(title), f'<div class="eeg">{picture}</div>']


def _detections(
    results: list[Searched], model: Model | ReadyModel, reading: dict[str, Any]
) -> list[str]:
    """A table of all the detections, and the EEG around those with the highest output."""
    every = [(result.job, row) for result in results for row in result.rows]
    if not every:
        return [paragraph("None.")]
    cells = [
        [job.name, clock(onset), f"{onset:.0f}", f"{duration:.0f}", f"{highest:.2f}"]
        for job, (onset, duration, highest) in every
    ]
    parts = [text_table(["file", "onset", "onset (s)", "duration (s)", "highest output"], cells)]
    pictured = sorted(every, key=lambda detection: -detection[1][2])[:_MOST_PICTURES]
    which = "each detection" if len(every) == len(pictured) else f"the {len(pictured)} strongest"
    parts.append(
        paragraph(
            f"Below is the EEG around {which}, which is shaded. A picture starts {_MARGIN_S} s "
            f"early, shows up to {_LONGEST_SHOWN_S} s, and scrolls sideways. Its lines are one "
            "second apart, negative is up, and slow drift is removed."
        )
    )
    for result in results:
        if rows := [row for row in result.rows if (result.job, row) in pictured]:
            signal = model._open(result.job.recording, **reading)
            parts.append(paragraph(result.job.name, tag="h3"))
            for onset, duration, _ in rows:
                parts += _eeg_around(signal, onset, duration)
    return parts


def detections_page(
    model: Model | ReadyModel, results: list[Searched], told: list[str], reading: dict[str, Any]
) -> str:
    warnings, notes = sorted_notes(told)
    count = sum(len(result.rows) for result in results)
    parts = [
        paragraph(
            f"There are {count} detection(s) in {len(results)} recording(s). A detection marks a "
            "part of the recording that should be reviewed. The absence of detections does not "
            "rule out a seizure."
        )
    ]
    facts = [f"Method: {method_of(model)}, with a threshold of {results[0].found.threshold:.2f}."]
    if isinstance(model, ReadyModel):
        parts += _measured(model)
    else:
        parts.append(paragraph("To measure this model's sensitivity, run eegcore evaluate."))
        facts.append(f"Preprocessing: {model.preprocessing}; at {model.sfreq:g} Hz.")
    for channels in dict.fromkeys(", ".join(result.channels) for result in results):
        facts.append(f"Channels: {channels}.")
    parts += [*warning_box(warnings), "<h2>Timelines</h2>"]
    parts.append(paragraph("A detection is where the detector's output reaches the grey line."))
    for result in results:
        parts += [paragraph(str(result)), output_strip(result.found)]
    parts += ["<h2>Detections</h2>", *_detections(results, model, reading)]
    return page("Detected seizures", [*parts, "<h2>The model</h2>", bullet_list(facts + notes)])

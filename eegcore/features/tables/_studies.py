"""The data for each CHB-MIT paper's own experiment, or else a stand-in and the reason for it."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from eegcore._errors import DataUnavailableError, InputError, check_choice
from eegcore.data import ChbMit, Patient, patient_names, read_epochs, seizure_free_stretches
from eegcore.data.corpora import Download, briefly, is_made_up, stretch_downloads
from eegcore.data.formats import is_eeg
from eegcore.features.tables._candidates import (
    EPOCH_S,
    SFREQ,
    STRETCH_EPOCHS,
    before_each_seizure,
    candidates,
    cut_back,
    whole_record_candidates,
)
from eegcore.features.tables._datasets import feature_table
from eegcore.features.tables._onsets import label_onsets
from eegcore.features.tables._patients import cohort_features
from eegcore.features.tables._sets import featurise
from eegcore.features.tables._table import FeatureTable, join

_PRESEIZURE_PATIENTS = ("chb01", "chb08")
_QUIET_STRETCHES = 12
_DISTANCE_S = 3600
_LEAST_PREICTAL_EPOCHS = 8
_FOUND_CHANNEL = "P3-O1"


@dataclass(frozen=True)
class Study:
    """The epochs that a paper's experiment runs on.

    Attributes
    ----------
    name, source : str
        As for :meth:`eegcore.chapter.Chapter.uses`.
    stand_in : str
        Why these are not the paper's recordings. It is empty if they are.
    tables : dict of FeatureTable
        Each patient's epochs, labelled ``"preictal"`` or otherwise.
    continuous : dict of FeatureTable
        Every epoch of each patient's recordings that are here. It is empty for a stand-in.
    candidates : dict of FeatureTable
        As :func:`candidate_epochs`, over all of each pre-seizure stretch. Likewise empty.
    notes : list of str
    channel_choices : list of list of str
        For each channel of Gül and colleagues' Table 6, those of ours that it may be.
    """

    name: str
    source: str
    stand_in: str
    tables: dict[str, FeatureTable]
    continuous: dict[str, FeatureTable] = field(default_factory=dict)
    candidates: dict[str, FeatureTable] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    channel_choices: list[list[str]] = field(default_factory=list)

    @property
    def counts(self) -> pd.DataFrame:
        """Each patient's epochs by label, and its number of ``channels``."""
        rows = {
            name: {**table.info.label.value_counts(), "channels": len(table.channels)}
            for name, table in self.tables.items()
        }
        return pd.DataFrame(rows).T


def _source(corpus: ChbMit) -> str:
    return "simulated" if is_made_up(corpus) else "signals"


def _far_from_seizures(patient: Patient, distance_s: float) -> pd.DataFrame:
    epochs = patient.epochs(EPOCH_S, preictal_s=EPOCH_S * (STRETCH_EPOCHS + 1), align="onset")
    return seizure_free_stretches(
        patient, epochs, count=_QUIET_STRETCHES, length=STRETCH_EPOCHS, distance_s=distance_s
    )


def preseizure_downloads() -> list[Download]:
    """What :func:`preseizure_study` has still to fetch at its defaults, a stretch at a time."""
    corpus, downloads = ChbMit(), []
    for name in () if corpus.simulated else _PRESEIZURE_PATIENTS:
        patient = corpus.patient(name)
        for epochs in (before_each_seizure(patient), _far_from_seizures(patient, _DISTANCE_S)):
            downloads += stretch_downloads(corpus, epochs, EPOCH_S)
    return downloads


def _stretches(
    corpus: ChbMit, name: str, offset_s: int, distance_s: float, whole_files: bool, options: dict
) -> tuple[FeatureTable, FeatureTable]:
    """A patient's labelled epochs, and the candidates before its seizures."""
    patient, count = corpus.patient(name), STRETCH_EPOCHS
    montages = [set(montage) for montage in patient.records.channels]
    shared = [c for c in patient.records.channels[0] if all(c in m for m in montages)]
    channels = list(dict.fromkeys(filter(is_eeg, shared)))

    def read(epochs: pd.DataFrame) -> np.ndarray:
        return read_epochs(corpus, epochs, EPOCH_S, channels=channels, whole_files=whole_files)

    def table(signals: np.ndarray, info: pd.DataFrame) -> FeatureTable:
        info = info[["record", "time_s", "label", "stretch"]]
        return featurise(signals, SFREQ, "preseizure-knn", channels=channels, info=info, **options)

    before = before_each_seizure(patient).eval("stretch = -1 - seizure")
    if before.empty:
        raise InputError(f"No seizure of {name} has {EPOCH_S * (count + 1)} s of signal before it.")
    pieces = read(before).reshape(-1, count + 1, len(channels), EPOCH_S * SFREQ)
    stretches = pieces.swapaxes(1, 2).reshape(len(pieces), len(channels), -1)
    kept = before.groupby("seizure").tail(count).eval(f"time_s = time_s - {offset_s}")
    quiet = _far_from_seizures(patient, distance_s)
    both = join([table(cut_back(stretches, count, offset_s), kept), table(read(quiet), quiet)], [])
    ends = before.groupby("seizure").tail(1)[["patient", "record"]]
    return both[np.argsort(both.info.time_s)], candidates(
        stretches, channels, ends, count, range(EPOCH_S)
    )


def preseizure_study(
    dataset: str = "auto",
    *,
    channel: str = _FOUND_CHANNEL,
    channels: str = "",
    offset_s: int = 1,
    distance_s: float = _DISTANCE_S,
    **options: Any,
) -> Study:
    """Gül and colleagues' epochs of chb01 and chb08, or New Delhi's segments in their place.

    Each seizure gives 16 epochs, and twelve seizure-free stretches give as many each. Only these
    35 MB are downloaded. The ``info`` numbers each ``stretch``.

    Parameters
    ----------
    dataset : {"auto", "chbmit", "delhi"}
        ``"auto"`` takes CHB-MIT if it can be had without waiting.
    channel : str
        The channel of Table 3. It stands first in each table. In whole recordings of chb01 that
        are here, its epochs at every second make the study's ``continuous`` table.
    channels : str
        The three channels of Table 6, with commas. By default, each may be any channel.
    offset_s : int
        How long before the onset the last epoch ends: 0 to 5.
    distance_s : float
        From any seizure to a seizure-free epoch.
    **options
        Passed to :func:`preseizure_knn_features`.
    """
    check_choice("dataset", dataset, ("auto", "chbmit", "delhi"))
    check_choice("offset_s", offset_s, range(EPOCH_S + 1))
    named = [name.strip() for name in channels.split(",")] if channels else []
    if len(named) not in (0, 3):
        raise InputError(f"channels must name three channels, with commas; got {channels!r}.")
    corpus, why, asked = ChbMit(), "New Delhi was asked for.", dataset == "chbmit"
    tables, searched, notes = {}, {}, []
    try:
        for name in () if dataset == "delhi" else _PRESEIZURE_PATIENTS:
            with nullcontext() if asked else briefly():
                table, searched[name] = _stretches(
                    corpus, name, offset_s, distance_s, asked, options
                )
            if channel == _FOUND_CHANNEL and channel not in table.channels:
                channel = table.channels[0]
                notes.append(f"{name} has no {_FOUND_CHANNEL}, so {channel} stands in for it")
            table = table.pick([channel, *(named or table.channels)])
            if dropped := (~table.usable).sum():
                notes.append(f"{name}: dropped {dropped} epochs that are flat or railed")
            tables[name] = table[table.usable]
    except DataUnavailableError as error:
        if asked:
            raise
        tables, why = {}, str(error)
    if tables:
        whole = whole_record_candidates(corpus, "chb01", channel, **options)
        continuous = {"chb01": whole} if whole else {}
        first = tables["chb01"]
        choices = [first.pick([name]).channels for name in named] or [first.channels] * 3
        return Study("chbmit", _source(corpus), "", tables, continuous, searched, notes, choices)
    delhi = feature_table("delhi", "preseizure-knn", **options)
    delhi = delhi[delhi.labels != "ictal"]
    delhi = replace(
        delhi, channels=["one channel"], info=delhi.info.assign(stretch=delhi.info.index)
    )
    return Study(
        "delhi", delhi.source, why, {"New Delhi": delhi}, channel_choices=[delhi.channels] * 3
    )


def prediction_study(
    dataset: str = "auto",
    patients: str = "1,3,18,19,20,22",
    *,
    window_s: float = 300,
    reading: str = "computed",
    delete: bool = False,
) -> Study:
    """Gabara and colleagues' epochs, or short excerpts of chb01 and chb03 in their place.

    Parameters
    ----------
    dataset : {"auto", "chbmit", "excerpts"}
        ``"auto"`` takes those patients whose recordings are all here, and downloads nothing.
    patients : str
    window_s : float
        The pre-ictal window. The excerpts have only the last 10 s.
    reading : {"computed", "printed"}
        The features as the book computes them, or as the paper's Table 1 prints them.
    delete : bool
        As for :func:`patient_features`.
    """
    check_choice("dataset", dataset, ("auto", "chbmit", "excerpts"))
    check_choice("reading", reading, ("computed", "printed"))
    method = "channel-svm" if reading == "computed" else "channel-svm-printed"
    corpus, names, why = ChbMit(), patient_names(patients), "The excerpts were asked for."
    if dataset == "auto":
        names = [
            n for n in names if any((corpus.folder / n).glob("*.edf")) and not corpus.missing(n)
        ]
        why = "No patient's recordings are all here, and 10 GB are downloaded only on request."
    if dataset == "excerpts" or not names:
        excerpts = feature_table("all-channels", method)
        excerpts = excerpts[excerpts.usable]
        tables = {name: excerpts[excerpts.info.subject == name] for name in ("chb01", "chb03")}
        return Study("chbmit-excerpts", excerpts.source, why, tables)
    continuous = cohort_features(corpus, names, method, delete=delete)
    tables, notes = {}, []
    for name, whole in continuous.items():
        notes += [f"{name}: {note}" for note in corpus.patient(name).notes]
        notes += [note for note in whole.notes if getattr(note, "skipped", False)]
        if dropped := (~whole.usable).sum():
            notes.append(f"{name}: dropped {dropped} epochs that are flat or railed")
        labelled = label_onsets(whole, window_s)
        if (labelled.labels == "preictal").sum() >= _LEAST_PREICTAL_EPOCHS:
            tables[name] = labelled
        else:
            notes.append(f"{name}: too few pre-ictal epochs for a 70/30 split")
    if not tables:
        raise InputError(
            f"No patient has {_LEAST_PREICTAL_EPOCHS} pre-ictal epochs. Choose a longer window."
        )
    return Study("chbmit", _source(corpus), "", tables, continuous, notes=notes)

"""Epochs that Gül and colleagues may have measured, under each choice that they leave open."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from eegcore._errors import DataUnavailableError, InputError
from eegcore._files import cache_dir
from eegcore._locks import locked
from eegcore._types import Array
from eegcore.data import ChbMit, Patient, Recording, read_epochs, read_labels, simulate_signal
from eegcore.data.corpora import briefly, is_made_up
from eegcore.features.tables._bundle import RECIPES, computed_or_bundled
from eegcore.features.tables._cache import File, Request
from eegcore.features.tables._datasets import excerpt_index
from eegcore.features.tables._sets import featurise
from eegcore.features.tables._table import FeatureTable, join

SFREQ, EPOCH_S = 256, 5
STRETCH_EPOCHS = 16
_METHOD = "preseizure-knn"
_EXAMPLE_RECORD, _EXAMPLE_CHANNEL, _EXAMPLE_S = "chb01_03", "C3-P3", 20


def before_each_seizure(patient: Patient) -> pd.DataFrame:
    """The epochs that lead up to each seizure which has signal enough before it.

    There is one more than the paper's 16, so that those can be cut at any offset.
    """
    count = STRETCH_EPOCHS + 1
    epochs = patient.epochs(EPOCH_S, preictal_s=EPOCH_S * count, align="onset")
    before = epochs[epochs.label == "preictal"]
    return before.groupby("seizure").filter(lambda rows: len(rows) == count)


def cut_back(stretches: Array, count: int, offset_s: int) -> Array:
    """The last ``count`` epochs of each stretch that end ``offset_s`` before the stretch does."""
    stop, size = stretches.shape[-1] - offset_s * SFREQ, EPOCH_S * SFREQ
    cut = stretches[..., stop - count * size : stop].reshape(*stretches.shape[:2], count, size)
    return cut.swapaxes(1, 2).reshape(-1, stretches.shape[1], size)


def candidates(
    stretches: Array, channels: list[str], info: pd.DataFrame, count: int, offsets: range
) -> FeatureTable:
    """The features of stretches that end at an onset, for each offset and autoregression."""
    tables = []
    for offset_s in offsets:
        epochs = cut_back(stretches, count, offset_s)
        for ar_method in ("burg", "yule-walker"):
            about = info.iloc[np.arange(len(info)).repeat(count)]
            about = about.assign(offset_s=offset_s, ar_method=ar_method)
            options = {"reading": "found", "ar_method": ar_method}
            tables.append(
                featurise(epochs, SFREQ, _METHOD, channels=channels, info=about, **options)
            )
    return join(tables, [])


def _last_seconds() -> tuple[Array, list[str], pd.DataFrame]:
    index = read_labels(excerpt_index("all-channels")).stretches.query("label == 'preictal'")
    channels = Recording(index.path.iloc[0]).channels
    stretches = np.stack([Recording(path, channels).read() for path in index.path])
    return stretches, channels, pd.DataFrame({"patient": index.subject, "record": index.group})


def _excerpt_candidates() -> FeatureTable:
    return candidates(*_last_seconds(), 1, range(EPOCH_S + 1))


def candidate_epochs() -> FeatureTable:
    """Gül and colleagues' features of one epoch before each seizure of chb01 and chb03.

    The excerpts hold the last 10 s, so an epoch may end 0 to 5 s before the onset. The ``info``
    has ``patient``, ``record``, that ``offset_s``, and the ``ar_method``; both are there.
    """
    return computed_or_bundled("candidate-epochs", _excerpt_candidates)


def _from_the_database(records: list[str], channel: str, seconds: int) -> dict[str, Array]:
    """The last seconds before each record's first onset, from the stretches that the study uses."""
    corpus, signals = ChbMit(), {}
    for record in () if corpus.simulated else records:
        before = before_each_seizure(corpus.patient(record[:5]))
        seizures = before.seizure[before.record == record]
        if len(seizures) and not is_made_up(corpus):
            stretch = before[before.seizure == seizures.iloc[0]]
            signal = read_epochs(corpus, stretch, EPOCH_S, channels=[channel]).ravel()
            signals[record] = signal[-seconds * SFREQ :]
    return signals


def onset_signals(records: list[str], channel: str) -> dict[str, Array]:
    """The 10 s before the onset in each record, from the excerpts or else from CHB-MIT itself.

    It is empty if neither can be had.
    """
    with suppress(DataUnavailableError):
        stretches, channels, info = _last_seconds()
        signals = dict(zip(info.record, stretches[:, channels.index(channel)], strict=True))
        return {record: signals[record] for record in records}
    with suppress(InputError), briefly():  # only a picture depends on it
        return _from_the_database(records, channel, 10)
    return {}


def example_onset() -> tuple[str, Array, float]:
    """The 20 s of one channel before a seizure of chb01: a title, the signal in µV, and its rate.

    It comes from CHB-MIT if that can be had, or else from the excerpts. Failing both, it is
    simulated. The title says which.
    """
    record, channel = _EXAMPLE_RECORD, _EXAMPLE_CHANNEL
    with suppress(InputError, KeyError), briefly():
        signal = _from_the_database([record], channel, _EXAMPLE_S)[record]
        return f"{record}, {channel}", signal, SFREQ
    with suppress(DataUnavailableError):
        stretches = read_labels(excerpt_index("before-onset")).stretches
        excerpt = Recording(stretches.path[stretches.group == record].iloc[0], [channel])
        signal = excerpt.read()[0, -round(_EXAMPLE_S * excerpt.sfreq) :]
        return f"{record}, {channel}, low-passed at 30 Hz", signal, excerpt.sfreq
    return f"Simulated, in place of {record}", simulate_signal(_EXAMPLE_S, SFREQ), SFREQ


def whole_record_candidates(
    corpus: ChbMit, name: str, channel: str, **options: str
) -> FeatureTable | None:
    """The epochs that begin at each whole second, in those of a patient's files that are here."""
    tables = []
    for record in filter(corpus.has, corpus.patient(name).records.record):
        with locked(corpus.path(record)):  # another run may delete each recording that it has used
            file = File(corpus.path(record), cache_dir(), [channel], unit="uV")
            for offset_s in range(EPOCH_S) if corpus.has(record) else ():
                table = file.features(Request(_METHOD, EPOCH_S, dict(options), offset_s))
                about = table.info.assign(patient=name, record=record, offset_s=offset_s)
                tables.append(replace(table, info=about))
    return join(tables, []) if tables else None


RECIPES["candidate-epochs"] = _excerpt_candidates

"""The feature tables of Bonn, New Delhi and the CHB-MIT excerpts."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy

from eegcore._errors import DataUnavailableError, InputError, check_choice
from eegcore._files import cache_dir, data_dir
from eegcore._types import Array
from eegcore.data import Segments, load_bonn, load_delhi
from eegcore.features.formulas import peak_correlations
from eegcore.features.tables._bundle import RECIPES, computed_or_bundled, rounded
from eegcore.features.tables._cache import cached, entry_path
from eegcore.features.tables._labelled import labelled_features
from eegcore.features.tables._own_function import OwnFunction
from eegcore.features.tables._sets import METHODS, featurise, paper_epoch_s, with_defaults
from eegcore.features.tables._table import FeatureTable
from eegcore.papers.fuzzy_knn import WAVELETS

_SEGMENTS = ("bonn", "bonn-ae", "bonn-40hz", "bonn-rows", "delhi")
_EXCERPTS = ("one-channel", "before-onset", "all-channels")
_CORRELATIONS = ("correlation", "lagged-correlation", "reversed-correlation")
_LEAST_CORRELATION = 0.3
_ROWS, _ROW_SAMPLES = 23, 178


def excerpt_index(name: str) -> Path:
    index = data_dir() / "chbmit-excerpts" / name / "index.csv"
    if not index.exists():
        raise DataUnavailableError(
            f"The book's data page describes the excerpts; put them at {index.parent}."
        )
    return index


def _segments(dataset: str) -> Segments:
    data = load_delhi() if dataset == "delhi" else load_bonn()
    signals, info = data.signals, data.info
    if dataset == "bonn-ae":
        rows = info.label.isin(["A", "E"])
        signals, info = signals[rows], info[rows]
    elif dataset == "bonn-40hz":
        signals = scipy.signal.sosfiltfilt(
            scipy.signal.butter(4, 40, fs=data.sfreq, output="sos"), signals
        )
    elif dataset == "bonn-rows":
        signals = signals[:, : _ROWS * _ROW_SAMPLES].reshape(-1, _ROW_SAMPLES)
        info = info.loc[info.index.repeat(_ROWS)]
    return Segments(signals, data.sfreq, info)


def _peaks(signals: Array, *, reverse: bool) -> tuple[Array, Array]:
    """Cached, since this takes ten seconds and four chapters need it."""
    probe = np.round(peak_correlations(signals[:8], reverse=reverse), 9)  # it follows the formula
    entry = entry_path(cache_dir(), signals.tobytes() + probe.tobytes())

    def compute() -> FeatureTable:
        values = np.stack(peak_correlations(signals, reverse=reverse), axis=-1)
        return FeatureTable(values, ["r", "lag"], [], pd.DataFrame(), 0)

    values = cached(entry, compute).values
    return values[..., 0], values[..., 1].astype(int)


def _correlations(data: Segments, method: str) -> FeatureTable:
    info = data.info
    if method == "correlation":
        r = np.corrcoef(data.signals)
    else:
        r, lags = _peaks(data.signals, reverse=method == "reversed-correlation")
        partners = np.abs(r).argmax(axis=1)
        best = np.arange(len(r)), partners
        info = info.assign(partner=partners, lag=lags[best], r=r[best].round(4))
    r[np.abs(r) < _LEAST_CORRELATION] = 0
    return FeatureTable(r[:, None], list(info.record), ["ch1"], info, data.sfreq)


def _from_signals(dataset: str, method: str, options: dict[str, Any]) -> FeatureTable:
    if dataset in _EXCERPTS:
        # The Bonn methods have no epoch of their own, and the excerpts differ in length.
        epoch_s = paper_epoch_s(method) or paper_epoch_s("channel-svm")
        return labelled_features(excerpt_index(dataset), method, epoch_s=epoch_s, **options)
    if method in _CORRELATIONS:
        return _correlations(_segments(dataset), method)
    return _segment_features(dataset, _segments(dataset), method, options)


def _segment_features(
    dataset: str, data: Segments, method: str | OwnFunction, options: dict[str, Any]
) -> FeatureTable:
    table = featurise(data.signals[:, None], data.sfreq, method, info=data.info, **options)
    return rounded(table, 11) if dataset in ("bonn-40hz", "bonn-rows") else table


def _from_own_function(
    dataset: str, function: OwnFunction, options: dict[str, Any]
) -> FeatureTable:
    """It is computed afresh each time, since nothing stored can stand for a function."""
    if dataset in _EXCERPTS:
        raise InputError(
            f"A function of your own works with {', '.join(_SEGMENTS)}. For the CHB-MIT "
            "excerpts, read the files and pass their signals to featurise or extract."
        )
    try:
        data = _segments(dataset)
    except DataUnavailableError as error:
        raise DataUnavailableError(
            f"A function of your own needs the signals, as only features are bundled. {error}"
        ) from error
    # Rounded as the papers' tables are, so that an unchanged formula gives unchanged scores.
    return rounded(_segment_features(dataset, data, function, options))


def _name(dataset: str, method: str, options: dict[str, Any]) -> str:
    # eegcore.hardware builds on this module, so it cannot be asked for defaults while this loads.
    complete = method in _CORRELATIONS or "bits" in options
    settings = options if complete else with_defaults(method, options)
    return "_".join([dataset, method, *(str(v) for v in settings.values() if v is not None)])


def feature_table(dataset: str, method: str | OwnFunction, **options: Any) -> FeatureTable:
    """A data set's features: from its signals if they can be had, or else from the package.

    Parameters
    ----------
    dataset : str
        ``"bonn"``, ``"bonn-ae"`` (sets A and E), ``"bonn-40hz"`` (low-passed), ``"bonn-rows"``
        (each record cut into 23 rows of a second), ``"delhi"``, or the CHB-MIT excerpts
        ``"one-channel"``, ``"before-onset"`` and ``"all-channels"``.
    method : str or callable
        A paper's chapter, ``"extended"``, ``"channel-svm-printed"``, ``"fixed-point"`` or
        ``"integer"`` (the words of :func:`eegcore.hardware.integer_features`).
        For Bonn, ``"correlation"`` gives each record's correlation with every other, with values
        under 0.3 in size set to 0. ``"lagged-correlation"`` takes the largest at any lag, and
        adds each record's closest ``partner``, with its ``lag`` and ``r``, to the ``info``.
        ``"reversed-correlation"`` is the same against records that run backwards.

        A function of ``(x, sfreq)``, as :func:`featurise` describes it, gives your own features
        of Bonn or New Delhi. It needs the signals, and its table is never cached.
    **options
        Passed to the feature function. Only the settings that the book shows are bundled.
    """
    check_choice("dataset", dataset, (*_SEGMENTS, *_EXCERPTS))
    if callable(method):
        return _from_own_function(dataset, method, options)
    request = dataset, method, options
    return computed_or_bundled(_name(*request), partial(_from_signals, *request))


def _bundled_requests() -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Every table that the chapters ask for at their default parameters, or once did."""
    for method in METHODS:
        yield "bonn", method, {}
        yield "delhi", method, {}
    for method in ("extended", *_CORRELATIONS):
        yield "bonn", method, {}
    yield "bonn-40hz", "extended", {}
    yield "bonn-rows", "band-power", {}
    yield "bonn-rows", "channel-svm", {}
    for order in range(1, 7):
        yield "bonn-ae", "band-power", {"order": order}
    for wavelet in WAVELETS:
        yield "bonn-ae", "fuzzy-knn", {"wavelet": wavelet}
    yield "bonn", "five-class", {"subbands": "coefficients"}
    yield "bonn", "five-class", {"autocorrelation": "raw"}
    yield "bonn", "five-class", {"lowpass": True}
    for options in ({}, {"reading": "printed"}, {"ar_method": "burg"}):
        yield "one-channel", "preseizure-knn", options
    yield "delhi", "preseizure-knn", {"reading": "printed"}
    for reading in ("found", "computed", "printed"):
        yield "delhi", "preseizure-knn", {"reading": reading, "ar_method": "burg"}
    yield "delhi", "preseizure-knn", {"reading": "found"}
    yield "before-onset", "preseizure-knn", {}
    yield "before-onset", "channel-svm", {}
    yield "all-channels", "channel-svm", {}
    yield "all-channels", "channel-svm-printed", {}
    for bits in (6, 8, 10, 12, 16):
        yield "all-channels", "fixed-point", {"bits": bits}
    for bits in (8, 10, 12, 14):
        yield "all-channels", "integer", {"bits": bits}


RECIPES.update({_name(*asked): partial(_from_signals, *asked) for asked in _bundled_requests()})

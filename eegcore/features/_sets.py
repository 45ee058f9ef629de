"""The feature sets by name, and their application to epochs."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from eegcore import features
from eegcore._basics.errors import InputError, SignalTooShortError, check_choice, check_number
from eegcore._basics.speed import in_threads
from eegcore._basics.types import Array, Features
from eegcore.features import kernels
from eegcore.features._own_function import OwnFunction, apply_own_function
from eegcore.features._table import FeatureTable
from eegcore.papers.catalogue import PAPERS
from eegcore.papers.checks import unusable

FeatureFunction = Callable[..., Features]

METHODS = tuple(paper.name for paper in PAPERS)
_PAPER_EPOCH_S = {paper.name: paper.epoch_s for paper in PAPERS} | {
    "channel-svm-printed": 4.0,
    "band-energy": 1.0,
    "log-band-energy": 2.0,
}
# Each is looked up at its first use, which is when its module is loaded.
_FEATURE_SETS: dict[str, Callable[[], FeatureFunction]] = {
    **{paper.name: paper.load_features for paper in PAPERS},
    "channel-svm-printed": lambda: features.printed_channel_svm_features,
    "band-energy": lambda: features.band_energy_features,
    "log-band-energy": lambda: features.log_band_energy_features,
    "extended": lambda: features.extended_features,
    "mains-hum": lambda: features.hum_features,
    "fixed-point": lambda: features.fixed_point_features,
    "integer": lambda: features.integer_features,
}
_BLOCK_VALUES = 1 << 19


def feature_function(method: str) -> FeatureFunction:
    """The function that computes a feature set. A paper's quick twin is preferred."""
    if callable(method):  # files' features are cached by name, and a function has none to trust
        raise InputError(
            "This takes the name of a method. For a function of your own, read the signals and "
            "pass them to featurise or extract."
        )
    check_choice("method", method, _FEATURE_SETS)
    definition = _FEATURE_SETS[method]()
    return getattr(kernels, definition.__name__, definition)


def paper_epoch_s(method: str, given: float | None = None) -> float | None:
    """The epoch that was asked for, or else the paper's. None means all of the signal."""
    return _PAPER_EPOCH_S.get(method) if given is None else given


def with_defaults(method: str, options: dict[str, Any]) -> dict[str, Any]:
    """All of a feature set's options, so that equal requests look equal."""
    parameters = inspect.signature(feature_function(method)).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    if unknown := set(options) - set(defaults):
        raise InputError(
            f"{method} has no option {min(unknown)}; it has {', '.join(defaults) or 'none'}."
        )
    return defaults | options


def epoch_starts(n_samples: int, sfreq: float, epoch_s: float | None) -> tuple[Array, int]:
    """The first sample of each whole epoch, and an epoch's length. None means all the signal."""
    size = (
        n_samples if epoch_s is None else round(min(check_number("epoch", epoch_s), 1e12) * sfreq)
    )
    if size < 1:
        raise InputError("An epoch must hold at least one sample.")
    if n_samples < size:
        raise SignalTooShortError(
            f"the signal lasts {n_samples / sfreq:g} s, and an epoch needs {epoch_s:g} s"
        )
    return np.arange(n_samples // size) * size, size


def _apply_feature_set(
    rows: Array, sfreq: float, method: str, options: dict[str, Any]
) -> tuple[list[str], Array]:
    """The features' names, and their values of shape (rows, features), a block at a time."""
    options = with_defaults(method, options)
    step = max(1, _BLOCK_VALUES // rows.shape[1])

    def compute(first: int) -> tuple[list[str], Array]:
        block = np.ascontiguousarray(rows[first : first + step], dtype=float)
        with np.errstate(all="ignore"):
            if (bad := unusable(block)).any():
                block = np.where(bad[:, None], 0.0, block)
            by_name = feature_function(method)(block, sfreq, **options)
        values = np.stack(list(by_name.values()), axis=-1)
        values[bad | ~np.isfinite(values).all(axis=1)] = np.nan
        return list(by_name), values

    names, blocks = zip(*in_threads(compute, range(0, len(rows), step)), strict=True)
    return names[0], np.concatenate(blocks)


def _channel_names(channels: list[str] | None, n_channels: int) -> list[str]:
    if channels is None or len(channels) == 0:
        return [f"ch{number + 1}" for number in range(n_channels)]
    if isinstance(channels, str):
        raise InputError(f"channels must be a list of names, such as [{channels!r}].")
    if len(channels) != n_channels:
        raise InputError(
            f"channels must have one name for each channel, which is {n_channels}; "
            f"got {len(channels)}."
        )
    return list(channels)


def _epoch_info(info: pd.DataFrame | None, n_epochs: int) -> pd.DataFrame:
    if info is None:
        return pd.DataFrame({"epoch": range(n_epochs)})
    if len(info) != n_epochs:
        raise InputError(
            f"info must have one row for each epoch, which is {n_epochs}; got {len(info)}."
        )
    return info.reset_index(drop=True)


def featurise(
    epochs: Array,
    sfreq: float,
    method: str | OwnFunction,
    *,
    channels: list[str] | None = None,
    info: pd.DataFrame | None = None,
    **options: Any,
) -> FeatureTable:
    """Apply a paper's features, or a function of your own, to each channel of each epoch.

    A channel that has a missing value in an epoch, or is flat or railed for a quarter of it,
    gets NaN for that epoch. So does one for which any feature is not finite.

    Parameters
    ----------
    epochs : ndarray, shape (epochs, channels, samples)
        In µV.
    sfreq : float
    method : str or callable
        A chapter's name, or a function of ``(x, sfreq)``. The function is given one signal at a
        time, of shape (samples,). It returns a dictionary of named numbers, or else one number
        or a list or array of them, which are then named ``feature1``, ``feature2`` and so on.
    channels : list of str, optional
        One name for each channel.
    info : DataFrame, optional
        One row for each epoch.
    **options
        Passed to the feature function.

    Examples
    --------
    >>> def swing(x, sfreq):
    ...     return {"swing": x.max() - x.min()}
    >>> epochs = np.array([[[0, 3, 1, 2]], [[5, 0, -5, 1]]])
    >>> featurise(epochs, 256, swing).frame()
       swing
    0    3.0
    1   10.0
    """
    check_number("sfreq", sfreq)
    epochs = np.asarray(epochs)
    if epochs.ndim != 3 or not epochs.size:
        raise InputError(
            f"Epochs must have the shape (epochs, channels, samples); got {epochs.shape}."
        )
    n_epochs, n_channels, n_samples = epochs.shape
    channels, info = _channel_names(channels, n_channels), _epoch_info(info, n_epochs)

    rows = epochs.reshape(-1, n_samples)
    if callable(method):
        names, values = apply_own_function(rows, sfreq, method, options)
    else:
        names, values = _apply_feature_set(rows, sfreq, method, options)
    values = values.reshape(n_epochs, n_channels, -1)
    return FeatureTable(values, names, channels, info, float(sfreq))


def channel_mean(values: Array, method: str) -> Array:
    """Values of shape (epochs, channels, features), averaged over the channels."""
    if method != "log-band-energy":
        return values.mean(axis=1, keepdims=True)
    # These are the detector's, which must go on when one electrode fails.
    return np.ma.masked_invalid(values).mean(axis=1, keepdims=True).filled(np.nan)


def unusable_note(bad: Array, channels: list[str]) -> list[str]:
    if not bad.any():
        return []
    where = ", ".join(np.array(channels)[bad.any(axis=0)])
    return [
        f"{bad.sum()} of {bad.size} channel epochs are flat, railed or missing, and have NaN"
        f" features ({where})"
    ]

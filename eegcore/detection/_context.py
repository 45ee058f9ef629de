"""An epoch's features, set against the epochs around it. Rows are consecutive epochs."""

import numpy as np
import pandas as pd

from eegcore._basics.types import Array

_LEVEL_S, _SPREAD_S = 240, 600
_LEAST_SPREAD = 0.15  # in log10 units, so that a very steady signal does not magnify its noise
_WINDOWS_S = ((-40, -12), (-12, -4), (-4, 4), (4, 12))
AHEAD_S = 12


def against_recent_past(levels: Array, epoch_s: float) -> Array:
    """How unusual each logarithmic feature is, judged by the past alone.

    The median of the last four minutes is taken off. What is left is divided by its interquartile
    range over the last ten, and compressed by arsinh.
    """
    frame = pd.DataFrame(levels)
    rise = frame - frame.rolling(round(_LEVEL_S / epoch_s), min_periods=1).median()
    recent = rise.rolling(round(_SPREAD_S / epoch_s), min_periods=1)
    spread = recent.quantile(0.75) - recent.quantile(0.25)
    return np.arcsinh(rise / (spread + _LEAST_SPREAD)).to_numpy()


def window_mean(values: Array, epoch_s: float, start_s: float, stop_s: float) -> Array:
    """The mean over the epochs that begin from ``start_s`` to before ``stop_s`` after each one.

    The first and the last epoch stand in for those beyond the ends.
    """
    first = round(start_s / epoch_s)
    shifts = range(first, max(first + 1, round(stop_s / epoch_s)))
    rows = np.arange(len(values))
    return np.asarray(sum(values.take(rows + k, axis=0, mode="clip") for k in shifts)) / len(shifts)


def in_context(values: Array, epoch_s: float) -> Array:
    """Each feature's mean in four windows from 40 s back to 12 s ahead, and how much it jumps.

    A seizure builds up and holds, where most artefacts come and go.
    """
    means = [window_mean(values, epoch_s, *window) for window in _WINDOWS_S]
    jumps = np.abs(np.diff(values, axis=0, prepend=values[:1]))
    return np.hstack([*means, window_mean(jumps, epoch_s, -AHEAD_S, AHEAD_S)])


def smoothed(values: Array, epoch_s: float, window_s: float) -> Array:
    """The mean over a window around each epoch. For outputs of 0 and 1, this is a vote."""
    reach_s = epochs_each_side(epoch_s, window_s) * epoch_s
    return window_mean(values, epoch_s, -reach_s, reach_s + epoch_s)


def epochs_each_side(epoch_s: float, window_s: float) -> int:
    return int(window_s / epoch_s / 2)

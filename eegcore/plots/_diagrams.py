"""A method's steps, and a predictor's alarms over time."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.patches import FancyBboxPatch

from eegcore.plots._style import BLUE, GREY, ORANGE, legend_above, panels

if TYPE_CHECKING:  # only the prediction chapters load it
    from eegcore.evaluation._forecast import Forecast


_LINE_LETTERS = 78  # across all the boxes of a diagram
_GAP_S = 600


def pipeline(steps: Mapping[str, str]) -> None:
    """A row of boxes joined by arrows. Each key is a step's title, and its value says more."""
    _, ax = panels(height=1.35)
    for x, (title, text) in enumerate(steps.items()):
        box = FancyBboxPatch((x + 0.04, 0.08), 0.78, 0.84, "round,pad=0.03", mutation_aspect=1.2)
        ax.add_patch(box).set(facecolor="#e8f1f8", edgecolor=BLUE)
        ax.text(x + 0.43, 0.79, title, ha="center", va="center", weight="bold")
        wrapped = textwrap.fill(text, _LINE_LETTERS // len(steps) + 1)
        ax.text(x + 0.43, 0.39, wrapped, ha="center", va="center", size="small")
        if x:
            arrow = {"arrowstyle": "-|>", "color": BLUE, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", (x + 0.01, 0.5), (x - 0.15, 0.5), arrowprops=arrow)
    ax.set(xlim=(-0.01, len(steps) - 0.13), ylim=(0, 1))
    ax.set_axis_off()


def alarms(forecasts: Mapping[str, Forecast]) -> None:
    """For each title, the smoothed output over time, with its alarms and the seizures."""
    if not forecasts:
        return
    _, axes = panels(len(forecasts), height=0.9 + 1.6 * len(forecasts), squeeze=False)
    for ax, (title, found) in zip(axes.flat, forecasts.items(), strict=True):
        broken = np.where(np.diff(found.times, prepend=0) > _GAP_S, np.nan, found.share_positive)
        ax.plot(found.times / 3600, broken, color=GREY, lw=0.7)
        warnings = [(alarm / 3600, found.rule.warning_s / 3600) for alarm in found.alarms]
        ax.broken_barh(warnings, (0, 1), color="#fbe6b9", label="under warning")
        onsets, counted = found.onsets / 3600, found.counted
        ax.vlines(onsets[counted], 0, 1, color="black", label="seizure to predict")
        ax.vlines(onsets[~counted], 0, 1, color="black", ls="--", lw=0.8, label="not counted")
        true = found.rule.fulfilled(found.alarms, found.onsets)
        marks = {"true alarm": (true, "v", BLUE), "false alarm": (~true, "X", ORANGE)}
        for label, (rows, marker, colour) in marks.items():
            times = found.alarms[rows] / 3600
            ax.plot(times, np.full(len(times), 1.1), marker, color=colour, label=label)
        ax.axhline(found.rule.threshold, color=GREY, ls=":", label="alarm threshold")
        ax.set(title=title, ylabel="Share positive", ylim=(0, 1.2))
    ax.set(xlabel="Time (hours)")
    legend_above(ax, 3)

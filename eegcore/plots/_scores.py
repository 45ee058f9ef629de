"""Figures of scores, with their intervals."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties

from eegcore.evaluation._scores import summaries
from eegcore.plots._style import BLUE, GREY, ORANGE, PALETTE, legend_above, literal, panels, percent


def intervals(
    ax: Axes, series: Mapping[str, pd.DataFrame], *, marks: Mapping[str, pd.Series] | None = None
) -> None:
    """Dots with intervals, from tables of ``score``, ``low`` and ``high`` with the same rows.

    ``marks`` adds single values, such as published ones, as black crosses.
    """
    names = list(next(iter(series.values())).index)
    for number, (label, rows) in enumerate(series.items()):
        y = np.arange(len(names)) + 0.24 * (number - (len(series) - 1) / 2)
        ax.hlines(y, rows.low, rows.high, color=PALETTE[number], lw=1.6)
        ax.plot(rows.score, y, "osD^"[number % 4], color=PALETTE[number], ms=5, label=label)
    for label, values in (marks or {}).items():
        ax.plot(
            values.reindex(names), range(len(names)), "x", color="black", mew=1.4, ms=6, label=label
        )
    ax.set_yticks(range(len(names)), literal(names))
    ax.set(ylim=(len(names) - 0.5, -0.5), xlabel="Balanced accuracy, with 95% interval")
    ax.grid(axis="x", color="0.92")
    percent(ax, "x")
    if len(series) + len(marks or {}) > 1 and not ax.figure.legends:
        ax.figure.legend(loc="outside upper center", ncols=4)


def compare(
    series: Mapping[str, Any],
    *,
    marks: Mapping[str, pd.Series] | None = None,
    line: tuple[str, float] | None = None,
    label: str = "",
) -> None:
    """A figure of :func:`intervals`. A series may also be a dictionary of held-out results.

    ``line`` names a level, such as chance, to draw through all the rows, and ``label`` replaces
    the axis's own.
    """
    tables = {k: v if isinstance(v, pd.DataFrame) else summaries(v) for k, v in series.items()}
    rows = len(next(iter(tables.values())))
    figure, ax = panels(height=1.0 + rows * (0.2 + 0.09 * len(tables)))
    if line:
        ax.axvline(line[1], color=GREY, ls=":", label=line[0])
    intervals(ax, tables, marks=marks)
    ax.set_xlabel(label or ax.get_xlabel())
    if line and not figure.legends:
        legend_above(ax)


def curves(ax: Axes, scores: pd.DataFrame, levels: pd.Series | None = None) -> None:
    """Each column of scores against the index. ``levels`` adds a dashed line for a column."""
    for number, (name, values) in enumerate(scores.items()):
        colour = PALETTE[number % len(PALETTE)]
        marker: dict[str, Any] = {"marker": "os^DvPX"[number % 7], "mfc": "none", "mew": 1, "ms": 6}
        ax.plot(values.dropna(), color=colour, label=name, **marker)
        if levels is not None:
            ax.axhline(levels[name], color=colour, ls="--", lw=0.8)
    ax.set(xlabel=scores.index.name, ylabel="Accuracy")
    ax.legend(fontsize="small")
    percent(ax)


def confusion(matrices: Mapping[str, pd.DataFrame]) -> None:
    """Confusion matrices, three to a row: counts as numbers, and each row's shares as colour."""
    columns = min(3, len(matrices))
    rows = math.ceil(len(matrices) / columns)
    spacing = {"squeeze": False, "gridspec_kw": {"hspace": 0.1}}
    axes = np.ravel(panels(rows, columns, height=2.7 * rows, **spacing)[1])
    for ax, (title, counts) in zip(axes, matrices.items(), strict=False):
        shares, names = counts.div(counts.sum(axis=1), axis=0), literal(counts.index)
        look = {"cmap": "Blues", "vmin": 0, "vmax": 1, "cbar": False, "square": True}
        sns.heatmap(
            shares, annot=counts, fmt=".0f", xticklabels=names, yticklabels=names, ax=ax, **look
        )
        ax.set(title=title, xlabel="Predicted", ylabel="True")
    for ax in axes[len(matrices) :]:
        ax.set_axis_off()


def control(scores: pd.DataFrame) -> None:
    """Rows of :func:`~eegcore.evaluation.meaningless_label_control`, with a ``patient`` column."""
    names = {"random_split": "epochs split at random", "held_out": "whole stretches held out"}
    long = scores.rename(columns=names).melt("patient", list(names.values()), "split", "score")
    _, ax = panels(height=3.0)
    layout = {"x": "patient", "y": "score", "hue": "split", "ax": ax}
    sns.stripplot(
        long, dodge=True, jitter=0.2, size=3.5, alpha=0.7, palette=[ORANGE, BLUE], **layout
    )
    mean = {"marker": "_", "markersize": 26, "linestyle": "none", "errorbar": None, "legend": False}
    sns.pointplot(long, dodge=0.4, palette=["black"] * 2, zorder=5, **mean, **layout)
    ax.axhline(0.5, color=GREY, ls=":")
    ax.set(xlabel="", ylabel="Balanced accuracy (bar: mean)", ylim=(0.15, 1.04))
    ax.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    percent(ax)


def invented_onsets(draws: pd.DataFrame, *, title: str = "") -> None:
    """Real onsets beside invented ones, for each patient and under both splits.

    ``draws`` holds rows of :func:`~eegcore.evaluation.both_splits`, each with its ``patient``
    and its ``onsets``, ``"real"`` or ``"invented"``. A bar is the mean, and its line the central
    95 % of the draws. ``title`` stands above the legend.
    """
    titles = {"random_split": "Epochs split at random", "held_out": "Whole records held out"}
    looks = {
        "real": {"label": "real onsets", "color": BLUE},
        "invented": {"label": "invented onsets: nothing to predict", "color": ORANGE},
    }
    height = 1.3 + 0.48 * draws.patient.nunique() + (0.25 if title else 0)
    figure, axes = panels(1, 2, height=height, sharex=True, sharey=True)
    # High scores need room for their figures beside them, and low ones must not be cut off.
    left = min(0.3, draws.score.min() - 0.02)
    right = 1 if draws.score.max() < 0.9 else 1.12
    for ax, (split, heading) in zip(axes, titles.items(), strict=True):
        for shift, (onsets, look) in zip((-0.19, 0.19), looks.items(), strict=True):
            own = draws[(draws.split == split) & (draws.onsets == onsets)]
            scores = own.groupby("patient", sort=False).score
            mean, y = scores.mean(), np.arange(scores.ngroups) + shift
            ax.barh(y, mean - 0.5, 0.34, left=0.5, **look)
            ax.hlines(y, scores.quantile(0.025), scores.quantile(0.975), color="black", lw=0.9)
            for row, value in zip(y, mean, strict=True):
                ax.text(right, row, f"{value:.0%}", color=look["color"], ha="right", va="center")
        ax.axvline(0.5, color=GREY)
        ax.set(title=heading, xlabel="Balanced accuracy (50% is chance)", xlim=(left, right))
        percent(ax, "x")
    ax.set_yticks(range(len(mean)), mean.index)
    ax.invert_yaxis()
    legend_above(ax)
    figure.legends[0].set_title(title, FontProperties(weight="bold"))

"""Figures of signals, their epochs and their features."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from eegcore._basics.types import Array
from eegcore.plots._style import BLUE, ORANGE, PALETTE, panels


def traces(columns: Mapping[str, Mapping[str, Array]], duration_s: float) -> None:
    """A grid of signals: one titled column for each outer key, and one row for each inner key."""
    count = len(next(iter(columns.values())))
    figure, axes = panels(count, len(columns), height=0.8 * count + 0.8, sharex=True, squeeze=False)
    for column, colour, (title, signals) in zip(
        np.transpose(axes), PALETTE, columns.items(), strict=False
    ):
        for ax, (name, signal) in zip(column, signals.items(), strict=True):
            ax.plot(
                np.linspace(0, duration_s, len(signal), endpoint=False),
                signal,
                color=colour,
                lw=0.5,
            )
            ax.set_ylabel(f"{name}\n(µV)")
        column[0].set_title(title)
        column[-1].set_xlabel("Time (s)")
    figure.align_ylabels()


def epoch_cuts(signal: Array, sfreq: float, epoch_s: float, title: str) -> None:
    """A signal that ends at a seizure's onset, with its epochs shaded and numbered."""
    duration_s = len(signal) / sfreq
    _, ax = panels(height=2.2)
    ax.plot(np.arange(len(signal)) / sfreq - duration_s, signal, color=BLUE, lw=0.5)
    for number, start in enumerate(np.arange(-duration_s, -epoch_s / 2, epoch_s), start=1):
        ax.axvspan(start, start + epoch_s, color=ORANGE, alpha=0.06 if number % 2 else 0.16, lw=0)
        place = {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "top"}
        ax.text(start + epoch_s / 2, 0.97, f"epoch {number}", **place)
    ax.margins(y=0.2)
    ax.set_xticks(np.arange(-duration_s, epoch_s / 2, epoch_s))
    ax.set(xlim=(-duration_s, 0), title=title, ylabel="Voltage (µV)")
    ax.set_xlabel("Time from the seizure's onset (s)")


def distributions(features: pd.DataFrame, labels: Array, title: str) -> None:
    """A histogram of each feature, three to a row, for pre-ictal epochs and for the others."""
    rows = math.ceil(features.shape[1] / 3)
    figure, axes = panels(rows, 3, height=0.9 + 1.4 * rows)
    classes = {"other epochs": labels != "preictal", "pre-ictal": labels == "preictal"}
    for ax, (name, values) in zip(axes.flat, features.items(), strict=False):
        bins = np.linspace(values.quantile(0.005), values.quantile(0.995), 18)
        for label, own in classes.items():
            shares = np.full(own.sum(), 1 / own.sum())
            ax.hist(values[own], bins, weights=shares, alpha=0.6, label=label)
        ax.set_xlabel(name)
    figure.supylabel("Share of epochs", size="medium")
    figure.legend(*ax.get_legend_handles_labels(), title=title, ncols=2, loc="outside upper center")

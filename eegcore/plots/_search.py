"""Figures of the search for the epochs that Gül and colleagues used."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import seaborn as sns

from eegcore._basics.types import Array
from eegcore.features._table import FeatureTable
from eegcore.plots._style import BLUE, GREY, ORANGE, panels


def found_epochs(signals: Mapping[str, Array], matches: pd.DataFrame) -> None:
    """Plot the 10 s before each onset, and shade the epoch that matches the paper's Table 3.

    ``signals`` come from :func:`eegcore.features.onset_signals`, and ``matches`` from
    :func:`eegcore.evaluation.find_extremes`. A record whose signal is unavailable stays blank.
    """
    by_record = sorted(matches.groupby("record"), key=lambda pair: -len(pair[1]))
    _, axes = panels(len(by_record), height=0.4 + 1.3 * len(by_record), sharex=True, squeeze=False)
    for ax, (record, rows) in zip(axes.flat, by_record, strict=True):
        end = -rows.offset_s.iloc[0]
        ax.axvspan(end - 5, end, color=ORANGE, alpha=0.12, lw=0)
        if record in signals:
            ax.plot(np.linspace(-10, 0, len(signals[record])), signals[record], color=BLUE, lw=0.5)
        else:
            ax.text(-9.8, 0.5, "The signal is not available.", color=GREY)
        printed = rows.feature.str.replace("_", " ") + " " + rows.printed
        ax.text(1.02, 0.5, "\n".join(printed), transform=ax.transAxes, va="center", size="small")
        ax.set(xlim=(-10, 0), ylabel=f"{record}\n(µV)")
    ax.set_xlabel("Time from the seizure's onset (s)")


def match_grid(counts: pd.Series, candidates: FeatureTable) -> None:
    """Plot how many of the paper's printed minima and maxima the candidate epochs match.

    ``counts`` is indexed by ``patient``, ``channel`` and ``offset_s``.
    """
    patients, offsets = candidates.info.patient.unique(), candidates.info.offset_s.unique()
    _, axes = panels(1, len(patients), height=4.6, sharey=True)
    for ax, patient in zip(axes, patients, strict=True):
        grid = counts[patient].unstack().reindex(index=candidates.channels, columns=offsets)
        colours = {"cmap": "Blues", "vmin": 0, "vmax": counts.max(), "cbar": False}
        sns.heatmap(grid, annot=True, linewidths=0.5, yticklabels=True, ax=ax, **colours)
        ax.set(title=patient, xlabel="Seconds from the epoch's end to the onset", ylabel="")
        ax.set_facecolor("0.97")

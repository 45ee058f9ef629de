"""The book's figure style, and the figures that more than a few lines of seaborn would take."""

from typing import TYPE_CHECKING

from eegcore._basics.lazy import forward

if TYPE_CHECKING:
    from eegcore.detection._display import excerpt, timelines
    from eegcore.plots._controls import control, invented_onsets, paired_onsets
    from eegcore.plots._diagrams import alarms, pipeline
    from eegcore.plots._heads import head, heads
    from eegcore.plots._scores import compare, confusion, curves, intervals
    from eegcore.plots._search import found_epochs, match_grid
    from eegcore.plots._signals import distributions, epoch_cuts, traces
    from eegcore.plots._style import BLUE, GREEN, GREY, ORANGE, panels, percent, use_style

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "alarms",
    "compare",
    "confusion",
    "control",
    "curves",
    "distributions",
    "epoch_cuts",
    "excerpt",
    "found_epochs",
    "head",
    "heads",
    "intervals",
    "invented_onsets",
    "match_grid",
    "paired_onsets",
    "panels",
    "percent",
    "pipeline",
    "timelines",
    "traces",
    "use_style",
]
__getattr__, __dir__ = forward(__name__)

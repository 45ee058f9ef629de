"""Arrays in, numbers out: the book's own formulas. The papers' are in :mod:`eegcore.papers`."""

from eegcore.features.formulas._band_energy import (
    ENERGY_BANDS,
    band_energy_features,
    log_band_energy_features,
)
from eegcore.features.formulas._context import AHEAD_S, against_recent_past, in_context, window_mean
from eegcore.features.formulas._extended import extended_features
from eegcore.features.formulas._likeness import peak_correlations
from eegcore.features.formulas._threads import each_in_threads, in_threads, thread_count

__all__ = [
    "AHEAD_S",
    "ENERGY_BANDS",
    "against_recent_past",
    "band_energy_features",
    "each_in_threads",
    "extended_features",
    "in_context",
    "in_threads",
    "log_band_energy_features",
    "peak_correlations",
    "thread_count",
    "window_mean",
]

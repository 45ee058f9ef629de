"""Arrays in, numbers out: the shared formulas, then one module a paper."""

from eegcore.features.formulas._band_energy import (
    ENERGY_BANDS,
    band_energy_features,
    log_band_energy_features,
)
from eegcore.features.formulas._band_power import BANDS, band_power_features, bandpass_subbands
from eegcore.features.formulas._channel_svm import (
    KMAX,
    NAMES,
    channel_svm_features,
    higuchi_weights,
)
from eegcore.features.formulas._channel_svm_printed import printed_channel_svm_features
from eegcore.features.formulas._context import AHEAD_S, against_recent_past, in_context, window_mean
from eegcore.features.formulas._extended import extended_features
from eegcore.features.formulas._five_class import db4_subbands, five_class_features
from eegcore.features.formulas._fuzzy_knn import WAVELETS, biorthogonal_subbands, fuzzy_knn_features
from eegcore.features.formulas._likeness import peak_correlations
from eegcore.features.formulas._preseizure_knn import preseizure_knn_features
from eegcore.features.formulas._primitives import as_signal, band_powers, power_spectrum, unusable
from eegcore.features.formulas._threads import each_in_threads, in_threads, thread_count

__all__ = [
    "AHEAD_S",
    "BANDS",
    "ENERGY_BANDS",
    "KMAX",
    "NAMES",
    "WAVELETS",
    "against_recent_past",
    "as_signal",
    "band_energy_features",
    "band_power_features",
    "band_powers",
    "bandpass_subbands",
    "biorthogonal_subbands",
    "channel_svm_features",
    "db4_subbands",
    "each_in_threads",
    "extended_features",
    "five_class_features",
    "fuzzy_knn_features",
    "higuchi_weights",
    "in_threads",
    "in_context",
    "log_band_energy_features",
    "peak_correlations",
    "power_spectrum",
    "preseizure_knn_features",
    "printed_channel_svm_features",
    "thread_count",
    "unusable",
    "window_mean",
]

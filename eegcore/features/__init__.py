"""From signals to feature tables.

A feature function takes an array of shape (..., samples) in µV and a sampling rate, and returns
a dictionary of named arrays of shape (...).
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from eegcore.features.formulas import (
    against_recent_past,
    band_energy_features,
    extended_features,
    in_context,
)
from eegcore.features.tables import (
    METHODS,
    FeatureTable,
    Study,
    candidate_epochs,
    example_onset,
    feature_table,
    featurise,
    file_features,
    hour_features,
    label_onsets,
    labelled_features,
    onset_signals,
    patient_features,
    prediction_study,
    preseizure_study,
)
from eegcore.papers.band_power import BANDS, band_power_features, bandpass_subbands
from eegcore.papers.channel_svm import channel_svm_features, printed_channel_svm_features
from eegcore.papers.common import band_powers, power_spectrum
from eegcore.papers.five_class import db4_subbands, five_class_features
from eegcore.papers.fuzzy_knn import WAVELETS, biorthogonal_subbands, fuzzy_knn_features
from eegcore.papers.preseizure_knn import preseizure_knn_features

if TYPE_CHECKING:
    from eegcore.features.tables import FeatureExtractor, extract

__all__ = [
    "BANDS",
    "METHODS",
    "WAVELETS",
    "FeatureExtractor",
    "FeatureTable",
    "Study",
    "against_recent_past",
    "band_energy_features",
    "band_power_features",
    "band_powers",
    "bandpass_subbands",
    "biorthogonal_subbands",
    "candidate_epochs",
    "channel_svm_features",
    "db4_subbands",
    "example_onset",
    "extended_features",
    "extract",
    "feature_table",
    "featurise",
    "file_features",
    "five_class_features",
    "fixed_point_features",
    "fuzzy_knn_features",
    "hour_features",
    "in_context",
    "label_onsets",
    "labelled_features",
    "onset_signals",
    "patient_features",
    "power_spectrum",
    "prediction_study",
    "preseizure_knn_features",
    "preseizure_study",
    "printed_channel_svm_features",
]

# These load late: hardware builds on this package, and the commands start without scikit-learn.
_LATE = {
    "FeatureExtractor": "eegcore.features.tables",
    "extract": "eegcore.features.tables",
    "fixed_point_features": "eegcore.hardware",
}


def __getattr__(name: str) -> Any:
    if name in _LATE:
        return resolve_name(f"{_LATE[name]}:{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *_LATE]

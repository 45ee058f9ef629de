"""Quick twins of the papers' feature functions, for :func:`eegcore.features.featurise`.

The definitions are in :mod:`eegcore.papers`. Each twin has its definition's name, arguments and
results, and the tests hold the two together. To learn what a feature is, read the definition.
"""

from collections.abc import Callable

from eegcore._types import Features
from eegcore.features.kernels._band_power import band_power_features
from eegcore.features.kernels._channel_svm import (
    NAMES,
    channel_svm_features,
    higuchi_weights,
    printed_channel_svm_features,
)
from eegcore.features.kernels._five_class import five_class_features
from eegcore.features.kernels._fuzzy_knn import fuzzy_knn_features
from eegcore.features.kernels._preseizure_knn import preseizure_knn_features

TWINS: dict[str, Callable[..., Features]] = {
    "band-power": band_power_features,
    "fuzzy-knn": fuzzy_knn_features,
    "five-class": five_class_features,
    "preseizure-knn": preseizure_knn_features,
    "channel-svm": channel_svm_features,
    "channel-svm-printed": printed_channel_svm_features,
}

__all__ = ["NAMES", "TWINS", "channel_svm_features", "higuchi_weights"]

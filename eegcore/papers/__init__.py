"""The papers: one module each, with its published numbers in a CSV beside it.

A module holds the paper's formulas in plain NumPy, SciPy and PyWavelets, the
function that collects them as its features, and its classifier. Each formula
works along the last axis, so it takes one signal or an array of many.

A module imports scikit-learn only inside its classifier, and reaches
``scipy.signal`` and ``scipy.stats`` through ``import scipy``, which loads them
at their first use. That lets ``eegcore features`` start without them.
"""

from typing import TYPE_CHECKING

from eegcore._basics.lazy import forward

if TYPE_CHECKING:
    from eegcore.papers.band_power import (
        band_power_classifier,
        band_power_features,
    )
    from eegcore.papers.channel_svm import (
        channel_svm_classifier,
        channel_svm_features,
    )
    from eegcore.papers.five_class import (
        five_class_classifier,
        five_class_features,
    )
    from eegcore.papers.fuzzy_knn import (
        fuzzy_knn_classifier,
        fuzzy_knn_features,
    )
    from eegcore.papers.preseizure_knn import (
        preseizure_knn_classifier,
        preseizure_knn_features,
    )

__all__ = [
    "band_power_classifier",
    "band_power_features",
    "channel_svm_classifier",
    "channel_svm_features",
    "five_class_classifier",
    "five_class_features",
    "fuzzy_knn_classifier",
    "fuzzy_knn_features",
    "preseizure_knn_classifier",
    "preseizure_knn_features",
]
__getattr__, __dir__ = forward(__name__)

"""The twin of ``fuzzy_knn_features``, whose sums of squares need no temporary arrays."""

from eegcore._basics.types import Array, Features
from eegcore.features.kernels._sums import sum_of_squares, variance
from eegcore.papers.fuzzy_knn import biorthogonal_subbands, psd_maximum


def fuzzy_knn_features(x: Array, sfreq: float, *, wavelet: str = "bior3.1") -> Features:
    features = {}
    for name, band in biorthogonal_subbands(x, sfreq, wavelet=wavelet).items():
        features[f"{name}_variance"] = variance(band, ddof=0)
        features[f"{name}_energy"] = sum_of_squares(band)
        features[f"{name}_psd_max"] = psd_maximum(band)
    return features

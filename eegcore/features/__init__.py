"""From signals to feature tables.

A feature function takes an array of shape (..., samples) in µV and a sampling rate, and returns
a dictionary of named arrays of shape (...).
"""

from eegcore.features._band_power import BANDS, band_power_features, bandpass_subbands
from eegcore.features._batch import file_features, labelled_features, patient_features
from eegcore.features._channel_svm import channel_svm_features
from eegcore.features._datasets import feature_table
from eegcore.features._extended import extended_features
from eegcore.features._five_class import db4_subbands, five_class_features
from eegcore.features._fixed_point import fixed_point_features
from eegcore.features._fuzzy_knn import WAVELETS, biorthogonal_subbands, fuzzy_knn_features
from eegcore.features._preseizure_knn import preseizure_knn_features
from eegcore.features._primitives import band_powers, power_spectrum
from eegcore.features._sets import METHODS, featurise
from eegcore.features._table import FeatureTable
from eegcore.features._transformer import FeatureExtractor, extract

__all__ = [
    "BANDS",
    "METHODS",
    "WAVELETS",
    "FeatureExtractor",
    "FeatureTable",
    "band_power_features",
    "band_powers",
    "bandpass_subbands",
    "biorthogonal_subbands",
    "channel_svm_features",
    "db4_subbands",
    "extended_features",
    "extract",
    "feature_table",
    "featurise",
    "file_features",
    "five_class_features",
    "fixed_point_features",
    "fuzzy_knn_features",
    "labelled_features",
    "patient_features",
    "power_spectrum",
    "preseizure_knn_features",
]

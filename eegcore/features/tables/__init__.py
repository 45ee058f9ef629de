"""The feature table, its cache and bundle, and batches of files."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eegcore.features.tables._batch import file_features, run_tasks
from eegcore.features.tables._bundle import RECIPES, computed_or_bundled, rebuild_bundle
from eegcore.features.tables._cache import Request, formula_fingerprint, prune_cache
from eegcore.features.tables._candidates import candidate_epochs, example_onset, onset_signals
from eegcore.features.tables._datasets import feature_table
from eegcore.features.tables._epochs import EVERY_CHANNEL, Epochs
from eegcore.features.tables._hours import hour_features, hours_by_channel, rebuild_hours
from eegcore.features.tables._labelled import LabelledFiles, labelled_features
from eegcore.features.tables._onsets import label_onsets, seizure_spans
from eegcore.features.tables._patients import patient_features
from eegcore.features.tables._sets import METHODS, featurise, paper_epoch_s
from eegcore.features.tables._studies import (
    Study,
    prediction_study,
    preseizure_downloads,
    preseizure_study,
)
from eegcore.features.tables._table import FeatureTable

if TYPE_CHECKING:
    from eegcore.features.tables._transformer import FeatureExtractor, extract

__all__ = [
    "EVERY_CHANNEL",
    "METHODS",
    "RECIPES",
    "Epochs",
    "FeatureExtractor",
    "FeatureTable",
    "LabelledFiles",
    "Request",
    "Study",
    "candidate_epochs",
    "computed_or_bundled",
    "example_onset",
    "extract",
    "feature_table",
    "featurise",
    "file_features",
    "formula_fingerprint",
    "hour_features",
    "hours_by_channel",
    "label_onsets",
    "labelled_features",
    "onset_signals",
    "paper_epoch_s",
    "patient_features",
    "prediction_study",
    "preseizure_downloads",
    "preseizure_study",
    "prune_cache",
    "rebuild_bundle",
    "rebuild_hours",
    "run_tasks",
    "seizure_spans",
]


def __getattr__(name: str) -> Any:
    # These need scikit-learn and most of MNE, which take a second to import.
    if name in ("FeatureExtractor", "extract"):
        return getattr(import_module(f"{__name__}._transformer"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

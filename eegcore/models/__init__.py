"""The papers' classifiers and selectors, as scikit-learn estimators."""

from pkgutil import resolve_name
from typing import Any

from eegcore.models._c45 import C45
from eegcore.models._eta import EtaSelector, eta
from eegcore.models._families import FamilySearchSVM
from eegcore.models._fuzzy import FuzzyKNN, fuzzy_vote
from eegcore.models._matlab import matlab_classifiers
from eegcore.models._perceptron import WekaPerceptron
from eegcore.models._pruning import ChannelPruner, SubsetSearchSVM
from eegcore.models._sampling import Balanced, systematic_sample
from eegcore.models._weka import WekaForest, WekaIBk, WekaNaiveBayes, WekaSMO, weka_classifiers

__all__ = [
    "C45",
    "Balanced",
    "ChannelPruner",
    "EtaSelector",
    "FamilySearchSVM",
    "FuzzyKNN",
    "SubsetSearchSVM",
    "WekaForest",
    "WekaIBk",
    "WekaNaiveBayes",
    "WekaPerceptron",
    "WekaSMO",
    "eta",
    "fixed_point_predict",
    "fuzzy_vote",
    "hardware_cost",
    "matlab_classifiers",
    "systematic_sample",
    "weka_classifiers",
]


def __getattr__(name: str) -> Any:
    # These are defined in eegcore.hardware, which builds on this package, so they load late.
    if name in ("fixed_point_predict", "hardware_cost"):
        return resolve_name(f"eegcore.hardware:{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

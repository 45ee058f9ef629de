"""The papers' classifiers and selectors, as scikit-learn estimators."""

from eegcore.models._c45 import C45
from eegcore.models._eta import EtaSelector
from eegcore.models._fuzzy import FuzzyKNN
from eegcore.models._hardware import fixed_point_predict, hardware_cost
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
    "FuzzyKNN",
    "SubsetSearchSVM",
    "WekaForest",
    "WekaIBk",
    "WekaNaiveBayes",
    "WekaPerceptron",
    "WekaSMO",
    "fixed_point_predict",
    "hardware_cost",
    "matlab_classifiers",
    "systematic_sample",
    "weka_classifiers",
]

"""What the book's own classifiers have in common."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from eegcore._basics.checks import blaming_input
from eegcore._basics.types import Array


class Classifier(ClassifierMixin, BaseEstimator):
    """Checks input and numbers the classes. A tie goes to the first class, as in Weka."""

    def fit(self, X: Any, y: Any) -> Self:
        with blaming_input():
            X, y = validate_data(self, X, y, dtype=np.float64, order="C")
            check_classification_targets(y)
        self.classes_, codes = np.unique(y, return_inverse=True)
        self._fit(X, codes)
        return self

    def predict_proba(self, X: Any) -> Array:
        check_is_fitted(self)
        with blaming_input():
            X = validate_data(self, X, dtype=np.float64, reset=False)
        weights = self._class_weights(X)
        return weights / weights.sum(axis=1, keepdims=True)

    def predict(self, X: Any) -> Array:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _fit(self, X: Array, codes: Array) -> None:
        raise NotImplementedError

    def _class_weights(self, X: Array) -> Array:
        raise NotImplementedError

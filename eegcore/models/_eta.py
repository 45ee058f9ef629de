"""Feature selection by the Eta correlation."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from eegcore._types import Array


class EtaSelector(SelectorMixin, BaseEstimator):
    """Keep the features whose Eta exceeds a threshold; if none does, keep the best one.

    Eta is the root of the share of a feature's variance that lies between the classes. For two
    classes it is the size of the point-biserial correlation.

    Parameters
    ----------
    threshold : float

    Attributes
    ----------
    eta_ : ndarray
    """

    def __init__(self, threshold: float = 0.5) -> None:
        self.threshold = threshold

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, dtype=np.float64)
        centred = X - X.mean(axis=0)
        between = sum(centred[y == c].sum(axis=0) ** 2 / (y == c).sum() for c in np.unique(y))
        self.eta_ = np.sqrt(
            between / np.where(np.ptp(X, axis=0) > 0, (centred**2).sum(axis=0), np.inf)
        )
        return self

    def _get_support_mask(self) -> Array:
        check_is_fitted(self)
        return (self.eta_ > self.threshold) | (np.arange(len(self.eta_)) == self.eta_.argmax())

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

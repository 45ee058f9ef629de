"""Feature selection by the Eta correlation."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from eegcore._basics.types import Array


def eta(X: Array, y: Array) -> Array:
    r"""The Eta correlation of each feature with the classes.

    .. math:: \eta = \sqrt{\frac{\sum_c n_c (\bar x_c - \bar x)^2}{\sum_i (x_i - \bar x)^2}}

    Class c has :math:`n_c` cases, with the mean :math:`\bar x_c`. For two classes, Eta is the size
    of the point-biserial correlation.

    Parameters
    ----------
    X : ndarray, shape (cases, features)
    y : ndarray, shape (cases,)

    References
    ----------
    Gül et al., equations 1 and 2.

    Examples
    --------
    >>> X = np.array([[1.0, 1.0], [1.0, 5.0], [3.0, 1.0], [3.0, 5.0]])
    >>> eta(X, np.array(["calm", "calm", "seizure", "seizure"]))
    array([1., 0.])
    """
    deviations = X - X.mean(axis=0)
    total = np.sum(deviations**2, axis=0)

    between = np.zeros(X.shape[1])
    for label in np.unique(y):
        members = deviations[y == label]
        between += len(members) * members.mean(axis=0) ** 2

    # A feature that never varies tells nothing, so its Eta is 0.
    varies = np.ptp(X, axis=0) > 0
    return np.sqrt(between / np.where(varies, total, np.inf))


class EtaSelector(SelectorMixin, BaseEstimator):
    """Keep the features whose Eta exceeds a threshold; if none does, keep the best one.

    :func:`eta` is the root of the share of a feature's variance that lies between the classes.

    Parameters
    ----------
    threshold : float

    Attributes
    ----------
    eta_ : ndarray

    Examples
    --------
    >>> X = [[1.0, 1.0], [1.0, 5.0], [3.0, 1.0], [3.0, 5.0]]
    >>> EtaSelector().fit(X, ["calm", "calm", "seizure", "seizure"]).get_support()
    array([ True, False])
    """

    def __init__(self, threshold: float = 0.5) -> None:
        self.threshold = threshold

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, dtype=np.float64)
        self.eta_ = eta(X, y)
        return self

    def _get_support_mask(self) -> Array:
        check_is_fitted(self)
        return (self.eta_ > self.threshold) | (np.arange(len(self.eta_)) == self.eta_.argmax())

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

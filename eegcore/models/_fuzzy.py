"""Fuzzy k nearest neighbours."""

import numpy as np
from sklearn.neighbors import NearestNeighbors
from sklearn.utils.validation import check_is_fitted

from eegcore._basics.errors import InputError, check_choice
from eegcore._basics.types import Array
from eegcore.models._base import Classifier


def fuzzy_vote(distances: Array, classes: Array, power: float) -> Array:
    r"""A case's membership of each class, from the vote of its nearest neighbours.

    .. math:: u_c = \frac{\sum_{i \in c} w_i}{\sum_i w_i} \qquad w_i = d_i^{-p}

    The paper's exponent is :math:`p = 1 / (m - 1)`. Neighbours at distance zero share the whole
    vote, which is the limit of the weights.

    Parameters
    ----------
    distances : ndarray, shape (..., neighbours)
    classes : ndarray, shape (..., neighbours, classes)
        For each neighbour, 1 for its class and 0 for the others.
    power : float

    References
    ----------
    Kumari and Jose, step 4.

    Examples
    --------
    >>> fuzzy_vote(np.array([1.0, 3.0]), classes=np.array([[1, 0], [0, 1]]), power=1)
    array([0.75, 0.25])
    """
    # Relative to the nearest neighbour, a steep power cannot overflow.
    nearest = distances.min(axis=-1, keepdims=True)
    closeness = np.ones(distances.shape)
    np.divide(nearest, distances, out=closeness, where=distances > 0)

    weights = closeness**power
    votes = np.sum(weights[..., np.newaxis] * classes, axis=-2)
    return votes / votes.sum(axis=-1, keepdims=True)


class FuzzyKNN(Classifier):
    """Nearest neighbours that vote by inverse distance. ``predict_proba`` gives the memberships.

    The vote is :func:`fuzzy_vote`.

    Parameters
    ----------
    n_neighbors : int
    m : float
        The fuzzifier, above 1. Near 1 the nearest neighbour decides; a large one evens the votes.
    exponent : {"paper", "keller"}
        Weights are ``d ** (-1 / (m - 1))`` as in the paper's step 4, or ``d ** (-2 / (m - 1))``
        as in Keller, Gray and Givens (1985).

    References
    ----------
    Kumari and Jose, step 4; Keller, Gray and Givens (1985).

    Examples
    --------
    The neighbours lie at distances 1 and 3, so their weights are 1 and 1/3.

    >>> model = FuzzyKNN(n_neighbors=2).fit([[0.0], [4.0]], ["calm", "seizure"])
    >>> model.predict_proba([[1.0]])
    array([[0.75, 0.25]])
    """

    def __init__(self, n_neighbors: int = 4, m: float = 2.0, exponent: str = "paper") -> None:
        self.n_neighbors = n_neighbors
        self.m = m
        self.exponent = exponent

    def _fit(self, X: Array, codes: Array) -> None:
        check_choice("exponent", self.exponent, ("paper", "keller"))
        if not isinstance(self.m, int | float | np.number) or not self.m > 1:
            raise InputError(f"m must be a number above 1; got {self.m!r}.")
        # A tree takes exact differences. The default's shortcut can miss a zero distance.
        self.neighbours_ = NearestNeighbors(
            n_neighbors=self.n_neighbors, algorithm="ball_tree"
        ).fit(X)
        self.codes_ = codes

    def predict_left_out(self) -> Array:
        """The class of each training case, as the other training cases vote."""
        check_is_fitted(self)
        return self.classes_[self._class_weights(None).argmax(axis=1)]

    def _class_weights(self, X: Array | None) -> Array:
        distances, index = self.neighbours_.kneighbors(X)
        classes = np.eye(len(self.classes_))[self.codes_[index]]
        numerator = 2 if self.exponent == "keller" else 1
        return fuzzy_vote(distances, classes, power=numerator / (self.m - 1))

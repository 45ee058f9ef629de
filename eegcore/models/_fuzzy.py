"""Fuzzy k nearest neighbours."""

import numpy as np
from sklearn.neighbors import NearestNeighbors
from sklearn.utils.validation import check_is_fitted

from eegcore._errors import InputError, check_choice
from eegcore._types import Array
from eegcore.models._base import Classifier


class FuzzyKNN(Classifier):
    """Nearest neighbours that vote by inverse distance. ``predict_proba`` gives the memberships.

    Neighbours at distance zero share the whole vote, which is the weights' limit.

    Parameters
    ----------
    n_neighbors : int
    m : float
        The fuzzifier, above 1. Near 1 the nearest neighbour decides; a large one evens the votes.
    exponent : {"paper", "keller"}
        Weights are ``d ** (-1 / (m - 1))`` as in the paper's step 4, or ``d ** (-2 / (m - 1))``
        as in Keller, Gray and Givens (1985).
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
        # Relative to the nearest, so that a steep exponent cannot overflow.
        ratios = np.divide(
            distances[:, :1], distances, out=np.ones_like(distances), where=distances > 0
        )
        weights = ratios ** ((2 if self.exponent == "keller" else 1) / (self.m - 1))
        return np.einsum("nk,nkc->nc", weights, np.eye(len(self.classes_))[self.codes_[index]])

"""Keeping groups whole in the cross-validation that a model runs inside its training data."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import VotingClassifier
from sklearn.feature_selection import SelectFromModel
from sklearn.model_selection import GridSearchCV, RandomizedSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.utils import check_random_state
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import has_fit_parameter

from eegcore._basics.errors import InputError
from eegcore._basics.types import Array
from eegcore.models._sampling import Balanced, systematic_sample

_PASS_ON_EVERY_ROW = (
    ColumnTransformer,
    FeatureUnion,
    OneVsRestClassifier,
    Pipeline,
    SelectFromModel,
    VotingClassifier,
)


def _splits_by_group(model: Any) -> bool:
    splitter = getattr(model, "cv", None)
    return bool(get_routing_for_object(splitter).consumes("split", ["groups"]))


def _parts_that_need_groups(model: Any) -> list[Any]:
    """The estimators directly inside this one that split by group, or have a part that does."""
    own = [value for name, value in model.get_params().items() if "__" not in name]
    parts = [value for value in own if isinstance(value, BaseEstimator)]
    return [part for part in parts if _splits_by_group(part) or _parts_that_need_groups(part)]


def _fix_inner_folds(model: Any, y: Array, groups: Array) -> None:
    """Replace each splitter that needs groups with its folds, which any estimator accepts."""
    if _splits_by_group(model):
        model.cv = list(model.cv.split(y, y, groups))
    if not (parts := _parts_that_need_groups(model)):
        return
    if isinstance(model, Balanced):
        # Its part sees only a sample, so the seed is fixed and the same sample is drawn here.
        if not isinstance(model.random_state, int | np.integer):
            model.random_state = check_random_state(model.random_state).randint(2**31 - 1)
        rows = systematic_sample(y, most=model.most, random_state=model.random_state)
        y, groups = y[rows], groups[rows]
    elif not isinstance(model, _PASS_ON_EVERY_ROW):
        raise InputError(
            f"The groups cannot reach the {type(parts[0]).__name__} inside "
            f"{type(model).__name__}, which chooses its own rows. Give it a cv without groups."
        )
    for part in parts:
        _fix_inner_folds(part, y, groups)


def fitted_copy(model: Any, X: Array, y: Array, groups: Array | None) -> Any:
    """Fit a copy of the model, with the groups wherever it has a use for them."""
    model = clone(model)
    if groups is None:
        return model.fit(X, y)
    is_search = isinstance(model, GridSearchCV | RandomizedSearchCV)
    if has_fit_parameter(model, "groups") or (is_search and not _parts_that_need_groups(model)):
        return model.fit(X, y, groups=groups)
    _fix_inner_folds(model, y, groups)
    return model.fit(X, y)

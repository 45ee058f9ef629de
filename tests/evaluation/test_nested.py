"""``hold_out`` with groups, for models that cross-validate inside their training data."""

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.calibration import CalibratedClassifierCV
from sklearn.ensemble import BaggingClassifier, StackingClassifier, VotingClassifier
from sklearn.feature_selection import RFECV, SequentialFeatureSelector
from sklearn.linear_model import LogisticRegression, LogisticRegressionCV, RidgeClassifierCV
from sklearn.model_selection import GridSearchCV, GroupKFold, TunedThresholdClassifierCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from eegcore import InputError
from eegcore.evaluation import hold_out
from eegcore.models import Balanced, FamilySearchSVM

GROUPS = np.arange(120) // 5
Y = (GROUPS % 3 == 0).astype(int)
X = np.random.default_rng(0).normal(size=(120, 2)) + 4 * Y[:, None]
PLAIN = LogisticRegression()

WITH_CV = {
    "logistic": lambda cv: LogisticRegressionCV(Cs=[1, 10], cv=cv),
    "ridge": lambda cv: RidgeClassifierCV([1, 10], cv=cv),
    "calibrated": lambda cv: CalibratedClassifierCV(PLAIN, cv=cv),
    "threshold": lambda cv: TunedThresholdClassifierCV(PLAIN, cv=cv, thresholds=5),
    "stacking": lambda cv: StackingClassifier([("plain", PLAIN)], cv=cv),
    "elimination": lambda cv: RFECV(PLAIN, cv=cv),
    "selection": lambda cv: make_pipeline(SequentialFeatureSelector(PLAIN, cv=cv), PLAIN),
    "families": lambda cv: FamilySearchSVM(cv=cv),
    "scaled families": lambda cv: make_pipeline(StandardScaler(), FamilySearchSVM(cv=cv)),
}


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:The groups parameter is ignored")
@pytest.mark.parametrize("cv", [2, GroupKFold(2)], ids=["number", "groups"])
@pytest.mark.parametrize("name", WITH_CV)
def test_a_model_with_its_own_cross_validation_works(name, cv):
    assert hold_out(WITH_CV[name](cv), X, Y, groups=GROUPS, folds=2).score > 0.9


class RefusesKnownGroups(ClassifierMixin, BaseEstimator):
    """Its one feature is the group."""

    def fit(self, X, y):
        self.groups_, self.classes_ = set(X[:, 0]), np.unique(y)
        return self

    def predict(self, X):
        assert not self.groups_ & set(X[:, 0])
        return (X[:, 0] % 3 == 0).astype(int)


SEARCH = GridSearchCV(RefusesKnownGroups(), {}, cv=GroupKFold(3), error_score="raise")


@pytest.mark.parametrize(
    "model",
    [
        make_pipeline(FunctionTransformer(), SEARCH),
        Balanced(SEARCH),
        Balanced(make_pipeline(FunctionTransformer(), SEARCH), most=17, random_state=3),
        make_pipeline(FunctionTransformer(), Balanced(SEARCH)),
        VotingClassifier([("search", SEARCH)]),
    ],
)
def test_a_search_inside_a_wrapper_keeps_groups_whole(model):
    groups = np.random.default_rng(0).permutation(GROUPS)
    assert (
        hold_out(model, groups[:, None], 1 * (groups % 3 == 0), groups=groups, folds=3).score > 0.99
    )
    assert isinstance(SEARCH.cv, GroupKFold)


def test_a_wrapper_that_draws_its_own_rows_is_refused():
    with pytest.raises(InputError, match="GridSearchCV inside BaggingClassifier"):
        hold_out(BaggingClassifier(SEARCH), X, Y, groups=GROUPS, folds=3)

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.dummy import DummyClassifier
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import proportion_confint

from eegcore import InputError
from eegcore import evaluation as E
from eegcore import models as M
from eegcore.evaluation._weka import java_shuffle
from eegcore.features import feature_table

RNG = np.random.default_rng(0)
Y, GROUPS = np.arange(120) // 6 % 2, np.arange(120) // 6
X = RNG.normal(size=(120, 4)) + Y[:, None]


@pytest.mark.parametrize(
    ("model", "step"),
    [
        *((model, StandardScaler) for model in M.matlab_classifiers().values()),
        (M.Balanced(make_pipeline(M.EtaSelector(), M.FuzzyKNN())), M.EtaSelector),
        (make_pipeline(M.ChannelPruner(2), M.FuzzyKNN()), M.ChannelPruner),
        (M.SubsetSearchSVM(["rbf"]), M.SubsetSearchSVM),
    ],
)
def test_no_scaler_or_selector_sees_test_rows(model, step, monkeypatch):
    seen, fit = [], step.fit

    def watched(self, rows, *args, **kwargs):
        seen.append(set(rows[:, 0]))
        return fit(self, rows, *args, **kwargs)

    monkeypatch.setattr(step, "fit", watched)
    result = E.hold_out(model, X, Y, groups=GROUPS, folds=4)
    assert len(seen) == 4
    for fold, rows in enumerate(seen):
        tested = result.folds[0] == fold
        assert rows and rows <= set(X[~tested, 0])
        assert not set(GROUPS[tested]) & set(GROUPS[~tested])


class RefusesKnownGroups(TransformerMixin, BaseEstimator):
    def fit_transform(self, X, y=None):
        self.groups_ = set(X[:, 0])
        return X[:, 1:]

    def transform(self, X):
        assert not self.groups_ & set(X[:, 0])
        return X[:, 1:]


def test_a_nested_search_keeps_groups_whole_too():
    steps = make_pipeline(RefusesKnownGroups(), M.FuzzyKNN())
    search = GridSearchCV(steps, {"fuzzyknn__m": [2, 3]}, cv=GroupKFold(3), error_score="raise")
    assert E.hold_out(search, np.c_[GROUPS, X], Y, groups=GROUPS, folds=4).score > 0.6


def held_out(correct, labels, groups):
    return E.HeldOut(
        labels,
        groups,
        np.where(correct, labels, 1 - labels)[None],
        np.arange(len(labels))[None] % 10,
    )


def test_score_and_interval_against_scikit_learn_and_statsmodels():
    labels, correct = np.arange(1000) % 2, np.arange(1000) >= 100
    alone = held_out(correct, labels, np.arange(1000))
    assert alone.interval == pytest.approx(
        proportion_confint(900, 1000, method="jeffreys"), abs=5e-4
    )
    assert np.ptp(held_out(correct, labels, np.arange(1000) // 50).interval) > 5 * np.ptp(
        alone.interval
    )
    perfect = held_out(labels >= 0, labels, np.arange(1000) // 50).interval[0]
    assert perfect == pytest.approx(proportion_confint(20, 20, method="jeffreys")[0], abs=0.005)
    skewed = held_out(correct, (np.arange(1000) < 150).astype(int), np.arange(1000))
    assert skewed.score == pytest.approx(
        balanced_accuracy_score(skewed.labels, skewed.predicted[0])
    )
    assert skewed.confusion().to_numpy().tolist() == [[850, 0], [100, 50]]


@pytest.mark.parametrize("seed", range(5))
def test_the_interval_moves_up_and_narrows_as_mistakes_are_mended(seed):
    rng = np.random.default_rng(seed)
    groups = np.repeat(np.arange(12), rng.integers(3, 60, 12))
    draws, lows, widths = rng.random(len(groups)), [], []
    for accuracy in (0.7, 0.8, 0.9, 0.97, 1.0):
        low, high = held_out(draws < accuracy, groups % 2, groups).interval
        lows.append(low), widths.append(high - low)
    assert lows == sorted(lows) and np.diff(widths).max() < 1e-9 and high == 1


def test_the_folds_can_be_shared_among_processes():
    one, two = (E.hold_out(M.FuzzyKNN(), X, Y, groups=GROUPS, repeats=2, n_jobs=n) for n in (1, 2))
    assert np.array_equal(one.predicted, two.predicted)


def test_sham_groups_keep_the_sizes_and_labels_but_not_the_members():
    sham = E.sham_groups(GROUPS, Y, seed=1)
    assert pd.crosstab(sham, Y).equals(pd.crosstab(GROUPS, Y)) and (sham == GROUPS).mean() < 0.3


def test_the_paired_test_is_a_t_test_with_a_wider_variance():
    labels, rng = np.arange(200) % 2, np.random.default_rng(1)
    a, b = rng.random(200) < 0.9, rng.random(200) < 0.75
    plain = stats.ttest_rel(
        a.reshape(20, 10).mean(axis=0), b.reshape(20, 10).mean(axis=0)
    ).statistic
    first, second = (held_out(correct, labels, np.arange(200)) for correct in (a, b))
    assert E.paired_test(first, second) == pytest.approx(
        2 * stats.t.sf(plain / np.sqrt(1 + 10 / 9), 9)
    )
    assert E.paired_test(first, first) == 1
    with pytest.raises(InputError, match="same folds"):
        E.paired_test(*(E.hold_out(M.FuzzyKNN(), X, Y, seed=seed) for seed in (0, 1)))


def test_holm_against_statsmodels():
    p = pd.Series([0.04, 0.001, 0.03, 0.6])
    np.testing.assert_allclose(E.holm(p), multipletests(p, method="holm")[1])


def test_binary_scores_give_a_column_of_table_6():
    scores = E.binary_scores(
        np.arange(112) < 56, np.isin(np.arange(112), [*range(48), *range(56, 72)])
    )
    found = [scores[key] for key in ("accuracy", "sensitivity", "precision", "f")]
    assert found == pytest.approx([0.78571, 0.857, 0.75, 0.8], abs=5e-4)


def test_the_control_exposes_drift_and_only_drift():
    stretches, rng = np.arange(120) // 20, np.random.default_rng(0)
    noise, model = rng.normal(size=(120, 3)), KNeighborsClassifier(3)
    drifting = E.meaningless_label_control(
        model, noise + 5 * rng.normal(size=(6, 3))[stretches], stretches
    )
    assert len(drifting) == 10 and drifting.random_split.mean() > 0.95
    assert drifting.held_out.mean() == pytest.approx(0.5)
    assert E.meaningless_label_control(model, noise, stretches).random_split.mean() < 0.6
    assert E.meaningless_label_control(model, noise[:60], stretches[:60]).held_out.isna().all()


def test_compare_groups_against_scipy():
    row = E.compare_groups(pd.DataFrame(X), Y).iloc[2]
    a, b = X[Y == 0, 2], X[Y == 1, 2]
    assert (row["1.lower"], row["1.upper"]) == pytest.approx(
        stats.ttest_1samp(b, 0).confidence_interval()
    )
    assert (row.p, row["0.max"]) == pytest.approx((stats.mannwhitneyu(a, b).pvalue, a.max()))
    assert row.eta_squared == pytest.approx(stats.pearsonr(Y, X[:, 2])[0] ** 2)


def test_links_are_chained_whatever_their_sign():
    r = [[1, 0.6, 0, 0], [0.6, 1, -0.7, 0], [0, -0.7, 1, 0.4], [0, 0, 0.4, 1]]
    assert list(E.linked_groups(r, 0.5)) == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("results", "verdict", "direction"),
    [
        ([0.9514], "reproduced", ""),
        ([0.9516], "not-reproduced", "ours higher"),
        (np.linspace(0.85, 0.96, 101), "reproduced", ""),
        (np.linspace(0.85, 0.952, 101), "not-reproduced", "ours lower"),
        (None, "not-tested", ""),
    ],
)
def test_the_rule_on_a_published_95_1_percent(results, verdict, direction):
    claim = E.judge("band-power", "knn.accuracy", results)
    assert (claim.published, claim.verdict, claim.direction) == (0.951, verdict, direction)


def test_band_powers_accuracies_are_within_half_a_point():
    table, paper = feature_table("bonn-ae", "band-power"), E.published("band-power").value
    rows, labels = table.values.reshape(-1, 1), table.labels.repeat(5)
    for name in ("qda", "logistic", "nb", "knn"):
        score = E.hold_out(M.matlab_classifiers()[name], rows, labels, folds=5, repeats=5).score
        assert score == pytest.approx(paper[f"{name}.accuracy"], abs=0.005)


@pytest.mark.parametrize("name", ["knn", "svm"])
def test_the_papers_split_gives_table_1_to_the_last_digit(name):
    table = feature_table("bonn", "five-class")
    features, y = table.frame().to_numpy(), table.labels
    train, test = next(E.WekaPercentageSplit().split(features))
    assert list(np.bincount(java_shuffle(500, 1)[450:] // 100)) == [7, 11, 10, 9, 13]
    model = M.weka_classifiers(grow_ranges=True)[name].fit(features[train], y[train])
    summary = E.weka_summary(y[train], y[test], model.predict_proba(features[test]))
    for measure in ("accuracy", "kappa", "mae", "rmse", "rae", "rrse"):
        assert E.judge("five-class", f"{name}.{measure}", summary[measure]).verdict == "reproduced"


def test_remembered_folds_follow_the_seed():
    X, y = np.zeros((40, 1)), np.arange(40) % 2
    one, same, other, free, also_free = (
        E.hold_out(DummyClassifier(), X, y, seed=seed).folds for seed in (1, 1, 2, None, None)
    )
    assert (one == same).all() and (one != other).any() and (free != also_free).any()

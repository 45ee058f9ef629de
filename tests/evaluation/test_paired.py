"""The paired test on results whose true difference is known."""

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

from eegcore.evaluation import HeldOut, hold_out, paired_test

LABELS = (np.arange(1000) >= 900).astype(int)
FOLDS = np.arange(1000) % 10


def result(correct, labels=LABELS, folds=FOLDS):
    return HeldOut(labels, np.arange(len(labels)), np.where(correct, labels, 1 - labels), folds)


def share_rejected(first_recalls, second_recalls, folds=FOLDS):
    rng, p_values = np.random.default_rng(0), []
    for _ in range(300):
        pair = [rng.random(1000) < np.take(r, LABELS) for r in (first_recalls, second_recalls)]
        p_values.append(paired_test(*(result(correct, folds=folds) for correct in pair)))
    return np.mean(np.less(p_values, 0.05))


def test_equal_accuracies_do_not_hide_unequal_balanced_ones():
    always_common, good = result(LABELS == 0), result(np.arange(1000) >= 100)
    assert (always_common.score, good.score) == pytest.approx((0.5, 0.944), abs=1e-3)
    assert paired_test(always_common, good) == paired_test(good, always_common) < 1e-6


@pytest.mark.parametrize("grouped", [False, True])
def test_size_and_power(grouped):
    groups = np.sort(np.random.default_rng(1).integers(60, size=1000)) if grouped else None
    folds = hold_out(DummyClassifier(), LABELS[:, None], LABELS, groups=groups).folds
    assert share_rejected([0.8, 0.8], [0.8, 0.8], folds) <= 0.05
    assert share_rejected([0.95, 0.65], [0.65, 0.95], folds) <= 0.05  # unequal plain accuracies
    assert share_rejected([0.95, 0.95], [0.65, 0.65], folds) > 0.9


def test_power_where_only_the_balanced_accuracies_differ():
    assert share_rejected([0.85, 0.85], [0.9, 0.4]) > 0.9


def test_small_folds_do_not_outvote_a_large_one():
    # One model wins every case of a fold that is as large as the other nineteen together.
    folds, labels = np.maximum(np.arange(380) // 10 - 18, 0), np.arange(380) % 2
    first, second = result(folds == 0, labels, folds), result(folds > 0, labels, folds)
    assert first.score == pytest.approx(second.score)
    assert paired_test(first, second) == 1

import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline

from eegcore.data import Simulator
from eegcore.evaluation import AlarmRule, LeaveOneSeizureOut, TooFewSeizuresError, TrainOnPast
from eegcore.features import patient_features
from eegcore.models import Balanced, ChannelPruner, SubsetSearchSVM

RULE = AlarmRule(horizon_s=100, occurrence_s=300, smoothing_s=40, threshold=0.75)
HOUR = np.arange(0, 3600, 10.0)


@pytest.mark.parametrize(
    ("onset", "predicted"), [(1050, 0), (1099, 0), (1100, 1), (1400, 1), (1401, 0), (990, 0)]
)
def test_an_alarm_at_1000_promises_1100_to_1400(onset, predicted):
    score = RULE.score([1000], [onset], HOUR, 10)
    assert (score["predicted"], score["false_alarms"]) == (predicted, 1 - predicted)


def test_rates_and_p_value_by_hand():
    score = RULE.score([500, 2000], [800, 3000], HOUR, 10)
    assert (score["predicted"], score["false_alarms"], score["hours"]) == (1, 1, 1)
    assert score["false_alarms_per_hour"] == pytest.approx(3600 / (3600 - 2 * 300))
    assert score["time_in_warning"] == pytest.approx(800 / 3600)
    assert score["p_value"] == pytest.approx(1 - (1 - 600 / 3600) ** 2)


def test_never_and_always_warning_are_no_better_than_chance():
    assert RULE.score([], [800], HOUR, 10)["p_value"] == 1
    assert RULE.score(HOUR, [800, 3000], HOUR, 10)["p_value"] == 1


def test_three_of_four_raise_an_alarm_and_then_it_rests():
    positive = (HOUR >= 100) & (HOUR < 700)
    assert list(RULE.alarms(HOUR, positive, 10)) == [130, 530]
    assert list(RULE.alarms(HOUR, np.arange(360) % 2, 10)) == []


def test_smoothing_does_not_span_a_gap():
    assert list(RULE.alarms([0, 10, 1000, 1010], [1, 1, 1, 1], 10)) == []
    assert list(RULE.alarms([0, 10, 20, 30], [1, 1, 1, 1], 10)) == [30]


def test_a_gap_is_not_recorded_time_but_a_promise_runs_across_it():
    times = HOUR[(HOUR < 1000) | (HOUR >= 1300)]
    across = RULE.score([950], [1320], times, 10)
    assert (across["predicted"], across["hours"]) == (1, pytest.approx(3300 / 3600))
    assert across["time_in_warning"] == pytest.approx(100 / 3300)
    assert RULE.score([900], [], times, 10)["false_alarms"] == 1


def test_clustered_seizures():
    both = RULE.score([1000], [1150, 1350], HOUR, 10)
    lead = RULE.score([1000], [1150, 1350], HOUR, 10, counted=[True, False])
    follower = RULE.score([1200], [1150, 1350], HOUR, 10, counted=[True, False])
    found = [(s["seizures"], s["predicted"], s["false_alarms"]) for s in (both, lead, follower)]
    assert found == [(2, 2, 0), (1, 1, 0), (1, 0, 0)]


def timeline(seizures):
    times = np.arange(0, 3600 * seizures, 10.0)
    before = (times % 3600 >= 2000) & (times % 3600 < 2300)
    return pd.DataFrame(
        {
            "time_s": times,
            "label": np.where(before, "preictal", "interictal"),
            "seizure": np.where(before, times // 3600, -1),
        }
    )


@pytest.mark.parametrize(
    ("splitter", "tested"), [(LeaveOneSeizureOut, [0, 1, 2, 3]), (TrainOnPast, [2, 3])]
)
def test_splits_keep_each_seizure_whole_and_a_gap_around_it(splitter, tested):
    epochs = timeline(4)
    times, splits = epochs.time_s.to_numpy(), list(splitter(epochs, 600).split())
    for seizure, (train, test) in zip(tested, splits, strict=True):
        assert set(epochs.seizure[test]) == {-1, seizure} and seizure not in set(
            epochs.seizure[train]
        )
        assert np.abs(times[train][:, None] - times[test]).min() > 600
        assert splitter is LeaveOneSeizureOut or times[train].max() < times[test].min()
    rows = np.concatenate([test for _, test in splits])
    assert list(rows) == list(range(rows[0], len(epochs)))


@pytest.mark.parametrize("splitter", [LeaveOneSeizureOut, TrainOnPast])
@pytest.mark.parametrize("seizures", [1, 2])
def test_too_few_seizures_get_a_message(splitter, seizures):
    with pytest.raises(TooFewSeizuresError, match=f"too few seizures: {seizures} "):
        splitter(timeline(seizures)).get_n_splits()


def simulated_forecast(folder, effect, seed):
    rule = AlarmRule(60, 240, smoothing_s=60)
    channels = ["FP1-F7", "F7-T7", "C3-P3", "T7-P7"]
    corpus = Simulator(seed, effect, preictal_s=300).write(
        folder, hours=4, seizures=6, channels=channels, record_s=1200
    )
    patient, table = corpus.patient(1), patient_features(corpus, 1, "channel-svm", progress=False)
    epochs = patient.label(table.info, 4, preictal_s=300)
    X, epochs = table.wide()[epochs.label != "ictal"], epochs[epochs.label != "ictal"]
    model = Balanced(
        make_pipeline(ChannelPruner(4), SubsetSearchSVM(["rbf"], [range(6)])), random_state=0
    )
    tested = LeaveOneSeizureOut(epochs, 300).predict(model, X)
    score = rule.score(
        rule.alarms(tested.time_s, tested.positive, 4), patient.seizures.onset_s, tested.time_s, 4
    )
    kept = model.fit(X, epochs.label == "preictal").estimator_[0].kept_
    return score["p_value"], list(kept), tested.groupby("label").positive.mean().diff().iloc[-1]


def test_a_planted_effect_is_found_in_its_channels(tmp_path):
    p_value, kept, lead = simulated_forecast(tmp_path, 1.0, 0)
    assert p_value < 0.001 and kept == [False, True, False, True] and lead > 0.8


def test_without_an_effect_nothing_beats_chance(tmp_path):
    p_values, _, leads = zip(
        *(simulated_forecast(tmp_path / str(s), 0.0, s) for s in range(5)), strict=True
    )
    assert min(p_values) > 0.05 / 5 and np.mean(leads) < 0.1

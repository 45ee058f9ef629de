"""A reader's own function, in the forms that a student would write it."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from recordings import noise, write_edf

from eegcore import DataUnavailableError, InputError, InputWarning
from eegcore.features import band_power_features, extract, feature_table, featurise, file_features
from eegcore.papers.catalogue import PAPERS

EPOCHS = noise(channels=6, seconds=4).reshape(3, 2, -1) + np.arange(6).reshape(3, 2, 1)
MEAN_AND_STD = np.stack([EPOCHS.mean(axis=-1), EPOCHS.std(axis=-1)], axis=-1)
NAMED, NUMBERED = ["mean", "std"], ["feature1", "feature2"]


@pytest.mark.parametrize(
    ("function", "names"),
    [
        (lambda x, sfreq: {"mean": x.mean(), "std": x.std()}, NAMED),
        (lambda x, sfreq: {"mean": x.mean(axis=-1), "std": x.std(keepdims=True)}, NAMED),
        (lambda x, sfreq: pd.Series({"mean": x.mean(), "std": x.std()}), NAMED),
        (lambda x, sfreq: np.array([x.mean(), x.std()]), NUMBERED),
        (lambda x, sfreq: (sum(x) / len(x), x.std()), NUMBERED),
        (lambda x, sfreq: x.mean(), ["feature1"]),
    ],
)
def test_each_form_of_result_gives_a_table(function, names):
    table = featurise(EPOCHS, 256, function)
    assert table.names == names
    np.testing.assert_allclose(table.values, MEAN_AND_STD[..., : len(names)])


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.name)
def test_a_papers_function_gives_the_table_of_its_name(paper):
    epochs = EPOCHS.copy()
    epochs[0, 0], epochs[1, 1, 5] = 0, np.nan
    by_function, by_name = (
        featurise(epochs, 256, paper.load_features()),
        featurise(epochs, 256, paper.name),
    )
    assert by_function.names == by_name.names
    assert by_function.usable.tolist() == [False, False, True]
    np.testing.assert_allclose(by_function.values, by_name.values, rtol=1e-9, atol=1e-12)


def test_the_rate_and_options_arrive_and_the_signals_stay_as_they_were():
    def shifted(x, sfreq, by):
        x += by
        return {"mean": x.mean(), "rate": sfreq}

    epochs = EPOCHS.copy()
    table = featurise(epochs, 256, shifted, by=10)
    np.testing.assert_allclose(table.values[..., 0], EPOCHS.mean(axis=-1) + 10)
    assert (table.values[..., 1] == 256).all() and (epochs == EPOCHS).all()
    np.testing.assert_allclose(
        extract(epochs, partial(shifted, by=10), sfreq=256)["mean"], table.long()["mean"]
    )


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: x.std(), r"must take the arguments \(x, sfreq\)"),
        (np.std, "sampling rate for an axis"),
        (lambda x, sfreq: None, "returned nothing"),
        (lambda x, sfreq: {}, "returned no features"),
        (lambda x, sfreq: x**2, "one value for each of the 1024 samples"),
        (lambda x, sfreq: {"power": x**2}, r"shape \(1024,\) for 'power'"),
        (lambda x, sfreq: np.eye(2), r"shape \(2,\) for 'feature1'"),
        (lambda x, sfreq: {"parts": [1, [2, 3]]}, "type list for 'parts'"),
        (lambda x, sfreq: {"std": x.std}, "type builtin_function_or_method for 'std'"),
        (lambda x, sfreq: "3.5", "type str"),
        (lambda x, sfreq: np.fft.rfft(x)[1], "a complex number"),
        (lambda x, sfreq: x[x > 60], "same features for every signal"),
    ],
)
def test_a_function_that_does_not_fit_is_refused_with_the_reason(function, message):
    with pytest.raises(InputError, match=message):
        featurise(EPOCHS, 256, function)


def test_an_error_inside_the_function_says_what_it_was_given():
    with pytest.raises(np.exceptions.AxisError, match=r"one signal, of shape \(1024,\)"):
        featurise(EPOCHS, 256, lambda x, sfreq: x.std(axis=1))


def test_a_feature_that_is_not_finite_is_named():
    with pytest.warns(InputWarning, match=r"6 of 6 signals \(log_min\)"):
        table = featurise(
            EPOCHS, 256, lambda x, sfreq: {"max": x.max(), "log_min": np.log(x.min())}
        )
    assert np.isnan(table.values).all()


def test_signals_that_are_all_unusable_are_refused():
    with pytest.raises(InputError, match="Every signal is flat"):
        featurise(np.zeros((2, 1, 64)), 256, lambda x, sfreq: x.std())


@pytest.mark.parametrize("method", ["band-power", band_power_features])
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"channels": ["Cz"]}, "each channel, which is 2; got 1"),
        ({"channels": ["Cz", "Pz", "Oz"]}, "each channel, which is 2; got 3"),
        ({"channels": "Cz"}, "a list of names"),
        ({"info": pd.DataFrame({"label": ["a", "b"]})}, "each epoch, which is 3; got 2"),
    ],
)
def test_channels_or_info_of_the_wrong_length_are_refused(method, given, message):
    with pytest.raises(InputError, match=message):
        featurise(EPOCHS, 256, method, **given)


def test_no_bundled_table_stands_in_even_for_a_papers_own_function():
    with pytest.raises(DataUnavailableError, match="needs the signals.*eegcore fetch bonn"):
        feature_table("bonn", band_power_features)


def test_what_is_cached_by_name_refuses_a_function(tmp_path):
    path = write_edf(tmp_path / "a.edf", noise())
    (outcome,) = file_features([path], band_power_features)
    assert isinstance(outcome, InputError) and "pass them to featurise" in str(outcome)


def test_a_changed_function_changes_the_table_and_an_unchanged_one_does_not(real):
    real("bonn")
    papers = feature_table("bonn-ae", "band-power")

    def my_features(x, sfreq):
        return band_power_features(gain * x, sfreq)

    for gain in (1, 2):
        mine = feature_table("bonn-ae", my_features)
        assert mine.source == "signals" and mine.info.equals(papers.info)
        np.testing.assert_allclose(mine.values, gain**2 * papers.values, rtol=2e-7)

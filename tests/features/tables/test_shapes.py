"""Indexing a table, data of another shape than was fitted, and bands that need a high rate."""

import hashlib
from dataclasses import replace

import mne
import numpy as np
import pandas as pd
import pytest
from recordings import noise, write_edf

from eegcore import InputError
from eegcore.data import Recording, cache_dir
from eegcore.features import FeatureExtractor, channel_svm_features, featurise, file_features
from eegcore.features._cache import formula_fingerprint

EPOCHS = noise(4 * 5, 8).reshape(4, 5, -1)
TABLE = featurise(EPOCHS, 256, "channel-svm")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (0, [0]),
        (-1, [3]),
        (np.int64(2), [2]),
        (np.array(2), [2]),
        ([3, 1], [3, 1]),
        ([], []),
        (range(2), [0, 1]),
        (slice(None, None, -2), [3, 1]),
        (TABLE.info.epoch > 1, [2, 3]),
        (np.nonzero([0, 1, 0, 1]), [1, 3]),
    ],
)
def test_any_selection_of_epochs_is_a_whole_table(rows, expected):
    part = TABLE[rows]
    assert list(part.info.epoch) == expected
    np.testing.assert_array_equal(part.values, TABLE.values[expected])
    assert len(part) == len(part.frame()) == len(part.wide()) == len(part.long()) / 5


@pytest.mark.parametrize(
    "rows", [4, 1.0, "std", ["ch1"], True, None, (0, 1), [[0, 1]], [True, False], slice("a", "b")]
)
def test_any_other_index_is_refused(rows):
    with pytest.raises(InputError, match="4 epochs takes positions"):
        TABLE[rows]


def test_a_loop_gives_each_epoch():
    assert [part.info.epoch.item() for part in TABLE] == [0, 1, 2, 3]


def test_info_must_describe_every_epoch():
    for labels, message in [(["a", "b", "a", None], "lacks 1"), (["a"] * 5, "info has 5")]:
        with pytest.raises(InputError, match=message):
            len(replace(TABLE, info=pd.DataFrame({"label": labels})).labels)
    with pytest.raises(InputError, match="info has 8"):
        replace(TABLE, info=pd.concat([TABLE.info] * 2))[:2]


def as_mne(epochs, names):
    return mne.EpochsArray(epochs / 1e6, mne.create_info(names, 256, "eeg"), verbose="error")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (EPOCHS[..., :1024], "2 channel.*have 5"),
        (EPOCHS[:, 0, :1024], "2 channel.*have 1"),
        (EPOCHS[:, :2], "1024 samples; these have 2048"),
        (EPOCHS[:, :2, :512], "1024 samples; these have 512"),
        ([EPOCHS[0, :2], EPOCHS[1, :2, :512]], "all of one length"),
        ([as_mne(EPOCHS[:, :2], names) for names in (["C3", "C4"], ["C4", "C3"])], "differ"),
    ],
)
def test_the_transformer_refuses_another_shape(data, message):
    extractor = FeatureExtractor(sfreq=256).fit(EPOCHS[:, :2, :1024])
    with pytest.raises(InputError, match=message):
        extractor.transform(data)


def test_named_channels_are_found_among_more():
    fitted = as_mne(EPOCHS[:, 3:], ["C3", "C4"])
    extractor = FeatureExtractor().fit(fitted)
    more = as_mne(EPOCHS, ["F3", "F4", "Cz", "C3", "C4"])
    pd.testing.assert_frame_equal(extractor.transform(more), extractor.transform(fitted))


@pytest.mark.parametrize(
    ("sfreq", "band"), [(1000, (80, 250)), (300, (80, 128)), (5000, (250, 2e3))]
)
def test_a_band_needs_only_the_files_own_rate(tmp_path, sfreq, band):
    fast = write_edf(tmp_path / "fast.edf", noise(seconds=4, sfreq=sfreq), sfreq=sfreq)
    slow = write_edf(tmp_path / "slow.edf", noise(sfreq=200), sfreq=200)
    bands = {"ripple": band}
    expected = channel_svm_features(Recording(fast).read(0, 4 * sfreq), sfreq, bands=bands)
    for _ in ("computed", "cached"):
        table, error = file_features([fast, slow], "channel-svm", bands=bands)
        np.testing.assert_allclose(table.long().ripple, expected["ripple"])
        assert "slow.edf" in str(error) and "got 200 Hz" in str(error)
    assert len(list(cache_dir().glob("features-1/*"))) == 1


def test_the_key_of_a_request_that_suits_the_usual_rate_stays_as_released():
    fingerprint = formula_fingerprint("channel-svm", {"bands": {"alpha": (8, 13)}})
    assert hashlib.sha256(fingerprint.encode()).hexdigest()[:16] == "72331c0dc002ea17"

"""Tables as pandas, MNE, R and MATLAB export them, with what their other columns say."""

import csv

import mne
import numpy as np
import pandas as pd
import pytest
from recordings import brainlike
from scipy.io import savemat

from eegcore import InputError
from eegcore.data import Recording

ROWS = brainlike(60, 1, 178)
LABELS = np.arange(60) % 2
SEGMENTS = pd.DataFrame(ROWS).add_prefix("X").assign(y=LABELS)
SIGNAL = brainlike(2, 6)
CHANNELS = pd.DataFrame(SIGNAL.T, columns=["C3", "C4"])
THIRDS = [(0, 512), (512, 1024), (1024, 1536)]


@pytest.fixture
def read(tmp_path):
    def through_csv(table, index=False, **reading):
        table.to_csv(tmp_path / "a.csv", index=index)
        return Recording(tmp_path / "a.csv", **{"sfreq": 256} | reading)

    return through_csv


def assert_segments(recording):
    np.testing.assert_array_equal(recording.read()[0], ROWS.ravel())
    assert [segment.label for segment in recording.segments] == list(map(str, LABELS))


def test_samples_go_by_their_numbers_and_not_by_the_alphabet(read):
    assert_segments(read(SEGMENTS.sort_index(axis=1)))


@pytest.mark.parametrize("heading", ["{ms}ms", "t{s}", "t{before}"])
def test_samples_that_are_headed_by_their_times_keep_their_order(read, heading):
    names = [heading.format(ms=4 * n, s=n / 250, before=n - 178) for n in range(178)]
    assert_segments(read(SEGMENTS.set_axis([*names, "is_seizure"], axis=1), layout="segments"))


def test_a_column_may_state_the_rate(read):
    assert read(SEGMENTS.assign(fs=128), sfreq=None).sfreq == 128
    assert read(CHANNELS.assign(sampling_rate=200), sfreq=None).sfreq == 200
    with pytest.raises(InputError, match="rows at 128 and 256 Hz"):
        read(SEGMENTS.assign(fs=128 + 128 * LABELS))


@pytest.mark.parametrize("column", [{"channel": ["C3", "ECG"] * 30}, {"at": ["C3", "P4"] * 30}])
def test_segments_of_several_channels_are_not_pooled_in_silence(read, column):
    with pytest.raises(InputError, match="rows come from several channels"):
        read(SEGMENTS.assign(**column))
    assert "several channels" in str(read(SEGMENTS.assign(**column), layout="segments").notes)


def test_patients_and_classes_that_are_named_like_sites_are_no_channels(read):
    assert_segments(read(SEGMENTS.assign(patient=["P1", "P2", "P3"] * 20)))
    assert read(SEGMENTS.assign(y=["T1", "T2"] * 30)).segments[1].label == "T2"


def test_words_that_were_not_taken_for_labels_are_named(read):
    table = SEGMENTS.drop(columns="y").assign(state=["rest", "fit"] * 30, sex="f")
    assert "left out, as they hold text: state, sex" in read(table, layout="segments").notes


@pytest.mark.parametrize("name", ["epoch", "id", "sub", "name"])
def test_an_id_keeps_stacked_recordings_apart(read, name):
    assert read(CHANNELS.assign(**{name: np.arange(1536) // 512})).parts == THIRDS


def test_an_index_that_begins_again_keeps_them_apart(read):
    assert read(CHANNELS.set_axis(np.arange(1536) % 512), index=True).parts == THIRDS
    assert len(read(CHANNELS.sample(frac=1, random_state=0), index=True).parts) == 1


def test_numbered_epochs_of_one_unbroken_recording_are_no_pauses(read):
    ticks = np.arange(1536)
    assert len(read(CHANNELS.assign(time=ticks / 256, epoch=ticks // 512)).parts) == 1


def test_mnes_table_of_epochs(read):
    volts = SIGNAL.reshape(2, 3, 512).swapaxes(0, 1) / 1e6
    epochs = mne.EpochsArray(volts, mne.create_info(["C3", "C4"], 256, "eeg"), verbose="error")
    recording = read(epochs.to_data_frame(), sfreq=None)
    assert (recording.parts, recording.sfreq) == (THIRDS, 256)
    np.testing.assert_allclose(recording.read(), SIGNAL)


def test_rs_table_has_no_heading_over_its_row_numbers(tmp_path):
    table, path = CHANNELS.set_axis(map(str, range(1, 1537))), tmp_path / "a.txt"
    table.to_csv(path, sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC)
    recording = Recording(path, sfreq=256)
    assert recording.channels == ["C3", "C4"]
    np.testing.assert_array_equal(recording.read(), SIGNAL)
    table.set_axis(SIGNAL[0]).to_csv(path, index_label=False)
    with pytest.raises(InputError, match="names 2 columns, but the rows have 3"):
        Recording(path, sfreq=256)


def test_one_unnamed_channel_with_an_index_and_a_label(read):
    recording = read(pd.DataFrame(SIGNAL[0]).assign(label=0), index=True)
    np.testing.assert_array_equal(recording.read(), SIGNAL[:1])


def test_a_channels_name_after_its_samples_is_refused_with_the_cause(read):
    with pytest.raises(InputError, match="only its name and then its samples"):
        read(pd.DataFrame(SIGNAL).assign(channel=["C3", "C4"]), layout="rows")


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
def test_subjects_and_words_beside_an_array(tmp_path, suffix):
    fields = {
        "X": ROWS,
        "y": np.array(["normal", "seizure"])[LABELS],
        "subjects": np.arange(60) // 10,
    }
    path = tmp_path / f"a{suffix}"
    np.savez(path, **fields) if suffix == ".npz" else savemat(path, fields)
    assert Recording(path, sfreq=256).segments[20] == ("normal", "2", "2")


def test_labels_named_for_their_part_and_one_column_a_segment(tmp_path):
    np.savez(tmp_path / "a.npz", X_train=ROWS, y_train=LABELS, X_test=ROWS, y_test=1 - LABELS)
    assert_segments(Recording(tmp_path / "a.npz", sfreq=256, variable="X_train"))
    np.savez(tmp_path / "a.npz", X=ROWS.T, y=LABELS)
    assert_segments(Recording(tmp_path / "a.npz", sfreq=256, layout="segments"))


@pytest.mark.parametrize("channels", [[1, 2], ["left", "right"]])
def test_channels_below_each_other_are_not_taken_for_one_with_a_pause(read, channels):
    times = np.tile(np.arange(1536) / 256, 2)
    long = pd.DataFrame({"time": times, "channel": np.repeat(channels, 1536), "x": SIGNAL.ravel()})
    with pytest.raises(InputError, match="column channel names channels"):
        read(long)
    np.testing.assert_array_equal(read(pd.DataFrame({"channel": SIGNAL[0]})).read(), SIGNAL[:1])

"""The readers that are our own, beside the libraries that could replace them.

On ordinary files the two agree. Each other test is a reason why ours is kept: if it fails because
a library has been mended, see whether that library can now take over.
"""

import edfio
import mne
import mne_bids
import numpy as np
import pandas as pd
import pytest
from recordings import brainlike, patch, write_edf, write_with_gap

from eegcore import InputError
from eegcore.data import Recording, read_labels
from eegcore.recordings.formats._body import read_columns
from eegcore.recordings.formats._cells import to_number

pytestmark = pytest.mark.filterwarnings("ignore")

X = brainlike(2, 12)
UNITS_AT, LIMITS_AT = 256 + 2 * 96, 256 + 2 * 104  # in a header of two signals


def by_mne(path):
    return mne.io.read_raw(path, verbose="error").get_data() * 1e6


def by_edfio(path):
    return np.array([signal.data for signal in edfio.read_edf(path).signals])


def by_mne_bids(path):
    return mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path), verbose="error")


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, atol=0.01)


def test_real_edf_is_read_as_edfio_reads_it(real):
    path = real("samples/chb01-duplicate-label.edf")
    np.testing.assert_allclose(Recording(path).read(), by_edfio(path)[:22], rtol=1e-12)


def test_mne_takes_an_unknown_unit_for_volts(tmp_path):
    path = write_edf(tmp_path / "a.edf", X)
    patch(path, UNITS_AT, b"microV  " * 2)
    assert_close(Recording(path).read(), X)
    assert_close(by_mne(path) / 1e6, X)


def test_mne_resamples_a_slower_channel(tmp_path):
    path = write_edf(tmp_path / "a.edf", [X[0], X[1, ::2]], sfreq=[256, 128])
    assert Recording(path, ["Fp2"]).n_samples == 12 * 128
    assert by_mne(path).shape == (2, 12 * 256)


def test_mne_and_edfio_close_the_gaps_of_edf_plus_d(tmp_path):
    path = write_with_gap(tmp_path / "a.edf", X, 4, 3)
    assert Recording(path).parts == [(0, 4 * 256), (7 * 256, 15 * 256)]
    assert by_mne(path).shape == by_edfio(path).shape == X.shape


def test_edfio_gives_counts_if_the_header_has_decimal_commas(tmp_path):
    path = write_edf(tmp_path / "a.edf", X, physical_range=(-200.5, 200.5))
    patch(path, LIMITS_AT, b"-200,5  " * 2 + b"200,5   " * 2)
    assert_close(Recording(path).read(), X)
    assert by_edfio(path).std() > 100 * X.std()


def test_pandas_fills_a_short_row(tmp_path):
    rows = [f"{a},{b}" for a, b in X.T]
    rows[99] = "1.5"
    (path := tmp_path / "a.csv").write_text("\n".join(["C3,C4", *rows]))
    with pytest.raises(InputError, match="line 101 has 1 cells"):
        Recording(path, sfreq=256)
    assert pd.read_csv(path).C4.isna().sum() == 1


@pytest.mark.parametrize("mark", ".,")
def test_arrow_reads_a_cell_as_we_do_or_not_at_all(mark):
    rng, read = np.random.default_rng(0), 0
    parts = ["1", "0", "250", ".", ",", "-", "+", "e", "E", "x", "f", "d", "_", " ", "nan", "−"]
    for _ in range(1500):
        cell = "".join(rng.choice(parts, rng.integers(1, 5))).strip()
        try:
            (found,) = read_columns([(1, cell)], ";", [lambda c: to_number(c, mark)], mark)
        except InputError:
            continue
        read += 1
        np.testing.assert_equal(found[0], to_number(cell.replace("+nan", "nan"), mark), cell)
    assert read > 100


@pytest.mark.parametrize("form", ["EDF", "BrainVision"])
def test_a_data_set_that_mne_bids_wrote_is_read_as_it_reads_it(tmp_path, form):
    names, kinds = ["C3", "C4", "Cz", "X1"], ["eeg", "eeg", "eeg", "emg"]
    raw = mne.io.RawArray(brainlike(4) / 1e6, mne.create_info(names, 256, kinds), verbose="error")
    raw.info["bads"] = ["Cz"]
    raw.set_annotations(mne.Annotations([1, 6], [3, 4.5], ["rest", "seizure"]))
    where = mne_bids.BIDSPath("01", "a", "rest", run="1", root=tmp_path, datatype="eeg")
    options = {"format": form, "allow_preload": True, "verbose": "error"}
    path = mne_bids.write_raw_bids(raw, where, **options).fpath

    ours, theirs = Recording(path), by_mne_bids(path).pick("eeg", exclude="bads")
    assert ours.channels == theirs.ch_names == ["C3", "C4"]
    assert_close(ours.read(), theirs.get_data() * 1e6)
    stretches = read_labels(tmp_path).stretches[["start_s", "duration_s", "label"]]
    events = [[a["onset"], a["duration"], a["description"]] for a in theirs.annotations]
    assert stretches.to_numpy().tolist() == events == [[1, 3, "rest"], [6, 4.5, "seizure"]]


def bids_run(root, name, events=None):
    (folder := root / "sub-01" / "eeg").mkdir(parents=True, exist_ok=True)
    if events:
        (folder / f"sub-01_{name}_events.tsv").write_text(events)
    return write_edf(folder / f"sub-01_{name}_eeg.edf", X)


def test_mne_bids_lends_one_recordings_events_to_another(tmp_path):
    bids_run(tmp_path, "task-a_run-1", "onset\tduration\ttrial_type\n2\t3\tseizure\n")
    without = bids_run(tmp_path, "task-a")
    assert Recording(without).annotations == []
    assert list(by_mne_bids(without).annotations.description) == ["seizure"]


def test_mne_bids_loses_szcores_labels(tmp_path):
    path = bids_run(tmp_path, "task-a", "onset\tduration\teventType\n2\t3\tsz\n7\t2\tbckg\n")
    assert [event.text for event in Recording(path).annotations] == ["sz", "bckg"]
    assert "sz" not in by_mne_bids(path).annotations.description

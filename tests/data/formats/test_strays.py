"""Columns that are no samples, in tables of segments and in wrapped series."""

import numpy as np
import pandas as pd
import pytest
from recordings import brainlike, noise

from eegcore import InputError
from eegcore._basics.notes import Caution
from eegcore.data import Recording, load_bonn

SEGMENTS = brainlike(1, 40).reshape(40, 256)
SERIES = brainlike(1, 4, 250)
WRAPPED = SERIES.reshape(200, 5)
LABELS = np.arange(40) % 3


def read(folder, table, layout, suffix=".csv", header=False, sfreq=256):
    path = folder / f"a{suffix}"
    if suffix == ".npy":
        np.save(path, table)
    else:
        pd.DataFrame(table).to_csv(path, index=False, header=header)
    return Recording(path, sfreq=sfreq, layout=layout)


def warnings_of(recording):
    return " ".join(note for note in recording.notes if isinstance(note, Caution))


@pytest.mark.parametrize("form", [(".csv", False), (".csv", True), (".npy", False)])
@pytest.mark.parametrize("labels_first", [False, True])
def test_row_numbers_are_left_out_and_labels_found_aloud(tmp_path, form, labels_first):
    columns = (LABELS, SEGMENTS) if labels_first else (SEGMENTS, LABELS)
    recording = read(tmp_path, np.c_[np.arange(40), *columns], "segments", *form)
    np.testing.assert_array_equal(recording.read()[0], SEGMENTS.ravel())
    assert [segment.label for segment in recording.segments] == list(map(str, LABELS))
    assert "do not look like the neighbouring samples" in warnings_of(recording)
    assert "as labels" in warnings_of(recording)


@pytest.mark.parametrize("count", [2, 5, 12])
def test_row_numbers_beside_a_few_rows_of_noise(tmp_path, count):
    rows = noise(count, 1).round()
    recording = read(tmp_path, np.c_[np.arange(count), rows], "segments", ".npy")
    np.testing.assert_array_equal(recording.read()[0], rows.ravel())


def test_a_first_row_of_times_is_no_segment(tmp_path):
    table = pd.DataFrame(SEGMENTS, columns=np.round(np.arange(256) / 256, 3))
    table.to_csv(tmp_path / "a.csv")
    recording = Recording(tmp_path / "a.csv", sfreq=256, layout="segments")
    np.testing.assert_array_equal(recording.read()[0], SEGMENTS.ravel())
    assert "first row as headings" in warnings_of(recording)


@pytest.mark.parametrize("suffix", [".csv", ".npy"])
def test_the_numbers_of_channels_are_no_samples(tmp_path, suffix):
    recording = read(tmp_path, np.c_[1:5, SEGMENTS[:4]], "rows", suffix)
    np.testing.assert_array_equal(recording.read(), SEGMENTS[:4])


def test_padding_is_kept_and_the_label_after_it_is_found(tmp_path):
    padded = np.c_[SEGMENTS, np.zeros((40, 30))]
    recording = read(tmp_path, np.c_[padded, LABELS], "segments")
    np.testing.assert_array_equal(recording.read()[0], padded.ravel())
    assert recording.segments[2].label == "2"


def test_bonns_width_is_counted_without_the_other_columns(tmp_path):
    table = np.c_[np.arange(40), SEGMENTS[:, :178], LABELS]
    assert read(tmp_path, table, "segments", sfreq=None).sfreq == 173.61


@pytest.mark.parametrize("names", [[*"abcde"], [*range(5)], ["v1", "v2", "v3", "v4", "v5"]])
def test_a_series_that_pandas_wrote_with_its_index_and_a_short_last_row(tmp_path, names):
    table = pd.DataFrame(WRAPPED, columns=names).assign(age=np.arange(200) * 37 % 60 + 20)
    table.iloc[-1, 3:5] = np.nan
    table.to_csv(tmp_path / "a.csv")
    recording = Recording(tmp_path / "a.csv", sfreq=250, layout="series")
    np.testing.assert_array_equal(recording.read(), SERIES[:, :-2])


def test_a_short_last_line_has_its_row_number_too(tmp_path):
    lines = [" ".join(map(str, [number, *row])) for number, row in enumerate(WRAPPED)]
    (tmp_path / "a.txt").write_text("\n".join([*lines, "200 1.5 2.5"]))
    recording = Recording(tmp_path / "a.txt", sfreq=250, layout="series")
    np.testing.assert_array_equal(recording.read()[0], [*SERIES[0], 1.5, 2.5])
    (tmp_path / "a.txt").write_text("\n".join([*(f"{line} 7" for line in lines), "200 1.5 7"]))
    with pytest.raises(InputError, match="last row is short"):
        Recording(tmp_path / "a.txt", sfreq=250, layout="series")


@pytest.mark.parametrize("suffix", [".csv", ".npy"])
@pytest.mark.parametrize(
    ("rows", "message"),
    [(WRAPPED, "wrapped at 5 values per line"), (brainlike(200, 1, 32), "along the rows")],
)
def test_row_numbers_do_not_hide_the_layout(tmp_path, suffix, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, np.c_[np.arange(200), rows], None, suffix)


def test_where_the_numbers_cannot_tell_the_layout_the_guess_is_stated(tmp_path):
    recording = read(tmp_path, noise(5).T, None)
    assert "taken as one channel per column; if that is wrong, give --layout" in recording.notes


def test_a_time_column_does_not_hide_the_layout(tmp_path):
    table = pd.DataFrame(WRAPPED).add_prefix("X").assign(time=np.arange(200) / 50)
    with pytest.raises(InputError, match="wrapped at 5 values per line"):
        read(tmp_path, table, None, header=True, sfreq=None)


@pytest.mark.parametrize("hz", [3, 8, 10, 20])
@pytest.mark.parametrize("width", [5, 8, 32])
@pytest.mark.parametrize("noise_sd", [0, 2])
def test_the_zeros_of_a_computed_wave_are_samples(tmp_path, hz, width, noise_sd):
    rate = 100 if width == 5 else 256
    wave = 50 * np.sin(2 * np.pi * hz * np.arange(100 * width) / rate)
    wave += np.random.default_rng(0).normal(0, noise_sd, len(wave))
    recording = read(tmp_path, wave.reshape(100, width), "series", ".npy")
    np.testing.assert_array_equal(recording.read()[0], wave)


def test_real_samples_are_all_kept_and_an_age_beside_them_is_not(tmp_path, real):
    real("bonn/S.zip")
    rng = np.random.default_rng(0)
    for signal in load_bonn().signals[::10]:
        width = rng.choice([3, 5, 10, 32])
        rows = signal[: len(signal) // width * width].reshape(-1, width)
        for table in (rows, np.c_[rows, rng.integers(18, 90, len(rows))]):
            recording = read(tmp_path, table, "series", ".npy")
            np.testing.assert_array_equal(recording.read()[0], rows.ravel())


def waves(hz, width=256):
    return 50 * np.sin(2 * np.pi * np.outer(hz, np.arange(width)) / 256)


@pytest.mark.parametrize("labels_first", [False, True])
@pytest.mark.parametrize("kind", ["two waves", "scaled waves", "noisy waves", "ten rows"])
def test_labels_beside_waves_that_begin_at_zero_or_beside_few_rows(tmp_path, kind, labels_first):
    rng, labels = np.random.default_rng(0), np.arange(10 if kind == "ten rows" else 300) % 2
    rows = {
        "two waves": waves(10 - 7 * labels, 178),
        "scaled waves": waves(10 + 10 * labels) * rng.uniform(0.5, 2, (len(labels), 1)),
        "noisy waves": waves(rng.uniform(3, 30, len(labels))) + rng.normal(size=(len(labels), 256)),
        "ten rows": 2 * SEGMENTS[:10],
    }[kind]
    table = np.c_[labels, rows] if labels_first else np.c_[rows, labels]
    recording = read(tmp_path, table, "segments", ".npy")
    np.testing.assert_array_equal(recording.read()[0], rows.ravel())
    assert [segment.label for segment in recording.segments] == list(map(str, labels))

"""Devices' exports, tables that are not one column a channel, and files with several recordings."""

import struct

import numpy as np
import pandas as pd
import pytest
from recordings import brainlike, noise
from scipy.io import savemat

from eegcore import InputError
from eegcore.data import Recording, read_labels

X = noise(seconds=4, sfreq=250)
TICKS = np.arange(1000)
CLOCK = [f"10:00:{tick / 250:06.3f}" for tick in TICKS]


def text(tmp_path, columns, above="", header=False, **reading):
    rows = pd.DataFrame(columns).to_csv(index=False, header=header)
    (tmp_path / "a.csv").write_text(above + rows)
    return Recording(tmp_path / "a.csv", **reading)


@pytest.mark.parametrize(
    "above", ["%Sample Rate = 250.0 Hz\n%First = Index\n", "0.0,0.0,0.0,0.0\n"]
)
def test_a_wrapping_counter_and_a_first_row_of_zeros(tmp_path, above):
    recording = text(tmp_path, {0: TICKS % 256, 1: X[0], 2: X[1], 3: CLOCK}, above)
    assert recording.sfreq == 250
    np.testing.assert_allclose(recording.read(), X)


@pytest.mark.parametrize("delimiter", [", ", "\t"])
def test_names_and_rate_in_a_title(tmp_path, delimiter):
    title = (
        "title:a, recorded:02.03.01 04.05.06, sampling:250, labels:COUNTER F7 O1 CQ_F7, chan:4\n"
    )
    recording = text(
        tmp_path, {0: TICKS % 129, 1: X[0], 2: X[1], 3: 4}, title.replace(", ", delimiter)
    )
    assert (recording.channels, recording.sfreq) == (["F7", "O1"], 250)
    assert "do not fit its 2 columns" in text(tmp_path, X.T, title).notes[1]


@pytest.mark.parametrize(
    ("title", "rate"),
    [("# fs=250", 250), ("Sampling Frequency (Hz): 250", 250), ("% srate 0.25 kHz", 250)]
    + [("Sampling rate,250", 250), ("# Samples: 1000", None), ("# Sampling: 4 ms", None)],
)
def test_a_rate_in_a_title(tmp_path, title, rate):
    columns = {"C3": X[0] / 1000, "C4": X[1] / 1000}
    recording = text(tmp_path, columns, f"{title}\n# Unit: mV\n", True, sfreq=None if rate else 99)
    assert recording.sfreq == (rate or 99)
    np.testing.assert_allclose(recording.read(), X)


def test_a_headband_with_rows_of_events(tmp_path):
    rows = [f"{time},0.7,{x + 800},1" for time, x in zip(CLOCK, X[0], strict=True)]
    rows.insert(9, f"{CLOCK[8]},,,,/muse/elements/blink")
    (tmp_path / "a.csv").write_text("\n".join(["TimeStamp,Beta_AF7,RAW_AF7,Worn,Elements", *rows]))
    np.testing.assert_allclose(Recording(tmp_path / "a.csv").read(), X[:1] + 800)


def test_a_title_that_the_stamps_contradict_is_refused(tmp_path):
    with pytest.raises(InputError, match="it states 500 Hz, but its time stamps give 250"):
        text(tmp_path, {"t": TICKS / 250, "C3": X[0]}, "# fs=500\n", True)


@pytest.mark.parametrize(("unit", "per_s"), [("minutes", 1 / 60), ("h", 1 / 3600), ("ns", 1e9)])
def test_time_in_other_units(tmp_path, unit, per_s):
    columns = {f"Time ({unit})": TICKS / 250 * per_s, "C3": X[0]}
    assert text(tmp_path, columns, header=True).sfreq == 250


@pytest.mark.parametrize(("true", "taken"), [(255.7, 256), (250.9, 250), (253, 253)])
def test_a_drifting_clock_gives_the_usual_rate_aloud(tmp_path, true, taken):
    recording = text(tmp_path, {"timestamps": 1.5e9 + TICKS / true, "TP9": X[0]}, header=True)
    assert recording.sfreq == taken
    assert any("time stamps give" in note for note in recording.notes) == (true != taken)


def test_a_column_of_labels_is_no_channel_but_labels(tmp_path):
    columns = {"time": TICKS / 250, "C3": X[0], "C4": X[1], "Outcome": TICKS // 750}
    assert text(tmp_path, columns, header=True).channels == ["C3", "C4"]
    found = read_labels(tmp_path / "a.csv").stretches[["label", "start_s", "duration_s"]]
    assert found.to_numpy().tolist() == [["0", 0, 3], ["1", 3, 1]]


def test_several_recordings_in_one_table_are_kept_apart(tmp_path):
    columns = {"subject": TICKS // 600, "time": TICKS % 600 / 250, "C3": X[0]}
    assert text(tmp_path, columns, header=True).parts == [(0, 600), (600, 1000)]
    with pytest.raises(InputError, match="column sensor names channels"):
        text(tmp_path, {"sensor": ["C3"] * 500 + ["C4"] * 500, "value": X[0]}, header=True)


@pytest.mark.parametrize("short_last_line", [False, True])
def test_a_wrapped_series_is_recognised(tmp_path, short_last_line):
    series = brainlike(1, 10, 100)[:, : 998 if short_last_line else None]
    lines = [" ".join(map(str, series[0, at : at + 5])) for at in range(0, 1000, 5)]
    (tmp_path / "a.txt").write_text("\n".join(lines))
    with pytest.raises(
        InputError, match="one series, wrapped at 5 values per line.*--layout series"
    ):
        Recording(tmp_path / "a.txt", sfreq=100)
    read = Recording(tmp_path / "a.txt", sfreq=100, layout="series").read()
    np.testing.assert_array_equal(read, series)


def test_real_channels_are_not_taken_for_a_wrapped_series(tmp_path, real):
    for name in ("chb01-duplicate-label", "chb12-other-montage"):
        signal = Recording(real(f"samples/{name}.edf")).read(0, 1000)
        for rows in (signal[:2], signal[4:9], signal):
            np.testing.assert_allclose(text(tmp_path, rows.T, sfreq=256).read(), rows)


def segments(width, ids):
    rows = pd.DataFrame(noise(len(ids), 1, width), columns=[f"X{n + 1}" for n in range(width)])
    return pd.concat([pd.DataFrame({"Unnamed": ids}), rows], axis=1)


@pytest.mark.parametrize("labels", [np.arange(60) % 3, np.arange(60) // 20])
def test_one_row_a_segment(tmp_path, labels):
    table = segments(32, [f"r{n}" for n in range(60)]).assign(y=labels)
    recording = text(tmp_path, table, header=True, sfreq=32)
    assert recording.parts == [(32 * row, 32 * row + 32) for row in range(60)]
    assert [segment.label for segment in recording.segments] == list(map(str, labels))
    np.testing.assert_array_equal(recording.read().reshape(60, 32), noise(60, 1, 32))


@pytest.mark.parametrize(
    "form", ["X{piece}.V1.{record}", "rec{record}_seg{piece}", "Z{record}-{piece}"]
)
def test_ids_tell_the_record_and_bonns_width_tells_the_rate(tmp_path, form):
    ids = [form.format(piece=n // 8 + 1, record=n % 8) for n in range(40)]
    assert (
        text(tmp_path, segments(178, ids).assign(y=np.arange(40) % 2), header=True).sfreq == 173.61
    )
    groups = read_labels(tmp_path / "a.csv").stretches.group
    assert list(pd.factorize(groups)[0]) == [n % 8 for n in range(40)]


def test_segments_with_a_padded_title_a_row_of_totals_and_no_labels(tmp_path):
    table = segments(32, [*(f"r{n}" for n in range(60)), "Total"])
    recording = text(tmp_path, table, "Night 2" + "," * 32 + "\n", True, sfreq=32)
    np.testing.assert_array_equal(recording.read().reshape(60, 32), noise(60, 1, 32))


def test_many_numbered_channels_with_a_label_are_no_segments(tmp_path):
    table = pd.DataFrame(brainlike(32, 2).T).add_prefix("X").assign(y=np.arange(512) // 256)
    assert len(text(tmp_path, table, header=True, sfreq=256).channels) == 32


def test_bare_rows_of_segments_are_not_read_as_channels(tmp_path):
    rows = np.c_[brainlike(200, 1, 32), np.arange(200) % 2]
    with pytest.raises(InputError, match="along the rows.*segments"):
        text(tmp_path, rows, sfreq=32)
    recording = text(tmp_path, rows, sfreq=32, layout="segments")
    assert (recording.parts[0], recording.segments[1].label) == ((0, 32), "1")


def test_arrays_of_segments_with_their_labels(tmp_path):
    np.savez(tmp_path / "a.npz", X=noise(40, 1), y=np.arange(40) // 20, fs=256)
    assert read_labels(tmp_path / "a.npz").stretches.label.tolist() == ["0"] * 20 + ["1"] * 20


def cells(*arrays):
    return np.array([*arrays, None], object)[:-1]


@pytest.mark.parametrize(
    ("variables", "first", "second"),
    [
        ({"a": {"data": X[0], "fs": 100}, "b": {"data": X[1], "fs": 250}}, "a", "b"),
        ({"ictal": X[0], "interictal": X[1], "fs": 250}, "ictal", "interictal"),
        ({"trial": cells(X[0], X[1]), "fs": 250}, r"trial\[1\]", "trial[2]"),
        ({"s": np.array([(X[0], 100), (X[1], 250)], [("x", "O"), ("fs", "O")])}, "s.x", "s.x[2]"),
    ],
)
def test_several_recordings_in_one_mat_are_listed_and_can_be_chosen(
    tmp_path, variables, first, second
):
    savemat(tmp_path / "a.mat", variables)
    with pytest.raises(InputError, match=f"several recordings: {first}.*, .*--variable"):
        Recording(tmp_path / "a.mat")
    recording = Recording(tmp_path / "a.mat", variable=second)
    assert recording.sfreq == 250
    np.testing.assert_array_equal(recording.read(), X[1:])
    with pytest.raises(InputError, match="no signal named nope; it has"):
        Recording(tmp_path / "a.mat", variable="nope")


def test_an_object_in_a_mat_is_passed_over(tmp_path):
    def element(kind, content):
        return struct.pack("<2I", kind, len(content)) + content + bytes(-len(content) % 8)

    def array(kind, *parts):
        return element(14, element(6, struct.pack("<2I", kind, 0)) + b"".join(parts))

    ids = array(13, element(5, struct.pack("<2i", 1, 1)), element(1, b""), element(6, bytes(4)))
    opaque = array(17, *(element(1, word) for word in (b"when", b"MCOS", b"datetime")), ids)
    savemat(tmp_path / "a.mat", {"data": X, "fs": 250})
    (tmp_path / "a.mat").write_bytes((tmp_path / "a.mat").read_bytes() + opaque)
    np.testing.assert_array_equal(Recording(tmp_path / "a.mat").read(), X)


@pytest.mark.parametrize("variables", [{"val": X.astype("i2")}, {"data": X, "gain": 0.1}])
def test_counts_in_a_mat_are_not_taken_for_microvolts_in_silence(tmp_path, variables):
    savemat(tmp_path / "a.mat", variables)
    assert any(
        "may be raw ADC counts" in note for note in Recording(tmp_path / "a.mat", sfreq=250).notes
    )


def test_python_objects_in_an_npz_are_never_loaded(tmp_path):
    np.savez(tmp_path / "a.npz", data=X, fs=250, about=np.array({"a": 1}))
    assert (
        "skipped the variables that are not plain arrays: about"
        in Recording(tmp_path / "a.npz").notes
    )

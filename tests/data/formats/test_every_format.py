"""One signal, written in every format and layout, gives the same features."""

import sys

import numpy as np
import pandas as pd
import pytest
import writers
from recordings import brainlike
from scipy.io import savemat

from eegcore import InputError
from eegcore.data import Recording
from eegcore.features import extract, file_features

SITES = ["Fp1", "F7", "T3", "C3", "Cz", "P4", "O2", "AF8", "TP9", "FC5"]
SENSORS = ["ECG", "EKG2", "EMGchin", "VEOG", "GSR1", "Resp", "SpO2", "DC03", "AccelX", "Marker"]
UNHEARD_OF = ["Belt", "Mic", "Position", "Lux", "Score"]


def by_name(writer):
    return writer.__name__


def extra_columns(rng, length, named):
    """Columns that are no EEG. Without a name, only their samples can show that."""
    ticks = np.arange(length)
    columns = [ticks % rng.integers(50, 256), (ticks // 300) % 2, ticks * 0 + rng.integers(9)]
    columns += [np.repeat(rng.integers(100, size=length), 32)[:length]]
    if named:
        columns += list(brainlike(4, length, 1, rng.integers(1000)))
    return [columns[i] for i in rng.permutation(len(columns))[: rng.integers(1, 5)]]


def assert_same_features(path, signal, rate, /, **reading):
    (table,) = file_features([path], "channel-svm", epoch_s=2, **reading)
    assert not isinstance(table, InputError), table
    expected = extract(signal, "channel-svm", sfreq=rate, epoch_s=2)
    pd.testing.assert_frame_equal(
        table.long()[expected.columns[1:]], expected.iloc[:, 1:], rtol=2e-3
    )
    return table


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("writer", writers.NAMED + writers.UNNAMED, ids=by_name)
def test_any_format_with_any_extra_columns(tmp_path, writer, seed):
    rng, named = np.random.default_rng([seed, *writer.__name__.encode()]), writer in writers.NAMED
    rate, count = int(rng.choice([128, 200, 250, 256, 500])), rng.integers(2, 6)
    signal = brainlike(count, 6, rate, seed)
    extras = extra_columns(rng, signal.shape[1], named)
    names = [*rng.permutation(SITES)[:count], *rng.permutation(SENSORS + UNHEARD_OF)[: len(extras)]]
    order = rng.permutation(len(names))
    stored = np.vstack([signal, *extras])[order]
    path = writer(tmp_path, stored, [str(names[i]) for i in order], rate)
    eeg = order[order < count]
    table = assert_same_features(path, signal[eeg], rate, sfreq=None if named else rate)
    assert not named or [name.upper() for name in table.channels] == [names[i].upper() for i in eeg]


def columns_beside_samples(rng, length):
    """What people keep beside each row of samples, under the name that they might give it."""
    ticks = np.arange(length)
    columns = {"": ticks, "id": rng.permutation(length) + 1, "onset": np.round(ticks / 7, 2)}
    columns |= {"n": ticks % 50, "y": rng.integers(3, size=length), "gain": ticks * 0 + 2}
    columns |= {"age": rng.integers(18, 90, length), "score": rng.normal(0, 20, length)}
    return {str(name): columns[name] for name in rng.permutation([*columns])[: rng.integers(1, 5)]}


def save_table(folder, form, table):
    path = folder / f"a.{form.removeprefix('headed.')}"
    if form == "npy":
        np.save(path, table.to_numpy(float))
    elif form == "npz":
        np.savez(path, data=table.to_numpy(float))
    elif form == "mat":
        savemat(path, {"data": table.to_numpy(float)})
    else:
        table.to_csv(path, sep=",\t"[form == "txt"], index=False, header=form == "headed.csv")
    return path


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", ["columns", "rows", "segments", "series"])
@pytest.mark.parametrize("form", ["txt", "headed.csv", "npy", "npz", "mat"])
def test_any_layout_with_any_extra_columns(tmp_path, form, layout, seed):
    rng = np.random.default_rng([seed, *(form + layout).encode()])
    width = {"segments": 256, "series": rng.choice([3, 4, 8, 12])}.get(layout)
    signal = brainlike(1, 240, 128, seed) if width else brainlike(2, 12, 128, seed)
    table = pd.DataFrame(signal.reshape(-1, width) if width else signal.T).add_prefix("X")
    if width:
        extras = columns_beside_samples(rng, len(table))
    else:
        extras = {f"X{n + 2}": x for n, x in enumerate(extra_columns(rng, len(table), False))}
    for name, column in extras.items():
        table.insert(rng.choice([0, table.shape[1]]), name, column)
    table = table.T.reset_index(drop=True) if layout == "rows" else table
    assert_same_features(save_table(tmp_path, form, table), signal, 128, sfreq=128, layout=layout)


@pytest.mark.parametrize("seed", range(4))
def test_egi_mff_with_any_extra_columns(tmp_path, seed):
    rng, signal = np.random.default_rng(seed), brainlike(32, 4, 250, seed)
    extras = extra_columns(rng, 1000, True)
    sensors = dict(zip(rng.permutation(SENSORS + UNHEARD_OF), extras, strict=False))
    path = writers.mff(tmp_path, np.vstack([signal, np.zeros(1000)]), 250, sensors)
    assert_same_features(path, signal, 250)
    assert set(Recording(path).left_out) >= set(sensors)


@pytest.mark.parametrize("writer", writers.NAMED + writers.UNNAMED, ids=by_name)
def test_unit_names_the_unit_of_the_numbers_in_the_file(tmp_path, writer):
    signal = brainlike(2, 2)
    path = writer(tmp_path, signal, ["C3", "C4"], 256)
    unit = Recording(path, sfreq=256).units[0] or "uV"
    np.testing.assert_allclose(Recording(path, sfreq=256, unit=unit).read(), signal, atol=0.01)


def test_unit_mends_a_wrong_one_in_brainvision(tmp_path):
    signal = brainlike()
    path = writers.brainvision(tmp_path, signal, ["C3", "C4"], 256, unit="V")
    with pytest.raises(InputError, match="implausible.*--unit"):
        Recording(path)
    np.testing.assert_allclose(Recording(path, unit="uV").read(), signal, atol=0.01)


def test_a_missing_library_is_named_with_the_command(tmp_path, monkeypatch):
    for library, writer in {"wfdb": writers.wfdb_mat, "curryreader": writers.curry}.items():
        monkeypatch.setitem(sys.modules, library, None)
        with pytest.raises(InputError, match=rf'needs {library}.*pip install "eegcore\[formats\]"'):
            Recording(writer(tmp_path, brainlike(), ["C3", "C4"], 256))

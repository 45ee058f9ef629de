"""The numbers of a feature table, as text."""

import numpy as np
import pandas as pd
import pytest
from recordings import noise, write_edf

from eegcore.cli import main
from eegcore.commands._feature_output import write_features
from eegcore.features import FeatureTable


def through_csv(folder, values, **info):
    info = pd.DataFrame({"start_s": 4 * np.arange(len(values)), **info})
    names = [f"f{number}" for number in range(values.shape[1])]
    table = FeatureTable(values[:, None], names, ["null"], info, 256)
    write_features([str(folder)], [table], folder / "table.csv")
    return pd.read_csv(folder / "table.csv", keep_default_na=False, na_values="NaN")


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (3000, 6)])
def test_any_number_comes_back_to_the_last_bit(tmp_path, shape):
    values = np.frombuffer(np.random.default_rng(0).bytes(8 * np.prod(shape))).reshape(shape)
    np.testing.assert_array_equal(through_csv(tmp_path, values).iloc[:, 3:], values)


def test_what_json_lacks_is_kept_and_text_like_json_stays_text(tmp_path):
    values = np.array([[1 / 3, 5e-324], [np.nan, 0.1], [np.inf, -np.inf], [1e22, -0.0]])
    labels = ["],[", "nan", "null", "[[a]]"]
    table = through_csv(tmp_path, values, label=labels)
    np.testing.assert_array_equal(table[["f0", "f1"]], values)
    assert list(table.label) == labels and set(table.channel) == {"null"}


def test_whole_numbers_are_read_back_as_floats(tmp_path):
    assert list(through_csv(tmp_path, np.ones((3, 2))).dtypes[2:]) == [float] * 3


READERS = {
    ".csv": pd.read_csv,
    ".dat": pd.read_csv,
    ".tsv": pd.read_table,
    ".TSV": pd.read_table,
    ".tab": pd.read_table,
    ".parquet": pd.read_parquet,
    ".pq": pd.read_parquet,
}


def features(*names, out):
    options = ["--method", "channel-svm", "--sfreq", "256", "--out", str(out)]
    return main(["features", *map(str, names), *options])


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize("place", range(3))
def test_each_format_keeps_labels_wherever_their_file_stands(tmp_path, suffix, place):
    labels = ["a,b", 'c "d"'] * 20
    segments = pd.DataFrame(noise(40, 1)).add_prefix("X").assign(y=labels)
    segments.to_csv(tmp_path / "labelled.csv", index=False)
    np.save(tmp_path / "plain.npy", noise())
    names = [tmp_path / "plain.npy", write_edf(tmp_path / "plain.edf", noise())]
    names.insert(place, tmp_path / "labelled.csv")
    assert features(*names, out=tmp_path / f"table{suffix}") == 0
    table = READERS[suffix](tmp_path / f"table{suffix}")
    assert list(table.columns[:5]) == ["file", "channel", "start_s", "label", "std"]
    assert list(table.file.unique()) == list(map(str, names))
    labelled = table.file == str(names[place])
    assert list(table.label[labelled]) == labels
    assert list(table.label[~labelled].fillna("")) == [""] * 12
    np.testing.assert_allclose(table["std"][labelled], noise(40, 1).std(axis=1, ddof=1))
    assert len(list(tmp_path.iterdir())) == 4


def test_a_tab_in_a_label_stays_in_its_cell(tmp_path):
    info = pd.DataFrame({"start_s": [0], "label": ["a\tb"]})
    table = FeatureTable(np.array([[[np.nan, 2]]]), ["f", "g"], ["Cz"], info, 256)
    write_features([str(tmp_path)], [table], tmp_path / "t.tsv")
    assert (tmp_path / "t.tsv").read_text().endswith('\tCz\t0.0\t"a\tb"\tNaN\t2.0\n')


@pytest.mark.parametrize("name", ["t.xlsx", "t.json", "t.npy", "t.csv.gz", "t.feather", "t.EDF"])
def test_text_is_not_written_under_another_formats_name(tmp_path, name, capsys):
    assert features(write_edf(tmp_path / "a.edf", noise()), out=tmp_path / name) == 2
    assert "Use .csv, .tsv or .parquet" in capsys.readouterr().err
    assert not (tmp_path / name).exists()

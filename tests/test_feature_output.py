"""The numbers of a feature table, as text."""

import numpy as np
import pandas as pd
import pytest

from eegcore._feature_output import write_features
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

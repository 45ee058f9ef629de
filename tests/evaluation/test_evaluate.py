"""From a folder of awkward files to scores, with the right files, channels and warnings."""

import numpy as np
import pandas as pd
import pytest
from recordings import noise, write_annotated, write_edf, write_labelled

from eegcore import InputError
from eegcore.data import Preprocessing
from eegcore.detection import Detector
from eegcore.evaluation import evaluate
from eegcore.features import labelled_features
from eegcore.models import Balanced
from eegcore.recordings._epochs import Epochs


def nights(folder, montages, change=lambda signal, number: signal):
    """Files of 48 s whose second half is a seizure, and an index of those times."""
    lines = ["file,label,start_s,end_s"]
    for number, names in enumerate(montages):
        signal = noise(len(names), 48, 64, number) * np.repeat([1, 4], 24 * 64)
        write_edf(folder / f"n{number}.edf", change(signal, number), names, 64)
        lines.append(f"n{number}.edf,seizure,24,48")
    (folder / "index.csv").write_text("\n".join(lines))
    return folder


def used(folder, **options):
    table = labelled_features(folder, "channel-svm", **options)
    return table.info.file.nunique(), table.channels, int(table.usable.sum())


def test_seizure_times_alone_and_a_dead_input(tmp_path):
    nights(tmp_path, [["C3", "C4"]] * 5, lambda signal, _: signal * [[1], [0]])
    found = evaluate(tmp_path, "fuzzy-knn")
    assert found.counts.epochs.to_dict() == {"background": 30, "seizure": 30}
    assert found.scores.score.min() == pytest.approx(1)
    assert found.warnings == [
        "5 files: the time that has no label was taken as 'background'.",
        "5 files: left out, as flat or empty: C4.",
    ]


@pytest.mark.parametrize(
    "names", [["EEG C3-REF", "EEG 31-REF", "EEG SP1-REF"], ["LA1", "LA2", "LA3"]]
)
def test_files_are_not_skipped_to_keep_spare_inputs(tmp_path, names):
    nights(tmp_path, [names[:2]] * 2 + [names] * 3 + [names[::2]] * 2)
    assert used(tmp_path) == (7, names[:1], 84)


def test_another_reference_is_a_warning_with_ways_to_use_every_file(tmp_path):
    nights(tmp_path, [["C3-REF", "P3-REF"]] * 3 + [["C3-LE", "P3-LE"]] * 2)
    first = evaluate(tmp_path, "fuzzy-knn").warnings[0]
    assert first.startswith("n3.edf, n4.edf: left out") and "--bipolar" in first
    assert "--channels C3,P3" in first
    assert used(tmp_path, preprocessing=Preprocessing(bipolar=True)) == (5, ["C3-P3"], 60)
    assert used(tmp_path, channels=["C3", "P3"]) == (5, ["C3-REF", "P3-REF"], 60)


def test_a_damaged_file_is_skipped_aloud(tmp_path):
    nights(tmp_path, [["C3"]] * 6)
    (tmp_path / "n2.edf").write_bytes(b"<html>")
    found = evaluate(tmp_path, "fuzzy-knn")
    assert len(found.table) == 60 and found.warnings[0].startswith("n2.edf: left out, as it does")


def test_one_seizure_in_one_file_is_too_few(tmp_path):
    write_annotated(tmp_path / "a.edf", noise(seconds=48), (24, 20, "seizure"))
    with pytest.raises(InputError, match="One file.*from 24 to 44 s.* too little"):
        evaluate(tmp_path)


def test_kaggles_table_is_taken_as_it_is(tmp_path):
    records = np.random.default_rng(0).permutation(np.arange(90) % 15)
    rows = noise(90, 1, 178) * np.where(records % 3, 1, 5)[:, None]
    table = pd.DataFrame(rows, [f"X{n}.V1.{record}" for n, record in enumerate(records)])
    table.set_axis(range(1, 179), axis=1).add_prefix("X").assign(y=records % 3 + 1).to_csv(
        tmp_path / "a.csv"
    )
    found = evaluate(tmp_path / "a.csv", "fuzzy-knn", merge="2,3=rest")
    assert list(found.plan.groups) == list(pd.factorize(records)[0])
    np.testing.assert_allclose(found.table.frame()["std"], rows.std(axis=1, ddof=1))
    assert (
        found.counts.epochs.to_dict() == {"1": 30, "rest": 60} and found.scores.score.min() > 0.95
    )
    assert not any("overlap" in warning or "file alone" in warning for warning in found.warnings)


def alone(index, **options):
    warnings = evaluate(index, "fuzzy-knn", **options).warnings
    return [warning.partition(" alone")[0] for warning in warnings if " alone " in warning]


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_that_tells_the_labels_apart(tmp_path, mains):
    index, hum = write_labelled(tmp_path, 6), 20 * np.sin(2 * np.pi * mains * np.arange(3072) / 256)
    for n in range(6):
        write_edf(tmp_path / f"r{n}.edf", noise(seed=n) + hum * (n % 2))
    assert alone(index) == [f"Power-line noise at {mains} Hz", "The file"]
    assert alone(index, preprocessing=Preprocessing(notch=mains)) == ["The file"]
    for n in range(6):  # the same hum everywhere, and one label louder
        write_edf(tmp_path / f"r{n}.edf", noise(seed=n) * (1 + n % 2) + hum)
    assert alone(index) == ["The file"]


def test_a_rate_or_a_montage_that_tells_the_labels_apart(tmp_path):
    index = write_labelled(tmp_path, 6)
    for n in (1, 3, 5):
        write_edf(tmp_path / f"r{n}.edf", noise(sfreq=200, seed=n), ["Fp1-LE", "Fp2-LE"], 200)
    with pytest.raises(InputError, match="--resample"):
        alone(index, channels="Fp1")
    found = alone(index, channels="Fp1", preprocessing=Preprocessing(resample=128))
    assert found == ["The sampling rate", "The montage", "The file"]


@pytest.fixture
def noise_alone(tmp_path):
    """With nothing to learn, any change of folds or seeds shows in the scores."""
    for number in range(6):
        write_annotated(tmp_path / f"n{number}.edf", noise(2, 48, seed=number), (24, 24, "seizure"))
    return tmp_path


def test_processes_and_dask_fit_the_folds_and_give_the_same_findings(noise_alone, monkeypatch):
    methods = "fuzzy-knn,detector"
    serial = evaluate(noise_alone, methods, jobs=1).findings
    assert serial["fuzzy-knn.balanced_accuracy"] < 0.9 and "detector.event_f1" in serial
    for model in (Balanced, Detector):
        monkeypatch.setattr(model, "fit", None)  # so that no fold can be fitted in this process
    for work in ({"jobs": 2}, {"dask": "local"}):
        np.testing.assert_equal(evaluate(noise_alone, methods, **work).findings, serial)


def test_a_second_run_takes_every_feature_from_the_cache(noise_alone, monkeypatch):
    first = evaluate(noise_alone, "fuzzy-knn,detector").findings
    monkeypatch.setattr(Epochs, "table", None)
    np.testing.assert_equal(evaluate(noise_alone, "fuzzy-knn,detector").findings, first)

"""The model files that release 525bae4 wrote, one for each method, still give the same output.

The archive holds what that release's ``train`` made from :func:`write_recordings`, and in
``detections.json`` what each model then found in ``new.edf``.
"""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from recordings import write_edf

from eegcore.data import simulate_signal
from eegcore.detection import load_model

ARCHIVE = Path(__file__).with_name("models-525bae4.zip")
METHODS = ("detector", "band-power", "fuzzy-knn", "five-class", "preseizure-knn", "channel-svm")
CHANNELS = ("F7-T7", "T7-P7")
SFREQ, SECONDS = 256, 160
SEIZURES = {"a": (40, 72), "b": (96, 128), "new": (60, 100)}


def write_recordings(folder):
    """Two labelled recordings to train on, and a third to detect in."""
    for number, (name, (start_s, end_s)) in enumerate(SEIZURES.items()):
        seizure, signals = slice(start_s * SFREQ, end_s * SFREQ), []
        for channel in range(len(CHANNELS)):
            seed = 10 * number + channel
            signal = simulate_signal(SECONDS, SFREQ, seed=seed)
            signal[seizure] = simulate_signal(SECONDS, SFREQ, seizure=True, seed=seed)[seizure]
            signals.append(signal)
        write_edf(folder / f"{name}.edf", np.array(signals), CHANNELS)
    rows = [f"{name}.edf,seizure,{SEIZURES[name][0]},{SEIZURES[name][1]}" for name in "ab"]
    (folder / "index.csv").write_text("\n".join(["file,label,start_s,end_s", *rows]) + "\n")


@pytest.mark.parametrize("method", METHODS)
def test_a_released_model_opens_and_gives_the_same_detections(method, tmp_path):
    write_recordings(tmp_path)
    with zipfile.ZipFile(ARCHIVE) as archive:
        model = load_model(archive.extract(f"{method}.skops", tmp_path))
        then = json.loads(archive.read("detections.json"))[method]

    now = model.detect(tmp_path / "new.edf")

    assert model.method == method
    assert now.threshold == then["threshold"]
    np.testing.assert_allclose(now.output, then["output"], atol=1e-7)
    assert now.events.tolist() == then["events"]
    np.testing.assert_allclose(then["events"], [SEIZURES["new"]], atol=15)

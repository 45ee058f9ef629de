"""The detector that ships with the package, on any scalp recording."""

import base64
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import rebuild_detector
from edfio import EdfAnnotation
from recordings import write_edf, write_with_gap
from scipy.signal import lfilter, resample_poly

from eegcore import InputError
from eegcore.cli import main
from eegcore.data import Recording
from eegcore.detection import ReadyDetector, away_timelines, hour_timelines, ready_model
from eegcore.detection._context import against_surroundings
from eegcore.detection._data import TRAINING_PATIENTS
from eegcore.detection._ready import READY_FILE
from eegcore.recordings._montage import neighbour_pairs

SITES = ["Fp1", "F7", "T3", "T5", "O1", "F3", "C3", "P3"]
PAIRS = ["Fp1-F7", "F7-T3", "T3-T5", "T5-O1", "Fp1-F3", "F3-C3", "C3-P3", "P3-O1"]
SEIZURE = (200, 240)


def scalp(seconds=360, sfreq=128, seizure=SEIZURE):
    """Smooth noise at each site, and a rhythm of 3 to 5 Hz during the seizure."""
    rng, time = np.random.default_rng(0), np.arange(round(seconds * sfreq)) / sfreq
    pole = np.exp(-2 * np.pi * 2 / sfreq)
    signals = lfilter([1], [1, -pole], rng.normal(0, 20 * np.sqrt(1 - pole**2), (8, len(time))))
    rhythm = 80 * np.sin(2 * np.pi * rng.uniform(3, 5, (8, 1)) * time) ** 3
    return signals + rhythm * ((seizure[0] <= time) & (time < seizure[1]))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def detected(signals, labels=SITES, sfreq=128):
    return ready_model().detect(write_edf("night.edf", signals, labels, sfreq))


def test_one_command_finds_the_seizure_and_shows_its_eeg_beside_the_measured_scores(capsys):
    write_edf("night.edf", scalp(), SITES, 128)
    assert main(["detect", "night.edf"]) == 0
    (event,) = pd.read_csv("eegcore-output/night_events.tsv", sep="\t").itertuples()
    assert (event.onset, event.onset + event.duration) == pytest.approx(SEIZURE, abs=8)
    told = capsys.readouterr()
    assert "night.edf: detected at 0:03:" in told.out and not told.err

    page = Path("eegcore-output/detections.html").read_text(encoding="utf-8")
    assert "not a medical device" in page
    assert "{found} of {seizures}".format(**ready_model().measured["siena"]) in page
    _, eeg = (base64.b64decode(svg) for svg in re.findall('base64,([^"]*)', page))
    shapes = ElementTree.fromstring(eeg)
    assert len(shapes.findall("{*}path")) == len(PAIRS)
    assert {"FP1-F7", "0:03:20"} <= {text.text for text in shapes.findall("{*}text")}


@pytest.mark.parametrize("gain", [0.1, 10])
def test_gain_and_offset_change_nothing(gain):
    offsets = np.linspace(-500, 500, 8)[:, None]
    changed, plain = detected(gain * (scalp() + offsets)), detected(scalp())
    np.testing.assert_allclose(changed.output, plain.output, atol=2e-3)
    assert changed.events.tolist() == plain.events.tolist() != []


def test_every_reference_and_the_bipolar_montage_give_the_same_output():
    signals, expected = scalp(), detected(scalp()).output
    at = dict(zip(SITES, signals, strict=True))
    montages = [
        (signals - signals.mean(axis=0), [f"{site}-Avg" for site in SITES]),
        (signals[:-1] - at["P3"], [f"EEG {site}-P3" for site in SITES[:-1]]),
        ([at[a] - at[b] for a, b in (pair.split("-") for pair in PAIRS)], PAIRS),
    ]
    for montage, labels in montages:
        np.testing.assert_allclose(detected(montage, labels).output, expected, atol=2e-3)


@pytest.mark.parametrize(
    ("present", "pairs"),
    [
        ("AF3 F3 F7 T7 FC5", "F7-T7 AF3-F3 FC5-F3"),
        ("TP9 AF7 AF8 TP10", "AF7-TP9 AF8-TP10"),
        ("F3-A1 C3-A1 P3-A1 F4-A2 C4-A2 P4-A2", "F3-C3 C3-P3 F4-C4 C4-P4"),
        ("F3-M2 C3-M2 O1-M2 F4-M1 C4-M1", "F3-C3 O1-C3 F4-M1 C4-M1"),
        ("F7 T3 C3 F3 T1", "F7-T7 F3-C3 T1-F7"),
        ("A1 A2 A3 B1 B2 B3 C1 C2 C3", ""),
        ("T1 T2 T3 T4 T5 T6 T7 T8", ""),
        ("F7-F3 F3-Fz Fz-F4 F4-F8", ""),
        ("C3", ""),
        ("ch1 ch2", ""),
    ],
)
def test_each_site_of_a_referential_montage_is_paired_with_a_neighbour(present, pairs):
    assert neighbour_pairs(present.split()) == pairs.split()


@pytest.mark.parametrize("sfreq", [100, 250, 512])
def test_any_rate_from_100_hz(sfreq):
    found = detected(resample_poly(scalp(), sfreq, 128, axis=1), sfreq=sfreq)
    np.testing.assert_allclose(found.events, [SEIZURE], atol=8)


def test_a_rate_that_is_no_whole_number_and_chosen_channels(capsys):
    pd.DataFrame(scalp(sfreq=173.61).T, columns=SITES).round(1).to_csv("night.csv", index=False)
    assert main(["detect", "night.csv", "--sfreq", "173.61", "--channels", "Fp1,F7,T3"]) == 0
    assert "detected at 0:03:" in capsys.readouterr().out
    assert "Channels: FP1-F7, F7-T7." in Path("eegcore-output/detections.html").read_text("utf-8")


def test_a_bad_span_of_8_s_is_bridged_and_a_gap_counts_in_the_times():
    bad = [EdfAnnotation(215, 8, "BAD_lead")]
    found = ready_model().detect(write_edf("bad.edf", scalp(), SITES, 128, annotations=bad))
    assert (~found.timeline.usable).sum() == 5
    np.testing.assert_allclose(found.events, [SEIZURE], atol=8)
    write_with_gap(Path("gap.edf"), scalp(90, 256, (60, 80)), 30, 8, labels=SITES)
    np.testing.assert_allclose(ready_model().detect("gap.edf").events.mean(), 78, atol=4)


@pytest.mark.parametrize(("patient", "record"), [("chb24", "chb24_03"), ("chb20", "chb20_14")])
def test_a_faint_real_seizure_is_found_wherever_8_s_of_it_are_lost(patient, record):
    (timeline,) = [one for one in hour_timelines([patient])[0] if one.name == record]
    onset, end = (timeline.seizures[-1] / timeline.epoch_s).astype(int)
    for first in range(onset, end - 3, 2):
        values = timeline.values.copy()
        values[first : first + 4] = np.nan
        found = ready_model()._search(replace(timeline, values=values))
        assert found.output[onset:end].max() >= found.threshold, first
        assert not found.timeline.usable[first]


def test_a_lower_rate_is_refused():
    with pytest.raises(InputError, match="needs a sampling rate above 98 Hz"):
        detected(scalp(sfreq=64), sfreq=64)


def test_a_loud_electrode_that_fails_and_brief_losses_neither_make_a_seizure_nor_hide_one():
    signals = scalp() * np.array([[30]] + [[1]] * 7)
    signals[0, : 100 * 128] = 0
    for second in range(202, 240, 4):
        signals[:, second * 128 : second * 128 + 80] = signals[:, [second * 128]]
    found = detected(signals)
    np.testing.assert_allclose(found.events, [SEIZURE], atol=10)
    assert any("FP1-F7, FP1-F3" in note for note in found.timeline.notes)


@pytest.mark.parametrize(
    ("signals", "labels", "doubt"),
    [
        (lambda: scalp(60), SITES, "too short to judge"),
        (lambda: scalp()[:2], SITES[:2], "fewer than 4 channels"),
        (scalp, [f"LH{number}" for number in range(1, 9)], "not named for sites"),
        (lambda: np.random.default_rng(0).normal(0, 20, (8, 200 * 128)), SITES, "flatter"),
        (
            lambda: 40 * np.sin(np.pi * np.arange(200 * 128) / 32 + np.arange(8)[:, None]),
            SITES,
            "no fast",
        ),
    ],
)
def test_it_says_when_it_cannot_judge(signals, labels, doubt, capsys):
    write_edf("odd.edf", signals(), labels, 128)
    assert main(["detect", "odd.edf", "--out", "out"]) == 0
    told = capsys.readouterr()
    assert doubt in told.err and "see the warnings" in told.out
    for name in ("detections.html", "odd_events.json"):
        assert doubt in Path("out", name).read_text(encoding="utf-8")


def test_against_surroundings_by_hand():
    # Equally many 0s, 1s and 2s have the median 1 and the lower quartile 0.
    levels = np.tile([0.0, 1.0, 2.0], 400)[:, None]
    assert against_surroundings(levels, 2)[602, 0] == pytest.approx(np.arcsinh(1 / 2.15))
    loud_start = np.append(np.ones(10), np.zeros(200))[:, None]
    assert against_surroundings(loud_start, 2)[:10].max() == 0


def test_the_shipped_model_is_what_its_command_rebuilds():
    shipped, fresh = json.loads(READY_FILE.read_text()), rebuild_detector.rebuilt()
    for name, counts in fresh.pop("measured").items():
        assert shipped["measured"][name] == pytest.approx(counts), "run `make detector`"
    for name, value in fresh.items():
        assert shipped[name] == pytest.approx(value, rel=1e-4, abs=1e-6), "run `make detector`"


def test_the_plain_numbers_give_the_output_of_the_fitted_detector():
    model = ready_model()
    detector = ReadyDetector(threshold=model.threshold).fit(hour_timelines(TRAINING_PATIENTS)[0])
    for timeline in away_timelines("headset"):
        expected = detector.detect(timeline).output
        np.testing.assert_allclose(model._search(timeline).output, expected, atol=1e-4)


def test_spliced_signals_give_what_the_spliced_features_give(real):
    first, seizure = (
        Recording(real(f"siena/PN00-1_{part}.edf")) for part in ("first-minute", "seizure")
    )
    signals = np.hstack([first.read()] * 5 + [seizure.read()])
    from_features = ready_model()._search(away_timelines("siena")[0])
    found = detected(signals, first.channels, first.sfreq)
    np.testing.assert_allclose(found.output, from_features.output, atol=0.02)


def test_from_a_wheel_it_finds_a_real_seizure_and_none_in_motor_tasks(real, root):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([*install, "--target", ".", *Path().glob("*.whl")], check=True)
    files = [real(f"other-eeg/{name}.edf") for name in ("one-seizure", "motor-tasks")]
    code = "import sys, eegcore.cli as cli; cli.main(); print(cli.__file__, *sys.modules)"
    told = subprocess.check_output([sys.executable, "-c", code, "detect", *files], text=True)

    where, *loaded = told.splitlines()[-1].split()
    assert Path(where).is_relative_to(Path.cwd())
    assert not {"pandas", "sklearn", "matplotlib", "mne", "numba", "scipy.signal"} & set(loaded)
    seizure, calm = (pd.read_csv(f"eegcore-output/{f.stem}_events.tsv", sep="\t") for f in files)
    assert seizure.eventType.tolist() == ["sz"] and 350 <= seizure.onset[0] < 380
    assert calm.eventType.tolist() == ["bckg"]

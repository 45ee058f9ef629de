"""Timelines and outputs that do not fit each other, or the detector."""

from dataclasses import replace

import numpy as np
import pytest

from eegcore import InputError
from eegcore.detection import Detections, Detector, Timeline
from eegcore.evaluation import event_scores

VALUES = np.random.default_rng(0).normal(2, 0.2, (300, 4))
VALUES[200:230] += 1
TIMELINE = Timeline("a", "a", VALUES, 2, np.array([[400, 460]]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"values": VALUES[:, None]}, "shape .epochs, features"),
        ({"epoch_s": 0}, "epoch_s must be"),
        ({"seizures": [400, 460]}, "shape .seizures, 2"),
        ({"seizures": [[400, 60]]}, "ends before it starts"),
        ({"seizures": [[400, np.nan]]}, "finite"),
        ({"unlabelled": [True]}, "same length"),
        ({"unlabelled": np.arange(300)}, "True and False"),
    ],
)
def test_a_timeline_checks_its_parts(change, message):
    with pytest.raises(InputError, match=message):
        replace(TIMELINE, **change)


def test_lists_and_ones_and_zeros_will_do():
    timeline = replace(TIMELINE, seizures=[(400, 460)], unlabelled=[1] * 100 + [0] * 200)
    assert timeline.ictal.sum() == 30 and (~timeline.unlabelled).sum() == 200
    assert not replace(TIMELINE, seizures=[]).ictal.any()


@pytest.mark.parametrize(
    ("output", "threshold", "message"),
    [
        (np.zeros(200), 0.5, "each of 300 epochs"),
        (np.zeros((300, 2)), 0.5, "each of 300 epochs"),
        (np.full(300, np.nan), 0.5, "NaN for an epoch that has signal"),
        (np.zeros(300), np.nan, "threshold"),
    ],
)
def test_an_output_must_fit_its_timeline(output, threshold, message):
    with pytest.raises(InputError, match=message):
        Detections(TIMELINE, output, threshold)


@pytest.mark.parametrize("change", [{"epoch_s": 4}, {"values": VALUES[:, :3]}])
def test_a_detector_takes_only_timelines_like_those_that_it_learns_from(change):
    detector, other = Detector(threshold=0.5).fit([TIMELINE]), replace(TIMELINE, **change)
    assert len(detector.detect(replace(TIMELINE, epoch_s=1.999)).events) == 1
    with pytest.raises(InputError, match="learns from 4 for each 2 s"):
        detector.detect(other)
    with pytest.raises(InputError, match="learns from 4 for each 2 s"):
        Detector().fit([TIMELINE, other])


@pytest.mark.parametrize(("name", "value"), [("threshold", 50), ("smoothing_s", -20)])
def test_a_detector_checks_its_settings(name, value):
    with pytest.raises(InputError, match=name):
        Detector(**{name: value}).fit([TIMELINE])


def test_an_empty_list_is_refused():
    with pytest.raises(InputError, match="at least one timeline"):
        Detector().fit([])
    with pytest.raises(InputError, match="list is empty"):
        event_scores([])

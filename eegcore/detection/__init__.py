"""Seizure times in, detected seizures out."""

from eegcore.detection._detector import Detector
from eegcore.detection._model import NOTICE as NOTICE
from eegcore.detection._model import Model, load_model
from eegcore.detection._timeline import Detections, Timeline, hour_timelines
from eegcore.detection._train import DETECTOR_FEATURES as DETECTOR_FEATURES
from eegcore.detection._train import VOTING_EPOCHS as VOTING_EPOCHS
from eegcore.detection._train import labelled_seizures as labelled_seizures
from eegcore.detection._train import labelled_timelines as labelled_timelines
from eegcore.detection._train import train

# The other names above serve eegcore's own packages, and may change.
__all__ = ["Detections", "Detector", "Model", "Timeline", "hour_timelines", "load_model", "train"]

"""Seizure times in, detected seizures out."""

from typing import TYPE_CHECKING

from eegcore._basics.lazy import forward

if TYPE_CHECKING:
    from eegcore.detection._detector import Detector
    from eegcore.detection._model import Model, load_model
    from eegcore.detection._timeline import Detections, Timeline, hour_timelines
    from eegcore.detection._train import train

__all__ = ["Detections", "Detector", "Model", "Timeline", "hour_timelines", "load_model", "train"]
__getattr__, __dir__ = forward(__name__)

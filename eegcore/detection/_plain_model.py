"""A saved default detector, opened for ``eegcore detect`` without skops and scikit-learn.

Importing those two takes three times as long as searching an hour of EEG.
"""

import json
import zipfile
from contextlib import suppress
from typing import Any

import numpy as np

from eegcore import detection
from eegcore._basics.types import Array, PathArg
from eegcore.detection._context import logistic
from eegcore.detection._model import Model
from eegcore.detection._steps import Steps
from eegcore.detection._stored import KIND, Stored, model_from


class _PlainDetector(Steps):
    """A detector whose classifier is the arrays of a scaling and a logistic regression."""

    def __init__(self, stored: Stored) -> None:
        steps = stored["steps"]
        self.relative, self.context = steps["relative"], steps["context"]
        self.smoothing_s, self.threshold_ = steps["smoothing_s"], float(stored["threshold"])
        self.classifier_ = stored["classifier"]

    def _each_epoch(self, classifier: Stored, X: Array) -> Array:
        standardised = (X - classifier["mean"]) / classifier["scale"]
        return logistic(standardised @ classifier["weights"] + classifier["bias"])


def _plain_value(node: Stored, archive: zipfile.ZipFile) -> Any:
    """A value in a skops file, if it is made of nothing but text, numbers and arrays."""
    match node["__loader__"]:
        case "JsonNode":
            return json.loads(node["content"])
        case "ListNode" | "TupleNode":
            return [_plain_value(item, archive) for item in node["content"]]
        case "DictNode":
            return {key: _plain_value(item, archive) for key, item in node["content"].items()}
        case "NdArrayNode":
            with archive.open(node["file"]) as file:
                return np.load(file, allow_pickle=False)
    raise ValueError(f"a {node['__loader__']} is not a plain value")


def load_for_detecting(path: PathArg) -> Model:
    """A model that detects as that of :func:`load_model` does, but that may not fit or save."""
    with suppress(Exception), zipfile.ZipFile(path) as archive:
        stored = _plain_value(json.loads(archive.read("schema.json")), archive)
        if (stored["kind"], stored["format"]) == (KIND, 2) and "weights" in stored["classifier"]:
            model, changed = model_from(stored, _PlainDetector(stored))
            if not changed:
                return model
    return detection.load_model(path)  # it opens any other file, or says what is wrong with it

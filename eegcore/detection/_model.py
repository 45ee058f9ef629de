"""A detector with all that it needs to read a new recording, and its file."""

import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import clone

from eegcore import __version__
from eegcore._basics.errors import InputError, naming
from eegcore._basics.files import atomic
from eegcore._basics.types import PathArg
from eegcore.detection._detector import Detector
from eegcore.detection._timeline import Detections, Timeline, timeline_of
from eegcore.features._sets import featurise
from eegcore.recordings._epochs import EVERY_CHANNEL, Epochs
from eegcore.recordings._preprocessing import Preprocessed, Preprocessing

NOTICE = "eegcore is research software. It is not a medical device."
_KIND, _FORMAT = "eegcore detector", 1
_STEPS = ("relative", "context", "smoothing_s")
# Beyond what skops trusts by itself. Files hold these names, so they are part of the format.
_TRUSTED = [
    "eegcore.models._eta.EtaSelector",
    "eegcore.models._fuzzy.FuzzyKNN",
    "eegcore.models._pruning.ChannelPruner",
    "eegcore.models._pruning.SubsetSearchSVM",
    "eegcore.models._sampling.Balanced",
    "eegcore.models._weka.WekaForest",
    "sklearn.metrics._dist_metrics.EuclideanDistance64",
    "sklearn.neighbors._ball_tree.BallTree",
    "sklearn.neighbors._kd_tree.KDTree",
    "sklearn.tree._tree.Tree",
]


@dataclass(frozen=True)
class Model:
    """What :func:`train` makes and :func:`load_model` reads.

    Attributes
    ----------
    method : str
        ``"detector"``, or a paper's chapter.
    detector : Detector
    features : str
        The feature set that it is given.
    epoch_s : float
    averaged : bool
        Whether those features are averaged over the channels.
    channels : list of str
    sfreq : float
        After any resampling.
    preprocessing : Preprocessing
    notes : list of str
        What was left out or assumed in training. They are not saved.
    """

    method: str
    detector: Detector
    features: str
    epoch_s: float
    averaged: bool
    channels: list[str]
    sfreq: float
    preprocessing: Preprocessing
    notes: list[str]

    def _open(self, path: PathArg, **reading: Any) -> Preprocessed:
        steps = replace(self.preprocessing, exclude=())  # the channels are named, so it is done
        signal = Preprocessed(path, steps, self.channels, **reading)
        if abs(signal.sfreq / self.sfreq - 1) > 1e-3:
            raise InputError(
                f"{path}: it is sampled at {signal.sfreq:g} Hz, and the model needs "
                f"{self.sfreq:g} Hz. A model that is trained with --resample accepts any rate."
            )
        return signal

    def check(self, path: PathArg, **reading: Any) -> float:
        """Return a recording's length in seconds, or raise the reason why it cannot be used."""
        signal = self._open(path, **reading)
        with naming(Path(path)):
            Epochs(signal, self.epoch_s, 0, None)
        return signal.recording.n_samples / signal.recording.sfreq

    def detect(
        self, path: PathArg, *, advance: Callable[[float], object] | None = None, **reading: Any
    ) -> Detections:
        """Find the seizures in a recording, which is read in pieces.

        ``advance`` is called with each piece's seconds, and ``reading`` is as for
        :func:`eegcore.data.read_recording`.
        """
        signal, mean_of = self._open(path, **reading), EVERY_CHANNEL if self.averaged else ()
        with naming(Path(path)):
            epochs = Epochs(signal, self.epoch_s, 0, None)
            table = epochs.table(self.features, {}, mean_of=mean_of, advance=advance)
            if not table.usable.any():  # "no seizure" would be a false report
                raise InputError(f"no epoch can be used: {table.notes[-1]}")
        return self.detector.detect(timeline_of(table, Path(path).name, self.epoch_s))

    def save(self, path: PathArg) -> None:
        """Write the model as a skops file, whole or not at all."""
        from skops.io import dumps

        stored = {
            "kind": _KIND,
            "format": _FORMAT,
            "eegcore": __version__,
            "notice": NOTICE,
            **{name: getattr(self, name) for name in ("method", "features", "epoch_s", "averaged")},
            "channels": self.channels,
            "sfreq": self.sfreq,
            "preprocessing": asdict(self.preprocessing),
            "steps": {name: getattr(self.detector, name) for name in _STEPS},
            "threshold": self.detector.threshold_,
            "classifier": self.detector.classifier_,
        }
        with naming(Path(path)), atomic(Path(path)) as scratch:
            scratch.write_bytes(dumps(stored))


def _from_stored(stored: dict[str, Any]) -> Model:
    classifier = stored["classifier"]
    detector = Detector(clone(classifier), **stored["steps"])
    detector.classifier_, detector.threshold_ = classifier, float(stored["threshold"])
    model = Model(
        str(stored["method"]),
        detector,
        str(stored["features"]),
        float(stored["epoch_s"]),
        bool(stored["averaged"]),
        [str(name) for name in stored["channels"]],
        float(stored["sfreq"]),
        Preprocessing(**stored["preprocessing"]),
        [],
    )
    # A trial on noise shows now whether the parts fit each other.
    size = round(model.epoch_s * model.sfreq)
    noise = np.random.default_rng(0).normal(0, 30, (2, len(model.channels), size))
    values = featurise(noise, model.sfreq, model.features).values
    values = values[:, 0] if model.averaged else values.reshape(2, -1)
    trial = Timeline("", "", values, size / model.sfreq)
    detector._expect_timelines_like(trial)
    if not np.isfinite(detector.detect(trial).output).all():
        raise ValueError("its output is not a number")
    return model


def load_model(path: PathArg) -> Model:
    """Read a model file. Only a fixed list of types is built from it, and nothing is unpickled."""
    from skops.io import loads
    from skops.io.exceptions import UntrustedTypesFoundException

    with naming(Path(path)), warnings.catch_warnings(action="ignore"):
        content = Path(path).read_bytes()
        try:
            stored = loads(content, trusted=_TRUSTED)
            if not isinstance(stored, dict) or stored.get("kind") != _KIND:
                raise InputError("it is not a model from `eegcore train`")
            if stored["format"] != _FORMAT:
                raise InputError(f"it has format {stored['format']}, which needs a newer eegcore")
            return _from_stored(stored)
        except UntrustedTypesFoundException as error:
            raise InputError(
                "it holds object types that eegcore models do not use, so it was not loaded"
            ) from error
        except InputError:
            raise
        except Exception as error:  # a damaged archive can fail in any way
            raise InputError(
                f"it is damaged, or is not a model from `eegcore train` ({type(error).__name__})"
            ) from error

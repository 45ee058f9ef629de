"""A model as a skops file.

Format 2 holds only text, numbers and arrays, so it does not depend on scikit-learn's version.
Format 1 holds a live estimator. It is still read, and is written for a user's own classifier.
"""

import warnings
from dataclasses import asdict, replace
from pathlib import Path

import joblib
import numpy as np
from sklearn.base import clone
from sklearn.exceptions import InconsistentVersionWarning
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from eegcore import __version__
from eegcore._basics.errors import InputError, InputWarning, naming
from eegcore._basics.files import atomic
from eegcore._basics.notes import Caution, Note
from eegcore._basics.types import PathArg
from eegcore.detection._detector import Detector
from eegcore.detection._model import Model
from eegcore.detection._stored import KIND, Stored, model_from, reference_output
from eegcore.detection._timeline import NOTICE
from eegcore.features._sets import METHODS
from eegcore.methods import MOST_TRAINING_EPOCHS, get_method
from eegcore.models._sampling import systematic_sample

_STEPS = ("relative", "context", "smoothing_s")
# Beyond what skops trusts by itself. Files hold these names, so they are part of format 1.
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


def _plain_classifier(model: Model) -> Stored | None:
    """A regression's arrays, or the cases on which a paper's classifier is fitted, or None."""
    detector, classifier = model.detector, model.detector.classifier_
    steps = [type(step) for step in classifier] if isinstance(classifier, Pipeline) else []
    if steps == [StandardScaler, LogisticRegression] and classifier[0].with_mean:
        scaler, regression = classifier
        return {
            "mean": scaler.mean_,
            "scale": scaler.scale_ if scaler.with_std else np.ones_like(scaler.mean_),
            "weights": regression.coef_[0],
            "bias": float(regression.intercept_[0]),
        }
    if model.method in METHODS and hasattr(detector, "_examples"):
        seed = getattr(classifier, "random_state", None)
        papers = get_method(model.method).balanced(len(model.channels), seed or 0)
        if joblib.hash(clone(papers)) == joblib.hash(clone(classifier)):
            X, y = detector._examples
            rows = systematic_sample(y, most=MOST_TRAINING_EPOCHS, random_state=seed)
            return {"cases": X[rows], "labels": y[rows], "seed": seed}
    return None


def _regression(plain: Stored) -> Pipeline:
    scaler, regression = StandardScaler(), LogisticRegression()
    scaler.mean_, scaler.scale_, scaler.var_ = plain["mean"], plain["scale"], plain["scale"] ** 2
    regression.coef_, regression.intercept_ = plain["weights"][None], np.array([plain["bias"]])
    regression.classes_ = np.array([False, True])
    scaler.n_features_in_ = regression.n_features_in_ = len(plain["mean"])
    return make_pipeline(scaler, regression)


def _detector(stored: Stored) -> Detector:
    detector, kept = Detector(**stored["steps"]), stored["classifier"]
    if stored["format"] == 1:
        detector.classifier, detector.classifier_ = clone(kept), kept
    elif "weights" in kept:
        detector.classifier_ = _regression(kept)
    else:
        method = get_method(stored["method"])
        detector.classifier = method.balanced(len(stored["channels"]), kept["seed"])
        detector._examples = kept["cases"], kept["labels"]
        detector.classifier_ = clone(detector.classifier).fit(*detector._examples)
    detector.threshold_ = float(stored["threshold"])
    return detector


def save_model(model: Model, path: PathArg) -> None:
    from skops.io import dumps, get_untrusted_types

    stored = {
        "kind": KIND,
        "format": 1,
        "eegcore": __version__,
        "notice": NOTICE,
        **{name: getattr(model, name) for name in ("method", "features", "epoch_s", "averaged")},
        "channels": model.channels,
        "sfreq": model.sfreq,
        "preprocessing": asdict(model.preprocessing),
        "steps": {name: getattr(model.detector, name) for name in _STEPS},
        "threshold": model.detector.threshold_,
        "classifier": model.detector.classifier_,
    }
    if type(model.detector).inputs is not Detector.inputs:
        raise InputError(f"A model file cannot hold a {type(model.detector).__name__}.")
    if plain := _plain_classifier(model):
        stored |= {"format": 2, "classifier": plain, "reference": reference_output(model, plain)}
    content = dumps(stored)
    if foreign := set(get_untrusted_types(data=content)) - set(_TRUSTED):
        refusal = f"load_model will refuse {path}, because it holds a {min(foreign)}."
        warnings.warn(refusal, InputWarning, stacklevel=3)
    with naming(Path(path)), atomic(Path(path)) as scratch:
        scratch.write_bytes(content)


def load_model(path: PathArg) -> Model:
    """Read a model file. Only a fixed list of types is built from it, and nothing is unpickled.

    An :class:`~eegcore.InputWarning` says if the model may no longer behave as it did when it
    was saved.
    """
    from skops.io import loads
    from skops.io.exceptions import UntrustedTypesFoundException

    with naming(Path(path)), warnings.catch_warnings(record=True, action="always") as caught:
        content = Path(path).read_bytes()
        try:
            stored = loads(content, trusted=_TRUSTED)
            if not isinstance(stored, dict) or stored.get("kind") != KIND:
                raise InputError("it is not a model from `eegcore train`")
            if stored["format"] not in (1, 2):
                raise InputError(f"it has format {stored['format']}, which needs a newer eegcore")
            model, changed = model_from(stored, _detector(stored))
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
    if changed:
        cause = f"its reference output has changed since it was saved (in the {changed[0]})"
    elif any(warning.category is InconsistentVersionWarning for warning in caught):
        cause = "it holds an estimator from another version of scikit-learn"
    else:
        return model
    note = Note.on(
        Path(path).name, Caution(f"{cause}, so its detections may differ; train it again")
    )
    warnings.warn(f"{note}.", InputWarning, stacklevel=2)
    return replace(model, notes=[note])

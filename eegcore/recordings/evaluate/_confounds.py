"""Warnings that something other than the brain tells the labels apart."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from eegcore.features._table import FeatureTable

_HUM_OVER_NEIGHBOURS = 4  # in power: EEG itself has no such peak
_SEPARATING_AUC = 0.8
_LEAST_SHARED = 0.2  # of the epochs: with less in common, two labels are told apart


def _set_apart(labels: pd.Series, values: pd.Series) -> str | None:
    """A label whose epochs hardly share any of these values with the other labels' epochs."""
    kinds = pd.factorize(values)[0]
    shares = pd.crosstab(kinds, labels.array, normalize="columns")
    for label in shares:
        others = shares.drop(columns=label).mean(axis=1)
        if np.minimum(shares[label], others).sum() < _LEAST_SHARED:
            return str(label)
    return None


def _hum(hum: FeatureTable) -> list[str]:
    hum = hum[hum.usable]
    power, labels = hum.frame(), hum.labels
    for mains in ("50 Hz", "60 Hz"):
        at, beside = power[f"at {mains}"], power[f"beside {mains}"]
        for label in np.unique(labels).tolist():
            own = labels == label
            hums = at[own].median() > _HUM_OVER_NEIGHBOURS * beside[own].median() > 0
            # Only what stands above the EEG counts: a seizure raises the whole spectrum.
            excess = (at - beside).clip(lower=0)
            louder = excess[own].median() > 2 * excess[~own].median()
            if hums and louder and roc_auc_score(own, excess) > _SEPARATING_AUC:
                return [
                    f"Power-line noise at {mains} alone separates {label!r} from the other labels, "
                    "so a high score may be due to this noise. "
                    f"Remove it with --notch {mains.split()[0]}."
                ]
    return []


def confounds(hum: FeatureTable, files: pd.DataFrame) -> list[str]:
    """From the ``mains-hum`` features of the scored epochs, and the ``files`` of their Labels."""
    warnings, info = _hum(hum), hum.info
    about = files[["sfreq", "montage"]].astype("category").loc[info.file]
    if label := _set_apart(info.label, about.sfreq):
        warnings.append(
            f"The sampling rate alone separates {label!r} from the other labels. Resampling does "
            "not remove this confound, because each amplifier's filters still shape the signal."
        )
    if label := _set_apart(info.label, about.montage):
        warnings.append(
            f"The montage alone separates {label!r} from the other labels: its files have "
            "different channels or a different reference, so a model may be recognising the "
            "recording set-up."
        )
    if label := _set_apart(info.label, info.file):
        warnings.append(
            f"The file alone separates {label!r} from the other labels. A model may learn any "
            "difference between the files (the day, the electrodes, the person) instead of the "
            "label."
        )
    return warnings

"""The words that the circuits and their integer models share: how wide, and worth what.

Apart from the samples' range, which is the converter's, every range here is a bound on a formula.
None was fitted to data.
"""

import math

import numpy as np
import pandas as pd

from eegcore._basics.errors import InputError
from eegcore._basics.types import Array

SFREQ = 256
INDEX_BITS = 10
SAMPLES = 2**INDEX_BITS  # in an epoch; a power of two, so that dividing by it costs nothing
FULL_SCALE_UV = 2048
EXTRA_BITS = 4  # what a computed word has more than a sample
TABLE_5_FEATURES = ("std", "fractal_dimension", "hurst", "line_length")

# Where each feature's word ends. Those of std and kurtosis also make up for N - 1.
RANGES = {
    "std": FULL_SCALE_UV * math.sqrt(SAMPLES / (SAMPLES - 1)),
    "fractal_dimension": 4,
    "hurst": 1,
    "line_length": 2 * FULL_SCALE_UV * SAMPLES,
    "kurtosis": (SAMPLES - 1) ** 2 / SAMPLES,
}


def word_width(bits: int) -> int:
    """The width of a computed word, for samples of ``bits`` bits."""
    if not isinstance(bits, int) or not 6 <= bits <= 16:
        raise InputError(f"bits must be a whole number from 6 to 16; got {bits!r}.")
    return bits + EXTRA_BITS


def feature_steps(bits: int) -> pd.Series:
    """What one count of each of :func:`integer_features` is worth, in the feature's own unit."""
    return pd.Series(RANGES) / 2 ** word_width(bits)


def to_word(values: Array | float, width: int, *, signed: bool = False) -> Array:
    """The nearest integers that a word holds."""
    levels = 2 ** (width - signed)
    return np.clip(np.rint(values), -levels * signed, levels - 1).astype(np.int64)


def digitise(x: Array, bits: int) -> Array:
    """Epochs in µV, as a converter of ``bits`` bits would give them."""
    word_width(bits)
    x = np.atleast_1d(np.asarray(x, dtype=float))
    if x.shape[-1] != SAMPLES:
        raise InputError(f"The circuits take epochs of {SAMPLES} samples; got {x.shape[-1]}.")
    if np.isnan(x).any():
        raise InputError("The circuits cannot take missing samples.")
    return to_word(x / FULL_SCALE_UV * 2 ** (bits - 1), bits, signed=True)

"""The papers: one module each, with its published numbers in a CSV beside it.

A module holds the paper's formulas in plain NumPy, SciPy and PyWavelets, the
function that collects them as its features, and its classifier. Each formula
works along the last axis, so it takes one signal or an array of many.

A module imports scikit-learn only inside its ``classifier``, and reaches
``scipy.signal`` and ``scipy.stats`` through ``import scipy``, which loads them
at their first use. That lets ``eegcore features`` start without them.
"""

from eegcore.papers import (
    band_power,
    channel_svm,
    five_class,
    fuzzy_knn,
    preseizure_knn,
)

# The papers that the commands offer, and that the book compares.
PAPERS = (
    band_power.PAPER,
    fuzzy_knn.PAPER,
    five_class.PAPER,
    preseizure_knn.PAPER,
    channel_svm.PAPER,
)

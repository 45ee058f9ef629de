"""The presets of MATLAB's Classification Learner that ``band-power``'s names suggest."""

import numpy as np
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC


def matlab_classifiers(*, svm_c: float = 100.0) -> dict[str, Pipeline]:
    """Pehlivan and Şahin's five classifiers, as MATLAB's presets would be.

    They are ``qda``, ``logistic``, ``nb``, ``svm`` and ``knn``, and each standardises its features.
    The default ``svm_c`` was fitted to the paper's table. MATLAB's preset has C = 1, but also
    divides the features by a scale from an unpublished heuristic, which acts as another C.

    Examples
    --------
    >>> list(matlab_classifiers())
    ['qda', 'logistic', 'nb', 'svm', 'knn']
    """
    models = {
        # The healthy class's scaled variance is below scikit-learn's default tolerance.
        "qda": QuadraticDiscriminantAnalysis(tol=1e-15),
        "logistic": LogisticRegression(C=np.inf, tol=1e-8, max_iter=10_000),
        "nb": GaussianNB(var_smoothing=1e-15),
        "svm": SVC(kernel="linear", C=svm_c),
        "knn": KNeighborsClassifier(10),
    }
    return {name: make_pipeline(StandardScaler(), model) for name, model in models.items()}

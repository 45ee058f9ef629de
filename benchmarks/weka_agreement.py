"""Compare our six classifiers with real Weka on the Bonn table. Needs a JDK and ``WEKA_JAR``."""

import json
import os
import subprocess
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegcore.data import write_arff
from eegcore.evaluation import WekaPercentageSplit, weka_summary
from eegcore.features import feature_table
from eegcore.models import weka_classifiers

WEKA_CLASSES = {
    "nb": "weka.classifiers.bayes.NaiveBayes",
    "j48": "weka.classifiers.trees.J48",
    "forest": "weka.classifiers.trees.RandomForest",
    "mlp": "weka.classifiers.functions.MultilayerPerceptron",
    "knn": "weka.classifiers.lazy.IBk",
    "svm": "weka.classifiers.functions.SMO",
}


def run_weka(
    features: pd.DataFrame, labels: Any, splits: int, models: Collection[str]
) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        arff = Path(folder, "bonn.arff")
        write_arff(arff, features, labels)
        java = [
            "java",
            "--add-opens",
            "java.base/java.lang=ALL-UNNAMED",
            "-cp",
            os.environ["WEKA_JAR"],
        ]
        driver = Path(__file__).with_name("WekaRun.java")
        output = subprocess.run(
            [*java, str(driver), str(arff), str(splits), *(WEKA_CLASSES[m] for m in models)],
            env=os.environ | {"WEKA_HOME": folder},
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout
    return [json.loads(line) for line in output.splitlines() if line.startswith("{")]


def agreement(splits: int = 10, chosen: Collection[str] = tuple(WEKA_CLASSES)) -> pd.DataFrame:
    table = feature_table("bonn", "five-class")
    X, y = table.frame().to_numpy(), table.labels
    models, names = weka_classifiers(grow_ranges=True), {v: k for k, v in WEKA_CLASSES.items()}
    rows = []
    for run in run_weka(table.frame(), y, splits, chosen):
        train, test = next(WekaPercentageSplit(90, run["seed"]).split(X))
        theirs = np.array(run["probabilities"])
        ours = models[names[run["model"]]].fit(X[train], y[train]).predict_proba(X[test])
        summary = weka_summary(y[train], y[test], theirs)
        rows.append(
            {
                "model": names[run["model"]],
                "same_rows": np.array_equal(X[test, 0], run["first_feature"]),
                "same_class": (ours.argmax(axis=1) == theirs.argmax(axis=1)).mean(),
                "weka_accuracy": summary["accuracy"],
                "our_accuracy": weka_summary(y[train], y[test], ours)["accuracy"],
                "summary_error": max(abs(summary[k] - v) for k, v in run["summary"].items()),
            }
        )
    by_model = pd.DataFrame(rows).groupby("model", sort=False)
    return by_model.mean().assign(summary_error=by_model.summary_error.max())


if __name__ == "__main__":
    print(agreement().to_string())

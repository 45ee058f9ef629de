import os
import shutil

import pandas as pd
import pytest
from weka_agreement import agreement

from eegcore.chapter import named


def test_real_weka_agrees_as_the_book_says(root):
    if not (shutil.which("javac") and os.environ.get("WEKA_JAR")):
        pytest.skip("the comparison with real Weka needs a JDK and WEKA_JAR; see book/weka.md")
    quick = agreement(10, ["nb", "j48", "forest", "knn", "svm"])
    found = pd.concat([quick, agreement(2, ["mlp"])])  # Weka's perceptron takes 20 s a split
    assert len(found) == 6 and (found.same_rows == 1).all()
    assert (found.summary_error < 5e-13).all()
    for name, least in {"nb": 0.995, "knn": 0.995, "svm": 0.98, "j48": 0.95, "mlp": 0.82}.items():
        assert found.same_class[name] >= least
    assert ((quick.our_accuracy - quick.weka_accuracy).abs() <= 0.02).all()
    page = (root / "book" / "weka.md").read_text(encoding="utf-8")
    for name, row in quick.iterrows():
        figures = f"{row.same_class:.1%} | {row.weka_accuracy:.1%} | {row.our_accuracy:.1%}"
        assert f"{named(name)} | {figures}" in page

import numpy as np
import pandas as pd
import pytest

from eegcore.chapter import Chapter, named
from eegcore.evaluation import judge, published, tally
from eegcore.features import METHODS


def test_a_range_of_five_points_is_loose():
    narrow, wide = (judge("band-power", "knn.accuracy", [0.93] * 9 + [h] * 9) for h in (0.97, 0.98))
    assert (narrow.verdict, narrow.loose) == ("reproduced", False)
    assert (wide.verdict, wide.loose) == ("reproduced", True)


def test_a_misprint_is_neither_a_success_nor_a_failure():
    for ours in (0.00235, 0.184):
        claim = judge("five-class", "j48.rae", ours)
        assert (claim.verdict, claim.obtained) == ("not-tested", ours)
        assert tally("five-class", [claim])["tested"] == 0


def test_one_confusion_matrix_counts_once():
    ours = published("band-power").value.filter(regex="accuracy|sensitivity|specificity")
    ours["svm.sensitivity"] = 0.5
    ours[ours.index.str.startswith("knn")] = 0.5
    claims = [judge("band-power", key, value) for key, value in ours.items()]
    # The quadratic discriminant and naive Bayes are one model here.
    assert tally("band-power", claims) == {"tested": 4, "reproduced": 2, "in_part": 1, "loose": 0}


def test_missing_results_and_stand_ins_earn_no_verdict():
    runs = {"knn": pd.DataFrame({"accuracy": [0.951]}), "svm": pd.DataFrame({"accuracy": [np.nan]})}
    for why, expected in {"": "1 of 1 reproduced", "It was offline.": "not tested"}.items():
        chapter = Chapter("band-power")
        chapter.uses("bonn", "signals", why)
        chapter.claim_all("accuracy", runs)
        assert len(chapter.claims) == 5 and chapter.tally() == expected and why in chapter.data_note


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("knn.accuracy", "k-nearest neighbours, accuracy"),
        ("channel2.eta.test.f", "channel 2, Eta, test, F-measure"),
        ("band-power", "Pehlivan and Şahin"),
        ("Gül et al.", "Gül et al."),
        ("bior3.1", "bior3.1"),
    ],
)
def test_keys_become_words(key, words):
    assert named(key) == words


def test_every_method_has_its_authors():
    assert not set(map(named, METHODS)) & set(METHODS)


@pytest.mark.parametrize(
    ("ours", "null", "by_chance"),
    [
        ([0.94, 0.95, 0.96], [0.45, 0.55], False),
        ([0.94, 0.95, 0.96], [0.0, 1.0], True),  # the null gives the published value too
        ([0.5] * 8 + [0.99] * 2, [0.45, 0.55], True),  # only lucky draws reach it
        ([0.951], [0.9, 0.99], False),  # we have the very digits, and the null does not
        ([0.951], [0.5, 0.951], True),
    ],
)
def test_a_match_that_the_null_gives_too_keeps_its_verdict_and_is_not_counted(
    ours, null, by_chance
):
    claim = judge("band-power", "knn.accuracy", ours, null=null)
    assert (claim.verdict, claim.by_chance) == ("reproduced", by_chance)
    assert (claim.null_low, claim.null_high) == (min(null), max(null))
    assert tally("band-power", [claim])["tested"] == (not by_chance)


def test_a_match_by_chance_does_not_make_a_failure_a_partial_success():
    chapter = Chapter("band-power")
    chapter.uses("bonn", "signals")
    runs = {"nb": pd.DataFrame({"specificity": [0.9, 1.0]})}
    chapter.claim_all("^nb.specificity", runs, null=runs)
    assert chapter.tally() == "no match beyond chance"
    chapter.claim("nb.accuracy", [0.5, 0.52], null=[0.48, 0.53])
    assert chapter.tally() == "0 of 1 reproduced"
    assert "reproduced (loose, possible by chance)" in chapter.verdicts().data
    assert "48.0% to 53.0%" in chapter.verdicts(null=True).data

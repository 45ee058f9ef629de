"""A text is a seizure only if all of it is understood, and the user can settle any other."""

import json
import re
from importlib.resources import files

import pytest

from eegcore import InputError
from eegcore.data import is_seizure

SEIZURES = [
    "focal seizure, right frontal",
    "Seizure #2",
    "Seizure no. 3",
    "SZ1",
    "Generalised tonic-clonic seizure (GTCS)",
    "subclinical sz, L temporal, T3-T5",
    "Focal onset seizure with impaired awareness",
    "non-convulsive seizure",
    "absence seizure",
    "ictal activity",
    "tcsz",
    "2nd seizure",
    "*seizure*",
    "seizure from sleep",
    "seizure (Racine 4)",
    "seizure 30 s",
    "seizure with secondary generalization",
    "focal seizure without impaired awareness",
    "sc:Epileptic-seizure",
]
IN_DOUBT = [
    "not a seizure, chewing",
    "non-epileptic seizure",
    "no electrographic seizure",
    "false seizure alarm",
    "no seizure seen",
    "absence of seizures",
    "0 seizures",
    "seizure: 0",
    "30 s to seizure",
    "seizure -30 s",
    "seizure?",
    "seizure in 30",
    "?sz",
    "sz (-)",
    "r/o seizure",
    "probable seizure",
    "seizure-like movements",
    "pseudoseizure",
    "Seizure-PNES",
    "sz_foc_maybe",
    "seizure onset zone",
    "kein Anfall",
    "pas de seizure",
    "seizure 不是",
    "siezure",
    'mother says "seizure"!',
]


def suggested_merge(warnings, label):
    return re.search(rf'--merge "([^"]*={label})"', warnings)[1]


def test_plain_descriptions_are_seizures_and_nothing_else_is():
    others = ["interictal spikes", "post-ictal", "no seizure", "seizure-free", "nesz", "size"]
    assert list(filter(is_seizure, SEIZURES + IN_DOUBT + others)) == SEIZURES


def test_szcores_codes_and_their_hed_terms_are_seizures():
    sidecar = json.loads((files("epilepsy2bids") / "bids" / "events.json").read_text("utf-8"))
    terms = sidecar["eventType"]["HED"]
    del terms["bckg"]
    assert len(terms) > 60
    assert [text for pair in terms.items() for text in pair if not is_seizure(text)] == []


@pytest.mark.parametrize("text", [*IN_DOUBT, "no sz", "post seizure"])
def test_a_text_in_doubt_is_unused_until_the_suggested_merge_settles_it(study, text):
    study.edf("a.edf", (40, 30, text), (150, 40, "Seizure 2"))
    assert study.read() == [(150, 190)] and repr(text) in study.warnings
    assert study.labelled("background") == [(0, 40), (70, 150), (190, 360)]
    yes, no = (suggested_merge(study.warnings, label) for label in ("seizure", "background"))
    assert study.read(merge=yes) == [(40, 70), (150, 190)]
    assert study.read(merge=no) == [(150, 190)] and "may or may not" not in study.warnings
    assert study.labelled("background") == [(0, 40), (40, 70), (70, 150), (190, 360)]


@pytest.mark.parametrize("text", ["non-seizure", "Post-ictal", "seizure-free"])
def test_an_annotation_that_names_another_state_is_background(study, text):
    study.edf("a.edf", (40, 30, text), (150, 40, "seizure"))
    assert study.read() == [(150, 190)] and repr(text) in study.warnings
    assert study.labelled("background") == [(0, 150), (190, 360)]


@pytest.mark.parametrize("label", ["no sz", "post_seizure"])
def test_a_plain_denial_in_a_table_is_a_class(study, label):
    study.edf("a.edf")
    study.text("i.csv", "file,label,start,end", f"a.edf,{label},40,70", "a.edf,sz,150,190")
    study.bids((40, 30, label), (150, 40, "sz"))
    for source in ("i.csv", "."):
        assert study.read(source) == [(150, 190)] and study.labelled(label) == [(40, 70)]


def test_doubt_in_an_index_and_in_bids(study):
    study.edf("a.edf")
    study.text("i.csv", "file,label,start,end", "a.edf,seizure?,40,70", "a.edf,seizure2,150,190")
    study.bids((40, 30, "seizure?"), (150, 40, "seizure2"))
    for source in ("i.csv", "."):
        assert study.read(source) == [(150, 190)] and "'seizure?'" in study.warnings
        assert (40, 70) not in study.labelled("background")
        assert study.read(source, merge="seizure?=background") == [(150, 190)]
        assert study.labelled("background") == [(0, 40), (40, 70), (70, 150), (190, 360)]


@pytest.mark.parametrize(
    "labels",
    [
        ["ictal", "pre-ictal", "postictal", "interictal", "non-seizure", "seizure-free"],
        ["seizure", "seizure-free, eyes open", "inter-ictal sleep", "no seizure 2"],
        ["seizure-prone", "control"],
    ],
)
def test_the_classes_of_an_index_stay_classes(study, labels):
    study.edf("a.edf")
    rows = [f'a.edf,"{label}",{10 * n},10' for n, label in enumerate(labels)]
    study.text("index.csv", "file,label,start_s,duration_s", *rows)
    assert study.read() == ([] if "control" in labels else [(0, 10)])
    assert list(study.labels.stretches.label) == labels
    assert ("may or may not" in study.warnings) == ("control" in labels)


@pytest.mark.parametrize("other", ["pseudoseizure", "non-epileptic seizure", "seizure_b"])
def test_two_classes_of_whole_files_stay_two_classes(study, other):
    study.edf("a.edf")
    study.edf("b.edf")
    study.text("index.csv", "file,label", "a.edf,seizure_a", f"b.edf,{other}")
    study.read()
    assert list(study.labels.stretches.label) == ["seizure_a", other]
    assert bool(study.warnings) != is_seizure(other)


@pytest.mark.parametrize(
    ("markers", "seizures", "background"),
    [
        ({50: "seizure button tested", 150: "Seizure onset", 190: "Seizure end"}, [(150, 190)], 50),
        ({150: "EEG onset", 170: "clinical sz onset", 190: "sz end"}, [(150, 190)], 150),
        ({150: "EEG onset", 190: "EEG end"}, [(150, 190)], 150),
        ({0: "EEG start", 150: "EEG onset", 190: "sz end", 359: "EEG end"}, [(150, 190)], 150),
        ({150: "EEG onset", 180: "clinical end", 190: "EEG stop"}, [(150, 180)], 150),
        ({150: "SZ ON", 170: "seizure spreads", 190: "SZ OFF"}, [(150, 190)], 150),
        ({150: "focal onset seizure begins", 190: "end of seizure"}, [(150, 190)], 150),
        ({150: "seizure begins", 190: "seizure over"}, [(150, 190)], 150),
        ({150: "theta onset", 170: "sz onset", 190: "sz end"}, [(170, 190)], 150),
        ({100: "Sz1 start", 150: "Sz2 start", 190: "Sz2 end"}, [(150, 190)], 100),
        ({100: "sz start", 150: "sz start", 190: "sz end"}, [(150, 190)], 100),
        ({100: "Sz1 start", 190: "Sz2 end"}, [], 100),
        ({150: "seizure onset?", 190: "seizure end"}, [], 150),
        ({150: "seizure onset", 190: "possible seizure end"}, [], 150),
    ],
)
def test_markers(study, markers, seizures, background):
    study.edf("a.edf", *((time, None, text) for time, text in markers.items()))
    assert study.read() == seizures
    assert study.labelled("background") == [(0, background), (190, 360)]
    assert seizures == [(background, 190)] or "is not used" in study.warnings


def test_an_onset_marker_before_a_seizure_with_a_duration(study):
    study.edf("a.edf", (140, None, "EEG onset"), (150, 40, "seizure"))
    assert study.read() == [(150, 190)] and "from 140 s to 150 s" in study.warnings
    assert study.labelled("background") == [(0, 140), (190, 360)]


def test_annotations_that_are_tied_to_channels_are_one_label(study):
    study.edf("a.edf", (150, 40, "sz@@C3"), (151, 39, "sz@@C4"), (10, 5, "BAD_lead@@C3"))
    for merge in ((), "sz@@*=sz"):
        assert study.read(merge=merge) == study.labelled("sz") == [(150, 190)]


@pytest.mark.parametrize("text", ["Crise généralisée", "приступ"])
def test_merging_comes_first_in_any_language(study, text):
    study.edf("a.edf", (150, 40, "Seizure"))
    study.edf("b.edf", (200, 45, text))
    assert study.read() == [(150, 190)] and text in study.warnings and "--merge" in study.warnings
    assert study.read(merge=f"{text[:4]}*=seizure") == [(150, 190), (200, 245)]


@pytest.mark.parametrize(("onset", "end"), [("Début crise", "Fin crise"), ("alku", "loppu")])
def test_a_merge_can_name_markers(study, onset, end):
    study.edf("a.edf", (20, None, "Yeux fermés"), (150, None, onset), (190, None, end))
    refusal = study.run("train", ".", "--out", study.folder / "m.skops", status=2)
    assert onset in refusal and "=seizure end" in refusal and "background=" not in refusal
    assert study.read(merge=[f"{onset}=seizure onset", f"{end}=seizure end"]) == [(150, 190)]


@pytest.mark.parametrize("merge", ["sz_*=ictal", "sz_foc=ictal"])
def test_a_merge_of_kinds_leaves_the_markers_as_markers(study, merge):
    study.bids((150, 0, "sz_foc_onset"), (190, 0, "sz_foc_end"))
    assert study.read(merge=merge) == study.labelled("ictal") == [(150, 190)]
    with pytest.raises(InputError, match="No label matches 'fit'"):
        study.read(merge="fit=seizure")

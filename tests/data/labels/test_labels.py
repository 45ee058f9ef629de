"""Every source of labels, and what is done with stretches that do not fit."""

import numpy as np
import pytest
from recordings import noise, write_annotated, write_edf
from scipy.io import savemat

from eegcore import InputError
from eegcore._basics.notes import sorted_notes
from eegcore.data import is_seizure, read_labels
from eegcore.features import labelled_features

X = noise(1, 100, 64)
ONE_SEIZURE = [["background", 0, 41], ["seizure", 41, 20], ["background", 61, 39]]


def night(path, *events):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_annotated(path, X, *events, labels=["C3"], sfreq=64)


def spans(labels, file=None):
    rows = labels.stretches if file is None else labels.stretches.query("file == @file")
    return rows[["label", "start_s", "duration_s"]].to_numpy().tolist()


@pytest.fixture
def index(tmp_path):
    night(tmp_path / "a.edf")
    night(tmp_path / "b.edf")

    def read(*rows, header="file,label,start_s,duration_s", **options):
        (tmp_path / "index.csv").write_text("\n".join([header, *rows]))
        return read_labels(tmp_path, **options)

    return read


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("file,label,start_s,end_s", "seizure,41,61"),
        ("file,label,onset,duration", "seizure,41,20"),
        ("file,label,Start,Stop", "seizure,41,61"),
        ("file,label,onset,offset", "seizure,41,61"),
        ("filename,label,Start time (sec),EndTime", "seizure,41,61"),
        ("file,label,t_start_ms,length_ms", "seizure,41000,20000"),
        ("file,label,start_s,duration_s,end_s", "seizure,41,20,61"),
        ("file,label,seizure_start,seizure_end", "seizure,41,61"),
        ("file,start_s,end_s", "41,61"),
        ("file,seizure onset,seizure offset,remark", "41,61,awake"),
    ],
)
def test_times_under_any_usual_heading(index, header, row):
    labels = index(f"a.edf,{row}", header=header)
    assert spans(labels) == ONE_SEIZURE
    assert (
        labels.stretches.seizure.tolist() == [False, True, False] and labels.files.continuous.all()
    )


def test_a_list_of_seizure_times_may_have_a_quiet_file(index):
    labels = index("a.edf,41,61", "b.edf,,", header="file,start,end")
    assert spans(labels, "b.edf") == [["background", 0, 100]]


def test_an_unused_column_that_looks_like_a_time_is_named(index):
    labels = index("a.edf,x,5,good", header="file,label,end_sample,quality")
    assert labels.notes == [
        "index.csv: these columns look like times, and were not used: end_sample",
        "index.csv: these columns were not used: quality",
    ]


def test_the_narrower_stretch_wins(index):
    labels = index("a.edf,background,,", "a.edf,seizure,41,20")
    assert sorted(spans(labels)) == sorted(ONE_SEIZURE) and "shorter stretch" in labels.notes[0]
    info = labelled_features(labels, "channel-svm").info
    inside = (info.start_s > 37) & (info.start_s < 61)
    assert list(info.label[inside]) == ["seizure"] * 5 and len(info) == 24


def test_a_stretch_just_past_the_end_is_cut(index):
    labels = index("a.edf,x,0,41", "a.edf,y,41,59.5")
    assert spans(labels)[1] == ["y", 41, 59] and "0.5 s past the end" in labels.notes[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["a.edf,x,0,,30", "a.edf,y,0,30,"], "lines 2 and 3 contradict"),
        (["a.edf,x,0,,30", "b.edf,x,,,", "a.edf,y,20,,70"], "lines 2 and 4 contradict.*10 s"),
        (["a.edf,x,30,,20"], "line 2 ends at 20 s"),
        (["a.edf,x,0,10,20"], "line 2: .* do not add up"),
        (["a.edf,x,50,500,"], "line 2: a.edf lasts 100 s"),
        (["a.edf,x,100,,"], "line 2: a.edf lasts 100 s"),
    ],
)
def test_contradictions_are_refused_by_line(index, rows, message):
    with pytest.raises(InputError, match=message):
        index(*rows, header="file,label,start_s,duration_s,end_s")


@pytest.mark.parametrize("other", ["interictal", "sz_gen"])
def test_with_two_labels_in_an_index_the_rest_is_used_only_if_asked(index, other):
    rows = f"b.edf,{other},0,40", "a.edf,sz_foc,41,20"
    assert spans(index(*rows)) == [[other, 0, 40], ["sz_foc", 41, 20]]
    assert not index(*rows).files.continuous.any()
    assert spans(index(*rows, background="Calm"), "b.edf") == [[other, 0, 40], ["calm", 40, 60]]


@pytest.mark.parametrize("merge", ["sz_foc, SZ_GEN=seizure", ["sz_*=seizure"], {"sz_*": "seizure"}])
def test_merge(index, merge):
    labels = index("a.edf,sz_foc,41,20", "b.edf,sz_gen,41,20", merge=merge)
    assert spans(labels) == ONE_SEIZURE * 2
    with pytest.raises(InputError, match="No label matches 'sz_.*the labels are x"):
        index("a.edf,x,,", merge=merge)


@pytest.mark.parametrize("slip", ["rest.", "ｒｅｓｔ"])
def test_labels_that_look_alike_get_a_warning_until_they_are_merged(index, slip):
    rows = "a.edf,rest,,", f"b.edf,{slip},,"
    (warning,) = sorted_notes(index(*rows).notes)[0]
    assert f"'rest' and '{slip}' count as different labels" in warning
    assert "--merge" not in str(index(*rows, merge=f"{slip}=rest").notes)


@pytest.mark.parametrize(
    ("columns", "first", "second", "warning"),
    [
        ("label,subject", "sz,P1", "rest,p 01", "'p 01' and 'p1' count as different subjects"),
        ("label,subject", "sz,1", "rest,1.0", "'1' and '1.0' count as different subjects"),
        ("label,subject", "sz,p1", "rest,-", "line 3: no subject is given"),
        ("label,subject", "sz,p1", "〃,p2", "line 3: no label is given"),
        ("label,debut,fin", "sz,41,61", "rest,0,9", "if debut, fin hold times"),
        ("label,when", "sz,41-61", "rest,", "if when hold times"),
        ("label,when", "sz,0:41 to 1:01", "rest,", "if when hold times"),
        ("label,start_min", "x,0.30", "y,1.10", "start_min 0.30 was read as decimal minutes"),
        ("label,subject,age", "sz,1-10,41", "rest,11-0,61", ""),
        ("label,subject", "+,p10", "-,p1", ""),
    ],
)
def test_likely_slips_get_a_warning(index, columns, first, second, warning):
    labels = index(f"a.edf,{first}", f"b.edf,{second}", header=f"file,{columns}")
    warnings = " ".join(sorted_notes(labels.notes)[0])
    assert warning in warnings and bool(warning) == bool(warnings)


def test_columns_that_are_ignored_are_named(index):
    labels = index("a.edf,sz,p1,no", "b.edf,rest,p2,yes", header="file,label,pt,confirmed")
    assert "these columns were not used: pt, confirmed" in str(sorted_notes(labels.notes)[1])


def test_a_file_under_two_subjects_gets_a_warning(index):
    rows = "a.edf,sz,0,9,p1", "b.edf,sz,0,9,p2", "a.edf,rest,20,30,p3"
    labels = index(*rows, header="file,label,start,end,subject")
    assert "line 4: the subject differs" in str(sorted_notes(labels.notes)[0])


def test_an_index_can_choose_variables(index, tmp_path):
    savemat(tmp_path / "a.mat", {"ictal": X * 3, "calm": X, "fs": 64})
    labels = index("a.mat,x,ictal", "a.mat,y,calm", header="file,label,variable")
    std = labelled_features(labels, "channel-svm").frame()["std"].to_numpy()
    np.testing.assert_allclose(std[:25], 3 * std[25:])


def test_which_labels_are_seizures():
    yes = ["sz", "sz_foc_ia", "SEIZ", "Seizure 2", "ictal", "fnsz", "non-motor seizure"]
    no = ["preictal", "pre-ictal", "inter ictal", "non_seizure", "no sz", "seizure-free", "size"]
    assert [label for label in yes + no if is_seizure(label)] == yes


def bids(folder, subject, *rows, events=None):
    stem = folder / f"sub-{subject}" / "eeg" / f"sub-{subject}_task-a"
    night(stem.with_name(f"{stem.name}_eeg.edf"))
    lines = ["onset\tduration\ttrial_type", *(row.replace(",", "\t") for row in rows)]
    (events or stem.with_name(f"{stem.name}_events.tsv")).write_text("\n".join(lines))


@pytest.mark.parametrize(
    "rows",
    [
        ["41,20,seizure"],
        ["41,0,seizure_begin", "61,0,seizure_end"],
        ["61,n/a,Seizure offset", "41,n/a,Seizure onset", "45,n/a,clinical seizure onset"],
        ["41,0.004,SeizureStart", "61,0.004,SeizureEnd", "5,0,eyes open"],
        ["41,0,onset", "61,0,offset"],
        ["41,15,seizure", "50,11,seizure", "41,0,seizure start"],
    ],
)
def test_bids_seizures_as_durations_or_markers(tmp_path, rows):
    bids(tmp_path, 1, *rows)
    for path in (tmp_path, *tmp_path.rglob("sub-1_*")):  # the folder, the recording or its events
        assert spans(read_labels(path)) == ONE_SEIZURE


def test_bids_events_are_inherited(tmp_path):
    bids(tmp_path, 1, "41,20,seizure", events=tmp_path / "task-a_events.tsv")
    bids(tmp_path, 2)
    assert spans(read_labels(tmp_path)) == [*ONE_SEIZURE, ["background", 0, 100]]


def test_szcores_subtypes_and_its_one_row_of_background(tmp_path):
    for subject, row in enumerate(["41,20,sz_foc_a", "0,100,bckg", "0,5,sz_gen"]):
        bids(tmp_path, subject, row)
    labels = read_labels(tmp_path)
    assert list(labels.stretches.label) == ["bckg", "sz_foc_a", "bckg", "bckg", "sz_gen", "bckg"]
    assert labels.files.continuous.all() and list(labels.files.subject)[2] == "sub-2"


def test_a_lone_marker_makes_no_background_of_its_seizure(tmp_path):
    bids(tmp_path, 1, "10,0,sz end", "41,0,sz onset", "61,0,sz end", "90,0,sz onset")
    labels = read_labels(tmp_path)
    assert spans(labels) == [["background", 10, 31], ["sz", 41, 20], ["background", 61, 29]]
    assert not labels.files.continuous.any() and "lacks its start or end marker" in labels.notes[0]


def test_two_onsets_far_apart_are_not_one_long_seizure(tmp_path):
    events = (10, None, "seizure"), (200, None, "seizure"), (230, None, "seizure end")
    labels = read_labels(write_annotated(tmp_path / "a.edf", noise(2, 240, 64), *events, sfreq=64))
    assert spans(labels) == [["background", 0, 10], ["seizure", 200, 30], ["background", 230, 10]]


def test_an_annotation_that_runs_on_from_its_records_time(tmp_path):
    path = night(tmp_path / "a.edf", (41, 20, "seizure"))
    whole = b"\x14\x14\0+41\x1520\x14seizure\x14"
    assert whole in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(whole, whole.replace(b"\0", b"") + b"\0"))
    assert spans(read_labels(path)) == ONE_SEIZURE


def test_events_may_cross(tmp_path):
    bids(tmp_path, 1, "0,30,sleep", "20,30,chewing", "41,20,sz", "45,2,blink")
    assert spans(read_labels(tmp_path)) == [["sleep", 0, 20], ["chewing", 30, 11], ["sz", 41, 20]]


def test_a_folder_of_annotated_recordings(tmp_path):
    night(tmp_path / "a.edf", (41, 20, "Seizure 1"), (3, 9, "Eyes closed"))
    night(tmp_path / "deeper" / "b.edf", (41, None, "Seizure starts"), (61, None, "End of seizure"))
    write_edf(tmp_path / "quiet.edf", X, ["C3"], 64)
    (tmp_path / "torn.edf").write_bytes(b"0")
    labels = read_labels(tmp_path)
    assert spans(labels) == [*ONE_SEIZURE, *ONE_SEIZURE, ["background", 0, 100]]
    assert "torn.edf: left out" in labels.notes[0] and "Eyes closed" in labels.notes[1]
    assert labels.notes[2].startswith("quiet.edf: it has no annotations at all")


def test_a_summary(tmp_path):
    blocks = [
        f"File Name: {name}.edf\nNumber of Seizures in File: {len(times) // 20 and 1}\n{times}\n"
        for name, times in {
            "quiet": "",
            "gone": "",
            "a": "Seizure 1 Start Time: 41 seconds\nSeizure 1 End Time: 61 seconds",
        }.items()
    ]
    (tmp_path / "p1-summary.txt").write_text("".join(blocks))
    night(tmp_path / "a.edf")
    night(tmp_path / "quiet.edf")
    for path in (tmp_path / "p1-summary.txt", tmp_path):
        labels = read_labels(path)
        assert spans(labels) == [["background", 0, 100], *ONE_SEIZURE]
        assert "gone.edf" in labels.notes[0] and set(labels.stretches.subject) == {"p1"}


def test_tuhs_files(tmp_path):
    head = "# version = csv_v1.0.0\n#\nchannel,start_time,stop_time,label,confidence\n"
    for name, row in {"p_s001_t000": "41.0,61.0,seiz", "q_s001_t000": "0.0,100.0,bckg"}.items():
        night(tmp_path / f"{name}.edf")
        (tmp_path / f"{name}.csv_bi").write_text(f"{head}TERM,{row},1.0\n")
    night(tmp_path / "unread.edf")
    labels = read_labels(tmp_path)
    assert spans(labels) == [["bckg", 0, 41], ["seiz", 41, 20], ["bckg", 61, 39], ["bckg", 0, 100]]
    assert list(labels.files.subject) == ["p", "q"] and "unread.edf: left out" in labels.notes[0]
    assert spans(read_labels(tmp_path / "p_s001_t000.csv_bi"))[1] == ["seiz", 41, 20]

"""BIDS's columns, the corpora's label files, and the same seizures written in every source."""

import gzip
import re
import shutil
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest
from damage import damaged

from eegcore import InputError
from eegcore.data import read_index

TSE = "version = tse_v1.0.0\n"
TUH_CSV = "# version = csv_v1.0.0\n#\nchannel,start_time,stop_time,label,confidence"


@pytest.mark.parametrize(
    ("columns", "rows"),
    [
        ("trial_type,value", [(150, 0, "seizure", "start"), (190, 0, "seizure", "end")]),
        ("trial_type,value", [(150, "n/a", "Onset", "sz"), (190, "n/a", "Offset", "sz")]),
        ("trial_type,value", [(150, 40, "N/A", "seizure")]),
        ("trial_type,value", [(150, 40, "annotation", "seizure")]),
        ("trial_type,value", [(150, 40, "seizure", 7), (10, 5, "seizure", "false alarm")]),
        ("HED,channel", [(150, 40, "Epileptic-seizure", "C3"), (154, 36, "Epileptic-seizure", "")]),
        ("HED", [(150, 0, "(Def/Seizure, Onset)"), (190, 0, "(Def/Seizure, Offset)")]),
        ("trial_type,HED", [(150, 40, "sz", "Epileptic-seizure, Eye-deviation")]),
    ],
)
def test_the_label_may_be_in_several_columns(study, columns, rows):
    study.bids(*rows, header=f"onset,duration,{columns}")
    assert study.read() == [(150, 190)]


@pytest.mark.parametrize("zero", [0, 0.0])
def test_a_seizure_whose_value_is_zero_is_in_doubt(study, zero):
    rows = (40, 30, "seizure", zero), (150, 0, "sz start", 1), (190, 0, "sz end", zero)
    study.bids(*rows, header="onset,duration,trial_type,value")
    assert study.read() == [(150, 190)] and '--merge "seizure: 0=seizure"' in study.warnings
    assert study.labelled("background") == [(0, 40), (70, 150), (190, 360)]
    assert study.read(merge="seizure: 0=seizure") == [(40, 70), (150, 190)]


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [("notes", "focal sz", "not a seizure"), ("is_seizure", 1, 0), ("true_seizure", "yes", "No")],
)
def test_an_ignored_cell_that_denies_its_seizure_is_named(study, column, yes, no):
    study.edf("a.edf")
    rows = f"a.edf,sz,40,70,{yes}", f"a.edf,sz,150,190,{no}"
    study.text("i.csv", f"file,label,start,end,{column}", *rows)
    study.bids((40, 30, "sz", yes), (150, 40, "sz", no), header=f"onset,duration,value,{column}")
    for source in ("i.csv", "."):
        assert study.read(source) == [(40, 70), (150, 190)] and "line 2" not in study.warnings
        assert f"taken as seizures: line 3 has '{no}' under {column}" in study.warnings


def test_a_seizure_that_only_an_ignored_column_names_gets_a_warning(study):
    rows = (40, 30, "event", "seizure"), (150, 40, "sz", "seizure"), (250, 5, "event", "chewing")
    study.bids(*rows, header="onset,duration,trial_type,description")
    assert study.read() == [(150, 190)] and "line 3" not in study.warnings
    assert "not taken as seizures: line 2 has 'seizure' under description" in study.warnings


@pytest.mark.parametrize(("duration", "warns"), [(0.67, True), (40, False)])
def test_events_that_may_be_in_minutes_get_a_warning(study, duration, warns):
    study.bids((2.5, duration, "seizure"))
    study.read()
    assert ("check that its times are in seconds" in study.warnings) == warns


def test_compressed_tables_of_labels_are_read(study):
    study.edf("list/a.edf")
    index = study.text("list/index.csv", "file,label,start,end", "a.edf,seizure,150,190")
    events = study.bids((150, 40, "seizure"), folder="bids")
    for table, folder in ((index, "list"), (events, "bids")):
        packed = table.with_name(f"{table.name}.gz")
        packed.write_bytes(gzip.compress(table.read_bytes()))
        table.unlink()
        assert study.read(folder) == [(150, 190)]
        for source in (packed, *packed.parent.glob("*.edf")):
            assert "seizure: 150 to 190 s" in study.run("info", source)
    study.bids((20, 40, "seizure"), folder="bids")
    assert study.read("bids") == [(20, 60)]  # and not the compressed copy's


@pytest.mark.parametrize(("label", "encoding"), [("éveil", "cp1252"), ("сон", "cp1251")])
def test_a_code_page_gets_a_warning_with_the_line_and_the_value(study, label, encoding):
    study.edf("a.edf")
    index = study.text("i.csv", "file,start,end,label", "a.edf,150,190,sz", f"a.edf,0,9,{label}")
    events = study.bids((150, 40, "sz"), (0, 9, label))
    shown = label.encode(encoding).decode("cp1252")
    for table in (index, events):
        table.write_bytes(table.read_text("utf-8").encode(encoding))
        assert study.read(table) == [(150, 190)]
        assert f"{shown!r} on line 3; if that is wrong, save it as UTF-8" in study.warnings


def test_a_column_of_labels_under_another_name_is_named(study):
    study.bids((150, 40, "seizure"), header="onset,duration,description")
    refusal = study.run("train", ".", "--out", study.folder / "m.skops", status=2)
    assert "another column (description)" in refusal and "background=" not in refusal


@pytest.mark.parametrize(
    ("row", "background"),
    [
        ((250, "n/a", "seizure"), [(0, 150), (190, 250)]),
        ((250, 20, ""), [(0, 150), (190, 250), (270, 360)]),
        ((250, 20, "NA"), [(0, 150), (190, 250), (270, 360)]),
        (("n/a", 20, "seizure"), []),
    ],
)
def test_a_blank_in_the_events_is_named_and_its_time_is_not_used(study, row, background):
    study.bids((150, 40, "seizure"), row)
    assert study.read() == [(150, 190)] and "line 3" in study.warnings
    assert study.labelled("background") == background


def test_an_event_past_the_end_costs_no_other_recording(study):
    study.bids((150, 40, "seizure"), (900, 5, "seizure"))
    study.bids((150_000, 40_000, "seizure"), subject=2)
    assert study.read() == [(150, 190)] and list(study.labels.files.subject) == ["sub-1"]
    assert "line 3: a stretch begins at 900 s" in study.warnings
    assert re.search("sub-2.*left out.*in seconds", study.warnings)


def test_recordings_in_formats_that_are_not_read_are_named(study):
    study.text("sub-2/ieeg/sub-2_ieeg.nwb")
    assert "sub-2_ieeg.nwb: left out" in study.run("info", status=2)
    study.text("sub-3/ieeg/sub-3_ieeg.mefd/a.timd")
    study.bids((150, 40, "seizure"))
    assert study.read() == [(150, 190)]
    assert "sub-2_ieeg.nwb: left out" in study.warnings and "ieeg.mefd: left out" in study.warnings


def test_tuhs_types_and_channels(study):
    for name in "abc":
        study.edf(f"{name}.edf")
    study.text("a.tse", TSE, "0 150 bckg 1.0", "150 190 cpsz 1.0", "190 360 bckg 1.0")
    rows = ["F7-T3,0,360,bckg,1", "T3-T5,200,240,fnsz,1", "T5-O1,220,260,gnsz,1"]
    study.text("b.csv", TUH_CSV, *rows)
    study.text("c.csv", TUH_CSV, "F7-T3,30,50,absz,1")
    assert study.read() == [(30, 50), (150, 190), (200, 240), (240, 260)]
    assert set(study.labels.stretches.label) == {"bckg", "cpsz", "fnsz", "gnsz", "absz"}
    assert study.labels.files.continuous.all()
    study.text("a.tse_bi", TSE, "150 190 seiz 1.0")
    assert "seiz: 150 to 190 s (from a.tse_bi)" in study.run("info", "a.edf")
    assert "cpsz: 150 to 190 s" in study.run("info", "a.tse")


def test_physionet_gives_no_file_to_a_recording_without_seizures(study):
    study.edf("a.edf")
    study.edf("quiet.edf")
    study.wfdb("a.edf.seizures", (150, 190), rate=None)
    assert study.read() == [(150, 190)] and (0, 360) in study.labelled("background")
    assert "quiet.edf: it has no annotations" in study.warnings


def test_what_wfdb_cannot_be_given(study, monkeypatch):
    study.edf("a.edf")
    path = study.wfdb("a.edf.seizures", (150, 190))
    whole = path.read_bytes()
    for content, message in {
        whole[:-2]: "cut short",
        whole.replace(b"time", b"tame"): "note",
    }.items():
        path.write_bytes(content)
        with pytest.raises(InputError, match=f"a.edf.seizures: .*{message}"):
            study.read()
    path.write_bytes(whole)
    monkeypatch.setitem(sys.modules, "wfdb", None)
    assert 'pip install "eegcore[formats]"' in study.run("info", "a.edf")


@pytest.mark.parametrize("patient", ["chb01", "chb02", "chb15"])
def test_chbmits_seizure_files_agree_with_its_summaries(study, real, patient):
    summary = real(f"chbmit/{patient}/{patient}-summary.txt", use=False)
    if not (originals := sorted(summary.parent.glob("*.seizures"))):
        pytest.skip(f"needs the real data: no .seizures files of {patient} in EEGCORE_DATA")
    for original in originals:
        shutil.copy(original, study.folder)
        (study.folder / original.stem).touch()
    columns = ["file", "label", "start_s", "duration_s"]
    from_wfdb = read_index(study.folder)[columns].to_numpy().tolist()
    shutil.copy(summary, study.folder)
    with pytest.warns(UserWarning):
        from_summary = read_index(study.folder)[columns].to_numpy().tolist()
    assert sorted(from_wfdb) == sorted(from_summary) and len(from_wfdb) >= len(originals)


def in_every_source(study, seizures, began):
    """Write the seizures in each source. Yields the file that holds them, and the path to read."""
    spans = [(a, b - a, "seizure") for a, b in seizures]
    markers = [
        (t, 0, f"sz {word}") for s in seizures for t, word in zip(s, ["on", "off"], strict=True)
    ]
    tied = [(a, length, f"sz@@{name}") for a, length, _ in spans for name in ("C3", "C4")]
    for name, events in {"spans": spans, "markers": markers, "tied": tied}.items():
        yield (study.edf(f"{name}.edf", *events),) * 2
        yield study.bids(*events, folder=name), study.folder / name
    study.edf("a.edf", began=began)
    ways = {
        "start_s,end_s": str,
        "start_elapsed,end": lambda t: f"{t // 60}:{t % 60:02}",
        "start_clock,end": lambda t: f"{began + timedelta(seconds=t):%H:%M:%S}",
        "onset,offset": lambda t: f"{began + timedelta(seconds=t):%d/%m/%Y %I:%M:%S %p}",
    }
    for number, (headings, way) in enumerate(ways.items()):
        rows = [f"a.edf,{way(a)},{way(b)}" for a, b in seizures]
        yield (study.text(f"list{number}.csv", f"file,{headings}", *rows),) * 2
    times = [f"Seizure Start Time: {a}\nSeizure End Time: {b}" for a, b in seizures]
    count = f"Number of Seizures in File: {len(seizures)}"
    yield (study.text("a-summary.txt", "File Name: a.edf", count, *times),) * 2
    for name in ("a.tse", "a.tse_bi"):
        yield (study.text(name, TSE, *(f"{a}.0 {b}.0 seiz 1.0" for a, b in seizures)),) * 2
    for name, channels in {"a.csv_bi": ["TERM"], "a.csv": ["F7-T3", "T3-T5"]}.items():
        rows = [f"{channel},{a},{b},fnsz,1.0" for channel in channels for a, b in seizures]
        yield (study.text(name, TUH_CSV, *rows),) * 2
    yield (study.wfdb("a.edf.seizures", *seizures),) * 2


@pytest.mark.parametrize("seed", range(6))
def test_the_same_seizures_in_every_source_give_the_same_stretches(study, seed):
    rng = np.random.default_rng(seed)
    edges = sorted(rng.choice(np.arange(2, 360, 2), 2 * rng.integers(1, 5), replace=False).tolist())
    seizures = list(zip(edges[::2], edges[1::2], strict=True))
    background = list(zip([0, *edges[1::2]], [*edges[::2], 360], strict=True))
    began = datetime(2021, 3, 4, 23, 50) + timedelta(seconds=int(rng.integers(900)))
    for _, source in in_every_source(study, seizures, began):
        assert (study.read(source), study.labelled("background")) == (seizures, background), source


def test_damaged_labels_give_a_result_or_one_message(study):
    sources = in_every_source(study, [(60, 100), (150, 190)], datetime(2021, 3, 4, 23, 58))
    for target, source in ((t, s) for t, s in sources if t.suffix != ".edf"):
        whole, rng = target.read_bytes(), np.random.default_rng(0)
        for _ in range(12):
            target.write_bytes(damaged(whole, rng))
            try:
                study.read(source)
            except InputError as error:
                assert str(error).startswith(str(study.folder))
            else:
                spans = study.spans(study.labels.stretches)
                assert all(0 <= start <= end <= 360 for start, end in spans)

"""Times, names and blanks in an index, as people and spreadsheets write them."""

from datetime import datetime

import pytest

from eegcore import InputError
from eegcore.evaluation import plan_split
from eegcore.features import labelled_features

HEADER = "file,label,start,end"


def one_seizure(study, times, header=HEADER, **recording):
    study.edf("a.edf", **recording)
    study.text("index.csv", header, f"a.edf,seizure,{times}")
    return study.read()


@pytest.mark.parametrize(
    "times",
    [
        "22:02:30,22:03:10",
        "22.02.30,22.03.10",
        '"22:02:30,000","22:03:10,000"',
        "10:02:30 PM,10:03:10\u202fp.m.",
        "22h02m30s,22h03m10s",
        "2021-03-04 22:02:30,2021-03-04T22:03:10.000Z",
        "04/03/2021 22:02:30,04.03.21 22.03.10",
        "3/4/2021 10:02:30 PM,04-Mar-2021 22:03:10",
        "1899-12-30 22:02:30,1/0/1900 22:03:10",
        "0:02:30,00:03:10",
        "2:30,3:10",
        "150,0:03:10",
        "0 days 00:02:30,0 days 00:03:10",
        "150 s,3 min 10 s",
    ],
)
def test_times_as_they_are_written(study, times):
    assert one_seizure(study, times) == [(150, 190)]


@pytest.mark.parametrize(
    ("headings", "times"),
    [
        ("time,duration", "22:02:30,40"),
        ("Start (hh:mm:ss),Duration (mm:ss)", "22:02:30,0:40"),
        ("start_datetime,end_datetime", "2021-03-04 22:02:30,2021-03-04 22:03:10"),
        ("start,duration,end", "22:02:30,00:00:40,22:03:10"),
    ],
)
def test_headings_of_written_times(study, headings, times):
    assert one_seizure(study, times, f"file,label,{headings}") == [(150, 190)]


@pytest.mark.parametrize(
    "times",
    [
        "23:59:30,00:00:10",
        "23:59:30,24:00:10",
        "11:59:30 PM,12:00:10 AM",
        "2021-12-31 23:59:30,2022-01-01 00:00:10",
    ],
)
def test_past_midnight(study, times):
    assert one_seizure(study, times, began=datetime(2021, 12, 31, 23, 57)) == [(150, 190)]


def test_if_both_readings_fit_the_heading_must_choose(study):
    times, late = "0:00:30,0:01:10", {"began": datetime(2021, 3, 4, 23, 58)}
    with pytest.raises(InputError, match="line 2: .* both .* start_clock or start_elapsed"):
        one_seizure(study, times, **late)
    assert one_seizure(study, times, "file,label,start_clock,end", **late) == [(150, 190)]
    assert one_seizure(study, times, "file,label,start_elapsed,end", **late) == [(30, 70)]
    assert one_seizure(study, times, began=datetime(2021, 3, 4)) == [(30, 70)]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ("10:02:30,10:03:10", "line 2: .* does not fit in a.edf, which began at 2021-03-04 22:00"),
        ("22:03:10,22:02:30", "line 2: .* does not fit"),
        ("2021-03-05 22:02:30,2021-03-05 22:03:10", "does not fit"),
        ("2:30:00 AM,3:10:00 AM", "a spreadsheet may have changed"),
        ("0.918402778,0.918865741", "fractions of a day"),
        ("44259.918403,44259.918866", "fractions of a day"),
        ("22:02:30+01:00,22:03:10+01:00", "line 2: start must be"),
        ("about 22:02:30,22:03:10", "line 2: start must be"),
        ("22:02:30,?", "line 2: end must be"),
    ],
)
def test_times_that_cannot_be_right_are_refused(study, times, message):
    with pytest.raises(InputError, match=message):
        one_seizure(study, times)


def test_times_that_may_have_lost_a_part_get_a_warning(study):
    assert one_seizure(study, "3/4/2021 22:02,3/4/2021 22:03") == [(120, 180)]
    assert "no seconds" in study.warnings
    assert one_seizure(study, "02:30.0,03:10.0") == [(150, 190)] and "hours" in study.warnings
    assert one_seizure(study, "0:02:00,0:03:00") == [(120, 180)] and "minutes" in study.warnings
    assert one_seizure(study, "2.30,3.10") == [(2.3, 3.1)] and "in seconds" in study.warnings


def test_a_header_without_a_start_time(study):
    assert one_seizure(study, "0:02:30,0:03:10", began=None) == [(150, 190)]
    assert "would need a start time" in study.warnings
    with pytest.raises(InputError, match="states no start time"):
        one_seizure(study, "22:02:30,22:03:10", began=None)


def test_a_time_of_day_in_a_recording_of_two_days_needs_its_date(study):
    study.edf("a.edf", seconds=4)
    content = (study.folder / "a.edf").read_bytes()
    slow = content[:244] + b"50000   " + content[252:].replace(b"+2\x14\x14", b"\0" * 4)
    (study.folder / "a.edf").write_bytes(slow)
    study.text("index.csv", HEADER, "a.edf,seizure,10:02:30 PM,10:03:10 PM")
    with pytest.raises(InputError, match="more than once.*date"):
        study.read()
    study.text("index.csv", HEADER, "a.edf,seizure,2021-03-05 22:02:30,2021-03-05 22:03:10")
    assert study.read() == [(86550, 86590)]


def test_the_times_of_a_recording_are_not_taken_for_those_of_its_seizure(study):
    header = "file,label,start_time,end_time,seizure_start,seizure_end"
    with pytest.raises(InputError, match="both start_time and seizure_start"):
        one_seizure(study, "22:00:00,22:06:00,22:02:30,22:03:10", header)


@pytest.fixture
def two_rows(study):
    study.edf("a.edf")
    study.edf("bb.edf")

    def read(header, first, second, **options):
        study.text("index.csv", header, f"a.edf,{first}", f"bb.edf,{second}")
        return study.read(**options)

    return read


@pytest.mark.parametrize("times", ["200,", ",245", "n/a,n/a", ",", "NaN,245"])
def test_a_blank_among_timed_seizures_is_refused_by_line(two_rows, times):
    with pytest.raises(InputError, match="line 3: a seizure has no"):
        two_rows(HEADER, "fit,150,190", f"fit,{times}", merge="fit=seizure")


@pytest.mark.parametrize(
    ("header", "first", "second", "warning"),
    [
        (HEADER, "calm,0,100", "calm,200,", "line 3: no end is given"),
        (HEADER, "calm,0,100", "seizure,,", "line 3: no start is given"),
        ("file,label,start", "seizure,10", "seizure,20", "lines 2, 3: no end is given"),
        ("file,label,debut,fin", "sz,1,9", "sz,2,8", "lines 2, 3: no start is given"),
        ("file,start,end", "150,190", "n/a,n/a", "line 3: no times are given"),
        ("file,label,patient", "calm,p1", "calm,", "line 3: no subject is given"),
        ("file,label,group", "calm,n/a", "calm,1", "line 2: no group is given"),
    ],
)
def test_other_blanks_are_named(study, two_rows, header, first, second, warning):
    two_rows(header, first, second)
    assert warning in study.warnings


@pytest.mark.parametrize(
    ("header", "first", "second", "message"),
    [
        (HEADER, "seizure,150,190", "n/a,200,245", "line 3 has no label"),
        ("file,start,end", "150,190", "0,", "line 3: a seizure has no end"),
        ("file,label,start", "sz onset,150", "sz end,190", "line 3 marks the end of a seizure"),
        ("file,start,end,what", "1,9,seizure", "2,8,sleep", "column what may hold the labels"),
        ("file,start,end,class", "1,9,A", "2,8,E", "column class may hold the labels"),
    ],
)
def test_lists_that_would_make_a_wrong_seizure(two_rows, header, first, second, message):
    with pytest.raises(InputError, match=message):
        two_rows(header, first, second)


@pytest.mark.parametrize(
    ("onset", "end"),
    [("seizure onset", "seizure end"), ("Sz1 start", "Sz1 stop"), ("EEG onset", "EEG end")],
)
def test_markers_in_an_index_are_not_taken_for_brief_seizures_in_silence(study, onset, end):
    study.edf("a.edf")
    study.text("index.csv", HEADER, f"a.edf,{onset},150,155", f"a.edf,{end},185,190")
    study.read()
    assert "line 3: a label seems to mark the end of a seizure" in study.warnings


@pytest.mark.parametrize("other", ["sz", "Ictal", "seizures", "Sz 2"])
def test_two_words_for_a_seizure_are_not_two_classes_in_silence(study, two_rows, other):
    two_rows(HEADER, "seizure,150,190", f"{other},200,245")
    assert "count as different labels; --merge joins them" in study.warnings


def test_one_row_for_each_seizure_is_not_taken_for_a_marker(study, two_rows):
    assert two_rows(HEADER, "focal onset seizure,150,190", "end of sleep,5,9") == [(150, 190)]
    assert "marker" not in study.warnings


@pytest.mark.parametrize("heading", ["patient", "Patient ID", "participant_id"])
def test_other_names_for_the_subject_among_extra_columns(study, two_rows, heading):
    header = f"file,{heading},start_s,end_s,notes,type"
    assert two_rows(header, "P1,150,190,awake,focal", "P1,200,245,,") == [(150, 190), (200, 245)]
    assert list(study.labels.files.subject) == ["p1", "p1"] and "notes, type" in study.warnings
    plan = plan_split([labelled_features(study.labels, "channel-svm", epoch_s=4)], 4)
    assert "Subjects appear in both" in plan.warnings[-1]


@pytest.mark.parametrize(
    ("header", "times", "cause"),
    [
        ("start (mm:ss),end (mm:ss)", "2.30,5.50", "line 2: .* with colons"),
        ("start_clock,end_clock", "130,210", "line 2: .* with colons"),
        ("start,end,unit", "1,5,min", "its column unit gives times in min"),
    ],
)
def test_numbers_that_are_said_not_to_be_seconds_are_refused(study, header, times, cause):
    with pytest.raises(InputError, match=cause):
        one_seizure(study, times, f"file,label,{header}")


@pytest.mark.parametrize(
    ("header", "times", "warning"),
    [
        ("start,end,start2,end2", "150,190,250,290", "not used: start2, end2"),
        ("start,end", "1.30,5.10", "check that its times are in seconds"),
    ],
)
def test_times_that_may_hide_a_seizure_cause_a_warning(study, header, times, warning):
    one_seizure(study, times, f"file,label,{header}")
    assert warning in study.warnings


def test_a_row_that_is_said_to_be_no_seizure_does_not_become_one(study):
    study.edf("a.edf")
    study.text("index.csv", "file,start,end,is_seizure", "a.edf,150,190,yes", "a.edf,10,50,no")
    with pytest.raises(InputError, match="is_seizure may hold the labels"):
        study.read()
    study.text("index.csv", "file,start,end,seizure,unit", "a.edf,150,190,1,uV", "a.edf,9,50,2,uV")
    assert study.read() == [(9, 50), (150, 190)]

import re

import numpy as np
import pandas as pd
import pytest
from recordings import noise

from eegcore import InputError
from eegcore.data import Recording

X = noise(seconds=2)
FRAME = pd.DataFrame({"time": np.arange(512) / 256, "C3": X[0], "C4": X[1]})
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
HEAD, BODY = CLEAN.split("\n", 1)
CLOCK = pd.Timestamp("2020-01-01 23:59:59") + pd.to_timedelta(FRAME.time, "s")


def read(tmp_path, content, **options):
    path = tmp_path / "signal.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Recording(path, **options)


SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.replace("C3,C4", "C3 (µV),C4 [µV]").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": FRAME.to_csv(index=False, sep=";", decimal=","),
    "tabs and decimal commas": FRAME.to_csv(index=False, sep="\t", decimal=","),
    "spaces and decimal commas": FRAME.to_csv(index=False, sep=" ", decimal=","),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "aligned": FRAME.to_string(index=False),
    "padded": CLEAN.replace(",", " , "),
    "quoted": FRAME.to_csv(index=False, quoting=1),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Night 2,,\nSampling rate,256\n\n" + CLEAN,
    "comments": "# exported 12:30:01\n% by a tool\n" + CLEAN + "# end\n",
    "header in a comment": "# " + CLEAN,
    "units row": f"{HEAD}\ns,uV,uV\n{BODY}",
    "millivolts": (FRAME / [1, 1000, 1000]).to_csv(
        index=False, header=["time", "C3 (mV)", "C4 (mV)"]
    ),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n", 40),
    "empty column": FRAME.assign(spare=np.nan).to_csv(index=False),
    "index column": FRAME.to_csv(),
    "text column": FRAME.assign(state="awake").to_csv(index=False),
    "milliseconds": (FRAME * [1000, 1, 1]).to_csv(index=False, header=["Time (ms)", "C3", "C4"]),
    "rounded stamps": FRAME.round({"time": 3}).to_csv(index=False),
    "stamps coarser than a sample": FRAME.round({"time": 2}).to_csv(index=False),
    "unix stamps": (FRAME + [1.7e9, 0, 0]).round({"time": 3}).to_csv(index=False),
    "dates over midnight": FRAME.assign(time=CLOCK).to_csv(index=False),
    "typographic minus": CLEAN.replace("-", "−"),
    "exponents": FRAME.to_csv(index=False, float_format="%.9E"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_however_it_was_saved_it_reads_the_same(tmp_path, content):
    recording = read(tmp_path, content)
    assert (recording.channels, recording.sfreq) == (["C3", "C4"], 256)
    np.testing.assert_allclose(recording.read(), X)


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        pd.DataFrame(X.T).to_csv(),
        pd.DataFrame(X.T).to_csv(index=False),
        pd.DataFrame(X.T).to_csv(header=False),
        FRAME.to_csv(index=False, header=["time", "1", "2"]),
        "My recording\n" + pd.DataFrame(X.T).to_csv(index=False, header=False),
    ],
)
def test_unnamed_columns(tmp_path, content):
    np.testing.assert_allclose(read(tmp_path, content, sfreq=256).read(), X)


@pytest.mark.parametrize("rate", [100, 173.61, 200, 250, 256, 500, 512, 1000, 2048])
def test_rounded_stamps_do_not_shift_the_rate(tmp_path, rate):
    frame = pd.DataFrame({"t": (7.3 + np.arange(4097) / rate).round(3), "Cz": noise(1, 1, 4097)[0]})
    assert read(tmp_path, frame.to_csv(index=False)).sfreq == rate


def test_electrodes_named_like_time_are_channels(tmp_path):
    frame = FRAME.set_axis(["time", "T3", "T-5"], axis=1)
    assert read(tmp_path, frame.to_csv(index=False)).channels == ["T3", "T-5"]


def test_one_column_with_decimal_commas(tmp_path):
    column = FRAME[["C3"]].to_csv(index=False, sep=";", decimal=",")
    np.testing.assert_allclose(read(tmp_path, column, sfreq=256).read(), X[:1])
    with pytest.raises(InputError, match="two whole numbers or one with a decimal comma"):
        read(tmp_path, column.removeprefix("C3"), sfreq=256)


def test_thousands_separators(tmp_path):
    text = "C3;C4\n" + "".join(f"{a:,.2f};{b:,.2f}\n" for a, b in 40 * X.T)
    for content in (text, text.translate(str.maketrans(",.", ".,"))):
        np.testing.assert_allclose(read(tmp_path, content, sfreq=256).read(), 40 * X)
    whole = "C3;C4\n" + "".join(f"{a:,.0f};{b:,.0f}\n" for a, b in 40 * X.T)
    with pytest.raises(InputError, match="could be a decimal or"):
        read(tmp_path, whole, sfreq=256)


def test_missing_cells_are_nan_in_their_place(tmp_path):
    holed = FRAME.copy()
    holed.loc[[0, 7], "C4"] = np.nan
    for marker in ("", "NaN", "#N/A"):
        recording = read(tmp_path, holed.to_csv(index=False, na_rep=marker))
        np.testing.assert_allclose(recording.read(), holed[["C3", "C4"]].T)


def with_line(number, text):
    lines = CLEAN.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_line(40, "0.1484375,1"), "line 40 has 2 cells"),
        (with_line(40, "0.1484375,1,2,3"), "line 40 has 4 cells"),
        (with_line(2, "0,1"), "line 2 "),
        (with_line(2, "0,1,oops"), "line 2"),
        (with_line(2, "0,oops,oops"), "line 2"),
        (with_line(40, "0.1484375,1,oops"), "line 40, column 3 holds 'oops'"),
        (f"{HEAD}\ns,counts,counts\n{BODY}", "C3 has the unit 'counts'"),
        (with_line(2, "about 0,5,2"), "line 2"),
        (with_line(2, "#DIV/0!,3,2"), "line 2"),
        (with_line(40, "#REF!,1,2"), "line 40, column 1"),
        (re.sub(r"-([\d.]+)", r"(\1)", CLEAN), r"line \d+"),
        (with_line(1, "time,C3"), "line 1 names 2 columns"),
        (FRAME.drop(range(100, 150)).to_csv(index=False), "uneven.*line 102"),
        (FRAME.drop(100).to_csv(index=False), "uneven.*line 102"),
        (FRAME[["C3", "C4"]].to_csv(index=False), "--sfreq"),
        (FRAME.assign(time=range(512)).to_csv(index=False), "--sfreq"),
        (FRAME.T.to_csv(), "one sample per row"),
        (b"PK\x03\x04", "Save it as CSV"),
    ],
    ids=lambda value: value[:30] if len(value) < 40 else "",
)
def test_what_cannot_be_read_is_refused_with_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("width", [2, 3, 6])
@pytest.mark.parametrize(
    "titles", [["Night 2"], ["# Night 2"], ["Her EEG (8 h)"], ["Night 2", "", "Ward B"]]
)
def test_a_title_padded_by_a_spreadsheet_names_no_column(tmp_path, titles, width):
    signal = noise(width, seconds=2)
    above = "".join(title + "," * (width - 1) + "\n" for title in titles)
    body = pd.DataFrame(signal.T).to_csv(index=False, header=False)
    np.testing.assert_array_equal(read(tmp_path, above + body, sfreq=256).read(), signal)

import io
import json
import re

import pandas as pd
import pytest
from recordings import noise, write_edf, write_labelled

from eegcore.cli import main
from eegcore.features import METHODS

FEATURES = ["features", "a.edf", "--method", "channel-svm"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "a.edf", noise())
    return tmp_path


def test_features_prints_csv(capsys):
    assert main([*FEATURES, "--channels", "fp2", "--epoch", "6"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(table.columns[:4]) == ["file", "channel", "start_s", "std"]
    assert table.iloc[:, :3].to_numpy().tolist() == [["a.edf", "Fp2", 0], ["a.edf", "Fp2", 6]]
    assert table["std"][0] == pytest.approx(noise()[1, :1536].std(ddof=1), abs=1e-3)


def test_formulas_stay_text(folder):
    write_edf(folder / "=1+1.edf", noise(), ["@SUM(A1)", "+x"])
    assert main(["features", "=1+1.edf", "--method", "band-power", "--out", "t.csv"]) == 0
    table = pd.read_csv("t.csv")
    assert (table.file[0], list(table.channel)) == ("'=1+1.edf", ["'@SUM(A1)", "'+x"])


def test_a_file_without_the_channel_is_skipped_aloud(folder, capsys):
    write_edf(folder / "b.edf", noise(), ["C3", "C4"])
    assert main(["features", "b.edf", "a.edf", "--method", "band-power", "--channels", "Fp1"]) == 0
    told = capsys.readouterr()
    assert "b.edf: it has no channel Fp1" in told.err and len(told.out.splitlines()) == 2


def test_a_failure_leaves_the_earlier_output(folder, capsys):
    (folder / "t.csv").write_text("earlier")
    for options in (["--out", "t.csv"], []):
        assert main(["features", "a.edf", "gone.edf", "--method", "band-power", *options]) == 2
    assert (folder / "t.csv").read_text() == "earlier" and not capsys.readouterr().out
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "COMMAND"),
        ([*FEATURES, "--out", "./a.edf"], "overwrite the input"),
        ([*FEATURES, "--out", "."], "must name a file"),
        ([*FEATURES, "--epoch", "0"], "epoch must be a positive number"),
        ([*FEATURES, "--epoch", "nan"], "epoch must be a positive number"),
        ([*FEATURES, "--epoch", "60"], "needs 60 s"),
        ([*FEATURES, "--channels", "Cz"], "it has Fp1, Fp2"),
        ([*FEATURES, "--unit", "furlong"], "unit must be"),
        (["features", "a.edf", "--method", "magic"], "must be one of"),
        (["fetch", "chbmit"], "--patients"),
        (["fetch", "chbmit", "--patients", "99"], "no CHB-MIT patient"),
        (["fetch", "bonn"], "EEGCORE_OFFLINE"),
        (["run", "magic"], "must be one of"),
        (["run", "band-power", "-p", "oder", "3"], "Did you mean order"),
        (["run", "band-power", "-p", "seed", "x"], "whole number"),
        (["run", "band-power", "-p", "repeats", "0"], "repeats must be"),
        (["run", "band-power", "-p", "order", "9"], "eegcore fetch bonn"),
        (["run", "fuzzy-knn", "-p", "k", "500"], "k must be"),
        (["run", "preseizure-knn", "-p", "dataset", "chbmit"], "eegcore fetch chbmit"),
        (["evaluate", "gone.csv"], "no such file"),
        (["evaluate", "."], "no index.csv"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(arguments, message, capfd):
    assert main(arguments) == 2
    told = capfd.readouterr().err
    assert message in told and len(told.splitlines()) == 1


def test_the_book_does_not_replace_a_folder_of_the_users(folder, capsys):
    (folder / "html").mkdir()
    assert main(["book", "--out", "."]) == 2
    assert "not from this book" in capsys.readouterr().err


def test_the_report_stands_alone_and_keeps_users_text_as_text(folder):
    write_labelled(folder, labels=("<script>alert(1)</script>", "=1+1 $\\x$"))
    (folder / "r0.edf").rename(folder / "<img src=x>.edf")
    write_edf(folder / "<img src=x>.edf", noise(), ["<b>", "Cz"])
    (folder / "index.csv").write_text(
        (folder / "index.csv").read_text().replace("r0.edf", "<img src=x>.edf")
    )
    assert main(["evaluate", "index.csv", "--out", "out"]) == 0
    page = (folder / "out" / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and "&lt;img src=x&gt;.edf: left out" in page
    assert "<script" not in page and "<b>" not in page and str(folder) not in page
    assert re.findall(r'(?:src|href)="(.{10})', page) == ["data:image"] * 2
    findings = json.loads((folder / "out" / "report.json").read_text())["findings"]
    assert all(findings[f"{method}.balanced_accuracy"] > 0.9 for method in METHODS)


def test_a_method_that_the_rate_rules_out_is_skipped_aloud(folder):
    write_labelled(folder)
    for n in range(12):
        write_edf(folder / f"r{n}.edf", noise(sfreq=128, seed=n), sfreq=128)
    assert main(["evaluate", "index.csv", "--method", "band-power,fuzzy-knn"]) == 0
    results = json.loads((folder / "eegcore-output" / "report.json").read_text())
    assert "above 160 Hz" in results["skipped"]["band-power"]
    assert results["findings"]["fuzzy-knn.low"] < 0.5 < results["findings"]["fuzzy-knn.high"]

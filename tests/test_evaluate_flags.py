"""``evaluate`` checks the flags that it shares with ``features`` in the same way."""

import pytest
from recordings import write_labelled

from eegcore import InputError
from eegcore.book import _run, write_report
from eegcore.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(_run, "source_of")  # no notebook has a say
    write_labelled(tmp_path)


def test_minus_one_job_means_every_core(tmp_path, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # which spares starting processes
    assert main(["evaluate", "index.csv", "--method", "fuzzy-knn", "--jobs", "-1"]) == 0
    assert (tmp_path / "eegcore-output" / "report.html").exists()


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--jobs=-2", "or -1 for every core"),
        ("--epoch=-1", "epoch must be a positive number"),
        ("--epoch=0", "epoch must be a positive number"),
        ("--epoch=nan", "epoch must be a positive number"),
        ("--epoch=inf", "epoch must be a positive number"),
        ("--sfreq=-1", "sfreq must be a positive number"),
        ("--sfreq=nan", "sfreq must be a positive number"),
        ("--unit=furlong", "unit must be"),
        ("--channels=,", "list of channels is empty"),
        ("--method=,", "must be one of"),
    ],
)
def test_both_commands_refuse_a_flag_for_the_same_reason(flag, message, capsys):
    for command in (["features", "r0.edf"], ["evaluate", "index.csv"]):
        assert main([*command, "--method", "fuzzy-knn", flag]) == 2
        assert message in capsys.readouterr().err


def test_the_report_takes_numbers_as_text_and_names_an_unknown_parameter():
    page = write_report("index.csv", "out", method="fuzzy-knn", epoch="2", seed="1", jobs=None)
    assert "Every epoch lasts 2 s" in page.read_text(encoding="utf-8")
    with pytest.raises(InputError, match="one of method, epoch.*got 'epochs'"):
        write_report("index.csv", "out", epochs=2)
    with pytest.raises(InputError, match="seed cannot be 1.5"):
        write_report("index.csv", "out", seed=1.5)

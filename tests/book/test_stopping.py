"""A run that is stopped loses none of its finished steps."""

import os
import signal
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from eegcore import InputError
from eegcore.book import _run, read_results, run_chapter
from eegcore.data import Simulator, cache_dir, data_dir

# Each job leaves a line in a log. The third waits for as long as the file "hold" exists.
CHAPTER = """
import time
from pathlib import Path
from joblib import delayed, parallel_config
from eegcore.chapter import Chapter, run_jobs
from eegcore.features import prediction_study

def job(epochs, number):
    with open(Path(folder, "log"), "a") as log:
        print(number, file=log)
    while number == 2 and Path(folder, "hold").exists():
        time.sleep(0.05)
    return epochs.values[number + seed].sum()

epochs = prediction_study("chbmit", "1", delete=True).tables["chb01"]
with parallel_config("sequential"):
    sums = run_jobs({str(n): delayed(job)(epochs, n) for n in range(4)}, "Sums")
chapter = Chapter("channel-svm")
chapter.record(sums)
chapter.finish()
"""
COMMAND = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
from pathlib import Path
from eegcore.book import _run
from eegcore.cli import main
_run.source_of = lambda _: Path(sys.argv[1], "source.ipynb")
sys.exit(main(["run", "channel-svm", "--out", sys.argv[1]]))
"""


def write_chapter(folder, code, monkeypatch):
    parameters = new_code_cell(
        f"folder = {str(folder)!r}\nseed = 0", metadata={"tags": ["parameters"]}
    )
    notebook = new_notebook(cells=[parameters, new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, folder / "source.ipynb")
    monkeypatch.setattr(_run, "source_of", lambda _: folder / "source.ipynb")


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_goes_on_from_where_it_was(how, server, tmp_path, monkeypatch):
    layout = {"hours": 1, "seizures": 1, "record_s": 1200, "channels": ["F7-T7", "C3-P3"]}
    server.serve_folder(Simulator().write(tmp_path / "origin", **layout).folder, "chbmit")
    write_chapter(tmp_path, CHAPTER, monkeypatch)
    log, hold = tmp_path / "log", tmp_path / "hold"
    log.touch()
    hold.touch()

    command = [sys.executable, "-c", COMMAND, tmp_path]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    deadline = time.monotonic() + 120
    while "2" not in log.read_text():
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.05)
    os.kill(process.pid, getattr(signal, how))
    told = process.communicate(timeout=60)[1]  # which waits for the kernel to end too
    assert "Traceback" not in told and "Recordings: " in told and " left" in told
    assert process.returncode == {"SIGINT": 130, "SIGKILL": -9}[how]
    assert not (tmp_path / "channel-svm.json").exists()

    hold.unlink()
    server.requests.clear()
    subprocess.run(command, check=True)
    assert log.read_text().split() == ["0", "1", "2", "2", "3"] and not server.requests
    assert not list((cache_dir() / "unfinished").iterdir()) and not list(data_dir().rglob("*.edf"))
    if how == "SIGINT":
        resumed = read_results(tmp_path / "channel-svm.json")
        assert run_chapter("channel-svm", tmp_path)["findings"] == resumed["findings"]


def test_other_parameters_or_code_share_no_finished_steps():
    source = nbformat.read(_run.source_of("channel-svm"), 4)
    folders = [_run._checkpoints("channel-svm", source, p) for p in ({}, {}, {"seed": 1})]
    source.cells[-1].source += "  # changed"
    folders.append(_run._checkpoints("channel-svm", source, {}))
    assert folders[0] == folders[1] and len(set(folders)) == 3


def test_a_chapter_that_reports_nothing_is_told_so(tmp_path, monkeypatch):
    write_chapter(tmp_path, "pass", monkeypatch)
    with pytest.raises(InputError, match="chapter.finish"):
        run_chapter("channel-svm", tmp_path)

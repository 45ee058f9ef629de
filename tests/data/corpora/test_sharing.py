"""Any number of processes can share one data folder and one cache, also after one is killed."""

import subprocess
import sys
import time
from collections import Counter

import numpy as np
import pytest

from eegcore import DataUnavailableError
from eegcore._basics.files import locked
from eegcore.data import ChbMit, Simulator, cache_dir, data_dir, example_records, load_bonn
from eegcore.features import feature_table, patient_features

# Each process has done its imports before any is let go, so that they do clash.
START_TOGETHER = """
import sys
from eegcore.data import *
from eegcore.features import *
print("ready", flush=True)
sys.stdin.readline()
"""
BONN = "print(load_bonn().signals.sum(), load_delhi().signals.sum())"
STRETCH = """
epochs = ChbMit().patient(1).epochs(5, preictal_s=80).iloc[[20, 21, 22, 140]]
print(read_epochs(ChbMit(), epochs, 5, channels=["F7-T7"]).sum())
"""
DELETING = 'print(patient_features(ChbMit(), 1, "channel-svm", delete=True).values.sum())'


def start(code, count):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", START_TOGETHER + code]
    processes = [subprocess.Popen(command, **pipes) for _ in range(count)]
    assert [process.stdout.readline() for process in processes] == ["ready\n"] * count
    for process in processes:
        print(file=process.stdin, flush=True)
    return processes


def answers(processes):
    printed = {process.communicate(timeout=200)[0] for process in processes}
    assert [process.returncode for process in processes] == [0] * len(processes)
    return printed


def litter():
    folders = (data_dir(), cache_dir())
    return [path for folder in folders for kind in (".*", "*.part") for path in folder.rglob(kind)]


@pytest.fixture
def origin(server, tmp_path):
    made = Simulator().write(tmp_path, 1, hours=1, seizures=1, channels=["F7-T7"], record_s=600)
    server.serve_folder(made.folder, "chbmit")
    server.least_s = 0.2
    return made


def test_bonn_and_delhi_are_fetched_once_for_all(real, server):
    for name in ("bonn", "delhi"):
        server.serve_folder(real(name, use=False), name)
    server.least_s = 0.3
    assert len(answers(start(BONN, 3))) == 1
    assert sorted(Counter(server.requests).values()) == [1] * 6 and not litter()


def test_stretches_and_recordings_are_fetched_once_even_where_they_are_deleted(origin, server):
    (printed,) = answers(start(STRETCH + DELETING, 3))
    expected = patient_features(origin, 1, "channel-svm", progress=False).values.sum()
    assert float(printed.split()[1]) == pytest.approx(expected)
    not_headers = [r for r in server.requests if not (r[1] or "").startswith("bytes=0-")]
    assert set(Counter(not_headers).values()) == {1}
    assert not list(data_dir().rglob("*.edf")) and not litter()


def test_the_others_go_on_from_where_a_killed_process_stopped(origin, server):
    name, code = "chbmit/chb01/chb01_01.edf", 'print(ChbMit().fetch_record("chb01_01").name)'
    ChbMit().patient(1)
    server.least_s, part = 8, data_dir() / f"{name}.part"
    (victim,) = start(code, 1)
    deadline = time.monotonic() + 60
    while not (part.exists() and part.stat().st_size):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    victim.kill()
    victim.communicate()
    server.least_s, kept = 0.2, part.stat().st_size

    assert answers(start(code, 2)) == {"chb01_01.edf\n"}
    assert [span for asked, span in server.requests if asked == name] == [None, f"bytes={kept}-"]
    assert ChbMit().path("chb01_01").read_bytes() == server.files[name] and not litter()


def test_a_lock_keeps_a_count_exact(tmp_path):
    (count := tmp_path / "count").write_text("0")
    code = f"""
from pathlib import Path
from eegcore._basics.files import locked
path = Path({str(count)!r})
for _ in range(200):
    with locked(path):
        path.write_text(str(int(path.read_text()) + 1))
"""
    answers(start(code, 3))
    assert count.read_text() == "600" and list(tmp_path.iterdir()) == [count]


def test_a_folder_that_cannot_be_written_needs_no_lock(tmp_path):
    (tmp_path / "file").write_text("text")
    with locked(tmp_path / "file" / "inside"):
        assert (tmp_path / "file").read_text() == "text"


def test_a_stopped_download_of_bonn_falls_back_aloud_and_then_goes_on(real, server, capsys):
    server.serve_folder(real("bonn", use=False), "bonn")
    server.faults["bonn/N.zip"] = [404] * 3
    with pytest.raises(DataUnavailableError, match="N.zip.*404"):
        load_bonn()
    assert feature_table("bonn", "band-power").source == "bundled"
    assert list(example_records("Z001")[0]) == ["Simulated, in place of Z001"]
    assert "N.zip could not be downloaded" in capsys.readouterr().err
    np.testing.assert_array_equal(load_bonn().signals[0, :3], [12, 22, 35])
    assert server.requests.count(("bonn/Z.zip", None)) == 1

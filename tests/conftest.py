import os
import shutil
from pathlib import Path

import pytest
from loopback import Server
from real_data import absence

from eegcore.data import _download, data_dir, patient_names

REAL_DATA = data_dir()
USERS_SETTINGS = ("EEGCORE_MIRROR", "EEGCORE_REPOSITORY", "EEGCORE_REHEARSAL")


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path_factory):
    """Each test starts offline, with no data and an empty cache."""
    monkeypatch.setenv("EEGCORE_OFFLINE", "1")
    monkeypatch.setenv("EEGCORE_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("EEGCORE_DATA", str(tmp_path_factory.mktemp("data")))
    for name in USERS_SETTINGS:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(_download, "RETRY_PAUSE_S", 0)
    monkeypatch.setattr(_download, "_answering_hosts", set())


@pytest.fixture
def real(monkeypatch):
    """``real("bonn")`` gives a path in the real data folder, and skips unless it is whole."""

    def path(name, use=True):
        if reason := absence(REAL_DATA, name):
            pytest.skip(f"needs the real data: {reason} in EEGCORE_DATA")
        if use:
            monkeypatch.setenv("EEGCORE_DATA", str(REAL_DATA))
        return REAL_DATA / name

    return path


@pytest.fixture
def summaries(real):
    """``summaries(1, 8)`` copies those CHB-MIT summaries into the test's own data folder.

    They go without any recordings, whose dates would move the patients' timelines.
    """

    def copy(*patients, to=None):
        folder = to or data_dir() / "chbmit"
        for name in patient_names(patients):
            summary = real(f"chbmit/{name}/{name}-summary.txt", use=False)
            (folder / name).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(summary, folder / name / summary.name)
        return folder

    return copy


@pytest.fixture
def server(monkeypatch):
    """A loopback server that stands in for every source."""
    with Server() as running:
        monkeypatch.setenv("EEGCORE_MIRROR", running.url)
        monkeypatch.setenv("EEGCORE_OFFLINE", "0")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        yield running


@pytest.fixture
def root():
    return Path(__file__).parents[1]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("EEGCORE_REQUIRE_ALL"):
        report.outcome, report.longrepr = "failed", f"May not skip here: {report.longrepr[2]}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "real" in item.fixturenames:
            item.add_marker("real_data")
    # The two longest tests start first, so that no core is left waiting for them at the end.
    items.sort(key=lambda item: not ("real_weka" in item.name or "fresh_synthesis" in item.name))

import hashlib
import io
import shutil
import socket
import zipfile

import numpy as np
import pytest
import requests

from eegcore import DataUnavailableError, InputError
from eegcore.data import _bonn, _download, data_dir, example_records, load_bonn, load_delhi
from eegcore.features import feature_table


@pytest.fixture
def copy(real):
    return shutil.copytree(
        real("bonn", use=False), data_dir() / "bonn", copy_function=shutil.copyfile
    )


def unpack(folder):
    folder.chmod(0o755)
    for path in list(folder.glob("*.zip")):
        shutil.unpack_archive(path, folder / path.stem)
        path.unlink()


def test_bonn_is_whole_and_in_order(real):
    real("bonn")
    bonn = load_bonn()
    assert bonn.signals.shape == (500, 4097)
    assert "".join(bonn.info.label[::100]) == "ABCDE"
    assert list(bonn.info.record[[0, 299]]) == ["Z001", "N100"]
    assert list(bonn.signals[0, :3]) == [12, 22, 35]


def test_bonn_unpacked_and_renamed_is_the_same(copy):
    expected = load_bonn().signals
    unpack(copy)
    for path in list(copy.glob("*/*")):
        name = "ABCDE"["ZONFS".index(path.name[0])] + path.name[1:]
        path.with_name(name).write_bytes(path.read_bytes().replace(b"\r\n", b"\n"))
        path.unlink()
    np.testing.assert_array_equal(load_bonn().signals, expected)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: (f / "O/O017.txt").unlink(), "lack O017"),
        (lambda f: (f / "S/S003.txt").write_text("1\n" * 4097), "S003.txt differs"),
        (lambda f: (f / "S/S003.txt").write_text("<html>"), "S003.txt differs"),
        (lambda f: (f / "F.zip").write_bytes(b"PK\x03\x04 half"), "F.zip is damaged"),
    ],
)
def test_damage_is_named_with_the_remedy_and_never_hidden_by_the_bundle(copy, damage, message):
    unpack(copy)
    damage(copy)
    with pytest.raises(InputError, match=f"{message}.*eegcore fetch bonn"):
        feature_table("bonn", "band-power")


def test_a_download_is_retried_and_checked(real, server):
    server.serve_folder(real("bonn", use=False), "bonn")
    server.faults = {"bonn/Z.zip": ["drop"], "bonn/O.zip": ["garbage", 503]}
    server.drop_after = 200_000
    assert load_bonn().signals.shape == (500, 4097)
    assert sorted(path.name for path in (data_dir() / "bonn").iterdir()) == [
        f"{s}.zip" for s in "FNOSZ"
    ]


@pytest.mark.parametrize(
    ("fault", "reason"), [("drop", "dropped"), ("garbage", "SHA-256"), (404, "404")]
)
def test_a_failed_download_leaves_no_zip(server, fault, reason):
    server.files["bonn/Z.zip"], server.faults["bonn/Z.zip"] = b"x" * 9000, [fault] * 99
    server.ignore_range = True  # so a drop gains nothing
    with pytest.raises(DataUnavailableError, match=f"Z.zip.*{reason}.*eegcore fetch bonn"):
        load_bonn()
    assert not [path for path in data_dir().rglob("*") if path.suffix == ".zip"]


def test_the_second_source_serves_when_the_first_fails(real, server, monkeypatch):
    monkeypatch.setattr(_bonn, "_FIRST_SOURCE", server.url + "/gone/{}.zip")
    monkeypatch.setattr(_bonn, "_SECOND_SOURCE", server.url + "/{}/{}.zip")
    monkeypatch.delenv("EEGCORE_MIRROR")
    for letter, folder in _bonn._SECOND_FOLDERS.items():
        packed = io.BytesIO()
        with (
            zipfile.ZipFile(real("bonn", use=False) / f"{letter}.zip") as old,
            zipfile.ZipFile(packed, "w") as new,
        ):
            for name in old.namelist():
                new.writestr(f"{letter}/{name}", old.read(name))
                new.writestr(f"__MACOSX/{letter}/._{name}", b"\0\5")
        server.files[f"{folder}/{letter.lower()}.zip"] = packed.getvalue()
        monkeypatch.setitem(
            _bonn.ZIP_HASHES, letter, (hashlib.sha256(packed.getvalue()).hexdigest(),)
        )
    assert load_bonn().signals.shape == (500, 4097)


def test_offline_sends_no_request(server, monkeypatch):
    monkeypatch.setenv("EEGCORE_OFFLINE", "1")
    with pytest.raises(DataUnavailableError, match="EEGCORE_OFFLINE"):
        load_bonn()
    assert not server.requests


def test_a_dead_host_is_tried_once(server, monkeypatch):
    calls, head = [], requests.head
    monkeypatch.setattr(requests, "head", lambda *a, **k: calls.append(a) or head(*a, **k))
    with socket.socket() as closed:  # ours, bound but not listening
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("EEGCORE_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        assert {feature_table(name, "band-power").source for name in ("bonn", "delhi")} == {
            "bundled"
        }
        assert len(calls) == 1
        _download.forget_dead_hosts()
        feature_table("bonn", "band-power")
    assert len(calls) == 2


def test_delhi_is_downloaded_and_loses_its_duplicates(real, server):
    server.serve_folder(real("delhi", use=False), "delhi")
    delhi = load_delhi()
    assert delhi.info.label.value_counts().to_dict() == {
        "interictal": 50,
        "preictal": 48,
        "ictal": 48,
    }
    assert not {"preictal42", "preictal43", "ictal36", "ictal37"} & set(delhi.info.record)
    assert delhi.signals.shape == (146, 1024)


def test_stand_in_examples_say_so():
    records, _ = example_records("Z001", "S001")
    assert all(title.startswith("Simulated") for title in records)

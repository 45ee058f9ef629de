"""Files that are hashed during start-up."""

import hashlib
import threading

import pytest

from eegcore import _hashes
from eegcore._hashes import hashing_meanwhile, sha256


@pytest.fixture
def hashed_early(tmp_path, monkeypatch):
    monkeypatch.setattr(_hashes, "_CHUNK_BYTES", 7)
    (path := tmp_path / "a.edf").write_bytes(bytes(range(100)))
    done = threading.Event()

    def paths():
        yield from (tmp_path / "missing.edf", tmp_path, path)
        done.set()

    with hashing_meanwhile(paths()):
        assert done.wait(60)
    return path


def test_an_early_hash_is_right_and_is_not_taken_again(hashed_early, monkeypatch):
    monkeypatch.setattr(hashlib, "file_digest", None)
    assert sha256(hashed_early) == hashlib.sha256(bytes(range(100))).hexdigest()


def test_a_file_that_changed_since_is_hashed_again(hashed_early):
    hashed_early.write_bytes(b"other")
    assert sha256(hashed_early) == hashlib.sha256(b"other").hexdigest()


def test_a_file_that_was_left_half_way_has_no_early_hash(hashed_early):
    sha256(hashed_early)
    (stop := threading.Event()).set()
    _hashes._hash_until(stop, [hashed_early])
    assert sha256(hashed_early) == hashlib.sha256(bytes(range(100))).hexdigest()

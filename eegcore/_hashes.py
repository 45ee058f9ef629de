"""The SHA-256 of files, by which downloads are checked and cached features are found."""

import hashlib
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_CHUNK_BYTES = 1 << 24  # after each chunk, a thread must wait for Python's lock
_hashed_early: dict[tuple[Path, int, int], str] = {}


def _state(path: Path) -> tuple[Path, int, int]:
    about = path.stat()
    return path.absolute(), about.st_size, about.st_mtime_ns


def sha256(path: Path) -> str:
    if early := _hashed_early.pop(_state(path), None):
        return early
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _hash_until(stop: threading.Event, paths: Iterable[Path]) -> None:
    chunk = memoryview(bytearray(_CHUNK_BYTES))
    with suppress(OSError):  # it is raised again where the file is needed
        for path in filter(Path.is_file, paths):
            state, digest = _state(path), hashlib.sha256()
            with path.open("rb") as file:
                while size := file.readinto(chunk):
                    if stop.is_set():
                        return
                    digest.update(chunk[:size])
            _hashed_early[state] = digest.hexdigest()


@contextmanager
def hashing_meanwhile(paths: Iterable[Path]) -> Iterator[None]:
    """Hash as many files as another core can during the block, for :func:`sha256` to use once."""
    stop = threading.Event()
    thread = threading.Thread(target=_hash_until, args=(stop, paths))
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()

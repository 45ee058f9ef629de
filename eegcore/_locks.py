"""Turns for the processes that share a data folder or a cache."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

_SILENT_WAIT_S = 5


def _acquire(lock: FileLock, path: Path) -> None:
    try:
        lock.acquire(timeout=_SILENT_WAIT_S)
    except Timeout:
        print(f"Waiting for another process to finish with {path.name}.", file=sys.stderr)
        lock.acquire()


def _release(lock: FileLock) -> None:
    # Leave no lock files among the data. filelock notices when one is removed under a waiter.
    with suppress(OSError):
        Path(lock.lock_file).unlink()
    lock.release()


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait until no other process works on ``path``, and keep them out during the block.

    The operating system frees the lock of a process that is killed. A folder that cannot be
    written gets no lock, since we cannot change anything in it either.
    """
    lock = FileLock(path.with_name(f".{path.name}.lock"))
    with ExitStack() as stack:
        with suppress(OSError):
            _acquire(lock, path)
            stack.callback(_release, lock)
        yield

"""Where files live, and how they are written."""

import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from platformdirs import user_cache_dir


def cache_dir() -> Path:
    """The folder for what can be computed or fetched again: ``EEGCORE_CACHE``."""
    return Path(os.environ.get("EEGCORE_CACHE") or user_cache_dir("eegcore")).expanduser().resolve()


def data_dir() -> Path:
    """The folder of the data sets: ``EEGCORE_DATA``, or ``data`` in the cache folder."""
    return Path(os.environ.get("EEGCORE_DATA") or cache_dir() / "data").expanduser().resolve()


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes ``path`` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_together(texts: Mapping[Path, str]) -> None:
    """Write every file in full before any of them takes its place."""
    with ExitStack() as stack:
        for path, text in texts.items():
            stack.enter_context(atomic(path)).write_text(text, "utf-8", "replace", newline="\n")


def write_text(path: Path, text: str) -> None:
    write_together({path: text})

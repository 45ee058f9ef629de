"""Whether a chapter's last run still stands."""

import hashlib
import os
from importlib.metadata import distributions
from pathlib import Path

from eegcore._files import data_dir, write_text
from eegcore._hashes import sha256
from eegcore.book._run import PACKAGE

_SETTINGS = ("EEGCORE_OFFLINE", "EEGCORE_MIRROR")


def surroundings() -> str:
    """A digest of all that a run depends on besides its notebook: packages, data and settings."""
    facts = [f"{name}={os.environ.get(name)}" for name in _SETTINGS]
    facts += [f"{package.name} {package.version}" for package in distributions()]
    for path in PACKAGE.rglob("*.*"):
        if path.is_file() and not {"__pycache__", "_sources"} & set(
            path.relative_to(PACKAGE).parts
        ):
            facts.append(f"{path.relative_to(PACKAGE)} {sha256(path)}")
    for folder, _, names in os.walk(data_dir(), followlinks=True):
        for path in filter(Path.exists, (Path(folder, name) for name in names)):
            facts.append(f"{path} {path.stat().st_size} {path.stat().st_mtime_ns}")
    return hashlib.sha256("\n".join(sorted(facts)).encode(errors="replace")).hexdigest()


def _stamp(results: Path, chapter: str, digest: str) -> tuple[Path, str]:
    # The run's own files count too, since `eegcore run` may have put another run in their place.
    files = [sha256(results / f"{chapter}.{suffix}") for suffix in ("ipynb", "json")]
    return results.parent / ".stamps" / chapter, " ".join([digest, *files])


def stamp(results: Path, chapter: str, digest: str) -> None:
    """Note that the run in ``results`` is at the default parameters, in these surroundings."""
    write_text(*_stamp(results, chapter, digest))


def is_stamped(results: Path, chapter: str, digest: str) -> bool:
    try:
        path, text = _stamp(results, chapter, digest)
        return path.read_text(encoding="utf-8") == text
    except OSError:
        return False

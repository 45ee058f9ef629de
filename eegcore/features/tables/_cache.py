"""The features of one file, cached by its content, the parameters and the formulas."""

import hashlib
import json
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from eegcore._errors import InputError, check_number, naming
from eegcore._files import cache_dir
from eegcore._hashes import sha256
from eegcore._types import Array
from eegcore.data.formats import (
    Preprocessed,
    Preprocessing,
    companion_files,
    has_a_layout,
    is_label,
    is_self_contained,
    sidecars,
)
from eegcore.features.tables._epochs import Epochs
from eegcore.features.tables._sets import feature_function, featurise, with_defaults
from eegcore.features.tables._table import FORMAT, FeatureTable, load, save

# Raise these when a file's samples, channels or epochs come out differently.
_READER_VERSION, _TEXT_AND_ARRAY_VERSION = 2, 4
_FOLDER = f"features-{FORMAT}"
_fingerprints: dict[tuple[object, str, float | None], str] = {}


def formula_fingerprint(method: str, options: dict[str, Any], sfreq: float | None = None) -> str:
    """What a feature set gives on fixed signals, with its options.

    It changes with a formula, but not with a comment or a faster loop, so caches outlive updates.
    The signals have a fixed rate too, unless ``sfreq`` is given.
    """
    key = feature_function(method), repr(options), sfreq
    if key not in _fingerprints:
        _fingerprints[key] = _probe(method, options, sfreq)
    return _fingerprints[key]


def _probe(method: str, options: dict[str, Any], sfreq: float | None) -> str:
    samples = 1024 if sfreq is None else max(1024, round(4 * sfreq))
    noise = np.random.RandomState(0).standard_normal((3, 1, samples))  # a stream NumPy keeps fixed
    probe = np.round(20 * noise + 5 * noise.cumsum(axis=-1) + 7)
    probe[2, 0, :300] = 100
    if sfreq is None:
        sfreq = 1024 if method == "band-energy" else 256  # band energies take exactly one second
    table = featurise(probe, sfreq, method, **options)
    values = [f"{value:.6g}" for value in table.values.ravel().round(9) + 0.0]
    return json.dumps(
        [table.names, values, with_defaults(method, options)], sort_keys=True, default=str
    )


@dataclass(frozen=True)
class Request:
    """What to compute from a file."""

    method: str
    epoch_s: float | None
    options: dict[str, Any] = field(default_factory=dict)
    start_s: float = 0.0
    duration_s: float | None = None
    mean_of: tuple[str, ...] = ()  # channels to average over, which keeps days of features small


def entry_path(cache: Path, key: bytes) -> Path:
    return cache / _FOLDER / f"{hashlib.sha256(key).hexdigest()}.npz"


def _load(entry: Path) -> FeatureTable | None:
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return load(entry)
    return None  # a missing or damaged entry is computed again


def cached(entry: Path, compute: Callable[[], FeatureTable]) -> FeatureTable:
    """The table that is kept at this path, or else a new one, which is then kept there."""
    stored = _load(entry)
    table = compute() if stored is None else stored
    with suppress(OSError):  # a cache that cannot be written costs only time
        if stored is None:
            save(table, entry)
        else:
            entry.touch()  # for prune_cache
    return table


@dataclass(frozen=True)
class File:
    """A file and how to read it. It is hashed and opened at most once."""

    path: Path
    cache: Path
    channels: Sequence[str] | None = None
    sfreq: float | None = None
    unit: str | None = None
    checksum: str | None = None  # stands in for a file that has been deleted
    variable: str | None = None
    layout: str | None = None
    preprocessing: Preprocessing = Preprocessing()

    @cached_property
    def signal(self) -> Preprocessed:
        reading = {name: getattr(self, name) for name in ("sfreq", "unit", "variable", "layout")}
        return Preprocessed(self.path, self.preprocessing, self.channels, **reading)

    @property
    def _deleted(self) -> bool:
        return bool(self.checksum) and not self.path.exists()

    @cached_property
    def _content(self) -> list[str]:
        if self._deleted:
            return [str(self.checksum)]
        files = [self.path]
        if not is_self_contained(self.path) or not self.path.exists():
            companions = companion_files(self.signal.recording)
            # Markers, channel lists and the like lie beside the samples, under the same stem.
            stem = self.path.stem
            siblings = [
                p for p in self.path.parent.iterdir() if stem in (p.stem, Path(p.stem).stem)
            ]
            inside = self.path.rglob("*") if self.path.is_dir() else ()
            files = sorted({p.resolve() for p in (*files, *companions, *siblings, *inside)})
        with naming(self.path):
            return [sha256(file) for file in files + sidecars(self.path) if file.is_file()]

    def _fingerprint(self, request: Request) -> str:
        method, options = request.method, request.options
        with_defaults(method, options)  # an unknown method or option is no fault of this file
        try:
            return formula_fingerprint(method, options)
        except InputError:  # a band may lie above what the usual rate holds, but suit this file
            with naming(self.path):
                return formula_fingerprint(method, options, self.signal.sfreq)

    def _entry(self, request: Request, version: int) -> Path:
        channels = self.channels and list(self.channels)
        reading: list[Any] = [self.path.suffix.lower(), channels, self.sfreq, self.unit]
        if version > 1:
            reading += [self.variable, self.layout, asdict(self.preprocessing)]
        asked = asdict(request) | {"options": self._fingerprint(request)}
        if not request.mean_of:
            del asked["mean_of"]  # as in the keys that were written before there was this choice
        key = json.dumps([version, self._content, reading, asked], sort_keys=True)
        return entry_path(self.cache, key.encode())

    def entry(self, request: Request) -> Path:
        """Where the features are kept. Those of a deleted file stay where they were written."""
        version = _TEXT_AND_ARRAY_VERSION if has_a_layout(self.path) else _READER_VERSION
        current = self._entry(request, version)
        return self._entry(request, 1) if self._deleted and not current.exists() else current

    def features(self, request: Request) -> FeatureTable:
        def compute() -> FeatureTable:
            with naming(self.path):
                epochs = Epochs(self.signal, request.epoch_s, request.start_s, request.duration_s)
                known = self._from_first_version(replace(request, mean_of=()), epochs)
                return epochs.table(request.method, request.options, known, mean_of=request.mean_of)

        return cached(self.entry(request), compute)

    def _from_first_version(self, request: Request, epochs: Epochs) -> Array | None:
        """What the first version of the readers cached, unless they misread this file.

        They did if it has other channels, epochs or values now, or spans that are marked bad.
        """
        recording = self.signal.recording
        if self.signal.alters_samples or not all(is_label(a.text) for a in recording.annotations):
            return None
        for asked in (request, replace(request, duration_s=None)):
            old = _load(self._entry(asked, 1))
            if (
                old is not None
                and (old.channels, old.sfreq) == (self.signal.channels, self.signal.sfreq)
                and np.array_equal(old.info.start_s, epochs.starts / old.sfreq)
            ):
                row = int(old.usable.argmax())
                again = epochs.features(slice(row, row + 1), request.method, request.options)
                if np.allclose(again.values, old.values[row], rtol=1e-9, atol=0):
                    return old.values
        return None


def prune_cache(most_bytes: float | None = None) -> tuple[int, int]:
    """Delete the cached features that were used longest ago, until the rest fit this size.

    Returns the bytes that are kept and those that were freed. Data sets are never touched.
    """
    limit = np.inf if most_bytes is None else check_number("The size", most_bytes, zero=True)
    entries = {path: path.stat() for path in (cache_dir() / _FOLDER).glob("*.npz")}
    total = kept = sum(about.st_size for about in entries.values())
    for path in sorted(entries, key=lambda path: entries[path].st_mtime):
        if kept > limit:
            path.unlink(missing_ok=True)
            kept -= entries[path].st_size
    return kept, total - kept

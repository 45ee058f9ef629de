"""Running chapters, and building the book, a report or a page of detections."""

from pkgutil import resolve_name
from typing import Any

_MODULES = {
    "build_book": "eegcore.book._build",
    "chapters": "eegcore.book._run",
    "read_results": "eegcore._results",
    "run_chapter": "eegcore.book._run",
    "write_detections": "eegcore.book._detections",
    "write_report": "eegcore.book._report",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    # Jupyter's libraries take seconds to import, and `eegcore detect` needs none of them.
    if name in _MODULES:
        return resolve_name(f"{_MODULES[name]}:{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__  # for tab completion and the API reference

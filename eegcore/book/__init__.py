"""Running chapters, and building the book, a report or a page of detections."""

from typing import TYPE_CHECKING

from eegcore._basics.lazy import forward

if TYPE_CHECKING:
    from eegcore._basics.results import read_results
    from eegcore.book._build import build_book
    from eegcore.book._detections import write_detections
    from eegcore.book._report import write_report
    from eegcore.book._run import chapters, run_chapter

__all__ = [
    "build_book",
    "chapters",
    "read_results",
    "run_chapter",
    "write_detections",
    "write_report",
]
__getattr__, __dir__ = forward(__name__)

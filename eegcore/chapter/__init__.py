"""What a notebook reports with: sentences, tables, verdicts and its results file."""

from typing import TYPE_CHECKING

from eegcore._basics.lazy import forward

if TYPE_CHECKING:
    from eegcore.chapter._chapter import Chapter
    from eegcore.chapter._jobs import run_jobs
    from eegcore.chapter._names import named
    from eegcore.chapter._output import alarm_table, bullets, folded, listed, say, table
    from eegcore.chapter._source import source_code
    from eegcore.detection._display import event_table

__all__ = [
    "Chapter",
    "alarm_table",
    "bullets",
    "event_table",
    "folded",
    "listed",
    "named",
    "run_jobs",
    "say",
    "source_code",
    "table",
]
__getattr__, __dir__ = forward(__name__)

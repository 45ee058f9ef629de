"""What a notebook reports with: sentences, tables, verdicts and its results file."""

from eegcore.chapter._chapter import Chapter
from eegcore.chapter._jobs import run_jobs
from eegcore.chapter._names import named
from eegcore.chapter._output import alarm_table, bullets, event_table, folded, listed, say, table
from eegcore.chapter._source import source_code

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

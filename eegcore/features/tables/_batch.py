"""The features of many files, side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import joblib

from eegcore._errors import InputError
from eegcore._files import cache_dir
from eegcore._parallel import workers
from eegcore._types import PathArg
from eegcore.data.formats import Preprocessing, is_edf
from eegcore.features.formulas import each_in_threads, thread_count
from eegcore.features.tables._cache import File, Request
from eegcore.features.tables._combine import Outcome
from eegcore.features.tables._sets import paper_epoch_s

Task = tuple[File, list[Request]]

_SHORT_FILE_BYTES = 200e6  # an interrupt waits for the files that are under way


def _process(task: Task) -> list[Outcome]:
    original, requests = task
    file = replace(original)  # a copy, so that what it holds open is let go when its task ends
    outcomes: list[Outcome] = []
    for request in requests:
        try:
            outcomes.append(file.features(request))
        except InputError as error:
            outcomes.append(error)
    return outcomes


def _suit_a_thread_each(paths: list[Path]) -> bool:
    """Whether there are EDF files enough, and short enough, to keep a thread busy with each.

    Then no core waits while a file is hashed and opened. Other readers may hold a whole file in
    memory, or hush standard output, so they do not run in the background.
    """
    sizes = [path.stat().st_size for path in paths if is_edf(path) and path.is_file()]
    even = max(sizes, default=0) < min(sum(sizes) / (2 * thread_count()), _SHORT_FILE_BYTES)
    return even and len(sizes) == len(paths)


def run_tasks(tasks: list[Task], n_jobs: int | None, dask: str | None) -> Iterator[list[Outcome]]:
    paths = [file.path for file, _ in tasks]
    in_threads = _suit_a_thread_each(paths)
    if in_threads and not n_jobs and thread_count() >= joblib.cpu_count():
        n_jobs = 1  # the threads fill every core, and need no start-up
    with workers(n_jobs, dask, paths) as count:
        if in_threads and count == 1:
            yield _process(tasks[0])  # alone, as it imports libraries, which can deadlock threads
            yield from each_in_threads(_process, tasks[1:])
        else:
            jobs = map(joblib.delayed(_process), tasks)
            yield from joblib.Parallel(count, return_as="generator")(jobs)


def file_features(
    paths: Sequence[PathArg],
    method: str,
    *,
    epoch_s: float | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    unit: str | None = None,
    n_jobs: int | None = None,
    dask: str | None = None,
    variable: str | None = None,
    layout: str | None = None,
    preprocessing: Preprocessing | None = None,
    **options: Any,
) -> Iterator[Outcome]:
    """Yield each file's :class:`FeatureTable` in order, or the ``InputError`` that it gave.

    Files are read in pieces, and each result is cached, so a run that is killed resumes. No
    epoch spans a pause: they begin again after it, and ``start_s`` counts any gap.

    Parameters
    ----------
    paths : list of path
    method : str
    epoch_s : float, optional
        By default the paper's: the whole file for the Bonn methods.
    channels, sfreq, unit, variable, layout
        As for :func:`eegcore.data.read_recording`.
    n_jobs : int, optional
        Worker processes. By default every core is used, by threads or else by processes.
    dask : str, optional
        A Dask scheduler's address, or ``"local"``. Workers must see the same paths.
    preprocessing : Preprocessing, optional
    **options
        Passed to the feature function.
    """
    request = Request(method, paper_epoch_s(method, epoch_s), options)
    reading = channels, sfreq, unit, None, variable, layout, preprocessing or Preprocessing()
    files = [File(Path(path).absolute(), cache_dir(), *reading) for path in paths]
    for outcomes in run_tasks([(file, [request]) for file in files], n_jobs, dask):
        yield outcomes[0]

"""Work spread over a few threads, at one level: files, pieces of a file, or blocks of epochs."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numba
import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 4
_KEPT_BYTES = 24 << 20
_THREAD_NAME = "eegcore-features"


def thread_count() -> int:
    """joblib lowers NUMBA_NUM_THREADS in its workers, which this obeys."""
    if threading.current_thread().name.startswith(_THREAD_NAME):
        return 1
    return min(_MOST_THREADS, numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def each_in_threads(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Yield the results in order. The threads run only a few items ahead."""
    # Once it has freed one large array, glibc keeps smaller ones for reuse. Until then it hands
    # each block's temporaries back to the system, and fetching them again can double the time.
    np.empty(_KEPT_BYTES, np.uint8)
    threads = min(len(items), thread_count())
    if threads < 2:
        yield from map(work, items)
        return
    pool, waiting = ThreadPoolExecutor(threads, _THREAD_NAME), deque[Future[Result]]()
    try:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 4 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def in_threads(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    return list(each_in_threads(work, items))

"""When a plain formula gives way to a compiled loop."""

import time
from collections.abc import Callable
from functools import wraps

import numpy as np

from eegcore._basics.types import Array

Formula = Callable[..., Array]

_PATIENCE_S = 0.5  # compiling a loop takes about a second, which a short file would not repay


def once_it_pays(kernel: Formula, fewest_rows: int = 1) -> Callable[[Formula], Formula]:
    """Run a plain formula until it has cost enough processor time, and from then on a kernel.

    The kernel takes finite rows, of shape (rows, samples), and returns one result for each.
    It must round as the formula does, so that no result depends on which of them ran.
    """

    def decorate(plain: Formula) -> Formula:
        spent_s, has_run = 0.0, False

        @wraps(plain)
        def formula(x: Array, *arguments: object) -> Array:
            nonlocal spent_s, has_run
            pays = spent_s >= _PATIENCE_S and x.size >= fewest_rows * x.shape[-1]
            if pays and np.isfinite(x).all():
                values = kernel(np.ascontiguousarray(x).reshape(-1, x.shape[-1]), *arguments)
                return values.reshape(x.shape[:-1] + values.shape[1:])[()]
            start = time.thread_time()
            values = plain(x, *arguments)
            if has_run:  # the first run may import a library
                spent_s += time.thread_time() - start
            has_run = True
            return values

        return formula

    return decorate

"""Results that cross-validation would otherwise compute again for every model or fold."""

from collections.abc import Callable
from functools import wraps

import joblib

from eegcore._types import Array

Function = Callable[..., Array]


def remembered(most: int) -> Callable[[Function], Function]:
    """Like ``functools.lru_cache``, but by the content of arrays. Each caller gets a copy."""

    def decorate(function: Function) -> Function:
        results: dict[str, Array] = {}

        @wraps(function)
        def recall(*arguments: object) -> Array:
            key = joblib.hash(arguments)
            if (result := results.pop(key, None)) is None:
                result = function(*arguments)
            results[key] = result
            for oldest in list(results)[:-most]:
                results.pop(oldest, None)
            return result.copy()

        return recall

    return decorate

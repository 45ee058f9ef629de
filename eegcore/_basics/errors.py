"""Faults that the user can mend, as opposed to bugs."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """A file, option or parameter cannot be used. The message names the cause."""

    _reason = ""


class DataUnavailableError(InputError):
    """A data set is not on this machine and cannot be downloaded now."""


class InputWarning(UserWarning):
    """Part of the input was left out, or something had to be assumed about it."""


def reason(error: InputError) -> str:
    """What is wrong, without the name of the file that :func:`naming` put in front."""
    return error._reason or str(error).rstrip(".")


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any error about it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{path}: "):
            raise
        named = type(error)(f"{path}: {str(error).rstrip('.')}.")
        named._reason = reason(error)
        raise named from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}.") from error


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}; got {value!r}.")


def check_number(name: str, value: object, *, zero: bool = False) -> float:
    """Return a finite positive number, or zero where that is allowed."""
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        number = float("nan")
    if isinstance(value, str) or not (0 < number < float("inf") or (zero and number == 0)):
        kind = "zero or a positive number" if zero else "a positive number"
        raise InputError(f"{name} must be {kind}; got {value!r}.")
    return number


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**32:
        raise InputError(f"seed must be a whole number, not below 0; got {seed!r}.")


class TooFewSeizuresError(InputError):
    """A patient has too few seizures with pre-ictal signal for this split."""


class SignalTooShortError(InputError):
    """A signal does not hold one whole epoch."""


class MissingRateError(InputError):
    """A file states no sampling rate, and none was given."""


class MissingChannelError(InputError):
    """A recording lacks a channel that was asked for."""


class NoHeaderError(InputError):
    """No line of a table names the columns that it must have."""


class RangeIgnoredError(DataUnavailableError):
    """The server answers a request for part of a file with all of it."""


class NoSuchRowsError(InputError, IndexError):
    """An index selects no epochs. Being an ``IndexError``, it also ends a loop over a table."""

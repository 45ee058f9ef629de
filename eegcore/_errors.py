"""Faults that the user can mend, as opposed to bugs."""

from collections.abc import Collection


class InputError(ValueError):
    """A file, option or parameter cannot be used. The message names the cause."""


class DataUnavailableError(InputError):
    """A data set is not on this machine and cannot be downloaded now."""


class InputWarning(UserWarning):
    """Part of the input was left out, or something had to be assumed about it."""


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

"""The parts that the book's chapters are put together from."""

from eegcore._basics.errors import DataUnavailableError, InputError, InputWarning

__version__ = "0.1.0"
__all__ = ["DataUnavailableError", "InputError", "InputWarning"]

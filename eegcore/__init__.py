"""The parts that the book's chapters are put together from."""

import warnings

from eegcore._errors import DataUnavailableError, InputError, InputWarning

# In a notebook, importing pooch makes tqdm ask for widgets that the book does not use.
warnings.filterwarnings("ignore", message="IProgress not found")

__version__ = "0.1.0"
__all__ = ["DataUnavailableError", "InputError", "InputWarning"]

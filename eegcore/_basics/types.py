"""Type aliases."""

from os import PathLike
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Features = dict[str, Array]
PathArg = str | PathLike[str]

"""What the rest of the package needs to know of a paper."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from eegcore._types import Features


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A paper's method: its features, its epoch and its classifier.

    Attributes
    ----------
    name : str
        The name of its chapter, and of its method in the commands.
    authors : str
    features : callable
        A function of ``(x, sfreq)``. Its keyword-only arguments are options.
    classifier : callable
        From the number of channels and a seed, it makes a new classifier.
    epoch_s : float, optional
        The length of an epoch. By default, an epoch is a whole record.
    keeps_channels : bool
        Whether the classifier sees each channel's features, or their mean.
    """

    name: str
    authors: str
    features: Callable[..., Features]
    classifier: Callable[[int, int], Any]
    epoch_s: float | None = None
    keeps_channels: bool = False

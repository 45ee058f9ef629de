"""Logarithms and powers of two, from shifts and additions alone.

To multiply by 1 + 2⁻ˢ is to shift by s and add. So a number is grown by such factors, coarse
ones first, until it fills its word, and its logarithm is the word's less those of the factors.
A power runs the other way. Both take many clock cycles and few gates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eegcore._basics.types import Array
from eegcore.features.integers._words import word_width

GUARD_BITS = 6  # kept below a result, so that the rounding of many steps stays out of it
WHOLE_BITS = 5  # of an exponent: 2⁻³² is zero in every word


def _fine_shifts(bits: int) -> list[int]:
    return [round(bits * third / 3) for third in (1, 2, 3)]


@dataclass(frozen=True)
class LogSum:
    """``offset + sum(weight * log2(value))``, as a word. A value of 0 counts as 1."""

    bits: int
    weights: Sequence[float]
    offset: float
    value_width: int
    result_width: int

    @property
    def shifts(self) -> list[int]:
        return [0, *_fine_shifts(self.bits)]

    @property
    def start(self) -> int:
        """The sum if every value filled its word."""
        return round((self.offset + sum(self.weights) * self.value_width) * 2**GUARD_BITS)

    def step(self, weight: float, shift: int) -> int:
        """What one factor takes from the sum."""
        return round(weight * math.log2(1 + 2**-shift) * 2**GUARD_BITS)

    def __call__(self, values: Sequence[Array]) -> Array:
        total = np.full(np.shape(values[0]), self.start)
        for weight, value in zip(self.weights, values, strict=True):
            value = np.maximum(value, 1)
            for shift in self.shifts:
                while (fits := value + (value >> shift) < 2**self.value_width).any():
                    value = np.where(fits, value + (value >> shift), value)
                    total -= fits * self.step(weight, shift)
        return np.clip(total >> GUARD_BITS, 0, 2**self.result_width - 1)


def power_steps(bits: int) -> list[tuple[int, int]]:
    """Each shift s, with what a factor of 1 - 2⁻ˢ takes from the exponent."""
    one = 2 ** word_width(bits)
    return [(shift, round(-math.log2(1 - 2**-shift) * one)) for shift in (1, *_fine_shifts(bits))]


def negative_power(exponent: Array, bits: int) -> Array:
    """2 to the power of minus ``exponent``. Both count in steps of one part in a word."""
    power = np.full(np.shape(exponent), 2 ** (word_width(bits) + GUARD_BITS) - 1)
    for shift, step in power_steps(bits):
        while (fits := exponent >= step).any():
            exponent = exponent - fits * step
            power -= fits * (power >> shift)
    return power >> GUARD_BITS

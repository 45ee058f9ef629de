"""The sampling rate that a column of time stamps implies."""

import re
from collections.abc import Sequence

import numpy as np

from eegcore._basics.errors import InputError
from eegcore._basics.types import Array

CLOCK = re.compile(r"(?<!\d)(?:(\d{1,4}):)?(\d{1,6}):(\d\d(?:[.,]\d+)?)")
_SECONDS_PER = {
    "ns|nsecs?|nanos(econds?)?": 1e-9,
    "[uµμ]s(ecs?)?|micros(econds?)?": 1e-6,
    "ms(ecs?)?|millis(ec(ond)?s?)?": 1e-3,
    "s|sec(ond)?s?": 1.0,
    "min(ute)?s?": 60.0,
    "h|hrs?|hours?": 3600.0,
}
_USUAL_HZ = (50, 64, 100, 125, 128, 160, 173.61, 200, 240, 250, 256, 300, 400, 500, 512, 600)
_USUAL_HZ_FAST = (1000, 1024, 1200, 2000, 2048, 2500, 4000, 4096, 5000, 8192, 10_000)
_DRIFT = 0.005  # of a computer's clock against an amplifier's
_PLAUSIBLE_HZ = (10, 100_000)
_LONGEST_JITTER_S = 0.5


def clock_seconds(cell: str) -> float:
    """The time of day in a stamp such as ``[17:56:45.004 10/08/2055]``."""
    if not (match := CLOCK.search(cell)):
        raise ValueError(cell)
    return int(match[1] or 0) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", "."))


def seconds_per(heading: str) -> float | None:
    """The length of the time unit that a heading names, if it names one."""
    for word in re.findall(r"[a-zµμ]+", heading.lower()):
        for pattern, seconds in _SECONDS_PER.items():
            if re.fullmatch(pattern, word):
                return seconds
    return None


def usual_rate(measured: float, expected: float | None, notes: list[str]) -> float:
    """The expected or usual rate from which a measured one has drifted, or else that one."""
    for rate in [expected] if expected else (*_USUAL_HZ, *_USUAL_HZ_FAST):
        if 0 < abs(measured / rate - 1) <= _DRIFT:
            notes.append(f"its time stamps give {measured:g} Hz, which was taken as {rate:g} Hz")
            return float(rate)
    return measured


def rate_from_times(times: Array, lines: Sequence[int], given: float | None) -> float | None:
    """The roundest rate that gives these stamps, to their own rounding; None if there is none."""
    if (missing := np.flatnonzero(~np.isfinite(times))).size:
        raise InputError(f"line {lines[missing[0]]} has no time stamp")
    times, index = times - times[0], np.arange(len(times))
    steps = np.diff(times)
    if not (steps > 0).any():
        return None
    step = steps[steps <= 3 * np.median(steps[steps > 0])].mean()
    if step <= 0 or not _PLAUSIBLE_HZ[0] <= 1 / step <= _PLAUSIBLE_HZ[1]:
        return None
    grids = 10.0 ** -np.arange(7)
    rounding = next((g for g in grids if np.allclose(times / g, np.rint(times / g), 0, 1e-3)), 0.0)
    # Stamps that are all one rounding step apart are exact, and a double step is a lost sample.
    exact = np.isclose(steps, rounding).mean() > 0.99
    allowed = 0.6 * step if exact else max(0.6 * step, 1.01 * rounding)
    fitted_step = np.polyfit(index, times, 1)[0]
    scatter = np.ptp(times - index * fitted_step)
    worst = int(np.abs(steps - step).argmax())
    if abs(steps[worst] - step) > allowed or scatter > 2 * max(step, rounding):
        if given and np.abs(steps).max() < _LONGEST_JITTER_S:
            return None
        raise InputError(
            f"its time stamps are uneven: they move by {steps[worst]:.6g} s at line "
            f"{lines[worst + 1]}, and by {step:.6g} s on average. Split the file at each gap; "
            "if no samples are missing, give --sfreq"
        )
    for decimals in range(7):
        rate = round(1 / fitted_step, decimals)
        if np.ptp(times - index / rate) <= 1.01 * max(rounding, scatter) + 1e-9:
            break
    return float(rate)

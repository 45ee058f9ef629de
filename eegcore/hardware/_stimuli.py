"""What to put on a circuit's inputs: steps of (new values, cycles), where None awaits ``done``."""

from collections.abc import Iterator

from eegcore._basics.types import Array
from eegcore.hardware._integer_svm import IntegerSVM, Widths

Steps = Iterator[tuple[dict[str, int], int | None]]


def _stream(samples: Array) -> Steps:
    yield {"valid": 1, "sample": int(samples[0])}, 1
    for sample in samples[1:].tolist():
        yield {"sample": sample}, 1


def _constants(model: IntegerSVM) -> Steps:
    for address, constant in enumerate(model.constants()):
        yield {"write": 1, "address": address, "constant": constant}, 1
    yield {"write": 0}, 1


def feature_stimulus(rows: Array, std_words: Array) -> Steps:
    for samples, std in zip(rows, std_words.tolist(), strict=True):
        yield {"clear": 1, "ended": 0, "total": int(samples.sum()), "std_word": std}, 1
        yield {"clear": 0}, 1
        yield from _stream(samples)
        yield {"valid": 0, "ended": 1}, None


def classifier_stimulus(model: IntegerSVM, totals: Array) -> Steps:
    scaling_cycles = Widths(model.bits).constant + 2
    yield from _constants(model)
    for features in totals.tolist():
        yield {"clear": 1}, 1
        yield {"clear": 0}, 2
        for feature in features:
            yield {"valid": 1, "feature": feature}, 1
            yield {"valid": 0}, scaling_cycles
        yield {}, None


def predictor_stimulus(model: IntegerSVM, epochs: Array) -> Steps:
    """Each epoch arrives at once, and the next waits for its decision: far fewer idle cycles."""
    yield from _constants(model)
    for epoch in epochs:
        yield from _stream(epoch.T.ravel())
        yield {"valid": 0}, None

import numpy as np

from eegcore._basics.speed import remembered


def test_results_are_kept_by_content_and_cannot_be_spoiled():
    calls = []

    @remembered(2)
    def doubled(x):
        calls.append(x.tolist())
        return 2 * x

    x = np.array([1.0])
    doubled(x)[0] = 99
    assert doubled(x.copy()) == 2 and len(calls) == 1
    x[0] = 5
    assert doubled(x) == 10 and doubled(x + 1) == 12
    assert doubled(np.array([1.0])) == 2 and calls == [[1], [5], [6], [1]]

"""A user's cached features are found only while the formulas' fingerprints stay as released.

The file beside this one has a digest of each fingerprint that release 525bae4 gave.
"""

import hashlib
import json
from pathlib import Path

import pytest

from eegcore.features._cache import formula_fingerprint

RELEASED = json.loads(Path(__file__).with_name("fingerprints-525bae4.json").read_text())


@pytest.mark.parametrize("released", RELEASED, ids=lambda row: f"{row['method']} {row['options']}")
def test_a_fingerprint_is_as_released(released):
    fingerprint = formula_fingerprint(released["method"], released["options"])
    assert hashlib.sha256(fingerprint.encode()).hexdigest()[:16] == released["digest"]

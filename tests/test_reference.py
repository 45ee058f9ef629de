"""Each name that the reference leads with has an example, and the example holds."""

import doctest
import re
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

REFERENCE = (Path(__file__).parents[1] / "book" / "api.md").read_text(encoding="utf-8")
LEADING = re.findall(r"^   ~(eegcore[\w.]+)$", REFERENCE, re.M)


def test_the_reference_leads_with_a_chosen_few():
    assert 30 <= len(LEADING) <= 40


@pytest.mark.parametrize("name", LEADING)
def test_an_example_holds_with_no_import_but_its_own_name_and_numpy(
    name, request, tmp_path, monkeypatch
):
    if name.endswith("load_bonn"):
        request.getfixturevalue("real")("bonn")
    monkeypatch.chdir(tmp_path)
    thing = resolve_name(name)
    (example,) = doctest.DocTestFinder(recurse=False).find(
        thing, globs={thing.__name__: thing, "np": np}
    )
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed

"""What a chapter shows of a function is the code that runs."""

import re

import numpy as np
import pytest

from eegcore import InputError, features, models
from eegcore.chapter import source_code
from eegcore.papers import common
from eegcore.papers.catalogue import PAPERS


def code_blocks(function):
    return re.findall(r"```python\n(.*?)\n```", source_code(function).data, re.DOTALL)


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.name)
def test_the_code_that_is_shown_is_enough_to_compute_the_features(paper):
    # The reader is not shown the libraries, the types or the checks of the input.
    namespace = {
        name: thing
        for name, thing in (vars(common) | paper.load_features().__globals__).items()
        if not getattr(thing, "__module__", "").endswith(
            (paper.load_features().__module__, "common")
        )
        and name not in ("BANDS", "KMAX", "LAGS", "SUBBANDS", "AR_ORDER", "WAVELETS")
    }
    exec("\n\n".join(code_blocks(paper.load_features())), namespace)

    x = np.random.default_rng(0).normal(size=1024)
    shown = namespace[paper.load_features().__name__]
    assert shown is not paper.load_features() and shown(x, 256) == paper.load_features()(x, 256)


@pytest.mark.parametrize(
    "function", [*(paper.load_features() for paper in PAPERS), models.eta, models.fuzzy_vote]
)
def test_it_fits_the_page_and_has_equations_in_markdown(function):
    text = source_code(function).data
    assert max(len(line) for block in code_blocks(function) for line in block.splitlines()) <= 80
    assert re.search(r"^\$\$.+\$\$$", text, re.MULTILINE)
    assert not re.search(r'\.\. math|:\w+:`|"""|>>>|^-{3,}', text, re.MULTILINE)


def test_long_formulas_and_many_formulas_are_folded():
    few = source_code(features.band_power_features).data
    assert re.findall("<summary>.*<code>(.*)</code>", few) == ["bandpass_subbands"]
    many = source_code(features.five_class_features).data
    assert many.count("<details") == len(code_blocks(features.five_class_features)) - 1


def test_what_has_no_python_source_is_refused():
    with pytest.raises(InputError, match="written in Python"):
        source_code("band-power")

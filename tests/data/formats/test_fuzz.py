"""Damaged inputs are read or refused. Anything else, such as a traceback, fails."""

from itertools import product

import numpy as np
import pytest
from damage import SEEDS, damaged

from eegcore.cli import main

IN_ROWS = list(product(["segments", "numbered text", "numbered npy"], ["segments", "series"]))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("kind", "layout"), [(kind, None) for kind in SEEDS] + IN_ROWS)
def test_a_damaged_file_gives_a_result_or_one_message(tmp_path, capsys, kind, layout):
    target, given = SEEDS[kind](tmp_path)
    command, whole = ["info", str(given), "--sfreq", "64"], target.read_bytes()
    command += ["--layout", layout] if layout else []
    assert main(command) == 0
    for seed in range(30):
        target.write_bytes(damaged(whole, np.random.default_rng(seed)))
        status = main(command)
        assert (status, len(capsys.readouterr().err.splitlines())) in ((0, 0), (2, 1)), seed


@pytest.mark.parametrize("name", ["a\x1cb.edf", '"a\nb.edf"', "a\x1b[2Jb.edf"])
def test_control_characters_stay_out_of_the_message(tmp_path, capsys, name):
    (tmp_path / "index.csv").write_text(f"file,label\n{name},x\n")
    assert main(["info", str(tmp_path)]) == 2
    assert capsys.readouterr().err.removesuffix("\n").isprintable()

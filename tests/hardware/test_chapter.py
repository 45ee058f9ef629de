import pytest

from eegcore import InputError
from eegcore.book import run_chapter
from eegcore.hardware import count_resources, figures


def test_the_chapter_runs_with_no_data_and_no_tools_and_says_so(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['amaranth'] = None")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    results = run_chapter("on-a-chip", tmp_path, {"bits": 10, "seed": 1})
    findings, counts = results["findings"], count_resources(bits=10).counts
    assert results["data"]["source"] == "bundled" and not results["claims"]
    assert (findings["outputs_checked"], findings["outputs_wrong"]) == (0, None)
    for block in ("std", "fractal_dimension", "hurst", "line_length", "rbf"):
        assert findings[f"luts.{block}"] == counts.luts[block]
        assert findings[f"registers.{block}"] == counts.registers[block]
    assert 0.9 < findings["agreement.single_channels"] < 1
    assert "**saved earlier**" in (tmp_path / "on-a-chip.ipynb").read_text(encoding="utf-8")


def test_only_a_block_that_exists_has_a_source():
    assert figures.block_source("Hurst").startswith("class Hurst(")
    with pytest.raises(InputError, match="LineLength"):
        figures.block_source("line_length")

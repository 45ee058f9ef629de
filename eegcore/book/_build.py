"""The whole book: chapters run side by side, then Jupyter Book."""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import joblib
import nbformat
import yaml
from nbformat import NotebookNode

from eegcore._errors import InputError
from eegcore._files import write_text
from eegcore._results import Results, read_results, write_results
from eegcore._types import PathArg
from eegcore.book._page import page_of
from eegcore.book._run import SOURCES, chapters, run_into, source_of, tagged
from eegcore.book._scoreboard import percentages, write_scoreboard
from eegcore.book._stamps import is_stamped, stamp, surroundings
from eegcore.data.corpora import forget_dead_hosts

_MARKER = ".eegcore-book"
_PRODUCTS = ("html", "results")
_SLOWEST = ("what-holds-up", "channel-svm", "five-class")  # these start first


def _own_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [
        c for c in notebook.cells if c.cell_type == "code" and not tagged(c, "injected-parameters")
    ]


def _reuse(chapter: str, earlier: Path, results: Path) -> bool:
    """Put an earlier run's outputs under today's prose, if the code is still the same."""
    if not (earlier / f"{chapter}.ipynb").exists():
        return False
    ran, notebook = (
        nbformat.read(path, 4) for path in (earlier / f"{chapter}.ipynb", source_of(chapter))
    )
    if [cell.source for cell in _own_cells(ran)] != [cell.source for cell in _own_cells(notebook)]:
        print(f"{chapter}: its code has changed since the run in {earlier}, so it runs afresh.")
        return False
    for old, new in zip(_own_cells(ran), _own_cells(notebook), strict=True):
        new.outputs, new.execution_count = old.outputs, old.execution_count
    # The page must show the parameters that the earlier run was given.
    after = next(i for i, c in enumerate(notebook.cells) if tagged(c, "parameters")) + 1
    notebook.cells[after:after] = [c for c in ran.cells if tagged(c, "injected-parameters")]
    write_text(results / f"{chapter}.ipynb", nbformat.writes(notebook))
    write_results(results / f"{chapter}.json", read_results(earlier / f"{chapter}.json"))
    return True


def _configuration(results: dict[str, Results]) -> dict:
    """``_config.yml`` with the findings, and launch buttons if a repository's address is known."""
    config = yaml.safe_load((SOURCES / "_config.yml").read_text(encoding="utf-8"))
    config["parse"] = {"myst_substitutions": {"percent": percentages(results)}}
    if url := os.environ.get("EEGCORE_REPOSITORY") or config["repository"]["url"]:
        config["repository"]["url"] = url
        config["html"]["use_repository_button"] = True
        config["launch_buttons"] = {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
        }
    return config


def _render(results: Path, folder: Path) -> Path:
    """Build the pages from finished runs, inside ``folder``, and return where they are."""
    found = {chapter: read_results(results / f"{chapter}.json") for chapter in chapters()}
    shutil.copytree(SOURCES / "book", folder / "book")
    shutil.copy(SOURCES / "_toc.yml", folder)
    write_text(folder / "_config.yml", yaml.safe_dump(_configuration(found)))
    for chapter in chapters():
        page = page_of(nbformat.read(results / f"{chapter}.ipynb", 4))
        write_text(folder / "notebooks" / f"{chapter}.ipynb", nbformat.writes(page))
    write_scoreboard(found, folder / "book")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    built = subprocess.run(
        [*command, "build", str(folder), "-W", "--keep-going", "-q"], capture_output=True, text=True
    )
    if built.returncode:
        raise RuntimeError(f"Jupyter Book failed:\n{built.stderr}")
    pages = folder / "_build" / "html"
    shutil.copytree(results, pages / "results", ignore=shutil.ignore_patterns("*.ipynb"))
    for chapter in chapters():  # the download must run from top to bottom, which a page does not
        shutil.copy(results / f"{chapter}.ipynb", pages / "_sources" / "notebooks")
    return pages


def _bring_up_to_date(wanted: list[str], results: Path, fresh: bool) -> None:
    before, todo = surroundings(), []
    for chapter in wanted:
        if not fresh and is_stamped(results, chapter, before) and _reuse(chapter, results, results):
            stamp(results, chapter, before)
        else:
            todo.append(chapter)
    if todo:
        print(f"Running {len(todo)} chapter(s), which can take some minutes.", flush=True)
    todo.sort(key=[*_SLOWEST, *wanted].index)
    cores = joblib.cpu_count()
    # With this many, every core stays busy, and a chapter's own workers would only cost imports.
    run = joblib.delayed(partial(run_into, results, one_core=len(todo) >= 3 * cores))
    parallel = joblib.Parallel(min(4, cores), return_as="generator_unordered")
    for done in parallel(run(chapter, {}) for chapter in todo):
        print(f"  {done['chapter']}: {done['data']['name']} ({done['data']['source']})", flush=True)
        stamp(results, done["chapter"], before)


def build_book(out: PathArg, *, reuse: PathArg | None = None, fresh: bool = False) -> Path:
    """Run every chapter into ``out/results``, build ``out/html``, and return its front page.

    Any warning from Jupyter Book fails the build, and the earlier pages then stay.
    Chapters that :func:`run_chapter` has left in the folder ``reuse`` are not run again. Nor,
    unless ``fresh``, is one whose code, packages and data are as they were in the last build.
    """
    out = Path(out).absolute()
    if not (out / _MARKER).exists() and (taken := [n for n in _PRODUCTS if (out / n).exists()]):
        raise InputError(
            f"{out / taken[0]} exists and is not from this book. Choose another --out."
        )
    if reuse and not Path(reuse).is_dir():
        raise InputError(f"{reuse} is not a folder of earlier runs.")
    write_text(out / _MARKER, "html and results are replaced by each `eegcore book`.\n")
    forget_dead_hosts()
    results = out / "results"
    given = [c for c in chapters() if reuse and _reuse(c, Path(reuse), results)]
    _bring_up_to_date([c for c in chapters() if c not in given], results, fresh)
    with tempfile.TemporaryDirectory() as folder:
        pages = _render(results, Path(folder))
        shutil.rmtree(out / "html", ignore_errors=True)
        shutil.move(pages, out / "html")
    return out / "html" / "index.html"

"""One chapter, run with papermill."""

import difflib
import json
import logging
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat
import papermill
import yaml
from nbformat import NotebookNode

from eegcore._errors import InputError, check_choice
from eegcore._files import write_text
from eegcore._results import Results, write_results
from eegcore._types import PathArg

PACKAGE = Path(__file__).parents[1]
SOURCES = PACKAGE / "_sources" if (PACKAGE / "_sources").exists() else PACKAGE.parent
_NO_WORKERS = "__import__('joblib').parallel_config('sequential')"


def chapters() -> list[str]:
    """The chapters' names, in the book's order."""
    parts = yaml.safe_load((SOURCES / "_toc.yml").read_text(encoding="utf-8"))["parts"]
    files = [page["file"] for part in parts for page in part["chapters"]]
    return [file.removeprefix("notebooks/") for file in files if file.startswith("notebooks/")]


def source_of(chapter: str) -> Path:
    check_choice("chapter", chapter, chapters())
    return SOURCES / "notebooks" / f"{chapter}.ipynb"


def tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _input_error_names(kind: type = InputError) -> set[str]:
    import eegcore.evaluation  # noqa: F401 (with what it imports, it defines every kind)

    return {kind.__name__}.union(*map(_input_error_names, kind.__subclasses__()))


def default_parameters(chapter: str) -> dict[str, Any]:
    cells = nbformat.read(source_of(chapter), as_version=4).cells
    defaults: dict[str, Any] = {}
    exec(next(cell.source for cell in cells if tagged(cell, "parameters")), {}, defaults)
    return defaults


def checked(chapter: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters, as the kinds that their defaults are. Text is converted."""
    defaults = default_parameters(chapter)
    checked = {}
    for name, value in given.items():
        if name not in defaults:
            guess = difflib.get_close_matches(name, defaults, 1)
            hint = f" Did you mean {guess[0]}?" if guess else ""
            raise InputError(
                f"{chapter} has no parameter {name!r}; it has {', '.join(defaults)}.{hint}"
            )
        kind, text = type(defaults[name]), str(value).lower()
        try:
            if kind is bool:
                value = bool(["false", "true", "0", "1", "no", "yes"].index(text) % 2)
            elif kind in (int, float):
                value = kind(text)
                if not 0 <= value < 2**32:
                    raise ValueError(value)
        except ValueError:
            wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
            raise InputError(
                f"{name} must be {wanted}{', not below 0' * (kind is not bool)}; got {value!r}."
            ) from None
        checked[name] = value
    return checked


def execute(
    chapter: str, parameters: Mapping[str, Any], *, one_core: bool = False
) -> tuple[NotebookNode, Results]:
    source = nbformat.read(source_of(chapter), as_version=4)
    parameters = checked(chapter, parameters)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        # A kernel of our own: the user's "python3" may be another environment. One thread keeps
        # results the same from run to run, and lets chapters run side by side.
        kernel = {
            "argv": [
                sys.executable,
                "-Xfrozen_modules=off",
                "-m",
                "ipykernel_launcher",
                "-f",
                "{connection_file}",
                "--log-level=CRITICAL",
                *([f"--IPKernelApp.code_to_run={_NO_WORKERS}"] if one_core else []),
            ],
            "display_name": "eegcore",
            "language": "python",
            "env": (
                dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
                | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
            ),
        }
        write_text(Path(folder, "kernels", "eegcore", "kernel.json"), json.dumps(kernel))
        try:
            with patch.dict(os.environ, JUPYTER_PATH=folder):
                notebook = papermill.execute_notebook(
                    str(source_of(chapter)),
                    None,
                    parameters,
                    kernel_name="eegcore",
                    progress_bar=False,
                    log_output=True,
                    stderr_file=sys.stderr,
                )
        except papermill.PapermillExecutionError as error:
            if error.ename in _input_error_names():
                raise InputError(error.evalue) from None
            raise
    notebook.metadata = source.metadata  # papermill's own holds times and this machine's paths
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return notebook, next(
        o.metadata["eegcore"] for o in outputs if "eegcore" in o.get("metadata", {})
    )


def run_chapter(chapter: str, out: PathArg, parameters: Mapping[str, Any] | None = None) -> Results:
    """Run a chapter into ``out/CHAPTER.ipynb`` and ``out/CHAPTER.json``; return the results."""
    return run_into(out, chapter, parameters or {})


def run_into(
    out: PathArg, chapter: str, parameters: Mapping[str, Any], *, one_core: bool = False
) -> Results:
    target = Path(out, f"{chapter}.ipynb")
    if target.resolve() == source_of(chapter).resolve():
        raise InputError(f"{target} is the chapter's source. Choose another folder with --out.")
    target.parent.mkdir(parents=True, exist_ok=True)  # fail now rather than after the run
    notebook, results = execute(chapter, parameters, one_core=one_core)
    write_text(target, nbformat.writes(notebook))
    write_results(target.with_suffix(".json"), results)
    return results

"""One chapter, run with papermill."""

import difflib
import json
import logging
import os
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat
import papermill
import yaml
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from eegcore._basics.errors import InputError, check_choice
from eegcore._basics.files import cache_dir, write_text
from eegcore._basics.results import Results, write_results
from eegcore._basics.types import PathArg
from eegcore.book._stamps import PACKAGE, digest_of, software

SOURCES = PACKAGE / "_sources" if (PACKAGE / "_sources").exists() else PACKAGE.parent
_TRUTH_VALUES = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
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
                value = _TRUTH_VALUES[text]
            elif kind in (int, float):
                value = kind(text)
                if not 0 <= value < 2**32:
                    raise ValueError(value)
        except (KeyError, ValueError):
            wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
            raise InputError(
                f"{name} must be {wanted}{', not below 0' * (kind is not bool)}; got {value!r}."
            ) from None
        checked[name] = value
    return checked


def _kernel(checkpoints: Path, *, one_core: bool) -> dict[str, Any]:
    """A kernel of our own, since the user's "python3" may be another environment."""
    launcher = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
    options = ["-f", "{connection_file}", "--log-level=CRITICAL"]
    if one_core:
        options.append(f"--IPKernelApp.code_to_run={_NO_WORKERS}")
    # One thread keeps results the same from run to run, and lets chapters run side by side.
    settings = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    settings["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    settings["EEGCORE_CHECKPOINTS"] = str(checkpoints)
    return {
        "argv": launcher + options,
        "display_name": "eegcore",
        "language": "python",
        "env": settings,
    }


def _checkpoints(chapter: str, source: NotebookNode, parameters: Mapping[str, Any]) -> Path:
    """Where a run keeps its finished steps. Other code or parameters get another folder."""
    code = [cell.source for cell in source.cells if cell.cell_type == "code"]
    digest = digest_of([*code, repr(sorted(parameters.items())), *software()])
    return cache_dir() / "unfinished" / f"{chapter}-{digest[:16]}"


def _is_progress(output: NotebookNode) -> bool:
    if output.get("name") != "stderr":
        return False
    return output.text.startswith("\r") or output.text.isspace()


def execute(
    chapter: str, parameters: Mapping[str, Any], *, one_core: bool = False
) -> tuple[NotebookNode, Results]:
    source = nbformat.read(source_of(chapter), as_version=4)
    parameters = checked(chapter, parameters)
    checkpoints = _checkpoints(chapter, source, parameters)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        kernel = _kernel(checkpoints, one_core=one_core)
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
        except DeadKernelError:
            raise InputError(
                f"The process running {chapter} was killed, perhaps for lack of memory. Run the "
                "same command again to resume."
            ) from None
        except KeyboardInterrupt:
            logging.getLogger("asyncio").disabled = True  # it would report the abandoned cell
            raise
    notebook.metadata = source.metadata  # papermill's own holds times and this machine's paths
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if cell.cell_type == "code":  # hours of a progress bar would fill the file
            cell.outputs = [output for output in cell.outputs if not _is_progress(output)]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    results = [o.metadata["eegcore"] for o in outputs if "eegcore" in o.get("metadata", {})]
    if not results:
        raise InputError(f"{chapter} left no results. Its last cell must call chapter.finish().")
    shutil.rmtree(checkpoints, ignore_errors=True)
    return notebook, results[0]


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

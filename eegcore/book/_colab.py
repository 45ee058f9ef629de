"""Notebooks that install the very commit that their page was built from."""

import os
import re
import subprocess
from contextlib import suppress
from copy import deepcopy
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from eegcore._basics.errors import InputError
from eegcore._basics.files import write_text
from eegcore.book._run import SOURCES, chapters, source_of

_COLAB_LINK = re.compile(r'(colab\.research\.google\.com/github/[^"]+?/blob/)[^"]+/notebooks/')
_INSTALL_CELL = """\
# Where eegcore is missing, as in Colab, this installs the book's own version.
import importlib.util

if not importlib.util.find_spec("eegcore"):
    %pip install --quiet git+{address}@{revision}
    print("If an import fails below, restart the kernel and run all again.")"""


def _configured() -> dict[str, str]:
    return yaml.safe_load((SOURCES / "_config.yml").read_text(encoding="utf-8"))["repository"]


def repository() -> str:
    """The address of the book's repository, or an empty text if none is known."""
    address = os.environ.get("EEGCORE_REPOSITORY") or _configured()["url"]
    if address and not re.fullmatch(r"\w+://[\w./:~%+-]+", address):
        raise InputError(
            f"The repository's address must look like https://github.com/NAME/eegcore; "
            f"got {address!r}."
        )
    return address.rstrip("/").removesuffix(".git")


def _revision() -> str:
    """The commit that is checked out, or else the configured branch."""
    if (SOURCES / ".git").exists():  # and not some other repository that we are installed in
        with suppress(OSError, subprocess.CalledProcessError):
            commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=SOURCES, text=True)
            return commit.strip()
    return _configured()["branch"]


def knowing_its_repository(notebook: NotebookNode) -> NotebookNode:
    """A copy whose install cell does not have to ask for the address, if that is known."""
    notebook = deepcopy(notebook)
    if address := repository():
        for cell in notebook.cells:
            if cell.cell_type == "code" and "%pip install" in cell.source:
                cell.source = _INSTALL_CELL.format(address=address, revision=_revision())
    return notebook


def prepare_colab(pages: Path, branch: str) -> None:
    """Write such notebooks into ``pages/colab``, and point the Colab buttons at their branch.

    Colab opens notebooks from GitHub, not from a site, so that folder must be pushed there.
    """
    for chapter in chapters():
        notebook = knowing_its_repository(nbformat.read(source_of(chapter), 4))
        write_text(pages / "colab" / f"{chapter}.ipynb", nbformat.writes(notebook))
        page = pages / "notebooks" / f"{chapter}.html"
        markup = page.read_text(encoding="utf-8")
        write_text(page, _COLAB_LINK.sub(lambda link: f"{link[1]}{branch}/", markup))

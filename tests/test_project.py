import ast
import importlib
import inspect
import re
import subprocess
import sys
import tomllib
import zipfile

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement

import eegcore
from eegcore.book import chapters
from eegcore.book._run import default_parameters, source_of
from eegcore.commands._parser import build_parser
from eegcore.detection._steps import Steps
from eegcore.features import METHODS

PARTS = [
    "The method",
    "The paper's experiment",
    "What the paper leaves open",
    "A stricter test",
    "Try it",
    "In short",
]


def public_api():
    """One line for each public name, argument, flag and notebook parameter."""
    for suffix in (
        "",
        ".data",
        ".features",
        ".models",
        ".methods",
        ".detection",
        ".evaluation",
        ".hardware",
        ".hardware.figures",
        ".chapter",
        ".plots",
        ".book",
    ):
        module = importlib.import_module(f"eegcore{suffix}")
        for name in module.__all__:
            thing = getattr(module, name)
            members = dict(vars(thing)) if inspect.isclass(thing) else {}
            if Steps in getattr(thing, "__bases__", ()):  # Detector has its public methods
                members = vars(Steps) | members
            public = {
                f"{name}.{k}": v for k, v in members.items() if not re.match("_|set_.*_request", k)
            }
            for label, member in {name: thing, **public}.items():
                takes = callable(member) and not (
                    inspect.isclass(member) and issubclass(member, Exception)
                )
                arguments = inspect.signature(member).parameters if takes else ()
                yield " ".join([f"eegcore{suffix}.{label}", *(a for a in arguments if a != "self")])
    for command, parser in build_parser()._subparsers._group_actions[0].choices.items():
        yield " ".join([f"command:{command}", *parser._option_string_actions])
    for chapter in chapters():
        yield " ".join([f"chapter:{chapter}", *default_parameters(chapter)])


def test_every_listed_line_holds_and_nothing_public_is_unlisted(root):
    """Lines are only ever added to the list. A later one may give a name more arguments."""
    listed = (root / "tests" / "public-api.txt").read_text().splitlines()
    actual = {line.split()[0]: line.split() for line in public_api()}
    for name, *words in map(str.split, listed):
        if name.startswith("command:"):
            assert set(words) <= set(actual[name])
        else:  # a new keyword must come before a closing ``**options``
            ordered = words[:-1] if words[-1:] == ["options"] else words
            assert actual[name][1 : len(ordered) + 1] == ordered and set(words) <= set(actual[name])
    assert not {" ".join(words) for words in actual.values()} - set(listed)


@pytest.mark.parametrize("chapter", chapters())
def test_a_notebook_is_a_clean_source_that_reads_well_in_jupyter(chapter, root):
    notebook = nbformat.read(source_of(chapter), 4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    assert "seed" in default_parameters(chapter)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    parts = re.findall("^## (.*)", prose, re.M)
    assert parts == PARTS if chapter in METHODS else parts[-1] == "In short"
    assert not re.search(r"\{[\w:-]+\}`|^(`{3,}|:{3,})\{|^\([\w-]+\)=|\{\{", prose, re.M)
    for target in re.findall(r"\]\(([^)#]*)", prose):
        assert (root / "notebooks" / target).exists()
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert "%pip install" in code[1].source
    assert not re.search(r"chapter\.(quote|find)\(", "\n".join(cell.source for cell in code))
    for cell in code:
        assert cell.metadata.get("tags") or len(cell.source.splitlines()) <= 24, cell.source


@pytest.mark.parametrize("chapter", chapters())
def test_code_on_the_page_uses_no_name_from_a_cell_that_the_page_leaves_out(chapter):
    unseen = set()
    for cell in nbformat.read(source_of(chapter), 4).cells:
        if cell.cell_type == "code" and "%pip" not in cell.source:
            tree = ast.parse(cell.source)
            names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
            made = {name.id for name in names if isinstance(name.ctx, ast.Store)}
            made |= {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
            if {"remove-input", "remove-cell"} & set(cell.metadata.get("tags", ())):
                unseen |= made
            else:
                unseen -= made
                assert not unseen & {name.id for name in names}, cell.source


def test_conda_users_get_the_environment_of_pyproject(root):
    python, *_, pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    assert python == "python=3.11"  # which the constraints were made for
    assert pip == {"pip": ["--constraint constraints.txt", "--editable .[lab]"]}


@pytest.mark.parametrize("system", ["linux", "darwin", "win32"])
@pytest.mark.parametrize("machine", ["x86_64", "arm64"])
def test_each_platform_has_one_pin_a_package_which_pyproject_allows(root, system, machine):
    def that_apply(lines):
        platform = {"sys_platform": system, "platform_machine": machine}
        return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(platform)]

    lines = re.findall(r"^\w.+", (root / "constraints.txt").read_text(), re.M)
    pins = {pin.name: str(pin.specifier).removeprefix("==") for pin in that_apply(lines)}
    assert len(pins) == len(that_apply(lines)) and {"numba", "numpy"} <= set(pins)
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    for requirement in that_apply(project["dependencies"]):
        assert requirement.name not in pins or pins[requirement.name] in requirement.specifier


def test_workflows_and_citation_fit_their_schemas(root):
    checks = {
        "github-workflows": list((root / ".github" / "workflows").iterdir()),
        "citation-file-format": [root / "CITATION.cff"],
    }
    for schema, files in checks.items():
        subprocess.run(
            [
                sys.executable,
                "-m",
                "check_jsonschema",
                "--builtin-schema",
                f"vendor.{schema}",
                *files,
            ],
            check=True,
        )
    assert yaml.safe_load((root / "CITATION.cff").read_text())["version"] == eegcore.__version__


def test_the_wheel_carries_the_book_and_finds_it(root, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    for pattern in ("book/**/*.*", "notebooks/*.ipynb", "_*.yml"):
        assert all(
            (tmp_path / "eegcore/_sources" / p.relative_to(root)).exists()
            for p in root.glob(pattern)
        )
    code = (
        "from eegcore.book._run import source_of; from eegcore.features import feature_table;"
        "from eegcore.evaluation import published; published('band-power');"
        "print(source_of('band-power'), feature_table('bonn', 'band-power').source)"
    )
    told = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert (
        told.stdout.strip() == f"{tmp_path / 'eegcore/_sources/notebooks/band-power.ipynb'} bundled"
    )

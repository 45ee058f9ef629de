"""How a package offers names without loading their modules until they are used."""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def forward(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The ``__getattr__`` and ``__dir__`` for a package's ``__init__``.

    That file imports its names under ``if TYPE_CHECKING``, where editors and type checkers see
    them but Python skips them. Each of those imports is carried out when its name is first used.
    """
    source = ast.parse(inspect.getsource(sys.modules[package]))
    homes = {}
    for statement in ast.walk(source):
        if isinstance(statement, ast.ImportFrom) and statement.module:
            homes.update({alias.name: statement.module for alias in statement.names})

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    def names() -> list[str]:
        return sorted({*vars(sys.modules[package]), *homes})

    return get, names

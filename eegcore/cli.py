"""The entry point of the ``eegcore`` command."""

import glob
import io
import os
import re
import sys
from collections.abc import Sequence

from eegcore._basics.errors import InputError
from eegcore.commands._actions import complain
from eegcore.commands._parser import build_parser

__all__ = ["main"]


def _unquoted(word: str) -> str:
    """cmd.exe hands single quotes on to the program, where other shells remove them."""
    return word[1:-1] if re.fullmatch(r"'[^']+'", word) and not os.path.exists(word) else word


def _expanded(names: Sequence[str]) -> list[str]:
    """Replace each pattern such as ``*.edf`` by its files, which Windows leaves to the program."""
    files = []
    for name in names:
        if os.path.exists(name) or not {"*", "?"} & set(name):
            files.append(name)
        elif matches := glob.glob(name.replace("[", "[[]"), recursive=True):  # [ is no wildcard
            files += sorted(matches)
        else:
            raise InputError(f"No file matches {name}.")
    return files


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2, with one message, for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # its code page may lack a label's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        words = sys.argv[1:] if argv is None else argv
        args = build_parser().parse_args([_unquoted(word) for word in words])
        if "files" in args:
            args.files = _expanded(args.files)
        args.command(args)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        complain(error)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0

"""Text files that were compressed with gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from eegcore._basics.errors import InputError

COMPRESSED = (".gz", ".bz2", ".xz")
_OPENERS: dict[bytes, Callable[[Path], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# A table of EEG shrinks to about a third. Small files are safe, however much they shrank.
_MOST_GROWTH, _ALWAYS_ALLOWED_BYTES = 100, 5_000_000
_CHUNK_BYTES = 1 << 20


def inner_path(path: Path) -> Path:
    """The path without the suffix of any compression: ``a.csv`` for ``a.csv.gz``."""
    return path.with_suffix("") if path.suffix.lower() in COMPRESSED else path


def inner_suffix(path: Path) -> str:
    return inner_path(path).suffix.lower()


def _unpack(path: Path, opener: Callable[[Path], Any], limit: int) -> bytes:
    """The content, or a little more than ``limit`` bytes of it."""
    content = bytearray()
    try:
        with opener(path) as file:
            while len(content) <= limit and (chunk := file.read(_CHUNK_BYTES)):
                content += chunk
    except EOFError as error:
        raise InputError("the compressed file is cut short. Copy it again") from error
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed file is damaged ({error}). Copy it again") from error
    except MemoryError as error:
        raise InputError("there is not enough memory to decompress it") from error
    return bytes(content)


def read_unpacked(path: Path, most_bytes: int) -> bytes:
    """A file's content. Its first bytes say whether it is compressed, as its name may be wrong."""
    with path.open("rb") as file:
        beginning = file.read(16)
    for signature, opener in _OPENERS.items():
        if re.match(signature, beginning):
            in_proportion = max(_ALWAYS_ALLOWED_BYTES, _MOST_GROWTH * path.stat().st_size)
            limit = min(most_bytes, in_proportion)
            content = _unpack(path, opener, limit)
            if len(content) > limit:
                raise InputError(
                    f"it decompresses to more than {limit / 1e6:.0f} MB, which is the limit for a "
                    "file of its size. If you trust it, decompress it yourself"
                )
            return content
    content = path.read_bytes()
    if path.suffix.lower() in COMPRESSED and b"\0\0" in content:
        raise InputError("the compressed file is damaged, as it does not begin like one")
    return content

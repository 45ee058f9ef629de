"""From the bytes of a delimited text file to its cells and numbers."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from eegcore._basics.errors import InputError
from eegcore.recordings.formats._compressed import read_unpacked

_MAX_MEGABYTES = 500
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CARRIAGE_RETURN = "\r(?:\r{0,2}\n)?"
MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"}
NUMBER = re.compile(r"[+\-−]?(?=[.,]?\d)[\d.,'’ \xa0\u202f]+([eE][+\-−]?\d+)?|[+-]?[iI]nf")


def _note_on_encoding(text: str, first_odd: int) -> str:
    lines = re.sub(_CARRIAGE_RETURN, "\n", text[:first_odd]).split("\n")
    before = re.split("[,;\t]", lines[-1])[-1]
    after = re.split("[,;\t\r\n]", text[first_odd : first_odd + 30])[0]
    return (
        f"it is not UTF-8, so it was read as Windows-1252, which gives {before[-30:] + after!r} on "
        f"line {len(lines)}; if that is wrong, save it as UTF-8"
    )


def read_text(path: Path) -> tuple[str, list[str]]:
    """A file's text with plain line ends, and a note if its encoding had to be assumed."""
    if path.stat().st_size > _MAX_MEGABYTES * 1e6:
        raise InputError(f"text files are read up to {_MAX_MEGABYTES} MB. Convert it to EDF")
    content, notes = read_unpacked(path, _MAX_MEGABYTES * 10**6), []
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is a spreadsheet or a zip, not text. Save it as CSV")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and content[:400].count(0) > len(content[:400]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise InputError(f"it is not valid {encoding} text") from error
        text = error.object.decode("cp1252", errors="replace")  # without any byte-order mark
        notes.append(_note_on_encoding(text, error.start))
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("it holds binary data, not text")
    return re.sub(_CARRIAGE_RETURN, "\n", text), notes


def split(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of a line. The delimiter ``" "`` stands for any run of blanks."""
    if '"' in line or "'" in line:
        quote = '"' if '"' in line else "'"
        line = line.strip().replace("\t", " ") if delimiter == " " else line
        try:
            cells = next(
                csv.reader([line], delimiter=delimiter, quotechar=quote, skipinitialspace=True)
            )
        except csv.Error as error:
            raise InputError(f"a line cannot be split into cells ({error})") from error
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def tidy(cell: str) -> str:
    """A cell without invisible characters, with single spaces and composed accents."""
    visible = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", unicodedata.normalize("NFC", cell))
    return " ".join(visible.split())


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The decimal mark that a file's numbers use."""
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell)]
    for cell in numbers:
        if "." in cell and "," in cell:
            return max(".,", key=cell.rfind)
    marked = {mark: [cell for cell in numbers if mark in cell] for mark in ".,"}
    certain = [
        mark
        for mark, found in marked.items()
        if not all(re.fullmatch(rf"[+\-−]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+", c) for c in found)
    ]
    if len(certain) == 1:
        return certain[0]
    if marked["."] and marked[","]:
        raise InputError(
            f"it has both {marked['.'][0]} and {marked[','][0]}, so its decimal mark is unclear. "
            "Save it with one decimal mark and no thousands separators"
        )
    # 1,234 among whole numbers may be 1234; so may 1.234 where commas are kept for decimals.
    mark = "," if marked[","] else "."
    if marked[mark] and len(marked[mark]) < len(numbers) and (mark == "," or delimiter == ";"):
        raise InputError(
            f"{marked[mark][0]} could be a decimal or a number above 1000. "
            "Save the file without thousands separators, or with more decimals"
        )
    return mark


def to_number(cell: str, mark: str) -> float:
    """A cell's value; NaN if it is marked as missing. Raises ValueError if it is no number."""
    if cell.lower() in MISSING:
        return float("nan")
    if not NUMBER.fullmatch(cell):
        raise ValueError(cell)
    whole, point, fraction = cell.replace("−", "-").partition(mark)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,'’ \xa0\u202f]\d{3})+", whole):
        whole = re.sub(r"[^\d+-]", "", whole)
    if "." in whole:
        raise ValueError(cell)
    return float(whole + ("." if point else "") + fraction)

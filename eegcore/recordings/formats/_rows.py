"""Small tables with a header line, as people and spreadsheets save them: indexes and sidecars."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from eegcore._basics.errors import InputError, NoHeaderError
from eegcore._basics.notes import Caution
from eegcore.recordings.formats._cells import read_text, tidy


@dataclass(frozen=True)
class Rows:
    names: list[str]  # in lower case, with underscores
    by_line: dict[int, dict[str, str]]
    delimiter: str
    notes: list[str]

    def column(self, name: str) -> list[str]:
        """The cells under a heading. They are blank if there is no such column."""
        return [row.get(name, "") for row in self.by_line.values()]


def _heading(cell: str) -> str:
    return re.sub(r"[\s()\[\]_.-]+", "_", tidy(cell).lower().strip("'\"# ")).strip("_")


def read_rows(path: Path, *required: str) -> Rows:
    """The rows below the first line that has a column for each of these patterns."""
    text, assumed = read_text(path)
    notes: list[str] = [Caution(note) for note in assumed]  # labels and names may be garbled
    lines = text.split("\n")
    for skipped, line in enumerate(lines[:50]):
        for delimiter in ",;\t|":
            names = [_heading(cell) for cell in line.split(delimiter)]
            if all(any(re.fullmatch(wanted, name) for name in names) for wanted in required):
                while not names[-1]:
                    names.pop()
                return Rows(names, _rows(lines, skipped, names, delimiter), delimiter, notes)
    wanted = " and ".join(pattern.partition("|")[0] for pattern in required)
    raise NoHeaderError(f"it needs a header line with the columns {wanted}")


def _rows(
    lines: list[str], skipped: int, names: list[str], delimiter: str
) -> dict[int, dict[str, str]]:
    quote = "'" if lines[skipped].startswith("'") else '"'
    stream = io.StringIO("\n".join(lines[skipped + 1 :]))
    reader = csv.reader(stream, delimiter=delimiter, quotechar=quote, skipinitialspace=True)
    rows, end = {}, skipped + 1
    try:
        for cells in reader:
            number, end = end + 1, skipped + 1 + reader.line_num
            if any(delimiter in cell and "\n" in cell for cell in cells):
                raise InputError(f"line {number} opens a quotation that it does not close")
            cells = [cell.strip() for cell in cells]
            if not any(cells) or (cells[0].startswith("# ") and not any(cells[1:])):
                continue
            if len(cells) < len(names) or any(cells[len(names) :]):
                raise InputError(
                    f"line {number} has {len(cells)} cells; the header has {len(names)}"
                )
            rows[number] = dict(zip(names, cells, strict=False))
    except csv.Error as error:
        raise InputError(f"line {end + 1} cannot be split into cells ({error})") from error
    return rows

"""From the rows of a text table to its columns.

Arrow splits the rows and reads the plain numbers. We read only what it refuses, such as thousands
separators, and name the line of a fault. pandas is not used: it fills a short row with NaN.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eegcore._basics.errors import InputError
from eegcore._basics.types import Array
from eegcore.recordings.formats._cells import split
from eegcore.recordings.formats._clock import clock_seconds

Line = tuple[int, str]
Parser = Callable[[str], float]

BATCH_CELLS = 200_000
_BETWEEN = "\0"  # no text file holds it


def parse_cells(cells: list[str], parse: Parser, lines: list[Line], column: int) -> Array:
    values = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:
            values[row] = parse(cell)
        except ValueError:
            where = f"line {lines[row][0]}, column {column + 1}"
            raise InputError(f"{where} holds {cell!r}, which is not a number") from None
    return values


def _regular(number: int, line: str, delimiter: str, width: int) -> str:
    """A line as exactly ``width`` cells, without quotes."""
    plain = delimiter != " " and '"' not in line and "'" not in line
    if plain and line.count(delimiter) == width - 1:
        return line.replace(delimiter, _BETWEEN)
    row = split(line, delimiter)
    if len(row) < width or any(row[width:]):
        raise InputError(f"line {number} has {len(row)} cells, where others have {width}")
    return _BETWEEN.join(row[:width])


def _values(
    cells: pa.Array, parse: Parser | None, mark: str, lines: list[Line], column: int
) -> Array:
    if parse is None:
        return np.array(cells.to_pylist(), dtype=object)
    if parse is not clock_seconds:
        plain = cells
        if mark == ",":  # a point is then no decimal mark, so Arrow must refuse it
            plain = pc.replace_substring(pc.replace_substring(cells, ".", "?"), ",", ".")
        with suppress(pa.ArrowInvalid):
            return plain.cast(pa.float64()).to_numpy()
    return parse_cells(cells.to_pylist(), parse, lines, column)


def read_columns(
    lines: list[Line], delimiter: str, parsers: list[Parser | None], mark: str
) -> list[Array]:
    """Each column: numbers if it has a parser, and else words. ``mark`` is the decimal mark."""
    width, pieces = len(parsers), [list[Array]() for _ in parsers]
    step = max(100, BATCH_CELLS // width)
    for first in range(0, len(lines), step):
        batch = lines[first : first + step]
        rows = pc.split_pattern([_regular(*line, delimiter, width) for line in batch], _BETWEEN)
        for column, parse in enumerate(parsers):
            cells = pc.utf8_trim_whitespace(pc.list_element(rows, column))
            pieces[column].append(_values(cells, parse, mark, batch, column))
    return [np.concatenate(column) for column in pieces]

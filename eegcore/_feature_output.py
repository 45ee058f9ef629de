"""``eegcore features``: many files' features as one table, written whole or not at all."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import numpy as np
import orjson
import pyarrow as pa
from pyarrow import parquet

from eegcore._errors import InputError, Note, reason
from eegcore._files import atomic
from eegcore._notes import tell
from eegcore._parallel import progress
from eegcore._types import Array
from eegcore.features import FeatureTable

Outcomes = Iterable[FeatureTable | InputError]


def _as_cell(text: str) -> str:
    """Text as a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    text = "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',"\r\n') else text


def _blocks(names: Sequence[str], outcomes: Outcomes) -> Iterator[dict]:
    """The columns of each file and channel. One at a time, days of signal take little memory."""
    notes, errors, labelled = [], [], None
    for name, table in zip(names, progress(outcomes, "Features", len(names)), strict=True):
        if isinstance(table, InputError):
            errors.append(table)
            notes.append(Note.on(name, f"skipped, as {reason(table)}", skipped=True))
            continue
        notes += [Note.on(name, note) for note in table.notes]
        labelled = "label" in table.info if labelled is None else labelled
        info = {"start_s": table.info.start_s.to_numpy(float)}
        if labelled:
            info["label"] = table.info.get("label", np.full(len(table), "")).tolist()
        for channel, values in zip(table.channels, table.values.transpose(1, 2, 0), strict=True):
            yield {
                "file": name,
                "channel": channel,
                **info,
                **dict(zip(table.names, values, strict=True)),
            }
    if labelled is None:
        raise errors[0]
    tell(notes)


def _csv_numbers(rows: Array) -> list[bytes]:
    """Each row's numbers with every digit. orjson writes them far faster than pandas or Arrow."""
    text = orjson.dumps(rows, option=orjson.OPT_SERIALIZE_NUMPY)  # [[1.0,2.0],[3.0,null]]
    lines = text[2:-2].split(b"],[")
    for row in np.flatnonzero(~np.isfinite(rows).all(axis=1)):  # JSON has no NaN and no infinity
        lines[row] = ",".join(map(repr, rows[row].tolist())).replace("nan", "NaN").encode()
    return lines


def _csv_lines(block: dict) -> bytes:
    columns = [column for column in block.values() if isinstance(column, np.ndarray)]
    lines = _csv_numbers(np.ascontiguousarray(np.column_stack(columns)))
    for row, label in enumerate(block.get("label", ())):  # it follows start_s
        lines[row] = lines[row].replace(b",", f",{_as_cell(label)},".encode(), 1)
    start = os.fsencode(_as_cell(block["file"])) + f",{_as_cell(block['channel'])},".encode()
    return start + (b"\n" + start).join(lines) + b"\n"


def _write_csv(blocks: Iterator[dict], stream: BinaryIO) -> None:
    first = next(blocks)
    stream.write(",".join(first).encode() + b"\n")
    stream.writelines(map(_csv_lines, chain([first], blocks)))


def _arrow_table(block: dict) -> pa.Table:
    texts = {name: block[name].encode(errors="replace").decode() for name in ("file", "channel")}
    return pa.table(block | {k: pa.repeat(v, len(block["start_s"])) for k, v in texts.items()})


def _write_parquet(blocks: Iterator[dict], stream: BinaryIO) -> None:
    first = _arrow_table(next(blocks))
    with parquet.ParquetWriter(stream, first.schema, use_dictionary=["file", "channel"]) as writer:
        for table in chain([first], map(_arrow_table, blocks)):
            writer.write_table(table)


def write_features(names: Sequence[str], outcomes: Outcomes, out: Path | None) -> None:
    """Write each file's table, to standard output by default. Files that failed are skipped."""
    if missing := [name for name in names if not Path(name).exists()]:
        raise InputError(f"{missing[0]}: there is no such file.")
    if out is None:
        # Held back until every file is done, so that a failure prints no half table.
        with tempfile.TemporaryDirectory() as folder:
            write_features(names, outcomes, Path(folder, "features.csv"))
            with Path(folder, "features.csv").open("rb") as stream:
                shutil.copyfileobj(stream, sys.stdout.buffer)
        return
    if out.exists() and not out.is_file():
        raise InputError(f"--out must name a file; {out} is not one.")
    if out.exists() and any(out.samefile(name) for name in names):
        raise InputError(f"--out would overwrite the input {out}.")
    if out.exists() and out.suffix.lower() not in (".csv", ".tsv", ".txt", ".parquet", ""):
        raise InputError(f"--out would overwrite {out}, which may be part of a recording.")
    write = _write_parquet if out.suffix.lower() == ".parquet" else _write_csv
    with atomic(out) as scratch, scratch.open("wb") as file:
        write(_blocks(names, outcomes), file)

"""``eegcore features``: many files' features as one table, written whole or not at all."""

import os
import pickle
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, BinaryIO

import numpy as np
import orjson
import pyarrow as pa
from pyarrow import parquet

from eegcore._basics.errors import InputError, reason
from eegcore._basics.files import atomic
from eegcore._basics.notes import Note, progress, tell
from eegcore._basics.types import Array
from eegcore.features._table import FeatureTable
from eegcore.recordings.formats._open import is_edf

Outcomes = Iterable[FeatureTable | InputError]
Named = tuple[str, FeatureTable]

_WITH_TABS = (".tsv", ".tab")
_PARQUET = (".parquet", ".parq", ".pq")
_MAY_BE_REPLACED = (".csv", ".txt", "", *_WITH_TABS, *_PARQUET)
# Text under one of these names would mislead whatever opens it. Any other name gets CSV.
_OTHER_FORMATS = re.compile(
    r"\.(xls[xmb]?|ods|numbers|docx?|pdf|png|svg|html?|xml|md|tex|(nd)?jsonl?|ya?ml|toml|arff"
    r"|np[yz]|mat|h5|hdf5?|nc|zarr|feather|arrow|ipc|orc|avro|pkl|pickle|joblib|pt|skops"
    r"|db|duckdb|sql(ite3?)?|rds|rda(ta)?|sav|dta|sas7bdat|[ebg]df|fif|set|vhdr|nwb"
    r"|t?gz|gzip|bz2|xz|lzma|lz4|zstd?|zip|7z|rar|tar)"
)


def _as_cell(text: str, separator: str) -> str:
    """Text as a cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    text = "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return '"' + text.replace('"', '""') + '"' if set(text) & {separator, *'"\r\n'} else text


def _usable_tables(names: Sequence[str], outcomes: Outcomes) -> Iterator[Named]:
    """Each file's table. One at a time, days of signal take little memory."""
    notes, errors = [], []
    for name, table in zip(names, progress(outcomes, "Features", len(names)), strict=True):
        if isinstance(table, InputError):
            errors.append(table)
            notes.append(Note.on(name, f"skipped, as {reason(table)}", skipped=True))
        else:
            notes += [Note.on(name, note) for note in table.notes]
            yield name, table
    if len(errors) == len(names):
        raise errors[0]
    tell(notes)


def _look_for_labels(tables: Iterator[Named], waiting: IO[bytes]) -> tuple[bool, Iterator[Named]]:
    """Whether any table has labels, and all the tables again.

    The header is written first, but only the last file may have labels. The tables that are
    passed on the way wait in a temporary file, so that they do not fill the memory.
    """
    count, labelled = 0, False
    for name, table in tables:
        pickle.dump((name, replace(table, notes=[])), waiting)
        count, labelled = count + 1, "label" in table.info
        if labelled:
            break
    waiting.seek(0)
    return labelled, chain((pickle.load(waiting) for _ in range(count)), tables)


def _blocks(tables: Iterator[Named], *, labelled: bool) -> Iterator[dict]:
    """The columns of each file and channel."""
    for name, table in tables:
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


def _csv_numbers(rows: Array) -> list[bytes]:
    """Each row's numbers with every digit. orjson writes them far faster than pandas or Arrow."""
    text = orjson.dumps(rows, option=orjson.OPT_SERIALIZE_NUMPY)  # [[1.0,2.0],[3.0,null]]
    lines = text[2:-2].split(b"],[")
    for row in np.flatnonzero(~np.isfinite(rows).all(axis=1)):  # JSON has no NaN and no infinity
        lines[row] = ",".join(map(repr, rows[row].tolist())).replace("nan", "NaN").encode()
    return lines


def _text_lines(block: dict, separator: str) -> bytes:
    columns = [column for column in block.values() if isinstance(column, np.ndarray)]
    lines = _csv_numbers(np.ascontiguousarray(np.column_stack(columns)))
    between = separator.encode()
    if separator != ",":
        lines = [line.replace(b",", between) for line in lines]
    for row, label in enumerate(block.get("label", ())):  # it follows start_s
        cell = _as_cell(label, separator).encode()
        lines[row] = lines[row].replace(between, between + cell + between, 1)
    file, channel = (_as_cell(block[name], separator) for name in ("file", "channel"))
    start = os.fsencode(file) + between + channel.encode() + between
    return start + (b"\n" + start).join(lines) + b"\n"


def _write_text(blocks: Iterator[dict], stream: BinaryIO, separator: str) -> None:
    first = next(blocks)
    stream.write(separator.join(first).encode() + b"\n")
    stream.writelines(_text_lines(block, separator) for block in chain([first], blocks))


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
    suffix = out.suffix.lower()
    if out.exists() and suffix not in _MAY_BE_REPLACED:
        raise InputError(f"--out would overwrite {out}, which may be part of a recording.")
    if _OTHER_FORMATS.fullmatch(suffix):
        raise InputError(f"--out cannot write {suffix} files. Use .csv, .tsv or .parquet.")
    with (
        atomic(out) as scratch,
        scratch.open("wb") as file,
        tempfile.TemporaryFile(dir=scratch.parent) as waiting,
    ):
        labelled, tables = False, _usable_tables(names, outcomes)
        if not all(is_edf(Path(name)) for name in names):  # EDF has no labelled segments
            labelled, tables = _look_for_labels(tables, waiting)
        blocks = _blocks(tables, labelled=labelled)
        if suffix in _PARQUET:
            _write_parquet(blocks, file)
        else:
            _write_text(blocks, file, "\t" if suffix in _WITH_TABS else ",")

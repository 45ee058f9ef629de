"""The features of labelled recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from eegcore._errors import InputError
from eegcore._files import cache_dir
from eegcore._parallel import progress
from eegcore._types import PathArg
from eegcore.data.formats import Preprocessing, by_key
from eegcore.data.labels import Labels, Merge, read_labels
from eegcore.features.tables._batch import run_tasks
from eegcore.features.tables._cache import File, Request
from eegcore.features.tables._combine import Outcome, combine
from eegcore.features.tables._epochs import EVERY_CHANNEL
from eegcore.features.tables._sets import paper_epoch_s
from eegcore.features.tables._table import FeatureTable


def _labelled(table: Outcome, stretches: pd.DataFrame) -> Outcome:
    """The epochs that begin in these stretches, each with its stretch's label and group."""
    if isinstance(table, InputError):
        return table
    times, slack = table.info.start_s.to_numpy(), 1 / table.sfreq
    rows = stretches.iloc[np.searchsorted(stretches.start_s, times + slack) - 1]
    inside = (rows.start_s < times + slack) & (times + slack < rows.start_s + rows.duration_s)
    info = rows[["file", "label", "subject", "group"]].assign(start_s=times)
    return replace(table, info=info)[inside.to_numpy()]


@dataclass(frozen=True)
class LabelledFiles:
    """Recordings with their labels, and how to read them."""

    labels: Labels
    channels: Sequence[str] | None = None
    preprocessing: Preprocessing = Preprocessing()
    reading: Mapping[str, Any] = field(default_factory=dict)  # sfreq, unit, variable and layout

    @classmethod
    def read(
        cls,
        source: PathArg | Labels,
        channels: Sequence[str] | None,
        preprocessing: Preprocessing | None,
        *,
        background: str | None = None,
        merge: Merge = (),
        **reading: Any,
    ) -> "LabelledFiles":
        steps = preprocessing or Preprocessing()
        if not isinstance(source, Labels):
            inputs = None if steps.bipolar else channels
            source = read_labels(
                source, background=background, merge=merge, channels=inputs, **reading
            )
        return cls(source, channels, steps, reading)

    def file(self, name: str) -> File:
        first, reading = self.stretches(name).iloc[0], dict(self.reading)
        reading |= {} if pd.isna(first.sfreq) else {"sfreq": float(first.sfreq)}
        reading |= {"variable": first.variable} if first.variable else {}
        return File(
            first.path, cache_dir(), self.channels, preprocessing=self.preprocessing, **reading
        )

    def stretches(self, name: str) -> pd.DataFrame:
        return self.labels.stretches[self.labels.stretches.file == name]

    def averaging(self, method: str, epoch_s: float | None, shared: list[str]) -> Request:
        """A request for the mean over the channels that were asked for, or else the shared ones."""
        return Request(method, epoch_s, mean_of=EVERY_CHANNEL if self.channels else tuple(shared))

    def only(self, names: Sequence[str]) -> "LabelledFiles":
        stretches, files = self.labels.stretches, self.labels.files
        kept = {"stretches": stretches[stretches.file.isin(names)], "files": files.loc[list(names)]}
        return replace(self, labels=replace(self.labels, **kept))

    def usable(self) -> tuple["LabelledFiles", FeatureTable]:
        """The files that go together, and an empty table with their channels, rate and notes."""
        named: list[tuple[str, Outcome]] = []
        for name in self.labels.files.index:
            try:
                signal = self.file(name).signal
                empty, info = np.empty((0, len(signal.channels), 0)), pd.DataFrame()
                about = signal.channels, info, signal.sfreq
                named.append((name, FeatureTable(empty, [], *about, notes=signal.notes)))
            except InputError as error:
                named.append((name, error))
        shared = combine(named, self.channels, list(self.labels.notes))
        tables = {name: table for name, table in named if isinstance(table, FeatureTable)}
        needed = set() if self.channels else by_key(shared.channels).keys()
        return self.only(
            [n for n, t in tables.items() if by_key(t.channels).keys() >= needed]
        ), shared

    def tables(
        self,
        requests: Sequence[Request],
        n_jobs: int | None,
        dask: str | None = None,
        *,
        title: str = "Features",
    ) -> list[Outcome]:
        """For each request, the table of all the labelled stretches. A file is opened once."""
        tasks, parts = [], []
        for name, rows in self.labels.stretches.groupby("file", sort=False):
            if pd.notna(self.labels.files.segment_s[name]):  # one entry in the cache, not thousands
                spans, own = [(0.0, None)], [rows.sort_values("start_s")]
            else:
                spans = list(zip(rows.start_s, rows.duration_s, strict=True))
                own = [rows[row : row + 1] for row in range(len(rows))]
            asked = [replace(r, start_s=a, duration_s=b) for r in requests for a, b in spans]
            tasks.append((self.file(name), asked))
            parts.append((name, own))
        named: list[list[tuple[str, Outcome]]] = [[] for _ in requests]
        done = progress(run_tasks(tasks, n_jobs, dask), title, len(tasks))
        for (name, own), outcomes in zip(parts, done, strict=True):
            for number, outcome in enumerate(outcomes):
                request, part = divmod(number, len(own))
                named[request].append((name, _labelled(outcome, own[part])))
        tables: list[Outcome] = []
        while named:  # so that each request's pieces are let go once they are joined
            try:
                tables.append(combine(named.pop(0), self.channels, list(self.labels.notes)))
            except InputError as error:
                tables.append(error)
        return tables


def labelled_features(
    index: PathArg | Labels,
    method: str,
    *,
    epoch_s: float | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    unit: str | None = None,
    n_jobs: int | None = None,
    dask: str | None = None,
    variable: str | None = None,
    layout: str | None = None,
    preprocessing: Preprocessing | None = None,
    background: str | None = None,
    merge: Merge = (),
    **options: Any,
) -> FeatureTable:
    """The features of every labelled stretch.

    ``index``, ``background`` and ``merge`` are as for :func:`eegcore.data.read_labels`, whose
    result may be given in their place. The rest are those of :func:`file_features`. The table's
    ``info`` has ``file``, ``label``, ``subject``, ``group`` and ``start_s``. Channels go by name:
    by default, those that most files have. A file that lacks one, or cannot be read, is left out,
    and the table's ``notes`` say so.
    """
    reading: dict[str, Any] = {"sfreq": sfreq, "unit": unit, "variable": variable, "layout": layout}
    labelling: dict[str, Any] = {"background": background, "merge": merge}
    files = LabelledFiles.read(index, channels, preprocessing, **labelling, **reading)
    (table,) = files.tables(
        [Request(method, paper_epoch_s(method, epoch_s), options)], n_jobs, dask
    )
    if isinstance(table, InputError):
        raise table
    return table

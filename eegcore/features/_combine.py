"""The tables of many files as one, with their channels matched by name."""

from collections import Counter
from collections.abc import Sequence

from eegcore._basics.errors import InputError, SignalTooShortError
from eegcore._basics.notes import Caution, Note
from eegcore.data._channels import by_key
from eegcore.data._names import is_site
from eegcore.features._table import FeatureTable, join

Outcome = FeatureTable | InputError

_MOST_SKIPPED = 0.25  # the share of the files that may be left out in order to keep channels
_OTHER_REFERENCE = (
    ". Another reference gives another signal: --bipolar cancels it, and --channels {} takes "
    "each file with its own"
)


def _shared_channels(montages: list[dict[str, str]]) -> list[str]:
    """The keys of the channels that most files have, but for those that would cost files."""
    counts = Counter(key for montage in montages for key in montage)
    usual = [key for key, count in counts.items() if count > len(montages) / 2]

    def in_all(among: list[dict[str, str]]) -> list[str]:
        return [key for key in usual if all(key in montage for montage in among)]

    def having(keys: list[str]) -> list[dict[str, str]]:
        return [montage for montage in montages if montage.keys() >= set(keys)]

    if sites := list(filter(is_site, usual)):  # a spare input is not worth any file
        usual = in_all(having(sites))
    if len(having(usual)) < (1 - _MOST_SKIPPED) * len(montages):
        return in_all([montage for montage in montages if montage.keys() & set(usual)]) or usual
    return usual


def _lacks(missing: dict[str, str], montage: dict[str, str]) -> str:
    text = f"left out, as it has no channel {', '.join(missing.values())}"
    text += f"; it has {', '.join(montage.values())}"
    electrodes = [key.partition("-")[0] for key in missing]
    if set(electrodes) <= {key.partition("-")[0] for key in montage}:
        text += _OTHER_REFERENCE.format(",".join(electrodes[:3] + ["..."] * (len(missing) > 3)))
    return text


def _by_name(
    tables: list[tuple[str, FeatureTable]], notes: list[str]
) -> list[tuple[str, FeatureTable]]:
    montages = {name: by_key(table.channels) for name, table in tables}
    spellings = {key: name for m in reversed(montages.values()) for key, name in m.items()}
    if not (keys := _shared_channels(list(montages.values()))):
        found = "; ".join(f"{n} has {', '.join(t.channels)}" for n, t in tables[:1] + tables[-1:])
        raise InputError(
            f"No channel is in most of the files ({found}). Name one with --channels; "
            "if only the references differ, --bipolar cancels them."
        )
    kept = []
    for name, table in tables:
        montage = montages[name]
        if missing := {key: spellings[key] for key in keys if key not in montage}:
            notes.append(Note.on(name, _lacks(missing, montage), skipped=True))
            continue
        if extra := ", ".join(channel for key, channel in montage.items() if key not in keys):
            notes.append(
                Note.on(name, Caution(f"left out channels that other files lack: {extra}"))
            )
        wanted = [montage[key] for key in keys]
        kept.append((name, table if wanted == table.channels else table.pick(wanted)))
    return kept


def combine(
    named: Sequence[tuple[str, Outcome]], channels: Sequence[str] | None, notes: list[str]
) -> FeatureTable:
    """Join tables by channel name. A file that cannot be used is skipped aloud."""
    tables = [(name, outcome) for name, outcome in named if isinstance(outcome, FeatureTable)]
    errors = [(name, outcome) for name, outcome in named if isinstance(outcome, InputError)]
    if not tables:
        raise errors[0][1]
    used = {name for name, _ in tables}
    for name, error in errors:
        if name in used and isinstance(error, SignalTooShortError):
            notes.append(Note.on(name, Caution("left out a stretch that is shorter than an epoch")))
        else:
            notes.append(Note.left_out(name, error))
    if not (kept := tables if channels else _by_name(tables, notes)):
        raise InputError(f"No recording could be used. {notes[-1]}.")
    first = kept[0][1]
    for name, table in kept:
        notes += [Note.on(name, note) for note in table.notes]
        if len(table.channels) != len(first.channels):
            raise InputError(f"In {name} or in {kept[0][0]}, two of those names are one channel.")
        if abs(table.sfreq / first.sfreq - 1) > 1e-3:
            raise InputError(
                f"{name} is sampled at {table.sfreq:g} Hz and earlier files at {first.sfreq:g} Hz. "
                "The features depend on the rate, so bring the files to one with --resample."
            )
    return join([table for _, table in kept], list(dict.fromkeys(notes)))

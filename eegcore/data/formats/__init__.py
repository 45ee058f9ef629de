"""File formats, channel names and units."""

from eegcore.data.formats._arff import write_arff
from eegcore.data.formats._bids import find_sidecar, read_events, sidecars
from eegcore.data.formats._cells import decimal_mark, read_text, tidy, to_number
from eegcore.data.formats._channels import (
    MissingChannelError,
    as_names,
    by_key,
    channel_key,
    match_channels,
)
from eegcore.data.formats._clock import seconds_per
from eegcore.data.formats._edf import Header, Signal, parse_header, read_header
from eegcore.data.formats._libraries import good_eeg_picks
from eegcore.data.formats._names import is_dummy, is_eeg, is_site
from eegcore.data.formats._open import ANNOTATED, has_a_layout, is_edf, is_self_contained
from eegcore.data.formats._preprocessing import Preprocessed, Preprocessing
from eegcore.data.formats._recording import (
    NO_UNIT,
    Recording,
    companion_files,
    is_label,
    omitted_columns,
    read_recording,
)
from eegcore.data.formats._rows import NoHeaderError, Rows, read_rows
from eegcore.data.formats._source import Annotation, Caution, MissingRateError, left_out_note

__all__ = [
    "ANNOTATED",
    "NO_UNIT",
    "Annotation",
    "Caution",
    "Header",
    "MissingChannelError",
    "MissingRateError",
    "NoHeaderError",
    "Preprocessed",
    "Preprocessing",
    "Recording",
    "Rows",
    "Signal",
    "as_names",
    "by_key",
    "channel_key",
    "companion_files",
    "decimal_mark",
    "find_sidecar",
    "good_eeg_picks",
    "has_a_layout",
    "is_dummy",
    "is_edf",
    "is_eeg",
    "is_label",
    "is_self_contained",
    "is_site",
    "left_out_note",
    "match_channels",
    "omitted_columns",
    "parse_header",
    "read_events",
    "read_header",
    "read_recording",
    "read_rows",
    "read_text",
    "seconds_per",
    "sidecars",
    "tidy",
    "to_number",
    "write_arff",
]

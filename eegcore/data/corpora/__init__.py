"""The public data sets, their downloads, and the simulator."""

from eegcore.data.corpora._bonn import bonn_downloads, load_bonn
from eegcore.data.corpora._chbmit import (
    ChbMit,
    delete_if_official,
    is_made_up,
    listed_checksum,
    patient_names,
    record_sizes,
)
from eegcore.data.corpora._delhi import delhi_downloads, load_delhi
from eegcore.data.corpora._download import Download, briefly, forget_dead_hosts
from eegcore.data.corpora._examples import example_index, example_pair, example_records
from eegcore.data.corpora._hours import DAY_RECORDS, has_hour, hour_records, load_hours, save_hour
from eegcore.data.corpora._segments import Segments
from eegcore.data.corpora._simulate import Simulator, simulate_signal
from eegcore.data.corpora._stretches import (
    read_epochs,
    seizure_free_stretches,
    stretch_downloads,
    stretches_dir,
)
from eegcore.data.corpora._summary import parse_summary
from eegcore.data.corpora._timeline import Patient

__all__ = [
    "DAY_RECORDS",
    "ChbMit",
    "Download",
    "Patient",
    "Segments",
    "Simulator",
    "bonn_downloads",
    "briefly",
    "delete_if_official",
    "delhi_downloads",
    "example_index",
    "example_pair",
    "example_records",
    "forget_dead_hosts",
    "has_hour",
    "hour_records",
    "is_made_up",
    "listed_checksum",
    "load_bonn",
    "load_delhi",
    "load_hours",
    "parse_summary",
    "patient_names",
    "read_epochs",
    "record_sizes",
    "save_hour",
    "seizure_free_stretches",
    "simulate_signal",
    "stretch_downloads",
    "stretches_dir",
]

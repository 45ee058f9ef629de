"""Recordings in: the public data sets, users' files, and simulation."""

from eegcore._files import cache_dir, data_dir
from eegcore.data._arff import write_arff
from eegcore.data._bonn import load_bonn
from eegcore.data._chbmit import ChbMit, patient_names
from eegcore.data._delhi import load_delhi
from eegcore.data._examples import example_records
from eegcore.data._index import read_index
from eegcore.data._recording import Recording, read_recording
from eegcore.data._segments import Segments
from eegcore.data._simulate import Simulator, simulate_signal
from eegcore.data._stretches import read_epochs, seizure_free_stretches
from eegcore.data._timeline import Patient

__all__ = [
    "ChbMit",
    "Patient",
    "Recording",
    "Segments",
    "Simulator",
    "cache_dir",
    "data_dir",
    "example_records",
    "load_bonn",
    "load_delhi",
    "patient_names",
    "read_epochs",
    "read_index",
    "read_recording",
    "seizure_free_stretches",
    "simulate_signal",
    "write_arff",
]

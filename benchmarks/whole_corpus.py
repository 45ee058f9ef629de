"""``eegcore evaluate`` on a simulated corpus of CHB-MIT's size. Needs 45 GB of scratch disk."""

import argparse
import tempfile
from pathlib import Path

from commands import eegcore

from eegcore.data import Simulator

HOURS, SEIZURES = 41, 8  # of each patient

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=24)
    parser.add_argument("--out", default="eegcore-output", help="where the report goes")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, patients = Path(scratch, "chbmit"), range(1, args.patients + 1)
        Simulator(effect=0).write(folder, patients, hours=HOURS, seizures=SEIZURES)
        title = f"`evaluate`, {HOURS * len(patients)} h"
        eegcore(title, "evaluate", folder, "--jobs", 2, "--out", args.out)

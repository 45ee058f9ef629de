"""``eegcore detect`` on one hour, from start to exit, beside a script that only reads the file."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from eegcore.data import Simulator
from eegcore.detection import train

TURNS = 7
READ_WITH_MNE = "import mne, sys; mne.io.read_raw_edf(sys.argv[1], preload=True, verbose='error')"


def seconds_of(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


def main(folder: Path) -> None:
    corpus = Simulator(effect=0).write(folder, hours=2, seizures=2)
    hour, model = corpus.path("chb01_01"), folder / "model.skops"
    train(folder / "chb01").save(model)
    detect = ["-m", "eegcore", "detect", hour, "--out", folder / "out"]
    commands = {
        "A script that reads the file with MNE": ["-c", READ_WITH_MNE, hour],
        "`eegcore detect`": detect,
        "`eegcore detect --model`": [*detect, "--model", model],
    }
    # They take turns, so that a slow spell of the machine slows all alike.
    turns = [[seconds_of(*command) for command in commands.values()] for _ in range(TURNS)]
    medians = [median(times) for times in zip(*turns, strict=True)]
    print("\n| One hour of 23 channels | Time | Relative to MNE |\n|---|---|---|")
    for title, seconds in zip(commands, medians, strict=True):
        print(f"| {title} | {seconds:.2f} s | {seconds / medians[0]:.1f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

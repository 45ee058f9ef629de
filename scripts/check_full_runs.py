"""Refuse a folder that does not hold both CHB-MIT chapters, run on the real recordings."""

import sys
from pathlib import Path

from eegcore import InputError
from eegcore._basics.results import is_rehearsal
from eegcore.book import read_results


def check(folder: Path) -> None:
    for chapter in ("preseizure-knn", "channel-svm"):
        if not (folder / f"{chapter}.ipynb").exists():
            raise InputError(f"{folder} has no run of {chapter}. Run `make full` first.")
        results = read_results(folder / f"{chapter}.json")
        made_up = results.get("rehearsal") and not is_rehearsal()
        if made_up or results["data"] != {"name": "chbmit", "source": "signals"}:
            raise InputError(f"The run of {chapter} in {folder} did not use the real data.")


if __name__ == "__main__":
    try:
        check(Path(sys.argv[1]))
    except InputError as error:
        sys.exit(str(error))

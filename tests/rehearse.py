"""Run both GitHub workflows as a new user would: from a clone, online, and with no data.

The clone has an origin of its own, and a slow server on this machine stands in for every source
of data. Its CHB-MIT patients are made up, and are passed off as real to reach the verdicts.
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import yaml
from loopback import OnDisk, Server
from made_up_sources import write_sources

from eegcore import InputError
from eegcore._basics.results import NOTICE
from eegcore.book import read_results
from eegcore.features import METHODS

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "_build" / "rehearsal"
REPOSITORY = "https://github.com/example/eegcore"
WORKFLOWS = ["full-recordings.yml", "book.yml"]

# The short form has few repeats, installs nothing, borrows the runs of the chapters that rebuild no
# paper, and runs the quick tests that depend on what the earlier steps leave behind.
LEFT_OUT_OF_SHORT = ["weka", "test-oldest"]
SHORT_OPTIONS = [
    "--old-file=.venv/ready",
    "PRESEIZURE_KNN_OPTIONS=-p repeats 2",
    "CHANNEL_SVM_OPTIONS=-p repeats 1 -p surrogates 1",
    "BOOK_OPTIONS=-p repeats 1 -p recipe_repeats 1 -p model_seeds 1 -p splits 10",
    "PYTEST_OPTIONS=-k 'real_data and not (test_chapters or test_layout)"
    " or test_site and (index or preseizure or channel-svm)'",
]


def commands_of(workflow):
    """Each command that a workflow runs, in order."""
    jobs = yaml.safe_load(workflow.read_text(encoding="utf-8"))["jobs"].values()
    return [step["run"] for job in jobs for step in job["steps"] if "run" in step]


def git(folder, *arguments):
    return subprocess.check_output(["git", *map(str, arguments)], cwd=folder, text=True).strip()


def make_clone():
    """A clone of the last commit, whose origin is a copy too. Nothing reaches the real one."""
    if git(ROOT, "status", "--porcelain"):
        print("Changes that are not committed are not rehearsed.")
    git(OUT, "clone", "--quiet", "--bare", "--single-branch", ROOT, "origin.git")
    git(OUT, "clone", "--quiet", "origin.git", "clone")
    return OUT / "clone"


def new_users_settings(server, cache):
    unwanted = ("EEGCORE_", "MAKE", "MFLAGS", "GIT_", "WEKA_JAR", "PYTHONPATH")
    settings = {name: value for name, value in os.environ.items() if not name.startswith(unwanted)}
    return settings | {
        "EEGCORE_CACHE": str(cache),  # and the data folder is inside it
        "EEGCORE_MIRROR": server.url,
        "EEGCORE_REHEARSAL": "1",
        "EEGCORE_REPOSITORY": REPOSITORY,
        "NO_PROXY": "127.0.0.1",
    }


def borrow_other_chapters(folder):
    """Put our own runs of the other chapters with the full runs, so that they are reused."""
    folder.mkdir()
    for path in (ROOT / "_build" / "results").glob("*.*"):
        if path.stem not in METHODS:
            shutil.copy(path, folder)


def run_workflow(workflow, clone, server, *, short):
    """Run a workflow's steps from an empty cache. Yield each with the seconds that it took."""
    git(clone, "clean", "--quiet", "-xdf", "--exclude=.venv", "--exclude=__pycache__")
    server.requests.clear()
    with tempfile.TemporaryDirectory(dir=OUT) as cache:
        settings = new_users_settings(server, cache)
        if short:
            settings["PYTHONPATH"] = str(clone)  # or the borrowed environment would run our copy
            settings["MYPY_CACHE_DIR"] = str(ROOT / ".mypy_cache")
            borrow_other_chapters(clone / "full")
        for command in commands_of(clone / ".github" / "workflows" / workflow):
            program, target, *_ = words = shlex.split(command)
            if program != "make" or (short and target in LEFT_OUT_OF_SHORT):
                print(f"\n=== {workflow}, not rehearsed: {command}", flush=True)
                continue
            print(f"\n=== {workflow}: {command}", flush=True)
            start, options = time.monotonic(), SHORT_OPTIONS if short else []
            if subprocess.run(words + options, cwd=clone, env=settings).returncode:
                sys.exit(f"The rehearsal failed at `{command}`.")
            yield command, time.monotonic() - start
    # A header is asked for again with each stretch of its file, so only the rest is counted.
    asked = Counter(r for r in server.requests if not (r[1] or "").startswith("bytes=0-"))
    assert asked and max(asked.values()) == 1, f"fetched more than once: {asked.most_common(3)}"


def check_site(clone):
    site = clone / "_build" / "html"
    for chapter in METHODS:
        results = read_results(site / "results" / f"{chapter}.json")
        headline = results["headline"]
        (claim,) = [claim for claim in results["claims"] if claim["id"] == headline["claim"]]
        assert results["data"]["source"] == "signals", f"{chapter} did not get its signals"
        assert None not in (claim["obtained"], headline["stricter"]), f"{chapter} has an empty row"
        page = (site / "notebooks" / f"{chapter}.html").read_text(encoding="utf-8")
        assert NOTICE in page and f"/blob/colab/{chapter}.ipynb" in page
        assert "Simulated signals stand in" not in (
            clone / "_build" / "results" / f"{chapter}.ipynb"
        ).read_text(encoding="utf-8")
        for_colab = git(OUT / "origin.git", "show", f"colab:{chapter}.ipynb")
        assert f"git+{REPOSITORY}@{git(clone, 'rev-parse', 'HEAD')}" in for_colab

    for chapter in ("preseizure-knn", "channel-svm"):
        handed_over = git(OUT / "origin.git", "show", f"full-results:{chapter}.json")
        published = site / "results" / f"{chapter}.json"
        assert published.read_text(encoding="utf-8").strip() == handed_over
        # The answer is known here: nothing in these recordings foretells a seizure.
        results = read_results(published)
        findings, tally = results["findings"], results["headline"]["tally"]
        assert re.fullmatch(r"0 of \d+ reproduced", tally), tally
        for onsets in ("real", "invented"):
            assert abs(findings[f"recordings.{onsets}.held_out"] - 0.5) < 0.15, findings
    return site / "index.html"


def rehearse(server, *, short):
    clone, seconds = make_clone(), {}
    if short:
        (clone / ".venv").symlink_to(ROOT / ".venv")
    for workflow in WORKFLOWS:
        seconds.update(run_workflow(workflow, clone, server, short=short))
    print(f"\nThe rehearsal passed. Its site is at {check_site(clone)}")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="with less signal and few repeats")
    parser.add_argument("--serve", action="store_true", help="only run the server, until Ctrl-C")
    args, start = parser.parse_args(), time.monotonic()
    if not args.serve:
        shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory(dir=OUT) as scratch, Server() as server:
        write_sources(sources := Path(scratch), short=args.short)
        for path in filter(Path.is_file, sources.rglob("*")):
            server.files[path.relative_to(sources).as_posix()] = OnDisk(path)
        server.least_s, server.bytes_per_s = (0.1, 400e6) if args.short else (0.3, 100e6)
        seconds = {"making up the recordings": time.monotonic() - start}
        if args.serve:
            print(f"Serving. Set EEGCORE_MIRROR={server.url}, and use an empty cache.", flush=True)
            time.sleep(24 * 3600)
            return
        seconds |= rehearse(server, short=args.short)
    for step, taken in (seconds | {"in all": time.monotonic() - start}).items():
        print(f"{taken / 60:5.1f} min  {step}")


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)

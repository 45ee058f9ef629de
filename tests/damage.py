"""Small valid inputs, and seeded ways to damage them, for fuzzing the readers."""

import re

import numpy as np
import pandas as pd
import writers
from recordings import brainlike, write_annotated, write_edf, write_with_gap

X, NAMES = brainlike(2, 6, 64), ["C3", "C4"]
TOKENS = [b"", b"0", b"-1", b"1e308", b"1e-320", b"nan", b"inf", b"99999999", b"9" * 400, b"0.0001"]
TOKENS += [
    b"\0",
    b"\xff",
    b'"',
    b"'",
    b",",
    b";",
    b"\t",
    b"\n",
    b"#",
    b":",
    b"[",
    b"/",
    b"..",
    b"-",
]
TOKENS += [b" " * 3000, b"a" * 3000, b"1," * 3000, b"time", b"y", b"sz", b"BAD", b"1:00", b"\x14"]


def _text(path, content):
    path.write_text(content)
    return path


def _beside(name, content, given=None):
    def write(folder):
        write_edf(folder / "sub-1_eeg.edf", X, NAMES, 64)
        return _text(folder / name, content), folder / (given or name)

    return write


def _alone(write):
    return lambda folder: (write(folder),) * 2


_SEGMENTS = pd.DataFrame(X.reshape(-1, 32), [f"X{n}.V1.{n % 6}" for n in range(24)]).add_prefix("X")
_NUMBERED = np.c_[
    np.arange(48), np.random.default_rng(0).normal(0, 20, (48, 24)).round(1), [0, 1] * 24
]
_DEVICE = "".join(f"{n % 99}, {x}, 10:00:{n / 64:06.3f}\n" for n, x in enumerate(X[0]))
_EVENTS = (1, 2, "seizure"), (0, 1, "BAD"), (2, None, "boundary")

# Each writes a folder, and returns the file to damage and the path to give to eegcore.
SEEDS = {
    "edf": _alone(lambda f: write_with_gap(f / "a.edf", X, 4, 3, *_EVENTS, sfreq=64)),
    "bdf": _alone(lambda f: write_annotated(f / "a.bdf", X, *_EVENTS, sfreq=64, bdf=True)),
    "csv": _alone(lambda f: writers.csv(f, np.r_[X, [np.arange(384) > 99]], [*NAMES, "y"], 64)),
    "device": _alone(lambda f: _text(f / "a.txt", f"%fs=64 labels:N C3 t\n%unit: uV\n{_DEVICE}")),
    "bare": _alone(lambda f: writers.bare_text(f, X, NAMES, 64)),
    "segments": _alone(lambda f: _text(f / "a.csv", _SEGMENTS.assign(y=[1, 2] * 12).to_csv())),
    "npy": _alone(lambda f: writers.npy(f, X, NAMES, 64)),
    "numbered text": _alone(lambda f: writers.bare_text(f, _NUMBERED.T, None, 64)),
    "numbered npy": _alone(lambda f: writers.npy(f, _NUMBERED, None, 64)),
    "npz": _alone(lambda f: writers.npz(f, X, NAMES, 64)),
    "index": _beside(
        "index.csv",
        "file,label,start_s,end_s,sfreq\nsub-1_eeg.edf,x,,,64\nsub-1_eeg.edf,sz,1.5,4,64\n",
    ),
    "events": _beside(
        "sub-1_events.tsv",
        "onset\tduration\ttrial_type\n1\t0\tsz onset\n3\t0\tsz end\n2\t3\tx\n0\t1\tBAD\n",
        "sub-1_eeg.edf",
    ),
    "channels": _beside(
        "sub-1_channels.tsv", "name\ttype\tunits\nC3\tEEG\tuV\nC4\tEMG\tuV\n", "sub-1_eeg.edf"
    ),
    "tuh": _beside(
        "sub-1_eeg.csv_bi", "#\nchannel,start_time,stop_time,label\nTERM,1.0,3.0,seiz\n"
    ),
    "summary": _beside(
        "a-summary.txt",
        "File Name: sub-1_eeg.edf\nFile Start Time: 1:00:00\nFile End Time: 1:00:06\n"
        "Number of Seizures in File: 1\nSeizure Start Time: 1\nSeizure End Time: 3\n",
    ),
}


def damaged(content, rng):
    for _ in range(rng.integers(1, 4)):
        reach = len(content) if rng.random() < 0.4 else min(len(content), 1100)  # mostly headers
        at, token = rng.integers(reach + 1), TOKENS[rng.integers(len(TOKENS))]
        words = list(re.finditer(rb"[\w.+-]+", content[:reach]))
        kind = rng.integers(7)
        if kind < 3 and words:
            start, stop = words[rng.integers(len(words))].span()
            token = token[:8].ljust(stop - start) if kind else token
            content = content[:start] + token + content[start + len(token) if kind else stop :]
        elif kind == 3:
            content = content[:at] + token + content[at:]
        elif kind == 4:
            content = content[:at] + rng.bytes(1) + content[at + 1 :]
        else:
            content = content[:at] + (content[at + rng.integers(300) :] if kind == 5 else b"")
    return content

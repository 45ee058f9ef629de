"""Small files for the tests, written by edfio so that our reader meets another's writer."""

import edfio
import numpy as np


def noise(channels=2, seconds=12, sfreq=256, seed=0):
    return (
        np.random.default_rng(seed)
        .normal(scale=30, size=(channels, round(seconds * sfreq)))
        .round(2)
    )


def write_edf(path, signals, labels=("Fp1", "Fp2"), sfreq=256, unit="uV", bdf=False, **options):
    kind, signal = (edfio.Bdf, edfio.BdfSignal) if bdf else (edfio.Edf, edfio.EdfSignal)
    rates = np.broadcast_to(sfreq, len(signals)).tolist()
    rows = zip(signals, rates, labels, strict=True)
    kind(
        [signal(x, r, label=name, physical_dimension=unit) for x, r, name in rows], **options
    ).write(path)
    return path


def patch(path, offset, content):
    whole = path.read_bytes()
    path.write_bytes(whole[:offset] + content + whole[offset + len(content) :])


def write_labelled(folder, files=12, labels=("calm", "loud"), seconds=12):
    """Files in which the second label is three times as loud, and their index."""
    lines = ["file,label,subject"]
    for n in range(files):
        write_edf(folder / f"r{n}.edf", noise(seconds=seconds, seed=n) * (1 + 2 * (n % 2)))
        lines.append(f"r{n}.edf,{labels[n % 2]},s{n // 4}")
    (folder / "index.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "index.csv"

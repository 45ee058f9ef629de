"""The commands' options."""

import argparse
from typing import Any, NoReturn

from eegcore import __version__
from eegcore._basics.errors import InputError
from eegcore.commands import _actions

_OUT = "eegcore-output"


def _add_parameters(parser: argparse.ArgumentParser) -> None:
    pairs: dict[str, Any] = {"nargs": 2, "action": "append", "metavar": ("NAME", "VALUE")}
    parser.add_argument("-p", "--parameter", default=[], help="of a notebook", **pairs)


def _add_file_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--sfreq", type=float, metavar="HZ", help="for files that state no rate")
    add("--unit", help="V, mV, uV or nV: the unit of the numbers in the file")
    add("--variable", metavar="NAME", help="which recording, in a .mat or .npz with several")
    add("--layout", choices=["columns", "rows", "segments", "series"], help="of text or an array")


def _add_reading_options(parser: argparse.ArgumentParser, *, labels: bool = False) -> None:
    """The options that say how recordings are read and preprocessed, and maybe labelled."""
    _add_file_options(parser)
    add = parser.add_argument_group("channels and preprocessing").add_argument
    add("--channels", metavar="A,B", help="default: every EEG channel")
    add("--highpass", type=float, metavar="HZ")
    add("--lowpass", type=float, metavar="HZ")
    add("--notch", type=float, metavar="HZ", help="remove mains hum and its harmonics")
    add("--resample", type=float, metavar="HZ")
    add("--bipolar", action="store_true", help="the longitudinal montage, from a referential one")
    add("--exclude", default="", metavar="A,B", help="channels to leave out")

    if labels:
        add = parser.add_argument_group("labels").add_argument
        add("--background", metavar="NAME", help="the label of time that no row covers")
        add("--merge", action="append", default=[], metavar="A,B=C", help="several labels as one")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="eegcore", description="Five EEG epilepsy papers, rebuilt.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    book = commands.add_parser("book", help="run every chapter and build the book in DIR/html")
    book.add_argument("--out", default="_build", metavar="DIR")
    book.add_argument("--reuse", metavar="DIR", help="take the chapters that `run` left here")
    book.add_argument("--fresh", action="store_true", help="also run those that have not changed")
    book.add_argument(
        "--colab-branch", default="", metavar="NAME", help="where DIR/html/colab will be pushed"
    )
    _add_parameters(book)
    book.set_defaults(command=_actions.book_command)

    run = commands.add_parser("run", help="run one chapter")
    run.add_argument("chapter")
    _add_parameters(run)
    run.add_argument("--out", default=_OUT, metavar="DIR")
    run.set_defaults(command=_actions.run_command)

    fetch = commands.add_parser("fetch", help="download a data set into EEGCORE_DATA")
    fetch.add_argument("dataset", choices=["bonn", "delhi", "chbmit", "chbmit-hours"])
    fetch.add_argument("--patients", nargs="+", metavar="N", help="CHB-MIT cases, such as 1 8")
    fetch.set_defaults(command=_actions.fetch_command)

    features = commands.add_parser("features", help="print a paper's features as CSV")
    features.add_argument("files", nargs="+", metavar="FILE")
    features.add_argument("--method", required=True, metavar="CHAPTER", help="such as channel-svm")
    features.add_argument("--epoch", type=float, metavar="SECONDS", help="default: the paper's")
    features.add_argument("--out", metavar="FILE", help="ending in .csv, .tsv or .parquet")
    features.set_defaults(command=_actions.features_command)

    evaluate = commands.add_parser("evaluate", help="score the methods on labelled recordings")
    evaluate.add_argument(
        "index", metavar="LABELS", help="an index.csv, a summary, or a BIDS or other folder"
    )
    evaluate.add_argument(
        "--method", metavar="CHAPTER", help="one, or several with commas; default: all"
    )
    evaluate.add_argument("--epoch", type=float, metavar="SECONDS", help="default: 4")
    evaluate.add_argument(
        "--split", choices=["group", "subject"], help="what stays whole; default: group"
    )
    evaluate.add_argument("--seed", type=int)
    evaluate.add_argument("--out", default=_OUT, metavar="DIR")
    evaluate.set_defaults(command=_actions.evaluate_command)

    train = commands.add_parser("train", help="learn a seizure detector from labelled recordings")
    train.add_argument("labels", metavar="LABELS", help="as for evaluate")
    train.add_argument("--method", default="detector", metavar="NAME", help="or a paper's chapter")
    train.add_argument("--out", required=True, metavar="MODEL.skops")
    train.add_argument("--seed", type=int, default=0)
    train.set_defaults(command=_actions.train_command)

    detect = commands.add_parser("detect", help="find seizures with a trained model")
    detect.add_argument("files", nargs="+", metavar="FILE")
    detect.add_argument("--model", required=True, metavar="MODEL.skops")
    detect.add_argument("--out", default=_OUT, metavar="DIR")
    _add_file_options(detect)
    detect.set_defaults(command=_actions.detect_command)

    cache = commands.add_parser("cache", help="show the size of the cached features, or cut it")
    cache.add_argument("--prune", type=float, metavar="GB", help="keep this much of the latest")
    cache.set_defaults(command=_actions.cache_command)

    info = commands.add_parser("info", help="show how a recording or a list of labels is read")
    info.add_argument("files", nargs="+", metavar="FILE")
    info.set_defaults(command=_actions.info_command)

    for reader in (features, evaluate, train, info):
        _add_reading_options(reader, labels=reader in (evaluate, train))
    for reader in (features, evaluate, train):
        reader.add_argument("--jobs", type=int, metavar="N", help="worker processes")
        reader.add_argument("--dask", metavar="ADDRESS", help="a Dask scheduler, or 'local'")

    bundle = commands.add_parser("bundle", help="rebuild the package's feature tables from signals")
    bundle.set_defaults(command=_actions.bundle_command)
    return parser

"""The ``eegcore`` command. Imports wait until they are needed, so that ``--help`` is quick."""

import argparse
import atexit
import gc
import glob
import io
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from eegcore import InputError, __version__
from eegcore._errors import check_choice, check_number
from eegcore._hashes import hashing_meanwhile

__all__ = ["main"]

_OUT = "eegcore-output"
_ON_THE_FILE = ("sfreq", "unit", "variable", "layout")


def _complain(error: Exception) -> None:
    """Print an error, without any control characters that a damaged file put in it."""
    shown = re.sub(r"[\0-\t\v-\x1f\x7f-\x9f\u2028\u2029]", "?", str(error))
    print(f"eegcore: {shown}", file=sys.stderr)


def _unquoted(word: str) -> str:
    """cmd.exe hands single quotes on to the program, where other shells remove them."""
    return word[1:-1] if re.fullmatch(r"'[^']+'", word) and not os.path.exists(word) else word


def _expanded(names: Sequence[str]) -> list[str]:
    """Replace each pattern such as ``*.edf`` by its files, which Windows leaves to the program."""
    files = []
    for name in names:
        if os.path.exists(name) or not {"*", "?"} & set(name):
            files.append(name)
        elif matches := glob.glob(name.replace("[", "[[]"), recursive=True):  # [ is no wildcard
            files += sorted(matches)
        else:
            raise InputError(f"No file matches {name}.")
    return files


def _book(args: argparse.Namespace) -> None:
    from eegcore.book import build_book

    front_page = build_book(
        args.out,
        reuse=args.reuse,
        fresh=args.fresh,
        parameters=dict(args.parameter),
        colab_branch=args.colab_branch,
    )
    print(f"The book is at {front_page}")


def _run(args: argparse.Namespace) -> None:
    from eegcore.book import run_chapter
    from eegcore.data.corpora import forget_dead_hosts

    forget_dead_hosts()
    run_chapter(args.chapter, args.out, dict(args.parameter))
    print(f"Wrote {Path(args.out, args.chapter)}.ipynb and .json")


def _reading(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for the options that :func:`_add_reading_options` added."""
    from eegcore.data import Preprocessing

    if args.sfreq is not None:  # in Python, evaluate takes 0 to mean that none was given
        check_number("sfreq", args.sfreq)
    steps = {field.name: getattr(args, field.name) for field in fields(Preprocessing)}
    names = (*_ON_THE_FILE, "background", "merge")
    reading = {name: getattr(args, name) for name in names if hasattr(args, name)}
    channels = args.channels.split(",") if args.channels else None
    return reading | {"channels": channels, "preprocessing": Preprocessing(**steps)}


def _evaluate(args: argparse.Namespace) -> None:
    from eegcore.book import write_report

    names = ("method", "epoch", "split", "seed", "jobs", "dask")
    options = {name: getattr(args, name) for name in names} | _reading(args)
    given = {name: value for name, value in options.items() if value is not None}
    print(f"The report is at {write_report(args.index, args.out, **given)}")


def _train(args: argparse.Namespace) -> None:
    from eegcore._notes import tell
    from eegcore.detection import NOTICE, train

    out = Path(args.out)
    if out.is_dir() or (out.exists() and out.suffix.lower() != ".skops"):
        raise InputError(f"--out would overwrite {out}, which is no .skops file.")
    work = {"jobs": args.jobs, "dask": args.dask, "seed": args.seed}
    model = train(args.labels, args.method, **work, **_reading(args))
    model.save(out)
    tell(model.notes)
    print(
        f"The model is at {out}. It reads {len(model.channels)} channel(s) at {model.sfreq:g} Hz."
    )
    print(NOTICE)


def _detect(args: argparse.Namespace) -> None:
    from eegcore.book import write_detections
    from eegcore.detection import NOTICE, load_model

    reading = {name: getattr(args, name) for name in _ON_THE_FILE}
    page = write_detections(args.files, load_model(args.model), args.out, **reading)
    print(f"The events are in {args.out}, and their timelines at {page}\n{NOTICE}")


def _cache(args: argparse.Namespace) -> None:
    from eegcore._files import cache_dir
    from eegcore.features.tables import prune_cache

    kept, freed = prune_cache(None if args.prune is None else args.prune * 1e9)
    print(
        f"{cache_dir()} holds {kept / 1e6:,.0f} MB of features; {freed / 1e6:,.0f} MB were freed."
    )


def _info(args: argparse.Namespace) -> None:
    from eegcore._info import describe

    reading, errors = _reading(args), []
    for name in args.files:
        try:
            print(describe(Path(name), **reading))
        except InputError as error:
            errors.append(error)
    for earlier in errors[:-1]:
        _complain(earlier)
    if errors:
        raise errors[-1]


def _fetch(args: argparse.Namespace) -> None:
    from eegcore import data
    from eegcore.data.corpora import forget_dead_hosts
    from eegcore.features.tables import rebuild_hours

    if args.dataset.startswith("chbmit") != bool(args.patients):
        raise InputError(
            "--patients goes with CHB-MIT, which needs it: for example --patients 1 8."
        )
    forget_dead_hosts()
    if args.dataset == "chbmit":
        data.ChbMit().fetch(args.patients)
    elif args.dataset == "chbmit-hours":
        rebuild_hours(args.patients)
    else:
        {"bonn": data.load_bonn, "delhi": data.load_delhi}[args.dataset]()
    print(f"The data are in {data.data_dir() / args.dataset}")


def _bundle(args: argparse.Namespace) -> None:
    import eegcore.evaluation  # noqa: F401 (it adds recipes of its own)
    from eegcore.features.tables import rebuild_bundle

    rebuild_bundle()


def _features(args: argparse.Namespace) -> None:
    with hashing_meanwhile(map(Path, args.files)):  # start-up leaves a core idle
        from eegcore._feature_output import write_features
        from eegcore.features.tables import METHODS, file_features, formula_fingerprint

        check_choice("--method", args.method, (*METHODS, "channel-svm-printed", "band-energy"))
        formula_fingerprint(args.method, {})  # which loads the compiled loops
    work = {"epoch_s": args.epoch, "n_jobs": args.jobs, "dask": args.dask}
    outcomes = file_features(args.files, args.method, **work, **_reading(args))
    write_features(args.files, outcomes, None if args.out is None else Path(args.out))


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


def _parser() -> argparse.ArgumentParser:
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
    book.set_defaults(command=_book)

    run = commands.add_parser("run", help="run one chapter")
    run.add_argument("chapter")
    _add_parameters(run)
    run.add_argument("--out", default=_OUT, metavar="DIR")
    run.set_defaults(command=_run)

    fetch = commands.add_parser("fetch", help="download a data set into EEGCORE_DATA")
    fetch.add_argument("dataset", choices=["bonn", "delhi", "chbmit", "chbmit-hours"])
    fetch.add_argument("--patients", nargs="+", metavar="N", help="CHB-MIT cases, such as 1 8")
    fetch.set_defaults(command=_fetch)

    features = commands.add_parser("features", help="print a paper's features as CSV")
    features.add_argument("files", nargs="+", metavar="FILE")
    features.add_argument("--method", required=True, metavar="CHAPTER", help="such as channel-svm")
    features.add_argument("--epoch", type=float, metavar="SECONDS", help="default: the paper's")
    features.add_argument("--out", metavar="FILE", help="ending in .csv, .tsv or .parquet")
    features.set_defaults(command=_features)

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
    evaluate.set_defaults(command=_evaluate)

    train = commands.add_parser("train", help="learn a seizure detector from labelled recordings")
    train.add_argument("labels", metavar="LABELS", help="as for evaluate")
    train.add_argument("--method", default="detector", metavar="NAME", help="or a paper's chapter")
    train.add_argument("--out", required=True, metavar="MODEL.skops")
    train.add_argument("--seed", type=int, default=0)
    train.set_defaults(command=_train)

    detect = commands.add_parser("detect", help="find seizures with a trained model")
    detect.add_argument("files", nargs="+", metavar="FILE")
    detect.add_argument("--model", required=True, metavar="MODEL.skops")
    detect.add_argument("--out", default=_OUT, metavar="DIR")
    _add_file_options(detect)
    detect.set_defaults(command=_detect)

    cache = commands.add_parser("cache", help="show the size of the cached features, or cut it")
    cache.add_argument("--prune", type=float, metavar="GB", help="keep this much of the latest")
    cache.set_defaults(command=_cache)

    info = commands.add_parser("info", help="show how a recording or a list of labels is read")
    info.add_argument("files", nargs="+", metavar="FILE")
    info.set_defaults(command=_info)

    for reader in (features, evaluate, train, info):
        _add_reading_options(reader, labels=reader in (evaluate, train))
    for reader in (features, evaluate, train):
        reader.add_argument("--jobs", type=int, metavar="N", help="worker processes")
        reader.add_argument("--dask", metavar="ADDRESS", help="a Dask scheduler, or 'local'")

    bundle = commands.add_parser("bundle", help="rebuild the package's feature tables from signals")
    bundle.set_defaults(command=_bundle)
    return parser


def _tune_python() -> None:
    # The garbage collector would search the libraries' objects over and over, and again at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    sys.setswitchinterval(0.0005)  # a thread that is back from NumPy would wait ten times as long


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2, with one message, for bad input."""
    if argv is None:  # the process is ours
        _tune_python()
    if isinstance(sys.stdout, io.TextIOWrapper):  # its code page may lack a label's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        words = sys.argv[1:] if argv is None else argv
        args = _parser().parse_args([_unquoted(word) for word in words])
        if "files" in args:
            args.files = _expanded(args.files)
        args.command(args)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        _complain(error)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0

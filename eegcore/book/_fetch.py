"""All that the chapters would download, fetched before any of them starts."""

import sys
from collections.abc import Callable, Collection

from tqdm import tqdm

from eegcore._basics.errors import DataUnavailableError
from eegcore.data._bonn import bonn_downloads
from eegcore.data._delhi import delhi_downloads
from eegcore.data._download import Download, briefly
from eegcore.papers.studies.preseizure import preseizure_downloads

_ON_CHBMIT = {"preseizure-knn", "channel-svm"}
_BAR = "Downloading: {n} of {total} files|{bar}| {elapsed} gone, {remaining} left"


def fetch_first(chapters: Collection[str]) -> None:
    """Download the missing data under one progress bar, and say which could not be had."""
    sources: dict[str, Callable[[], list[Download]]] = {
        "Bonn": bonn_downloads,
        "New Delhi": delhi_downloads,
    }
    if _ON_CHBMIT.intersection(chapters):
        sources["CHB-MIT"] = preseizure_downloads

    downloads: list[tuple[str, Download]] = []
    failures: dict[str, DataUnavailableError] = {}
    with briefly():  # the book can be built without any of them
        for name, list_downloads in sources.items():
            try:
                downloads += [(name, download) for download in list_downloads()]
            except DataUnavailableError as error:
                failures[name] = error
        # Each is about a megabyte, so their count measures the work.
        with tqdm(total=len(downloads), bar_format=_BAR, delay=0.001, mininterval=0) as bar:
            for name, download in downloads:
                try:
                    if name not in failures:
                        download()
                        bar.update()
                except DataUnavailableError as error:
                    failures[name] = error
    for name, reason in failures.items():
        print(
            f"The {name} signals are not available: {reason} The chapters use bundled features "
            "or substitute data instead, and each page says so.",
            file=sys.stderr,
        )

"""The front page's figures, table and picture, from the chapters' results files."""

from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from eegcore import plots
from eegcore._basics.files import write_text
from eegcore._basics.results import Results
from eegcore.chapter._names import named

_TASKS = {
    "band-power": "healthy or seizure",
    "fuzzy-knn": "healthy or seizure",
    "five-class": "five classes",
    "preseizure-knn": "before a seizure",
    "channel-svm": "before a seizure",
}


def percentages(results: dict[str, Results]) -> dict[str, dict[str, str]]:
    """Every finding as a whole percentage, by chapter and key, for the prose pages to quote."""
    return {
        chapter: {
            key: f"{value:.0%}" for key, value in own["findings"].items() if value is not None
        }
        for chapter, own in results.items()
    }


def scoreboard(papers: dict[str, Results]) -> str:
    lines = ["| Paper | Published | Ours | Stricter | Verdicts |", "|---" * 5 + "|"]
    for name, results in papers.items():
        headline = results["headline"]
        claim = next(claim for claim in results["claims"] if claim["id"] == headline["claim"])
        paper = f"[{named(name)}](../notebooks/{name}.ipynb)<br>{_TASKS.get(name, '')}"
        shown = (claim["published"], claim["obtained"], headline["stricter"])
        figures = " | ".join("–" if value is None else f"{value:.1%}" for value in shown)
        verdicts = f"**{headline['tally'].capitalize()}.** {results.get('remark', '')}"
        lines.append(f"| {paper} | {figures} | {verdicts} |")
    return "\n".join(lines) + "\n"


def _draw(results: dict[str, Results], path: Path) -> None:
    trials = []
    for name in ("channel-svm", "preseizure-knn"):
        own = pd.DataFrame(results[name]["trials"])
        trials.append(own.assign(patient=f"{named(name)}, " + own.patient))
    draws = pd.concat(trials)
    plots.use_style()
    plots.invented_onsets(draws)
    # The file keeps the numbers that it draws, so that the README's copy can be checked.
    means = draws.groupby(["patient", "onsets", "split"]).score.mean()
    plt.savefig(path, dpi=160, metadata={"Description": means.to_json(double_precision=4)})
    plt.close()


def write_scoreboard(results: dict[str, Results], folder: Path) -> None:
    papers = {name: own for name, own in results.items() if own["headline"]}
    write_text(folder / "scoreboard.txt", scoreboard(papers))
    _draw(results, folder / "scoreboard.png")

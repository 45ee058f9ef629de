"""Pages that stand alone in one file. Whatever a user wrote stays text."""

import base64
import html
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib.pyplot as plt
from matplotlib.font_manager import get_font_names

from eegcore import __version__, plots
from eegcore.chapter._output import bullets
from eegcore.detection._model import NOTICE
from eegcore.detection._timeline import Detections

_STRIPS_A_FIGURE = 12
# For labels in Chinese, Japanese or Korean, which Matplotlib's own font lacks. They stay out of
# the chapters' style, where one with no bold face would make each diagram print a warning.
_SPARE_FONTS = (
    "Noto Sans CJK JP",
    "Droid Sans Fallback",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Arial Unicode MS",
)
_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>eegcore</title>
<style>
body { font: 16px/1.55 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% } li { overflow-wrap: anywhere } .table-scroll { overflow-x: auto }
table { border-collapse: collapse; margin: 1rem 0 } tbody th { text-align: left }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: right }
.warnings { background: #fff6e0; border-left: 4px solid #e69f00; padding: .1rem .5rem }
</style>
"""


def paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def last_figure(alt: str) -> str:
    picture = io.BytesIO()
    plt.savefig(picture, format="png")
    plt.close()
    encoded = base64.b64encode(picture.getvalue()).decode()
    return f'<img alt="{html.escape(alt)}" src="data:image/png;base64,{encoded}">'


@contextmanager
def drawing() -> Iterator[None]:
    """The book's style, with no window and no lasting change to Matplotlib's settings."""
    with plt.rc_context(), plt.ioff():
        plots.use_style()
        installed = [font for font in _SPARE_FONTS if font in get_font_names()]
        plt.rcParams["font.family"] = [*plt.rcParams["font.family"], *installed]
        yield


def warning_box(warnings: list[str]) -> list[str]:
    box = f'<div class="warnings">{bullets(warnings).data}</div>'
    return ["<h2>Warnings</h2>", box if warnings else paragraph("None.")]


def timeline_figures(detections: Sequence[Detections], *, labelled: bool) -> Iterator[str]:
    for first in range(0, len(detections), _STRIPS_A_FIGURE):
        plots.timelines(detections[first : first + _STRIPS_A_FIGURE], labelled=labelled)
        yield last_figure("The detector's output over each recording, with its detections.")


def page(title: str, parts: Sequence[str]) -> str:
    notice = f"<p><small>{NOTICE} This page was made by version {__version__}.</small></p>"
    return "\n".join([f"{_HEAD}<h1>{html.escape(title)}</h1>", notice, *parts, "</html>\n"])

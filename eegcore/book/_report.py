"""The ``your-data`` chapter, run on a user's recordings and cut down to one HTML file."""

import html
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from nbformat import NotebookNode

from eegcore._errors import InputError
from eegcore._files import write_text
from eegcore._types import PathArg
from eegcore.book._run import execute, tagged, write_results

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>eegcore report</title>
<style>
body { font: 16px/1.55 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% } li { overflow-wrap: anywhere } .table-scroll { overflow-x: auto }
table { border-collapse: collapse; margin: 1rem 0 } tbody th { text-align: left }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: right }
</style>
<h1>The papers' methods on your recordings</h1>
BODY
<p><small>Made by eegcore VERSION, a tool for research. It is no medical device.</small>
</html>
"""


def _markup(cell: NotebookNode) -> str:
    markdown = MarkdownIt("commonmark", {"html": False})
    if cell.cell_type == "markdown":
        return markdown.render(cell.source)
    parts = []
    for data in (output.get("data", {}) for output in cell.outputs):
        if "image/png" in data:
            alt = html.escape(cell.metadata.mystnb.image.alt)
            parts.append(
                f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"].strip()}">'
            )
        elif "text/html" in data:
            parts.append(data["text/html"])
        elif "text/markdown" in data:
            parts.append(markdown.render(data["text/markdown"]))
    return "\n".join(parts)


def write_report(index: PathArg, out: PathArg, **parameters: Any) -> Path:
    """Score the methods on labelled recordings, into ``report.html`` and ``report.json``.

    ``parameters`` are those of the ``your-data`` chapter. Returns the page's path.
    """
    page, index = Path(out, "report.html"), Path(index).absolute()
    if index.resolve() in (page.resolve(), page.with_suffix(".json").resolve()):
        raise InputError(f"The report would overwrite {index}. Choose another folder with --out.")
    if not index.exists():
        raise InputError(f"{index}: there is no such file or folder.")
    page.parent.mkdir(parents=True, exist_ok=True)  # fail now rather than after the run
    notebook, results = execute("your-data", {"index": str(index), **parameters})
    body = "\n".join(_markup(c) for c in notebook.cells if tagged(c, "report"))
    write_text(page, _PAGE.replace("VERSION", results["eegcore"]).replace("BODY", body))
    write_results(page.with_suffix(".json"), results)
    return page

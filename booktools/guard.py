"""The stored outputs that nbval compares each page with.

nbval reads only .ipynb files and sees only what cells show. So a page is stored as the notebook
that `running` makes of it.
"""

import re
import time
from pathlib import Path

import nbformat

from .figure_data import WATCH
from .pages import ROOT
from .running import run, steps

STORED = ROOT / "tests" / "outputs"
# Pixels differ between machines. HTML is a driven figure or a download, and has a text too.
PICTURES = ("image/png", "text/html")


class GuardError(Exception):
    """A page fails, or shows something that cannot be guarded."""


def sources(page: Path) -> list[str]:
    """Return the page's code cells and {eval} expressions, in the order in which they run."""
    return [step.source for step in steps(page)]


def is_fresh(page: Path, folder: Path = STORED) -> bool:
    """Tell whether the page has stored outputs, and they come from its present code."""
    stored = folder / f"{page.stem}.ipynb"
    return stored.exists() and [c.source for c in nbformat.read(stored, 4).cells] == sources(page)


def refresh(page: Path, folder: Path = STORED) -> str:
    """Run the page, store its outputs, and return a line that says so."""
    if not sources(page):
        raise GuardError(f"{page.name} has no code cells, so there is nothing to store")
    start = time.perf_counter()
    notebook, error = run(sources(page), folder, first=WATCH)
    if error:
        raise GuardError(f"{page.name}: {error}")
    notebook.metadata = {}
    for cell in notebook.cells:
        for output in cell.outputs:
            _keep_text(output, f"{page.name}: the cell that starts {cell.source[:60]!r}")
    target = folder / f"{page.stem}.ipynb"
    target.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")
    seconds = time.perf_counter() - start
    return f"Stored {len(notebook.cells)} cells of {page.name}, run in {seconds:.1f} s"


def _keep_text(output: nbformat.NotebookNode, where: str) -> None:
    if output.get("name") == "stderr":
        raise GuardError(f"{where} warns: {output.text}")
    data = output.get("data", {})
    is_download = data.get("text/html", "").startswith('<a class="pb-download"')
    if "text/html" in data and "image/png" not in data and not is_download:
        raise GuardError(f"{where} shows HTML, which the PDF would lose; use book.table")
    if re.search(r" at 0x[0-9a-fA-F]+>", data.get("text/plain", "")):
        raise GuardError(f"{where} shows an object's address; end it with plt.show()")
    for kind in PICTURES:
        data.pop(kind, None)
    if "metadata" in output:
        output.metadata = {}

"""The stored outputs that nbval compares each page with.

nbval reads only .ipynb files and sees only what cells show. So a page becomes a notebook of its
code cells, with one more cell for each number that {eval} puts into its prose.
"""

import re
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from .pages import ROOT, cells

STORED = ROOT / "tests" / "outputs"
EVAL = re.compile(r"\{eval\}`([^`]+)`|^(?:`{3,}|:{3,})\{eval\} +(.+)$", re.MULTILINE)
# Pixels differ between machines. The only HTML is a slider's, whose numbers are also given as text.
PICTURES = ("image/png", "text/html")


class GuardError(Exception):
    """A page fails, or shows something that cannot be guarded."""


def sources(page: Path) -> list[str]:
    """Return the page's code cells and {eval} expressions, in the order in which they run."""
    found = []
    for cell in cells(page):
        prose = cell.source
        if cell.cell_type == "code":
            found.append(cell.source)
            prose = cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")
        found += [(role or block).replace("\n", " ") for role, block in EVAL.findall(prose)]
    return found


def is_fresh(page: Path, folder: Path = STORED) -> bool:
    """Tell whether the page has stored outputs, and they come from its present code."""
    stored = folder / f"{page.stem}.ipynb"
    return stored.exists() and [c.source for c in nbformat.read(stored, 4).cells] == sources(page)


def refresh(page: Path, folder: Path = STORED) -> str:
    """Run the page, store its outputs, and return a line that says so."""
    code = [new_code_cell(source, id=f"c{i}") for i, source in enumerate(sources(page))]
    if not code:
        raise GuardError(f"{page.name} has no code cells, so there is nothing to store")
    notebook = new_notebook(cells=code)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": folder}},
    )
    start = time.perf_counter()
    try:
        client.execute()
    except CellExecutionError as error:
        raise GuardError(f"{page.name}: {error}") from error
    notebook.metadata = {}
    for cell in notebook.cells:
        for output in cell.outputs:
            _keep_text(output, f"{page.name}: the cell that starts {cell.source[:60]!r}")
    target = folder / f"{page.stem}.ipynb"
    target.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")
    return f"Stored {len(code)} cells of {page.name}, run in {time.perf_counter() - start:.1f} s"


def _keep_text(output: nbformat.NotebookNode, where: str) -> None:
    if output.get("name") == "stderr":
        raise GuardError(f"{where} warns: {output.text}")
    data = output.get("data", {})
    if "text/html" in data and "image/png" not in data:
        raise GuardError(f"{where} shows HTML, which the PDF would lose; use book.table")
    if re.search(r" at 0x[0-9a-fA-F]+>", data.get("text/plain", "")):
        raise GuardError(f"{where} shows an object's address; end it with plt.show()")
    for kind in PICTURES:
        data.pop(kind, None)
    if "metadata" in output:
        output.metadata = {}

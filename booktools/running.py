"""Running a page: its code cells, and one more cell for each number that {eval} puts in its prose.

The build and the stored outputs both come from here, so nbval sees all that the site shows.
"""

import base64
import re
import shutil
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import myst_nb.sphinx_
from myst_nb.core.execute import NotebookClientBase
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from sphinx.application import Sphinx
from sphinx.config import Config

from . import opened, phone, reuse
from .pages import CHECK, EXAMPLE, cells, is_notebook, tags

EVAL = re.compile(r"\{eval\}`([^`]+)`|^(?:`{3,}|:{3,})\{eval\} +(.+)$", re.MULTILINE)
KERNELS = 2  # At once. The largest page needs about 600 MB.
CELL_SECONDS = 180
NARROW = "_images/narrow"  # in the site


class Step(NamedTuple):
    source: str
    in_prose: bool
    is_check: bool = False
    is_about_example: bool = False


class Run(NamedTuple):
    notebook: NotebookNode  # With a cell for each step.
    error: CellExecutionError | None  # The steps after it have no outputs.


def steps(page: Path) -> Iterator[Step]:
    """Yield the page's code cells and {eval} expressions, in the order in which they run."""
    for cell in cells(page):
        prose = cell.source
        if cell.cell_type == "code":
            is_check = CHECK in tags(cell)
            yield Step(cell.source, False, is_check, is_check and EXAMPLE in tags(cell))
            prose = cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")
        for role, block in EVAL.findall(prose):
            yield Step((role or block).replace("\n", " "), in_prose=True)


def run(code: list[str], folder: Path, first: str) -> Run:
    """Run a page's steps in a new kernel, which works in `folder` and starts with `first`."""
    notebook = new_notebook(cells=[new_code_cell(s, id=f"c{i}") for i, s in enumerate(code)])
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=CELL_SECONDS,
        record_timing=False,
        coalesce_streams=True,
        extra_arguments=[f"--IPKernelApp.exec_lines={first}"],
        resources={"metadata": {"path": folder}},
    )
    try:
        client.execute()
    except CellExecutionError as error:
        return Run(notebook, error)
    return Run(notebook, None)


def _advice(page: Path, failed: Run) -> str:
    for step, cell in zip(steps(page), failed.notebook.cells, strict=True):
        if step.is_about_example and any(out.output_type == "error" for out in cell.outputs):
            return (
                "It checks the book's example. With yours, turn off example_checks in _config.yml."
            )
    return ""


class _FinishedPage(NotebookClientBase):
    """Hands myst-nb the outputs of a page's run, where its own client would start a kernel."""

    def __init__(self, notebook: NotebookNode, page: Path, result: Run, *settings: Any) -> None:
        super().__init__(notebook, page, *settings)
        if result.error:
            message = f"a cell failed: {result.error}{_advice(page, result)}"
            self.logger.warning(message, subtype="exec")
        else:  # IPython shows an error in drawing an output, but does not fail the cell
            for output in (output for cell in result.notebook.cells for output in cell.outputs):
                if output.output_type == "error":
                    self.logger.warning(f"an output failed: {output.evalue}", subtype="exec")
        notebook.metadata.language_info = result.notebook.metadata.language_info
        self._values: dict[str, deque[list[NotebookNode]]] = defaultdict(deque)
        own_cells, count = (cell for cell in notebook.cells if cell.cell_type == "code"), 0
        for step, done in zip(steps(page), result.notebook.cells, strict=True):
            if step.in_prose:
                self._values[step.source].append(done.outputs)
                continue
            cell = next(own_cells)
            if step.is_check:
                continue
            count += 1
            cell.outputs, cell.execution_count = done.outputs, count
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count

    def eval_variable(self, name: str) -> list[NotebookNode]:
        return self._values[name].popleft()


def code_of(page: Path, config: Config) -> list[str]:
    """Return what a build runs for each step. A teacher may turn off the example's checks."""
    return [
        "" if step.is_about_example and not config.example_checks else step.source
        for step in steps(page)
    ]


def _run_or_recall(page: Path, code: list[str]) -> Run:
    if notebook := reuse.recall(page, code):
        return Run(notebook, None)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "opened")
        result = run(code, page.parent, f"{opened.watcher(log)}; {phone.WATCH}")
        if not result.error:
            reuse.keep(page, result.notebook, {__file__, phone.__file__, *opened.files(log)})
    return result


def _store_narrow_figures(notebook: NotebookNode, folder: Path | None) -> None:
    """Take them out of the outputs, into files that are named by the numbers of their cells."""
    if folder:
        shutil.rmtree(folder, ignore_errors=True)  # those of an earlier build
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            picture = output.get("data", {}).pop(phone.KIND, None)
            if picture and folder:
                folder.mkdir(parents=True, exist_ok=True)
                (folder / f"{index}.png").write_bytes(base64.b64decode(picture))


def setup(app: Sphinx) -> None:
    """Run the pages side by side, ahead of Sphinx.

    myst-nb would run them one at a time, since two of the extensions cannot read in parallel.
    """
    pool, runs = ThreadPoolExecutor(KERNELS), dict[Path, Future[Run]]()

    def start(app: Sphinx, env: Any, names: list[str]) -> None:
        for page in filter(is_notebook, (Path(env.doc2path(name)) for name in names)):
            runs[page] = pool.submit(_run_or_recall, page, code_of(page, app.config))

    def client(notebook: NotebookNode, source: str, config: Any, logger: Any, _: Any) -> Any:
        page = Path(source)
        finished = _FinishedPage(notebook, page, runs.pop(page).result(), config, logger)
        folder = Path(app.outdir, NARROW, app.env.docname)
        _store_narrow_figures(notebook, folder if app.builder.format == "html" else None)
        return finished

    myst_nb.sphinx_.create_client = client
    app.add_config_value("example_checks", True, "env")
    app.connect("env-before-read-docs", start)
    app.connect("build-finished", lambda app, error: pool.shutdown(cancel_futures=True))

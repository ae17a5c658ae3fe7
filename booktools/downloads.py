"""Write each page's notebooks into the site, and link to them."""

import base64
import io
import json
import shutil
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole

from .notebooks import convert
from .pages import is_notebook

FULL = "notebooks"
STUDENT = "student-notebooks"

logger = logging.getLogger(__name__)


class NotebookLink(ReferenceRole):
    """The roles {notebook}`lab`, {student-notebook}`lab` and {student-notebook}`all`."""

    def __init__(self, folder: str) -> None:
        super().__init__()
        self.folder = folder

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        folder = self.folder if self.config.with_solutions else STUDENT
        path, page = f"{folder}.zip", f"chapters/{self.target}"
        if self.target != "all":
            path = f"{folder}/{self.target}.ipynb"
            source = Path(self.env.srcdir, f"{page}.md")
            if not (source.is_file() and is_notebook(source)):
                logger.warning("no such notebook: %s", self.target, location=self.get_location())
        text = self.title if self.has_explicit_title else Path(path).name
        is_left_out = self.target != "all" and page not in self.env.found_docs
        if self.env.app.builder.format != "html" or is_left_out:
            return [nodes.Text(text)], []
        link = nodes.reference("", text, refuri=f"../{path}", classes=["notebook-link"])
        return [link], []


def write_notebooks(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Convert the finished page, and offer the result under its title."""
    if doctree is None or not is_notebook(Path(app.env.doc2path(page))):
        return
    executed = nbformat.read(Path(app.outdir).parent / "jupyter_execute" / f"{page}.ipynb", 4)
    _shrink_pictures(executed)
    name = f"{Path(page).name}.ipynb"
    body = context["body"]
    folders = [FULL, STUDENT] if app.config.with_solutions else [STUDENT]
    for folder in folders:
        notebook = convert(body, executed, solutions=folder == FULL)
        _write(Path(app.outdir), f"{folder}/{name}", nbformat.writes(notebook))
    links = f'<a href="../{folders[0]}/{name}" download>Download as a notebook</a>'
    if 'class="solution' in body:
        links += f' · <a href="../{STUDENT}/{name}" download>without the solutions</a>'
    body = body.replace("</h1>", f'</h1>\n<p class="notebook-links">{links}</p>', 1)
    context["body"] = body


def _shrink_pictures(notebook: nbformat.NotebookNode) -> None:
    """The site holds each notebook six times, and 256 colours take under half of the space."""
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if "image/png" in output.get("data", {}):
            full, small = io.BytesIO(base64.b64decode(output.data["image/png"])), io.BytesIO()
            Image.open(full).convert("RGB").quantize().save(small, "png")
            output.data["image/png"] = base64.b64encode(small.getvalue()).decode()


def _write(site: Path, path: str, text: str) -> None:
    """Write a file, and a copy inside a script, from which book.js saves it without a server."""
    script = f"(window.bookFiles ??= {{}})[{json.dumps(path)}] = {json.dumps(text)};\n"
    for target, content in {site / path: text, site / "_saved" / f"{path}.js": script}.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(content, "utf-8", newline="\n")


def mark_links(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Make a browser save a linked notebook, and not show it as JSON."""
    if "body" in context:
        link = '<a class="notebook-link '
        context["body"] = context["body"].replace(link, link.replace("<a", "<a download"))


def number_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Mark each cell on the page with its place in the executed notebook."""
    for node in doctree.findall(nodes.container):
        if node.get("nb_element") == "cell_code":
            node["classes"].append(f"cell-{node['cell_index']}")


def write_archives(app: Sphinx, error: Exception | None) -> None:
    """Pack each set of notebooks into one file, for a class that works offline."""
    for folder in (FULL, STUDENT):
        if error is None and Path(app.outdir, folder).is_dir():
            shutil.make_archive(str(Path(app.outdir, folder)), "zip", app.outdir, folder)


def setup(app: Sphinx) -> None:
    """Register the roles and the steps above."""
    app.add_role("notebook", NotebookLink(FULL))
    app.add_role("student-notebook", NotebookLink(STUDENT))
    app.connect("doctree-read", number_cells)
    app.connect("html-page-context", write_notebooks)
    app.connect("html-page-context", mark_links)
    app.connect("build-finished", write_archives)

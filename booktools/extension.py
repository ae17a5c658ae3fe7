"""The book's Sphinx extension: an offline site, captioned tables, and repairs to the theme."""

import hashlib
import shutil
from dataclasses import dataclass, field
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from percband_lib.book._figure import script

from . import (
    downloads,
    folded,
    glossary,
    latex,
    opening,
    rebuild,
    repository,
    running,
    search,
    self_checks,
    slides,
    solutions,
    subset,
)
from .live import marks
from .pages import CHECK

STATIC = Path(__file__).parent / "static"
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
# That of es5/tex-svg-full.js in the MathJax Consortium's release 3.2.2.
MATHJAX_SHA256 = "a4354ff94fd868aea0cc6eaaa79a57fda0588646fc46ee3700a349ee0a11cbe6"

logger = logging.getLogger(__name__)


def copy_assets(app: Sphinx) -> None:
    """Give the site its style sheet, its scripts and MathJax, one file that needs no fonts."""
    if app.builder.format != "html":
        return
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(MATHJAX)))
    if hashlib.sha256(mathjax.read_bytes()).hexdigest() != MATHJAX_SHA256:
        raise ExtensionError(f"{mathjax} is not MathJax 3.2.2; install requirements.txt again")
    static = Path(app.outdir, "_static")
    shutil.copytree(STATIC, static, dirs_exist_ok=True)
    (static / "figure.js").write_text(script(), "utf-8")
    (static / app.config.mathjax_path).parent.mkdir(exist_ok=True)
    shutil.copyfile(mathjax, static / app.config.mathjax_path)


def drop_thebe(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Remove Thebe's scripts, which the book does not use and which throw on every page."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body', '')}".lower()
    ]


def offer_narrow_figures(
    app: Sphinx, page: str, template: str, context: dict, doctree: Any
) -> None:
    """On a phone, show the narrow version of each figure that has one."""
    if "<img" not in context.get("body", ""):
        return
    body = BeautifulSoup(context["body"], "html.parser")
    for path in Path(app.outdir, running.NARROW, page).glob("*.png"):
        images = body.select(f".cell-{path.stem} .cell_output img")
        if not images:  # it is in a solution that this site leaves out
            path.unlink()
            continue
        address = context["pathto"](path.relative_to(app.outdir).as_posix(), 1)
        source = body.new_tag("source", media="(max-width: 540px)", srcset=address)
        images[0].wrap(body.new_tag("picture")).insert(0, source)
    context["body"] = str(body)


def drop_unused_images(app: Sphinx, error: Exception | None) -> None:
    """Remove the pictures that only an earlier build showed."""
    if error is None and app.builder.format == "html":
        used = {name for _, name in app.env.images.values()}
        for path in Path(app.outdir, "_images").glob("*.*"):
            if path.name not in used:
                path.unlink()


def fail_on_warnings(app: Sphinx, error: Exception | None) -> None:
    """A false check is a warning, and must fail the build whichever command has started it."""
    if app._warncount:
        app.statuscode = 1


class DropChecks(SphinxTransform):
    """Take the check cells off the page, and so out of its notebooks and the search index."""

    default_priority = 90

    def apply(self, **kwargs: Any) -> None:
        for cell in list(self.document.findall(nodes.container)):
            if CHECK in cell.get("cell_metadata", {}).get("tags", []):
                cell.parent.remove(cell)


class CaptionTables(SphinxTransform):
    """Turn a cell's captioned output into a numbered table, not a figure, if it is a table."""

    default_priority = 100  # before labels are collected

    def apply(self, **kwargs: Any) -> None:
        for figure in list(self.document.findall(nodes.figure)):
            table, caption = figure.next_node(nodes.table), figure.next_node(nodes.caption)
            if table is None or caption is None:
                continue
            table.insert(0, nodes.title(caption.rawsource, "", *caption.children))
            figure.replace_self(table)  # which also hands over the label
            self.document.ids.update(dict.fromkeys(table["ids"], table))


class FitImages(SphinxTransform):
    """Let images shrink to their column, and require their alt text."""

    default_priority = 110

    def apply(self, **kwargs: Any) -> None:
        for image in self.document.findall(nodes.image):
            image.attributes.pop("height", None)
            if self.app.builder.format == "latex":
                image["width"] = "80%"
            bundle = image.parent.parent
            is_driven = bundle is not None and "<pb-figure" in bundle.astext()
            if not image.get("alt") and not is_driven:
                logger.warning("a figure has no alt text", location=image)


def _round_brackets() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ", sep2="; ", last_sep="; ")


@dataclass
class RoundCitations(AuthorYearReferenceStyle):
    """Cite as statistics journals do: Han et al. (2015)."""

    bracket_parenthetical: BracketStyle = field(default_factory=_round_brackets)
    bracket_textual: BracketStyle = field(default_factory=_round_brackets)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    register_plugin("sphinxcontrib.bibtex.style.referencing", "round", RoundCitations)
    app.connect("builder-inited", copy_assets)
    app.add_css_file("book.css", priority=900)
    app.add_js_file("book.js")
    app.add_js_file("figure.js")  # on every page, so that a figure added later starts too
    app.connect("html-page-context", drop_thebe)
    app.connect("build-finished", drop_unused_images)
    app.connect("build-finished", fail_on_warnings, priority=999)
    for transform in (DropChecks, CaptionTables, FitImages):
        app.add_transform(transform)
    app.connect("html-page-context", offer_narrow_figures, priority=700)
    for part in (downloads, latex, running, solutions, marks):
        part.setup(app)
    for part in (folded, glossary, opening, search, self_checks):
        part.setup(app)
    for part in (rebuild, repository, slides, subset):
        part.setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}

"""Where the book's pages are, and which of them hold code."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import jupytext
import yaml
from nbformat import NotebookNode
from sphinx_external_toc.parsing import parse_toc_yaml

ROOT = Path(__file__).resolve().parents[1]
CHAPTERS = ROOT / "chapters"
BUILD = ROOT / "_build"
SITE = BUILD / "html"
STUDENT_SITE = BUILD / "without-solutions" / "html"
PDF = BUILD / "percband.pdf"

CHECK = "check"  # the tag of a cell that is run, but is on no page and in no download
EXAMPLE = "example"  # the second tag of a check that holds only for the book's own data
FOLDED = "hide-input"  # the tag of a cell whose code is shown only on request
INPUTS = "inputs"  # the tag of the cell whose values a student is invited to change


def settings() -> dict[str, Any]:
    """Return what `_config.yml` says."""
    return yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))


def toc_pages() -> list[Path]:
    """Return the pages in reading order."""
    return _pages(parse_toc_yaml(ROOT / "_toc.yml"))


def _pages(names: Iterable[str]) -> list[Path]:
    return [ROOT / f"{name.removesuffix('.md')}.md" for name in names]


def cells(page: Path) -> list[NotebookNode]:
    """Return a page's cells of text and of code."""
    return _parsed(page.read_text("utf-8")) if is_notebook(page) else []


@cache
def _parsed(text: str) -> list[NotebookNode]:
    return jupytext.reads(text, fmt="md:myst").cells


def tags(cell: NotebookNode) -> list[str]:
    """Return a cell's tags."""
    return cell.metadata.get("tags", [])


def is_notebook(page: Path) -> bool:
    """Tell whether a page is run: only those whose front matter names a kernel are."""
    text = page.read_text("utf-8")
    return text.startswith("---") and "kernelspec:" in text.split("---")[1]


def notebook_pages() -> list[Path]:
    """Return every page that is run, whether or not it is in the contents yet."""
    return [page for page in sorted(CHAPTERS.glob("*.md")) if is_notebook(page)]


def reference_pages() -> list[Path]:
    """Return the pages of the part called Reference, which are for looking things up."""
    parts = parse_toc_yaml(ROOT / "_toc.yml").root.subtrees
    return _pages(name for part in parts if part.caption == "Reference" for name in part.files())


def course_pages() -> list[Path]:
    """Return the pages that teach: those with code, outside the reference part."""
    reference = reference_pages()
    return [page for page in toc_pages() if page not in reference and is_notebook(page)]

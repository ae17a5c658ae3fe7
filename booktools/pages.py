"""Where the book's pages are, and which of them hold code."""

from pathlib import Path

import jupytext
import yaml
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[1]
CHAPTERS = ROOT / "chapters"
BUILD = ROOT / "_build"
SITE = BUILD / "html"
STUDENT_SITE = BUILD / "without-solutions" / "html"
PDF = BUILD / "percband.pdf"

CHECK = "check"  # the tag of a cell that is run, but is on no page and in no download
FOLDED = "hide-input"  # the tag of a cell whose code is shown only on request
INPUTS = "inputs"  # the tag of the cell whose values a student is invited to change


def toc_pages() -> list[Path]:
    """Return the pages in reading order."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    names = [chapter["file"] for part in toc["parts"] for chapter in part["chapters"]]
    return [ROOT / f"{name}.md" for name in [toc["root"], *names]]


def cells(page: Path) -> list[NotebookNode]:
    """Return a page's cells of text and of code."""
    return jupytext.read(page, fmt="md:myst").cells if is_notebook(page) else []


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
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    parts = [part for part in toc["parts"] if part["caption"] == "Reference"]
    return [ROOT / f"{chapter['file']}.md" for part in parts for chapter in part["chapters"]]


def course_pages() -> list[Path]:
    """Return the pages that teach: those with code, outside the reference part."""
    reference = reference_pages()
    return [page for page in toc_pages() if page not in reference and is_notebook(page)]

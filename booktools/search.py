"""The index that `static/search.js` reads: each page's passages, as plain text.

Sphinx's own index does not know how often a page uses a word, or where. To quote a match it would
fetch the page, which a browser forbids from a folder.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from pylatexenc.latex2text import LatexNodes2Text
from sphinx.application import Sphinx

from .pages import reference_pages

PASSAGES = "h1, h2, h3, dt, p, .cell_input pre"
# These are folded, or are not the page's own words.
NOT_SEARCHED = ".toctree-wrapper, .solution, .exercise-hint, .reason, .tag_hide-input .cell_input"


@cache
def _plain(formula: str) -> str:
    return LatexNodes2Text().latex_to_text(formula).strip()


def _text(node: Any) -> str:
    if not isinstance(node, Tag):
        return str(node)
    classes = node.get_attribute_list("class")
    if "math" in classes:
        return _plain(node.get_text())
    return "" if "headerlink" in classes else "".join(map(_text, node.children))


def passages(body: BeautifulSoup) -> list[tuple[str, str, str]]:
    """Return the kind, the id and the text of each passage. One that has no id is given one."""
    skipped = {id(node) for part in body.select(NOT_SEARCHED) for node in part.descendants}
    found: list[tuple[str, str, str]] = []
    for node in body.select(PASSAGES):
        text = " ".join(_text(node).split())
        if id(node) in skipped or not text:
            continue
        target = node.parent if node.name.startswith("h") and node.parent else node
        anchor = str(target.attrs.setdefault("id", f"passage-{len(found)}"))
        classes = node.get_attribute_list("class")
        if "sig" in classes:  # a name of the library
            text = text.partition("(")[0]
        found.append(("title" if "admonition-title" in classes else node.name, anchor, text))
    return found


def _stored(app: Sphinx, page: str) -> Path:
    """Each page's part of the index is kept, since a later build may not write the page."""
    return Path(app.doctreedir, f"{page}.passages.json")


def gather(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Store the passages of a page that is being written."""
    if doctree is not None:
        body = BeautifulSoup(context["body"], "html.parser")
        _stored(app, page).write_text(json.dumps(passages(body)), "utf-8")
        context["body"] = str(body)


def take_over(app: Sphinx) -> None:
    """Write our index in the place of Sphinx's."""

    def write() -> None:
        pages = sorted(app.env.found_docs)
        index = {page: json.loads(_stored(app, page).read_bytes()) for page in pages}
        text = f"Search.setIndex({json.dumps(index, ensure_ascii=False)});\n"
        Path(app.outdir, "searchindex.js").write_text(text, "utf-8")

    if app.builder.format == "html":
        builder: Any = app.builder
        builder.load_indexer = builder.index_page = lambda *arguments: None
        builder.dump_search_index = write


def setup(app: Sphinx) -> None:
    """Register the steps above, and hand the script Sphinx's own parts once they have loaded."""
    reference = json.dumps([f"chapters/{page.stem}" for page in reference_pages()])
    start = f"rankSearch(Search, new Stemmer(), stopwords, _finishSearch, {reference})"
    app.add_js_file("search.js")
    app.add_js_file(None, body=f'document.addEventListener("DOMContentLoaded", () => {start});')
    app.connect("builder-inited", take_over)
    app.connect("html-page-context", gather, priority=300)

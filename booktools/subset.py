"""Let any subset of the pages build.

A reference to a page that `_toc.yml` leaves out becomes plain text. One to nothing still fails.
"""

import pkgutil
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_external_toc.api import Document, FileItem, TocTree

from . import glossary, labels

API, BIBLIOGRAPHY = "chapters/api", "chapters/bibliography"
# What has no number here is named by its kind, with which its label starts.
KINDS = {
    "def": "a definition",
    "ex": "an exercise",
    "fig": "a figure",
    "tab": "a table",
    "thm": "a theorem",
}


class UnlinkLeftOut(SphinxPostTransform):
    """Replace those references before anything tries to resolve them."""

    default_priority = 3

    def run(self, **kwargs: Any) -> None:
        places = labels.places(Path(self.app.srcdir, "chapters"))
        for link in list(self.document.findall(addnodes.pending_xref)):
            if self._is_left_out_entry(link):
                link.replace_self(link.children)
            elif place := places.get(label := link["reftarget"]):
                page = f"chapters/{place.page}"
                if page not in self.env.found_docs:
                    link.replace_self(_in_words(link, label, place))
                elif label.startswith(("ch-", "sec-")) and page not in self.env.toc_secnumbers:
                    _by_title(link)

    def _is_left_out_entry(self, link: nodes.Element) -> bool:
        """Tell whether this is a term of an absent glossary, or a name of an absent API page."""
        target, pages = link["reftarget"], self.env.found_docs
        if link["reftype"] == "term" and glossary.GLOSSARY not in pages:
            return " ".join(target.lower().split()) in map(str.lower, glossary.terms())
        if link["refdomain"] == "py" and API not in pages and target.startswith("percband_lib"):
            try:
                return pkgutil.resolve_name(target) is not None
            except (AttributeError, ImportError, ValueError):
                return False
        return False


def _in_words(link: nodes.Element, label: str, place: labels.Place) -> list[nodes.Node]:
    text, kind = link.astext(), label.partition("-")[0]
    if link.get("refexplicit") and "%s" not in text:
        return list(link[0].children)
    if kind == "eq":  # Its number stands in brackets, and often beside its name.
        return [nodes.Text("(an equation of the full book)")]
    if kind in KINDS:
        words = f"{KINDS[kind]} of the full book"
    else:
        words = f"“{place.section}” in the full book"
    before = "".join(node.astext() for node in link.parent[: link.parent.index(link)])
    if re.search(r"(^|[.?!])\s*$", before):
        words = words[0].upper() + words[1:]
    return [nodes.Text(words)]


def _by_title(link: nodes.Element) -> None:
    """In a part that is not numbered, a chapter is known by its title."""
    if link["reftype"] == "numref":
        link["reftype"], link["refexplicit"] = "ref", False


def keep_bibliography(app: Sphinx, config: Config) -> None:
    """Every citation needs the bibliography, so it is added to contents that lack it."""
    contents = config.external_site_map
    if not {BIBLIOGRAPHY, f"{BIBLIOGRAPHY}.md"} & set(contents):
        contents[BIBLIOGRAPHY] = Document(BIBLIOGRAPHY)
        if not contents.root.subtrees:
            contents.root.subtrees.append(TocTree([], titlesonly=True))
        contents.root.subtrees[-1].items.append(FileItem(BIBLIOGRAPHY))
        config.exclude_patterns = [p for p in config.exclude_patterns if p != f"{BIBLIOGRAPHY}.md"]


def setup(app: Sphinx) -> None:
    """Register the steps above."""
    app.add_post_transform(UnlinkLeftOut)
    app.connect("config-inited", keep_bibliography, priority=910)  # once the contents are read

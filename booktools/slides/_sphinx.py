"""The decks as a part of the site: they are made with it, and a page can link to them."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from . import _decks
from ._quoting import SlideError, left_out

FOLDER = "slides"  # in the site

logger = logging.getLogger(__name__)


def _has_decks(app: Sphinx) -> bool:
    # The decks' notes give answers away.
    return app.builder.format == "html" and app.config.with_slides and app.config.with_solutions


class DeckList(SphinxDirective):
    """A link to each deck of this site."""

    def run(self) -> list[nodes.Node]:
        if not _has_decks(self.env.app):
            return []
        self.env.note_reread()  # since a deck may be added at any time
        absent = left_out({Path(name).name for name in self.env.found_docs})
        links = nodes.bullet_list()
        for deck in _decks.read(_decks.SOURCES, absent):
            link = nodes.reference("", deck.title, refuri=f"../{FOLDER}/{deck.path.stem}.html")
            links += nodes.list_item("", nodes.paragraph("", "", link))
        return [links]


def _add_decks(app: Sphinx, error: Exception | None) -> None:
    if error is None and _has_decks(app):
        site = Path(app.outdir)
        for earlier in site.glob(f"{FOLDER}/*.html"):
            earlier.unlink()
        try:
            _decks.build(site, site / FOLDER)
        except SlideError as fault:
            logger.warning("%s", fault)


def setup(app: Sphinx) -> None:
    """Register the directive {decks}, and the step that makes them."""
    app.add_config_value("with_slides", True, "env")
    app.add_directive("decks", DeckList)
    app.connect("build-finished", _add_decks)

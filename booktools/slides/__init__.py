"""The lectures' slides: Markdown files in this folder, shown with reveal.js.

Figures, tables, statements, formulas and numbers are taken from the built site.
"""

from ._decks import SOURCES, build
from ._quoting import SlideError
from ._sphinx import setup

__all__ = ["SOURCES", "SlideError", "build", "setup"]

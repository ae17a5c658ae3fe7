"""Display helpers for the book's pages: one figure style, tables, downloads and driven figures.

They live in the library so that a chapter's notebook runs with nothing else installed.
They compute no statistics, and ``import percband_lib`` does not load them.
"""

from percband_lib._core.show.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED

from ._crossing import crossing
from ._download import download
from ._figure import Control
from ._layers import Crosses, Dots, Fill, Line, Panel, between
from ._slider import slider
from ._studies import studies
from ._style import use_style
from ._table import table

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "Control",
    "Crosses",
    "Dots",
    "Fill",
    "Line",
    "Panel",
    "between",
    "crossing",
    "download",
    "slider",
    "studies",
    "table",
    "use_style",
]

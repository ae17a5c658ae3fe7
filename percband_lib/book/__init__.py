"""Display helpers for the book's pages: one figure style, tables, and figures with sliders.

They live in the library so that a chapter's notebook runs with nothing else installed.
They compute no statistics, and ``import percband_lib`` does not load them.
"""

from ._layers import Dots, Fill, Line, Panel
from ._slider import Control, slider
from ._style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, use_style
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
    "Dots",
    "Fill",
    "Line",
    "Panel",
    "slider",
    "table",
    "use_style",
]

"""Figures as bytes. They need no display, and names from the user's file stay text."""

import io
import logging

from percband_lib._core.show.document import Picture

# Notes on font caches and folders would otherwise go to stderr.
logging.getLogger("matplotlib").setLevel(logging.ERROR)

from matplotlib import style  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402

_STYLE = {
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titley": 1.0,  # To place it by itself, Matplotlib would measure every label.
    "svg.fonttype": "none",  # The browser draws the text, and it has fonts for every script.
}


def drawn(picture: Picture, kind: str) -> bytes:
    with style.context(["default", _STYLE]):
        figure = Figure(figsize=(8, picture.height), layout="constrained")
        buffer = io.BytesIO()
        picture.draw(figure)
        figure.savefig(buffer, format=kind, dpi=160)
        return buffer.getvalue()

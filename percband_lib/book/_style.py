"""The one style of the book's figures."""

import sys
from typing import Any

import matplotlib as mpl
from cycler import cycler

from percband_lib._core.show.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.8, 3.9),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "font.size": 11,
    # Dashes change with the colour, so that lines stay apart in black and white.
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, PURPLE, ORANGE, GREY])
    + cycler(linestyle=["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3))]),
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.7,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
}


def use_style() -> None:
    """Give every later Matplotlib figure the book's style.

    In a notebook, figures are also drawn at twice the screen's resolution.
    """
    mpl.rcParams.update(STYLE)
    if "ipykernel" in sys.modules:
        import matplotlib.pyplot as plt
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        plt.close(plt.figure())  # starting the backend resets the format, so start it first
        set_matplotlib_formats("retina")

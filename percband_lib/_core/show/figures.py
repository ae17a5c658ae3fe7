"""The palette, and the drawing of a band. Matplotlib is slow to import, so it is imported late."""

from itertools import cycle
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..checks import Array
from ..kinds import Axes, Record

# Mid tones, which stand out from a white page and from a dark one.
BLUE, RED, GREEN, PURPLE, ORANGE = "#1f7ac0", "#d55e00", "#009e73", "#b565a7", "#c98a00"
GREY, INK = "#808080", "#222222"
LOOKS: list[Record] = [  # One for each group of results.
    {"color": colour, "marker": marker}
    for colour, marker in zip((BLUE, RED, GREEN, PURPLE, ORANGE), "os^DP", strict=True)
]
# Matplotlib's own font has no Chinese, Japanese or Korean. Windows, macOS and Linux have these.
EAST_ASIAN_FONTS = (
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Arial Unicode MS",
    "Hiragino Sans GB",
    "Apple SD Gothic Neo",
    "Noto Sans CJK JP",
    "WenQuanYi Micro Hei",
    "Droid Sans Fallback",
)


def plain_text() -> Record:
    """Properties that show a user's text as it stands. Matplotlib falls back along the fonts."""
    from matplotlib import font_manager, rcParams

    installed = font_manager.get_font_names()  # It would log a warning for each absent font.
    fonts = [*rcParams["font.family"], *(name for name in EAST_ASIAN_FONTS if name in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def new_axes(**options: Any) -> Any:
    import matplotlib.pyplot as plt

    return plt.subplots(**options)[1]


def next_column(ax: Axes, label: str) -> int:
    """The place of one more sample that has no x, beside those that are drawn already."""
    labels = [tick.get_text() for tick in ax.get_xticklabels()] if ax.has_data() else []
    ax.set_xticks(range(len(labels) + 1), [*labels, label], **plain_text())
    return len(labels)


def draw_data(ax: Axes, x: Array, y: Array, censored: Any, look: Any) -> None:
    """A censored result is an open triangle that points to where its true value is."""
    many = len(x) > 500  # More dots than this would hide the band, and swell a vector file.
    grey = "0.7" if many else "0.4"
    look = {"color": grey, "marker": "o", "ls": "", "rasterized": many, "zorder": 1.5} | look
    ax.plot(x[censored == 0], y[censored == 0], ms=1 if many else 4, **look)
    for sign, marker, label in (1, "^", "right-censored"), (-1, "v", "left-censored"):
        if (these := censored == sign).any():
            ax.plot(
                x[these], y[these], fillstyle="none", **look | {"marker": marker, "label": label}
            )


def draw_residuals(
    axes: tuple[Axes, Axes], x: Array, name: str, scores: Array, groups: Any, censored: Any = 0
) -> None:
    """The scores against x, and the measured ones against normal scores."""
    against_x, against_normal = axes
    censored = np.broadcast_to(censored, len(x))
    for group, look in zip(np.unique(groups), cycle(LOOKS)):
        own = groups == group
        draw_data(against_x, x[own], scores[own], censored[own], look)
    against_x.axhline(0, color=GREY, linewidth=1)
    against_x.set_xlabel(name, **plain_text())
    against_x.set_ylabel("Standardised residual")
    order = np.argsort(scores)
    measured = censored[order] == 0
    normal = ndtri(_plotting_positions(measured, censored.min() < 0))
    against_normal.plot(normal, normal, color=GREY, linewidth=1)
    draw_data(against_normal, normal, scores[order][measured], 0 * normal, {"color": INK})
    against_normal.set_xlabel("Normal score")


def _plotting_positions(measured: Any, from_the_top: bool) -> Array:
    """The middle of each step of the Kaplan-Meier estimate: (i - ½)/n with no censoring."""
    if from_the_top:
        return 1 - _plotting_positions(measured[::-1], False)[::-1]
    surviving = np.cumprod(1 - measured / np.arange(len(measured), 0, -1))
    return (1 - (surviving + np.r_[1.0, surviving[:-1]]) / 2)[measured]


def log_axis(ax: Axes, which: str) -> None:
    from matplotlib.ticker import AutoLocator, LogLocator, NullFormatter

    class Readable(LogLocator):
        """Within a power of ten the ticks are evenly spaced, and within three at 1, 2 and 5."""

        def tick_values(self, vmin: float, vmax: float) -> Any:
            if 0 < vmax < 10 * vmin:
                return [tick for tick in AutoLocator().tick_values(vmin, vmax) if tick > 0]
            self.set_params(subs=(1, 2, 5) if vmax < 1000 * vmin else (1,))
            return super().tick_values(vmin, vmax)

    ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    axis.set(major_locator=Readable(), major_formatter="{x:.8g}", minor_formatter=NullFormatter())

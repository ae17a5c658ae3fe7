"""The palette, and the drawing of a band. Matplotlib is slow to import, so it is imported late."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtri

from ..checks import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Mid tones, which stand out from a white page and from a dark one.
BLUE, RED, GREEN, PURPLE, ORANGE = "#1f7ac0", "#d55e00", "#009e73", "#b565a7", "#c98a00"
GREY, INK = "#808080", "#222222"
# Matplotlib's own font has no Chinese, Japanese or Korean. Windows, macOS and Linux have these.
EAST_ASIAN_FONTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
    *("Arial Unicode MS", "Hiragino Sans GB", "Apple SD Gothic Neo"),
    *("Noto Sans CJK JP", "WenQuanYi Micro Hei", "Droid Sans Fallback"),
)


def styles() -> Iterator[dict[str, Any]]:
    """An endless run of colours and markers, one pair for each group of results."""
    colours = cycle((BLUE, RED, GREEN, PURPLE, ORANGE))
    return ({"color": c, "marker": m} for c, m in zip(colours, cycle("os^DvPX")))


def plain_text() -> dict[str, Any]:
    """Properties that show a user's text as it stands. Matplotlib falls back along the fonts."""
    from matplotlib import font_manager, rcParams

    installed = font_manager.get_font_names()  # It would log a warning for each absent font.
    fonts = [*rcParams["font.family"], *(name for name in EAST_ASIAN_FONTS if name in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def new_axes(**options: Any) -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(**options)[1]


def two_axes() -> tuple[Axes, Axes]:
    import matplotlib.pyplot as plt

    left, right = plt.subplots(1, 2, sharey=True, figsize=(6.8, 2.8), layout="constrained")[1]
    return left, right


def next_column(ax: Axes, label: str) -> int:
    """The place of one more sample that has no x, beside those that are drawn already."""
    labels = [tick.get_text() for tick in ax.get_xticklabels()] if ax.has_data() else []
    ax.set_xticks(range(len(labels) + 1), [*labels, label], **plain_text())
    ax.set_xlim(-0.7, len(labels) + 2.2)  # The legend stands in the space on the right.
    return len(labels)


def draw_band(
    ax: Axes, x: Array, curves: Sequence[Array], labels: Sequence[str], colour: Any
) -> Any:
    """The `labels` name the estimate and the limits. An open side is infinite. Gives the colour."""
    (estimate, *limits), marker = curves, "_" if x[0] == x[-1] else None
    (line,) = ax.plot(x, estimate, marker=marker, label=labels[0], color=colour)
    colour, label = line.get_color(), labels[1]
    lower, upper = np.where(np.isfinite(limits), limits, estimate)
    ax.fill_between(x, lower, upper, color=colour, alpha=0.15, linewidth=0)
    for limit in limits:
        if np.isfinite(limit).any():
            ax.plot(x, limit, color=colour, linestyle="--", linewidth=1, marker=marker, label=label)
            label = "_nolegend_"
    return colour


def draw_data(ax: Axes, x: Array, y: Array, censored: Any = None, colour: Any = None) -> None:
    """A censored result is an open triangle that points to where its true value is."""
    many = len(x) > 500  # More dots than this would hide the band, and swell a vector file.
    look: dict[str, Any] = {
        "color": colour or "0.4",
        "linestyle": "",
        "rasterized": many,
        "zorder": 1.5,
    }
    kinds = np.zeros(len(x)) if censored is None else censored
    label = "_nolegend_" if colour else "data"
    ax.plot(x[kinds == 0], y[kinds == 0], marker="o", ms=1 if many else 4, label=label, **look)
    for sign, marker, label in (1, "^", "right-censored"), (-1, "v", "left-censored"):
        if (these := kinds == sign).any():
            ax.plot(x[these], y[these], marker=marker, fillstyle="none", label=label, **look)


def draw_residuals(
    axes: tuple[Axes, Axes], x: Array, name: str, scores: Array, groups: Any, censored: Any = None
) -> None:
    """The scores against x, and the measured ones against normal scores."""
    against_x, against_normal = axes
    if not groups.any():
        draw_data(against_x, x, scores, censored, BLUE)
    for group, look in zip(np.unique(groups) if groups.any() else (), styles(), strict=False):
        against_x.plot(x[groups == group], scores[groups == group], ls="", markersize=4.5, **look)
    against_x.axhline(0, color=GREY, linewidth=1)
    against_x.set_xlabel(name, **plain_text())
    against_x.set_ylabel("Standardised residual")
    order = np.argsort(scores)
    measured = np.full(len(x), True) if censored is None else censored[order] == 0
    normal = ndtri(_plotting_positions(measured, censored is not None and censored.min() < 0))
    ordered = scores[order][measured]
    against_normal.plot(normal, normal, color=GREY, linewidth=1)
    against_normal.plot(normal, ordered, "o", markersize=4 if len(x) <= 500 else 1, color=INK)
    against_normal.set_xlabel("Normal score")


def _plotting_positions(measured: Any, from_the_top: bool) -> Array:
    """The middle of each step of the Kaplan-Meier estimate: (i - ½)/n with no censoring."""
    if from_the_top:
        return 1 - _plotting_positions(measured[::-1], False)[::-1]
    surviving = np.cumprod(1 - measured / np.arange(len(measured), 0, -1))
    return (1 - (surviving + np.r_[1.0, surviving[:-1]]) / 2)[measured]


def label_axes(ax: Axes, names: list[str], scales: list[str]) -> None:
    """Name the axes that have no name yet, and make those of a logged variable logarithmic."""
    for which, name, scale in zip("xy", names, scales, strict=True):
        if not (axis := getattr(ax, f"{which}axis")).get_label_text():
            axis.set_label_text(name, **plain_text())
        if scale == "log":
            log_axis(ax, which)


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

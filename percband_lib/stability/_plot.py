"""The picture of a shelf life."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import Array
from ._words import duration, percent, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._result import BatchResult, ShelfLife

_COLOURS = ("#1f7ac0", "#d55e00", "#009e73", "#b565a7", "#c98a00")
_INK, _GREY = "#222222", "#808080"
_MOST_NAMED = 8
# Matplotlib's own font has no Chinese, Japanese or Korean. Windows, macOS and Linux have these.
_EAST_ASIAN_FONTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
    *("Arial Unicode MS", "Hiragino Sans GB", "Apple SD Gothic Neo"),
    *("Noto Sans CJK JP", "WenQuanYi Micro Hei", "Droid Sans Fallback"),
)


def draw(result: ShelfLife, ax: Axes | None) -> Axes:
    from matplotlib.lines import Line2D

    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    x = _times(result)
    entries = []
    for i, (batch, style) in enumerate(zip(result.batches, styles(), strict=False)):
        (dots,) = ax.plot(batch.x, batch.y, linestyle="", markersize=4.5, **style)
        if batch.name is None:
            entries.append((dots, "Results"))
        elif i < _MOST_NAMED or batch.name == result.limiting_batch:
            entries.append((dots, short(batch.name)))
        if result.model != "pooled" or i == 0:
            _draw_lines(ax, result, batch, x, _INK if result.model == "pooled" else style["color"])
    entries.append((Line2D([], [], color=_INK, linestyle="-", linewidth=1), "Fitted line"))
    entries.append((Line2D([], [], color=_INK, linestyle="--", linewidth=1.6), _limit_name(result)))
    for side in result.sides:
        level = getattr(result, f"{side}_limit")
        line = ax.axhline(level, color=_GREY, linestyle="-.", linewidth=1.2)
    entries.append((line, "Specification"))
    title = f"No shelf life ({result.status})"
    if result.shelf_life is not None:
        ax.axvline(result.shelf_life, color=_INK, linestyle=":", linewidth=1.4)
        title = f"Shelf life: {duration(result, result.shelf_life)} ({result.status})"
    unit = f" ({result.time_unit})" if result.time_unit else ""
    ax.set(title=title, xlabel=f"Time{unit}", ylabel="Result")
    handles, labels = zip(*entries, strict=True)
    # The names go in afterwards, as plain text: a legend may drop "_a" and would typeset "$a$".
    legend = ax.legend(handles, ["-"] * len(handles), fontsize="small", frameon=True, framealpha=1)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **plain_text())
    return ax


def styles() -> Iterator[dict[str, Any]]:
    """An endless run of colours and markers, one pair for each batch."""
    return ({"color": c, "marker": m} for c, m in zip(cycle(_COLOURS), cycle("os^DvPX")))


def plain_text() -> dict[str, Any]:
    """Properties that show a user's text as it stands, with other fonts for missing letters."""
    from matplotlib import font_manager, rcParams

    installed = font_manager.get_font_names()
    fonts = [*rcParams["font.family"], *(name for name in _EAST_ASIAN_FONTS if name in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def short(name: object, width: int = 30) -> str:
    text = printable(name)
    return text if len(text) <= width else text[: width - 3] + "..."


def _times(result: ShelfLife) -> Array:
    """From the start to just past the data and the shelf life, or a near end of the domain."""
    start = min(result.domain[0], *(batch.x.min() for batch in result.batches))
    ends = [batch.x.max() for batch in result.batches]
    end = max(*ends, result.domain[0], result.shelf_life or start)
    if result.status == "not-reached" and result.domain[1] - start <= 5 * (end - start):
        end = max(end, result.domain[1])
    end += 0.12 * (end - start)
    return np.union1d(np.linspace(start, end, 200), np.clip(result.domain, start, end))


def _draw_lines(ax: Axes, result: ShelfLife, batch: BatchResult, x: Array, colour: str) -> None:
    fitted = batch.fit.predict(x)
    ax.plot(x, np.exp(fitted) if result.log else fitted, "-", color=colour, linewidth=1)
    inside = x[(x >= result.domain[0]) & (x <= result.domain[1])]
    for side in result.sides:
        ax.plot(inside, batch.limit(inside, side=side), "--", color=colour, linewidth=1.6)


def _limit_name(result: ShelfLife) -> str:
    level = percent(result.confidence_level)
    if result.method == "mean":
        return f"{level} limit for the mean"
    return f"{level} {result.method} limit\nfor {percent(result.proportion)} of results"

"""A report's figure: one panel or several, under one key. No legend stands where data can be."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..kinds import Axes, Record
from .document import Picture
from .figures import plain_text
from .text import shortened

_MOST_ON_A_PAGE = 12

Entries = Record  # Of a legend: the artists, by their labels.
# A name, and what draws the panel with that title and returns the entries of its own legend.
Panel = tuple[str, Callable[["Axes", str], Entries]]


def picture(panels: Sequence[Panel], x_name: str, y_name: str, shares_y: bool = True) -> Picture:
    """The key holds whatever the panels have labelled."""
    rows = (len(panels) + 1) // 2
    names, drawers = zip(*panels, strict=True)

    def draw(figure: Any) -> None:
        key: Entries = {}
        first = None
        for place, (title, drawer) in enumerate(zip(shortened(names, 30), drawers, strict=True), 1):
            ax = figure.add_subplot(rows, min(len(panels), 2), place, sharey=first)
            first = first or (ax if shares_y else None)
            if entries := drawer(ax, title):
                legend_beside(ax, entries)
            key |= key_of(ax)
        longest = max(len(label.encode()) for label in key)  # A wide letter takes more bytes.
        _legend(figure, key, loc="outside upper center", ncols=1 + (longest < 60) + (longest < 38))
        x_label, y_label = shortened((x_name, y_name), 50)
        figure.supxlabel(x_label, fontsize="medium", **plain_text())
        figure.supylabel(y_label, fontsize="medium", **plain_text())

    return Picture(draw, f"{y_name}, with the limits.", 3.2 + 1.15 * rows)


def pages(panels: Sequence[Panel], *names: Any) -> list[Picture]:
    """As many pictures as it takes for each to fit on a page."""
    starts = range(0, len(panels), _MOST_ON_A_PAGE)
    return [picture(panels[start : start + _MOST_ON_A_PAGE], *names) for start in starts]


def of_residuals(draw: Callable[[Any], object]) -> Picture:
    """`draw` takes the two axes."""
    return Picture(
        lambda figure: draw(figure.subplots(1, 2, sharey=True)),
        "The residuals against x and against normal scores.",
        2.8,
    )


def set_title(ax: Axes, text: str) -> None:
    ax.set_title(text, fontsize=9, **plain_text())


def key_of(ax: Axes) -> Entries:
    """Of the artists that share a label, the one in front stands for all."""
    pairs = zip(*ax.get_legend_handles_labels(), strict=True)
    return {label: artist for artist, label in sorted(pairs, key=lambda pair: pair[0].zorder)}


def legend_beside(ax: Axes, entries: Entries) -> Any:
    return _legend(ax, entries, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.3)


def _legend(owner: Any, entries: Entries, **place: Any) -> Any:
    # The labels go in afterwards, as plain text: a legend may drop "_a" and would typeset "$a$".
    legend = owner.legend(
        entries.values(), ["-"] * len(entries), fontsize=8, frameon=False, **place
    )
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set(text=label, **plain_text())
    return legend

"""The picture of a shelf life, alone or as one of several panels."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from percband_lib._core.checks import Array
from percband_lib._core.model import SCALES, scale_of_y
from percband_lib._core.show.document import Picture
from percband_lib._core.show.figures import GREY, INK, RED, log_axis, new_axes, plain_text, styles
from percband_lib._core.show.text import percent, printable, short

from ..findings import Findings
from ..options import criterion
from ..sample import Series
from .sentences import headline, life

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED = 12  # A longer legend would be taller than the figure.
_MOST_PANELS = 8  # More would not fit on a page.
_PANEL_HEIGHT = 2.3
_FURTHEST = 2.5  # The axis runs this many times the length of the data, at most.

Entries = list[tuple[Any, str]]


class Subplot(NamedTuple):
    label: str
    result: Findings
    series: list[int]  # Those to draw, as positions in the sample's.


def draw(result: Findings, ax: Axes | None) -> Axes:
    from matplotlib.lines import Line2D

    ax, everything = ax or new_axes(layout="constrained"), list(range(len(result._sample.series)))
    names = _short_names(list(map(str, result._sample.series)), 26)
    entries = _draw_series(ax, Subplot("", result, everything), names, _MOST_NAMED)
    entries += _draw_marks(ax, result, everything)
    entries.append((Line2D([], [], color=INK, linestyle="-", linewidth=1), "Fitted line"))
    limit = Line2D([], [], color=INK, linestyle="--", linewidth=1.6)
    entries.append((limit, result._model.limit_name))
    entries += _draw_criteria(ax, result, result.shelf_life)
    is_off_axis = result.shelf_life is not None and result.shelf_life > _times(result)[-1]
    title = f"Estimated shelf life: {headline(result)}{', off the axis' if is_off_axis else ''}"
    ax.set(xlabel=f"Time ({result.time_unit})" if result.time_unit else "Time", ylabel="Result")
    ax.set_title(title, fontsize="medium")
    _legend_beside(ax, entries, "small" if len(entries) <= 14 else "x-small")
    if ax.figure.get_layout_engine() is None:  # Then nothing else will make room for the legend.
        legend: Any = ax.get_legend()
        box, share = ax.get_position(), legend.get_window_extent().width / ax.bbox.width
        ax.set_position((box.x0, box.y0, box.width * max(1 - share, 0.4), box.height))
    return ax


def panels_of(result: Findings, group: Sequence[str] = ()) -> list[Subplot]:
    """One for each combination of the factors."""
    found: dict[tuple[Hashable, ...], list[int]] = {}
    for position, series in enumerate(result._sample.series):
        found.setdefault(tuple(series.combination.values()), []).append(position)
    labelled = ((map(printable, (*group, *labels)), own) for labels, own in found.items())
    return [Subplot(", ".join(labels), result, own) for labels, own in labelled]


def pictures(panels: Sequence[Subplot], x_name: str, y_name: str) -> list[Picture]:
    """One figure, or as many as it takes for each to fit on a page."""
    alt = f"{y_name} against time, with the fitted lines and confidence limits."
    found = []
    for start in range(0, len(panels), _MOST_PANELS):
        some = panels[start : start + _MOST_PANELS]

        def draw_some(figure: Figure, some: Sequence[Subplot] = some) -> None:
            _draw_panels(figure, some, x_name, y_name)

        height = 3.6 if len(some) == 1 else math.ceil(len(some) / 2) * _PANEL_HEIGHT + 0.3
        found.append(Picture(draw_some, alt, height, sets_margins=True))
    return found


def _draw_panels(figure: Figure, panels: Sequence[Subplot], x_name: str, y_name: str) -> None:
    rows, columns, height = math.ceil(len(panels) / 2), min(len(panels), 2), figure.get_figheight()
    margins = {"left": 0.1, "right": 0.87, "bottom": 0.55 / height, "top": 1 - 0.3 / height}
    grid = figure.add_gridspec(rows, columns, wspace=0.62, hspace=0.36, **margins)
    for position, panel in enumerate(panels):
        ax, result = figure.add_subplot(grid[divmod(position, 2)]), panel.result
        batches = [result._sample.series[i].batch for i in panel.series]
        names = dict(
            zip(panel.series, _short_names(list(map(printable, batches)), 10), strict=True)
        )
        entries = _draw_series(ax, panel, names, most_named=8, limiting=" ◂")
        _draw_marks(ax, result, panel.series)
        lives = [b for b in result.batches if b.combination == _combination(panel)]
        worst = min(lives, key=lambda b: _rank(b.shelf_life, b.status), default=None)
        _draw_criteria(ax, result, worst.shelf_life if worst else None)
        estimate = life(result, worst.shelf_life, worst.status) if worst else "no line"
        title = ": ".join(filter(None, [short(panel.label, 34), estimate]))
        ax.set_title(title, fontsize="small", **plain_text())
        ax.tick_params(labelsize="x-small")
        ax.locator_params(axis="x", nbins=5)
        _legend_beside(ax, entries, "x-small")
    figure.supxlabel(short(x_name, 60), y=0.08 / height, fontsize="medium", **plain_text())
    figure.supylabel(short(y_name, 40), x=0.01, fontsize="medium", **plain_text())


def _combination(panel: Subplot) -> dict[str, Hashable]:
    return panel.result._sample.series[panel.series[0]].combination


def _rank(shelf_life: float | None, status: str) -> float:
    if shelf_life is not None:
        return shelf_life
    return -math.inf if status == "broken-at-start" else math.inf


def _draw_series(
    ax: Axes, panel: Subplot, names: Any, most_named: int, limiting: str = " (limiting)"
) -> Entries:
    """The results, the fitted lines and the limits. The limiting or the new batch stands out."""
    from matplotlib.lines import Line2D

    result, sample, entries = panel.result, panel.result._sample, []
    if result.log:
        log_axis(ax, "y")
    looks = dict(zip(panel.series, styles(), strict=False))
    is_limiting = result.side is not None and str(result._leading.bounds.owner) != "all"
    leaders = set(result._leading.series) if is_limiting else set()
    new = {i for i in panel.series if str(sample.series[i].batch) == str(result.new_batch or "")}
    front = new or leaders.intersection(panel.series) or set(panel.series)
    for count, i in enumerate(panel.series):
        weight = {"markersize": 5, "zorder": 3} if i in front else {"markersize": 4, "alpha": 0.6}
        points = sample.members[i]
        (dots,) = ax.plot(sample.x[points], sample.y[points], linestyle="", **looks[i] | weight)
        if sample.series[i].batch is None and len(panel.series) == 1:
            entries.append((dots, "Results"))
        elif i in leaders and len(leaders) == 1:
            entries.append((dots, names[i] + limiting))
        elif count < most_named or i in new:
            entries.append((dots, names[i]))
    if omitted := len(panel.series) - len(entries):
        entries.append((Line2D([], [], linestyle=""), f"and {omitted} more, not named"))
    _draw_lines(ax, result, looks, front)
    return entries


def _draw_lines(ax: Axes, result: Findings, looks: dict[int, Any], front: set[int]) -> None:
    x, drawn = _times(result), set()
    forward, back = SCALES[result.x_scale].forward, scale_of_y(result.log).back
    inside = x[(x >= result.domain[0]) & (x <= result.domain[1])]

    def colour(owner: Series, series: int) -> str:
        return INK if owner.batch is None else looks[series]["color"]

    for line in result._model.lines:
        if not (own := [i for i in line.series if i in looks]):
            continue
        is_front = not front.isdisjoint(own)
        look: dict[str, Any] = {"alpha": 1 if is_front else 0.45, "zorder": 2.5 if is_front else 2}
        fitted = back(line.fit.predict(forward(x)))
        ax.plot(
            x, fitted, "-", color=colour(line.owner, own[0]), lw=1.2 if is_front else 0.8, **look
        )
        for limit in () if line.bounds in drawn else line.bounds.limits.values():
            look["color"], width = colour(line.bounds.owner, own[0]), 1.9 if is_front else 1
            ax.plot(inside, back(limit.at(forward(inside)[:, None])), "--", lw=width, **look)
        drawn.add(line.bounds)


def _draw_marks(ax: Axes, result: Findings, series: list[int]) -> Entries:
    """Flagged and substituted results, and the prediction limits for a new batch."""
    sample, entries = result._sample, list[tuple[Any, str]]()
    shown = np.isin(np.arange(len(sample.x)), np.concatenate([sample.members[i] for i in series]))
    below = shown & sample.is_below_limit

    def places(flags: Sequence[Any]) -> list[tuple[float, float]]:
        return [(flag.x, flag.y) for flag in flags if shown[sample.point_of[flag.positions[0]]]]

    for label, found, marker, colour in (
        ("Outside specification", places(result.out_of_specification), "s", RED),
        ("Regression outlier", places(result.out_of_trend), "o", INK),
        ("Below the limit\nof quantitation", np.c_[sample.x[below], sample.y[below]], "v", GREY),
    ):
        if len(found):
            look: dict[str, Any] = {
                "marker": marker,
                "color": colour,
                "fillstyle": "none",
                "ms": 11,
            }
            entries.append((ax.plot(*np.transpose(found), ls="", label=label, **look)[0], label))
    shades = []
    for comparison in result._comparisons:
        if comparison._series in [sample.series[i] for i in series]:
            x = np.linspace(sample.x.min(), sample.x.max(), 60)
            limits = comparison._band.evaluate(x)
            shades.append(
                ax.fill_between(x, limits.lower, limits.upper, color=GREY, alpha=0.2, lw=0)
            )
    label = f"{percent(result.confidence_level)} limits for the new batch,\nfrom the others' slope"
    return entries + [(shade, label) for shade in shades[:1]]


def _draw_criteria(ax: Axes, result: Findings, shelf_life: float | None) -> Entries:
    for side in result.sides:
        level = ax.axhline(criterion(result, side), color=GREY, linestyle="-.", lw=1.2)
    entries: Entries = [(level, "Acceptance criterion")]
    if shelf_life is not None and shelf_life <= _times(result)[-1]:
        line = ax.axvline(shelf_life, color=INK, linestyle=":", linewidth=1.4)
        entries.append((line, "Estimated shelf life"))
    return entries


def _short_names(texts: Sequence[str], width: int) -> list[str]:
    """Long names lose their middle or, if that is where they differ, an end."""
    for head in (2 * width // 5, 0, width - 1):
        tail = width - 1 - head
        cut = [t if len(t) <= width else f"{t[:head]}…{t[len(t) - tail :]}" for t in texts]
        if len(set(cut)) == len(set(texts)):
            return cut
    return [f"{number}: {text}" for number, text in enumerate(cut, 1)]


def _times(result: Findings) -> Array:
    """From the start to just past the data, and on to the shelf life if that is not too far."""
    start = min(result.domain[0], float(result._sample.x.min()))
    end = max(result._data_end, result.domain[0])
    sought = result.domain[1] if result.status == "not-reached" else result.shelf_life or end
    if sought - start <= _FURTHEST * (end - start):
        end = max(end, sought)
    else:
        end += (end - start) / 2
    end += 0.08 * (end - start)
    return np.union1d(np.linspace(start, end, 200), np.clip(result.domain, start, end))


def _legend_beside(ax: Axes, entries: Entries, size: str) -> None:
    """Inside the axes, a legend may hide a result wherever it stands."""
    handles, labels = zip(*entries, strict=True)
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderaxespad": 0}
    if size == "x-small":
        place |= {"handlelength": 1.2, "handletextpad": 0.3, "borderpad": 0}
    # The names go in afterwards, as plain text: a legend may drop "_a" and would typeset "$a$".
    legend = ax.legend(handles, ["-"] * len(handles), fontsize=size, frameon=False, **place)
    properties = plain_text()
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **properties)

"""The picture of a shelf life, alone or as one of several panels."""

from collections.abc import Sequence
from functools import partial
from math import inf
from typing import Any

import numpy as np

from percband_lib._core import Array, Axes, Record, percent
from percband_lib._core.model import SCALES, scale_of_y
from percband_lib._core.show import figures, panels
from percband_lib._core.show.figures import GREY, INK, LOOKS
from percband_lib._core.show.text import shortened

from ..findings import Findings
from ..options import criterion
from .sentences import headline, life

_MOST_APART = 24  # Series that get a panel each.
_FURTHEST = 2.5  # The axis runs this many times the length of the data, at most.
_UNNAMED: Record = {"color": GREY, "marker": "."}


def draw(result: Findings, ax: Axes | None) -> Axes:
    ax = ax or figures.new_axes(layout="constrained")
    series = result._sample.series
    names = _draw_panel(result, dict(enumerate(series)), ax, "")
    ax.set(xlabel=f"Time ({result.time_unit})" if result.time_unit else "Time", ylabel="Result")
    legend = panels.legend_beside(ax, names | panels.key_of(ax))
    if ax.figure.get_layout_engine() is None:  # Then nothing else will make room for the legend.
        box = ax.get_position()
        share = legend.get_window_extent().width / ax.bbox.width
        ax.set_position((box.x0, box.y0, box.width * max(1 - share, 0.4), box.height))
    return ax


def panels_of(
    result: Findings, group: Sequence[str] = (), may_split: bool = True
) -> list[panels.Panel]:
    """One for each combination of the factors or, with more batches than colours, each series."""
    sample = result._sample
    found = dict[tuple[Any, ...], dict[int, Any]]()
    is_split = may_split and len(LOOKS) < len(sample.batches.labels)
    is_split &= len(sample.series) <= _MOST_APART
    for i, (batch, combination) in enumerate(sample.series):
        found.setdefault((*[batch] * is_split, *group, *combination.values()), {})[i] = batch
    return [
        (", ".join(map(str, labels)), partial(_draw_panel, result, names))
        for labels, names in found.items()
    ]


def _draw_panel(result: Findings, names: dict[int, Any], ax: Axes, title: str) -> panels.Entries:
    """The series at those positions in the sample. The new or the limiting batch stands out."""
    sample, leading = result._sample, result._leading
    leaders = names.keys() & leading.series if result.side and any(leading.bounds.owner) else set()
    new = {i for i in names if str(sample.series[i].batch) == str(result.new_batch or "")}
    front = new or leaders or set(names)
    # No colour serves twice, so among many series only those in front have one, and a name.
    named = next(some for some in (names, front, ()) if len(some) <= len(LOOKS))
    looks = dict(zip(named, LOOKS, strict=False))
    entries = {}
    for i, name in zip(names, shortened(names.values(), 16 if title else 26), strict=True):
        points = sample.members[i]
        look = looks.get(i, _UNNAMED)
        alpha = 1 if i in front else 0.6
        (dots,) = ax.plot(sample.x[points], sample.y[points], ls="", ms=5, alpha=alpha, **look)
        if len(names) > 1 and i in looks:
            entries[name + " (limiting)" * (leaders == {i})] = dots
        else:
            dots.set_label("Other results" if looks and len(names) > 1 else "Results")
    if result.log:
        figures.log_axis(ax, "y")
    _draw_lines(ax, result, {i: looks.get(i, _UNNAMED)["color"] for i in names}, front)
    _draw_marks(ax, result, list(names))
    if title and leaders and len(names) < len(sample.series):
        title += " (limiting)"
    _draw_shelf_life(ax, result, [sample.series[i] for i in names], title)
    return entries


def _draw_lines(ax: Axes, result: Findings, colours: dict[int, str], front: set[int]) -> None:
    x = _times(result)
    drawn = set()
    forward = SCALES[result.x_scale].forward
    back = scale_of_y(result.log).back
    inside = x[(x >= result.domain[0]) & (x <= result.domain[1])]
    for line in result._model.lines:
        if not (own := [colours[i] for i in line.series if i in colours]):
            continue
        weight = 0.5 if front.isdisjoint(line.series) else 1
        plot = partial(ax.plot, alpha=weight, zorder=1.5 + weight)
        colour = INK if line.owner.batch is None else own[0]
        plot(x, back(line.fit.predict(forward(x))), "-", c=colour, lw=weight, label="Fitted line")
        colour = INK if line.bounds.owner.batch is None else own[0]
        for limit in () if line.bounds in drawn else line.bounds.limits.values():
            y = back(limit.at(forward(inside)[:, None]))
            plot(inside, y, "--", c=colour, lw=1.9 * weight, label=result._model.limit_name)
        drawn.add(line.bounds)


def _draw_marks(ax: Axes, result: Findings, series: list[int]) -> None:
    """Flagged and substituted results, in shapes that no batch has, and a new batch's limits."""
    sample = result._sample
    shown = np.concatenate([sample.members[i] for i in series])
    below = shown[sample.is_below_limit[shown]]

    def places(flags: Sequence[Any]) -> list[tuple[float, float]]:
        return [(flag.x, flag.y) for flag in flags if sample.point_of[flag.positions[0]] in shown]

    for label, found, marker in (
        ("Outside specification", places(result.out_of_specification), "x"),
        ("Regression outlier", places(result.out_of_trend), "*"),
        ("Below the limit\nof quantitation", np.c_[sample.x[below], sample.y[below]], "v"),
    ):
        if len(found):
            ax.plot(*np.transpose(found), marker, c=INK, ms=13, fillstyle="none", label=label)
    label = f"{percent(result.confidence_level)} limits for the new batch,\nfrom the others' slope"
    for comparison in result._comparisons:
        if sample.series.index(comparison._series) in series:
            x = np.linspace(sample.x.min(), sample.x.max(), 60)
            _, lower, upper = comparison._band.evaluate(x).values()
            ax.fill_between(x, lower, upper, color=GREY, alpha=0.2, lw=0, label=label)


def _draw_shelf_life(ax: Axes, result: Findings, series: Sequence[Any], title: str) -> None:
    """The criteria, and the least estimate of these series, which also completes the title."""
    for side in result.sides:
        ax.axhline(criterion(result, side), c=GREY, ls="-.", lw=1.2, label="Acceptance criterion")
    own = [batch for batch in result.batches if (batch.name, batch.combination) in series]
    # With no estimate, a batch that has a side fails at the start, and any other never does.
    worst = min(own, key=lambda b: b.shelf_life or (0 if b.side else inf), default=None)
    text = f"Estimated shelf life: {headline(result)}"
    if title:
        text = f"{title}: {life(result, worst.shelf_life, worst.status) if worst else 'no line'}"
    if worst and worst.shelf_life is not None:
        if worst.shelf_life <= _times(result)[-1]:
            ax.axvline(worst.shelf_life, c=INK, ls=":", lw=1.4, label="Estimated shelf life")
        elif not title:
            text += ", off the axis"
    panels.set_title(ax, text)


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

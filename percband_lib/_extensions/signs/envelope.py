"""The envelope of the accepted lines.

Each result is an interval, from `low` to `high`, which has no length unless it was rounded. A line
that passes through the interval may count the result on either side. The signs change only when
a line passes an interval's end, so the envelope's lines go through those ends. We turn a line
about each end in turn, sort the slopes at which it meets the others, and keep running sums.

That takes n² steps. For many results we halve ranges of the slope instead, and in each range keep
only the results that an accepted line can reach.
"""

from itertools import pairwise
from math import inf, isfinite, sqrt
from typing import Any, NamedTuple

import numpy as np

from percband_lib._core import Array, Floats, Interval, frozen
from percband_lib._core.model import Design, scaled

from .signs import least_statistic

CELLS = 100  # Ranges of the slope. With so many, the band is about 2% wider than the exact one.
Lines = tuple[float, float, float, float]  # Through (s, y), with the least and the greatest slope.


@frozen
class Envelope:
    """The least of many lines, times `sign`. A line goes through (s, y) with a slope in a range."""

    design: Design
    sign: float  # 1 for the lower limit. The upper one is the lower limit of -y.
    s: Array
    y: Array
    least_slope: Array
    greatest_slope: Array

    def at(self, points: Array) -> Array:
        values = []
        for s in scaled(self.design, points)[:, 0]:
            away = s - self.s
            slope = np.where(away > 0, self.least_slope, self.greatest_slope)
            values.append(np.min(self.y + away * np.where(away == 0, 0.0, slope)))
        return self.sign * np.array(values)

    def crossings(self, level: float, domain: Interval) -> Floats:
        """The least of lines is concave, so it is above the level on one interval of x."""
        slope = np.r_[self.least_slope, self.greatest_slope]
        s = np.tile(self.s, 2)
        height = np.tile(self.y, 2) - self.sign * level
        if (height[slope == 0] < 0).any():
            return ()
        with np.errstate(divide="ignore", invalid="ignore"):
            meets = s - height / slope
        first = meets[slope > 0].max(initial=-inf)
        last = meets[slope < 0].min(initial=inf)
        if first >= last:
            return ()
        ends = (self.design.mean + sqrt(self.design.sxx) * end for end in (first, last))
        return tuple(float(x) for x in ends if isfinite(x) and domain[0] <= x <= domain[1])


class Signs(NamedTuple):
    """The results, with their intervals, and the test."""

    s: Array
    scores: Array
    low: Array
    high: Array
    quantile: float
    critical: float

    def accepted_range(
        self, rows: Any, enter: Array, leave: Array, edges: Array, starts_below: Any, base: Any
    ) -> Interval | None:
        """Of a parameter that moves a line, to within the `edges`; None if all of it is rejected.

        The line meets each of these results at `enter`, and has passed it at `leave`. `base` is
        the number and the sum of the scores of other results, which stay below it.
        """
        scores = self.scores[rows]
        states = len(edges) - 1
        entered = np.searchsorted(edges[1:], enter, side="right")
        left = np.searchsorted(edges[:-1], leave)

        def running(when_entered: Array, when_left: Array) -> Array:
            steps = np.bincount(entered, when_entered, states + 1) + np.bincount(
                left, when_left, states + 1
            )
            return np.cumsum(steps[:-1])

        ones = np.ones(len(scores))
        sums = []
        for term, before in zip((ones, scores), base, strict=True):
            first = term * starts_below
            sums.append(before + first.sum() + running(-first, term - first))
        sums += [running(term, -term) for term in (ones, scores.clip(max=0), scores.clip(0))]
        accepted = np.flatnonzero(
            least_statistic(sums, len(self.s), self.quantile) <= self.critical
        )
        return (edges[accepted[0]], edges[accepted[-1] + 1]) if accepted.size else None


@np.errstate(divide="ignore", invalid="ignore")
def by_turning(signs: Signs) -> list[Lines]:
    """As the slope rises from -inf, the results on the pivot's left start below the line."""
    lines = []
    for s, y in np.unique(np.c_[np.tile(signs.s, 2), np.r_[signs.low, signs.high]], axis=0):
        away = signs.s - s
        # An end that is the pivot itself is on the line at every slope.
        ends = np.fmax((signs.low - y) / away, -inf), np.fmin((signs.high - y) / away, inf)
        edges = np.unique(np.r_[-inf, *ends, inf])
        found = signs.accepted_range(
            ..., np.minimum(*ends), np.maximum(*ends), edges, away < 0, (0, 0)
        )
        if found:
            lines.append((s, y, *found))
    return lines


class _Cell(NamedTuple):
    """The lines with slopes and intercepts in two ranges, and the results that some may pass."""

    slopes: Interval
    intercepts: Interval = (-inf, inf)
    rows: Any = None
    base: Any = (0, 0)


def by_halving(signs: Signs, slope: float, step: float) -> list[Lines] | None:
    """Ranges that hold every accepted line, and a little more; None if its slope has no bound.

    Beyond the estimate's `slope`, the sum of the scores below a line only grows as it turns. So
    once every line of one slope is rejected, all steeper ones are too.
    """

    def is_rejected(at: float) -> bool:
        cell = _narrowed(signs, _Cell((at, at)))
        return cell is None or _narrowed(signs, cell) is None

    bounds = []
    for sign in -1, 1:
        tried = (slope + sign * step * 2 ** (k * k / 2) for k in range(11))
        if (bound := next(filter(is_rejected, tried), None)) is None:
            return None
        bounds.append(bound)
    cells = [_Cell((bounds[0], bounds[1]))]
    for _ in range(60):
        cuts = ((cell, np.linspace(*cell.slopes, 3)) for cell in cells)
        halves = (cell._replace(slopes=half) for cell, cut in cuts for half in pairwise(cut))
        cells = [found for half in halves if (found := _narrowed(signs, half))]
        if len(cells) >= CELLS:
            break
    return [(0.0, intercept, *cell.slopes) for cell in cells for intercept in cell.intercepts]


def _narrowed(signs: Signs, cell: _Cell) -> _Cell | None:
    """To the intercepts that may be accepted. Results that no such line reaches drop out."""
    rows = np.arange(len(signs.s)) if cell.rows is None else cell.rows
    rises = np.outer(cell.slopes, signs.s[rows])
    enter, leave = signs.low[rows] - rises.max(axis=0), signs.high[rows] - rises.min(axis=0)
    some = np.r_[enter, leave][:: 1 + len(rows) // 256]
    edges = np.unique(np.r_[some, cell.intercepts].clip(*cell.intercepts))
    if not (found := signs.accepted_range(rows, enter, leave, edges, False, cell.base)):
        return None
    below = leave <= found[0]
    base = np.add(cell.base, (below.sum(), signs.scores[rows] @ below))
    return _Cell(cell.slopes, found, rows[~below & (enter < found[1])], base)

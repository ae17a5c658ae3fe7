"""A limit that is no `Curve`, and so has no formula for its turning points.

Such a limit bends on the scale of the data and is almost straight far away, so a grid brackets its
turns. Each turn toward the level is followed to its tip, in case it touches between two nodes.
"""

from collections.abc import Callable
from math import inf, sqrt
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from .. import Array, Floats, Function, Interval, frozen
from ..model import Design, in_sds, sd_of
from .crossings import FAR, roots_between
from .limits import Limit

STEP = 0.125  # In asinh of x's standard score: some twenty nodes across the data.
NEAR = 100  # Standard deviations. Beyond, two nodes to each power of ten are enough.
MANY_POINTS = 250  # More are interpolated,
INTERPOLATION_ERROR = 0.004  # to within this much of the limit's distance from the estimate.


@frozen
class OnGrid:
    """`height` takes points and a level, and gives the limit's height above that level."""

    design: Design
    height: Callable[[Array, float], Array]

    def at(self, points: Array) -> Array:
        return self.height(points, 0.0)

    def crossings(self, level: float, domain: Interval) -> Floats:
        return _crossings(lambda x: self.height(x[:, None], level), self.design, domain)


def interpolated(limit: Limit, estimate: Limit, design: Design, points: Array) -> Array:
    """A slow limit at many points. The nodes double until they agree with the spline before."""
    if design.covariates > 1 or len(points) <= MANY_POINTS or not np.ptp(points):
        return limit.at(points)
    from scipy.interpolate import CubicSpline

    places = np.arcsinh(in_sds(design, points[:, 0]))

    def distance(places: Array) -> Array:
        x = design.mean + sd_of(design) * np.sinh(places)[:, None]
        return limit.at(x) - estimate.at(x)

    nodes = np.linspace(places.min(), places.max(), 17)
    values = distance(nodes)
    while 2 * len(nodes) < len(points) and np.isfinite(values).all():
        middles = (nodes[1:] + nodes[:-1]) / 2
        before = CubicSpline(nodes, values)
        between = distance(middles)
        gaps = range(1, len(nodes))
        nodes, values = np.insert(nodes, gaps, middles), np.insert(values, gaps, between)
        if abs(before(middles) / between - 1).max() < INTERPOLATION_ERROR:
            return estimate.at(points) + CubicSpline(nodes, values)(places)
    return limit.at(points)


def _crossings(gaps_at: Function, design: Design, domain: Interval) -> Floats:
    """Every x of the domain at which the limit's gap from the level is 0, in order."""

    def gap(x: float) -> float:
        return gaps_at(np.array([x]))[0].clip(-1e300, 1e300)

    def tip(a: float, b: float, sign: float) -> float:
        options: Any = {"xatol": 1e-7}  # At a tip, that fixes the height to rounding.
        found = minimize_scalar(
            lambda t: sign * gap(a + t * (b - a)), bounds=(0, 1), options=options
        )
        return float(a + found.x * (b - a))

    x = _grid(design, domain)
    gaps = gaps_at(x).clip(-1e300, 1e300)  # The data may not bound it.
    known = dict(zip(x.tolist(), gaps.tolist(), strict=True))
    distance = np.concatenate([[inf], abs(gaps), [inf]])
    for i in np.flatnonzero((distance[1:-1] < distance[:-2]) & (distance[1:-1] <= distance[2:])):
        near = slice(max(i - 1, 0), i + 2)
        if len(x) > 1 and np.all(np.sign(gaps[near]) * np.sign(gaps[i]) > 0):
            place = tip(x[near][0], x[near][-1], np.sign(gaps[i]))
            known[place] = gap(place)
    return roots_between(gap, known, sqrt(design.sxx))


def _grid(design: Design, domain: Interval) -> Array:
    far = FAR * sqrt(design.sxx)
    ends = np.clip([design.mean - far, design.mean + far], *domain)
    low, high = np.arcsinh(in_sds(design, ends).clip(-NEAR, NEAR))
    near = np.sinh(np.linspace(low, high, 9 + int(design.degree * (high - low) / STEP))[1:-1])
    beyond = NEAR * 10 ** np.arange(0, 14, 0.5)
    return np.union1d(
        ends, np.clip(design.mean + sd_of(design) * np.r_[near, beyond, -beyond], *ends)
    )

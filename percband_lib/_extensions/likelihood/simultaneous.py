"""Percentile and tolerance bands: m(x) - c1 s(x) to m(x) + c2 s(x).

Here m and s are the weighted mean and standard deviation of a percentile over the draws. They only
shape the band. The constants give it its level: they are the least that hold that share of the
draws.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from math import inf
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtri

from percband_lib._core import Array, Arrays, Function, Mask
from percband_lib._core.bands import Limit, Limits, Percentile, answers
from percband_lib._core.engine import rays
from percband_lib._core.model import least_over_box

from ..tolerance import Content
from .common import angles_of, from_draws, points_at
from .curves import Line, score
from .draws import Draws
from .result import LikelihoodFit

# From a function of points, which has a value for each draw, to its least over the domain.
Search = Callable[[Function], Array]


@dataclass(frozen=True)
class Multiples:
    """Those of s(x) below and above m(x), and the weight of the draws that they hold."""

    lower: float
    upper: float
    coverage: float
    standard_error: float


class Edge:
    """m(x) and s(x), which follow from the mean and covariance of β and σ.

    With a changing spread the percentile is linearised in δ. The widest half percent of the draws
    is left out, since with few results σ has no variance.
    """

    def __init__(self, line: Line, draws: Draws, probability: float) -> None:
        self.line = line
        p = line.of_b.shape[1]
        self.quantity = line.percentile(probability)
        weights = draws.weights * (draws.theta[:, p] > draws.quantile(draws.theta[:, p], 0.005))
        parameters = _inverted(draws.theta, p)
        root = np.linalg.cholesky(np.cov(parameters.T, aweights=weights, bias=True))
        mean = weights @ parameters / weights.sum()
        self.probes = _inverted(np.vstack([mean, mean + root.T]), p)[:, None, None]

    def shape(self, points: Array) -> Arrays:
        """m, s, and the change in m from each of some independent errors of one unit."""
        values = self.quantity(*self.line.at(points, self.probes))
        slopes = values[1:] - values[0]
        return values[0], np.linalg.norm(slopes, axis=0), slopes

    def at(self, multiple: float, points: Array) -> Array:
        mean, sd, _ = self.shape(points)
        return mean + multiple * sd

    def required(self, sign: int, draws: Draws, search: Search) -> Array:
        """For each draw, the least constant with which the lower (-1) or upper (1) bound holds."""

        def margin(points: Array) -> Array:
            mean, sd, _ = self.shape(points)
            return (mean - self.quantity(*self.line.at(points, draws.theta))) * (sign / sd)

        return -search(margin)

    def required_if_normal(self, sign: int, search: Search) -> Array:
        """The same if the estimates were normal, which gives the likelihood ratio its radius."""
        errors = sign * _normal_points(len(self.probes) - 1)

        def margin(points: Array) -> Array:
            _, sd, slopes = self.shape(points)
            return np.sum(slopes * errors, axis=0) / sd

        return -search(margin)

    def limit(self, multiple: float, radius: float) -> Limit:
        return self.line.limit(partial(self.at, multiple), (self.quantity, radius))


@answers(LikelihoodFit, Percentile)
def _percentile_band(fit: LikelihoodFit, asked: Percentile, rng: Any) -> Limits:
    line, level, search = fit._of_pivot, asked.confidence_level, _search_over(fit, asked)
    signs = {"lower": [-1], "upper": [1]}.get(asked.side, [-1, 1])

    def solve(draws: Draws) -> tuple[Any, float]:
        edge = Edge(line, draws, asked.quantile)
        needs = [edge.required(sign, draws, search) for sign in signs]
        found = (
            _shortest_pair(needs[0], needs[1], draws, level)
            if needs[1:]
            else [draws.quantile(needs[0], level)]
        )
        holds = np.all([need <= c for need, c in zip(needs, found, strict=True)], axis=0)
        c = dict(zip(signs, found, strict=True))
        error = draws.standard_error(holds)
        return (
            edge,
            Multiples(c.get(-1, inf), c.get(1, inf), float(draws.weights @ holds), error),
        ), error

    (edge, c), error = line.pivot.with_enough_draws(level, rng, solve)
    radius = _radius([(edge, sign) for sign in signs], level, search)
    curves = (
        line.estimate(edge.quantity),
        edge.limit(-c.lower, -radius),
        edge.limit(c.upper, radius),
    )
    facts = {"constants": c, "coverage": c.coverage}
    return from_draws(
        fit, asked, curves, error, facts, constants=f"lower {c.lower:.2f}, upper {c.upper:.2f}"
    )


@answers(LikelihoodFit, Content)
def _tolerance_band(fit: LikelihoodFit, asked: Content, rng: Any) -> Limits:
    """The band runs from c standard deviations below one percentile to c above the other."""
    line, level, search = fit._of_pivot, asked.confidence_level, _search_over(fit, asked)

    def solve(draws: Draws) -> tuple[Any, float]:
        lower, upper = (Edge(line, draws, (1 + sign * asked.proportion) / 2) for sign in (-1, 1))

        def has_content(c: float, theta: Array) -> Mask:
            def content(points: Array) -> Array:
                at = line.at(points, theta)
                below = line.law.cdf(score(lower.at(-c, points), *at))
                return line.law.cdf(score(upper.at(c, points), *at)) - below

            return search(content) >= asked.proportion

        central = np.maximum(lower.required(-1, draws, search), upper.required(1, draws, search))
        c = c_central = draws.quantile(central, level)
        holds = central <= c
        if asked.kind == "content":
            c, holds = _content_multiple(has_content, central, draws, level)
        found = lower, upper, c, c / c_central, float(draws.weights @ holds)
        return found, draws.standard_error(holds)

    (lower, upper, c, share, coverage), error = line.pivot.with_enough_draws(level, rng, solve)
    radius = max(share, 0) * _radius([(lower, -1), (upper, 1)], level, search)
    curves = line.estimate(line.percentile(0.5)), lower.limit(-c, -radius), upper.limit(c, radius)
    facts = {"multiple": c, "coverage": coverage}
    return from_draws(
        fit, asked, curves, error, facts, estimate="the fitted median", multiple=f"{c:.2f}"
    )


def _search_over(fit: LikelihoodFit, asked: Percentile | Content) -> Search:
    """The nodes are even in the book's angle, along which a draw's error is nearly a cosine.

    With them 0.04 apart, the largest is missed by about 1e-4 of itself, and the level by less.
    In a box they are few, and each draw's worst is then refined.
    """
    design = fit.design
    low, high = angles_of(fit, asked)
    axes = list(np.linspace(low, high, 3).T)
    if design.covariates == 1:
        nodes = np.linspace(low, high, 2 + int(design.degree * (high - low)[0] / 0.04))
        # Far from the data the angle hardly moves, while a curve or the spread still does.
        is_straight = design.degree < 2 and fit.spread == "constant"
        even = np.linspace(np.tan(low), np.tan(high), 0 if is_straight else 17)
        axes = [np.union1d(nodes, np.arctan(even))]
    return lambda margin: least_over_box(lambda at: margin(points_at(fit, at)), axes, len(axes) > 1)


def _radius(bounds: list[tuple[Edge, int]], level: float, search: Search) -> float:
    if not bounds[0][0].line.pivot.is_censored:
        return 0.0
    needs = [edge.required_if_normal(sign, search) for edge, sign in bounds]
    return max(np.quantile(np.max(needs, axis=0), level), 0.0)


@cache
def _normal_points(dimension: int) -> Array:
    return ndtri(rays.sobol_points(dimension, 128, np.random.default_rng(0))).T.copy()[:, None]


def _inverted(theta: Array, p: int) -> Array:
    """From (β/σ, 1/σ, δ) to (β, σ, δ), or back."""
    tau = theta[:, p : p + 1]
    return np.hstack([theta[:, :p] / tau, 1 / tau, theta[:, p + 1 :]])


def _shortest_pair(first: Array, second: Array, draws: Draws, level: float) -> tuple[float, float]:
    """The least c1 + c2 for which first <= c1 and second <= c2 has the weight `level`."""
    by_first, by_second = np.argsort(first), np.argsort(second)
    cumulative = np.cumsum(draws.weights[by_first])
    first_by_second = first[by_second]
    weights = draws.weights[by_second]

    def pair(share: float) -> tuple[float, float]:
        """With this share of the error probability given to the lower limit."""
        c1 = np.interp(1 - share * (1 - level), cumulative, first[by_first])
        held = np.cumsum(weights * (first_by_second <= c1))
        last = min(int(np.searchsorted(held, level)), len(held) - 1)
        return c1, second[by_second[last]]

    best = minimize_scalar(lambda s: sum(pair(s)), bounds=(0.01, 0.99), options={"xatol": 0.01})
    return pair(best.x)


def _content_multiple(
    has_content: Callable[[float, Array], Mask], central: Array, draws: Draws, level: float
) -> tuple[float, Mask]:
    """The least c at which the edges hold the `proportion` at every x, and the draws that they do.

    A draw's `central` multiple is enough for it. Bisection then tests only the draws that its
    bracket has not yet decided, which halve at each step.
    """
    low = central.min() - 10
    high = draws.quantile(central, level)
    holds = np.full(len(central), False)
    undecided = np.arange(len(central))

    while high - low > 1e-3:
        middle = max((low + high) / 2, high - 0.5)  # Far below `high`, every draw must be tested.
        passed = central[undecided] <= middle
        passed[~passed] = has_content(middle, draws.theta[undecided[~passed]])
        if draws.weights[holds].sum() + draws.weights[undecided[passed]].sum() >= level:
            high = middle
            undecided = undecided[passed]
        else:
            holds[undecided[passed]] = True
            low = middle
            undecided = undecided[~passed]
    holds[undecided] = True
    return high, holds

"""Limits at one x. Each is a quantile, over the draws, of what it is a limit for."""

from dataclasses import replace
from functools import partial
from math import hypot
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from percband_lib._core import Array
from percband_lib._core.bands import Limits, Pointwise, Statement, answers

from ..mixtures import mixture_quantile
from ..prediction import NextResult
from ..proportion import Proportion, scale_of_proportions
from .common import angles_of, from_draws, points_at
from .curves import Line, Quantity, score
from .draws import Draws
from .result import LikelihoodFit


@answers(LikelihoodFit, Pointwise)
def _of_percentile(fit: LikelihoodFit, asked: Pointwise, rng: Any) -> Limits:
    return _limits(fit, asked, rng, fit._of_pivot.percentile(asked.quantile))


@answers(LikelihoodFit, Proportion)
def _of_proportion(fit: LikelihoodFit, asked: Proportion, rng: Any) -> Limits:
    law = fit._of_pivot.law
    found = _limits(fit, asked, rng, partial(score, asked.scaled_limit(fit)))
    return replace(found, scale=scale_of_proportions(law.quantile, law.cdf))


@answers(LikelihoodFit, NextResult)
def _limits(
    fit: LikelihoodFit, asked: Statement, rng: Any, quantity: Quantity | None = None
) -> Limits:
    """Those for a `quantity` or, with none, for the next result."""
    line = fit._of_pivot
    angles = angles_of(fit, asked)
    tails = {"lower": asked.tail, "upper": 1 - asked.tail}
    used = [tails[side] for side in asked.sides]
    places = points_at(fit, np.unique([*angles, np.clip(0, *angles)], axis=0))

    def with_error(draws: Draws) -> tuple[Draws, float]:
        def error(point: Array, tail: float) -> float:
            return draws.standard_error(_at_one_x(line, draws, quantity, tail, point)[1])

        return draws, max(hypot(*(error(point, tail) for tail in used)) for point in places)

    draws, error = line.pivot.with_enough_draws(asked.confidence_level, rng, with_error)
    lower, upper = (
        line.limit(
            partial(_at_each_x, line, draws, quantity, tail), *_floors(line, quantity, ndtri(tail))
        )
        for tail in tails.values()
    )
    return from_draws(
        fit, asked, (line.estimate(quantity or line.percentile(0.5)), lower, upper), error
    )


def _floors(line: Line, quantity: Quantity | None, root: float) -> list[tuple[Quantity, float]]:
    """For the next result, the root is shared between its own error and that of the fit.

    The fit's share is a tenth larger, which simulation found to be needed far beyond the data.
    """
    if quantity:
        return [(quantity, root)]
    angles = np.radians([15, 35, 55, 75])
    return [(line.percentile(ndtr(root * np.sin(a))), 1.1 * root * np.cos(a)) for a in angles]


def _at_each_x(
    line: Line, draws: Draws, quantity: Quantity | None, below: float, points: Array
) -> Array:
    distinct, position = np.unique(points, axis=0, return_inverse=True)
    limits = [_at_one_x(line, draws, quantity, below, point)[0] for point in distinct]
    return np.array(limits)[position.ravel()]


def _at_one_x(
    line: Line, draws: Draws, quantity: Quantity | None, below: float, point: Array
) -> tuple[float, Any]:
    """The limit, and for each draw the probability of being below it."""
    mu, sigma = line.at(point[None], draws.theta)

    if quantity is None:
        limit = mixture_quantile(below, mu, sigma, draws.weights, line.law.cdf)
        return limit, line.law.cdf(score(limit, mu, sigma))
    limit = draws.quantile(values := quantity(mu, sigma), below)
    return limit, values < limit

"""Limits for the proportion of results below a value h, at one x.

That proportion is F(w), with w = (h - μ(x))/σ, so limits for w serve. By least squares,
w = ŵ U + d N for the U = σ̂/σ and a standard normal N, which inverts the noncentral t.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from percband_lib._core import Array, bad_value, checks
from percband_lib._core.bands import Band, Limits, OnGrid, Statement, Words, answer, answers
from percband_lib._core.engine import Side
from percband_lib._core.fit import BaseFit, Fit
from percband_lib._core.model import Scale, d_at, scale_of_y, u_exceeded

from .mixtures import mixture_quantile, trapezoid_rule


def proportion_band(
    fit: BaseFit,
    *,
    limit: float,
    domain: Any = None,
    confidence_level: float = 0.95,
    side: Side = "two-sided",
    rng: Any = 0,
) -> Band:
    """Limits for the proportion of results below `limit`, or of units that have failed by then.

    They hold at one x, and not at all at once. The fit is by least squares or the likelihood, and
    the other arguments are those of `pointwise_band`. The band's values are proportions.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = pb.datasets.ruberg_hsu()
    >>> band = pb.proportion_band(pb.fit_linear(data.x, data.y), limit=98, side="upper")
    >>> band.evaluate(1.5).upper.round(2)
    array([0.25])
    """
    asked = Proportion(limit=limit, domain=domain, confidence_level=confidence_level, side=side)
    return answer(Band, fit, asked, rng)


@dataclass(kw_only=True)
class Proportion(Statement):
    limit: float

    asked_with = "proportion_band"

    def words(self, fit: BaseFit) -> Words:
        return self.confidence_words(fit, f"proportion below {self.limit:.12g}")

    def scaled_limit(self, fit: BaseFit) -> float:
        self.limit = checks.number("limit", self.limit)
        if fit.log and self.limit <= 0:
            raise bad_value("limit", self.limit, ", but here it must be positive.")
        return float(scale_of_y(fit.log).forward(self.limit))


def scale_of_proportions(quantile: Any, cdf: Any) -> Scale:
    return Scale("proportion", "{}", "between 0 and 1", 0.0, quantile, cdf)


@answers(Fit, Proportion)
def _limits(fit: Fit, asked: Proportion, rng: Any) -> Limits:
    height = partial(_height, fit, asked.scaled_limit(fit))
    estimate, lower, upper = (
        OnGrid(fit.design, partial(height, p)) for p in (None, asked.tail, 1 - asked.tail)
    )
    details = {"method": "the noncentral t distribution, inverted"}
    return Limits(
        estimate, lower, upper, details, scale=scale_of_proportions(ndtri, ndtr), is_slow=True
    )


def _height(fit: Fit, limit: float, below: float | None, points: Array, above: float) -> Array:
    """Of the limit `below` which w lies with that probability; or else of ŵ."""
    estimates = -fit._line(points, limit) / fit.sigma
    if below is None:
        return estimates - above
    probabilities, weights = trapezoid_rule(0.02)
    u = u_exceeded(probabilities, fit.df)
    pairs = zip(estimates, d_at(fit.design, points), strict=True)
    return np.array([mixture_quantile(below, w * u, d, weights) for w, d in pairs]) - above

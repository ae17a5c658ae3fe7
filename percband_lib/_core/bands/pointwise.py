"""Confidence limits for a percentile that hold at one x, chosen beforehand.

With d(x)² = 1/n + |s|², the ratio (q(x) - m̂(x)) / (σ̂ d) has the noncentral t distribution with
the noncentrality z/d. Its quantile t gives the limit m̂(x) + t σ̂ d. Since t changes with x, this
limit is no `Curve`, unless z is 0.
"""

from functools import partial
from typing import Any

import numpy as np
from scipy.special import nctdtr, nctdtrit, ndtri, stdtrit

from .. import Array
from ..engine import Side, critical_constants
from ..fit import BaseFit, Fit
from ..model import Design, d_at, resolve, standard_terms
from .band import Band, answer
from .curve import Curve
from .grid import OnGrid
from .limits import Limit, Limits, answers
from .statements import Pointwise


class PointwiseBand(Band):
    """The `Band` from `pointwise_band`. For least squares its ``estimate`` is unbiased."""


def pointwise_band(
    fit: BaseFit,
    *,
    quantile: float,
    domain: Any = None,
    confidence_level: float = 0.95,
    side: Side = "two-sided",
    rng: Any = 0,
) -> PointwiseBand:
    """The noncentral-t limits for a percentile. They hold at any one x, but not at all at once.

    The lower limit at the level 0.95 is a B-basis value for the quantile 0.1, and an A-basis
    value for 0.01.

    Parameters
    ----------
    fit : Fit, LikelihoodFit or BatchFit
        A fit of one sample gives the classical tolerance limit.
    quantile : float
        Which percentile, as a fraction.
    domain : (low, high), or one such pair for each covariate, optional
        Where to evaluate, search and draw. It does not change the limits.
    confidence_level : float
        The probability that the limits hold at one x, chosen before the data were seen.
    side : {"two-sided", "lower", "upper"}
        Two limits share the error probability equally.
    rng : int or numpy.random.Generator
        A seed, used only with a likelihood fit.

    Examples
    --------
    The tabled B-basis factor for ten results is 2.355.

    >>> import percband_lib as pb
    >>> fit = pb.Fit.from_summary(pb.Design.line(n=10, df=9), coef=(0, 0), sigma=1)
    >>> pb.pointwise_band(fit, quantile=0.1, side="lower").evaluate(0).lower.round(3)
    array([-2.355])
    """
    asked = Pointwise(
        quantile=quantile, domain=domain, confidence_level=confidence_level, side=side
    )
    return answer(PointwiseBand, fit, asked, rng)


@answers(Fit, Pointwise)
def _limits(fit: Fit, asked: Pointwise, rng: Any) -> Limits:
    def limit(below: float) -> Limit:
        if asked.quantile == 0.5:
            return Curve(fit, multiple=float(stdtrit(fit.df, below)))
        return OnGrid(fit.design, partial(_height, fit, asked.quantile, below))

    estimate = Curve(fit, float(ndtri(asked.quantile)) / resolve("UV", fit.df).theta)
    details = {"method": "the noncentral t distribution"}
    return Limits(estimate, limit(asked.tail), limit(1 - asked.tail), details)


def _height(fit: Fit, quantile: float, below: float, points: Array, above: float) -> Array:
    """Of the limit `below` which the true percentile lies with that probability."""
    d = d_at(fit.design, points)
    noncentrality = ndtri(quantile) / d
    t = nctdtrit(fit.df, noncentrality, below)
    # With thousands of results SciPy now and then returns NaN. The engine has the same limit.
    for i in np.flatnonzero(~(abs(nctdtr(fit.df, noncentrality, t) - below) < 1e-8)):
        s = np.linalg.norm(standard_terms(fit.design, points[i]))
        c = critical_constants(
            Design.line(fit.design.n, df=fit.df),
            quantile=quantile,
            domain=(s, s),
            confidence_level=max(below, 1 - below),
            form="SB",
            side="upper" if below > 0.5 else "lower",
        )
        t[i] = noncentrality[i] + (c.upper if below > 0.5 else -c.lower)
    return fit._line(points, above) + t * fit.sigma * d

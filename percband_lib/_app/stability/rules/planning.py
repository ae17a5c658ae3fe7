"""The power of a study that has not yet been run: the probability that it supports a shelf life.

At a fixed time, a confidence limit is m̂ ∓ k σ̂ for a factor k that the design fixes. The limits bend
away from the fit at both ends, so they stay within specification from time 0 to T if they are
within it at 0 and at T. Given U = σ̂/σ, that asks the two fitted means to lie in a rectangle, and
they are bivariate normal. We integrate that probability over U.
"""

from math import inf, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.special import chdtr, ndtr, ndtri, owens_t

from percband_lib._core import Array, Interval, bad_value, checks, refusal
from percband_lib._core.fit import line_through
from percband_lib._core.model import Design, normal_density, u_exceeded

from ...options import among
from ..models import confidence_limits
from ..options import SIGN, Options, checked_options, scaled_criterion

_REACH = 8.0  # In normal deviates: what lies further out has a probability near 1e-15.


def assurance(
    times: ArrayLike,
    *,
    intercept: float,
    slope: float,
    sigma: float,
    at: float,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    method: Literal["mean", "pointwise"] = "mean",
    proportion: float = Options.proportion,
    confidence_level: float = Options.confidence_level,
    domain: Interval | None = None,
) -> float:
    """The probability that a planned study of one line gives a shelf life of at least `at`.

    It assumes that all the results lie about one true line, and that they are analysed as one, as
    with ``pooling="pooled"``. So for several batches it is the best case. The default pooling
    tests keep equal batches apart in 44% of studies, and batches that differ more often. Either
    way the shelf life is then the least of several, and the probability can be far lower. For
    such a study, simulate `shelf_life`.

    Parameters
    ----------
    times : array_like
        The time of each planned result. Repeat a time for replicates, or for pooled batches.
    intercept, slope, sigma : float
        The true line at time 0, its slope, and the standard deviation of a result.
    at : float
        The shelf life that is hoped for.
    lower_limit, upper_limit : float, optional
        The specification. Each confidence limit must stay within it from the start of the
        `domain`, which is 0 by default, until `at`.
    method : {"mean", "pointwise"}
    proportion, confidence_level, domain
        As in `shelf_life`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> plan = dict(intercept=100, slope=-0.15, sigma=0.8, at=24, lower_limit=95)
    >>> round(pb.stability.assurance([0, 3, 6, 9, 12, 18], **plan), 3)
    0.342
    """
    if str(method) == "simultaneous":
        raise refusal(
            "method",
            "is 'simultaneous', for which there is no such formula. Plan with 'pointwise', which "
            "has the same guarantee for one specification, or with 'mean'.",
        )
    options = checked_options(**among(Options, locals()))
    times = checks.vector("times", times)
    start, end = options.domain
    if not start <= checks.number("at", at) <= end:
        raise bad_value("at", at, f", outside the domain, {start:.12g} to {end:.12g}; widen that.")
    ends = np.array([start, at])
    if len(times) < 3 or not np.ptp(times):
        raise bad_value(
            "times", times.tolist(), "; a line needs three results, at two times or more."
        )
    means = checks.number("intercept", intercept) + checks.number("slope", slope) * ends
    sigma = checks.positive("sigma", sigma)
    design = Design.from_x(times)
    s = (ends - design.mean) / sqrt(design.sxx)
    d = np.hypot(design.n**-0.5, s)
    correlation = (1 / design.n + s[0] * s[1]) / (d[0] * d[1])

    # At each end, in units of σd: how far a limit is from the fit when σ̂ = σ, and how far each
    # specification limit is from the truth.
    limits = confidence_limits(line_through(design, 0.0, 0.0, 1.0), options)
    k = np.max([SIGN[side] * limit.at(ends[:, None]) / d for side, limit in limits.items()], axis=0)
    distance = dict.fromkeys(SIGN, np.full(2, inf))
    for side in limits:
        distance[side] = SIGN[side] * (scaled_criterion(options, side) - means) / (sigma * d)
    return _integral_over_u(distance["lower"], distance["upper"], k, correlation, design.df)


def _integral_over_u(below: Array, above: Array, k: Array, correlation: float, nu: float) -> float:
    def given_u(score: float) -> float:
        u = u_exceeded(ndtr(-score), nu)
        return _rectangle(k * u - below, above - k * u, correlation) * normal_density(score)

    # The integrand falls fastest where k U uses up a distance, and has a kink where the two meet.
    with np.errstate(divide="ignore", invalid="ignore"):
        turns = (np.array([below, above, (below + above) / 2]) / k).ravel()
    scores = ndtri(chdtr(nu, nu * turns[(turns > 0) & (turns < 1e100)] ** 2))
    points = scores[abs(scores) < _REACH]
    probability = quad(given_u, -_REACH, _REACH, points=points, epsabs=1e-10, limit=200)[0]
    return min(max(float(probability), 0.0), 1.0)


def _rectangle(low: Array, high: Array, correlation: float) -> float:
    """The probability that two standard normals lie between their ends, by Owen's (1956) formula.

    Their joint cdf is (Φ(h) + Φ(k))/2 less two wedges. Over the four corners, the Φs cancel.
    """
    ends = np.clip([low, np.maximum(low, high)], -40, 40)
    h, k = np.meshgrid(*np.where(ends, ends, 1e-100).T)
    root = sqrt(max(1 - correlation**2, 1e-24))
    wedges = owens_t(h, (k / h - correlation) / root) + owens_t(k, (h / k - correlation) / root)
    return -np.diff(np.diff(wedges + (h * k < 0) / 2), axis=0).item()

"""`distribution_free_band`."""

from math import inf, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from percband_lib._core import Array, Given, Notes, checks, refusal
from percband_lib._core.assumptions import FALSE_ALARMS, BandCode, advice, rounding_steps
from percband_lib._core.bands import Band, Curve, Limits, Percentile, answer, answers
from percband_lib._core.engine import Side
from percband_lib._core.model import (
    Data,
    XScale,
    censoring,
    checked_data,
    fitted_box,
    refusals,
    scaled,
)

from .envelope import Envelope, Signs, by_halving, by_turning
from .estimate import QuantileFit, bend_in_signs, quantile_fit
from .ranks import by_ranks
from .signs import FEW_RESULTS, critical_value, results_to_bound, scores_of


def distribution_free_band(
    x: Given,
    y: ArrayLike,
    *,
    quantile: float,
    domain: Any = None,
    confidence_level: float = 0.95,
    side: Side = "two-sided",
    log: bool = False,
    x_scale: XScale = "linear",
    right_censored: Given = None,
    left_censored: Given = None,
    data: Any = None,
    rng: Any = 0,
) -> Band:
    """A band for a percentile line that assumes nothing of the errors' shape or spread.

    It has at least its level if the percentile is a straight line and the results are independent.
    For rounded results it speaks of the percentile before rounding. Where there are too few
    results, a limit is infinite and a diagnostic says how many it would take. The ``estimate`` is
    the quantile-regression line, and ``critical_value`` is that of the sign statistic.

    Parameters
    ----------
    x, y : array_like
        One column each, of at most two million results. With x None they are one sample, whose
        limits are order statistics, and whose ``coverage`` is their true level.
    quantile, domain, rng
        As for `percentile_band`.
    confidence_level : float
        From 0.5 to 0.999.
    side : {"two-sided", "lower", "upper"}
        For a line, a one-sided band is that edge of the two-sided one.
    log, x_scale, data
        As for `fit_linear`: the scales are those on which the percentile is straight.
    right_censored, left_censored : array_like of bool, optional
        As for `fit_likelihood`, but only for one sample.

    Examples
    --------
    >>> import numpy as np
    >>> import percband_lib as pb
    >>> x = np.linspace(0, 10, 200)
    >>> y = x + np.random.default_rng(1).exponential(1 + x / 5)
    >>> band = pb.distribution_free_band(x, y, quantile=0.5, domain=(0, 10))
    >>> limits = band.evaluate(5)
    >>> bool(limits.lower[0] < 5 + 2 * np.log(2) < limits.upper[0])
    True
    """
    x, y, right, left = checks.from_table(
        data, x=x, y=y, right_censored=right_censored, left_censored=left_censored
    )
    refusals.check_size(np.size(y))
    given = checked_data(x, y, 1, log, x_scale)
    censored = censoring(right, left, given.y)
    if given.design.covariates > 1:
        raise ValueError(f"x has {given.design.covariates} columns; this band takes one.")
    if x is not None and censored.any():
        raise ValueError(
            "A line with no distribution takes no censored results; name a distribution."
        )
    if not np.ptp(given.y):
        raise ValueError(f"y is constant (always {given.y[0]:.12g}); check that it was measured.")
    asked = Percentile(
        quantile=quantile, domain=domain, confidence_level=confidence_level, side=side
    )
    return answer(Band, quantile_fit(given, asked.quantile, _censored=censored), asked, rng)


@answers(QuantileFit, Percentile)
def _limits(fit: QuantileFit, asked: Percentile, rng: Any) -> Limits:
    if asked.quantile != fit.quantile:
        raise refusal(
            "quantile", f"is not this fit's {fit.quantile:.12g}; call distribution_free_band."
        )
    if fit.x is None:
        return by_ranks(fit, asked)
    design = fit.design
    s = scaled(fit.design, fit._data.columns)[:, 0]
    scores = scores_of(s)
    critical = critical_value(scores, fit.quantile, asked.confidence_level, checks.generator(rng))
    signs = Signs(s, scores, *_intervals(fit._data), fit.quantile, critical)
    lines = None
    if len(s) > FEW_RESULTS:
        lines = by_halving(
            signs, fit._standard[1], 4 * sqrt(fit._covariance[1, 1]) or fit.sigma or 1.0
        )
    # Where that finds no bound, turning may still bound one side, if it is quick.
    if lines is None:
        open_sides = [(0.0, end, -inf, inf) for end in (-inf, inf)]
        lines = by_turning(signs) if len(s) <= 5 * FEW_RESULTS else open_sides
    if not lines:
        raise ValueError(
            f"The signs reject every straight line for the {fit.quantile:.12g} quantile. Try other "
            "scales for x and y, or a narrower range of x."
        )
    at, y, least, greatest = np.transpose(lines)
    limits = {
        "lower": Envelope(design, 1.0, at, y, least, greatest),
        "upper": Envelope(design, -1.0, at, -y, -greatest, -least),
    }
    details = {
        "method": "the sign test, inverted about the quantile-regression line",
        "critical value": f"{critical:.4g}",
    }
    notes = *_bend(fit, signs), *_unbounded(fit, asked, signs, limits)
    return Limits(
        Curve(fit),
        limits["lower"],
        limits["upper"],
        details,
        {"critical_value": critical},
        diagnostics=notes,
    )


def _intervals(data: Data) -> tuple[Array, Array]:
    """Where each result was before rounding, on the scale of the fit.

    Values that were rounded and then transformed lie on no lattice, but they still tie. So a value
    that recurs reaches at least half way to its nearest neighbour.
    """
    values, position, counts = np.unique(data.y, return_inverse=True, return_counts=True)
    gaps = np.diff(values)
    nearest = np.minimum(np.r_[inf, gaps], np.r_[gaps, inf])
    half = np.maximum(rounding_steps(data.y), np.where(counts > 1, nearest, 0.0)[position]) / 2
    half *= 1 + 1e-9  # So that intervals which should touch are not parted by rounding error.
    if not data.log:
        return data.y - half, data.y + half
    return np.log(np.maximum(data.y - half, data.y / 1000)), np.log(data.y + half)


def _bend(fit: QuantileFit, signs: Signs) -> Notes:
    fitted = fit._line(fit._data.columns)
    z, p_value = bend_in_signs(signs.s, signs.high < fitted, signs.low > fitted, fit.quantile)
    if p_value < FALSE_ALARMS:
        at_ends, in_middle = ("high", "low") if z > 0 else ("low", "high")
        log = [True] * all(fit._data.y > 0)
        x_scale = ["log"] * all(fit._data.columns > 0)
        yield BandCode.CURVATURE(
            f"The percentile bends (p = {p_value:.1g}, from the signs about the line). The "
            f"limits are likely to be too {at_ends} at the ends of x, and too {in_middle} in "
            "the middle.",
            *advice(fit._in_force, "a narrower range of x", log=log, x_scale=x_scale),
        )


def _unbounded(
    fit: QuantileFit, asked: Percentile, signs: Signs, limits: dict[str, Envelope]
) -> Notes:
    # A concave lower limit is finite on an interval, so the domain's ends decide.
    ends = np.transpose(fitted_box(fit.design, (asked.domain,))).clip(-1e100, 1e100)
    if sides := [side for side in asked.sides if np.isinf(limits[side].at(ends)).any()]:
        cause = (
            "many results tie, at few values of x, and each may lie on either side of a line. More "
            "results will not cure that; more digits, or more values of x, will"
        )
        if needed := results_to_bound(signs.scores, fit.quantile, signs.critical):
            cause = (
                f"{len(signs.s)} results are too few for the {fit.quantile:.12g} quantile. It "
                f"would take about {needed:,}, spread over x as these are"
            )
        yield BandCode.UNBOUNDED(
            f"The {' and the '.join(sides)} side of the band is unbounded on some or all "
            f"of the domain: {cause}."
        )

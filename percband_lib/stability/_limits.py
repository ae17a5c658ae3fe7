"""The three one-sided confidence limits, each as a function of time."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import nctdtr, nctdtrit, ndtri, stdtrit

from .._band import Band, percentile_band
from .._checks import Array, Interval
from .._fit import Fit

Curve = Callable[[Array], Array]
SIGN = {"lower": -1.0, "upper": 1.0}


def confidence_limit(
    fit: Fit, *, method: str, side: str, tail: float, level: float, domain: Interval
) -> Curve:
    """`tail` is the share of results allowed beyond the limit; the mean does not use it."""
    if method == "mean":
        return partial(_mean_limit, fit, side, level)
    if method == "pointwise":
        return partial(_pointwise_limit, fit, side, tail, level)
    return _band_limit(fit, side, tail, level, domain)


def _spread(fit: Fit, x: Array) -> Array:
    """The standard deviation of the fitted mean, in units of σ."""
    design = fit.design
    return np.hypot(design.n**-0.5, (x - design.mean) / np.sqrt(design.sxx))


def _mean_limit(fit: Fit, side: str, level: float, x: Array) -> Array:
    return fit.predict(x) + SIGN[side] * stdtrit(fit.df, level) * fit.sigma * _spread(fit, x)


def _pointwise_limit(fit: Fit, side: str, tail: float, level: float, x: Array) -> Array:
    spread = _spread(fit, x)
    noncentrality = -ndtri(tail) / spread
    t = nctdtrit(fit.df, noncentrality, level)
    limit = fit.predict(x) + SIGN[side] * t * fit.sigma * spread
    # SciPy's noncentral t can fail. The band on a single point is the same limit, more slowly.
    for i in np.flatnonzero(~(np.abs(nctdtr(fit.df, noncentrality, t) - level) < 1e-8)):
        limit[i] = _band_limit(fit, side, tail, level, (x[i], x[i]))(x[i : i + 1])[0]
    return limit


def _band_limit(fit: Fit, side: str, tail: float, level: float, domain: Interval) -> Curve:
    quantile = tail if side == "lower" else 1 - tail
    band = percentile_band(
        fit, quantile=quantile, domain=domain, confidence_level=level, form="UV", side=side
    )
    return partial(_one_side, band, side)


def _one_side(band: Band, side: str, x: Array) -> Array:
    return getattr(band.evaluate(x), side)

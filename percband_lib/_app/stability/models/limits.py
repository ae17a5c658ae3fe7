"""The three one-sided confidence limits of a least-squares line."""

from scipy.special import stdtrit

from percband_lib._core.bands import Limit, NoncentralLimit, percentile_band
from percband_lib._core.model import Curve, Fit
from ..options import SIGN, Options, level_of, scaled_domain, sides_of, tail_of


def confidence_limits(fit: Fit, options: Options) -> dict[str, Limit]:
    return {side: _confidence_limit(fit, side, options) for side in sides_of(options)}


def _confidence_limit(fit: Fit, side: str, options: Options) -> Limit:
    level, tail, lower = level_of(options), tail_of(options), side == "lower"
    if options.method == "mean":
        return Curve(fit, multiple=SIGN[side] * float(stdtrit(fit.df, level)))
    quantile = tail if lower else 1 - tail
    if options.method == "pointwise":
        return NoncentralLimit(fit, quantile, probability_below=1 - level if lower else level)
    domain = scaled_domain(options)
    band = percentile_band(
        fit, quantile=quantile, domain=domain, confidence_level=level, form="UV", side=side
    )
    return band._curves[1 if lower else 2]

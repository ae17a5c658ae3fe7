"""The one-sided confidence limits of a line, as the library's own bands give them."""

from percband_lib._core.bands import Limit, Percentile, Pointwise, limits_of
from percband_lib._core.fit import BaseFit

from ..options import Options, is_for_a_share, level_of, scaled_domain, sides_of, tail_of


def confidence_limits(fit: BaseFit, options: Options) -> dict[str, Limit]:
    """With normal errors the mean is the median."""
    tail = tail_of(options) if is_for_a_share(options) else 0.5
    limits = {}
    for side in sides_of(options):
        quantile = tail if side == "lower" else 1 - tail
        domain = scaled_domain(options)
        asked = Pointwise(
            quantile=quantile, domain=domain, confidence_level=level_of(options), side=side
        )
        if options.method == "simultaneous":
            asked = Percentile(**vars(asked), form="UV")
        limits[side] = getattr(limits_of(fit, asked, options._rng), side)
    return limits

"""The domain: the values of x at which a band must hold."""

from typing import Any

import numpy as np

from .. import Array, Interval, bad_value, checks, needs_x, refusal
from .design import Design, on_scale

Box = tuple[Interval, ...]


def checked_domain(design: Design, domain: Any) -> Box:
    """The domain as one (low, high) pair for each covariate, in the user's units."""
    if design.degree == 0:
        if domain is not None:
            raise needs_x("domain")
        return whole_domain(design)
    if domain is None:
        raise refusal("domain", "is required; give the range of x, from its low to its high end.")
    try:
        nested = all(hasattr(pair, "__len__") and np.ndim(pair) == 1 for pair in domain)
    except (TypeError, ValueError):
        nested = False
    if not nested and design.covariates == 1:
        domain, nested, names = [domain], True, ["domain"]
    else:
        names = [f"domain[{j}]" for j in range(design.covariates)]
    if not nested or len(domain) != design.covariates:
        raise bad_value(
            "domain",
            domain,
            f"; give one (low, high) pair for each of the {design.covariates} column(s) of x.",
        )
    box = tuple(checks.interval(name, pair) for name, pair in zip(names, domain, strict=True))
    if box[0][0] < whole_domain(design)[0][0]:
        raise refusal(
            "domain",
            f"starts at {box[0][0]:.12g}, but on the {design._x_scale} scale x must be "
            f"{on_scale(design).needs}; start it later.",
        )
    return box


def whole_domain(design: Design) -> Box:
    """A sample with no x is treated as a line that is only ever read at its mean, x = 0."""
    if design.degree == 0:
        return ((0.0, 0.0),)
    return ((on_scale(design).least, np.inf),) * design.covariates


def fitted_box(design: Design, box: Box) -> Box:
    """A checked domain on the scale of the fit, which may reverse its ends."""
    return tuple((min(ends), max(ends)) for ends in on_scale(design).forward(box).tolist())


def check_inside(points: Array, box: Box) -> None:
    low, high = np.transpose(box)
    for outside in points[((points < low) | (points > high)).any(axis=1)][:1]:
        raise ValueError(
            f"x = {outside.squeeze().tolist()} is outside the domain "
            f"{box if len(box) > 1 else box[0]}, where the band says nothing. Widen the domain."
        )

"""A fit's mean, in words and as an equation."""

from collections.abc import Sequence
from math import floor, log10

import numpy as np

from .. import Array
from ..model import Design, on_scale, sd_of
from ..show.text import digits_to_differ
from .coefficients import coefficients_about


def shape_of_mean(design: Design) -> str:
    if design.degree == 0:
        return "one mean"
    if design.covariates > 1:
        return "a plane"
    shape = "a straight line" if design.degree == 1 else f"a polynomial of degree {design.degree}"
    if design._x_scale == "linear":
        return shape
    return f"{shape} in {on_scale(design).formula.format('x')}"


def terms(design: Design, columns: Sequence[str], origin: Sequence[float]) -> list[str]:
    """What each slope multiplies."""
    names = [on_scale(design).formula.format(name) for name in columns]
    names = [f"({x} {signed(-at, 15)})" if at else x for x, at in zip(names, origin, strict=False)]
    names += [f"{names[0]}^{power}" for power in range(2, design.degree + 1)]
    return names[: design.coefficients - 1]


def equation(
    design: Design, columns: Sequence[str], coef: Array, standard: Array, sigma: float
) -> str:
    """Far from x = 0 six digits would cancel, so x is then measured from a round number."""
    means, spreads = np.atleast_1d(design.mean, sd_of(design))
    origin = [
        round(float(mean), -floor(log10(spread))) if abs(mean) > 10 * spread else 0.0
        for mean, spread in zip(means, spreads, strict=True)
    ]
    # A summary's zeros stay exact.
    intercept, *slopes = coefficients_about(origin, design, standard) if any(origin) else coef
    pairs = zip(slopes, terms(design, columns, origin), strict=True)
    digits = digits_to_differ([intercept, intercept + sigma], least=6)
    return " ".join([f"{intercept:.{digits}g}", *(f"{signed(b, 6)} {term}" for b, term in pairs)])


def signed(value: float, digits: int) -> str:
    return f"{'-' if value < 0 else '+'} {abs(value):.{digits}g}"

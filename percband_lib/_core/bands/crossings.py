"""Brackets for every crossing of a `Curve`, and the roots within them."""

from collections.abc import Callable
from itertools import pairwise
from math import sqrt

import numpy as np
from numpy.polynomial.polynomial import polyder, polyroots, polysub
from scipy.optimize import brentq

from .. import Array, Floats, Interval
from ..fit import BaseFit
from ..model import Design, squared_length, term_matrix

FAR = 1e15  # In units of sqrt(Sxx). Further out, rounding decides which side a curve is on.


def turning_points(fit: BaseFit, multiple: float, added_variance: float) -> Array:
    """The scaled x at which m̂'/σ̂ = ∓multiple × w', which squared is a polynomial equation.

    The real parts of its complex roots are kept too, since a spare cut does no harm.
    """
    terms = term_matrix(fit.design)
    slope = polyder(terms @ fit._standard[1:] / fit.sigma)
    (w_squared,) = squared_length(terms, 1 / fit.design.n + added_variance)
    rate = multiple * polyder(w_squared)
    turning = polysub(
        4 * np.convolve(w_squared, np.convolve(slope, slope)), np.convolve(rate, rate)
    )
    return np.concatenate([polyroots(turning).real, polyroots(slope).real]).astype(float)


def roots_on_domain(
    gap: Callable[[float], float], turns: Array, design: Design, domain: Interval
) -> Floats:
    """The roots of `gap`, which is monotone between the `turns`. Those are in the scaled x."""
    mean = design.mean
    unit = sqrt(design.sxx)
    low, high = np.clip([mean - FAR * unit, mean + FAR * unit], *domain).tolist()
    decades = 10.0 ** np.arange(0, 15, 3)  # Spare cuts, which shorten an endless bracket.
    inner = mean + unit * np.concatenate([turns, decades, -decades])
    cuts = {low, high, *inner[(inner > low) & (inner < high)].tolist()}
    return roots_between(gap, {x: gap(x) for x in cuts}, unit)


def roots_between(gap: Callable[[float], float], known: dict[float, float], unit: float) -> Floats:
    """The roots of `gap`, which is monotone between the places where it is `known`."""
    found = {x for x, value in known.items() if value == 0}
    for a, b in pairwise(sorted(known)):
        if min(known[a], known[b]) < 0 < max(known[a], known[b]):
            found.add(float(brentq(gap, a, b, xtol=1e-16 * unit, maxiter=300)))
    return tuple(sorted(found))

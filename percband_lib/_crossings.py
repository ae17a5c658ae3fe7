"""Where one of a band's curves meets a level."""

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from ._checks import Interval
from ._design import standard_terms, term_matrix
from ._fit import Fit

FAR = 1e15  # In units of sqrt(Sxx). Further out, rounding decides which side a curve is on.


def crossings_of(
    fit: Fit, domain: Interval, level: float, multiple: float, added_variance: float
) -> tuple[float, ...]:
    """Every x where mean + multiple * sigma * sqrt(1/n + |s|² + added_variance) = level.

    The curve's turning points are roots of a polynomial. Between two of them it is monotone,
    so a change of sign brackets the only crossing there.
    """
    from scipy.optimize import brentq  # Slow to import.

    if math.isinf(multiple):
        return ()
    design, reach = fit.design, multiple * fit.sigma
    least_variance = 1 / design.n + added_variance

    def gap(x: float) -> float:
        terms = standard_terms(design, np.array([[x]]))[0]
        spread = math.hypot(math.sqrt(least_variance), *terms)
        return float(fit._centre - level + terms @ fit._effects + reach * spread)

    terms = term_matrix(design)
    slope = Polynomial(terms @ fit._effects / fit.sigma).deriv()
    variance = sum((Polynomial(term) ** 2 for term in terms.T), Polynomial([least_variance]))
    turning = 4 * variance * slope**2 - (multiple * variance.deriv()) ** 2
    if not turning.coef.any() and fit._centre == level:
        raise ValueError(f"level {level:g} is met at every x by a flat curve; try another level.")

    scale = math.sqrt(design.sxx)
    low = max(domain[0], min(domain[1], design.mean - FAR * scale))
    high = min(domain[1], max(domain[0], design.mean + FAR * scale))
    # Spare cuts do no harm, so complex roots are kept, and powers of ten shorten the brackets.
    decades = 10.0 ** np.arange(0, 15, 3)
    places = np.concatenate([turning.roots().real, slope.roots().real, decades, -decades])
    inner = design.mean + scale * places.astype(float)
    gaps = {x: gap(x) for x in sorted({low, high, *inner[(inner > low) & (inner < high)].tolist()})}
    found = {x for x, value in gaps.items() if value == 0}
    for a, b in pairwise(gaps):
        if min(gaps[a], gaps[b]) < 0 < max(gaps[a], gaps[b]):
            found.add(float(brentq(gap, a, b, xtol=1e-16 * scale, maxiter=300)))
    return tuple(sorted(found))

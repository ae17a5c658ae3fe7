"""The critical constants, and the coverage of constants that are given."""

import math
from typing import Any

from . import _curved, _region
from ._coverage import Boundary
from ._design import Design, checked_domain
from ._forms import Form, resolve
from ._level import solve_level
from ._optimal import optimal_form
from ._pair import best_pair
from ._problem import noncentrality, problem_for
from ._request import Constants, Request, checked_constant, checked_request


def critical_constants(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    confidence_level: float = 0.95,
    form: str | Form = "UVa",
    side: str = "two-sided",
    criterion: str = "area",
    rng: Any = 0,
) -> Constants:
    """The constants that give a band its level. They depend on the design, and not on y.

    Parameters
    ----------
    design : Design
    quantile : float
        Which percentile line, as a fraction: the paper's gamma.
    domain : (low, high), or one such pair for each covariate
        Where the band must hold, in the units of x. For a straight line either end may be
        infinite, and the two may be equal.
    confidence_level : float
        The chance that the band holds on the whole domain.
    form : str or Form
        A name from `FORMS`, a `Form`, or "optimal" for the least area over xi and theta too.
    side : {"two-sided", "lower", "upper"}
    criterion : {"area", "width"}
        What the pair of an asymmetric form makes least. On a single point both mean "width".
    rng : int or numpy.random.Generator
        The seed of the quasi-Monte Carlo points that more than two coefficients need.
        A straight line's constants are exact, and do not use it.

    Examples
    --------
    >>> import percband_lib as pb
    >>> design = pb.Design.line(n=10)
    >>> c = pb.critical_constants(design, quantile=0.95, domain=(-1, 1), confidence_level=0.99)
    >>> round(c.lower, 3), round(c.upper, 3), round(c.area, 3), round(c.coverage, 9)
    (3.02, 5.322, 89.248, 0.99)
    """
    request = checked_request(design, quantile, domain, confidence_level, side, criterion)
    optimal = isinstance(form, str) and form == "optimal"
    shape = resolve("UVa" if optimal else form, design.df)
    if side == "two-sided" and not shape.symmetric and request.alpha > 0.5:
        raise ValueError(
            f"confidence_level is {confidence_level:g}; the best asymmetric pair is found only "
            "from 0.5 up. Raise it (an error rate of 5% is a level of 0.95), or use form='UV'."
        )
    if optimal:
        shape = optimal_form(request)
    if design.coefficients > 2:
        return _curved.constants(request, shape, rng)
    return _exact_constants(request, shape)


def coverage_probability(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    form: str | Form = "UVa",
    lower: float = math.inf,
    upper: float = math.inf,
) -> float:
    """The chance that a band with the constants c1 = `lower` and c2 = `upper` holds.

    A constant may be negative, and inf leaves its side open. Only the xi and theta of the form
    are used. The other arguments are those of `critical_constants`. With more than two
    coefficients the result is an estimate, with a standard error of at most about 2e-4.

    Examples
    --------
    >>> import percband_lib as pb
    >>> setting = dict(quantile=0.05, domain=(-5, 4), form="UV")
    >>> round(pb.coverage_probability(pb.Design.line(n=10), **setting, lower=4, upper=2.5), 6)
    0.954537
    """
    delta = noncentrality(design, quantile)
    box = checked_domain(design, domain)
    shape = resolve(form, design.df)
    c1, c2 = checked_constant("lower", lower), checked_constant("upper", upper)
    if c1 == c2 == math.inf:
        return 1.0
    if design.coefficients > 2:
        return _curved.coverage(design, delta, box, shape, c1, c2)
    problem = problem_for(design, delta, shape, box[0])
    return min(max(1 - Boundary(problem, c1, c2).miss().chance, 0.0), 1.0)


def _exact_constants(request: Request, form: Form) -> Constants:
    problem = problem_for(request.design, request.delta, form, request.box[0])
    if request.side == "two-sided" and not form.symmetric:
        best = best_pair(problem, request.alpha, by_area=request.by_area)
    else:
        best = solve_level(problem, request.alpha, side=request.side)
    assert best.by_limit is not None
    area = problem.stretch * _region.area(problem.angles, best.c1, best.c2)
    return Constants(best.c1, best.c2, area, 1 - best.miss, *best.by_limit, form.xi, form.theta)

"""The critical constants, and the coverage of constants that are given."""

from math import inf
from typing import Any

from .. import checks
from ..model import AnyForm, Design
from . import line, rays
from .bounds import checked_constant
from .problem import Constants, Criterion, Problem, Side, validate


def critical_constants(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    confidence_level: float = 0.95,
    form: AnyForm = "UVa",
    side: Side = "two-sided",
    criterion: Criterion = "area",
    rng: Any = 0,
) -> Constants:
    """The constants that give a band its level. They depend on the design, and not on y.

    Parameters
    ----------
    design : Design
    quantile : float
        Which percentile line, as a fraction: 0.05 for the 5th percentile.
    domain : (low, high), or one such pair for each covariate
        Where the band must cover, in the units of x. For a straight line either end may be
        infinite, and the two may be equal.
    confidence_level : float
        The probability that the band covers the true line on the whole domain.
    form : str or Form
        A name from `FORMS`, a `Form`, or "optimal" for the least area over xi and theta too.
    side : {"two-sided", "lower", "upper"}
    criterion : {"area", "width"}
        What the two constants of an asymmetric form minimise. On a single point both mean "width".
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
    problem = validate(
        design, quantile, domain, form, confidence_level, side, criterion, may_search=True
    )
    return constants_for(problem, rng)


def constants_for(problem: Problem, rng: Any) -> Constants:
    """A straight line has the exact boundary integral. A larger model is simulated, by `rays`."""
    if problem.design.coefficients > 2:
        return rays.estimated_constants(problem, checks.generator(rng))
    if problem.optimal:
        problem = problem.with_form(line.optimal_form(problem))
    return line.exact_constants(problem)


def coverage_probability(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    form: AnyForm = "UVa",
    lower: float = inf,
    upper: float = inf,
    rng: Any = 0,
) -> float:
    """The probability that a band with the constants c1 = `lower` and c2 = `upper` covers.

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
    problem = validate(design, quantile, domain, form)
    c1, c2 = checked_constant("lower", lower), checked_constant("upper", upper)
    if c1 == c2 == inf:
        return 1.0
    if design.coefficients > 2:
        coverage = rays.estimated_coverage(problem, c1, c2, checks.generator(rng))
    else:
        integrator = line.Boundary(problem, line.Pivot(problem.nu, problem.delta))
        coverage = 1 - integrator.noncoverage(c1, c2).value
    return min(max(coverage, 0.0), 1.0)  # Rounding can take it just outside this range.

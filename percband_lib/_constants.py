"""The critical constants, and the coverage of constants that are given."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from . import _checks, _region
from ._coverage import miss_by_limit, miss_probability
from ._design import Design, checked_domain
from ._forms import Form, resolve
from ._level import solve_level
from ._pair import best_pair
from ._pivot import Pivot
from ._problem import Problem, noncentrality

SIDES = ("two-sided", "lower", "upper")
CRITERIA = ("area", "width")


@dataclass(frozen=True)
class Constants:
    """The critical constants of a band, and what they deliver.

    Attributes
    ----------
    lower, upper : float
        The paper's c1 and c2. The open side of a one-sided band has inf.
    area : float
        The area of the confidence set C(T*), or its volume with more than two coefficients.
        It is inf for one side or a single point.
    coverage : float
        The chance that the band holds on the whole domain, computed from these constants.
    miss_lower, miss_upper : float
        The chance that each limit fails somewhere. Both can fail at once.
    xi, theta : float
        The form.
    standard_error, area_standard_error : float
        Of `coverage` and of `area`. Both are 0 for a straight line, where the engine is exact.
    """

    lower: float
    upper: float
    area: float
    coverage: float
    miss_lower: float
    miss_upper: float
    xi: float
    theta: float
    standard_error: float = 0.0
    area_standard_error: float = 0.0

    def to_dict(self) -> dict[str, float | None]:
        """The attributes as plain JSON types, with None for inf."""
        return {name: finite_or_none(value) for name, value in asdict(self).items()}


def critical_constants(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    confidence_level: float = 0.95,
    form: str | Form = "UVa",
    side: str = "two-sided",
    criterion: str = "area",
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

    Examples
    --------
    >>> import percband_lib as pb
    >>> design = pb.Design.line(n=10)
    >>> c = pb.critical_constants(design, quantile=0.95, domain=(-1, 1), confidence_level=0.99)
    >>> round(c.lower, 3), round(c.upper, 3), round(c.area, 3), round(c.coverage, 9)
    (3.02, 5.322, 89.248, 0.99)
    """
    delta = noncentrality(design, quantile)
    box = checked_domain(design, domain)
    alpha = 1 - _checks.probability("confidence_level", confidence_level)
    _checks.choice("side", side, SIDES)
    _checks.choice("criterion", criterion, CRITERIA)
    shape = resolve(form, design.df)
    pair = side == "two-sided" and not shape.symmetric
    _check_level(1 - alpha, pair)

    problem = Problem(Pivot(design.df, delta), shape, design, box[0])
    if pair:
        best = best_pair(problem, alpha, by_area=criterion == "area")
    else:
        best = solve_level(problem, alpha, side=side)
    if side == "two-sided":
        miss_lower, miss_upper = miss_by_limit(problem, best.c1, best.c2)
    else:
        miss_lower, miss_upper = (best.miss, 0.0) if side == "lower" else (0.0, best.miss)
    area = problem.stretch * _region.area(problem.angles, best.c1, best.c2)
    return Constants(
        best.c1, best.c2, area, 1 - best.miss, miss_lower, miss_upper, shape.xi, shape.theta
    )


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
    are used. The other arguments are those of `critical_constants`.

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
    problem = Problem(Pivot(design.df, delta), shape, design, box[0])
    return min(max(1 - miss_probability(problem, c1, c2)[0], 0.0), 1.0)


def checked_constant(name: str, value: float) -> float:
    constant = _checks.number(name, value, infinite=True)
    if constant < -1e100:
        raise ValueError(f"{name} is {constant:g}; to leave that side open, pass +inf.")
    return constant if constant < 1e100 else math.inf


def _check_level(level: float, pair: bool) -> None:
    least = 0.5 if pair else 0.01
    if not least <= level <= 0.999999:
        band = "an asymmetric pair" if pair else "one constant"
        raise ValueError(
            f"confidence_level is {level:.12g}; {band} is computed exactly only for levels from "
            f"{least} to 0.999999. For an error rate of 5%, pass 0.95."
        )


def finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None

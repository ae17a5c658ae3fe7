"""The problem, validated once and put in standard units; and the constants that solve it.

Proposition (the standardised error). With δ = z sqrt(n) and k = sqrt(1 + δ²ξ), let

    V = ((T1* + δ/θ) / k, T2*),   where T* = (N1 - δ, N2) / U.

The band covers at x exactly when -c2 <= V · (cos t, sin t) <= c1, for t = atan(s sqrt(n) / k).
So the data's units are gone: ν, δ, k, δ/θ and the domain's angles are the whole problem.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from scipy.special import ndtri

from .. import checks
from ..model import AnyForm, Box, Design, Form, checked_domain, fitted_box, resolve, standard_terms
from ..result import plain
from . import bounds
from .angles import Angles, domain_angles

Side = Literal["two-sided", "lower", "upper"]
Criterion = Literal["area", "width"]
SIDES, CRITERIA = get_args(Side), get_args(Criterion)


class Problem(NamedTuple):
    """A checked request for constants. `validate` makes one."""

    design: Design
    box: Box  # The domain: a (low, high) for each covariate, on the scale of the fit.
    form: Form
    delta: float
    k: float
    shift: float  # δ/θ
    alpha: float  # 1 - the confidence level
    side: str
    by_area: bool  # Whether an asymmetric pair minimises the area, or else the width.
    optimal: bool  # Whether `form` only stands in for the best one, which is still to be found.

    @property
    def nu(self) -> float:
        """The degrees of freedom, capped where σ is as good as known."""
        return min(float(self.design.df), bounds.KNOWN_SIGMA_DF)

    @property
    def angles(self) -> Angles:
        """The angles t_a and t_b of the domain's ends, for a straight line."""
        s_a, s_b = standard_terms(self.design, np.transpose(self.box))[:, 0].tolist()
        a, b = self.box[0]
        # This is s_b - s_a, but that subtraction would lose digits on a short domain.
        length = (b - a) / sqrt(self.design.sxx)
        scale = sqrt(self.design.n) / self.k  # tan t = s × scale
        return domain_angles(s_a * scale, s_b * scale, length * scale)

    @property
    def spread(self) -> float:
        """Roughly the standard deviation of V1, for the search's first guess.

        1/U has a variance near 1/(2ν), so T1* = (N1 - δ) / U has one near 1 + δ²/(2ν).
        """
        return sqrt(1 + self.delta**2 / (2 * self.nu)) / self.k

    def with_form(self, form: Form) -> Problem:
        k, shift = stretch_and_shift(self.delta, form)
        return self._replace(form=form, k=k, shift=shift, optimal=False)


@dataclass(frozen=True)
class Constants:
    """The critical constants of a band, and what they deliver.

    Attributes
    ----------
    lower, upper : float
        The constants c1 and c2. The open side of a one-sided band has inf.
    area : float
        The area of the confidence set C(T*), or its volume with more than two coefficients.
        It is inf for one side or a single point.
    coverage : float
        The probability that the band covers on the whole domain, computed from these constants.
    miss_lower, miss_upper : float
        The probability that each bound fails somewhere. Both can fail at once.
    xi, theta : float
        The form.
    standard_error, area_standard_error : float
        The standard errors of `coverage` and `area`, when those are simulated. Both are 0 for a
        straight line, which needs no simulation.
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
        return plain(self)


def validate(
    design: Design,
    quantile: float,
    domain: Any,
    form: AnyForm,
    confidence_level: float = 0.95,
    side: str = "two-sided",
    criterion: str = "area",
    *,
    may_search: bool = False,
) -> Problem:
    """Check a request. The form "optimal" is allowed only where the caller `may_search` for it."""
    delta = noncentrality(design, quantile)
    box = fitted_box(design, checked_domain(design, domain))
    level = bounds.checked_level(confidence_level)
    checks.choice("side", side, SIDES)
    by_area = checks.choice("criterion", criterion, CRITERIA) == "area"
    optimal = may_search and isinstance(form, str) and form == "optimal"
    form = resolve("UVa" if optimal else form, design.df)
    if side == "two-sided" and not form.symmetric:
        bounds.check_asymmetric(level)
    if optimal:
        bounds.check_optimal(design, side, by_area)
    k, shift = stretch_and_shift(delta, form)
    return Problem(design, box, form, delta, k, shift, 1 - level, side, by_area, optimal)


def noncentrality(design: Design, quantile: float) -> float:
    """δ = z sqrt(n), where z is the normal quantile, `ndtri`. T1* has the noncentrality -δ."""
    checks.instance("design", design, Design, "pass fit.design, or make one with Design.line")
    z = float(ndtri(checks.probability("quantile", quantile)))
    delta = z * sqrt(design.n)
    bounds.check_noncentrality(delta, design, quantile)
    return delta


def stretch_and_shift(delta: float, form: Form) -> tuple[float, float]:
    """k and δ/θ, which turn T1* into V1 = (T1* + δ/θ) / k."""
    k = sqrt(1 + delta * delta * form.xi)
    shift = delta / form.theta
    bounds.check_form(form, k, shift - delta)  # Refuses a form too extreme to compute exactly.
    return k, shift

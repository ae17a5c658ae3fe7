"""A band's problem in standard units, where the data's units and values no longer appear."""

import math
from functools import cached_property
from itertools import pairwise

from scipy.special import ndtri

from . import _checks
from ._checks import Interval
from ._design import Design
from ._forms import Form
from ._pivot import Pivot
from ._region import Angles, domain_angles


class Problem:
    """The pivot V = ((T1 + shift) / stretch, T2), and the domain's angles in its plane."""

    def __init__(
        self, pivot: Pivot, stretch: float, shift: float, design: Design, domain: Interval
    ) -> None:
        self.pivot, self.stretch, self.shift = pivot, stretch, shift
        self.angles = angles_of(design, domain, self.stretch)
        self.grid_v1 = [(t1 + self.shift) / self.stretch for t1 in pivot.grid_t1]
        self.grid_v2 = pivot.grid_t2
        # A custom form can squeeze the cloud until an arc bends sharply inside one cell.
        if stretch**2 > 2 * (1 + pivot.delta**2 / pivot.df):
            thirds = [a + (b - a) * j / 3 for a, b in pairwise(self.grid_v1) for j in (1, 2)]
            self.grid_v1 = sorted(self.grid_v1 + thirds)

    @cached_property
    def leeway(self) -> float:
        """The share by which a region may be scaled, and move by under a quarter of a cell."""
        cells = pairwise(self.grid_v1)
        return 1 / max(16.0, *[2 + 2 * abs(a + b) / (b - a) for a, b in cells])


def problem_for(design: Design, delta: float, form: Form, domain: Interval) -> Problem:
    return Problem(Pivot(design.df, delta), *stretch_and_shift(delta, form), design, domain)


def stretch_and_shift(delta: float, form: Form) -> tuple[float, float]:
    stretch, shift = math.sqrt(1 + delta * delta * form.xi), delta / form.theta
    if stretch > 1e4 or abs(shift - delta) > 1e8:
        raise ValueError(
            f"The form with xi = {form.xi:g} and theta = {form.theta:g} is too extreme to "
            "compute exactly. Choose xi nearer 0 and theta nearer 1."
        )
    return stretch, shift


def angles_of(design: Design, domain: Interval, stretch: float) -> Angles:
    low, high = domain
    scale = math.sqrt(design.n / design.sxx) / stretch
    rounding = design._term_means[0] * math.sqrt(design.sxx)
    return domain_angles(
        (low - design.mean - rounding) * scale,
        (high - design.mean - rounding) * scale,
        (high - low) * scale,
    )


def noncentrality(design: Design, quantile: float) -> float:
    """delta = z sqrt(n), refused where the quadrature has not been shown to be exact."""
    _checks.instance("design", design, Design, "pass fit.design, or make one with Design.line")
    delta = float(ndtri(_checks.probability("quantile", quantile))) * math.sqrt(design.n)
    if abs(delta) > 1e5:
        raise ValueError(f"n is {design.n}, too large to compute exactly; use at most 10⁸ points.")
    if delta * delta > 150 * design.df:
        raise ValueError(
            f"df is {design.df:g}, too few to compute exactly with n = {design.n} and quantile "
            f"{quantile:g}. Give more degrees of freedom, or a less extreme quantile."
        )
    return delta

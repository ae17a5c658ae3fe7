"""The distribution of the pivot T* = (N1 - δ, N2) / U.

N1, N2 and U are independent. The first two are standard normal, and νU² is chi-squared on ν
degrees of freedom.

Theorem (the split). T2* is Student's t on ν degrees of freedom, and it is independent of

    Q = T1* / sqrt(ν + T2*²).

To see what Q is, multiply its numerator and denominator by U. That gives (N1 - δ) / G, where
G² = νU² + N2² is chi-squared on ν + 1. So Q sqrt(ν + 1) is noncentral t, on ν + 1 degrees of
freedom and with the noncentrality -δ. The density f_t of T2* and the distribution function F_Q
of Q describe the whole pivot.
"""

from math import exp, pi, sqrt

import numpy as np

from ... import Array, Arrays
from ...model import log_mean_u
from ..bounds import KNOWN_SIGMA_DF
from .table import TableOfQ


class Pivot:
    def __init__(self, nu: float, delta: float) -> None:
        self.nu = min(float(nu), KNOWN_SIGMA_DF)
        self.delta = delta
        # SciPy's noncentral t gives the same values, but the search then takes four times as long.
        self.table = TableOfQ(self.nu + 1, delta)
        # Student's density at 0 is Γ((ν + 1)/2) / (Γ(ν/2) sqrt(νπ)), which is E[U] / sqrt(2π).
        self._f_t_at_zero = exp(log_mean_u(self.nu)) / sqrt(2 * pi)

    def f_t(self, y: Array) -> Array:
        """The density of T2*: a constant times (1 + y²/ν) to the power -(ν + 1)/2."""
        return self._f_t_at_zero * np.exp(-(self.nu + 1) / 2 * np.log1p(y * y / self.nu))

    def F_Q(self, p: Array) -> Arrays:
        """The distribution function of Q at `p`, and its derivative f_Q."""
        return self.table.cdf_and_pdf(p)

    def density(self, t1: Array, t2: Array) -> Array:
        """The joint density of T*. Given T2* = t2, T1* is Q times sqrt(ν + t2²)."""
        root = np.sqrt(self.nu + t2 * t2)
        return self.f_t(t2) * self.table.precise_pdf(t1 / root) / root

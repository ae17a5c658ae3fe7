"""The distribution of Q = (N - δ) / G, for a normal N and a chi G, tabulated once for each problem.

Q has heavy tails, so the table is of A = asinh(Q). That has light tails and a standard deviation
near 1/sqrt(df), whatever δ is. Its density is computed at a few points of each short panel, a
polynomial is put through them, and the polynomials are integrated.
"""

from math import asinh, ceil, cos, exp, log1p, sin, sqrt

import numpy as np
from scipy.interpolate import PPoly

from ... import Array, Arrays, Interval
from ...model import unit_rule

REACH = 7.8  # In normal deviates: what lies further out has a probability below 1e-14.
# On a panel one standard deviation wide, 11 nodes give the density to about 1e-12.
_NODES = unit_rule(11)[0]
_VANDERMONDE = np.vander(_NODES)


class TableOfQ:
    """A lies between `first` and `last`, and each panel has the same `width`."""

    def __init__(self, df: float, delta: float) -> None:
        self.df, self.delta = df, delta
        self.first, self.last = range_of_a(df, delta)
        self._panels = ceil((self.last - self.first) * sqrt(df + 2))
        self.width = (self.last - self.first) / self._panels
        a = self.first + self.width * (_NODES[:, None] + np.arange(self._panels))
        density = _density_of_a(df, delta, a.ravel()).reshape(a.shape)
        pieces = PPoly(np.linalg.solve(_VANDERMONDE, density), np.arange(self._panels + 1.0))
        self._integral = pieces.antiderivative()  # Its argument counts panels.
        self._total = float(self._integral(self._panels))

    def cdf_and_pdf(self, q: Array) -> Arrays:
        panels = ((np.arcsinh(q) - self.first) / self.width).clip(0, self._panels)
        slope = self._integral(panels, nu=1) / (self.width * np.hypot(1, q))
        return self._integral(panels) / self._total, slope / self._total

    def precise_pdf(self, q: Array) -> Array:
        """By direct quadrature, so that it is good far into the tails."""
        density = _density_of_a(self.df, self.delta, np.arcsinh(q))
        return density / (self._total * self.width) / np.hypot(1, q)


def range_of_a(df: float, delta: float) -> Interval:
    """Where asinh((N - δ) / G) lies.

    N and G are independent, so their two deviates stay within a circle of radius REACH.
    Four directions on each quarter of that circle find the extremes closely enough.
    """
    ends: list[float] = []
    for angle in 0.3, 0.7, 1.0, 1.3:
        normal = REACH * sin(angle)
        for log_chi in _log_chi_range(df, REACH * cos(angle)):
            ends += (-normal - delta) / exp(log_chi), (normal - delta) / exp(log_chi)
    return asinh(min(ends) / sqrt(df)), asinh(max(ends) / sqrt(df))


def _log_chi_range(df: float, deviates: float) -> Interval:
    """Bounds on log(G / sqrt(df)), past which its log density has fallen by deviates²/2."""
    spread = deviates / sqrt(2 * df)
    return -spread * spread - min(spread, 0.5), log1p(spread + spread * spread / 6)


def _density_of_a(df: float, delta: float, a: Array) -> Array:
    """A constant multiple of the density of A.

    Given G, A = a when N = G sinh(a) + δ. With m = df + 1, the density is therefore

        cosh(a) ∫ Gᵐ exp(-G²/2 - (G sinh(a) + δ)²/2) d log G.

    Put R = G cosh(a). The integrand is largest where R² + δ tanh(a) R = m, a quadratic equation.
    At G = (1 + g) times that mode, it is its maximum times

        exp(m (log(1 + g) - g)) × exp(-R² g²/2).

    That is nearly a normal curve in log(1 + g), for which the trapezoid rule converges faster
    than any power of the step.
    """
    m = df + 1
    sinh = np.sinh(a)
    cosh = np.cosh(a)
    half_sum_of_roots = (-delta / 2) * sinh / cosh
    R = half_sum_of_roots + np.sqrt(half_sum_of_roots**2 + m)
    mode = R / cosh
    log_mode = np.log(mode / sqrt(m))
    log_maximum = m * (log_mode - np.expm1(2 * log_mode) / 2) - (mode * sinh + delta) ** 2 / 2

    # A step of 0.85 standard deviations errs by 1e-12 on a normal curve. For a small df the
    # integrand is skewed, which the 30 and the 2 / m allow for.
    R_squared = R * R
    step = 0.85 / sqrt(m + R_squared.max() + 30)
    low, high = _log_chi_range(m, REACH)
    log_ratio = np.arange(low, high + 2 / m + step, step)
    g = np.expm1(log_ratio)
    first_factor = np.exp(m * (log_ratio - g))
    second_factor = np.exp((g * g / -2)[:, None] * R_squared)
    return cosh * np.exp(log_maximum) * np.dot(step * first_factor, second_factor)

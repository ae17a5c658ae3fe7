"""The integrator for more than two coefficients: quasi-Monte Carlo over the fit's errors N.

Given N, the band fails when U × multiple is less than a *required multiple*. That is a chi-square
probability, and the search only reweights one set of draws.
"""

import itertools
from math import inf, nan, sqrt

import numpy as np
from scipy.special import chdtr, chdtri, ndtri

from percband_lib._core import Array
from percband_lib._core.engine import ValueAndGradient, rays, solve_level

from .setting import FAR, Found, Setting
from .worst import required_multiples, terms_at

BUDGET = (1024, 65536)  # The fewest and the most points in a scrambling: a second to a minute.
VOLUME_ERROR = 0.005
# Smoothing over U needs a spread. With more degrees of freedom the level would move by under 1e-6.
_MOST_DF = 1e12


def estimated_multiple(setting: Setting, rng: np.random.Generator) -> Found:
    allowed = rays.allowed_error(setting.alpha)
    each, most = BUDGET
    while (
        found := Draws(setting, each, rng).solve()
    ).standard_error > 0.9 * allowed and each < most:
        each *= 4
    each = BUDGET[0] // 2
    while True:
        volume, error = estimated_volume(setting, found.multiple, each, rng)
        if error <= 0.8 * VOLUME_ERROR * volume or each >= most:
            break
        each *= 4
    if found.standard_error > allowed or error > VOLUME_ERROR * volume:
        raise ValueError(
            "The band could not be estimated well enough (standard error "
            f"{found.standard_error:.2g} in coverage, {error / volume:.2%} in volume). "
            "Use fewer coefficients, or a less extreme level or domain."
        )
    return found._replace(volume=volume, volume_standard_error=error)


class Draws:
    spread = 1.0

    def __init__(self, setting: Setting, each: int, rng: np.random.Generator) -> None:
        self.setting, self.nu, p = setting, min(setting.nu, _MOST_DF), setting.design.coefficients
        points = rays.sobol_points(p + 1, each, rng)
        # Most non-coverage comes from a long N, so long ones get more points, each of less weight.
        radius = np.sqrt(chdtri(p, points[:, 0] ** 3))
        self.weights = 3 * points[:, 0] ** 2
        self.required = required_multiples(
            setting, rays.directions(ndtri(points[:, 1:])) * radius[:, None]
        )
        self._first, self._second = setting.multiples(np.linalg.norm(_sample(setting), axis=1))

    def solve(self) -> Found:
        alpha = self.setting.alpha
        near = 0.01 * rays.allowed_error(alpha)
        best = solve_level(
            self, alpha, (0.0,), good_enough=lambda t: abs(t.noncoverage.value - alpha) < near
        )
        multiple = self._first + best.constants[0] * self._second
        noncoverage, error = rays.mean_and_error(self._noncoverages(multiple))
        return Found(float(multiple), 1 - noncoverage, nan, error)

    def noncoverage(self, c: float) -> ValueAndGradient:
        """The derivative is a difference, since with a huge ν each draw is nearly a step."""
        here, there = (
            float(self._noncoverages(self._first + at * self._second).mean())
            for at in (c, c + 1e-3)
        )
        return ValueAndGradient(here, ((there - here) / 1e-3,))

    def _noncoverages(self, multiple: float) -> Array:
        return self.weights * chdtr(self.nu, self.nu * (self.required / max(multiple, 1e-100)) ** 2)


def estimated_volume(
    setting: Setting, multiple: float, each: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The set of (N/U, 1/U) is convex, and the ray through (v, t) leaves it at multiple / (t M),
    where M is the required multiple of v/t.

    A linear map first makes it roughly round. It is unbounded if the domain has no interior.
    """
    p = setting.design.coefficients
    terms = _sample(setting)
    half_widths = multiple * setting.profile(np.linalg.norm(terms, axis=1))
    _, lengths, turn = np.linalg.svd(terms / half_widths[:, None], full_matrices=False)
    if len(lengths) < p or lengths[-1] < 1e-12 * lengths[0]:
        return inf, 0.0
    lengths = lengths * sqrt(p / len(terms))
    height = half_widths.min() / setting.offset.z
    directions = rays.directions(ndtri(rays.sobol_points(p + 1, each, rng)))
    v, t = directions[:, 1:] / lengths @ turn, abs(directions[:, 0]) * height
    reach = multiple / (t * required_multiples(setting, v / t[:, None]))
    half_ball = rays.unit_ball(p + 1) / 2
    return rays.mean_and_error(half_ball * height / lengths.prod() * reach ** (p + 1))


def _sample(setting: Setting) -> Array:
    """The terms at points spread over the domain."""
    count = 65 if setting.design.covariates == 1 else 5
    angles = np.arctan(setting.ends.clip(-FAR, FAR))
    axes = [np.unique(np.tan(np.linspace(low, high, count))) for low, high in angles.T]
    return terms_at(setting, np.array(list(itertools.product(*axes))))

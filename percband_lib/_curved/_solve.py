"""The search for the constants, on more and more points until the errors are small enough."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _checks
from .._design import Box, Design
from .._forms import Form
from .._pivot import KNOWN_SIGMA_DF
from .._problem import stretch_and_shift
from .._request import Constants, Request
from ._domains import Domain, domain_of
from ._rays import PivotRays, VolumeRays, mean_and_error

FEWEST_POINTS, MOST_POINTS = 1024, 16384  # In each scrambling.
COVERAGE_ERROR = 1.5e-4  # The aim at level 0.95. It shrinks with alpha, as a simulation's would.
VOLUME_ERROR = 0.004


def constants(request: Request, form: Form, rng: Any) -> Constants:
    rng = _checks.generator(rng)
    alpha, side = request.alpha, request.side
    domain, pivot_rays = _setting(request.design, request.delta, request.box, form, rng)
    bounded = side == "two-sided" and domain.determinant > 1e-250
    pivot_points, volume_points = FEWEST_POINTS, FEWEST_POINTS // 2
    rays = pivot_rays(each=pivot_points)
    volume_rays = VolumeRays(domain, None, each=volume_points, rng=rng) if bounded else None
    allowed = COVERAGE_ERROR * math.sqrt(alpha * (1 - alpha) / (0.05 * 0.95))

    while True:
        if side == "two-sided" and not form.symmetric:
            c1, c2 = _best_pair(rays, volume_rays if request.by_area else None, alpha)
        else:
            c1, c2, _ = _solve_level(rays, alpha, side, 0.0, 1.5)
        miss, error = mean_and_error(rays.misses(c1, c2))
        volume, volume_error = math.inf, 0.0
        if volume_rays:
            volume, volume_error = mean_and_error(volume_rays.volumes(c1, c2))

        if error > min(allowed, alpha / 50) and pivot_points < MOST_POINTS:
            pivot_points *= 4
            rays = pivot_rays(each=pivot_points)
        elif volume_rays and volume_error > VOLUME_ERROR * volume and volume_points < MOST_POINTS:
            volume_points *= 2
            shape = volume_rays.rounder_shape(c1, c2)
            volume_rays = VolumeRays(domain, shape, each=volume_points, rng=rng)
        else:
            break

    if error > 4 / 3 * allowed or not 0.005 * volume > volume_error:
        raise ValueError(
            f"The constants could not be estimated well enough (standard error {error:.2g} in "
            f"coverage, {volume_error / max(volume, 1e-300):.2%} in volume). Use more data, fewer "
            "coefficients, a less extreme level or quantile, or a symmetric form."
        )
    stretch, _ = stretch_and_shift(request.delta, form)
    return Constants(
        lower=c1,
        upper=c2,
        area=stretch * volume,
        coverage=1 - miss,
        miss_lower=float(rays.misses(c1, math.inf).mean()) if c1 < math.inf else 0.0,
        miss_upper=float(rays.misses(math.inf, c2).mean()) if c2 < math.inf else 0.0,
        xi=form.xi,
        theta=form.theta,
        standard_error=error,
        area_standard_error=stretch * volume_error,
    )


def coverage(design: Design, delta: float, box: Box, form: Form, c1: float, c2: float) -> float:
    _, pivot_rays = _setting(design, delta, box, form, np.random.default_rng(0))
    each, error = FEWEST_POINTS // 4, math.inf
    while error > COVERAGE_ERROR and each < MOST_POINTS:
        each *= 4
        miss, error = mean_and_error(pivot_rays(each=each).misses(c1, c2))
    return min(max(1 - miss, 0.0), 1.0)


def _setting(
    design: Design, delta: float, box: Box, form: Form, rng: np.random.Generator
) -> tuple[Domain, Callable[..., PivotRays]]:
    stretch, shift = stretch_and_shift(delta, form)
    domain, df = domain_of(design, box, stretch), min(design.df, KNOWN_SIGMA_DF)
    return domain, functools.partial(PivotRays, domain, df, delta, stretch, shift, rng=rng)


def _solve_level(
    rays: PivotRays, alpha: float, side: str, skew: float, size: float
) -> tuple[float, float, float]:
    """(c1, c2, size) with the level, on the exact engine's scale of size and skew."""
    from scipy.optimize import brentq  # Slow to import.

    def pair(size: float) -> tuple[float, float]:
        c1 = math.inf if side == "upper" else math.sinh(size + skew)
        return c1, math.inf if side == "lower" else math.sinh(size - skew)

    @functools.cache
    def excess(size: float) -> float:
        return math.log(max(rays.misses(*pair(size)).mean(), 1e-300) / alpha)

    step = math.copysign(0.1, excess(size))
    while excess(size) * excess(size + step) > 0:
        size, step = size + step, 2 * step
        if abs(size) > 100:
            raise ValueError(f"No constants reach the level {1 - alpha:g}; try a less extreme one.")
    size = float(brentq(excess, size, size + step, xtol=1e-9))
    return *pair(size), size


def _best_pair(
    rays: PivotRays, volume_rays: VolumeRays | None, alpha: float
) -> tuple[float, float]:
    """The pair of least volume, or of least c1 + c2: downhill on each side of equal constants."""
    from scipy.optimize import minimize_scalar  # Slow to import.

    found: dict[float, tuple[float, float, float]] = {}

    @functools.cache
    def cost(skew: float) -> float:
        start = found[min(found, key=lambda other: abs(other - skew))][2] if found else 1.5
        c1, c2, _ = found[skew] = _solve_level(rays, alpha, "two-sided", skew, start)
        return float(volume_rays.volumes(c1, c2).mean()) if volume_rays else c1 + c2

    for direction in (-1.0, 1.0):
        skews = [-0.02 * direction, 0.0, 0.02 * direction]
        while cost(skews[-1]) < cost(skews[-2]):
            skews.append(2.5 * skews[-1])
        if cost(skews[-2]) <= cost(skews[-3]):
            bounds = min(skews[-3:]), max(skews[-3:])
            minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-3})
    return found[min(found, key=cost)][:2]

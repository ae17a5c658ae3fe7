"""The search, repeated on more and more rays until the standard errors are small enough."""

from math import inf, sqrt

import numpy as np

from ..problem import Constants, Problem
from ..search import solve
from .integrals import PivotRays, Rays, VolumeRays, mean_and_error
from .suprema import domain_of

BUDGET = (1024, 16384)  # The fewest and the most points in a scrambling: 0.2 s to about 10 s.
# The errors that are promised: in coverage at the level 0.95, and relative in volume.
COVERAGE_ERROR, VOLUME_ERROR = 2e-4, 0.005


def allowed_error(alpha: float) -> float:
    """The promised error in coverage shrinks with alpha, as that of a simulation would."""
    return COVERAGE_ERROR * sqrt(alpha * (1 - alpha) / (0.05 * 0.95))


def estimated_constants(
    problem: Problem, rng: np.random.Generator, budget: tuple[int, int] = BUDGET
) -> Constants:
    alpha = problem.alpha
    fewest, most = budget
    domain = domain_of(problem.design, problem.box, problem.k)
    bounded = problem.side == "two-sided" and domain.determinant > 1e-250  # or it would overflow
    pivot_points = fewest
    volume_points = fewest // 2
    rays = PivotRays(domain, problem, pivot_points, rng)
    volume_rays = VolumeRays(domain, None, volume_points, rng) if bounded else None
    # Aim below the promises, since a standard error is itself an estimate.
    coverage_aim = min(0.75 * allowed_error(alpha), alpha / 50)
    volume_aim = 0.8 * VOLUME_ERROR

    while True:
        integrator = Rays(rays, volume_rays, problem.nu, problem.spread)
        c1, c2 = solve(integrator, problem).constants
        noncoverage, error = mean_and_error(rays.noncoverages(c1, c2)[0])
        volume = inf
        volume_error = 0.0
        if volume_rays:
            volume, volume_error = mean_and_error(volume_rays.volumes(c1, c2)[0])

        if error > coverage_aim and pivot_points < most:
            pivot_points *= 4
            rays = PivotRays(domain, problem, pivot_points, rng)
        elif volume_rays and volume_error > volume_aim * volume and volume_points < most:
            volume_points *= 2
            volume_rays = VolumeRays(domain, volume_rays.rounder_shape(c1, c2), volume_points, rng)
        else:
            break

    if error > allowed_error(alpha) or not VOLUME_ERROR * volume > volume_error:
        raise ValueError(
            f"The constants could not be estimated well enough (standard error {error:.2g} in "
            f"coverage, {volume_error / max(volume, 1e-300):.2%} in volume). Use more data, fewer "
            "coefficients, a less extreme level or quantile, or a symmetric form."
        )
    return Constants(
        lower=c1,
        upper=c2,
        area=problem.k * volume,
        coverage=1 - noncoverage,
        miss_lower=integrator.noncoverage(c1, inf).value if c1 < inf else 0.0,
        miss_upper=integrator.noncoverage(inf, c2).value if c2 < inf else 0.0,
        xi=problem.form.xi,
        theta=problem.form.theta,
        standard_error=error,
        area_standard_error=problem.k * volume_error,
    )


def estimated_coverage(problem: Problem, c1: float, c2: float, rng: np.random.Generator) -> float:
    domain = domain_of(problem.design, problem.box, problem.k)
    each = BUDGET[0] // 4
    error = inf
    while error > 0.75 * COVERAGE_ERROR and each < BUDGET[1]:
        each *= 4
        noncoverage, error = mean_and_error(
            PivotRays(domain, problem, each, rng).noncoverages(c1, c2)[0]
        )
    return 1 - noncoverage

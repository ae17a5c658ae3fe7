"""Integrals over the region, one ray from the origin at a time.

The supremum M is proportional to the distance along a ray. So the ray meets side j at the
distance c_j / M_j, and one supremum serves for all constants. Along the ray both the probability
and the volume have closed forms, and only its direction is left to quasi-Monte Carlo. Each of
several scramblings of Sobol's points gives an unbiased estimate, and their scatter gives the error.
"""

from dataclasses import dataclass
from math import gamma, hypot, inf, pi, sqrt

import numpy as np
from scipy.special import gammainccinv, ndtr, ndtri

from ... import Array, Arrays, Floats, Function
from ...model import normal_density
from ..integrator import ValueAndGradient
from ..problem import Problem
from .suprema import Domain

SCRAMBLINGS = 32  # Enough to know the standard error itself to about an eighth.


def sobol_points(dimension: int, each: int, rng: np.random.Generator) -> Array:
    from scipy.stats import qmc  # It takes a second to import, and a line does not need it.

    points = [qmc.Sobol(dimension, rng=rng).random(each) for _ in range(SCRAMBLINGS)]
    return np.vstack(points) + 2.0**-31  # The middle of each cell, so that none is 0.


def mean_and_error(values: Array) -> tuple[float, float]:
    means = values.reshape(SCRAMBLINGS, -1).mean(axis=1)
    mean = float(means.mean())
    # Unlike std, hypot does not overflow on the huge volumes of very narrow domains.
    return mean, hypot(*(means - mean)) / sqrt(SCRAMBLINGS * (SCRAMBLINGS - 1))


def directions(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def unit_ball(dimension: int) -> float:
    """Its volume."""
    return pi ** (dimension / 2) / gamma(dimension / 2 + 1)


class Spans:
    """Where each ray enters the region, and where it leaves. Both are 0 if it never enters."""

    def __init__(self, suprema: Array, c1: float, c2: float) -> None:
        c = np.array([[c1], [c2]])
        self.suprema = suprema
        self.meets = np.where((c >= 0) == (suprema > 0), abs(c / suprema), inf)
        enter = np.where(c < 0, self.meets, 0.0).max(axis=0)  # Only a negative constant bars 0.
        leave = np.where(c < 0, inf, self.meets).min(axis=0)
        self.enter, self.leave = np.where(enter < leave, [enter, leave], 0.0)
        self.from_origin = min(c1, c2) >= 0

    def gradient(self, density: Function) -> Floats:
        """The gradient, in the constants, of the integral of `density` over the spans."""
        gradient = np.zeros(2)
        for end in [self.leave] if self.from_origin else [self.enter, self.leave]:
            moves = (self.meets == end) & (end < inf)
            gradient += np.mean(moves * density(end) / abs(self.suprema), axis=1)
        return tuple(gradient.tolist())


class PivotRays:
    """Rays through random pivots. Given U and the ray, the distance has a known distribution."""

    def __init__(
        self, domain: Domain, problem: Problem, each: int, rng: np.random.Generator
    ) -> None:
        self.dimension = len(domain.matrix)
        points = sobol_points(self.dimension + 1, each, rng)
        # Most non-coverage comes from the tails of U, so those get more, lighter points.
        lower, upper = points[:, 0] ** 2, (1 - points[:, 0]) ** 2
        weights = 2 * points[:, 0] * (1 - points[:, 0]) / (lower + upper) ** 2
        tail = np.clip(upper / (lower + upper), 1e-16, 1 - 1e-16)
        u = np.sqrt(2 * gammainccinv(problem.nu / 2, tail) / problem.nu)

        # U V, with its first coordinate multiplied by k, is normal about (centre, 0).
        centre = problem.shift * u - problem.delta
        rays = ndtri(points[:, 1:])
        rays[:, 0] += centre
        rays = directions(rays)
        self.drift = centre * rays[:, 0]
        rays[:, 0] /= problem.k
        self.suprema = domain.suprema(rays @ domain.matrix.T) / u
        self.total = self._mass_beyond(np.zeros_like(u))
        self.weights = weights / self.total

    def noncoverages(self, c1: float, c2: float) -> tuple[Array, Floats]:
        """Each ray's part of the non-coverage, and the gradient of the coverage."""
        spans = Spans(self.suprema, c1, c2)
        outside = self._mass_beyond(spans.leave)
        if not spans.from_origin:
            outside += self.total - self._mass_beyond(spans.enter)
        return self.weights * outside, spans.gradient(self._density)

    def _density(self, distance: Array) -> Array:
        distance, density = self._normal_density(distance)
        return self.weights * distance ** (self.dimension - 1) * density

    def _mass_beyond(self, distance: Array) -> Array:
        """The integral of r^(dimension - 1) φ(r - drift) from `distance` on, by parts."""
        distance, edge = self._normal_density(distance)
        mass = before = ndtr(self.drift - distance)
        for power in range(self.dimension - 1):
            before, mass = mass, self.drift * mass + power * before + edge
            edge *= distance
        return mass

    def _normal_density(self, distance: Array) -> Arrays:
        distance = np.minimum(distance, abs(self.drift) + 30)  # As good as inf, but finite.
        return distance, normal_density(distance - self.drift)


class VolumeRays:
    """Rays spread evenly after a linear map, `shape`, has made the region roughly round."""

    def __init__(
        self, domain: Domain, shape: Array | None, each: int, rng: np.random.Generator
    ) -> None:
        if shape is None:  # The region is thin in the directions that the vectors e crowd into.
            units = domain.sample / np.linalg.norm(domain.sample @ domain.matrix, axis=1)[:, None]
            shape = np.linalg.inv(np.linalg.qr(units, mode="r"))
        self.shape = shape
        self.dimension = len(shape)
        self.rays = directions(ndtri(sobol_points(self.dimension, each, rng)))
        self.suprema = domain.suprema(self.rays @ shape.T)
        self.factor = unit_ball(self.dimension) * abs(np.linalg.det(shape)) / domain.determinant

    def volumes(self, c1: float, c2: float) -> tuple[Array, Floats]:
        """Each ray's estimate of the volume, and the volume's gradient."""
        p = self.dimension
        both = self._both_ways(c1, c2)
        gradient = np.mean([spans.gradient(lambda r: p * r ** (p - 1)) for spans in both], axis=0)
        return self.factor * _moments(both, p), tuple(self.factor * gradient)

    def rounder_shape(self, c1: float, c2: float) -> Array:
        """The map that this region's own second moments suggest."""
        weights = _moments(self._both_ways(c1, c2), self.dimension + 2)
        moments = (self.rays.T * weights) @ self.rays / weights.sum()
        # The ridge keeps the map from collapsing if a few long rays hold all the weight.
        return self.shape @ np.linalg.cholesky(moments + 1e-4 * np.eye(self.dimension))

    def _both_ways(self, c1: float, c2: float) -> list[Spans]:
        """The opposite ray comes free: it has the same two suprema, swapped."""
        return [Spans(suprema, c1, c2) for suprema in (self.suprema, self.suprema[::-1])]


def _moments(both: list[Spans], power: int) -> Array:
    return np.mean([spans.leave**power - spans.enter**power for spans in both], axis=0)


@dataclass
class Rays:
    """The estimated integrator. With no `volume_rays`, the region is unbounded."""

    pivot_rays: PivotRays
    volume_rays: VolumeRays | None
    nu: float
    spread: float
    imbalance_tolerance: float = 1e-3  # A smaller imbalance is lost in the rays' own error.

    def __post_init__(self) -> None:
        self.kink = 1.0 if self.volume_rays else inf  # It is not known, so it may be near.

    def noncoverage(self, c1: float, c2: float) -> ValueAndGradient:
        noncoverages, coverage_gradient = self.pivot_rays.noncoverages(c1, c2)
        return ValueAndGradient(
            float(noncoverages.mean()), tuple(-part for part in coverage_gradient)
        )

    def area(self, c1: float, c2: float) -> ValueAndGradient:
        if self.volume_rays is None:
            return ValueAndGradient(inf, (inf, inf))
        volumes, gradient = self.volume_rays.volumes(c1, c2)
        return ValueAndGradient(float(volumes.mean()), gradient)

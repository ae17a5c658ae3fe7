"""Integrals over the region, one ray from the origin at a time.

The supremum is proportional to the distance along a ray, so one supremum tells where the ray
is inside the region, for all constants at once. Along the ray both integrals have closed forms,
and only its direction is left to quasi-Monte Carlo. Each of several independent scramblings of
Sobol's points gives an unbiased estimate, and their scatter gives the standard error.
"""

import math

import numpy as np
from scipy.special import gammainccinv, ndtr, ndtri

from .._checks import Array
from ._domains import Domain

SCRAMBLINGS = 32


def sobol_points(dimension: int, each: int, rng: np.random.Generator) -> Array:
    from scipy.stats import qmc  # Slow to import.

    points = [qmc.Sobol(dimension, rng=rng).random(each) for _ in range(SCRAMBLINGS)]
    return np.vstack(points) + 2.0**-31  # The middle of each cell, so that none is 0.


def mean_and_error(values: Array) -> tuple[float, float]:
    means = values.reshape(SCRAMBLINGS, -1).mean(axis=1)
    mean = float(means.mean())
    # Unlike std, hypot does not overflow on the huge volumes of very narrow domains.
    return mean, math.hypot(*(means - mean)) / math.sqrt(SCRAMBLINGS * (SCRAMBLINGS - 1))


def span_inside(suprema: Array, c1: float, c2: float) -> tuple[Array | None, Array]:
    """Where each ray enters the region (None if all start in it) and where it leaves."""
    enter, leave = None, np.full(suprema.shape[1], np.inf)
    for supremum, constant in (suprema[0], c1), (suprema[1], c2):
        if constant == math.inf:
            continue
        if constant >= 0:
            leave = np.minimum(leave, constant / np.maximum(supremum, 1e-100))
        else:
            meets = constant / np.minimum(supremum, -1e-100)
            enter = meets if enter is None else np.maximum(enter, meets)
    return enter if enter is None else np.minimum(enter, leave), leave


class PivotRays:
    """Rays through random pivots. Given U and the ray, the distance has a known distribution."""

    def __init__(
        self,
        domain: Domain,
        df: float,
        delta: float,
        stretch: float,
        shift: float,
        *,
        each: int,
        rng: np.random.Generator,
    ) -> None:
        self.dimension = len(domain.matrix)
        points = sobol_points(self.dimension + 1, each, rng)
        # Most misses come from the tails of U, so those get more points, each of less weight.
        lower, upper = points[:, 0] ** 2, (1 - points[:, 0]) ** 2
        self.weights = 2 * points[:, 0] * (1 - points[:, 0]) / (lower + upper) ** 2
        tail = np.clip(upper / (lower + upper), 1e-16, 1 - 1e-16)
        u = np.sqrt(2 * gammainccinv(df / 2, tail) / df)

        # U V, with its first coordinate multiplied by the stretch, is normal about (centre, 0).
        centre = shift * u - delta
        rays = ndtri(points[:, 1:])
        rays[:, 0] += centre
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        self.drift = centre * rays[:, 0]
        rays[:, 0] /= stretch
        self.suprema = domain.suprema(rays @ domain.matrix.T) / u
        self.total = self._mass_beyond(np.zeros_like(u))

    def misses(self, c1: float, c2: float) -> Array:
        """Each ray's share in the chance that the band misses."""
        enter, leave = span_inside(self.suprema, c1, c2)
        outside = self._mass_beyond(leave)
        if enter is not None:
            outside += self.total - self._mass_beyond(enter)
        return self.weights * outside / self.total

    def _mass_beyond(self, distance: Array) -> Array:
        """The integral of r^(dimension - 1) phi(r - drift) from `distance` on, by parts."""
        distance = np.minimum(distance, np.abs(self.drift) + 30)
        edge = np.exp(-((distance - self.drift) ** 2) / 2) / math.sqrt(2 * math.pi)
        mass = before = ndtr(self.drift - distance)
        for power in range(self.dimension - 1):
            before, mass = mass, self.drift * mass + power * before + edge
            edge *= distance
        return mass


class VolumeRays:
    """Rays spread evenly after a linear map, `shape`, has made the region roughly round."""

    def __init__(
        self, domain: Domain, shape: Array | None, *, each: int, rng: np.random.Generator
    ) -> None:
        if shape is None:  # The region is thin in the directions that the vectors w crowd into.
            units = domain.sample / np.linalg.norm(domain.sample @ domain.matrix, axis=1)[:, None]
            shape = np.linalg.inv(np.linalg.qr(units, mode="r"))
        self.shape, self.dimension = shape, len(shape)
        self.rays = ndtri(sobol_points(self.dimension, each, rng))
        self.rays /= np.linalg.norm(self.rays, axis=1, keepdims=True)
        self.suprema = domain.suprema(self.rays @ shape.T)
        ball = math.pi ** (self.dimension / 2) / math.gamma(self.dimension / 2 + 1)
        self.factor = ball * abs(np.linalg.det(shape)) / domain.determinant

    def volumes(self, c1: float, c2: float) -> Array:
        """Each ray's estimate of the volume, averaged with that of the opposite ray."""
        return self.factor * self._moments(c1, c2, self.dimension)

    def rounder_shape(self, c1: float, c2: float) -> Array:
        """The map that this region's own second moments suggest."""
        weights = self._moments(c1, c2, self.dimension + 2)
        moments = (self.rays.T * weights) @ self.rays / weights.sum()
        return self.shape @ np.linalg.cholesky(moments + 1e-4 * np.eye(self.dimension))

    def _moments(self, c1: float, c2: float, power: int) -> Array:
        total = np.zeros(len(self.rays))
        for suprema in self.suprema, self.suprema[::-1]:
            enter, leave = span_inside(suprema, c1, c2)
            total += leave**power if enter is None else leave**power - enter**power
        return total / 2

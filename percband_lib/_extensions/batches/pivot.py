"""A confidence limit for a percentile of all batches, by a generalised pivot.

At the time x, batch i's own line gives Y_i, which is normal about the process's mean with the
variance v + σ² d_i². Here v is the variance between batches at that time, and is left free.

Let the two chi-square statistics of the data take their whole range of values:

    E = SSE / χ²(ν)                  stands for σ²,
    Σ w_i (Y_i - m)² = χ²(J - 1)     gives v, with w_i = 1/(v + E d_i²) and m the weighted mean.

Then m - Z / sqrt(Σ w_i) - z sqrt(v + E) stands for a percentile of single results, and without
the E for one of the batches' means. The limit is a quantile of that, by quadrature. Its level is
close to the one asked for, and not exact.
"""

from collections.abc import Sequence
from math import hypot

import numpy as np
from scipy.special import chdtri

from percband_lib._core import Array, Arrays
from percband_lib._core.fit import Fit

from ..mixtures import mixture_quantile, trapezoid_rule

HIGHEST_LEVEL = 0.9999  # The quadrature's nodes reach no further into the tails.


# The limit turns on few degrees of freedom between batches, and on many within them.
_BETWEEN, _WITHIN = trapezoid_rule(0.15), trapezoid_rule(0.6)
_WEIGHTS = np.outer(_BETWEEN[1], _WITHIN[1]).ravel()


def variance_between(y: Array, noise: Array, chi_square: Array) -> Arrays:
    """v, m and Σw, for each `chi_square` and its column of `noise`, the Y_i's own variances.

    v is 0 where the Y_i agree better than the chi-square asks. The reciprocal of the sum of squares
    is concave in v and nearly straight, so Newton's method on it climbs from 0 in a few steps.
    """
    v = np.zeros(noise.shape[1])
    y = y.reshape(len(y), -1)
    for _ in range(100):
        w = 1 / (v + noise)
        total = w.sum(axis=0)
        m = (w * y).sum(axis=0) / total
        weighted = w * (y - m)
        squares = (weighted * (y - m)).sum(axis=0)
        fall = (weighted * weighted).sum(axis=0)  # Minus the derivative of `squares` in v.
        excess = np.maximum(squares / chi_square - 1, 0.0)
        if excess.max() < 1e-8:
            return v, m, total
        v = v + excess * squares / np.where(excess > 0, fall, 1.0)
    raise ValueError("The variance between batches could not be found; check the results' units.")


class GeneralisedPivot:
    def __init__(
        self, batches: int, df: float, z: float, level: float, single_results: bool
    ) -> None:
        self.z, self.level, self.single_results = z, level, single_results
        self.between = np.repeat(chdtri(batches - 1, _BETWEEN[0]), len(_WITHIN[0]))
        self.within = np.tile(df / chdtri(df, _WITHIN[0]), len(_BETWEEN[0]))

    def lower_limit(self, y: Array, d: Array) -> float:
        """All is in units of σ̂: the Y_i, their standard errors `d`, and the limit."""
        origin = y.mean()
        unit = hypot(1, d.max(), y.std())  # In this unit nothing overflows.
        within = self.within / unit**2
        v, m, total = variance_between((y - origin) / unit, np.outer(d * d, within), self.between)
        centres = m - self.z * np.sqrt(v + within * self.single_results)
        return origin + unit * mixture_quantile(1 - self.level, centres, total**-0.5, _WEIGHTS)


class BatchLines:
    """The batches' own lines, which share a σ̂. Each array has a row for each batch."""

    def __init__(self, lines: Sequence[Fit]) -> None:
        self.sigma, self.df = lines[0].sigma, lines[0].df
        rows = [
            (line.design.n, line.design.mean, line.design.sxx, *line._standard) for line in lines
        ]
        self.n, self.x_mean, self.sxx, self.y_mean, slope_in_s = np.transpose(rows)[..., None]
        self.slope = slope_in_s / np.sqrt(self.sxx)

    def at(self, x: Array, above: float = 0.0) -> Arrays:
        """The Y_i less a level, and their standard errors d_i, in units of σ̂, for each x."""
        away = x - self.x_mean
        y = (self.y_mean - above + self.slope * away) / self.sigma
        return y, np.sqrt(1 / self.n + away * away / self.sxx)

    def moments(self, values: Array, errors: Array) -> Arrays:
        """The standard deviation between batches, their mean, and its standard error.

        The arguments are in units of σ̂. This is Paule and Mandel's estimate: the variance at which
        the chi-square statistic equals its mean, or 0 if there is none.
        """
        v, mean, total = variance_between(values, errors**2, np.array(len(values) - 1.0))
        return self.sigma * v**0.5, self.sigma * mean, self.sigma / total**0.5

    def limit(self, pivot: GeneralisedPivot, sign: int, points: Array, above: float) -> Array:
        """`sign` is -1 for the lower limit, and 1 for the upper."""
        y, d = self.at(points[:, 0], above)
        return -sign * self.sigma * np.array(list(map(pivot.lower_limit, -sign * y.T, d.T)))

    def estimate(self, z: float, points: Array, above: float) -> Array:
        """Of the percentile of single results, from the moment estimates."""
        between, mean, _ = self.moments(*self.at(points[:, 0], above))
        return mean + z * np.hypot(between, self.sigma)

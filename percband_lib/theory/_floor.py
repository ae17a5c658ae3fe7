"""The highest-density region of T*: the smallest set of any shape that has the level."""

from math import asinh, sqrt

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, minimize_scalar
from scipy.special import stdtrit

from percband_lib._core import Array, Arrays
from percband_lib._core.engine import line


def densest_region(pivot: line.Pivot, level: float) -> tuple[float, Array]:
    """The region's area and its outline.

    Every horizontal slice of the density is the slice T2 = 0, widened by cosh(y) and lowered by
    cosh(y) to the power df + 2, where y = asinh(T2 / sqrt(df)). So that one slice tells where a
    contour lies at every height. Along it the coordinate is a = asinh(T1 / sqrt(df)).
    """
    root = sqrt(pivot.nu)

    def log_density(a: Array) -> Array:
        return np.log(pivot.density(root * np.sinh(a), np.zeros_like(a)) + 1e-300)

    grid = np.linspace(pivot.table.first, pivot.table.last, 2001)
    heights = log_density(grid)
    top = int(heights.argmax())
    peak = minimize_scalar(
        lambda place: -log_density(grid[top] + place * pivot.table.width * np.ones(1))[0],
        bounds=(-0.5, 0.5),
        options={"xatol": 1e-9},
    )
    mode = grid[top] + peak.x * pivot.table.width
    # The signed square root of the fall from the peak is a smooth, rising function of a.
    keep = (abs(np.arange(len(grid)) - top) > 1) & (heights > heights[top] - 60)
    fall = np.sign(grid - mode)[keep] * np.sqrt(-peak.fun - heights[keep])
    a_at = CubicSpline(fall, grid[keep])
    nodes, weights = leggauss(160)
    turn = np.pi / 2 * nodes

    def log_cosh(y: Array | float) -> Array:
        return np.log1p(np.sinh(y) ** 2) / 2

    def slices(reach: float) -> Arrays:
        y = reach * np.sin(turn)
        depth = np.sqrt((pivot.nu + 2) * (log_cosh(reach) - log_cosh(y)))
        dt2 = root * np.cosh(y) * reach * np.cos(turn) * np.pi / 2 * weights
        return y, dt2, a_at(np.maximum(-depth, fall[0])), a_at(np.minimum(depth, fall[-1]))

    def excess(reach: float) -> float:
        y, dt2, left, right = slices(reach)
        inside = pivot.F_Q(np.sinh(right))[0] - pivot.F_Q(np.sinh(left))[0]
        return float(pivot.f_t(root * np.sinh(y)) * inside @ dt2) - level

    furthest = asinh(-stdtrit(pivot.nu, (1 - level) / 100) / root)
    y, dt2, left, right = slices(brentq(excess, 0, furthest, xtol=1e-13 * furthest))
    t2, left, right = root * np.sinh(y), *(root * np.cosh(y) * np.sinh(t) for t in (left, right))
    outline = np.column_stack([np.r_[right, left[::-1], right[0]], np.r_[t2, t2[::-1], t2[0]]])
    return float((right - left) @ dt2), outline

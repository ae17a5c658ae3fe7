"""The paper's way to the coverage: adaptive quadrature of the density over polar pieces."""

from math import atan2, pi
from typing import NamedTuple

import numpy as np
from scipy.integrate import cubature

from percband_lib._core import Array
from percband_lib._core.engine import Angles, Problem, line


class PolarPiece(NamedTuple):
    """The part of the region between the directions `start` and `stop`, seen from the origin.

    A fan ends on the circle whose radius is `constant`. A triangle ends on the tangent to that
    circle at the direction `tangent`, which is None for a fan.
    """

    start: float
    stop: float
    constant: float
    tangent: float | None


def pieces(angles: Angles, c1: float, c2: float) -> list[PolarPiece]:
    """The fans and triangles, anticlockwise. Signed angles make the paper's cases unnecessary."""
    found = []
    for edge in line.region.sides(angles, c1, c2):
        turn = 0.0 if edge.sign > 0 else pi
        first, last = angles.t_a + edge.trim + turn, angles.t_b - edge.trim + turn
        wedge = atan2(edge.far, edge.c)
        found += [
            PolarPiece(first - wedge, first, edge.c, first),
            PolarPiece(first, last, edge.c, None),
            PolarPiece(last, last + wedge, edge.c, last),
        ]
    return [piece for piece in found if piece.stop - piece.start > 1e-14]


def probability(problem: Problem, pivot: line.Pivot, piece: PolarPiece, tolerance: float) -> float:
    def integrand(points: Array) -> Array:
        direction, share = points.T
        reach = piece.constant
        if piece.tangent is not None:
            reach = reach / np.cos(direction - piece.tangent)
        # Spacing the radius by sinh keeps the peak in view along a very long ray.
        extent = np.arcsinh(reach)
        radius = np.sinh(share * extent)
        t1 = radius * np.cos(direction) * problem.k - problem.shift
        density = problem.k * pivot.density(t1, radius * np.sin(direction))
        return density * radius * np.cosh(share * extent) * extent

    result = cubature(integrand, [piece.start, 0.0], [piece.stop, 1.0], rtol=0, atol=tolerance)
    if result.status != "converged":
        raise ValueError(f"The quadrature did not reach tolerance {tolerance:.12g}; loosen it.")
    return float(result.estimate)

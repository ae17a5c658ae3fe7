"""The functions of `theory`: each checks a request, and shows one piece of the engine."""

from math import hypot, inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from percband_lib._core import Array, bad_value, checks
from percband_lib._core.engine import (
    Angles,
    Constants,
    Problem,
    checked_constant,
    line,
    noncentrality,
    rays,
    stretch_and_shift,
    validate,
)
from percband_lib._core.model import AnyForm, Design, Form, resolve

from . import _polar
from ._floor import densest_region
from ._polar import PolarPiece


class DensestRegion(NamedTuple):
    area: float
    outline: Array


def form_parameters(form: AnyForm, df: float) -> Form:
    """The xi and theta of a form, at `df` degrees of freedom.

    Examples
    --------
    >>> import percband_lib as pb
    >>> round(pb.theory.form_parameters("UV", 7).xi, 6)
    0.073787
    """
    return resolve(form, checks.positive("df", df))


def draw_pivots(
    design: Design, *, quantile: float, form: AnyForm | None = None, draws: int, rng: Any = None
) -> Array:
    """Random pivots, made from independent N1, N2 and U: an array with a row for each draw."""
    delta = _line_noncentrality(design, quantile)
    k, shift = _stretch_and_shift(design, delta, form)
    draws = checks.count("draws", draws, least=1)
    rng = checks.generator(rng)
    pivots = rng.standard_normal((2, draws))
    pivots[0] -= delta
    pivots /= np.sqrt(rng.chisquare(design.df, draws) / design.df)
    pivots[0] += shift
    pivots[0] /= k
    return pivots.T


def density(
    design: Design, v1: ArrayLike, v2: ArrayLike, *, quantile: float, form: AnyForm | None = None
) -> Array:
    """The joint density of the pivot at (`v1`, `v2`), which are broadcast together.

    Examples
    --------
    At the median the pivot has a round t distribution, whose peak is 1 / (2 pi).

    >>> import percband_lib as pb
    >>> print(pb.theory.density(pb.Design.line(n=10), 0, 0, quantile=0.5).round(6))
    0.159155
    """
    delta = _line_noncentrality(design, quantile)
    k, shift = _stretch_and_shift(design, delta, form)
    v1, v2 = np.broadcast_arrays(checks.finite_array("v1", v1), checks.finite_array("v2", v2))
    points = np.clip([v1.ravel() * k - shift, v2.ravel()], -1e100, 1e100)
    pivot = line.Pivot(design.df, delta)
    batches = np.array_split(points, 1 + v1.size // 20_000, axis=1)
    return k * np.concatenate([pivot.density(*batch) for batch in batches]).reshape(v1.shape)


def signed_angles(
    design: Design, *, quantile: float, domain: Any, form: AnyForm
) -> tuple[float, float]:
    """The angles t = atan(s sqrt(n) / k) of the domain's two ends."""
    angles = _problem(design, quantile, domain, form).angles
    return angles.t_a, angles.t_b


def angle(design: Design, *, quantile: float, domain: Any, form: AnyForm) -> float:
    """The paper's phi: the angle between the domain's two ends, from 0 to pi.

    Examples
    --------
    >>> import percband_lib as pb
    >>> round(pb.theory.angle(pb.Design.line(n=10), quantile=0.75, domain=(-1, 1), form="SB"), 3)
    2.529
    """
    return _problem(design, quantile, domain, form).angles.phi


def region(
    design: Design, *, quantile: float, domain: Any, form: AnyForm, lower: float, upper: float
) -> Array:
    """The outline of R_V, the set of V for which the band holds, anticlockwise in 131 points."""
    return _outline(_problem(design, quantile, domain, form).angles, lower, upper)


def region_area(
    design: Design, *, quantile: float, domain: Any, form: AnyForm, lower: float, upper: float
) -> float:
    """The area of R_V. That of C(T*) is k = sqrt(1 + n z² xi) times as large."""
    angles = _problem(design, quantile, domain, form).angles
    return line.region.area(
        angles, checked_constant("lower", lower), checked_constant("upper", upper)
    )[0]


def confidence_set(design: Design, *, quantile: float, domain: Any, constants: Constants) -> Array:
    """The outline of C(T*), the set whose area compares across forms."""
    checks.instance("constants", constants, Constants, "pass band.constants")
    problem = _problem(design, quantile, domain, Form(xi=constants.xi, theta=constants.theta))
    outline = _outline(problem.angles, constants.lower, constants.upper)
    return outline * (problem.k, 1) - (problem.shift, 0)


def polar_pieces(
    design: Design, *, quantile: float, domain: Any, form: AnyForm, lower: float, upper: float
) -> list[PolarPiece]:
    """R_V cut into fans and triangles about the origin, for positive constants.

    Each piece has the directions ``start`` and ``stop``, its ``constant``, and for a triangle
    the direction ``tangent`` of the normal to its far edge (None for a fan).
    """
    angles = _problem(design, quantile, domain, form).angles
    return _polar.pieces(angles, checks.positive("lower", lower), checks.positive("upper", upper))


def polar_coverage(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    form: AnyForm,
    lower: float,
    upper: float,
    tolerance: float = 1e-8,
) -> float:
    """The coverage by the paper's method: adaptive quadrature over each of `polar_pieces`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> setting = dict(quantile=0.05, domain=(0.2, 0.8), form="UV", lower=4, upper=2.5)
    >>> round(pb.theory.polar_coverage(pb.Design.line(n=10), **setting), 6)
    0.981656
    """
    problem = _problem(design, quantile, domain, form)
    c1, c2 = checks.positive("lower", lower), checks.positive("upper", upper)
    pieces = _polar.pieces(problem.angles, c1, c2)
    each = checks.positive("tolerance", tolerance) / len(pieces)
    pivot = line.Pivot(problem.nu, problem.delta)
    return sum(_polar.probability(problem, pivot, piece, each) for piece in pieces)


def highest_density_region(
    design: Design, *, quantile: float, confidence_level: float = 0.95
) -> DensestRegion:
    """The ``area`` and ``outline`` of the smallest set that holds T* at the confidence level.

    No confidence set built from this pivot is smaller, whatever its domain: this is the floor.

    Examples
    --------
    >>> import percband_lib as pb
    >>> round(pb.theory.highest_density_region(pb.Design.line(n=9), quantile=0.05).area, 2)
    46.25
    """
    pivot = line.Pivot(design.df, _line_noncentrality(design, quantile))
    level = checks.probability("confidence_level", confidence_level)
    if level > 0.999999:
        raise bad_value("confidence_level", level, "; it may be at most 0.999999.")
    return DensestRegion(*densest_region(pivot, level))


def quasi_monte_carlo_constants(
    design: Design,
    *,
    quantile: float,
    domain: Any,
    confidence_level: float = 0.95,
    form: AnyForm = "UVa",
    side: str = "two-sided",
    criterion: str = "area",
    rng: Any = 0,
) -> Constants:
    """`critical_constants` by the integrator of curves, so that a line can put it to the test."""
    problem = validate(design, quantile, domain, form, confidence_level, side, criterion)
    return rays.estimated_constants(problem, checks.generator(rng))


def _line_noncentrality(design: Design, quantile: float) -> float:
    delta = noncentrality(design, quantile)
    if design.coefficients != 2:
        raise ValueError(
            f"design has {design.coefficients} coefficients; theory covers straight lines only."
        )
    return delta


def _stretch_and_shift(design: Design, delta: float, form: AnyForm | None) -> tuple[float, float]:
    return (1.0, 0.0) if form is None else stretch_and_shift(delta, resolve(form, design.df))


def _problem(design: Design, quantile: float, domain: Any, form: AnyForm) -> Problem:
    _line_noncentrality(design, quantile)
    return validate(design, quantile, domain, form)


def _outline(angles: Angles, lower: float, upper: float) -> Array:
    c1, c2 = checked_constant("lower", lower), checked_constant("upper", upper)
    if not 0 < line.region.area(angles, c1, c2)[0] < inf:
        raise ValueError(
            f"With lower = {c1:.12g} and upper = {c2:.12g} on this domain the region is empty or "
            "unbounded. Give two finite, larger constants and more than a single point."
        )
    points = []
    for edge in line.region.sides(angles, c1, c2):
        turn = np.linspace(angles.t_a + edge.trim, angles.t_b - edge.trim, 63)
        radius = edge.c
        if radius < 0:  # No arc is left, only the wedge's tip.
            turn = np.full(63, turn.mean())
            radius = radius * hypot(1, angles.tan_half)
        first = line.region.end(angles, edge, -edge.sign)
        last = line.region.end(angles, edge, edge.sign)
        points += [
            first,
            *(edge.sign * radius * np.column_stack([np.cos(turn), np.sin(turn)])),
            last,
        ]
    return np.array([*points, points[0]])

"""The geometry of the region -c2 <= v1 cos t + v2 sin t <= c1, for every angle t of the domain.

A point of its boundary is written radius * (cos t, sin t) + offset * (-sin t, cos t). The right
side has radius c1 and the left side radius -c2. Each side is at most an arc (offset 0) between
two segments, which lie on the tangents at the domain's ends.
"""

import math
from typing import NamedTuple


class Angles(NamedTuple):
    """The domain as a range of signed angles, inside [-pi/2, pi/2]."""

    start: float
    stop: float
    opening: float  # The paper's phi. Taken on its own, since stop - start loses digits.
    tan_half: float  # tan(phi / 2), which cannot be had from phi when that is near pi.


class Side(NamedTuple):
    """One side of the region: the limit of the band that `sign` names (+1 lower, -1 upper)."""

    sign: int
    constant: float
    trim: float  # The angle that the other side cuts off each end of the arc.
    near: float  # Each segment runs from this distance from its point of tangency ...
    far: float  # ... to this one.


def domain_angles(low: float, high: float, length: float) -> Angles:
    """The angles whose tangents run from `low` to `high`, which are `length` apart."""
    start, stop = math.atan(low), math.atan(high)
    if stop - start > math.pi / 2:
        sine = math.sin(stop) * math.cos(start) - math.cos(stop) * math.sin(start)
        return Angles(start, stop, stop - start, (1 - math.cos(stop - start)) / sine)
    if math.isinf(low) or math.isinf(high):
        opening = math.atan2(1, min(abs(low), abs(high)))
    else:
        opening = math.atan2(length, 1 + low * high)
    return Angles(start, stop, opening, math.tan(opening / 2))


def is_empty(angles: Angles, c1: float, c2: float) -> bool:
    smaller, larger = min(c1, c2), max(c1, c2)
    return smaller <= 0 and smaller * math.hypot(1, angles.tan_half) + larger <= 0


def side(angles: Angles, sign: int, own: float, other: float) -> Side:
    """The side whose constant is `own`. An infinite `other` leaves it open at both ends."""
    near = -own * angles.tan_half if own < 0 else 0.0  # A negative constant leaves only a wedge.
    if other == math.inf or angles.tan_half == 0:
        return Side(sign, own, 0.0, near, math.inf)
    middle = (own + other) / 2 / angles.tan_half
    lean = (other - own) / 2 * angles.tan_half
    if middle + lean < 0:  # The other side's tangents cut this arc short.
        return Side(sign, own, math.acos(other / own) - 2 * math.atan(1 / angles.tan_half), 0, 0)
    if middle - lean < 0:  # This side's tangents end on the other side's arc.
        return Side(sign, own, 0.0, near, math.sqrt((other - own) * (other + own)))
    return Side(sign, own, 0.0, near, middle + lean)


def sides(angles: Angles, c1: float, c2: float) -> tuple[Side, Side]:
    return side(angles, 1, c1, c2), side(angles, -1, c2, c1)


def length(angles: Angles, edge: Side) -> float:
    """The length of a side, which is also the derivative of the area in its constant."""
    return max(edge.constant, 0) * (angles.opening - 2 * edge.trim) + 2 * (edge.far - edge.near)


def area(angles: Angles, c1: float, c2: float) -> float:
    """Half of base times height, summed round the boundary: all four of the paper's formulas."""
    if is_empty(angles, c1, c2):
        return 0.0
    if math.isinf(c1) or math.isinf(c2) or angles.tan_half == 0:
        return math.inf
    return sum(edge.constant * length(angles, edge) for edge in sides(angles, c1, c2)) / 2


def end(angles: Angles, edge: Side, up: int) -> tuple[float, float]:
    """The highest point of a side if `up` is 1, and its lowest if it is -1."""
    angle = angles.stop - edge.trim if up == edge.sign else angles.start + edge.trim
    radius, offset = edge.sign * edge.constant, up * edge.far
    cos, sin = math.cos(angle), math.sin(angle)
    return radius * cos - offset * sin, radius * sin + offset * cos

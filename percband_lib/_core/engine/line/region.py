"""The region R_V, where -c2 <= v1 cos t + v2 sin t <= c1 for every angle t of the domain.

Theorem (the area of the region). Each side is an arc, continued at both ends by straight segments
along its tangents. Either part may be missing. If the sides have the lengths L1 and L2, then

    A = (c1 L1 + c2 L2) / 2,   and   ∂A/∂c_j = L_j.

A point of the boundary is radius × (cos t, sin t) + offset × (-sin t, cos t). The right side has
the radius c1 and the left side -c2. The offset is a distance along the tangent, and is 0 on an arc.

A negative constant has no arc. Its two tangents cross, and the side is the wedge that they make.
`angles.tan_half` is tan(φ/2), which is 0 when the domain is a single x.
"""

from math import acos, atan, cos, hypot, inf, isinf, sin, sqrt
from typing import NamedTuple

from ..angles import Angles


class Side(NamedTuple):
    sign: int  # +1 for the right side, which is the band's lower bound; -1 for the left.
    c: float
    trim: float  # The angle that the other side cuts off each end of the arc.
    near: float  # Where a segment starts, from its point of tangency. It is 0 except in a wedge.
    far: float  # Where it ends, at a corner. This is the book's ℓ.


def is_empty(angles: Angles, c1: float, c2: float) -> bool:
    """Whether the tip of a wedge, at |c| / cos(φ/2) from the origin, is beyond the other side."""
    smaller = min(c1, c2)
    larger = max(c1, c2)
    return smaller <= 0 and smaller * hypot(1, angles.tan_half) + larger <= 0


def side(angles: Angles, sign: int, own: float, other: float) -> Side:
    """The side whose constant is `own`. An infinite `other` leaves it open at both ends."""
    near = -own * angles.tan_half if own < 0 else 0.0  # Where a wedge's tangents cross.
    if other == inf or angles.tan_half == 0:
        return Side(sign, own, 0.0, near, inf)
    # In a full spindle ℓ = (other + own cos φ) / sin φ, which loses digits when φ is near π. So we
    # use half angles, for the mean and half the difference of the two sides' ℓ.
    mean = (own + other) / 2 / angles.tan_half
    half_difference = (other - own) / 2 * angles.tan_half
    own_length, other_length = mean + half_difference, mean - half_difference
    if own_length < 0:  # A trimmed spindle: the other side's tangents cut this arc short.
        # Each end loses the angle ζ - (π - φ), where cos ζ = other / own.
        return Side(sign, own, acos(other / own) - 2 * atan(1 / angles.tan_half), 0, 0)
    if other_length < 0:  # A trimmed spindle: this side's tangents end on the other side's arc.
        return Side(sign, own, 0.0, near, sqrt((other - own) * (other + own)))
    return Side(sign, own, 0.0, near, own_length)


def sides(angles: Angles, c1: float, c2: float) -> tuple[Side, Side]:
    return side(angles, 1, c1, c2), side(angles, -1, c2, c1)


def area(angles: Angles, c1: float, c2: float) -> tuple[float, float, float]:
    """The area A of the region, and the lengths L1 and L2 of its sides."""
    if is_empty(angles, c1, c2):
        return 0.0, 0.0, 0.0
    if isinf(c1) or isinf(c2) or angles.tan_half == 0:
        return inf, inf, inf
    L1, L2 = (  # The arc, if there is one, and the two segments.
        max(edge.c, 0) * (angles.phi - 2 * edge.trim) + 2 * (edge.far - edge.near)
        for edge in sides(angles, c1, c2)
    )
    return (c1 * L1 + c2 * L2) / 2, L1, L2


def end(angles: Angles, edge: Side, up: int) -> tuple[float, float]:
    """The highest point of a side if `up` is 1, and its lowest if it is -1."""
    # The left side has a negative radius, so its top is at t_a, and the right side's at t_b.
    t = angles.t_b - edge.trim if up == edge.sign else angles.t_a + edge.trim
    radius, offset = edge.sign * edge.c, up * edge.far
    return radius * cos(t) - offset * sin(t), radius * sin(t) + offset * cos(t)

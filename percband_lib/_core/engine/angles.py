"""A line's domain as a range of angles, computed so that neither a tiny nor a huge one is lost."""

from math import atan, atan2, cos, isinf, pi, sin, tan
from typing import NamedTuple


class Angles(NamedTuple):
    """The domain as a range of signed angles, inside [-π/2, π/2]."""

    t_a: float
    t_b: float
    phi: float  # t_b - t_a, found on its own, since that difference loses digits.
    tan_half: float  # tan(φ/2), which cannot be had from φ when that is near π.


def domain_angles(low: float, high: float, length: float) -> Angles:
    """The angles whose tangents run from `low` to `high`, which are `length` apart."""
    t_a, t_b = atan(low), atan(high)
    if t_b - t_a > pi / 2:
        sine = sin(t_b) * cos(t_a) - cos(t_b) * sin(t_a)
        return Angles(t_a, t_b, t_b - t_a, (1 - cos(t_b - t_a)) / sine)
    if isinf(low) or isinf(high):
        phi = atan2(1, min(abs(low), abs(high)))
    else:
        phi = atan2(length, 1 + low * high)
    return Angles(t_a, t_b, phi, tan(phi / 2))

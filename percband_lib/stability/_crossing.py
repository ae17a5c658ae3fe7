"""The first time at which a limit leaves the specification."""

import math

import numpy as np

from .._checks import Array, Interval
from .._design import Design
from ._limits import Curve

_FAR = 1e12  # in standard deviations of x; beyond it, a slope is lost in rounding
_STEP = 0.125


def first_crossing(margin: Curve, design: Design, domain: Interval) -> float | None:
    """The least x in the domain with margin(x) <= 0, for a margin that starts above 0.

    The margin need not be monotone. It bends on the scale of the design near x̄ and is almost
    straight far away, so a grid even in asinh brackets its turns. Each dip is then searched to
    its bottom, in case it touches 0 between two nodes.
    """
    x = _grid(design, domain)
    values = margin(x)
    padded = np.concatenate([[np.inf], values, [np.inf]])
    dips = (values < padded[:-2]) & (values <= padded[2:])
    for i in np.flatnonzero(dips | (values <= 0)).tolist():
        before, after = x[max(i - 1, 0)], x[min(i + 1, len(x) - 1)]
        outside = x[i] if values[i] <= 0 else _point_outside(margin, before, after)
        if outside is not None:
            return _last_inside(margin, before, outside)
    return None


def _grid(design: Design, domain: Interval) -> Array:
    mean, scale = float(design.mean), math.sqrt(design.sxx / design.n)
    start, end = domain
    end = min(end, max(start, mean) + _FAR * scale)
    low, high = math.asinh((start - mean) / scale), math.asinh((end - mean) / scale)
    inner = np.linspace(low, high, 17 + int((high - low) / _STEP))[1:-1]
    return np.concatenate([[start], np.clip(mean + scale * np.sinh(inner), start, end), [end]])


def _point_outside(margin: Curve, low: float, high: float) -> float | None:
    for _ in range(9):  # narrows by 8⁹, which fixes the depth of a smooth dip to rounding
        x = np.linspace(low, high, 17)
        values = margin(x)
        i = int(values.argmin())
        if values[i] <= 0:
            return float(x[i])
        low, high = x[max(i - 1, 0)], x[min(i + 1, 16)]
    return None


def _last_inside(margin: Curve, inside: float, outside: float) -> float:
    for _ in range(13):  # narrows by 16¹³ = 2⁵²
        x = np.linspace(inside, outside, 17)
        i = int(np.append(margin(x[1:-1]) <= 0, True).argmax())
        inside, outside = x[i], x[i + 1]
    return float(inside)

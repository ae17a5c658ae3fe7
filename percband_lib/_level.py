"""Finding constants with the exact level: a search along one path of growing regions.

The constants are c1 = sinh(size + skew) and c2 = sinh(size - skew). On this scale a constant may
be negative or in the thousands, equal constants have skew 0, and at any skew the region grows
with the size. So the level has exactly one root in the size.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ._coverage import Boundary
from ._problem import Problem


class Trial(NamedTuple):
    """One pair of constants, and what the boundary integral says of it."""

    size: float
    skew: float
    c1: float
    c2: float
    miss: float
    rate1: float  # How fast the coverage rises with c1 ...
    rate2: float  # ... and with c2.
    by_limit: tuple[float, float] | None
    step: float  # Newton's correction to the size.


def solve_level(
    problem: Problem,
    alpha: float,
    *,
    side: str = "two-sided",
    skew: float = 0.0,
    size: float | None = None,
    close_enough: Callable[[Trial], bool] | None = None,
) -> Trial:
    """The constants of this skew that miss with chance `alpha`, starting from `size`."""
    df = problem.pivot.df
    goal = _straightened(alpha, df)
    size = _first_guess(problem, alpha, side) if size is None else size
    low, high = -math.inf, math.inf
    before, last_step, built = None, math.inf, 0.0
    for _ in range(100):
        c1 = math.inf if side == "upper" else math.sinh(size + skew)
        c2 = math.inf if side == "lower" else math.sinh(size - skew)
        # Equal constants only scale the region, so after a small step its nodes serve again.
        scale = math.sinh(size) / built if built and not skew else None
        if scale is None or abs(scale - 1) > problem.leeway:
            boundary = Boundary(problem, c1, c2, by_limit=not close_enough)
            built, scale = math.sinh(size), 1.0
        found = boundary.miss(scale)
        miss, rate1, rate2, _ = found
        rate = rate1 * math.cosh(size + skew) + rate2 * math.cosh(size - skew)
        low, high = (size, high) if miss > alpha else (low, size)
        if 1e-12 < miss < 1 - 1e-9 and rate > 0:
            gap = goal - _straightened(miss, df)
            slope = miss / rate / _straightening_rate(miss, df)
            trial = Trial(size, skew, c1, c2, *found, gap * slope)
            tolerance = min(1e-10, 4e-9 * alpha) + 1e-14 + 1e-15 * rate
            if abs(miss - alpha) <= tolerance or (close_enough and close_enough(trial)):
                return trial
            step = trial.step + (_bend(before, (size, gap, slope)) if before else 0.0)
            before = size, gap, slope
        else:
            step = 1.0 if miss > alpha else -1.0
        step = max(-2.0, min(step, 2.0))
        # Bisect where Newton's steps leave the bracket or fail to shrink, as they do in a cycle.
        if high - low < math.inf and not (low < size + step < high and abs(step) < last_step / 2):
            step = (low + high) / 2 - size
        size, last_step = size + step, abs(step)
    raise ValueError(
        f"No constants were found whose coverage could be confirmed as {1 - alpha:g}. "
        "Try a less extreme level, quantile or form."
    )


def _straightened(miss: float, df: float) -> float:
    """The size of the Working-Hotelling band that misses so often: nearly linear in our size."""
    return math.asinh(math.sqrt(df * math.expm1(-2 * math.log(miss) / df)))


def _straightening_rate(miss: float, df: float) -> float:
    """The derivative of `_straightened` in -log(miss)."""
    square = df * math.expm1(-2 * math.log(miss) / df)
    return (1 + square / df) / math.sqrt(square * (1 + square))


def _bend(before: tuple[float, float, float], now: tuple[float, float, float]) -> float:
    """What a cubic through the last two trials adds to Newton's step."""
    (size0, gap0, slope0), (size1, gap1, slope1) = before, now
    if not abs(gap1) < abs(gap0) / 2:
        return 0.0
    span = gap0 - gap1
    chord = (size1 - size0) / span
    second = (slope1 - chord) / span
    third = (slope0 + slope1 - 2 * chord) / span**2
    bend = gap1 * gap1 * (second + third * gap0)
    return bend if abs(bend) < abs(gap1 * slope1) / 2 else 0.0


def _first_guess(problem: Problem, alpha: float, side: str) -> float:
    """Working and Hotelling's constant, adjusted for the pivot's spread and skew and the domain.

    The decimals were fitted to symmetric constants. They affect only the number of steps.
    """
    df, delta, stretch = problem.pivot.df, problem.pivot.delta, problem.stretch
    disc = math.sinh(_straightened(alpha if side == "two-sided" else min(2 * alpha, 0.9), df))
    spread = math.sqrt(1 + delta * delta / (2 * df))
    wide = problem.angles.opening / math.pi
    for_domain = (1 - 0.2 * (1 - wide) ** 2) * (spread / stretch) ** (1 - 0.34 * wide)
    for_skew = 1 + (1 - spread**-2) * min(-0.46 * math.log(alpha) - 0.97, 1.5) / math.sqrt(df)
    off_centre = 0.6 * abs(problem.shift - delta) / stretch
    return math.asinh(max(disc * for_domain * for_skew - off_centre, disc / 2))

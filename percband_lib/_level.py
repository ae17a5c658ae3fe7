"""Finding constants with the exact level: a search along one path of growing regions.

The constants are c1 = sinh(size + skew) and c2 = sinh(size - skew). On this scale a constant may
be negative or in the thousands, equal constants have skew 0, and at any skew the region grows
with the size. So the level has exactly one root in the size.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ._coverage import miss_probability
from ._problem import Problem

EXACT = 2e-10  # The relative error left in the chance of a miss.


class Trial(NamedTuple):
    """One pair of constants, and what the boundary integral says of it."""

    size: float
    skew: float
    c1: float
    c2: float
    miss: float
    rate1: float  # How fast the coverage rises with c1 ...
    rate2: float  # ... and with c2.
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
    before = None
    for _ in range(100):
        c1 = math.inf if side == "upper" else math.sinh(size + skew)
        c2 = math.inf if side == "lower" else math.sinh(size - skew)
        miss, rate1, rate2 = miss_probability(problem, c1, c2)
        rate = rate1 * math.cosh(size + skew) + rate2 * math.cosh(size - skew)
        low, high = (size, high) if miss > alpha else (low, size)
        if 1e-12 < miss < 1 - 1e-9 and rate > 0:
            gap = goal - _straightened(miss, df)
            slope = miss / rate / _straightening_rate(miss, df)
            trial = Trial(size, skew, c1, c2, miss, rate1, rate2, gap * slope)
            tolerance = EXACT * alpha + 1e-13 + 1e-15 * rate
            if abs(miss - alpha) <= tolerance or (close_enough and close_enough(trial)):
                return trial
            step = trial.step + (_bend(before, (size, gap, slope)) if before else 0.0)
            before = size, gap, slope
            size += max(-2.0, min(step, 2.0))
        else:
            size += 1.0 if miss > alpha else -1.0
        if not low < size < high:
            size = (low + high) / 2 if math.isfinite(low + high) else max(low + 1, high - 1)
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
    """Working and Hotelling's constant, allowing roughly for the domain and for the skew."""
    pivot = problem.pivot
    share = (1 + problem.angles.opening) / (1 + math.pi)
    disc = math.sinh(
        _straightened(min(alpha / share / (1 + (side == "two-sided")) * 2, 0.9), pivot.df)
    )
    spread = math.sqrt(1 + pivot.delta**2 / (2 * pivot.df)) / problem.stretch
    return math.asinh(disc * spread)

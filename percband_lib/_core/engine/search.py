"""The search for constants. It knows no geometry: an `Integrator` does the integrals for it.

The level. Write c1 = sinh(size + skew) and c2 = sinh(size - skew), so that the size raises both
constants and the skew makes them unequal. Like exp, sinh reaches large constants in a few steps,
and unlike exp it reaches negative ones. With the skew fixed, the region grows with the size, so
exactly one size has the non-coverage α. Newton's method finds it.

The best pair. Among the pairs with the level, the area A is least where its gradient is parallel
to that of the coverage P. This is the Lagrange condition, and the book's equal mean densities:

    (∂A/∂c1) / (∂P/∂c1) = (∂A/∂c2) / (∂P/∂c2).

The *imbalance* is the log of the left side over the right. Raising the skew trades c2 for c1, so
the area falls while the imbalance is negative, and is least where that rises through 0.
"""

import math
from collections.abc import Callable

from .. import Floats
from .integrator import Integrator, Iterate, PairIntegrator, ValueAndGradient
from .problem import Problem
from .tuning import Newton, rising_zeros

MOST_STEPS = 100  # Bisection alone would reach the last digit in about 60.
# What is added to the size for c1 and for c2. The open side of a band has an infinite constant.
OFFSETS = {"two-sided": (0.0, 0.0), "lower": (0.0, math.inf), "upper": (math.inf, 0.0)}


def solve(integrator: PairIntegrator, problem: Problem) -> Iterate:
    """Only an asymmetric band has a pair to choose. Any other has a single unknown constant."""
    if problem.side == "two-sided" and not problem.form.symmetric:
        return best_pair(integrator, problem.alpha, by_area=problem.by_area)
    return solve_level(integrator, problem.alpha, OFFSETS[problem.side])


def solve_level(
    integrator: Integrator,
    alpha: float,
    offsets: Floats,
    start: float | None = None,
    good_enough: Callable[[Iterate], bool] = lambda iterate: False,
) -> Iterate:
    """The constants sinh(size + offset) whose non-coverage is `alpha`.

    `start` is a first guess at the size, and `good_enough` may end the search early.
    """
    newton = Newton(alpha, integrator.nu)
    size = newton.first_guess(integrator.spread) if start is None else start
    for _ in range(MOST_STEPS):
        constants = tuple(math.sinh(size + offset) for offset in offsets)
        noncoverage = integrator.noncoverage(*constants)

        # The chain rule: the derivative of c = sinh(size + offset) is sqrt(1 + c²).
        derivative = 0.0
        for c, partial in zip(constants, noncoverage.gradient, strict=True):
            if c < math.inf:  # An open side does not move.
                derivative += partial * math.hypot(1, c)

        step = newton.step(noncoverage.value, derivative)
        if step is not None:  # It is None when the non-coverage is too near 0 or 1 to guide us.
            iterate = Iterate(size, constants, noncoverage, step)
            if newton.has_converged(noncoverage.value, derivative) or good_enough(iterate):
                return iterate
        size = newton.next_size(size, noncoverage.value, step)
    raise ValueError(
        f"No constants were found whose coverage could be confirmed as {1 - alpha:.12g}. "
        "Try a less extreme level, quantile or form."
    )


def best_pair(integrator: PairIntegrator, alpha: float, *, by_area: bool) -> Iterate:
    """The pair of least area, or else of least c1 + c2, whose non-coverage is `alpha`."""
    by_area = by_area and integrator.kink < math.inf  # A single x has no finite area.

    def pair_at(skew: float, start: float | None, good_enough: Callable[..., bool]) -> Iterate:
        return solve_level(integrator, alpha, (skew, -skew), start, good_enough)

    def objective(pair: Iterate) -> ValueAndGradient:
        if by_area:
            return integrator.area(*pair.constants)
        return ValueAndGradient(sum(pair.constants), (1.0, 1.0))  # c1 + c2, for the width

    def pair_imbalance(pair: Iterate) -> float:
        return imbalance(objective(pair), pair.noncoverage)

    # `rising_zeros` varies the skew, and returns the pairs where the imbalance rises through 0.
    # There is nearly always one such local minimum. If there are two, the lower is taken.
    minima = rising_zeros(pair_imbalance, pair_at, integrator, may_have_two=by_area)
    return min(minima, key=lambda pair: objective(pair).value)


def imbalance(area: ValueAndGradient, noncoverage: ValueAndGradient) -> float:
    """The log of side 2's mean density over side 1's. It is 0 at the best pair."""

    def log(derivative: float) -> float:
        return math.log(max(derivative, 1e-300))  # Far in a tail a derivative rounds to 0.

    dA1, dA2 = area.gradient
    dP1, dP2 = -noncoverage.gradient[0], -noncoverage.gradient[1]  # P = 1 - non-coverage
    return log(dA1) - log(dP1) - log(dA2) + log(dP2)

"""Newton's method for the level, safeguarded by bisection.

SciPy's brentq cannot use the derivative, and takes twice as many integrals.
"""

from math import asinh, expm1, inf, log, sinh, sqrt


class Newton:
    """The non-coverage falls steeply with the size, and its tangent is a poor guide.

    So each non-coverage is first turned into the size of the Working-Hotelling band that has it.
    That is nearly linear in our size, and Newton's method on it needs three or four steps.
    """

    def __init__(self, alpha: float, nu: float) -> None:
        self.alpha, self.nu = alpha, nu
        self.goal = self._working_hotelling(alpha)[0]
        self.low, self.high, self.last_step = -inf, inf, inf

    def first_guess(self, spread: float) -> float:
        return asinh(spread * sinh(self.goal))

    def step(self, noncoverage: float, derivative: float) -> float | None:
        """None where the non-coverage is so near 0 or 1 that rounding hides its derivative."""
        if not (1e-12 < noncoverage < 1 - 1e-9 and derivative < 0):
            return None
        size, size_derivative = self._working_hotelling(noncoverage)
        return (self.goal - size) / (size_derivative * derivative)

    def has_converged(self, noncoverage: float, derivative: float) -> bool:
        # A tenth of the promised 1e-9, less for a small alpha, plus what rounding leaves.
        tolerance = min(1e-10, 4e-9 * self.alpha) + 1e-14 + 1e-15 * abs(derivative)
        return abs(noncoverage - self.alpha) <= tolerance

    def next_size(self, size: float, noncoverage: float, step: float | None) -> float:
        too_small = noncoverage > self.alpha
        self.low, self.high = (size, self.high) if too_small else (self.low, size)
        if step is None:
            step = 1.0 if too_small else -1.0
        step = max(-2.0, min(step, 2.0))  # A constant changes at most sevenfold at a time.
        # Bisect where Newton's steps leave the bracket or fail to shrink, as they do in a cycle.
        is_sound = self.low < size + step < self.high and abs(step) < self.last_step / 2
        if self.high - self.low < inf and not is_sound:
            step = (self.low + self.high) / 2 - size
        self.last_step = abs(step)
        return size + step

    def _working_hotelling(self, noncoverage: float) -> tuple[float, float]:
        """asinh(c) and its derivative, where noncoverage = (1 + c²/ν) to the power -ν/2."""
        c_squared = self.nu * expm1(-2 * log(noncoverage) / self.nu)
        fall = (1 + c_squared / self.nu) / sqrt(c_squared * (1 + c_squared)) / noncoverage
        return asinh(sqrt(c_squared)), -fall

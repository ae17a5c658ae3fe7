"""What the search needs from an integral, and what it gets back from one step."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from .. import Floats


class ValueAndGradient(NamedTuple):
    """A function of the constants, and its partial derivative in each of them."""

    value: float
    gradient: Floats


class Integrator(Protocol):
    """Any object with these attributes will do. `line.Boundary` is the one for a straight line."""

    nu: float
    spread: float  # The first guess is this times the constant of Working and Hotelling's band.

    @property
    def noncoverage(self) -> Callable[..., ValueAndGradient]:
        """The probability that the band with these constants fails at some x."""


class PairIntegrator(Integrator, Protocol):
    """What the search for the best pair needs as well. `search` defines skew and imbalance."""

    # The spindle turns from full to trimmed at a skew of about kink². It is inf for a single x.
    kink: float
    imbalance_tolerance: float  # A smaller imbalance is lost in the integral's own error.

    def area(self, c1: float, c2: float) -> ValueAndGradient: ...


class Iterate(NamedTuple):
    """One step of the search for the constants that have the confidence level."""

    size: float  # Each constant is sinh(size + its offset).
    constants: Floats
    noncoverage: ValueAndGradient
    step: float  # Newton's correction to the size.

"""The one shape that a band's estimate and bounds all have.

    curve(x) = m̂(x) + σ̂ (offset + multiple × w(x)),   w(x) = sqrt(1/n + |s(x)|² + added_variance)

The lower bound of a percentile band has offset = z/θ, multiple = -c1 and added_variance = z²ξ.
A confidence bound for the mean has only a multiple, which is a quantile of Student's t.
"""

import numpy as np

from .. import Array, Floats, Interval, frozen
from ..fit import BaseFit
from ..model import d_at
from .crossings import roots_on_domain, turning_points


@frozen
class Curve:
    fit: BaseFit
    offset: float = 0.0
    multiple: float = 0.0
    added_variance: float = 0.0

    def at(self, points: Array, above: float = 0.0) -> Array:
        """The curve's height above the value `above`, at each row of `points`."""
        fit = self.fit
        w = d_at(fit.design, points, self.added_variance)  # sqrt(1/n + s² + z²ξ)
        return fit._line(points, above) + fit.sigma * (self.offset + self.multiple * w)

    def crossings(self, level: float, domain: Interval) -> Floats:
        """Every x of the domain at which the curve has the value `level`, in order.

        Between two turning points the curve is monotone, so it crosses there at most once, and
        only if the gap changes sign.
        """

        def gap(x: float) -> float:
            return self.at(np.array([[x]]), above=level)[0]

        is_flat = self.multiple == 0 and not self.fit._standard[1:].any()
        if is_flat and gap(self.fit.design.mean) == 0:
            raise ValueError("The level is met at every x by a flat curve; try another.")
        turns = turning_points(self.fit, self.multiple, self.added_variance)
        return roots_on_domain(gap, turns, self.fit.design, domain)

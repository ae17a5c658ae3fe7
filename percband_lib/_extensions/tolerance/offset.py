"""The allowed offset: how far from the true mean an interval's centre may lie, in units of σ.

An interval with the half-width w, whose centre is off by e, does its job when |e| <= r(w):

    central   it holds both the (1 - P)/2 and the (1 + P)/2 percentile:   r(w) = w - z
    content   it holds the share P of the population:   Φ(r + w) - Φ(r - w) = P

Here z is the (1 + P)/2 quantile of the normal. Both have r(z) = 0, and nothing narrower will do.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from percband_lib._core import Array, Arrays
from percband_lib._core.model import normal_density

# Centres, closest together near 0. Beyond the last, under 1e-23 is lost in the far tail.
_CENTRES = 0.05 * np.sinh(np.linspace(0, 5.3, 600))


class Central:
    def __init__(self, proportion: float) -> None:
        self.z = -float(ndtri((1 - proportion) / 2))

    def r(self, w: Array) -> Arrays:
        """The allowed offset, and its derivative."""
        return w - self.z, np.ones_like(w)

    def w(self, e: Array) -> Array:
        """The inverse: the required half-width for a centre that is off by `e`."""
        return abs(e) + self.z


class Content(Central):
    def __init__(self, proportion: float) -> None:
        super().__init__(proportion)
        self._one_tail = ndtri(proportion)  # Far from the mean, w = e + this.
        # What lies outside is convex in w, so Newton's method climbs to the root from below.
        e = _CENTRES
        w = np.maximum(self.z, _CENTRES + self._one_tail)
        for _ in range(8):  # Five steps reach the last digit.
            density = normal_density(w - e) + normal_density(w + e)
            w = w + (ndtr(e - w) + ndtr(-e - w) - (1 - proportion)) / density
        w[0] = self.z
        self._half_widths = w
        self._r = CubicSpline(np.sqrt(w - self.z), e)  # r rises like a square root from w = z.

    def r(self, w: Array) -> Arrays:
        near = np.clip(w, self.z, self._half_widths[-1])
        r = np.maximum(self._r(np.sqrt(near - self.z)) + (w - near), 1e-100)
        return r, 1 / np.tanh(w * r)

    def w(self, e: Array) -> Array:
        e = abs(e)
        return np.maximum(np.interp(e, _CENTRES, self._half_widths), e + self._one_tail)

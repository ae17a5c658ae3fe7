"""The outer integral, over U = σ̂/σ.

Only the *scale*, U × multiple, matters to the band. Below a least scale the band is too narrow
even for a perfect fit, and above it the allowed offset grows like a square root. So the integral
is over v, where scale = least + v².
"""

from math import sqrt

import numpy as np
from scipy.special import chdtr, ndtr

from percband_lib._core import Array, Arrays, Function
from percband_lib._core.model import u_exceeded, unit_rule

from .setting import Setting

_NODES, _WEIGHTS = unit_rule(8)
_TAILS = ndtr(np.array([6.0, 3.0, 0.0, -3.0, -6.0]))  # U is cut here; 1e-9 lies beyond each end.


class RuleForU:
    def __init__(self, setting: Setting, least_d: float) -> None:
        self.nu = setting.nu
        offset = setting.offset
        profile = setting.profile(np.array(least_d))
        self.least_scale = offset.z / profile
        self._quantiles = u_exceeded(_TAILS, self.nu)
        # The integrand changes fastest until the allowed offset reaches one standard error.
        opened = max(
            offset.w(np.array(least_d)) / profile - self.least_scale,
            1e-20 * self.least_scale,
        )
        self._inner_cuts = sqrt(opened) * 2.0 ** np.arange(40)

    def nodes(self, multiple: float, cuts: Array | None = None) -> tuple[Array, Array, float]:
        """Nodes and weights for U, and the probability that the scale is below the least."""
        nu = self.nu
        cuts = self._cuts(multiple) if cuts is None else cuts
        v, weights = gauss(cuts)
        u = (self.least_scale + v * v) / multiple
        weights *= v * np.exp((nu - 1) * np.log(u) - nu * np.expm1(2 * np.log(u)) / 2)
        # Scale each panel to its known probability, which spares the density its constant.
        below = chdtr(nu, nu * ((self.least_scale + cuts * cuts) / multiple) ** 2)
        panels = weights.reshape(-1, len(_NODES))
        panels *= (np.diff(below) / np.maximum(panels.sum(axis=1), 1e-300))[:, None]
        return u, weights, below[0]

    def refine(self, multiple: float, noncoverage_at: Function, error: float) -> None:
        """Halve each panel until that changes its integral by less than `error`."""

        def integrals(cuts: Array, panels: int) -> Array:
            u, weights, _ = self.nodes(multiple, cuts)
            return (weights * noncoverage_at(multiple * u)).reshape(panels, -1).sum(axis=1)

        for _ in range(20):  # Even a sharp kink is tamed by about six.
            cuts = self._cuts(multiple)
            halved = with_midpoints(cuts)
            panels = len(cuts) - 1
            rough = abs(integrals(halved, panels) - integrals(cuts, panels)) > error
            if not rough.any():
                return
            self._inner_cuts = np.append(self._inner_cuts, halved[1::2][rough])

    def _cuts(self, multiple: float) -> Array:
        cuts = np.sqrt(np.maximum(multiple * self._quantiles - self.least_scale, 0.0))
        inner = self._inner_cuts
        return np.union1d(cuts, inner[(inner > cuts[0]) & (inner < cuts[-1])])


def gauss(cuts: Array) -> Arrays:
    widths = np.diff(cuts)[:, None]
    return (cuts[:-1, None] + widths * _NODES).ravel(), (widths * _WEIGHTS).ravel()


def with_midpoints(values: Array) -> Array:
    return np.interp(np.arange(2 * len(values) - 1) / 2, np.arange(len(values)), values)

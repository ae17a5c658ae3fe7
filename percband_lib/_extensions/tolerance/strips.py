"""The exact integrator for a straight line: the region where the band holds is cut out by strips.

Theorem (the strips). The fitted line is off by e(x) = (N1 + τ N2)/sqrt(n), where τ = s sqrt(n).
Given U, the band holds at x when |e(x)| <= r(U h(x)). That is a strip of the (N1, N2) plane, whose
edges lie at the distance R = r / d from the origin. Finitely many strips leave a polygon, and

    noncoverage = E over U of  2 Σ [T(R, last / R) - T(R, first / R)],

where T is Owen's function, and an edge runs from the offset `first` to `last` along its line.

A polygon is too large by an amount that falls as the square of the strips' spacing. So the
answers from all the strips and from every second one are extrapolated to no spacing at all.
"""

from collections.abc import Callable
from math import ceil, inf, sqrt

import numpy as np
from scipy.special import ndtr, owens_t

from percband_lib._core import Array, Arrays
from percband_lib._core.engine import ValueAndGradient, solve_level
from percband_lib._core.model import normal_density

from .setting import FAR, Found, Setting
from .sigma import RuleForU, gauss, with_midpoints

# The most probability that may hide between two strips. Extrapolation removes nine tenths or more.
_MOST_HIDDEN = 4e-7


def exact_multiple(setting: Setting) -> Found:
    integrator = Strips(setting)
    alpha = setting.alpha
    rough = solve_level(
        integrator, alpha, (0.0,), good_enough=lambda t: abs(t.noncoverage.value / alpha - 1) < 0.01
    )
    integrator.refine(integrator.multiple(*rough.constants), _MOST_HIDDEN * min(1.0, alpha / 0.001))
    best = solve_level(
        integrator,
        alpha,
        (0.0,),
        rough.size + rough.step,
        lambda t: abs(t.noncoverage.value / alpha - 1) < 1e-7,
    )
    multiple = integrator.multiple(*best.constants)
    return Found(multiple, 1 - best.noncoverage.value, integrator.volume(multiple))


def edges(tau: Array, R: Array) -> Arrays:
    """The offsets `first` and `last` of each strip's edge, with a row for each row of R.

    Along the edge N1 + τ_j N2 = F_j, strip i asks that |F_j + (τ_i - τ_j) N2| <= F_i.
    """
    secant = np.hypot(1, tau)
    F, apart = R * secant, tau - tau[:, None]
    ahead = np.sign(apart)
    np.fill_diagonal(ahead, inf)  # A strip does not cut its own edge.
    np.fill_diagonal(apart, 1.0)
    lowest, highest = np.empty_like(F), np.empty_like(F)
    for row, F_row in enumerate(F):  # A row at a time stays in the processor's cache.
        other = F_row * ahead
        own = F_row[:, None]
        lowest[row] = -((other + own) / apart).min(axis=1)
        highest[row] = ((other - own) / apart).min(axis=1)
    first, last = lowest * secant - R * tau, highest * secant - R * tau
    touches = first < last
    return np.where(touches, first, 0.0), np.where(touches, last, 0.0)


class Strips:
    """A strip's *place* is asinh(τ n), since with a large n all that matters is near τ = 0."""

    spread = 1.0

    def __init__(self, setting: Setting) -> None:
        self.setting, self.nu, self.n = setting, setting.nu, setting.design.n
        self.ends = setting.ends[:, 0]
        low, high = np.arcsinh(self.ends.clip(-FAR, FAR) * self.n)
        gaps = ceil(high - low) if high - low > 1e-11 else 0  # Less is a point, to rounding.
        self.places = np.linspace(low, high, gaps + 1)  # Of every second strip.
        d = np.hypot(1, [np.clip(0, *self.ends), *self.ends]) / sqrt(self.n)
        self.u = RuleForU(setting, least_d=d[0])
        self._first, self._second = setting.multiples(d)

    def multiple(self, c: float) -> float:
        return float(self._first + c * self._second)

    def noncoverage(self, c: float) -> ValueAndGradient:
        if (multiple := self.multiple(c)) <= 0:
            return ValueAndGradient(1.0, (0.0,))
        u, weights, too_small = self.u.nodes(multiple)
        noncoverage, rate = self._given_u(multiple * u) @ weights
        return ValueAndGradient(
            too_small + float(noncoverage), (-float(rate * self._second / multiple),)
        )

    def refine(self, multiple: float, most_hidden: float) -> None:
        """Add nodes for U at the integrand's kinks, and strips where corners hide too much."""
        self.u.refine(multiple, lambda scale: self._given_u(scale)[0], most_hidden / 8)
        while len(self.places) > 1:
            # What a corner hides falls as the cube of the spacing. Aim low, to be done at once.
            excess = self._hidden(multiple).reshape(-1, 2).sum(axis=1) / most_hidden
            if excess.max() <= 1:
                return
            pieces = np.where(excess > 1, np.ceil(np.cbrt(1.5 * excess)).clip(2, 12), 1)
            reached = np.concatenate([[0], np.cumsum(pieces)])
            self.places = np.interp(np.arange(reached[-1] + 1), reached, self.places)

    def volume(self, multiple: float) -> float:
        """In the coordinates (N1, N2, 1) / U, where the slice at t = 1/U has t² times the area."""
        if len(self.places) == 1:
            return inf
        low, high = np.arcsinh(self.ends.clip(-FAR, FAR))
        gaps = min(ceil(4 * (high - low)) + 2, 64)  # Enough for about five digits.
        tau, d = self._strips(np.linspace(low, high, gaps + 1), 1.0)
        top = multiple / self.u.least_scale
        q, weights = gauss(np.array([0, 1 / 16, 1 / 4, 0.6, 0.85, 1]))  # Finest at the set's tip.
        t = top * (1 - q * q)
        R = self.setting.offset.r(multiple * self.setting.profile(d) / t[:, None])[0] / d

        def polygon(some: slice) -> Array:
            first, last = edges(tau[some], R[:, some])
            return np.sum(R[:, some] * (last - first), axis=1) @ (t * t * 2 * top * q * weights)

        return float(_extrapolated(polygon))

    def _given_u(self, scale: Array) -> Array:
        """For each `scale`, which is U × multiple: the non-coverage, and its fall in log scale."""
        tau, d = self._strips(self.places, self.n)
        w = scale[:, None] * self.setting.profile(d)
        r, r_rate = self.setting.offset.r(w)
        R, R_rate = r / d, r_rate * w / d

        def polygon(some: slice) -> Array:
            distance = R[:, some]
            first, last = edges(tau[some], distance)
            beyond = owens_t(distance, last / distance) - owens_t(distance, first / distance)
            return 2 * np.sum([beyond, _along(distance, first, last) * R_rate[:, some]], axis=2)

        return _extrapolated(polygon)

    def _strips(self, places: Array, sharpness: float) -> Arrays:
        """τ and d at these places and midway between them. An end beyond FAR keeps its true d."""
        tau = np.sinh(with_midpoints(places)) / sharpness
        true = tau.copy()
        true[[0, -1]] = self.ends
        return tau, np.hypot(1, true) / sqrt(self.n)

    def _hidden(self, multiple: float) -> Array:
        """For each two neighbours, about the probability between their corner and the true edge.

        A line leaves the true edge where it touches it, and goes on to the corner.
        """
        u, weights, _ = self.u.nodes(multiple)
        tau, d = self._strips(self.places, self.n)
        secant = np.hypot(1, tau)
        r, r_rate = self.setting.offset.r(multiple * u[:, None] * self.setting.profile(d))
        R = r / d
        first, last = edges(tau, R)
        touch = (r_rate * multiple * u[:, None] * self.setting.parts[1] - R) * tau
        corner = np.diff(R * secant) / np.diff(tau)  # Its N2.
        hidden = np.zeros_like(corner)
        for j, way in (slice(None, -1), 1), (slice(1, None), -1):
            start, stop = np.clip(
                [touch[:, j], corner * secant[j] - (R * tau)[:, j]], first[:, j], last[:, j]
            )
            run = np.clip(way * (stop - start), 0, 3)  # The density is gone within 3 or so.
            hidden += run * abs(_along(R[:, j], start, stop))
        return weights @ hidden * np.diff(np.arctan(tau)) / 3


def _along(R: Array, first: Array, last: Array) -> Array:
    """The integral of the normal density along an edge."""
    return normal_density(R) * (ndtr(last) - ndtr(first))


def _extrapolated(polygon: Callable[[slice], Array]) -> Array:
    return (4 * polygon(slice(None)) - polygon(slice(None, None, 2))) / 3

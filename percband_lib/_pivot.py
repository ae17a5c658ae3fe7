"""The distribution of the pivot T* = ((N1 - delta) / U, N2 / U), where delta = z sqrt(n).

Its second coordinate is Student's t. The *tilt*, asinh(T1 / sqrt(df + T2²)), is independent of
that coordinate, since its sinh is (N1 - delta) / chi with chi on df + 1 degrees of freedom. So
two distributions on the line describe the whole pivot. On the asinh scale both have light
tails and a spread near 1 / sqrt(df), whatever n and the quantile are.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial
from scipy.special import stdtr

from ._checks import Array
from ._forms import log_mean_ratio

REACH = 7.8  # In normal deviates: what lies further out has a probability below 1e-14.
KNOWN_SIGMA_DF = 1e18  # More degrees of freedom than this change no digit.

# On each short panel the tilt's density is replaced by the polynomial through these nodes.
_ORDER = 14
_NODES = legendre.leggauss(_ORDER)[0]
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDER - 1)).T
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly(row), (0, _ORDER - j)) for j, row in enumerate(np.eye(_ORDER))]
)
_TO_INTEGRAL_AND_POWERS = np.hstack(
    [polynomial.polyint(_TO_POWERS[:, :-1], lbnd=-1, axis=1), _TO_POWERS]
)


class Pivot:
    """The distribution of T* for one (df, delta), prepared for fast evaluation."""

    def __init__(self, df: float, delta: float) -> None:
        self.df = df = min(float(df), KNOWN_SIGMA_DF)
        self.delta = delta
        self.student_peak = math.exp(log_mean_ratio(df)) / math.sqrt(2 * math.pi)

        # The tilt's range is cut into equal panels, and its density integrated on each.
        self.start, stop = _tilt_range(df + 1, delta)
        self.panels = math.ceil((stop - self.start) * math.sqrt(df + 3))
        self.width = (stop - self.start) / self.panels
        tilt = self.start + self.width * (np.arange(self.panels)[:, None] + (1 + _NODES) / 2)
        density = _tilt_density(df + 1, delta, tilt.ravel()).reshape(tilt.shape)
        series = (density @ _TO_CHEBYSHEV @ _TO_INTEGRAL_AND_POWERS).reshape(self.panels, 2, -1)
        cumulative = series[:, 0].sum(axis=1).cumsum()
        series[1:, 0, 0] += cumulative[:-1]
        self.normaliser = 2 / self.width / cumulative[-1]
        series[:, 0] /= cumulative[-1]
        series[:, 1] *= self.normaliser
        self._series = np.zeros((self.panels + 2, 2, _ORDER + 1))  # A flat panel at each end.
        self._series[1:-1] = series
        self._series[-1, 0, 0] = 1.0

        # Within a cell of this grid the density is smooth enough for one Gauss rule.
        self.grid_t1 = _grid(df, *_tilt_range(df, delta))
        self.grid_t2 = _grid(df, *_tilt_range(df, 0.0))

    def tilt_cdf_and_density(self, tilt: Array) -> Array:
        """Two rows: the distribution function of the tilt, and its density."""
        place = (tilt - (self.start - self.width)) / self.width
        place = np.minimum(np.maximum(place, 0.0), self.panels + 1.0)
        panel = place.astype(np.intp)
        powers = np.empty((_ORDER + 1, len(tilt)))
        powers[0] = 1.0
        powers[1] = 2 * (place - panel) - 1
        known = 1
        while known < _ORDER:  # Each pass doubles the number of powers that are known.
            new = min(known, _ORDER - known)
            np.multiply(powers[1 : new + 1], powers[known], out=powers[known + 1 : known + new + 1])
            known += new
        return np.einsum("ijk,ki->ji", self._series.take(panel, axis=0), powers)

    def student_density(self, t2: Array) -> Array:
        return self.student_peak * np.exp(-(self.df + 1) / 2 * np.log1p(t2 * t2 / self.df))

    def student_cdf(self, t2: float) -> float:
        return float(stdtr(self.df, t2))

    def density(self, t1: Array, t2: Array) -> Array:
        """The joint density of T*, by direct quadrature, so that it is good far into the tails."""
        spread = np.sqrt(self.df + t2 * t2)
        tilt_density = _tilt_density(self.df + 1, self.delta, np.arcsinh(t1 / spread))
        return self.normaliser * tilt_density * self.student_density(t2) / np.hypot(t1, spread)


def _log_chi_range(df: float, deviates: float) -> tuple[float, float]:
    """Bounds on log(chi / sqrt(df)) that are at least so many normal deviates from its mode."""
    spread = deviates / math.sqrt(2 * df)
    return -spread * spread - min(spread, 0.5), math.log1p(spread + spread * spread / 6)


def _tilt_range(df: float, delta: float) -> tuple[float, float]:
    """Where asinh((N - delta) / chi) lies. The two share the reach: both are never extreme."""
    ratios = []
    for share in (0.1, 0.4, 0.7, 0.9, 1.0):
        normal = REACH * share
        for log_chi in _log_chi_range(df, REACH * math.sqrt(1 - share * share)):
            chi = math.sqrt(df) * math.exp(log_chi)
            ratios += [(-normal - delta) / chi, (normal - delta) / chi]
    return math.asinh(min(ratios)), math.asinh(max(ratios))


def _grid(df: float, start: float, stop: float) -> list[float]:
    cells = math.ceil((stop - start) * math.sqrt(df + 5) / 3.2)
    step, scale = (stop - start) / cells, math.sqrt(df)
    return [scale * math.sinh(start + step * j) for j in range(cells + 1)]


def _tilt_density(df: float, delta: float, tilt: Array) -> Array:
    """A constant multiple of the density of asinh((N - delta) / chi): an integral over log chi.

    The integrand is measured from its own peak, where it is a narrow bell for which the
    trapezoid rule converges faster than any power of the step.
    """
    power = df + 1
    sinh, cosh = np.sinh(tilt), np.cosh(tilt)
    pull = (-delta / 2) * sinh / cosh
    radius = pull + np.sqrt(pull * pull + power)  # The length of (N - delta, chi) at the peak.
    chi = radius / cosh
    log_chi = np.log(chi / math.sqrt(power))
    log_peak = power * (log_chi - np.expm1(2 * log_chi) / 2) - (chi * sinh + delta) ** 2 / 2

    curvature = radius * radius
    step = 0.8 / math.sqrt(power + curvature.max() + 12)
    low, high = _log_chi_range(power, REACH)
    offset = np.arange(low, high + step, step)
    growth = np.expm1(offset)
    bells = np.exp(np.multiply.outer(-growth * growth / 2, curvature))
    return cosh * np.exp(log_peak) * ((step * np.exp(power * (offset - growth))) @ bells)

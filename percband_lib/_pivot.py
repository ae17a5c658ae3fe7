"""The distribution of the pivot T* = ((N1 - delta) / U, N2 / U), where delta = z sqrt(n).

Its second coordinate is Student's t. The *tilt*, asinh(T1 / sqrt(df + T2²)), is independent of
that coordinate, since its sinh is (N1 - delta) / chi with chi on df + 1 degrees of freedom. So
two distributions on the line describe the whole pivot. On the asinh scale both have light
tails and a spread near 1 / sqrt(df), whatever n and the quantile are.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev, legendre, polynomial
from scipy.special.cython_special import stdtr  # Quicker than the ufunc, for one number.

from ._checks import Array
from ._forms import log_mean_ratio

REACH = 7.8  # In normal deviates: what lies further out has a probability below 1e-14.
KNOWN_SIGMA_DF = 1e18  # More degrees of freedom than this change no digit.
_SHARED_REACH = [(REACH * math.sin(turn), REACH * math.cos(turn)) for turn in (0.3, 0.7, 1, 1.3)]

# On each short panel the tilt's density is replaced by the polynomial through these nodes.
_ORDER = 11
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_NODES, _WEIGHTS = (1 + _NODES) / 2, _WEIGHTS / 2
# Going from values to powers by way of Chebyshev's basis keeps the rounding errors small.
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _ORDER - 1)).T
_TO_POWERS = np.zeros((_ORDER, _ORDER + 1))
for _j in range(_ORDER):
    _TO_POWERS[_j, : _j + 1] = Chebyshev.basis(_j, domain=[0, 1]).convert(kind=Polynomial).coef
# The integral goes in the real part and the density in the imaginary, so one sum gives both.
_TO_SERIES = (polynomial.polyint(_TO_POWERS[:, :-1], axis=1) + 1j * _TO_POWERS).view(float)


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
        tilt = self.start + self.width * (np.arange(self.panels)[:, None] + _NODES)
        density = _tilt_density(df + 1, delta, tilt.ravel()).reshape(tilt.shape)
        series = np.zeros((self.panels + 2, 2 * _ORDER + 2))  # With a flat panel at each end.
        series[1:-1] = density.dot(_TO_CHEBYSHEV).dot(_TO_SERIES)
        series[2:, 0] = np.add.accumulate(density.dot(_WEIGHTS))
        total = float(series[-1, 0])
        self.normaliser = 1 / (total * self.width)
        self._series = (series / total).view(complex).T[::-1].copy()  # Highest power first.

        # Within a cell of this grid the density is smooth enough for one Gauss rule.
        self.grid_t1 = _grid(df, *_tilt_range(df, delta))
        furthest = math.asinh(math.sqrt(math.expm1(REACH**2 / df)))
        self.grid_t2 = _grid(df, -furthest, furthest)

    def tilt_cdf_and_density(self, tilt: Array) -> tuple[Array, Array]:
        place = (tilt - (self.start - self.width)) / self.width
        panel = place.astype(np.intp)
        within = (place - panel).astype(complex)
        terms = iter(self._series.take(panel, axis=1, mode="clip"))
        value = next(terms)
        for term in terms:
            value *= within
            value += term
        return value.real, value.imag / self.width

    def student_density(self, square: Array) -> Array:
        """The density of T2, from its square."""
        return self.student_peak * np.exp(-(self.df + 1) / 2 * np.log1p(square / self.df))

    def student_cdf(self, t2: float) -> float:
        return stdtr(self.df, t2)

    def density(self, t1: Array, t2: Array) -> Array:
        """The joint density of T*, by direct quadrature, so that it is good far into the tails."""
        spread = np.sqrt(self.df + t2 * t2)
        tilt_density = _tilt_density(self.df + 1, self.delta, np.arcsinh(t1 / spread))
        return self.normaliser * tilt_density * self.student_density(t2 * t2) / np.hypot(t1, spread)


def _log_chi_range(df: float, deviates: float) -> tuple[float, float]:
    """Bounds on log(chi / sqrt(df)) that are at least so many normal deviates from its mode."""
    spread = deviates / math.sqrt(2 * df)
    return -spread * spread - min(spread, 0.5), math.log1p(spread + spread * spread / 6)


def _tilt_range(df: float, delta: float) -> tuple[float, float]:
    """Where asinh((N - delta) / chi) lies. The two share the reach: both are never extreme."""
    ends: list[float] = []
    for normal, deviates in _SHARED_REACH:
        for log_chi in _log_chi_range(df, deviates):
            shrink = math.exp(-log_chi)
            ends += (-normal - delta) * shrink, (normal - delta) * shrink
    return math.asinh(min(ends) / math.sqrt(df)), math.asinh(max(ends) / math.sqrt(df))


def _grid(df: float, start: float, stop: float) -> list[float]:
    cells = math.ceil((stop - start) * math.sqrt(df + 6 + 16 / df) / 3.2)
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
    step = 0.85 / math.sqrt(power + curvature.max() + 30)
    low, high = _log_chi_range(power, REACH)
    offset = np.arange(low, high + 2 / power + step, step)
    growth = np.expm1(offset)
    bells = np.exp((growth * growth / -2)[:, None] * curvature)
    return cosh * np.exp(log_peak) * np.dot(step * np.exp(power * (offset - growth)), bells)

"""The band itself: a fit and its critical constants, put back in the user's units."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike
from scipy.special import ndtri

from . import _checks, _summary
from ._checks import Array
from ._constants import critical_constants
from ._crossings import crossings_of
from ._design import Box, checked_domain, standard_terms
from ._fit import Fit, as_points
from ._forms import Form, resolve
from ._request import Constants

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Curves(Generic[Value]):
    """One result for each of a band's three curves."""

    estimate: Value
    lower: Value
    upper: Value


@dataclass(frozen=True, eq=False)
class Band:
    """A simultaneous confidence band for a percentile line. Make one with `percentile_band`.

    ``print(band)`` gives a summary. The attributes are `constants` and the arguments that
    made the band.
    """

    fit: Fit
    quantile: float
    domain: Any
    confidence_level: float
    form: str | Form
    side: str
    criterion: str
    constants: Constants

    def evaluate(self, x: ArrayLike) -> Curves[Array]:
        """The arrays ``estimate``, ``lower`` and ``upper`` at `x`, which must lie in the domain.

        The open side of a one-sided band is infinite. With several covariates, each row of `x`
        is one point, and named columns are matched as in `Fit.predict`.
        """
        points, shape = as_points(self.fit, x)
        low, high = np.transpose(self._box)
        outside = np.flatnonzero(((points < low) | (points > high)).any(axis=1))
        if outside.size:
            raise ValueError(
                f"x = {points[outside[0]].squeeze().tolist()} is outside the domain "
                f"{self.domain}, where the band says nothing. Make a band on a wider domain."
            )
        mean = self.fit.predict(points).reshape(shape)
        spread = self._spread(points).reshape(shape)
        return Curves(*(mean + rise + multiple * spread for rise, multiple in self._curves))

    def crossings(self, level: float) -> Curves[tuple[float, ...]]:
        """For each of those three curves, a sorted tuple of every x where it meets `level`.

        Only the domain is searched, so a tuple may be empty.
        """
        level = _checks.number("level", level)
        self._needs_one_x("crossings")
        return Curves(
            *(
                crossings_of(self.fit, self.domain, level - rise, multiple, self._added_variance)
                for rise, multiple in self._curves
            )
        )

    @property
    def average_width(self) -> float:
        """The mean distance between the limits; inf for one side or an infinite domain."""
        total = self.constants.lower + self.constants.upper
        if math.isinf(total) or not np.isfinite(self._box).all():
            return math.inf
        design = self.fit.design
        if design.coefficients == 2:
            # With s = least * sinh(w) the mean has a closed form, written here not to cancel.
            least = math.sqrt(1 / design.n + self._added_variance)
            a, b = np.arcsinh(standard_terms(design, np.transpose(self._box))[:, 0] / least)
            half, middle = (b - a) / 2, math.cosh((a + b) / 2)
            flat = (half / math.sinh(half) if half else 1.0) - math.cosh(half)
            return total * self.fit.sigma * least * (middle * math.cosh(half) + flat / middle / 2)
        nodes, weights = leggauss(min(400, int(3e5 ** (1 / design.covariates))))
        axes = [low + (high - low) * (1 + nodes) / 2 for low, high in self._box]
        grid = np.stack(np.meshgrid(*axes), axis=-1)
        spread = self._spread(grid.reshape(-1, len(axes))).reshape(grid.shape[:-1])
        for _ in axes:
            spread = spread @ weights / 2
        return total * float(spread)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data, the estimate and the band on `ax`, or in a new figure."""
        from ._plot import plot_band  # matplotlib is slow to import.

        self._needs_one_x("plot")
        return plot_band(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The band as plain JSON types, with None for whatever is infinite."""
        return _summary.as_dict(self)

    def __str__(self) -> str:
        return _summary.as_text(self)

    @property
    def _box(self) -> Box:
        return self.domain if self.fit.design.covariates > 1 else (self.domain,)

    @property
    def _added_variance(self) -> float:
        return float(ndtri(self.quantile)) ** 2 * self.constants.xi

    @property
    def _curves(self) -> list[tuple[float, float]]:
        """Each curve is the fitted mean, plus a rise, plus a multiple of the spread."""
        c, rise = self.constants, float(ndtri(self.quantile)) * self.fit.sigma
        # The optimal form's theta serves the area alone, and would bias the estimate.
        theta = resolve("UV", self.fit.df).theta if self.form == "optimal" else c.theta
        return [(rise / theta, 0.0), (rise / c.theta, -c.lower), (rise / c.theta, c.upper)]

    def _spread(self, points: Array) -> Array:
        least = math.sqrt(1 / self.fit.design.n + self._added_variance)
        terms = standard_terms(self.fit.design, points)
        return self.fit.sigma * np.hypot.reduce(terms, axis=1, initial=least)

    def _needs_one_x(self, action: str) -> None:
        if (covariates := self.fit.design.covariates) > 1:
            raise ValueError(
                f"{action} needs one x, and this fit has {covariates} covariates. "
                "Use evaluate along a path or on a grid instead."
            )


def percentile_band(
    fit: Fit,
    *,
    quantile: float,
    domain: Any,
    confidence_level: float = 0.95,
    form: str | Form = "UVa",
    side: str = "two-sided",
    criterion: str = "area",
    rng: Any = 0,
) -> Band:
    """A band that holds the true percentile line on the whole domain, at the confidence level.

    The options are those of `critical_constants`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = pb.datasets.ruberg_hsu()
    >>> band = pb.percentile_band(pb.fit_linear(data.x, data.y), quantile=0.05, domain=(0, 2))
    >>> band.evaluate([0, 1, 2]).lower.round(2)
    array([99.96, 98.49, 96.97])
    >>> round(band.crossings(98).lower[0], 3)
    1.327
    """
    _checks.instance("fit", fit, Fit, "make one with fit_linear or Fit.from_summary")
    box = checked_domain(fit.design, domain)
    domain = box if len(box) > 1 else box[0]
    constants = critical_constants(
        fit.design,
        quantile=quantile,
        domain=domain,
        confidence_level=confidence_level,
        form=form,
        side=side,
        criterion=criterion,
        rng=rng,
    )
    level = float(confidence_level)
    return Band(fit, float(quantile), domain, level, form, side, criterion, constants)

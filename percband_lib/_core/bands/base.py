"""A fit, a statement and its limits, read off and crossed in the user's units.

The limits are on the scales of the fit, such as log y. So each method takes the user's x or y to
those scales, asks the three curves, and takes their answer back.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite, isinf
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import Array, Floats, Given, Record, bad_value, checks
from ..fit import BaseFit
from ..model import (
    Box,
    Scale,
    as_points,
    check_inside,
    checked_domain,
    fitted_box,
    on_scale,
    scale_of_y,
    sd_of,
    whole_domain,
)
from .curves import Curves
from .grid import interpolated
from .limits import Level, Limit, Limits
from .statements import Statement


@dataclass(frozen=True, eq=False, repr=False)
class BaseBand:
    fit: BaseFit
    _statement: Statement
    _limits: Limits

    def __post_init__(self) -> None:
        """The statement's arguments, and the method's findings, are the band's attributes."""
        vars(self).update(self._attributes)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def evaluate(self, x: Given = None) -> Curves[Array]:
        """The arrays ``estimate``, ``lower`` and ``upper`` at `x`, which must lie in the domain.

        The result is also a dict, so unpack it with ``estimate, lower, upper = result.values()``.
        The open side of a one-sided band is infinite. With several covariates, each row of `x`
        is one point, and named columns are matched as in `Fit.predict`. One sample takes no `x`.
        """
        design = self.fit.design
        results = []
        points, shape = as_points(design, x)
        check_inside(points, self._box)
        points = on_scale(design).forward(points)
        estimate = self._limits.estimate
        for curve in self._curves:
            is_slow = self._limits.is_slow and curve is not estimate
            y = interpolated(curve, estimate, design, points) if is_slow else curve.at(points)
            # An open side stays infinite, although the exp of -inf is 0. A proportion has its ends.
            results.append(
                np.where(np.isinf(y) & (not self._limits.scale), y, self._scale.back(y)).reshape(
                    shape
                )
            )
        return Curves(*results)

    def crossings(self, level: float) -> Curves[Floats]:
        """For each of those three curves, a sorted tuple of every x where y equals `level`.

        Only the domain is searched, so a tuple may be empty.
        """
        design = self.fit.design
        results = []
        self._check_one_x("crossings")
        height = float(self._scale.forward(checks.number("level", level)))
        if not isfinite(height):
            raise bad_value("level", level, f", but here it must be {self._scale.needs}.")
        (domain,) = fitted_box(design, self._box)
        for curve in self._curves:
            x = np.sort(on_scale(design).back(curve.crossings(height, domain)))
            # The way back can overflow, or round a crossing at an end to just outside the domain.
            results.append(tuple(x[x < inf].clip(*self.domain).tolist()))
        return Curves(*results)

    @property
    def _curves(self) -> Sequence[Limit]:
        """The estimate, the lower bound and the upper bound."""
        lower = Level(-inf) if self.side == "upper" else self._limits.lower
        upper = Level(inf) if self.side == "lower" else self._limits.upper
        return self._limits.estimate, lower, upper

    @property
    def _attributes(self) -> Record:
        statement, limits = self._statement, self._limits
        asked = {k: v for k, v in vars(statement).items() if k not in statement.for_least_squares}
        return asked | limits.facts | {"standard_error": limits.standard_error}

    @property
    def _scale(self) -> Scale:
        return self._limits.scale or scale_of_y(self.fit.log)

    @property
    def _box(self) -> Box:
        """The domain, as one (low, high) for each covariate."""
        return checked_domain(self.fit.design, self.domain)

    @property
    def _has_chosen_domain(self) -> bool:
        """False for the domain that stands in when limits at one x are given none."""
        return self._statement.is_simultaneous or self._box != whole_domain(self.fit.design)

    def _spread_over_domain(self, count: int) -> Array:
        """Values of x, even on the fit's scale. An open end is brought in to just past the data."""
        design = self.fit.design
        x_scale = on_scale(self.fit.design)
        reach = 3 * sd_of(design)
        if x_scale.name.startswith("arrhenius"):  # It falls as x rises, and must stay above 0.
            reach = -min(reach, design.mean / 2)
        first, last = x_scale.forward(self.domain)
        before, after = (min, max) if reach > 0 else (max, min)
        if self.domain[0] <= x_scale.least and x_scale.name != "sqrt":
            first = before(design.mean, last) - reach
        if isinf(self.domain[1]):
            last = after(design.mean, first) + reach
        return x_scale.back(np.linspace(first, last, count)).clip(*self.domain)

    def _check_one_x(self, action: str) -> None:
        if self.fit.design.degree == 0:
            raise ValueError(f"{action} needs an x, and this fit has none. Use evaluate instead.")
        if (count := self.fit.design.covariates) > 1:
            raise ValueError(
                f"{action} needs one x, and this fit has {count} covariates. "
                "Use evaluate along a path or on a grid instead."
            )

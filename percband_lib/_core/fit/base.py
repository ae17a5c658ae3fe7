"""What every kind of fit has: its data, a mean that is linear in s(x), and an account of itself."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from .. import (
    Array,
    Axes,
    Blocks,
    Diagnostics,
    Given,
    Grid,
    Listing,
    Record,
    Result,
    Texts,
    Warnings,
    frozen_by_name,
    short,
)
from ..assumptions import InForce, check_residuals
from ..model import (
    Design,
    Residuals,
    as_points,
    on_scale,
    scale_of_y,
    standard_terms,
    whole_domain,
)
from ..result import public_fields
from ..show import figures
from . import words
from .coefficients import coefficients_about


@frozen_by_name
class BaseFit(Result):
    design: Design
    coef: Array
    sigma: float
    log: bool = False
    x: Array | None = None
    y: Array | None = None
    residuals: Array | None = None
    group: Hashable = None
    # The intercept and the slopes in s. Unlike `coef`, they lose no digits when x is far from 0.
    _standard: Array
    _covariance: Array  # Of those.
    _checked: Residuals | None = None  # What the checks look at: for a group, all the groups'.
    _censored: Any = 0  # 1 where the true result is above y, and -1 below.
    _starts: Array | None = None  # Of the intervals that end at y. They are NaN for other results.
    _shape: str = ""  # Of the mean, where the design does not tell it.
    _labels: tuple[str | None, ...] = ()  # The names of x's columns, and then that of y.
    _notes: Diagnostics = ()

    # A kind of fit may replace what follows.

    _levels = (0.0, 1.0)  # The confidence levels that its bands may have.
    _precision = "exact"  # What that level is, if the assumption holds.
    _population = ""  # Whose percentiles its bands are for.

    @property
    def _assumption(self) -> str:
        """It completes "The level is exact if ..."."""
        return f"{self._results} are independent and normal, with one variance, about {self._mean}"

    @property
    def _in_force(self) -> InForce:
        """The options that advice may change, with their values."""
        found = {"log": self.log, "distribution": "normal", "right_censored": None}
        if self.design.covariates == 1 and self.design.degree:
            found["x_scale"] = "log" if self.x_scale != "linear" else "linear"
            if self.group is None:
                found |= {"degree": self.design.degree, "spread": "constant"}
        return found

    @property
    def _usual_domain(self) -> Any:
        """For limits at one x, if none is given."""
        return whole_domain(self.design)

    @property
    def _rows(self) -> Texts:
        """For a summary."""
        *columns, response = self._names
        mean = words.equation(self.design, columns, self.coef, self._standard, self.sigma)
        return {"fit": f"{scale_of_y(self.log).formula.format(response)} = {mean}"}

    # All kinds share the rest.

    @property
    def x_scale(self) -> str:
        """The scale on which x was fitted."""
        return self.design._x_scale

    @property
    def standard_errors(self) -> Array:
        """Those of the ``coef``."""
        units = np.eye(len(self._standard))
        change = np.transpose([coefficients_about(0.0, self.design, unit) for unit in units])
        return np.sqrt(np.diag(change @ self._covariance @ change.T))

    @cached_property
    def diagnostics(self) -> Diagnostics:
        """Each check of the assumptions that failed, with its ``code`` and ``message``."""
        return self._diagnostics_with(self._in_force)

    def predict(self, x: Given = None) -> Array:
        """The fitted line at `x`. With several covariates, each row of `x` is one point.

        If both `x` and the fitted table have named columns, they are matched by name. It is the
        mean or, with `log`, the median; for a Weibull fit it is the 63rd percentile.
        """
        points, shape = as_points(self.design, x)
        line = self._line(on_scale(self.design).checked("x", points))
        return scale_of_y(self.log).back(line.reshape(shape))

    def plot_residuals(self, axes: tuple[Axes, Axes] | None = None) -> tuple[Axes, Axes]:
        """Draw the residuals against x and against normal scores, and return the two axes."""
        if (found := self._checked) is None:
            raise ValueError("This fit has no residuals to check; fit the data with fit_linear.")
        if axes is None:
            axes = figures.new_axes(ncols=2, sharey=True, figsize=(6.8, 2.8), layout="constrained")
        x = np.arange(1.0, len(found.scores) + 1)
        name = "Observation"
        if found.x.shape[1] == 1:
            x = found.x[:, 0]
            name = self._names[0]

        figures.draw_residuals(axes, x, name, found.scores, found.model.codes, found.censored)
        return axes[0], axes[1]

    def _line(self, points: Array, above: float = 0.0) -> Array:
        """On the scales of the fit. `above` may be near a large ȳ, so it is subtracted first."""
        return self._standard[0] - above + standard_terms(self.design, points) @ self._standard[1:]

    def _diagnostics_with(self, in_force: InForce) -> Diagnostics:
        return (*(check_residuals(self._checked, in_force) if self._checked else ()), *self._notes)

    @property
    def _results(self) -> str:
        return "the logs of the results" if self.log else "the results"

    @property
    def _mean(self) -> str:
        return self._shape or words.shape_of_mean(self.design)

    @property
    def _count(self) -> float:
        return self.design.n if self.y is None else len(self.y)

    @property
    def _names(self) -> list[str]:
        """Those of the columns of x, and then of y: the user's own, if they had any."""
        count = self.design.covariates
        usual = [f"x{j + 1}" for j in range(count)] if count > 1 else ["x"]
        given = self._labels or [None] * (count + 1)
        return [short(own or name, 50) for own, name in zip(given, [*usual, "y"], strict=True)]

    def _blocks(self) -> Blocks:
        names = ["intercept", *words.terms(self.design, self._names, [0] * self.design.covariates)]
        rows = zip(names, self.coef, self.standard_errors, strict=True)
        table = [[name, f"{value:.6g}", f"{error:.4g}"] for name, value, error in rows]
        return [
            Listing("Fit" if self.group is None else f"Fit for {self.group}", self._rows),
            Warnings(self.diagnostics),
            Grid("Coefficients", [["term", "estimate", "standard error"], *table]),
        ]

    def _record(self) -> Record:
        bulk = "design", "x", "y", "residuals"
        return {name: value for name, value in public_fields(self).items() if name not in bulk} | {
            "standard_errors": self.standard_errors,
            "n": self._count,
            "degree": self.design.degree,
            "x_scale": self.x_scale,
        }


def on_design(design: Design, standard: Array, covariance: Array) -> Record:
    """The fields of a fit that follow from its intercept and slopes in s. One sample has none."""
    if design.degree == 0:
        standard = np.r_[standard[0], 0.0]
        covariance = np.diag([covariance[0, 0], 0.0])
    coef = coefficients_about(0.0, design, standard)
    return {"design": design, "coef": coef, "_standard": standard, "_covariance": covariance}

"""The user's columns: checked, named, and put on the scales of the fit."""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import Array, Given, Mask, Record, bad_value, checks, frozen, needs_x, refusal
from . import refusals
from .design import Design, names_of
from .groups import Codes
from .scale import SCALES, scale_of_x, scale_of_y


@frozen
class Data:
    """x and y as they were given, and on the scales of the fit. With no x, `columns` is all 0."""

    design: Design
    x: Array | None
    y: Array
    columns: Array
    response: Array
    log: bool
    labels: tuple[str | None, ...]  # The names of x's columns, and then that of y.

    def kept(self, rows: Any = slice(None)) -> Record:
        """The attributes that a fit of these rows has."""
        x = None if self.x is None else self.x[rows]
        return {"x": x, "y": self.y[rows], "log": self.log, "_labels": self.labels}


def checked_data(x: Any, y: Any, degree: int, log: bool, x_scale: str | None) -> Data:
    given_y = checks.vector("y", y)
    log = checks.flag("log", log)
    x_scale = checks.choice("x_scale", x_scale or "linear", SCALES)
    if x is None:
        design = _one_sample(len(given_y), degree, x_scale)
        given_x = None
        columns = np.zeros((len(given_y), 1))
    else:
        given_x = checks.columns("x", x)
        checks.same_length(x=given_x, y=given_y)
        if x_scale != "linear" and given_x.shape[1] > 1:
            raise bad_value(
                "x_scale", x_scale, ", but x has several columns; change them yourself."
            )
        x_scale = scale_of_x(x_scale, labels_of(x, 1)[0]).name
        columns = SCALES[x_scale].checked("x", given_x)
        if x_scale != "linear":  # So that a refusal quotes x in the user's units.
            refusals.check_x(given_x, checks.count("degree", degree, least=1))
        design = Design.from_x(columns, degree=degree)
        design = replace(design, _x_scale=x_scale, _names=names_of(x))
        given_x = given_x[:, 0] if design.covariates == 1 else given_x
    response = scale_of_y(log).checked("y", given_y)
    refusals.check_y(response)
    labels = (*labels_of(x, design.covariates), *labels_of(y, 1))
    return Data(design, given_x, given_y, columns, response, log, labels)


def _one_sample(n: int, degree: int, x_scale: str) -> Design:
    if degree != 1 or x_scale != "linear":
        raise needs_x("x_scale" if degree == 1 else "degree")
    if n < 2:
        raise ValueError(f"Too few points: y has {n}, and a mean and sigma need at least 2.")
    return Design(n, df=n - 1, mean=0.0, sxx=1.0, degree=0)


def censoring(right_censored: Any, left_censored: Any, y: Array) -> Codes:
    """1 where the true result is above y, -1 where it is below, and 0 elsewhere."""
    right = checks.mask("right_censored", right_censored, y)
    left = checks.mask("left_censored", left_censored, y)
    for i in np.flatnonzero(right & left)[:1]:
        raise ValueError(f"y[{i}] is censored on both sides; mark it on one.")
    return right.astype(np.intp) - left


class CensoredMasks:
    """The way back from the codes of `censoring`, for a class that holds them."""

    _censored: Codes

    @property
    def right_censored(self) -> Mask:
        """Which results are only known to be above y, as `fit_likelihood` takes them."""
        return self._censored > 0

    @property
    def left_censored(self) -> Mask:
        """Which results are only known to be below y."""
        return self._censored < 0


def as_points(design: Design, x: Given) -> tuple[Array, tuple[int, ...]]:
    """`x` with a row for each point, and the shape that one result for each point should have."""
    if design.degree == 0 and x is not None:
        raise refusal("x", "was given, but this fit is of one sample, with no x; leave it out.")
    if design.degree > 0 and x is None:
        raise refusal("x", "is required; give the values at which to evaluate.")
    points = np.atleast_1d(checks.finite_array("x", 0.0 if x is None else x))
    if design.covariates == 1:
        return points.reshape(-1, 1), points.shape
    if points.shape[-1] != design.covariates:
        raise ValueError(
            f"x has shape {points.shape}; give a row of {design.covariates} values for each point."
        )
    names = names_of(x)
    if names != design._names and set(names) & set(design._names):
        if set(names) != set(design._names) or len(set(names)) < len(names):
            raise ValueError(f"x has the columns {names}; give those of the fit, {design._names}.")
        points = points[..., [names.index(name) for name in design._names]]
    return points.reshape(-1, design.covariates), points.shape[:-1] or (1,)


class _Named(np.ndarray):
    name: str | None


def named(values: Array, name: str | None) -> Array:
    """A column that carries its name, as one of pandas does."""
    column = values.view(_Named)
    column.name = name
    return column


def labels_of(values: Any, count: int) -> list[str | None]:
    """The names of a pandas table's columns, or the name of one column, where they are text."""
    names = getattr(values, "columns", None)
    names = [getattr(values, "name", None)] * count if names is None else names
    return [name if isinstance(name, str) else None for name in names]

"""Data that cannot support a least-squares fit."""

from math import hypot, sqrt

import numpy as np

from .. import EPSILON, Array

MOST_RESULTS = 2_000_000  # For the methods beyond least squares, so that they need under 1 GB.
MOST_COEFFICIENTS = 6  # With more, the constants' standard error would pass what is promised.


def check_size(results: int) -> None:
    if results > MOST_RESULTS:
        raise ValueError(
            f"There are {results:,} results, and this method takes at most {MOST_RESULTS:,}. "
            "Use a random sample of them."
        )


def check_y(y: Array) -> None:
    largest = abs(y).max()
    if largest > 1e150 or 0 < largest < 1e-130:
        raise ValueError(f"y reaches {largest:.12g}, too extreme to square; rescale it.")


def check_scatter(sigma: float, y: Array, slopes: Array, x_in_units_of_s: Array) -> None:
    """Rounding of y, and of x times the slope, leaves residuals even in a perfect fit."""
    from_x = hypot(*slopes) * abs(x_in_units_of_s).max()
    if sigma <= EPSILON * (8 * abs(y).max() + from_x):
        raise ValueError(
            f"The fit is perfect: sigma is {sigma:.3g}, which is zero up to rounding. "
            "A band needs scatter about the fit; check that y holds measured values."
        )


def check_x(columns: Array, degree: int) -> None:
    n, covariates = columns.shape
    if covariates > 1 and degree > 1:
        raise ValueError(
            f"degree is {degree}, but x has {covariates} columns; a polynomial takes one column."
        )
    coefficients = covariates * degree + 1
    if coefficients > MOST_COEFFICIENTS:
        raise ValueError(
            f"Too many coefficients: {covariates} column(s) of x at degree {degree} make "
            f"{coefficients}, and at most {MOST_COEFFICIENTS} are supported. "
            "Lower the degree or drop columns (each row of x is one observation)."
        )
    if n <= coefficients:
        raise ValueError(
            f"Too few points: x has {n}, and {coefficients} coefficients and sigma need "
            f"at least {coefficients + 1} points."
        )

    for j, column in enumerate(columns.T):
        half_range = column.max() / 2 - column.min() / 2
        if half_range <= EPSILON * abs(column).max():
            if columns.shape[1] == 1:
                name, remedy = "x", "a slope needs at least two different values"
            else:
                name = f"Column {j} of x"
                remedy = "it is collinear with the intercept, which is always fitted, so drop it"
            raise ValueError(f"{name} is constant (always {column[0]:.12g}); {remedy}.")
        if not 1e-150 < half_range < 1e150 / sqrt(len(column)):
            raise ValueError(f"x spans {2 * half_range:.12g}, too extreme to square; rescale it.")
    if degree > 1 and (distinct := len(np.unique(columns))) <= degree:
        raise ValueError(
            f"x has only {distinct} distinct values, so its powers up to degree {degree} are "
            f"collinear; lower the degree to {distinct - 1}."
        )

"""The least-squares fit, m̂(x) = ȳ + b s(x), and its σ̂.

In standard units Σs = 0 and Σs² = 1, so the normal equations are already solved: the intercept
is ȳ, and the slope is b = Σ s (y - ȳ). A polynomial or a plane has one such slope for each
coordinate of s.
"""

from __future__ import annotations

import re
from dataclasses import replace
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import Array, Given, Record, Texts, checks, frozen_by_name, refusal
from ..model import Design, Residuals, XScale, checked_data, refusals, standard_terms
from .base import BaseFit, on_design
from .coefficients import standard_coefficients


def fit_linear(
    x: Given,
    y: ArrayLike,
    *,
    degree: int = 1,
    log: bool = False,
    x_scale: XScale | None = "linear",
    data: Any = None,
) -> Fit:
    """Fit a line, a polynomial or a plane by least squares. The intercept is always included.

    Parameters
    ----------
    x : array_like or None
        One column, a table with a column for each covariate, or None for one sample.
    y : array_like
        The responses. They are paired with `x` by position.
    degree : int
        The degree of the polynomial, when `x` is one column. At most six coefficients in all.
    log : bool
        Fit log y. A band's limits and crossings stay in the units of y.
    x_scale : {"linear", "log", "sqrt", "arrhenius"}
        Fit against this function of x, when that is one column. Domains stay in the units of x.
        "arrhenius" is 1/kelvin, for x in °C, or in the K or °F that a named column states.
        "arrhenius-K" and "arrhenius-F" say so outright.
    data : DataFrame, optional
        With it, `x` and `y` may be the names of its columns.

    Warns
    -----
    UserWarning
        If `x` and `y` are pandas objects whose indexes differ.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = pb.datasets.ruberg_hsu()
    >>> fit = pb.fit_linear(data.x, data.y)
    >>> fit.coef.round(3), round(fit.sigma, 4), fit.df
    (array([100.489,  -1.515]), 0.1366, 7)
    """
    x, y = checks.from_table(data, x=x, y=y)
    given = checked_data(x, y, degree, log, x_scale)
    design = given.design
    s = standard_terms(design, given.columns)
    mean_y, slopes, residuals = least_squares(s, given.response)

    # Iterative refinement. In exact arithmetic a line fitted to the residuals would be 0, so what
    # it finds is the first fit's rounding error. Adding that back removes the error.
    mean_error, slope_errors, residuals = least_squares(s, residuals)
    mean_y, slopes = mean_y + mean_error, slopes + slope_errors

    # Two sums of squares. Since Σs² = 1, that of the fitted line about ȳ is the slope squared.
    explained, unexplained = float(slopes @ slopes), float(residuals @ residuals)
    sigma = sqrt(unexplained / design.df)
    refusals.check_scatter(sigma, given.response, slopes, given.columns / np.sqrt(design.sxx))
    return Fit(
        **_estimates(design, np.r_[mean_y, slopes], sigma),
        **given.kept(),
        r_squared=explained / (explained + unexplained),
        residuals=residuals,
        _checked=Residuals(given, residuals / sigma, sigma),
    )


def least_squares(s: Array, y: Array) -> tuple[float, Array, Array]:
    """The intercept, slopes and residuals. The columns of `s` are orthonormal and sum to 0."""
    mean_y = float(y.mean())
    slopes = (y - mean_y) @ s
    return mean_y, slopes, y - mean_y - s @ slopes


@frozen_by_name
class Fit(BaseFit):
    """A least-squares fit. Make one with `fit_linear` or `Fit.from_summary`, and print it.

    Every other kind of fit has these attributes and methods too, but for `r_squared` and `df`.

    Attributes
    ----------
    design : Design
    coef : ndarray
        The intercept at x = 0, then the coefficient of each power or column of x.
    sigma : float
        The estimate of the errors' standard deviation.
    r_squared : float or None
    residuals, x, y : ndarray or None
        Like `r_squared`, these are None for a fit made from a summary.
    log : bool
        Whether log y was fitted. With it or an `x_scale`, only `x`, `y` and `predict` are in the
        user's units, and the other attributes are on the scales of the fit.
    group
        The label of a fit from `fit_groups`, or None.
    """

    r_squared: float | None = None

    @property
    def df(self) -> float:
        """The degrees of freedom of `sigma`."""
        return self.design.df

    @classmethod
    def from_summary(cls, design: Design, coef: ArrayLike, sigma: float) -> Fit:
        """A fit from printed values, or with a pooled sigma. `coef` starts with the intercept.

        If it has labels, as a pandas Series or a dict has, the intercept is found by its name.

        Examples
        --------
        >>> import percband_lib as pb
        >>> design = pb.Design.line(n=9, mean=1.482, sxx=14.629)
        >>> fit = pb.Fit.from_summary(design, coef=(100.489, -1.515), sigma=0.1366)
        >>> fit.predict([0, 2]).round(3)
        array([100.489,  97.459])
        """
        checks.instance("design", design, Design, "make one with Design.line or Design.from_x")
        coef = checks.vector("coef", _in_order(design, coef))
        if len(coef) != design.coefficients:
            raise ValueError(
                f"coef has {len(coef)} values; this design needs {design.coefficients}, "
                "with the intercept at x = 0 first."
            )
        standard = standard_coefficients(design, coef)
        return replace(
            cls(**_estimates(design, standard, checks.positive("sigma", sigma))), coef=coef
        )

    @property
    def _rows(self) -> Texts:
        sigma = f"{self.sigma:.5g} on {self.df:.12g} degrees of freedom (n = {self._count:.12g})"
        return super()._rows | {"sigma": sigma}

    def _record(self) -> Record:
        return super()._record() | {
            key: getattr(self.design, key) for key in ("n", "df", "mean", "sxx")
        }


def line_through(design: Design, mean_y: float, slope: float, sigma: float) -> Fit:
    """The line that has the value `mean_y` at the mean of x."""
    return Fit(**_estimates(design, np.array([mean_y, slope * sqrt(design.sxx)]), sigma))


def _estimates(design: Design, standard: Array, sigma: float) -> Record:
    """ȳ has the variance σ²/n, each slope in s has σ², and they are independent."""
    variances = sigma**2 * np.r_[1 / design.n, np.ones(len(standard) - 1)]
    return on_design(design, standard, np.diag(variances)) | {"sigma": sigma}


def _in_order(design: Design, coef: Any) -> Any:
    """Labelled coefficients, with the intercept first and the slopes in the design's order."""
    labels = list(coef.keys()) if hasattr(coef, "keys") else []
    if not any(isinstance(label, str) for label in labels):
        return coef
    first = [
        name for name in labels if re.fullmatch(r"(?i)\W*(intercept|_?cons(t|tant)?)\W*", name)
    ]
    slopes = [name for name in labels if name not in first]
    if set(slopes) == set(design._names):
        slopes = list(design._names)
    elif len(slopes) > 1 and (labels[:1] != first or set(slopes) & set(design._names)):
        first = []  # Their order may not be the design's.
    if len(first) != 1:
        raise refusal(
            "coef",
            f"has the labels {labels}, whose order is not clear; give the values alone, with the "
            "intercept first and then each column or power of x.",
        )
    return [coef[name] for name in first + slopes]

"""The design: all that the critical constants need to know about the x values.

For a line, s = (x - x̄)/sqrt(Sxx) is x in standard units. At the data these values have the sum 0
and the sum of squares 1, and the fitted mean at x has the variance (1/n + s²)σ².

A polynomial or a plane has a vector s(x), from an orthonormal `Basis`, and |s|² takes the place
of s². For a line that basis does nothing, so a first reading can pass over it.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import Array, Floats, bad_value, checks
from . import refusals
from .basis import Basis, orthonormal_basis
from .scale import SCALES, Scale


@dataclass(frozen=True)
class Design:
    """Where the observations were taken, and how well sigma is known.

    Make one with `Design.line` or `Design.from_x`, or take a fit's ``design``.

    Attributes
    ----------
    n : int or float
        The number of observations. The fitted mean at `mean` has the variance sigma²/n, so for
        one group's line in a larger model this is an effective number, which may be fractional.
    df : int or float
        The degrees of freedom of the estimate of sigma.
    mean, sxx : float, or a tuple with one value for each covariate
        The mean of x, and the sum of squares about it.
    degree : int
        The degree of the polynomial in x: 1 for a line or a plane, and 0 for a sample with no x.
    """

    n: Any
    df: float
    mean: Any
    sxx: Any
    degree: int = 1
    _basis: Basis = field(default=Basis(), repr=False)
    _x_scale: str = field(default="linear", repr=False)  # All of the above are on this scale.
    _names: tuple[Hashable, ...] = field(default=(), repr=False, compare=False)  # Of x's columns.

    @classmethod
    def line(cls, n: float, mean: float = 0.0, sxx: float = 1.0, df: float | None = None) -> Design:
        """The design of a straight line, from its summary.

        `df` defaults to n - 2. Give it when sigma was estimated from more data than these. With
        it, `n` may be fractional.

        Examples
        --------
        >>> import percband_lib as pb
        >>> pb.Design.line(n=10, mean=0.0, sxx=1.0)
        Design(n=10, df=8, mean=0.0, sxx=1.0, degree=1)
        """
        if df is None:
            df = checks.count("n", n, least=3) - 2
        n, df = checks.number("n", n), checks.number("df", df)
        if n < 1:
            raise bad_value("n", n, "; it must be at least 1.")
        if df < 1:
            raise bad_value("df", df, "; sigma needs at least 1 degree of freedom.")
        mean = checks.number("mean", mean)
        sxx = checks.positive("sxx", sxx)
        return cls(int_if_whole(n), int_if_whole(df), mean, sxx)

    @classmethod
    def from_x(cls, x: ArrayLike, *, degree: int = 1) -> Design:
        """The design of observations at `x`: one column, or a table with a column per covariate.

        Examples
        --------
        >>> import percband_lib as pb
        >>> pb.Design.from_x([0, 1, 2, 3])
        Design(n=4, df=2, mean=1.5, sxx=5.0, degree=1)
        """
        columns = checks.columns("x", x)
        degree = checks.count("degree", degree, least=1)
        refusals.check_x(columns, degree)
        n = len(columns)
        mean = columns.mean(axis=0)
        sxx = n * np.var(columns - mean, axis=0)  # Σ (x - x̄)², for each column.
        basis = orthonormal_basis(columns, mean, sxx, degree)
        df = n - 1 - len(basis.term_means)  # n, less the intercept, less one for each slope.
        return cls(n, df, _one_or_all(mean), _one_or_all(sxx), degree, basis, _names=names_of(x))

    @property
    def covariates(self) -> int:
        """The number of columns of x."""
        return len(self.mean) if isinstance(self.mean, tuple) else 1

    @property
    def coefficients(self) -> int:
        """The number of coefficients, the intercept included."""
        return 1 + self.covariates * self.degree


def names_of(x: Any) -> tuple[Hashable, ...]:
    """The names of a pandas table's columns, or of the cells in one of its rows."""
    named = hasattr(x, "keys") and np.shape(x)[-1] <= refusals.MOST_COEFFICIENTS
    return tuple(x.keys()) if named else ()


def on_scale(design: Design) -> Scale:
    """That on which x was fitted."""
    return SCALES[design._x_scale]


def scaled(design: Design, columns: Array) -> Array:
    """(x - x̄) / sqrt(Sxx), column by column."""
    return (columns - design.mean) / np.sqrt(design.sxx)


def in_sds(design: Design, columns: Array) -> Array:
    """x in its own standard deviations, from its mean."""
    return scaled(design, columns) * sqrt(design.n)


def sd_of(design: Design) -> Any:
    """That of x, or of each of its columns."""
    return np.sqrt(np.divide(design.sxx, design.n))


def d_at(design: Design, points: Array, added_variance: float = 0.0) -> Array:
    """sqrt(1/n + |s|² + added_variance). With none added, it is the fit's standard error over σ."""
    least = sqrt(1 / design.n + added_variance)
    # hypot(a, b) is sqrt(a² + b²), without overflow.
    return np.hypot.reduce(standard_terms(design, points), axis=1, initial=least)


def standard_terms(design: Design, columns: Array) -> Array:
    """s(x), with a row for each point."""
    return design._basis.at(scaled(design, columns))


def term_matrix(design: Design) -> Array:
    """The matrix that takes (1, the scaled x's powers or columns) to s(x)."""
    inverse_r = np.array(design._basis.inverse_r)
    return np.vstack([-np.array(design._basis.term_means) @ inverse_r, inverse_r])


def int_if_whole(value: float) -> float:
    """A count that was computed is whole only up to rounding."""
    return round(value) if abs(value - round(value)) < 1e-9 * value else float(value)


def _one_or_all(values: Array) -> float | Floats:
    return float(values[0]) if len(values) == 1 else tuple(values.tolist())

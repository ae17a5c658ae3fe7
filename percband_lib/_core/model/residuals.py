"""The residuals of any model, in the one form that the checks take, and the F tests of a fit."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import fdtrc

from .. import Array, Function, Mask, frozen
from .columns import Data
from .design import scaled, standard_terms
from .groups import Codes, centred, one_group


@frozen
class Residuals:
    """If the model is right, the `scores` are the residuals of standard normal errors.

    A model for results in groups gives its `grouped` form. Otherwise the mean is the data's own
    polynomial or plane, in which each row has the weight 1/σ.
    """

    data: Data
    scores: Array
    sigma: Array | float  # What one unit of score is, on the scale of the fit.
    grouped: Grouped | None = None
    censored: Any = 0  # 1 where the true y is above the one given, and -1 below.
    lowest: Array | None = None  # The score at the start of each result's interval.

    @cached_property
    def x(self) -> Array:
        """In the user's units, with a column for each covariate, or with none."""
        x = self.data.x
        n = len(self.scores)
        return np.empty((n, 0)) if x is None else x.reshape(n, -1)

    @cached_property
    def is_bounded(self) -> Mask:
        return np.broadcast_to(self.censored == 0, len(self.scores))

    @cached_property
    def is_measured(self) -> Mask:
        return (
            self.is_bounded
            if self.lowest is None
            else self.is_bounded & (self.lowest == self.scores)
        )

    @cached_property
    def scaled_x(self) -> Array:
        return scaled(self.data.design, self.data.columns)[:, : self.x.shape[1]]

    @cached_property
    def model(self) -> Grouped:
        if self.grouped:
            return self.grouped
        design = self.data.design
        n = len(self.scores)
        terms = np.c_[np.ones(n), standard_terms(design, self.data.columns)]
        basis = np.linalg.qr(self._weights * terms[:, : design.coefficients])[0]
        leverage = np.sum(basis**2, axis=1)
        df = n - design.coefficients
        return Grouped(one_group(n), (), leverage, df, partial(_project_out, basis))

    @property
    def higher_terms(self) -> Array:
        """Columns that would fit the scores if the true mean bent more.

        They are the next two powers of one x, or the square of each of several.
        """
        design = self.data.design
        powers = [design.degree + 1, design.degree + 2] if design.covariates == 1 else 2
        return self._weights * (self.scaled_x * np.sqrt(design.n)) ** powers

    @property
    def _weights(self) -> Array:
        return np.reshape(np.mean(self.sigma) / self.sigma, (-1, 1))


class Grouped(NamedTuple):
    codes: Codes
    names: Sequence[Hashable]
    leverage: Array
    df: int
    remove_fit: Function  # From a response to its residuals.


def _project_out(basis: Array, values: Array) -> Array:
    return values - basis @ (values @ basis)


class FTest(NamedTuple):
    statistic: float
    df: int
    df_error: int
    sum_of_squares: float
    p_value: float


def f_test(smaller_sse: float, smaller_df: int, sse: float, df: int) -> FTest:
    """The test of a smaller model within a larger one, against the larger one's error."""
    gain = max(smaller_sse - sse, 0.0)
    statistic = gain / (smaller_df - df) / (sse / df)
    return FTest(statistic, smaller_df - df, df, gain, float(fdtrc(smaller_df - df, df, statistic)))


def lack_of_fit(residuals: Array, df: int, cells: Codes) -> FTest | None:
    """The test of a fit against the scatter within `cells` of replicates, if there is any."""
    within = centred(residuals, cells)[1]
    pure_error = float(within @ within)
    df_pure = len(cells) - int(cells.max()) - 1
    sse = float(residuals @ residuals)
    if not 0 < df_pure < df or pure_error <= 1e-20 * sse:
        return None
    return f_test(sse, df, pure_error, df_pure)

"""The quantile-regression line of Koenker and Bassett (1978), and a check that it is straight."""

from math import ceil, sinh, sqrt
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from percband_lib._core import Array, Mask, Record, Texts, frozen_by_name
from percband_lib._core.fit import BaseFit, on_design
from percband_lib._core.model import Data, scaled


@frozen_by_name
class QuantileFit(BaseFit):
    """Its standard errors are Powell's, for large samples. The band does not use them."""

    quantile: float
    _data: Data

    _levels = (0.5, 0.999)
    _precision = "at least the one stated"

    @property
    def _assumption(self) -> str:
        percentile = "the log of the percentile" if self.log else "the percentile"
        return (
            "the results are independent"
            + f" and {percentile} is {self._mean}" * self.design.degree
        )

    @property
    def _rows(self) -> Texts:
        return super()._rows | {"results": str(self._count)}

    def _record(self) -> Record:
        return super()._record() | {"distribution": "none", "sigma": None}


def quantile_fit(data: Data, quantile: float, **more: Any) -> QuantileFit:
    design, y, n = data.design, data.response, len(data.y)
    s = scaled(design, data.columns)[:, 0]
    rank = ceil(n * quantile - 1e-9) - 1
    slope = _slope(s, y, quantile, rank) if design.degree else 0.0
    intercept = np.partition(y - slope * s, rank)[rank]
    residuals = y - intercept - slope * s
    X = np.c_[np.ones(n), s][:, : design.coefficients]
    # The density at the line is judged from the results that are nearest to it.
    reach = np.quantile(abs(residuals[residuals != 0]), n ** (-1 / 3)) if residuals.any() else 0.0
    near = X[abs(residuals) <= reach]
    bread = np.linalg.pinv(near.T @ near) * 2 * reach
    covariance = quantile * (1 - quantile) * bread @ X.T @ X @ bread
    return QuantileFit(
        **on_design(design, np.array([intercept, slope]), covariance),
        **data.kept(),
        sigma=float(abs(residuals).mean()),
        residuals=residuals,
        quantile=quantile,
        _data=data,
        **more,
    )


def _slope(s: Array, y: Array, quantile: float, rank: int) -> float:
    """At any slope the best line passes through the result of that `rank`. The check loss is then
    convex in the slope, so we find where its derivative changes sign. No value's size enters that.
    """

    def derivative(slope: float) -> float:
        order = np.argpartition(y - slope * s, rank)
        return s[order[:rank]].sum() + (len(s) * quantile - rank) * s[order[rank]]

    unit = np.median(abs(y - np.median(y))) or np.ptp(y)
    return unit * sinh(
        brentq(lambda t: derivative(unit * sinh(t)), -100, 100, xtol=1e-14, maxiter=500)
    )


def bend_in_signs(s: Array, below: Mask, above: Mask, quantile: float) -> tuple[float, float]:
    """The score test of a term in s²: its z and its p-value. A result on the line has no sign."""
    if len(s) * min(quantile, 1 - quantile) < 10:  # Then z is too far from normal.
        return 0.0, 1.0
    terms = np.column_stack([np.ones(len(s)), s])
    square = s**2 - terms @ np.linalg.lstsq(terms, s**2, rcond=None)[0]
    if np.linalg.norm(square) < 1e-8 * np.linalg.norm(s**2):  # x has only two values.
        return 0.0, 1.0
    # A result that may be on either side takes the one that weakens the evidence.
    known = square @ (below - quantile)
    open_terms = square[~below & ~above]
    least = np.clip(0.0, known + open_terms.clip(max=0).sum(), known + open_terms.clip(0).sum())
    z = least / sqrt(quantile * (1 - quantile)) / np.linalg.norm(square)
    return z, 2 * ndtr(-abs(z))

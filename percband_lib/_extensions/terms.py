"""The one linear model for data in groups: intercepts, and slopes in x, by named terms.

A term splits the observations into groups, and gives each group an intercept or a slope. Parallel
lines are Term("batch", codes) with a slope for everyone, and separate lines have the batch's slope
term too. Terms may overlap, since degrees of freedom come from the rank.

A column for each of a thousand batches would be slow. So the intercept term with the most groups
is *absorbed*, with its slopes if it has any: it is fitted group by group, and the other terms are
fitted to what it leaves. By the Frisch-Waugh-Lovell theorem that gives the same fit.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from percband_lib._core import EPSILON, Array, frozen
from percband_lib._core.fit import Fit, line_through
from percband_lib._core.model import Codes, Design, FTest, Grouped, centred, f_test, int_if_whole

MOST_ENTRIES = 2e7  # Of the matrix of the terms that are not absorbed: 160 MB.


@frozen
class Term:
    name: str
    codes: Codes  # Each observation's group.
    is_slope: bool = False

    @property
    def groups(self) -> int:
        return int(self.codes.max()) + 1

    def splits_as_finely(self, codes: Codes) -> bool:
        """Whether each of this term's groups lies within one of those."""
        one_of_each = np.empty(self.groups, dtype=np.intp)
        one_of_each[self.codes] = codes
        return bool((one_of_each[self.codes] == codes).all())


def columns_of(terms: Sequence[Term], rows: Codes, x: Array) -> Array:
    """The design matrix of some terms, for these rows' groups at x."""
    if len(x) * sum(term.groups for term in terms) > MOST_ENTRIES:
        raise ValueError(
            f"The model is too large: {len(x):,} results in {max(t.groups for t in terms):,} "
            "groups. Analyse some of the groups or factors apart."
        )
    blocks = [np.empty((len(x), 0))]
    for term in terms:
        indicators = term.codes[rows, None] == np.arange(term.groups)
        blocks.append(indicators * x[:, None] if term.is_slope else indicators)
    return np.hstack(blocks)


class LinearModel:
    """A least-squares fit. Each slope term needs an intercept term with the same groups."""

    def __init__(self, x: Array, y: Array, terms: Sequence[Term]) -> None:
        self.x, self.y, self.terms = x, y, terms
        absorbed = max((t for t in terms if not t.is_slope), key=lambda term: term.groups)
        self._absorbed = _GroupLines(x, absorbed, terms)
        self._others = [term for term in terms if not self._absorbed.includes(term)]
        self._x_mean = x.mean()
        self._x_unit = x.std() or 1.0

        # The other terms' columns, less their fit by the absorbed term, are U diag(lengths) Vᵀ.
        fits = [self._absorbed.fit(column) for column in self._columns(np.arange(len(x)), x).T]
        self._column_slopes = np.reshape([fit.slopes for fit in fits], (-1, absorbed.groups)).T
        rest = np.reshape([fit.residuals for fit in fits], (-1, len(x))).T
        u, lengths, vt = np.linalg.svd(rest, full_matrices=False)
        rank = int(np.sum(lengths > 1e-9))  # Each column's own length is about 1 or more.
        self._u, self._lengths, self._vt = u[:, :rank], lengths[:rank], vt[:rank]

        self._own = self._absorbed.fit(y)
        self._effects = self._own.residuals @ self._u
        self.residuals = self._own.residuals - self._u @ self._effects
        self.leverage = self._absorbed.leverage + np.sum(self._u**2, axis=1)
        self.sse = float(self.residuals @ self.residuals)
        self.df = len(x) - self._absorbed.rank - rank

    @property
    def sigma(self) -> float:
        return sqrt(self.sse / self.df)

    @property
    def has_scatter(self) -> bool:
        """False if the residuals are no more than what rounding leaves of a perfect fit."""
        from_x = np.std(self.y) / self._x_unit * abs(self.x).max()
        return self.df >= 1 and self.sigma > 16 * EPSILON * (abs(self.y).max() + from_x)

    def compare(self, smaller: LinearModel) -> FTest | None:
        """The F test of the terms that `smaller` lacks; None if the data cannot show them."""
        if smaller.df == self.df:
            return None
        return f_test(smaller.sse, smaller.df, self.sse, self.df)

    def remove_fit(self, values: Array) -> Array:
        """The residuals that another response would have."""
        rest = self._absorbed.fit(values).residuals
        return rest - self._u @ (rest @ self._u)

    def grouped(self, codes: Codes, names: Sequence[Hashable]) -> Grouped:
        """What the checks of the residuals need to know of this model."""
        return Grouped(codes, names, self.leverage, self.df, self.remove_fit)

    def line(self, row: int) -> Fit | None:
        """The line of the observation `row`, with the whole model's σ̂; None if it has no slope.

        The variance of its value at x is a quadratic in x, which can always be written as
        (1/n + (x - mean)²/Sxx) σ². So the engine can treat it as a line of its own.
        """
        if (loadings := self._loadings(row)) is None:
            return None
        absorbed = self._absorbed
        group = self._absorbed.codes[row]
        # Of the line's value at that row and of its slope, in units of σ².
        covariance = np.diag([1 / absorbed.n[group], 0.0]) + loadings @ loadings.T
        from_slope = np.array([absorbed.dx[row], 1.0])
        covariance += np.outer(from_slope, from_slope) * absorbed.inverse_sxx[group]
        slope = self._own.slopes[group] + loadings[1] @ self._effects
        value = self.y[row] - self.residuals[row]
        if not covariance[1, 1]:  # The model has no slope term, as when there is no x.
            design = Design(int_if_whole(1 / covariance[0, 0]), self.df, 0.0, 1.0, degree=0)
            return line_through(design, value, 0.0, self.sigma)
        to_mean = -covariance[0, 1] / covariance[1, 1]
        n = int_if_whole(1 / (covariance[0, 0] + to_mean * covariance[0, 1]))
        design = Design(n, self.df, float(self.x[row] + to_mean), float(1 / covariance[1, 1]))
        return line_through(design, value + slope * to_mean, slope, self.sigma)

    def _loadings(self, row: int) -> Array | None:
        """How the line's value at `row`, and its slope, depend on the independent `_effects`."""
        group = self._absorbed.codes[row]
        if self._absorbed.has_slopes and not self._absorbed.inverse_sxx[group]:
            return None
        rows = np.array([row, row])
        ends = self._x_mean + np.array([0.0, self._x_unit])
        at_mean, one_unit_on = self._columns(rows, ends)
        per_unit = one_unit_on - at_mean - self._column_slopes[group] * self._x_unit
        seen = self._vt @ per_unit
        if np.linalg.norm(per_unit - seen @ self._vt) > 1e-7:
            return None
        return np.array([self._u[row], seen / self._lengths / self._x_unit])

    def _columns(self, rows: Codes, x: Array) -> Array:
        """The design matrix of the terms that are not absorbed, for these rows' groups at x."""
        return columns_of(self._others, rows, (x - self._x_mean) / self._x_unit)


class _GroupFit(NamedTuple):
    slopes: Array
    residuals: Array


class _GroupLines:
    """The absorbed term: a mean for each of its groups, and a slope too if the model has that."""

    def __init__(self, x: Array, term: Term, terms: Sequence[Term]) -> None:
        self._term = term
        self.codes = term.codes
        self.has_slopes = any(t.is_slope and t.splits_as_finely(term.codes) for t in terms)
        self.n = np.bincount(self.codes)
        self.dx = centred(x, self.codes)[1]
        sxx = np.bincount(self.codes, self.dx**2)
        sloped = (sxx > 0) & self.has_slopes  # A group with one x has only its mean.
        self.inverse_sxx = np.divide(1.0, sxx, out=np.zeros(len(sxx)), where=sloped)
        self.rank = len(self.n) + int(sloped.sum())
        self.leverage = 1 / self.n[self.codes] + self.dx**2 * self.inverse_sxx[self.codes]

    def includes(self, term: Term) -> bool:
        return self._term.splits_as_finely(term.codes) and (self.has_slopes or not term.is_slope)

    def fit(self, values: Array) -> _GroupFit:
        rest = centred(values, self.codes)[1]
        slopes = np.bincount(self.codes, self.dx * rest).astype(float) * self.inverse_sxx
        return _GroupFit(slopes, rest - slopes[self.codes] * self.dx)

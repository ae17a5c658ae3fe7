"""The maximum-likelihood fit of any design matrix, which hands out a `LikelihoodFit` for a line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import log, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.special import chdtrc, ndtri_exp

from percband_lib._core import Array
from percband_lib._core.fit import on_design
from percband_lib._core.model import Grouped, Residuals, refusals

from ..terms import Term, columns_of
from .curves import Line, Terms
from .distributions import DISTRIBUTIONS
from .draws import Pivot
from .likelihood import Likelihood
from .newton import maximum, no_maximum
from .observations import Observations
from .result import LikelihoodFit

MOST_COLUMNS = 1000  # Of the terms for groups.


class RatioTest(NamedTuple):
    df: int
    statistic: float
    p_value: float


class LikelihoodModel:
    """The columns of X are orthogonal, and have a mean square of 1."""

    def __init__(self, observed: Observations, terms: Terms, X: Array, Z: Array) -> None:
        self.observed, self.terms, (n, p) = observed, terms, X.shape
        y, ends, law = observed.data.response, observed.ends, DISTRIBUTIONS[observed.distribution]
        is_bounded, is_measured = observed.censored == 0, ends[:, 0] == ends[:, 1]
        self.rank = p
        self.df = int(is_bounded.sum()) - p
        is_proper = self.df > Z.shape[1] and np.linalg.matrix_rank(X[is_bounded]) == p
        if not is_proper and not (observed.censored.min() < 0 < observed.censored.max()):
            raise _too_few(is_bounded, p + Z.shape[1] + 1, observed)

        def in_units_of(beta: Array, sigma: float) -> Likelihood:
            own, window = ((each - (X @ beta)[:, None]) / sigma for each in (ends, observed.window))
            return Likelihood(law, X, Z, own, window, np.zeros(n), np.ones(n))

        # The climb starts from least squares, with a σ at which no residual is far out.
        origin = y @ X / n
        unit = float(max(np.std(y - X @ origin), abs(y - X @ origin).max() / 5))
        if unit <= 1e-14 * abs(y).max():
            raise no_maximum()
        top, covariance = maximum(in_units_of(origin, unit), np.eye(p + 1 + Z.shape[1])[p])
        self.sigma = unit / float(top[p])
        self.beta = origin + self.sigma * top[:p]
        self.residuals = y - X @ self.beta

        change = np.eye(len(top))  # From θ to that in the new units.
        change[: p + 1, p] = np.r_[-top[:p], 1] / top[p]
        top = np.r_[np.zeros(p), 1, top[p + 1 :]]
        whole = in_units_of(self.beta, self.sigma)
        self.pivot = Pivot(
            whole,
            top,
            change @ covariance @ change.T,
            p,
            not is_measured.all(),
            self.df + p,
            is_proper,
        )
        # A density of e becomes one of y when it is divided by σ and, for log y, by y.
        to_units_of_y = np.sum(log(self.sigma) + y[is_measured] * observed.data.log)
        self.log_likelihood = float(whole.at(top[None])[0] - to_units_of_y)

    def checked(self, grouped: Grouped | None = None) -> Residuals:
        """Each standardised residual becomes the normal value that has the same tail."""
        observed = self.observed
        whole = self.pivot.whole
        law = whole.law
        growth = np.exp(whole.Z @ self.pivot.top[self.rank + 1 :])

        def normal_scores(e: Array) -> Array:
            return np.where(e < 0, ndtri_exp(law.log_cdf(e)), -ndtri_exp(law.log_sf(e)))

        scores = normal_scores(self.residuals / self.sigma / growth)
        lowest = None
        if (is_interval := np.isfinite(observed.starts)).any():
            lowest = np.where(is_interval, normal_scores(whole.ends[:, 0] / growth), scores)
        # Near the middle, one unit of score is this many σ.
        sigma = self.sigma * growth * (law.quantile(0.8413) - law.quantile(0.1587)) / 2
        return Residuals(observed.data, scores, sigma, grouped, observed.censored, lowest)

    def fit_of(self, of_b: Array, rows: Any = slice(None), **more: Any) -> LikelihoodFit:
        """Of the line whose coefficients are `of_b` times the model's."""
        observed, terms, pivot, p = self.observed, self.terms, self.pivot, self.rank
        design, beta, slope = terms.design, of_b @ self.beta, pivot.top[p + 1 :] / terms.spread_sd
        units = np.r_[1, np.full(len(beta) - 1, sqrt(design.n))]  # From X to (1, s).
        to_standard = self.sigma * units[:, None] * of_b
        covariance = to_standard @ pivot.covariance[:p, :p] @ to_standard.T
        if p > refusals.MOST_COEFFICIENTS:
            pivot = _for_one_line(pivot, of_b)
            of_b = np.eye(len(beta))
        return LikelihoodFit(
            **on_design(design, units * beta, covariance),
            **observed.data.kept(rows),
            sigma=self.sigma,
            residuals=self.residuals[rows],
            distribution=observed.distribution,
            spread=terms.spread,
            spread_coef=np.r_[log(self.sigma) - slope.sum() * terms.spread_mean, slope],
            log_likelihood=self.log_likelihood,
            df=self.df,
            _of_pivot=Line(terms, beta, self.sigma, of_b, pivot),
            _censored=observed.censored[rows],
            _starts=observed.starts[rows] if np.isfinite(observed.starts).any() else None,
            **more,
        )


class LikelihoodOfTerms(LikelihoodModel):
    """The terms of a `LinearModel`, which it matches in `compare` and `line`."""

    def __init__(self, observed: Observations, terms: Sequence[Term]) -> None:
        of_line = Terms(observed.data.design)
        rows = np.arange(len(observed.censored))
        X, Z = of_line.at(observed.data.columns)
        if sum(term.groups for term in terms) > MOST_COLUMNS:
            raise ValueError("There are too many groups for a likelihood fit; analyse some apart.")
        self._terms = terms
        columns = columns_of(terms, rows, X[:, -1])
        _, lengths, vt = np.linalg.svd(columns, full_matrices=False)
        self._span = vt[lengths > 1e-9]
        self._to_basis = self._span.T / lengths[lengths > 1e-9] * sqrt(len(rows))
        super().__init__(observed, of_line, columns @ self._to_basis, Z)

    def compare(self, smaller: LikelihoodOfTerms) -> RatioTest | None:
        df = self.rank - smaller.rank
        statistic = max(2 * (self.log_likelihood - smaller.log_likelihood), 0.0)
        return RatioTest(df, statistic, float(chdtrc(df, statistic))) if df else None

    def line(self, row: int, rows: Any = slice(None), **more: Any) -> LikelihoodFit | None:
        """That of the observation `row`; None if the data do not determine it."""
        at_0, at_1 = columns_of(self._terms, np.array([row, row]), np.array([0.0, 1.0]))
        columns = np.array([at_0, at_1 - at_0])[: self.terms.design.coefficients]
        if not np.allclose(columns @ self._span.T @ self._span, columns, atol=1e-7):
            return None
        return self.fit_of(columns @ self._to_basis, rows, **more)


def _for_one_line(pivot: Pivot, of_b: Array) -> Pivot:
    """Weighted draws fail in many dimensions, and one line's limits need only that line and σ.

    So the other coefficients are put at their regression on those, and are integrated out as if
    they were normal about it. For complete normal data that is exact.
    """
    whole = pivot.whole
    kept = block_diag(of_b, np.eye(1))
    covariance = kept @ pivot.covariance @ kept.T
    X = whole.X @ np.linalg.solve(covariance, kept @ pivot.covariance).T[:-1]
    shift = X[:, -1:]
    own = replace(
        whole, X=X[:, :-1], ends=whole.ends - shift, window=whole.window - shift, offset=X[:, -1]
    )
    return replace(pivot, whole=own, top=kept @ pivot.top, covariance=covariance)


def _too_few(is_bounded: Any, needed: int, observed: Observations) -> ValueError:
    if is_bounded.sum() < needed:
        return ValueError(
            f"Too few measured results: {is_bounded.sum()} of the {len(is_bounded)} are not "
            f"censored, and this model needs at least {needed}. Add results, or fit a "
            "simpler model."
        )
    x = observed.data.x
    places: Any = [] if x is None or x.ndim > 1 else np.unique(x[is_bounded])
    cause = "Some group or stress has too few measured results"
    if 0 < len(places) <= observed.data.design.degree:
        cause = f"All the measured results are at x = {' and '.join(f'{at:.12g}' for at in places)}"
    return ValueError(
        f"{cause}, so the data do not determine the model. Each mean needs a measured result, and "
        "each line needs them at two values of x."
    )

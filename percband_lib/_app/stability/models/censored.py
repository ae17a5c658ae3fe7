"""Fixed batches, with each result below a limit taken as left-censored in the likelihood.

The pooling tests are likelihood-ratio tests, and the limits are weighted quantiles of draws.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, NoReturn

import numpy as np
from scipy.special import chdtrc, ndtri

from percband_lib._core.bands import Limit
from percband_lib._core.advice import ArgumentError, Option, refusal
from percband_lib._core.checks import Array
from percband_lib._extensions.likelihood import (
    DISTRIBUTIONS,
    SPARE_RESULTS,
    Likelihood,
    PointwiseLimit,
    WeightedDraws,
    with_enough_draws,
)
from percband_lib._extensions.likelihood import Terms as LineTerms
from percband_lib._core.model import Codes, Design, Fit, line_through
from ..options import SIGN, Options, level_of, sides_of, tail_of
from ..sample import Sample
from .fixed import account, departures, fitted_lines, without_a_slope
from .model import FittedLine, Model
from .pooling import Pooling, Terms, name_of

MOST_COEFFICIENTS = 60


@dataclass(frozen=True, eq=False, kw_only=True)
class CensoredBatches(Model):
    statistic_name = "chi-square"
    caveat = "With censored results the confidence level is approximate."

    @property
    def method(self) -> str:
        subject = "the mean" if self.options.method == "mean" else "a percentile of single results"
        return (
            "Maximum likelihood, with results below the limit of quantitation as left-censored, "
            f"and likelihood-ratio pooling tests. The limit for {subject} is from weighted draws."
        )

    @property
    def confidence(self) -> str:
        return f"about {super().confidence}"

    def findings(self, leading: FittedLine) -> dict[str, str]:
        return {"Trend": super().findings(leading)["Trend"]}

    def line_for_release(self) -> NoReturn:
        raise ArgumentError(
            "Release limits need a least-squares fit, and censored results have none; name a "
            "substitution rule with ",
            Option("below_limit"),
            ".",
        )


class _RatioTest(NamedTuple):
    df: int
    statistic: float
    p_value: float


class _CensoredFit:
    """The linear model's terms, fitted by maximum likelihood in an orthonormal basis."""

    def __init__(self, sample: Sample, terms: Terms) -> None:
        self.terms, self.design = terms, Design.from_x(sample.scaled_x)
        if sum(term.groups for term in terms) > 10 * MOST_COEFFICIENTS:
            raise _unsupported("it has too many batches")
        rows, is_below = np.arange(len(sample.x)), sample.is_below_limit
        columns = self._columns(rows, LineTerms(self.design).at(sample.scaled_x[:, None])[0])
        _, lengths, vt = np.linalg.svd(columns, full_matrices=False)
        self.rank = int(np.sum(lengths > 1e-9))
        self.to_basis = vt[: self.rank].T / lengths[: self.rank] * math.sqrt(len(rows))
        X = columns @ self.to_basis
        self.df = int(np.sum(~is_below)) - self.rank
        if self.rank > MOST_COEFFICIENTS:
            raise _unsupported("it has too many batches")
        if self.df < SPARE_RESULTS or np.linalg.matrix_rank(X[~is_below]) < self.rank:
            raise _unsupported(
                f"only {np.sum(~is_below)} results are measured, and each line needs measured "
                "results at two times, with three to spare in all"
            )
        ones, censored = np.ones((len(rows), 1)), -is_below.astype(np.intp)
        self.likelihood = Likelihood(X, ones, sample.scaled_y, censored, DISTRIBUTIONS["normal"])
        self.maximum = self.likelihood.maximum()
        self.residuals = sample.scaled_y - X @ self.maximum.beta

    def compare(self, smaller: _CensoredFit) -> _RatioTest | None:
        df = self.rank - smaller.rank
        statistic = max(2 * (self.maximum.log_likelihood - smaller.maximum.log_likelihood), 0.0)
        return _RatioTest(df, statistic, float(chdtrc(df, statistic))) if df else None

    def to_line(self, row: int) -> Array | None:
        """The matrix from the coefficients to that row's intercept and slope in standard units."""
        columns = self._columns(np.array([row, row]), np.eye(2))
        in_span = self.to_basis @ np.linalg.lstsq(self.to_basis, columns.T, rcond=None)[0]
        return columns @ self.to_basis if np.allclose(in_span.T, columns, atol=1e-7) else None

    def line(self, to_line: Array) -> Fit:
        """With the design that gives it the standard errors of the observed information."""
        sigma, sd = math.exp(self.maximum.gamma[0]), math.sqrt(self.design.sxx / self.design.n)
        value, slope = to_line @ self.maximum.beta
        v = to_line @ self.maximum.covariance[:-1, :-1] @ to_line.T / sigma**2
        to_mean = -v[0, 1] / v[1, 1]
        n, sxx = 1 / (v[0, 0] + to_mean * v[0, 1]), sd**2 / v[1, 1]
        design = Design(float(n), self.df, float(self.design.mean + sd * to_mean), float(sxx))
        return line_through(design, value + slope * to_mean, slope / sd, sigma)

    def _columns(self, rows: Codes, one_and_x: Array) -> Array:
        blocks = [
            (term.codes[rows, None] == np.arange(term.groups)) * one_and_x[:, [int(term.is_slope)]]
            for term in self.terms
        ]
        return np.hstack(blocks)


def censored_batches(sample: Sample, options: Options) -> Model:
    _check_options(options)
    pooling = Pooling(sample, partial(_CensoredFit, sample))
    terms, tests = pooling.choose(options)
    fit = pooling.fit(terms)
    to_lines = [fit.to_line(points[0]) for points in sample.members]
    z = 0.0 if options.method == "mean" else -float(ndtri(tail_of(options)))
    level, line_terms = level_of(options), LineTerms(fit.design)

    def limit(draws: WeightedDraws, to_line: Array, side: str) -> PointwiseLimit:
        of_line = WeightedDraws(draws.beta @ to_line.T, draws.gamma, draws.weights)
        return PointwiseLimit(line_terms, of_line, SIGN[side] * z, 0.5 + SIGN[side] * (level - 0.5))

    def with_error(draws: WeightedDraws) -> tuple[WeightedDraws, float]:
        first = next(to_line for to_line in to_lines if to_line is not None)
        at_the_end = limit(draws, first, sides_of(options)[0]).standard_error(sample.scaled_x.max())
        return draws, at_the_end

    rng = np.random.default_rng(0)
    draws = with_enough_draws(fit.likelihood, fit.maximum, level, rng, with_error)[0]

    def line_of(series: int) -> tuple[Fit, dict[str, Limit]] | None:
        if (to_line := to_lines[series]) is None:
            return None
        return fit.line(to_line), {side: limit(draws, to_line, side) for side in sides_of(options)}

    p_values = {test.term: test.p_value for test in tests}
    model = CensoredBatches(
        name=name_of(terms),
        description="",
        options=options,
        lines=tuple(fitted_lines(pooling, terms, line_of)),
        residuals=fit.residuals,
        terms=pooling.with_common(terms),
        p_slopes=None if sample.factors else p_values.get("time × batch"),
        p_intercepts=None if sample.factors else p_values.get("batch"),
        tests=tests,
    )
    by_likelihood = "results below the limit of quantitation are censored, in a likelihood fit"
    return replace(
        model,
        description=account(model, sample, tests),
        departures=(*departures(model, sample), by_likelihood),
        diagnostics=tuple(without_a_slope(model, sample)),
    )


def _check_options(options: Options) -> None:
    for name, is_wrong, remedy in (
        ("method", options.method == "simultaneous", "use 'pointwise'"),
        ("pooling", options.pooling == "random", "use fixed batches"),
        ("variance", options.variance == "own", "leave it out"),
        ("average_replicates", options.average_replicates, "leave it out"),
        ("confidence_level", options.confidence_level > 0.999, "use at most 0.999"),
    ):
        if is_wrong:
            problem = f"is {getattr(options, name)!r}, which censored results do not allow"
            raise refusal(name, f"{problem}; {remedy}, or name a substitution rule.")


def _unsupported(cause: str) -> ArgumentError:
    return ArgumentError(
        f"The model cannot be fitted to censored results: {cause}. Name a smaller one with ",
        Option("pooling"),
        ", or a substitution rule with ",
        Option("below_limit"),
        ".",
    )

"""Weighted draws from the pivot's density: importance sampling with scrambled Sobol points.

The likelihood is in units of the fit, so that θ̂ has b = 0 and τ = 1. Then b and log τ are the
pivot, whose density is nearly elliptical. The points are drawn from a multivariate t, and each is
weighted by that density over the t's.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from math import log, sqrt
from typing import Any

import numpy as np
from scipy.special import ndtri

from percband_lib._core import Array, Arrays, checks, frozen
from percband_lib._core.engine import rays
from percband_lib._core.model import u_exceeded

from .condense import condensed
from .likelihood import Likelihood

T_DF = 5  # Tails this heavy cover the target's, so that no weight is huge.
PILOT = 64  # Points in each scrambling, in a round that only adapts the t to the target.
FEWEST, MOST = 512, 16384  # And in the rounds that count.
LEVEL_ERROR = 0.001  # What is promised at the level 0.95.
LEAST_EFFECTIVE_SHARE = 0.02
# Of the information, for one coefficient and for more. Simulation found Jeffreys's 1/2 too little.
INFORMATION_POWERS = (0.75, 1.0)


@frozen
class Draws:
    """Each row of `theta` is one candidate for the truth. The weights sum to 1."""

    theta: Array
    weights: Array

    def quantile(self, values: Array, probability: float) -> float:
        order = np.argsort(values)
        return np.interp(probability, np.cumsum(self.weights[order]), values[order])

    def standard_error(self, values: Any) -> float:
        """Of a weighted mean, from the scramblings."""
        return rays.mean_and_error(self.weights * (values - self.weights @ values) * len(values))[1]


@frozen
class Pivot:
    """The distribution of θ given the data."""

    whole: Likelihood
    top: Array  # θ̂
    covariance: Array
    coefficients: int  # Those of b, and any that were integrated out.
    is_censored: bool
    bounded: int  # How many results are measured, or lie in a finite interval.
    is_proper: bool  # Whether those determine the model. If not, the density is flat in b and τ.

    @cached_property
    def likelihood(self) -> Likelihood:
        # A model with many lines draws for each of them, and so needs a quicker likelihood.
        is_one_of_many = self.coefficients > self.whole.X.shape[1]
        return condensed(self.whole, self.top, self.covariance, 30 if is_one_of_many else 150)

    @property
    def df_of_root(self) -> float:
        """The likelihood ratio's signed root has tails like a t's. These were chosen by simulation.

        With no measured result, it is the units on the rarer side that count.
        """
        rarer = np.isinf(self.whole.ends).sum(axis=0).min()
        return 3 * self.bounded if self.is_proper else max(rarer / 2, self.bounded, 1)

    def with_enough_draws(
        self, level: float, rng: Any, solve: Callable[[Draws], tuple[Any, float]]
    ) -> tuple[Any, float]:
        """`solve` gives a result and its level's error. Draws are added until that is small."""
        allowed = LEVEL_ERROR * min(1.0, sqrt(level * (1 - level) / (0.05 * 0.95)))
        each = FEWEST
        seed = int(checks.generator(rng).integers(2**63))
        while True:
            draws = _draws(self, each, seed)
            if (
                not np.mean(draws.weights) / (draws.weights @ draws.weights)
                >= LEAST_EFFECTIVE_SHARE
            ):
                raise _collapse()
            found, error = solve(draws)
            # Aim below the promise, since a standard error is itself an estimate.
            if error <= 0.8 * allowed or (each >= MOST and error <= allowed):
                return found, error
            if each >= MOST:
                raise _collapse()
            each = min(each * (2 if error < 1.2 * allowed else 4), MOST)

    @cached_property
    def _proposal(self) -> tuple[Array, Array]:
        """The t's centre and covariance: the weighted ones of a short round, three times over."""
        p, covariance, centre = self.whole.X.shape[1], self.covariance, self.top.copy()
        centre[p] = 0.5 * log(1 - self.coefficients / self.bounded) if self.is_proper else 0.0
        for seed in range(3):
            pivots, draws = self._sample(centre, covariance, PILOT, seed)
            centre = draws.weights @ pivots
            found = np.cov(pivots.T, aweights=draws.weights, bias=True)
            covariance = 0.9 * found + 0.1 * covariance  # A round may rest on a few points.
        return centre, covariance

    @np.errstate(all="ignore")  # A draw that overflows has the weight 0.
    def _sample(
        self, centre: Array, covariance: Array, each: int, seed: int
    ) -> tuple[Array, Draws]:
        p = self.whole.X.shape[1]
        t, log_t_density = _t_points(len(centre), each, seed)
        pivots = (np.linalg.cholesky(covariance) @ t.T).T + centre
        pivots[:, p:] = pivots[:, p:].clip(-50, 50)
        theta = pivots.copy("F")
        theta[:, p] = np.exp(pivots[:, p])
        log_weights = self.likelihood.at(theta) - log_t_density
        log_weights += pivots[:, p] * (-self.coefficients if self.is_proper else 1)  # The Jacobian.
        if self.is_censored and self.is_proper:
            log_weights += INFORMATION_POWERS[p > 1] * self._log_information(theta)
        weights = np.nan_to_num(np.exp(log_weights - np.nanmax(log_weights)))
        return pivots, Draws(theta, weights / weights.sum())

    def _log_information(self, theta: Array) -> Array:
        """log det Σ p x xᵀ, where p is the probability that a result would not be censored."""
        windows = self._windows
        total = np.zeros(1)
        for rows, _, _, terms in windows.blocks(theta):
            X = windows.X[rows]
            squares = X[:, None] * X[..., None] * windows.counts[rows, None, None]
            total = total + np.tensordot(np.exp(terms), squares, 1)
        return np.linalg.slogdet(total)[1]

    @cached_property
    def _windows(self) -> Likelihood:
        return replace(self.likelihood, ends=self.likelihood.window).merged()


@lru_cache(maxsize=2)  # A second percentile need not draw again.
def _draws(pivot: Pivot, each: int, seed: int) -> Draws:
    return pivot._sample(*pivot._proposal, each, seed)[1]


@lru_cache(maxsize=8)
def _t_points(dimension: int, each: int, seed: int) -> Arrays:
    """Points of a standard multivariate t, and the log of its density there."""
    points = rays.sobol_points(dimension + 1, each, np.random.default_rng(seed))
    t = ndtri(points[:, :-1]) / u_exceeded(points[:, -1:], T_DF)
    return t, -(T_DF + dimension) / 2 * np.log1p(np.sum(t * t, axis=1) / T_DF)


def _collapse() -> ValueError:
    return ValueError(
        "The data say too little about this model for its limits to be computed: a few weighted "
        "draws carry nearly all the weight. Add measured results, or fit a simpler model."
    )

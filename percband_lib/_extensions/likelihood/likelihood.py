"""The log likelihood of y = X β + σ exp(Z δ) e, where each y is known to lie in an interval.

The parameters are θ = (b, τ, δ), with b = β/σ and τ = 1/σ. Then e = (τ y - X b) exp(-Z δ) is linear
in b and τ, so that with one σ the log likelihood is concave. A result whose interval is a point
adds log f(e) - log σ, and any other adds the log of its interval's probability.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from percband_lib._core import Array, Arrays, frozen
from percband_lib._core.model import Codes

from .distributions import Normal

# Rows of θ times results, at a time. That bounds the memory, and stays in the cache.
BLOCK = 50_000
_BY_ROW = "X", "Z", "ends", "window", "offset"


@frozen
class Likelihood:
    law: Normal
    X: Array
    Z: Array  # It has one column if the spread changes, and otherwise none.
    ends: Array  # Of each result's interval.
    window: Array  # The interval within which that result would not have been censored.
    offset: Array  # A known part of e.
    counts: Array  # How many results each row stands for.

    def of_rows(self, rows: Codes, counts: Any) -> Likelihood:
        own = {name: getattr(self, name)[rows] for name in _BY_ROW}
        return replace(self, **own, counts=counts)

    def merged(self) -> Likelihood:
        """Rows that are alike are one row, with a count."""
        table = np.column_stack([getattr(self, name) for name in _BY_ROW])
        _, first, which = np.unique(table, axis=0, return_index=True, return_inverse=True)
        return self.of_rows(first, np.bincount(which.ravel(), self.counts))

    def at(self, theta: Array) -> Array:
        """The log likelihood of each row of θ."""
        total: Any = sum(terms @ self.counts[rows] for rows, _, _, terms in self.blocks(theta))
        return np.where((theta[:, self.X.shape[1]] > 0) & (total < inf), total, -inf)

    def blocks(self, theta: Array) -> Iterator[tuple[Codes, tuple[int, ...], list[Array], Array]]:
        """Some results of one kind, the ends that count, e at those, and their terms of the sum."""
        p = self.X.shape[1]
        step = max(BLOCK // len(theta), 1)
        tau, delta = theta[:, p : p + 1], theta[:, p + 1 :]
        for these, log_probability, sides in self._kinds:
            for start in range(0, len(these), step):
                rows = these[start : start + step]
                linear = (np.column_stack([-self.X[rows], self.ends[rows, side]]) for side in sides)
                # Transposed, each result's values lie together, which is faster for many θ.
                errors = [(own @ theta.T[: p + 1]).T + self.offset[rows] for own in linear]
                log_growth = delta @ self.Z[rows].T if delta.size else 0.0
                if delta.size:
                    errors = [e * np.exp(-log_growth) for e in errors]
                terms = log_probability(*errors)
                if log_probability == self.law.log_pdf:
                    terms += np.log(tau) - log_growth
                yield rows, sides, errors, terms

    @cached_property
    def _kinds(self) -> list[tuple[Codes, Any, tuple[int, ...]]]:
        low, high = self.ends.T
        law = self.law
        return [
            (np.flatnonzero(low == high), law.log_pdf, (1,)),
            (np.flatnonzero(high == inf), law.log_sf, (0,)),
            (np.flatnonzero((low == -inf) & (high < inf)), law.log_cdf, (1,)),
            (np.flatnonzero(np.isfinite(high - low) & (low < high)), law.log_between, (0, 1)),
        ]

    def derivatives(self, theta: Array) -> Arrays:
        """For each row of θ: the log likelihood, its gradient, and the information.

        That is minus the Hessian, but for terms in δ whose mean is 0. So it is never indefinite.
        """
        count, size = theta.shape
        p = self.X.shape[1]
        value, gradient = np.zeros(count), np.zeros((count, size))
        information = np.zeros((count, size, size))
        for rows, sides, errors, terms in self.blocks(theta):
            Z = self.Z[rows]
            counts = self.counts[rows]
            is_measured = self.ends[rows[0], 0] == self.ends[rows[0], 1]
            shrink = np.exp(-theta[:, p + 1 :] @ Z.T)[..., None]
            own = np.zeros((*terms.shape, size))
            for side, e in zip(sides, errors, strict=True):
                linear = np.c_[-self.X[rows], self.ends[rows, side]]
                slope_of_e = np.concatenate([linear * shrink, -Z * e[..., None]], axis=-1)
                first, second = self.law.score(e)
                if not is_measured:
                    ratio = (2 * side - 1) * np.exp(self.law.log_pdf(e) - terms)
                    first, second = ratio, ratio * first
                own += first[..., None] * slope_of_e
                information -= _squares(slope_of_e, second * counts)
            gradient += counts @ own
            if is_measured:  # Then what is left is the slope of -log σ.
                own[..., :p], own[..., p], own[..., p + 1 :] = 0.0, 1 / theta[:, p : p + 1], -Z
                gradient += counts @ own
            information += _squares(own, counts)
            value += terms @ counts
        return value, gradient, information


def _squares(vectors: Array, weights: Array) -> Array:
    return np.swapaxes(vectors * weights[..., None], 1, 2) @ vectors

"""The statistic (Σb)²/n + (Σ s b)², where b = 1 - γ for a result below the line and -γ otherwise.

With s = (x - x̄)/sqrt(Sxx) its distribution depends only on the design, so it is simulated once.
"""

from math import ceil, inf, log10
from typing import Any

import numpy as np
from scipy.special import bdtr

from percband_lib._core import Array

FEW_RESULTS, BINS = 1000, 32
SIMULATIONS = 50_000
RISK = 1e-4  # The chance that the simulation has left the critical value too low.
BLOCK = 1_000_000  # Signs at a time, which bounds the memory.


def scores_of(s: Array) -> Array:
    """Any fixed scores may take the place of s. For many results they are its means in bins."""
    if len(s) <= FEW_RESULTS:
        return s
    bins = np.searchsorted(np.quantile(s, np.arange(1, BINS) / BINS), s)
    bins[s == s.max()] = BINS  # So that there are two, even if nearly all x are the same.
    means = (np.bincount(bins, s) / np.bincount(bins).clip(1))[bins]
    return means / np.linalg.norm(means)


def critical_value(scores: Array, quantile: float, level: float, rng: np.random.Generator) -> float:
    """An upper confidence bound on the statistic's quantile, so the band errs on the wide side."""
    n = len(scores)
    found = []
    # The scores are sorted, since the rows' order must not matter.
    values, sizes = (
        (np.sort(scores), None) if n <= FEW_RESULTS else np.unique(scores, return_counts=True)
    )
    rows = BLOCK // len(values)
    for done in range(0, SIMULATIONS, rows):
        shape = min(rows, SIMULATIONS - done), len(values)
        below: Any = (
            rng.random(shape, np.float32) < quantile
            if sizes is None
            else rng.binomial(sizes, quantile, shape)
        )
        found.append(statistic(below.sum(axis=1), below @ values, n, quantile))
    rank = int(np.argmax(bdtr(np.arange(SIMULATIONS), SIMULATIONS, level) >= 1 - RISK))
    # The statistic is discrete, so rounding must not reject a line that ties with this value.
    return float(np.sort(np.concatenate(found))[rank]) + 1e-9


def statistic(count: Array, sum_of_s: Array, n: int, quantile: float) -> Array:
    """From the results below the line. Σs is 0 over all results, so γ drops out of Σ s b."""
    return (count - n * quantile) ** 2 / n + sum_of_s**2


def least_statistic(sums: list[Array], n: int, quantile: float) -> Array:
    """A lower bound on the statistic, when some results may be on either side of the line.

    The `sums` are the number and the Σs of those below it, and then of the undecided ones their
    number, the sum of their negative s and that of their positive s.
    """
    count, sum_of_s, undecided, negative, positive = sums
    with_none = statistic(count, sum_of_s, n, quantile)
    with_all = statistic(count + undecided, sum_of_s + negative + positive, n, quantile)
    # With some but not all, each sum is let take the best value in its range.
    best_count = np.clip(n * quantile, count + 1, count + undecided - 1)
    best_sum = np.clip(0.0, sum_of_s + negative, sum_of_s + positive)
    with_some = np.where(undecided > 1, statistic(best_count, best_sum, n, quantile), inf)
    return np.minimum(np.minimum(with_none, with_all), with_some)


def results_to_bound(s: Array, quantile: float, critical: float) -> int | None:
    """About how many results, spread as these are, would bound both sides of the band.

    A side is unbounded if a vertical line is accepted. Such a line's statistic grows in proportion
    to n, while the critical value hardly changes. None means that there are enough already.
    """
    n = len(s)
    least = inf
    for ordered in np.sort(s), np.sort(s)[::-1]:
        below = np.arange(n + 1.0)
        moment = np.r_[0.0, np.cumsum(ordered)]
        least = min(least, statistic(below, moment, n, quantile).min())
    if least > critical:
        return None
    needed = max(n * critical / max(least, 1e-12), 1.2 * n)
    rounding = 10 ** max(int(log10(needed)) - 1, 0)
    return rounding * ceil(needed / rounding)

"""The true level of the limit for random batches, beside that of a Wald limit."""

import itertools

import numpy as np
from scipy.special import ndtri

import percband_lib as pb
from percband_lib._core.checks import Array
from percband_lib._extensions.batches.pivot import GeneralisedPivot, variance_between

from .measure import timed

TIMES, AT, Z = np.array([0, 3, 6, 9, 12, 18, 24]), 24, float(ndtri(0.95))
LAST_MONTHS = {"balanced": [24], "staggered": [24, 18, 12, 9, 6], "mostly young": [24, 6, 6]}
RATIOS, STUDIES = (0, 0.3, 1, 10, 100), 4000


def wald_limit(y: Array, d: Array, df: int, single_results: bool) -> float:
    """The estimated percentile, less 1.645 standard errors by the delta method; σ̂ is 1."""
    (v,), (m,), (total,) = variance_between(y, d[:, None] ** 2, np.array([len(y) - 1.0]))
    w = 1 / (v + d * d)
    # The estimate of v has a variance of its own, and falls as that of σ² rises.
    carried = single_results - np.sum(w * w * d * d) / np.sum(w * w)
    variance = 2 * len(y) / (len(y) - 1) / np.sum(w * w) + carried**2 * 2 / df
    spread = v + single_results
    of_spread = variance / (4 * spread) if spread else 0.0
    return float(m - Z * np.sqrt(spread) - Z * np.sqrt(1 / total + Z * Z * of_spread))


def levels(last_months: list[int], ratio: float, single_results: bool, seed: int) -> Array:
    """Studies are drawn as their batches' fitted values at month 24, with σ = 1."""
    times = [TIMES[last >= TIMES] for last in last_months]
    d = np.array([np.sqrt((1 + (AT - t.mean()) ** 2 / t.var()) / len(t)) for t in times])
    df, rng = sum(len(t) - 2 for t in times), np.random.default_rng(seed)
    pivot, truth = (
        GeneralisedPivot(len(d), df, Z, 0.95, single_results),
        -Z * np.sqrt(ratio + single_results),
    )
    held = []
    for sigma_hat in np.sqrt(rng.chisquare(df, STUDIES) / df):
        y = rng.normal(0, np.sqrt(ratio + d * d)) / sigma_hat
        limits = pivot.lower_limit(y, d), wald_limit(y, d, df, single_results)
        held.append(sigma_hat * np.array(limits) <= truth)
    return 100 * np.mean(held, axis=0)


def simulate_levels() -> None:
    print(
        f"The share of {STUDIES} studies (standard error 0.35) whose 95% limit holds at month 24,"
    )
    print("for 95% of the target: ours / Wald's. Columns: variance between batches / within.")
    print(f"{'target':9}{'ages':14}{'batches':>7}" + "".join(f"{ratio:>11g}" for ratio in RATIOS))
    seeds = itertools.count()
    for single, ages, batches in itertools.product((True, False), LAST_MONTHS, (3, 5, 10, 20)):
        last_months = list(itertools.islice(itertools.cycle(LAST_MONTHS[ages]), batches))
        found = [levels(last_months, ratio, single, next(seeds)) for ratio in RATIOS]
        cells = "".join(f"{f'{ours:.1f}/{wald:.0f}':>11}" for ours, wald in found)
        print(f"{'results' if single else 'means':9}{ages:14}{batches:7}{cells}", flush=True)


def time_ten_batches() -> None:
    rng = np.random.default_rng(1)
    times = [TIMES[last >= TIMES] for last in LAST_MONTHS["staggered"] * 2]
    x, batch = np.concatenate(times), np.repeat(range(10), list(map(len, times)))
    y = rng.normal(100, 0.5, 10)[batch] + rng.normal(-0.1, 0.02, 10)[batch] * x
    options = {"batch": batch, "pooling": "random", "method": "pointwise", "lower_limit": 95}
    for name, more in ("one limit", {}), ("two limits", {"upper_limit": 105}):
        time, _ = timed(
            pb.stability.shelf_life, x, rng.normal(y, 0.3), repeats=3, **options, **more
        )
        print(f"a shelf life from ten staggered batches, {name}: {time:.2f} s")

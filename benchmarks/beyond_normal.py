"""Likelihood and distribution-free bands: their speed, and the former's level in raw data."""

from typing import Any
from unittest.mock import patch

import numpy as np
from scipy import optimize, stats

import percband_lib as pb
from percband_lib._core.checks import Array
from percband_lib._extensions.likelihood import draws

from .measure import peak_megabytes, timed

QUANTILE, STUDIES, REFITS = 0.1, 1000, 10_000
Z, GRID = float(stats.gumbel_l.ppf(QUANTILE)), np.linspace(0, 1, 21)
# The number of results, the share that is censored, and how many times σ grows over the range.
SETTINGS = [
    *[(8, 0.0, 1), (8, 0.3, 1), (20, 0.0, 1), (20, 0.3, 1), (20, 0.7, 1), (40, 0.3, 1)],
    *[(40, 0.7, 1), (200, 0.7, 1), (1000, 0.7, 1), (20, 0.0, 3), (100, 0.0, 3)],
]


def _study(rng: np.random.Generator, n: int, stop: float, growth: float = 1) -> dict[str, Any]:
    """Weibull lives at four stresses, whose logs fall by 2σ. `stop` is the test's end, in logs."""
    x = np.repeat(np.linspace(0, 1, 4), n // 4)
    log_life = -2 * x - growth**x * rng.gumbel(size=n)
    return {"x": x, "y": np.exp(np.minimum(log_life, stop)), "right_censored": log_life > stop}


def _band(study: dict[str, Any]) -> Any:
    fit = pb.fit_likelihood(**study, distribution="weibull")
    return pb.percentile_band(fit, quantile=QUANTILE, domain=(0, 1))


def _bootstrap(rng: np.random.Generator, n: int, stop: float) -> None:
    for _ in range(REFITS):
        study = _study(rng, n, stop)
        arguments = study["x"], np.log(study["y"]), ~study["right_censored"]
        optimize.minimize(_minus_log_likelihood, [0, -2, 0], arguments, "BFGS", jac=True)


def _minus_log_likelihood(theta: Array, x: Array, y: Array, failed: Array) -> tuple[float, Array]:
    e = (y - theta[0] - theta[1] * x) / np.exp(theta[2])
    score = failed - np.exp(e)
    gradient = [score.sum(), score @ x] / np.exp(theta[2])
    value = np.exp(e).sum() - failed @ (e - theta[2])
    return float(value), np.r_[gradient, score @ e + failed.sum()]


def speed() -> None:
    rng = np.random.default_rng(0)
    ours = np.median([timed(_band, _study(rng, 40, -0.7), repeats=3)[0] for _ in range(9)])
    theirs = timed(_bootstrap, rng, 40, -0.7, repeats=1)[0]
    print(f"a Weibull band from 40 results, 30% censored: {1e3 * ours:.0f} ms, with its fit")
    print(f"{REFITS:,} refits by BFGS: {theirs:.1f} s, {theirs / ours:.0f} times as long")
    print("band               results  seconds   MB")
    for n in 500, 5000, 50_000:
        study = _study(rng, n, -0.7)
        seconds, size = timed(_band, study, repeats=1)[0], peak_megabytes(_band, study)
        print(f"likelihood        {n:8,} {seconds:8.2f} {size:4.0f}")
    for n in 600, 5000:
        x, y = rng.uniform(size=n), rng.exponential(size=n).round(3)
        options: dict[str, Any] = {"quantile": 0.9, "domain": (0, 1)}
        seconds = timed(pb.distribution_free_band, x, y, **options, repeats=2)[0]
        size = peak_megabytes(pb.distribution_free_band, x, y, **options)
        print(f"distribution-free {n:8,} {seconds:8.2f} {size:4.0f}")


def levels() -> None:
    print(f"The share of {STUDIES} Weibull studies (standard error 0.7) in which 95% limits hold,")
    print("for the 10th percentile: the two-sided band, then lower limits at the ends, ours/Wald.")
    print("results  censored  spread   refused   band   longest lives  shortest lives")
    # Fewer draws add noise to each band's level, and no bias to the share over many studies.
    with patch.object(draws, "LEVEL_ERROR", 0.01), patch.object(draws, "FEWEST", 128):
        for seed, (n, censored, growth) in enumerate(SETTINGS):
            rng = np.random.default_rng(seed)
            many = np.log(_study(rng, 400_000, np.inf)["y"])
            stop = float(np.quantile(many, 1 - censored)) if censored else np.inf
            found = [_holds(_study(rng, n, stop, growth), growth) for _ in range(STUDIES)]
            done = [held for held in found if held]
            band, ours_0, ours_1, wald_0, wald_1 = 100 * np.mean(done, axis=0)
            print(
                f"{n:7} {censored:9.0%}  {'grows' if growth > 1 else 'constant':8} "
                f"{1 - len(done) / STUDIES:7.0%} {band:6.1f} {ours_0:10.1f}/{wald_0:.1f} "
                f"{ours_1:10.1f}/{wald_1:.1f}",
                flush=True,
            )


def _holds(study: dict[str, Any], growth: float) -> list[bool]:
    """Of the band, of our two pointwise limits and of Wald's. A study that is refused has none."""
    spread, truth = "exponential" if growth > 1 else "constant", -2 * GRID + Z * growth**GRID
    try:
        fit = pb.fit_likelihood(**study, distribution="weibull", spread=spread)
        band = pb.percentile_band(fit, quantile=QUANTILE, domain=(0, 1)).evaluate(GRID)
        ours = pb.pointwise_band(fit, quantile=QUANTILE, domain=(0, 1), side="lower").evaluate(
            [0, 1]
        )
    except ValueError:
        return []
    X, spread_terms = fit._terms.at(np.array([[0.0], [1.0]]))
    sigma = np.exp(spread_terms @ fit._maximum.gamma)[:, None]
    gradient = np.hstack([X, Z * sigma * spread_terms])
    error = np.sqrt(np.sum(gradient @ fit._maximum.covariance * gradient, axis=1))
    wald, ends = np.log(ours.estimate) - stats.norm.ppf(0.95) * error, truth[[0, -1]]
    inside = (band.lower < np.exp(truth)) & (np.exp(truth) < band.upper)
    return [bool(inside.all()), *(ours.lower < np.exp(ends)), *(wald < ends)]

"""Likelihood and distribution-free bands: their speed, beside that of a bootstrap."""

from typing import Any

import numpy as np
from scipy import optimize

import percband_lib as pb
from percband_lib._core.checks import Array

from .measure import peak_megabytes, timed

QUANTILE, REFITS = 0.1, 10_000


def _study(rng: np.random.Generator, n: int, stop: float, stresses: int = 4) -> dict[str, Any]:
    """Weibull lives, whose logs fall by 2σ over the stresses. `stop` is the test's end, in logs."""
    x = np.repeat(np.linspace(0, 1, stresses), n // stresses)
    log_life = -2 * x - rng.gumbel(size=n)
    return {"x": x, "y": np.exp(np.minimum(log_life, stop)), "right_censored": log_life > stop}


def _band(study: dict[str, Any]) -> Any:
    fit = pb.fit_likelihood(**study, distribution="weibull")
    return pb.percentile_band(fit, quantile=QUANTILE, domain=(0, 1)).evaluate([0, 1])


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
    print(f"{'work':44}{'results':>10}  seconds    MB")

    def row(name: str, results: int, work: Any, *arguments: Any, **options: Any) -> None:
        seconds = timed(work, *arguments, **options, repeats=1 if results > 10**5 else 2)[0]
        size = peak_megabytes(work, *arguments, **options)
        print(f"{name:44}{results:10,} {seconds:8.2f} {size:5.0f}", flush=True)

    for n in 500, 50_000, 1_000_000, 2_000_000:
        row("likelihood band", n, _band, _study(rng, n, -0.7, stresses=n))
    for n in 600, 5000, 1_000_000, 2_000_000:
        x, y = rng.uniform(size=n), rng.exponential(size=n).round(3)
        row(
            "distribution-free band",
            n,
            pb.distribution_free_band,
            x,
            y,
            quantile=0.9,
            domain=(0, 1),
        )
    study = _study(rng, 40, -0.7)
    fits = {
        "likelihood": pb.fit_likelihood(**study, distribution="weibull"),
        "batch": pb.fit_batches(study["x"], study["y"], np.arange(40) % 5, log=True),
    }
    for name, fit in fits.items():
        row(f"{name} limits at 10,000 values of x", 40, _at_many, fit)
    for lots, packs in (10, 1), (20, 1), (40, 1), (10, 2):
        name = f"censored shelf life, {lots} lots in {packs} pack(s)"
        row(name, 7 * lots * packs, pb.stability.shelf_life, **_impurity(rng, lots, packs))


def _at_many(fit: Any) -> None:
    pb.pointwise_band(fit, quantile=QUANTILE).evaluate(np.linspace(0, 1, 10_000))


def _impurity(rng: np.random.Generator, lots: int, packs: int) -> dict[str, Any]:
    """Lots with their own lines, and one result below the limit."""
    lot, pack, x = np.mgrid[:lots, :packs, :21:3].reshape(3, -1)
    y = rng.normal(0.12 + x * rng.normal(0.01, 0.002, lots)[lot], 0.01)
    options = {"batch": lot, "factors": {"pack": pack}, "upper_limit": 0.5}
    return options | {"x": x, "y": ["<0.11", *y[1:]], "below_limit": "censored"}

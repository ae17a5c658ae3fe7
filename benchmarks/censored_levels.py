"""The true level of each limit from a likelihood fit, in studies simulated from raw data."""

from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from scipy import stats

import percband_lib as pb
from percband_lib._core.checks import Array
from percband_lib._extensions.likelihood import draws, newton

STUDIES = 2000
LAWS: dict[str, Any] = {"normal": stats.norm, "weibull": stats.gumbel_l, "logistic": stats.logistic}
USE, GRID = -0.5, np.linspace(-0.5, 1, 7)  # The stresses run from 0 to 1, and the use is beyond.
COLUMNS = [
    "refused",
    "lower",
    "upper",
    "band_lo",
    "band_up",
    "band",
    "tolerance",
    "next_lo",
    "next_up",
    "ratio",
    "Wald",
]


class Design(NamedTuple):
    """Log lives fall by `fall` σ over the stresses. The test stops with `censored` of them left."""

    name: str
    n: int
    censored: float
    law: str = "weibull"
    stresses: int = 4  # 0 for one sample.
    fall: float = 2.0
    quantile: float = 0.1
    kind: str = "stopped"

    def x(self) -> Array:
        return np.resize(np.linspace(0, 1, max(self.stresses, 1)), self.n)


DESIGNS = [
    Design("accelerated", 72, 0.55, fall=6),
    Design("accelerated, 3 stresses", 45, 0.6, "normal", 3, fall=3.5, quantile=0.01),
    Design("95% censored", 300, 0.95, stresses=5, quantile=0.05),
    Design("small, logistic", 18, 0.45, "logistic", 3, fall=3),
    Design("non-detects", 30, 0.6, "normal", 5, fall=1, quantile=0.95, kind="left"),
    Design("growing spread", 60, 0.4, kind="spread"),
    Design("one sample, 95%", 160, 0.95, stresses=0, quantile=0.5),
    Design("one sample, about 3 fail", 12, 0.72, stresses=0),
    Design("five inspections", 36, 0.35, "normal", 3, kind="intervals"),
    Design("inspected once", 30, 0.5, "normal", 0, kind="once"),
    Design("two stresses", 48, 0.6, kind="two"),
    Design("three groups", 36, 0.5, stresses=0, kind="groups"),
    Design("ten lines", 70, 0.15, "normal", 7, fall=-4, quantile=0.95, kind="lines"),
]


def _fit(design: Design, rng: np.random.Generator, stop: float) -> Any:
    x, n, kind = design.x(), design.n, design.kind
    errors = LAWS[design.law].rvs(size=n, random_state=rng)
    log_life = -design.fall * x + (2**x if kind == "spread" else 1) * errors
    given: Any = x if design.stresses else None
    options: dict[str, Any] = {"distribution": design.law, "log": True}
    if kind == "two":  # The second stress has no effect, which the fit does not know.
        given = np.c_[x, np.arange(n) // 4 % 2]
    if kind == "once":
        y = np.linspace(-1.5, 1.5, n)
        options |= {"left_censored": log_life < y, "right_censored": log_life >= y}
    elif kind in ("left", "lines"):
        y, options["left_censored"] = np.maximum(log_life, stop), log_life < stop
    else:
        y, options["right_censored"] = np.minimum(log_life, stop), log_life > stop
    if kind == "intervals":
        times = np.exp(stop) * np.linspace(0, 1, 6)
        found = np.searchsorted(times, np.exp(y)).clip(1, 5)
        y, options["interval_start"] = np.log(times[found]), times[found - 1]
    if kind in ("groups", "lines"):
        group = np.arange(n) * (10 if kind == "lines" else 3) // n
        return pb.fit_groups(given, np.exp(y), group, **options)[0]
    options["spread"] = "exponential" if kind == "spread" else "constant"
    return pb.fit_likelihood(given, np.exp(y), **options)


def _holds(design: Design, fit: Any) -> list[float]:
    """Whether each limit holds. For the next result it is the probability that it does."""
    law, x = LAWS[design.law], GRID if design.stresses else np.zeros(1)
    mu, sigma = -design.fall * x, 2**x if design.kind == "spread" else np.ones(len(x))
    at: Any = x if design.stresses else None
    domain: Any = (USE, 1) if design.stresses else None
    if design.kind == "two":
        at, domain = np.c_[x, np.resize([0, 1], len(x))], [(USE, 1), (0, 1)]

    def logs(make: Any, ends_only: bool = False, **options: Any) -> list[Array]:
        band = make(fit, domain=domain, **options)
        curves = band.evaluate(at[[0, -1]] if ends_only and design.stresses else at).values()
        return [np.log(np.maximum(y, 1e-300)) for y in curves]

    truth, quantile, ends = mu + sigma * law.ppf(design.quantile), design.quantile, [0, -1]
    # The limits of a 90% interval are the two one-sided 95% limits.
    estimate, lower, upper = logs(pb.pointwise_band, True, quantile=quantile, confidence_level=0.9)
    _, next_lower, next_upper = logs(pb.prediction_band, True, confidence_level=0.9)
    _, band_lower, band_upper = logs(pb.percentile_band, quantile=quantile)
    _, least, most = logs(pb.tolerance_band, proportion=0.9)
    ratio, wald = _rivals(
        fit, float(law.ppf(quantile)), np.reshape(x if at is None else at, (len(x), -1))[:1]
    )
    return [
        *(lower < truth[ends]),
        *(truth[ends] < upper),
        all(logs(pb.percentile_band, quantile=quantile, side="lower")[1] < truth),
        all(logs(pb.percentile_band, quantile=quantile, side="upper")[2] > truth),
        all((band_lower < truth) & (truth < band_upper)),
        all(law.cdf(most, mu, sigma) - law.cdf(least, mu, sigma) >= 0.9),
        *law.sf(next_lower, mu[ends], sigma[ends]),
        *law.cdf(next_upper, mu[ends], sigma[ends]),
        ratio < truth[0],
        estimate[0] - wald < truth[0],
    ]


def _rivals(fit: Any, z: float, point: Array) -> tuple[float, float]:
    """The likelihood ratio's lower limit, and how far Wald's is below the estimate."""
    line, radius = fit._of_pivot, float(stats.norm.ppf(0.95))
    pivot = line.pivot

    def percentile(theta: Array) -> Array:
        mu, sigma = line.at(point, theta)
        return mu + z * sigma

    ratio = -newton.extremes(pivot.likelihood, pivot.top, radius, lambda t: -percentile(t))[0]
    slope = (percentile(pivot.top + 1e-6 * np.eye(len(pivot.top))) - percentile(pivot.top)) / 1e-6
    return ratio, radius * np.sqrt(slope @ pivot.covariance @ slope)


def row(design: Design, studies: int = STUDIES, seed: int = 0) -> dict[str, float]:
    """Of the limits at one x, it has the lesser level, at the use or the highest stress."""
    rng, found = np.random.default_rng(seed), []
    x = np.resize(design.x(), 400_000)
    lives = -design.fall * x + LAWS[design.law].rvs(size=len(x), random_state=rng)
    share = design.censored if design.kind in ("left", "lines") else 1 - design.censored
    stop = float(np.quantile(lives, share))
    # Fewer draws add noise to each study's level, and no bias to the share over many studies.
    with patch.multiple(draws, LEVEL_ERROR=1.0, FEWEST=32, PILOT=16):
        for _ in range(studies):
            try:
                fit = _fit(design, rng, stop)
                if isinstance(fit, pb.LikelihoodFit):  # It is not, if nothing was censored.
                    found.append(_holds(design, fit))
            except ValueError:
                continue
    held = 100 * np.mean(found, axis=0)
    lower, upper, next_lower, next_upper = (held[i : i + 2].min() for i in (0, 2, 8, 10))
    figures = 100 * (1 - len(found) / studies), lower, upper, *held[4:8], next_lower, next_upper
    return dict(zip(COLUMNS, [*figures, *held[12:]], strict=True)) | {"mean": held[:12].mean()}


def levels() -> None:
    print(f"The percentage of {STUDIES} studies (standard error 0.5) in which 95% limits hold.")
    print(f"{'design':24}results censored", *(f"{name:>7}" for name in [*COLUMNS, "mean"]))
    for seed, design in enumerate(DESIGNS):
        figures = (
            f"{value:{max(len(name), 7)}.1f}" for name, value in row(design, seed=seed).items()
        )
        print(f"{design.name:24}{design.n:7} {design.censored:8.0%}", *figures, flush=True)

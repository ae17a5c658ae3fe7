"""Lecture 5: beyond the normal model."""

import functools
from typing import Any

import numpy as np
from scipy import special

import percband_lib as pb

from ._problem import YES_OR_NO, Answer, Problem, Slip, Values, relative

TENTH = np.log(-np.log(0.9))  # the tenth percentile of a standardised log life


def weibull_fit(loads: Any, hours: Any, ran_out: Any = None) -> Any:
    return pb.fit_likelihood(loads, hours, distribution="weibull", right_censored=ran_out)


def draw_warranty(rng: np.random.Generator) -> Values:
    """End the test when about half of the bearings at the lightest load have failed."""
    loads = np.repeat([10, 12, 14, 16], 8)
    scale = rng.uniform(3000, 6000) * np.exp(-rng.uniform(0.2, 0.3) * (loads - 10))
    lives = scale * rng.weibull(rng.uniform(2, 3), loads.size)
    stop = round(float(np.median(lives[:8])))
    return {
        "loads": loads.tolist(),
        "hours": np.minimum(lives.round(), stop).astype(int).tolist(),
        "stop": stop,
        "warranty": int(round(stop * rng.choice([0.2, 0.5]), -1)),
    }


def solve_warranty(loads: Any, hours: Any, stop: int, warranty: int) -> Values:
    fit = weibull_fit(loads, hours, hours == stop)
    band = pb.percentile_band(fit, quantile=0.1, domain=(10, 16), side="lower")
    at_10 = band.evaluate(10)
    return {
        "run_outs": int(np.sum(hours == stop)),
        "estimate": at_10.estimate[0],
        "lower_bound": at_10.lower[0],
        "supported": at_10.lower[0] >= warranty,
    }


def span_of_bound(known: Values) -> tuple[float, float]:
    """With run-outs the library is more cautious than the chapter's own code. Both are right."""
    loads, hours = np.array(known["loads"]), np.array(known["hours"])
    failed, centred = hours < known["stop"], loads - loads.mean()
    fit = weibull_fit(loads, hours, ~failed)
    # The chapter's importance sampling, from normal distributions about the fit.
    steps, scale = np.random.default_rng(0).standard_normal((3, 100_000)), 2 / np.sqrt(failed.sum())
    sigmas = fit.sigma * np.exp(0.7 * scale * steps[2])
    middles = fit.coef[0] + fit.coef[1] * loads.mean() + sigmas * scale * steps[0]
    slopes = fit.coef[1] + sigmas * scale * steps[1] / loads.std()
    errors = (np.log(hours)[:, None] - middles - np.outer(centred, slopes)) / sigmas
    log_likelihood = errors[failed].sum(axis=0) - np.exp(errors.clip(max=50)).sum(axis=0)
    log_weights = log_likelihood + (2 - failed.sum()) * np.log(sigmas) + (steps**2).sum(axis=0) / 2
    weights = special.softmax(log_weights)

    lines = middles + TENTH * sigmas + np.outer(np.linspace(10, 16, 13) - loads.mean(), slopes)
    centre = lines @ weights
    shape = np.sqrt((lines - centre[:, None]) ** 2 @ weights)
    largest = np.max((centre[:, None] - lines) / shape[:, None], axis=0)
    order = np.argsort(largest)
    c = np.interp(0.95, np.cumsum(weights[order]), largest[order])
    low, high = sorted([np.exp(centre[0] - c * shape[0]), known["lower_bound"]])
    return 0.985 * low, 1.015 * high


def slips_warranty(givens: Values, key: Values) -> list[Slip]:
    loads, hours = np.array(givens["loads"]), np.array(givens["hours"])
    failed = hours < givens["stop"]
    wrong_fits = {
        "That counts the run-outs as failures.": weibull_fit(loads, hours),
        "That leaves the run-outs out.": weibull_fit(loads[failed], hours[failed]),
    }
    pointwise = pb.pointwise_band(weibull_fit(loads, hours, ~failed), quantile=0.1, side="lower")
    slips = [
        Slip("lower_bound", key["estimate"], "That is the estimate, and not its bound."),
        Slip("lower_bound", pointwise.evaluate(10).lower[0], "That is the pointwise bound."),
    ]
    for feedback, fit in wrong_fits.items():
        log_life = fit.coef[0] + 10 * fit.coef[1] + fit.sigma * TENTH
        slips.append(Slip("estimate", np.exp(log_life), feedback))
    return slips


def draw_waiting(rng: np.random.Generator) -> Values:
    """The waits are exponential about a rising line, with a spread that grows with it.

    The band for normal errors is then often too high for short queues, and too low for long ones.
    The target lies between the two upper bounds, so that the choice of band decides.
    """
    is_short = rng.random() < 0.5
    while True:
        queue = np.sort(rng.integers(1, 21, 100))
        start, slope = rng.uniform(2, 4), rng.uniform(0.4, 0.8)
        waits = start + slope * queue + rng.exponential(0.5 + queue / 3)
        length = int(rng.integers(2, 5) if is_short else rng.integers(17, 21))
        values: Values = {
            "queue": queue.tolist(),
            "waits": waits.round(2).tolist(),
            "length": length,
        }
        normal = normal_band(**values).upper[0]
        low, high = spans(values)["free_upper"]
        free = high if is_short else low
        if (normal - free if is_short else free - normal) > 0.3:
            return values | {"target": round(float(free + normal) / 2, 1)}


@functools.lru_cache(maxsize=32)
def free_band(queue: tuple[int, ...], waits: tuple[float, ...]) -> Any:
    """It is slow to find, and the draw, the key and the marking all ask for it."""
    return pb.distribution_free_band(queue, waits, quantile=0.75, domain=(1, 20))


def normal_band(queue: Any, waits: Any, length: int) -> Any:
    fit = pb.fit_linear(queue, waits)
    return pb.percentile_band(fit, quantile=0.75, domain=(1, 20)).evaluate(length)


def spans(known: Values) -> dict[str, tuple[float, float]]:
    """The bounds that the chapter's own code may give, with its simulated c and its grid of slopes.

    They run from those of a low c and few slopes to a little beyond the library's.
    """
    x, y, length = np.array(known["queue"]), np.array(known["waits"]), known["length"]
    band = free_band(tuple(x), tuple(y))
    dx, passed = x - x.mean(), np.arange(1, len(x))
    slopes = np.polyfit(x, y, 1)[0] + np.linspace(-1, 1, 101)
    heights = y - np.outer(slopes, dx)
    order = np.argsort(heights)
    statistic = (passed - 0.75 * len(x)) ** 2 / len(x)
    statistic = statistic + np.cumsum(dx[order], axis=1)[:, :-1] ** 2 / (dx @ dx)
    accepted = statistic <= 0.92 * band.critical_value
    at_length = np.sort(heights) + slopes[:, None] * (length - x.mean())
    widest = band.evaluate(length)
    slack = 0.05 * (widest.upper[0] - widest.lower[0])
    return {
        "free_lower": (widest.lower[0] - slack, at_length[:, :-1][accepted].min() + 0.01),
        "free_upper": (at_length[:, 1:][accepted].max() - 0.01, widest.upper[0] + slack),
    }


def span_of_margin(known: Values) -> tuple[float, float]:
    low, high = spans(known)["free_upper"]
    return known["target"] - high, known["target"] - low


def free_bound(name: str) -> Answer:
    about = "distribution-free, to two decimals"
    return Answer(name, about, tolerance=0.02, span=lambda known: spans(known)[name])


def solve_waiting(queue: Any, waits: Any, length: int, target: float) -> Values:
    free = free_band(tuple(queue), tuple(waits)).evaluate(length)
    normal = normal_band(queue, waits, length)
    return {
        "free_lower": free.lower[0],
        "free_upper": free.upper[0],
        "normal_lower": normal.lower[0],
        "normal_upper": normal.upper[0],
        "margin": target - free.upper[0],
        "supported": free.upper[0] <= target,
    }


def slips_waiting(givens: Values, key: Values) -> list[Slip]:
    normal = "That is from the band for normal errors."
    slips = [Slip("free_upper", key["normal_upper"], normal)]
    slips.append(Slip("free_lower", key["normal_lower"], normal))
    lower = "That is from the lower bound, which can refute the target and cannot support it."
    for bound, feedback in ("normal_upper", normal), ("free_lower", lower):
        margin = givens["target"] - key[bound]
        slips += [Slip("margin", margin, feedback), Slip("supported", margin >= 0, feedback)]
    return slips


PROBLEMS = {
    "5.1": Problem(
        title="A warranty from run-outs",
        section="eq-lives-likelihood",
        question="""\
Bearings were run under `loads` (kN) and lasted `hours`. The test ended after `stop` hours, so a
life of exactly `stop` is a run-out. Take the lives as Weibull, with a log scale that is linear in
the load. The maker wants to say that 90% of bearings outlast `warranty` hours at 10 kN.

1. Count the run-outs. At 10 kN, find the maximum-likelihood estimate of the tenth percentile, and
   the one-sided 95% lower band for that percentile from 10 to 16 kN.
2. Do the data support the warranty? Say what a run-out tells you, and what goes wrong if you count
   it as a failure or leave it out. Is your level exact?""",
        draw=draw_warranty,
        solve=solve_warranty,
        answers=[
            Answer("run_outs", "their number"),
            Answer("estimate", "in whole hours", tolerance=relative("estimate", 0.003)),
            Answer(
                "lower_bound",
                "in whole hours",
                tolerance=relative("lower_bound", 0.01),
                marks=2,
                span=span_of_bound,
            ),
            Answer(
                "supported",
                "do the data support the warranty?",
                YES_OR_NO,
                follows=lambda own: own["lower_bound"] >= own["warranty"],
            ),
        ],
        slips=slips_warranty,
        marking="""\
A run-out says that its life exceeds the stopping time, and enters the likelihood by that
probability. Both shortcuts make the longest lives look shorter, which flattens the line and
misstates the spread; they can move a low percentile either way. With censoring at a fixed time the
level is approximate, and it rests on the Weibull model.""",
    ),
    "5.2": Problem(
        title="A promise with no distribution",
        section="fig-signs-set",
        question="""\
A clinic noted the length of the `queue` as each patient came, and their `waits` in minutes. It
wants to say that three in four patients who find a queue of `length` wait less than `target`.

1. At that length, find the bounds of two 95% two-sided bands for the 75th percentile, for queues of
   1 to 20: the distribution-free band, and the UVa band for normal errors.
2. Look at the residuals. Which band would you trust, and does it support the promise? Say what that
   band still assumes, and what its freedom costs.""",
        draw=draw_waiting,
        solve=solve_waiting,
        answers=[
            free_bound("free_lower"),
            free_bound("free_upper"),
            Answer("normal_lower", "for normal errors, to two decimals", tolerance=0.01),
            Answer("normal_upper", "for normal errors, to two decimals", tolerance=0.01),
            Answer(
                "margin",
                "`target` less the bound that decides, to two decimals",
                tolerance=0.02,
                span=span_of_margin,
                follows=lambda own: own["target"] - own["free_upper"],
            ),
            Answer(
                "supported",
                "does the band that you trust support it?",
                YES_OR_NO,
                follows=lambda own: own["free_upper"] <= own["target"],
                rests_on="margin",
            ),
        ],
        slips=slips_waiting,
        marking="""\
The waits are skewed and their spread grows, so the band for normal errors has no guarantee. The
distribution-free band still needs independent observations and a straight percentile line. It is
usually the wider, and its coverage is at least the level. A promise is supported only if the upper
bound is below the target.""",
    ),
}

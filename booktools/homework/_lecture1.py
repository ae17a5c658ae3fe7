"""Lecture 1: what is being promised?"""

import math
from typing import Any

import numpy as np
from scipy import stats

import percband_lib as pb

from ._problem import YES_OR_NO, Answer, Problem, Slip, Values, plan, relative, study


def three_limits(times: Any, results: Any, quantile: float, level: float, age: int) -> Values:
    fit = pb.fit_linear(times, results)
    d = np.sqrt(1 / fit.design.n + (age - fit.design.mean) ** 2 / fit.design.sxx)
    mean, t = fit.predict(age)[0], stats.t.ppf(level, fit.df)
    noncentral = stats.nct.ppf(level, fit.df, -stats.norm.ppf(quantile) / d)
    return {
        "confidence": mean - t * fit.sigma * d,
        "prediction": mean - t * fit.sigma * np.sqrt(1 + d**2),
        "tolerance": mean - noncentral * fit.sigma * d,
    }


def draw_claim(rng: np.random.Generator) -> Values:
    values = study(rng)
    values["age"] = int(rng.integers(6, values.pop("domain")[1]))
    limits = three_limits(**values)
    gap = limits["confidence"] - limits["tolerance"]
    shift = rng.choice([-1, 1]) * rng.uniform(0.2, 0.6) * gap
    return values | {"limit": round(float(limits["tolerance"] + shift), 1)}


def solve_claim(limit: float, **givens: Any) -> Values:
    limits = three_limits(**givens)
    margin = limits["tolerance"] - limit
    return limits | {"margin": margin, "supported": margin >= 0}


def slips_claim(givens: Values, key: Values) -> list[Slip]:
    fit = pb.fit_linear(givens["times"], givens["results"])
    mean = fit.predict(givens["age"])[0]
    asked = {name: givens[name] for name in ("times", "results", "quantile", "age")}
    two_sided = three_limits(**asked, level=(1 + givens["level"]) / 2)
    estimate = mean + stats.norm.ppf(givens["quantile"]) * fit.sigma
    slips = [
        Slip("tolerance", estimate, "That estimates the percentile, with no allowance for error.")
    ]
    for name in two_sided:
        others = [other for other in two_sided if other != name]
        slips += [Slip(name, key[other], f"That is the {other} limit.") for other in others]
        slips.append(Slip(name, two_sided[name], "That is the end of a two-sided interval."))
        slips.append(Slip(name, 2 * mean - key[name], "That is the upper limit."))
    for name in "confidence", "prediction":
        margin = key[name] - givens["limit"]
        wrong = f"That is from the {name} limit, which says nothing of a proportion of the tablets."
        slips += [Slip("margin", margin, wrong), Slip("supported", margin >= 0, wrong)]
    return slips


def slips_somewhere(givens: Values, key: Values) -> list[Slip]:
    return [
        Slip("coverage", key["nominal"], "That is the coverage at one age, not at all at once."),
        Slip("coverage", 1 - key["coverage"], "That is the proportion of studies that miss."),
        Slip("standard_error", 100 * key["standard_error"], "Divide the variance by 10,000."),
    ]


def solve_somewhere(times: Any, quantile: float, level: float, domain: Any) -> Values:
    design, z = pb.Design.from_x(times), stats.norm.ppf(quantile)
    # The errors are pivots, so any line and any sigma will do: take 0 and 1.
    y = np.random.default_rng(0).standard_normal((design.n, 50_000))
    (slopes, intercepts), squares, *_ = np.polyfit(times, y, 1, full=True)
    sigma_hat = np.sqrt(squares / design.df)
    ages = np.linspace(domain[0], domain[1], 41)
    distances = np.sqrt(1 / design.n + (ages - design.mean) ** 2 / design.sxx)
    lows, highs = stats.nct.interval(level, design.df, -z / distances)
    covers = np.ones(y.shape[1], dtype=bool)
    for x, d, low, high in zip(ages, distances, lows, highs, strict=True):
        error = (intercepts + slopes * x - z) / (sigma_hat * d)
        covers &= (low <= error) & (error <= high)
    coverage = covers.mean()
    return {
        "nominal": level,
        "coverage": coverage,
        "standard_error": np.sqrt(coverage * (1 - coverage) / 10_000),
    }


PROBLEMS = {
    "1.1": Problem(
        title="Which limit backs the claim?",
        section="def-model-tolerance",
        question="""\
A batch was measured at `times` (months), and `results` are the observations, in % of the label. Its
maker claims that at the age `age`, no more than a proportion `quantile` of the tablets are below
the specification limit `limit`.

1. At that age, find three one-sided lower limits of confidence `level`: the confidence limit for
   the mean, the prediction limit for one tablet, and the tolerance limit.
2. Do the data support the claim? Say which of the three decides, and what each of the other two
   would have promised.""",
        draw=draw_claim,
        solve=solve_claim,
        answers=[
            Answer("confidence", "the confidence limit, to two decimals", tolerance=0.01),
            Answer("prediction", "the prediction limit, to two decimals", tolerance=0.01),
            Answer("tolerance", "the tolerance limit, to two decimals", tolerance=0.01, marks=2),
            Answer(
                "margin",
                "the limit that decides, less `limit`, to two decimals",
                tolerance=0.01,
                follows=lambda own: own["tolerance"] - own["limit"],
            ),
            Answer(
                "supported",
                "do the data support the claim?",
                YES_OR_NO,
                follows=lambda own: own["tolerance"] >= own["limit"],
                rests_on="margin",
            ),
        ],
        slips=slips_claim,
        marking="""\
Only the tolerance limit speaks of a proportion of the tablets. The confidence limit clears the
specification for every student, and is about the mean. The prediction limit is about one new
tablet, on average over studies. A claim that is not supported has not been shown to be false: take
a mark off for saying so.""",
    ),
    "1.2": Problem(
        title="Wrong somewhere",
        section="fig-model-misses",
        question="""\
A study will measure at `times`. At each age in `domain`, its report will give the two-sided
pointwise interval of confidence `level` for the percentile at `quantile`.

1. Simulate 10,000 studies, and find the proportion in which the intervals contain the true
   percentile at all of 41 evenly spaced ages. Give its Monte Carlo standard error. Why does it not
   matter which true line you take?
2. One reader wants the interval at 12 months, as the protocol says. Another looks along the curves
   for the age at which this batch differs most from last year's. What do you tell each?""",
        draw=plan,
        solve=solve_somewhere,
        answers=[
            Answer(
                "coverage",
                "that proportion, to three decimals",
                "proportion",
                # Four standard errors of the gap between the student's simulation and the key's.
                tolerance=relative("standard_error", 4.4),
                marks=3,
            ),
            Answer(
                "standard_error",
                "its standard error, to two digits",
                tolerance=relative("standard_error", 0.25),
                follows=lambda own: math.sqrt(own["coverage"] * (1 - own["coverage"]) / 10_000),
            ),
        ],
        slips=slips_somewhere,
        marking="""\
The standardised error is a pivot, so the line and sigma cancel. The first reader may use the
pointwise interval, since the age was fixed beforehand. The second is making multiple comparisons,
and needs a simultaneous band, or will find false differences as often as the intervals miss
somewhere.""",
    ),
}

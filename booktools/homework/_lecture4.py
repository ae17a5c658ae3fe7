"""Lecture 4: choosing, using and doubting."""

from typing import Any

import numpy as np
from scipy import stats

import percband_lib as pb

from ._problem import Answer, Problem, Slip, Values, study


def draw_label(rng: np.random.Generator) -> Values:
    """Choose a specification that both bounds meet, and a wish near one of the crossings."""
    while True:
        values = study(rng)
        fit = pb.fit_linear(values["times"], values["results"])
        values["limit"] = round(float(fit.predict(0.65 * values["domain"][1])[0]), 1)
        ask = {name: values[name] for name in ("quantile", "domain")}
        band = pb.percentile_band(fit, **ask, confidence_level=values["level"])
        found = band.crossings(values["limit"])
        if len(found.lower) == len(found.upper) == 1 and found.lower[0] > 4:
            early, late = found.lower[0], found.upper[0]
            wish = rng.choice([early - 1.5, (early + late) / 2, late + 1.5])
            return values | {"wanted": round(float(wish))}


def solve_label(
    times: Any, results: Any, quantile: float, level: float, domain: Any, limit: float, wanted: int
) -> Values:
    fit = pb.fit_linear(times, results)
    band = pb.percentile_band(fit, quantile=quantile, domain=domain, confidence_level=level)
    early, late = band.crossings(limit).lower[0], band.crossings(limit).upper[0]
    return {
        "mean_meets": (limit - fit.coef[0]) / fit.coef[1],
        "lower_meets": early,
        "upper_meets": late,
        "promise": int(early),
        "wish": wish(wanted, early, late),
    }


def wish(wanted: int, early: float, late: float) -> str:
    if wanted <= early:
        return "supported"
    return "refuted" if wanted > late else "open"


def draw_fault(rng: np.random.Generator) -> Values:
    times = np.repeat([0, 3, 6, 9, 12, 18, 24, 36], 8)
    fault = str(rng.choice(["none", "curvature", "growing spread"]))
    sigma = rng.uniform(0.3, 0.5)
    mean = rng.uniform(100, 102) - rng.uniform(0.1, 0.2) * times
    if fault == "curvature":
        mean -= 2 * sigma * times * (36 - times) / 18**2
    spread = sigma * (1 + times / 10 * (fault == "growing spread"))
    results = rng.normal(mean, spread).round(2)
    return {"times": times.tolist(), "results": results.tolist(), "_fault": fault}


def solve_fault(times: Any, results: Any) -> Values:
    line, parabola = pb.fit_linear(times, results), pb.fit_linear(times, results, degree=2)
    residuals = results - line.predict(times)
    gain = line.sigma**2 * line.df - parabola.sigma**2 * parabola.df
    band = pb.percentile_band(line, quantile=0.05, domain=(0, 36))
    return {
        "lower_bound": band.evaluate(36).lower[0],
        "p_curvature": stats.f.sf(gain / parabola.sigma**2, 1, parabola.df),
        "p_spread": stats.pearsonr(times, abs(residuals)).pvalue,
        "p_normality": stats.shapiro(residuals).pvalue,
    }


def slips_label(givens: Values, key: Values) -> list[Slip]:
    return [
        Slip("lower_meets", key["upper_meets"], "That is where the upper bound meets it."),
        Slip("upper_meets", key["lower_meets"], "That is where the lower bound meets it."),
        Slip(
            "promise", key["promise"] + 1, "That is rounded up, to beyond what the band supports."
        ),
        Slip("promise", int(key["mean_meets"]), "That is from the mean line."),
        Slip("promise", int(key["upper_meets"]), "That is from the upper bound."),
    ]


def slips_fault(givens: Values, key: Values) -> list[Slip]:
    fit = pb.fit_linear(givens["times"], givens["results"])
    pointwise = pb.pointwise_band(fit, quantile=0.05, domain=(0, 36)).evaluate(36).lower[0]
    one_sided = pb.percentile_band(fit, quantile=0.05, domain=(0, 36), side="lower")
    return [
        Slip("lower_bound", pointwise, "That is the pointwise bound."),
        Slip("lower_bound", one_sided.evaluate(36).lower[0], "That is from the one-sided band."),
    ]


def p_value(name: str, about: str) -> Answer:
    return Answer(name, f"{about}, to three decimals", "proportion", tolerance=0.002)


PROBLEMS = {
    "4.1": Problem(
        title="The date on the label",
        section="thm-tablets-sideways",
        question="""\
A batch was measured at `times`, and `results` are the observations, one tablet each. At most a
proportion `quantile` of the tablets may be below the specification limit `limit`. The sales office
wants a shelf life of `wanted` months.

1. Find when the fitted mean line meets the specification limit, and when each bound of the UVa band
   does, for the confidence `level` on `domain`.
2. In at most 100 words, tell the office what you can promise, in whole months. Do the data support
   their wish, refute it, or leave it open? Would a larger study help?""",
        draw=draw_label,
        solve=solve_label,
        answers=[
            Answer("mean_meets", "in months, to one decimal", tolerance=0.06),
            Answer("lower_meets", "in months, to one decimal", tolerance=0.06),
            Answer("upper_meets", "in months, to one decimal", tolerance=0.06),
            Answer("promise", "in whole months", follows=lambda own: int(own["lower_meets"])),
            Answer(
                "wish",
                "the office's wish",
                ("supported", "refuted", "open"),
                follows=lambda own: wish(own["wanted"], own["lower_meets"], own["upper_meets"]),
            ),
        ],
        slips=slips_label,
        marking="""\
The promise is the lower crossing, rounded down. A wish between the crossings is open, and more data
could settle it either way. A wish beyond the upper crossing is refuted, and more data would not
help. Look for both percentages explained, and for the assumption of normality.""",
    ),
    "4.2": Problem(
        title="Would you sign it?",
        section="tab-assumptions-power",
        question="""\
A study has eight observations at each of eight ages. It may follow the model, or it may have one
fault.

1. Find the lower bound at 36 months of the 95% UVa band for the fifth percentile, from 0 to 36
   months. Plot or list the residuals, and give three $p$-values: the $F$ test of a parabola, the
   Pearson correlation of the absolute residuals with time, and the Shapiro–Wilk test.
2. Would you sign that bound? If not, say whether it is too high or too low, and what you would do.
   Either way, name one fault that none of your checks could have seen, and how you would find out.
""",
        draw=draw_fault,
        solve=solve_fault,
        answers=[
            Answer("lower_bound", "at 36 months, to two decimals", tolerance=0.01, marks=2),
            p_value("p_curvature", "the F test"),
            p_value("p_spread", "the correlation, two-sided"),
            p_value("p_normality", "the Shapiro-Wilk test"),
        ],
        slips=slips_fault,
        marking="""\
Mark the reasoning from the student's own p-values: a test can miss a planted fault, or object when
there is none. With growing spread the bound at 36 months is too high. With this curvature the mean
lies above the line there, so the bound is too low at 36 months and unsafe in the middle. Averaged
observations, a mild skew and shared runs can all pass; one has to ask how the data were made.""",
    ),
}

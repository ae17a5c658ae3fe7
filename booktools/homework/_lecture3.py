"""Lecture 3: finding the constants."""

from typing import Any

import numpy as np

import percband_lib as pb

from ._problem import YES_OR_NO, Answer, Problem, Slip, Values, plan, relative, stretch


def constant_and_error(times: Any, quantile: float, level: float, domain: Any) -> Values:
    design = pb.Design.from_x(times)
    ask: Values = {"quantile": quantile, "domain": domain, "form": "UV"}
    c = pb.critical_constants(design, **ask, confidence_level=level).lower
    # A simulated quantile's error is that of its proportion, over the slope of the coverage.
    above = pb.coverage_probability(design, **ask, lower=c + 0.001, upper=c + 0.001)
    error = np.sqrt(level * (1 - level) / 100_000) / ((above - level) / 0.001)
    return {"c": c, "standard_error": error}


def draw_report(rng: np.random.Generator) -> Values:
    """Far out in a tail the upper bound hardly ever fails, and to forget it would go unseen."""
    values = plan(rng) | {"quantile": float(rng.choice([0.35, 0.4, 0.45]))}
    c, error = constant_and_error(**values).values()
    off = rng.choice([rng.uniform(0.5, 1.2), rng.uniform(9, 14)])
    return values | {"reported": round(float(c + rng.choice([-1, 1]) * off * error), 3)}


def solve_report(reported: float, **givens: Any) -> Values:
    answers = constant_and_error(**givens)
    c, error = answers.values()
    return answers | {
        "millions": 0.1 * (error / 0.001) ** 2,
        "errors_off": (reported - c) / error,
        "believable": abs(reported - c) < 3 * error,
    }


def draw_pairs(rng: np.random.Generator) -> Values:
    values = plan(rng)
    if rng.random() < 0.5:  # Or the right pair would always be the one with c1 > c2.
        values["quantile"] = 1 - values["quantile"]
    design = pb.Design.from_x(values["times"])
    ask = {name: values[name] for name in ("quantile", "domain")}
    best, even, short = (
        pb.critical_constants(design, **ask, confidence_level=level, form=form)
        for form, level in [
            ("UVa", values["level"]),
            ("UV", values["level"]),
            ("UVa", 1 - rng.uniform(1.5, 2) * (1 - values["level"])),
        ]
    )
    pairs = [(c.lower, c.upper) for c in (best, even, short)] + [(best.upper, best.lower)]
    for name, i in zip("abcd", rng.permutation(4), strict=True):
        values[f"pair_{name}"] = (round(pairs[i][0], 4), round(pairs[i][1], 4))
    return values


def solve_pairs(times: Any, quantile: float, level: float, domain: Any, **pairs: Any) -> Values:
    design, answers = pb.Design.from_x(times), Values()
    for name, (c1, c2) in pairs.items():
        ask: Values = {"quantile": quantile, "domain": domain, "form": "UV"}
        coverage = pb.coverage_probability(design, **ask, lower=c1, upper=c2)
        area = pb.theory.region_area(design, **ask, lower=c1, upper=c2)
        answers |= {f"coverage_{name[-1]}": coverage, f"area_{name[-1]}": area}
    return answers | {"use": best_pair(answers | {"level": level})}


def best_pair(known: Values) -> str:
    valid = [name for name in "abcd" if known[f"coverage_{name}"] > known["level"] - 0.0005]
    return min(valid, key=lambda name: known[f"area_{name}"])


def slips_report(givens: Values, key: Values) -> list[Slip]:
    level = givens["level"]
    binomial = np.sqrt(level * (1 - level) / 100_000)
    linear = 0.1 * key["standard_error"] / 0.001
    design = pb.Design.from_x(givens["times"])
    ask = {name: givens[name] for name in ("quantile", "domain")}
    one_sided = pb.critical_constants(
        design, **ask, confidence_level=level, form="UV", side="lower"
    )
    return [
        Slip("c", one_sided.lower, "That leaves out the upper bound: take the largest |R(x)|."),
        Slip("standard_error", binomial, "That is the error of a proportion, not of a quantile."),
        Slip("millions", linear, "The error falls as the square root of the number of draws."),
    ]


def slips_pairs(givens: Values, key: Values) -> list[Slip]:
    k = stretch(pb.Design.from_x(givens["times"]), givens["quantile"], "UV")
    slips = []
    for name in "abcd":
        slips += [
            Slip(f"area_{name}", k * key[f"area_{name}"], "That is kA, and not A."),
            Slip(
                f"coverage_{name}",
                1 - key[f"coverage_{name}"],
                "That is the probability of a miss.",
            ),
        ]
        if name == key["use"]:
            continue
        if key[f"coverage_{name}"] > givens["level"] - 0.0005:
            slips.append(
                Slip("use", name, "That pair has the level, but a larger area than need be.")
            )
        else:
            slips.append(Slip("use", name, "That pair falls short of the level."))
    return slips


PROBLEMS = {
    "3.1": Problem(
        title="A colleague's constant",
        section="check-constants-data",
        question="""\
A colleague simulated 100,000 pivots to find the constant $c$ of the symmetric UV band for `times`,
`quantile`, `level` and `domain`, and reports the value `reported`.

1. Run that simulation yourself, without `pb.critical_constants`. Give $c$ and its Monte Carlo
   standard error. How many draws would bring that error down to 0.001?
2. Can chance explain the gap between your value and your colleague's? Bear in mind that both are
   simulated. What would you do to settle it?""",
        draw=draw_report,
        solve=solve_report,
        answers=[
            Answer("c", "to three decimals", tolerance=relative("standard_error", 4), marks=2),
            Answer("standard_error", "that of your c, to two digits", factor=2),
            Answer(
                "millions",
                "the draws for an error of 0.001, in millions",
                factor=4,
                follows=lambda own: 0.1 * (own["standard_error"] / 0.001) ** 2,
            ),
            Answer(
                "believable",
                "can chance explain the gap?",
                YES_OR_NO,
                follows=lambda own: (
                    abs(own["reported"] - own["c"]) < 3 * 1.4 * own["standard_error"]
                ),
            ),
        ],
        slips=slips_report,
        marking="""\
The key has the exact constant. The gap between two simulations has a standard error about 1.4 times
that of one. The way to settle it is to integrate, and not to simulate for longer.""",
    ),
    "3.2": Problem(
        title="Four pairs on offer",
        section="thm-constants-boundary",
        question="""\
Four programs give four pairs $(c_1, c_2)$ for the form UV, all for the same `times`, `quantile`,
`level` and `domain`.

1. Compute each pair's coverage by the boundary integral, to three decimals, and the area $A$ of its
   region.
2. Which pair would you use? Say what is wrong with each of the others, and guess what its program
   did. Two pairs have the same area: why do their coverages differ?""",
        draw=draw_pairs,
        solve=solve_pairs,
        answers=[
            *(
                Answer(f"coverage_{name}", "to three decimals", "proportion", tolerance=0.001)
                for name in "abcd"
            ),
            *(
                Answer(f"area_{name}", "to four digits", tolerance=relative(f"area_{name}", 0.005))
                for name in "abcd"
            ),
            Answer("use", "the pair that you would use", tuple("abcd"), marks=2, follows=best_pair),
        ],
        slips=slips_pairs,
        marking="""\
The pair of least area falls short of the level, so area ranks only the exact pairs. The symmetric
pair is valid but wasteful. The best pair also appears with its constants exchanged, as if for the
opposite percentile: the region is mirrored and the pivot's skewed distribution is not.""",
    ),
}

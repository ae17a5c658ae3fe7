"""Lecture 2: from a band to a region."""

import math
from typing import Any

import numpy as np
from scipy import stats

import percband_lib as pb

from ._problem import YES_OR_NO, Answer, Problem, Slip, Values, plan, relative, stretch, study


def draw_regions(rng: np.random.Generator) -> Values:
    values = plan(rng)
    ask = {name: values[name] for name in ("quantile", "domain")}
    design, level = pb.Design.from_x(values["times"]), values.pop("level")
    for name, form in {"uv": str(rng.choice(["UV", "UVa"])), "sb": "SBa"}.items():
        c = pb.critical_constants(design, **ask, confidence_level=level, form=form)
        values[f"{name}_constants"] = (round(c.lower, 3), round(c.upper, 3))
    return values


def shape_at(phi: float, constants: Any) -> str:
    return "full" if min(constants) + max(constants) * math.cos(phi) >= 0 else "trimmed"


def solve_regions(
    times: Any, quantile: float, domain: Any, uv_constants: Any, sb_constants: Any
) -> Values:
    design, answers = pb.Design.from_x(times), Values()
    for form, (c1, c2) in {"UV": uv_constants, "SB": sb_constants}.items():
        ask: Values = {"quantile": quantile, "domain": domain, "form": form}
        phi = pb.theory.angle(design, **ask)
        k = stretch(design, quantile, form)
        area = pb.theory.region_area(design, **ask, lower=c1, upper=c2)
        name = form.lower()
        answers |= {f"{name}_phi": phi, f"{name}_shape": shape_at(phi, (c1, c2))}
        answers |= {f"{name}_area": area, f"{name}_kA": k * area}
    ratio = answers["uv_kA"] / answers["sb_kA"]
    return answers | {"ratio": ratio, "better": "UV" if ratio < 1 else "SB"}


def area_at(phi: float, constants: Any) -> float:
    """The chapter's formula, for following a student's own angle."""
    low, high = sorted(constants)
    if shape_at(phi, constants) == "full":
        squares = low**2 + high**2
        return squares * phi / 2 + (2 * low * high + squares * math.cos(phi)) / math.sin(phi)
    arc = high**2 * (math.pi - phi / 2 - math.acos(low / high))
    return arc + low**2 * phi / 2 + low * math.sqrt(high**2 - low**2)


def ratio_of(own: Values) -> float:
    """Each A is the student's own. SB has k = 1."""
    design = pb.Design.from_x(own["times"])
    return own["uv_area"] * stretch(design, own["quantile"], "UV") / own["sb_area"]


def slips_regions(givens: Values, key: Values) -> list[Slip]:
    ratio, by_area = key["uv_area"] / key["sb_area"], "That goes by A, but only kA compares forms."
    slips = [
        Slip("ratio", ratio, by_area),
        Slip("better", "UV" if ratio < 1 else "SB", by_area),
        Slip("uv_area", key["uv_kA"], "That is kA, and not A."),
    ]
    for name in "uv", "sb":
        phi = key[f"{name}_phi"]
        slips += [
            Slip(f"{name}_phi", np.degrees(phi), "That is in degrees."),
            Slip(f"{name}_phi", phi / 2, "That is half of the angle between the domain's ends."),
        ]
    return slips


def region_answers(form: str) -> list[Answer]:
    name = form.lower()
    return [
        Answer(f"{name}_phi", f"{form}'s angle, in radians, to three decimals", tolerance=0.005),
        Answer(
            f"{name}_shape",
            f"{form}'s spindle",
            ("full", "trimmed"),
            follows=lambda own: shape_at(own[f"{name}_phi"], own[f"{name}_constants"]),
        ),
        Answer(
            f"{name}_area",
            f"{form}'s area A, to four digits",
            tolerance=relative(f"{name}_area", 0.005),
            follows=lambda own: area_at(own[f"{name}_phi"], own[f"{name}_constants"]),
        ),
    ]


def draw_candidate(rng: np.random.Generator) -> Values:
    """Take a line near the chord of the lower bound, which bulges above that chord."""
    values = study(rng)
    band = _band(**values)
    start, stop = values["domain"]
    first, middle, last = band.evaluate([start, (start + stop) / 2, stop]).lower
    bulge = middle - (first + last) / 2
    lift = bulge * rng.choice([-1, 0.4, 2.2])  # out at the ends, out only between them, or in
    slope = (last - first) / (stop - start)
    return values | {"intercept": round(float(first + lift), 3), "slope": round(float(slope), 5)}


def _band(times: Any, results: Any, quantile: float, level: float, domain: Any) -> pb.Band:
    fit = pb.fit_linear(times, results)
    return pb.percentile_band(fit, quantile=quantile, domain=domain, confidence_level=level)


def solve_candidate(intercept: float, slope: float, **givens: Any) -> Values:
    band = _band(**givens)
    fit, design, c = band.fit, band.fit.design, band.constants
    delta = stats.norm.ppf(givens["quantile"]) * np.sqrt(design.n)
    gap = fit.predict(design.mean)[0] - (intercept + slope * design.mean)
    v1 = (gap * np.sqrt(design.n) / fit.sigma + delta / c.theta) / np.sqrt(1 + delta**2 * c.xi)
    v2 = (fit.coef[1] - slope) * np.sqrt(design.sxx) / fit.sigma
    point = {"v1": v1, "v2": v2}
    return point | verdicts(givens | point)


def verdicts(known: Values) -> Values:
    """What follows from the point (v1, v2)."""
    design = pb.Design.from_x(known["times"])
    ask = {name: known[name] for name in ("quantile", "domain")}
    c = pb.critical_constants(design, **ask, confidence_level=known["level"])
    t = np.linspace(*pb.theory.signed_angles(design, **ask, form="UV"), 2001)
    r = known["v1"] * np.cos(t) + known["v2"] * np.sin(t)
    inside = (-c.upper <= r) & (r <= c.lower)
    return {
        "largest": r.max(),
        "largest_at_ends": max(r[0], r[-1]),
        "c1": c.lower,
        "inside_at_ends": inside[0] and inside[-1],
        "ruled_out": not inside.all(),
    }


def from_point(name: str, about: str, **rest: Any) -> Answer:
    return Answer(name, about, follows=lambda own: verdicts(own)[name], **rest)


def slips_candidate(givens: Values, key: Values) -> list[Slip]:
    sign = "The sign is wrong: take the estimate less the supplier's line."
    ends = "That looks only at the two ends. The bounds are curved between them."
    return [
        Slip("v1", -key["v1"], sign),
        Slip("v2", -key["v2"], sign),
        Slip("largest", verdicts(givens | key)["largest_at_ends"], ends),
        Slip("ruled_out", not key["inside_at_ends"], ends),
    ]


PROBLEMS = {
    "2.1": Problem(
        title="Two spindles",
        section="thm-region-area",
        question="""\
A study measures at `times`, and asks about the percentile at `quantile` on `domain`. Two bands of
the same level are on offer. One has the form UV, with $(c_1, c_2)$ = `uv_constants`. The other has
the form SB, with `sb_constants`.

1. For each, find the angle $\\phi$, say whether its spindle is full or trimmed, and compute its
   area $A$ from the formulas of the chapter.
2. A colleague picks the band with the smaller $A$. Is the reasoning sound? Which band would you
   take, and what does your number measure?""",
        draw=draw_regions,
        solve=solve_regions,
        answers=[
            *region_answers("UV"),
            *region_answers("SB"),
            Answer(
                "ratio",
                "the number that you choose by, for UV over that for SB, to three decimals",
                tolerance=relative("ratio", 0.01),
                follows=ratio_of,
            ),
            Answer(
                "better",
                "the band that you would take",
                ("UV", "SB"),
                follows=lambda own: "UV" if ratio_of(own) < 1 else "SB",
                rests_on="ratio",
            ),
        ],
        slips=slips_regions,
        marking="""\
Each form draws its region to its own scale, so A cannot compare them, even when it happens to pick
the winner. kA is proportional to the area of the lines (intercept, slope) that the band keeps. A
good answer adds that the choice uses no observations, and so leaves the level exact.""",
    ),
    "2.2": Problem(
        title="Is this line ruled out?",
        section="eq-region-candidate",
        question="""\
A batch was measured at `times`, and `results` are the observations. A supplier says that its
percentile line at `quantile` is `intercept + slope * x`. Use the UVa band of confidence `level` on
`domain`; the library may give you its constants.

1. Find the line's point $(v_1, v_2)$, and its largest standardised error on the domain. Draw the
   point with the region, or say in words which part of the region's edge is nearest to it, and on
   which side of that edge it lies.
2. Is the line inside the band at both ends of the domain? Is it ruled out? Explain to the supplier
   why these are different questions, and what your verdict does not prove.""",
        draw=draw_candidate,
        solve=solve_candidate,
        answers=[
            Answer("v1", "the first coordinate, to two decimals", tolerance=0.01),
            Answer("v2", "the second coordinate, to two decimals", tolerance=0.01),
            from_point(
                "largest", "the largest R(x), with its sign, to two decimals", tolerance=0.015
            ),
            from_point(
                "inside_at_ends", "is the line inside the band at both ends?", form=YES_OR_NO
            ),
            from_point("ruled_out", "is the line ruled out?", form=YES_OR_NO),
        ],
        slips=slips_candidate,
        marking="""\
The bounds are curved, so a straight line can pass at both ends and fail between them: its point
lies beyond the arc, but inside both tangents. A line that is not ruled out has not been shown to be
true. A true line is ruled out with a probability of one less the level.""",
    ),
}

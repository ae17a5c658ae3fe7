"""Each problem tells right from wrong: the book's own route scores, and each named slip does not.

The routes round as the problems ask, and use the chapters' own functions where those have some.
"""

import ast
import re
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

import percband_lib as pb
from booktools.homework import PROBLEMS, draw
from booktools.homework._course import solve
from booktools.homework._form import checked
from booktools.homework._problem import public
from booktools.homework._scoring import score
from booktools.labels import places
from booktools.pages import CHAPTERS, cells

STUDENTS = 20
NAMED = re.compile(r"You gave \S+ [A-Z](?!he answer is)")
each_problem = pytest.mark.parametrize("number", PROBLEMS)


@cache
def cases(number):
    problem = PROBLEMS[number]
    return [solve(problem, draw(problem, "a class", str(i))) for i in range(STUDENTS)]


def marks(number, case, values):
    forms = {answer.name: answer.form for answer in PROBLEMS[number].answers}
    given = {name: checked(values[name], form) for name, form in forms.items()}
    return score(PROBLEMS[number], case, given, {})


def full(number):
    return sum(answer.marks for answer in PROBLEMS[number].answers)


@cache
def definitions(page):
    code = [cell.source for cell in cells(CHAPTERS / f"{page}.md") if cell.cell_type == "code"]
    found = [node for node in ast.parse("\n".join(code)).body if isinstance(node, ast.FunctionDef)]
    return compile(ast.Module(found, []), page, "exec")


def chapter(page, **names):
    """Return a chapter's functions, for which `names` stand in the place of its variables."""
    names |= {"np": np, "stats": stats, "optimize": optimize}
    exec(definitions(page), names)
    return names


def three_limits(rng, times, results, quantile, level, age, limit):
    fit = pb.fit_linear(times, results)
    mean, t = fit.predict(age)[0], stats.t.ppf(level, fit.df)
    d2 = 1 / len(times) + (age - times.mean()) ** 2 / np.sum((times - times.mean()) ** 2)
    band = pb.pointwise_band(fit, quantile=quantile, confidence_level=level, side="lower")
    tolerance = round(band.evaluate(age).lower[0], 2)
    return {
        "confidence": round(mean - t * fit.sigma * np.sqrt(d2), 2),
        "prediction": round(mean - t * fit.sigma * np.sqrt(1 + d2), 2),
        "tolerance": tolerance,
        "margin": tolerance - limit,
        "supported": band.evaluate(age).lower[0] >= limit,
    }


def wrong_somewhere(rng, times, quantile, level, domain):
    design, z = pb.Design.from_x(times), stats.norm.ppf(quantile)
    t1, t2 = pb.theory.draw_pivots(design, quantile=quantile, draws=10_000, rng=rng).T
    s = (np.linspace(*domain, 41)[:, None] - design.mean) / np.sqrt(design.sxx)
    d = np.sqrt(1 / design.n + s**2)
    low, high = stats.nct.interval(level, design.df, -z / d)
    r = (t1 / np.sqrt(design.n) + s * t2) / d
    p = np.all((low < r) & (r < high), axis=0).mean()
    return {"coverage": round(p, 3), "standard_error": round(np.sqrt(p * (1 - p) / 10_000), 4)}


def two_spindles(rng, times, quantile, domain, **constants):
    design, found, kA = pb.Design.from_x(times), {}, {}
    for name in "uv", "sb":
        low, high = sorted(constants[f"{name}_constants"])
        phi = round(pb.theory.angle(design, quantile=quantile, domain=domain, form=name.upper()), 3)
        area = chapter("region")["area"](low, high, phi)
        found[f"{name}_shape"] = "full" if low + high * np.cos(phi) >= 0 else "trimmed"
        found |= {f"{name}_phi": phi, f"{name}_area": float(f"{area:.4g}")}
        xi = pb.theory.form_parameters(name.upper(), design.df).xi
        kA[name] = area * np.sqrt(1 + design.n * stats.norm.ppf(quantile) ** 2 * xi)
    return found | {"ratio": round(kA["uv"] / kA["sb"], 3), "better": min(kA, key=kA.get)}


def ruled_out(rng, times, results, quantile, level, domain, intercept, slope):
    """Read the standardised error off the band, whose half-widths are c times the shape."""
    fit = pb.fit_linear(times, results)
    band = pb.percentile_band(fit, quantile=quantile, domain=domain, confidence_level=level)
    c, x = band.constants, np.append(np.linspace(*domain, 201), times.mean())
    at = band.evaluate(x)
    r = c.lower + (at.lower - intercept - slope * x) * (c.lower + c.upper) / (at.upper - at.lower)
    inside = (-c.upper <= r[:-1]) & (r[:-1] <= c.lower)
    return {
        "v1": round(r[-1], 2),
        "v2": round((fit.coef[1] - slope) * np.sqrt(fit.design.sxx) / fit.sigma, 2),
        "largest": round(r[:-1].max(), 2),
        "inside_at_ends": inside[0] and inside[-1],
        "ruled_out": not inside.all(),
    }


def a_constant(rng, times, quantile, level, domain, reported):
    design, form = pb.Design.from_x(times), {"quantile": quantile, "form": "UV"}
    t_a, t_b = pb.theory.signed_angles(design, **form, domain=domain)
    largest = chapter("constants", t_a=t_a, t_b=t_b)["largest"]
    v1, v2 = pb.theory.draw_pivots(design, **form, draws=100_000, rng=rng).T
    worst = np.maximum(largest(v1, v2), largest(-v1, -v2))
    c = np.quantile(worst, level)
    error = stats.sem([np.quantile(group, level) for group in np.split(worst, 25)])
    return {
        "c": round(c, 3),
        "standard_error": float(f"{error:.2g}"),
        "millions": 0.1 * (error / 0.001) ** 2,
        "believable": abs(c - reported) < 3 * np.sqrt(2) * error,
    }


def four_pairs(rng, times, quantile, level, domain, **pairs):
    design, found, valid = pb.Design.from_x(times), {}, {}
    ask = {"quantile": quantile, "domain": domain, "form": "UV"}
    for name in "abcd":
        c1, c2 = pairs[f"pair_{name}"]
        coverage = round(pb.coverage_probability(design, **ask, lower=c1, upper=c2), 3)
        area = chapter("region")["area"](c1, c2, pb.theory.angle(design, **ask))
        found |= {f"coverage_{name}": coverage, f"area_{name}": float(f"{area:.4g}")}
        valid |= {name: area} if coverage >= level else {}
    return found | {"use": min(valid, key=valid.get)}


def the_label(rng, times, results, quantile, level, domain, limit, wanted):
    fit = pb.fit_linear(times, results)
    band = pb.percentile_band(fit, quantile=quantile, domain=domain, confidence_level=level)
    x = np.linspace(*domain, 5001)
    curves = fit.predict(x), band.evaluate(x).lower, band.evaluate(x).upper
    mean, early, late = (x[np.argmax(curve < limit)] for curve in curves)
    return {
        "mean_meets": round(mean, 1),
        "lower_meets": round(early, 1),
        "upper_meets": round(late, 1),
        "promise": int(early),
        "wish": ["supported", "open", "refuted"][np.searchsorted([early, late], wanted)],
    }


def would_you_sign(rng, times, results):
    fit = pb.fit_linear(times, results)
    residuals = results - fit.predict(times)
    (square, *_), covariance = np.polyfit(times, results, 2, cov=True)
    t = square / np.sqrt(covariance[0, 0])
    band = pb.percentile_band(fit, quantile=0.05, domain=(0, 36))
    return {
        "lower_bound": round(band.evaluate(36).lower[0], 2),
        "p_curvature": round(2 * stats.t.sf(abs(t), len(times) - 3), 3),
        "p_spread": round(stats.linregress(times, abs(residuals)).pvalue, 3),
        "p_normality": round(stats.shapiro(residuals).pvalue, 3),
    }


def a_warranty(rng, loads, hours, stop, warranty):
    book, ran_out, z = chapter("lives"), hours == stop, np.log(-np.log(0.9))
    fit = pb.fit_likelihood(loads, hours, distribution="weibull", right_censored=ran_out)
    start = fit.coef[0] + fit.coef[1] * loads.mean(), fit.coef[1], fit.sigma
    middles, slopes, sigmas, w = book["candidates"](
        loads, np.log(hours), ran_out, book["weibull"], start
    )
    lines = middles + z * sigmas + np.outer(np.linspace(10, 16, 7) - loads.mean(), slopes)
    centre = lines @ w
    shape = np.sqrt((lines - centre[:, None]) ** 2 @ w)
    worst = np.max((centre[:, None] - lines) / shape[:, None], axis=0)
    bound = np.exp(centre - book["weighted_quantile"](worst, w, 0.95) * shape)[0]
    return {
        "run_outs": ran_out.sum(),
        "estimate": round(np.exp(fit.coef[0] + 10 * fit.coef[1] + z * fit.sigma)),
        "lower_bound": round(bound),
        "supported": bound >= warranty,
    }


def a_promise(rng, queue, waits, length, target):
    book, fit = chapter("signs", level=0.95), pb.fit_linear(queue, waits)
    c = book["critical_value"](queue, 0.75, rng)
    lines = book["accepted"](queue, waits, 0.75, c, fit.coef[1] + np.linspace(-3, 3, 1201))
    values = lines[:, 0] + lines[:, 1] * (length - queue.mean())
    normal = pb.percentile_band(fit, quantile=0.75, domain=(1, 20)).evaluate(length)
    return {
        "free_lower": round(values.min(), 2),
        "free_upper": round(values.max(), 2),
        "normal_lower": round(normal.lower[0], 2),
        "normal_upper": round(normal.upper[0], 2),
        "margin": round(target - values.max(), 2),
        "supported": values.max() <= target,
    }


ROUTES = {
    "1.1": three_limits,
    "1.2": wrong_somewhere,
    "2.1": two_spindles,
    "2.2": ruled_out,
    "3.1": a_constant,
    "3.2": four_pairs,
    "4.1": the_label,
    "4.2": would_you_sign,
    "5.1": a_warranty,
    "5.2": a_promise,
}


@each_problem
def test_the_books_own_route_earns_every_mark(number):
    rng, lost = np.random.default_rng(1), []
    for case in cases(number):
        givens = {k: np.array(v) if type(v) is list else v for k, v in public(case.givens).items()}
        earned, lines = marks(number, case, ROUTES[number](rng, **givens))
        lost += [lines] if earned < full(number) else []
    assert not lost


@each_problem
def test_each_named_slip_loses_marks_and_is_named(number):
    """A slip's value can come close to the right one by chance, but only for a rare student."""
    unseen = defaultdict(int)
    for case in cases(number):
        routes = defaultdict(dict)  # A slip is known by its feedback, and may spoil several values.
        for slip in PROBLEMS[number].slips(*case):
            routes[slip.feedback][slip.answer] = slip.value
        for feedback, values in routes.items():
            earned, lines = marks(number, case, case.key | values)
            unseen[feedback] += earned == full(number)
            assert earned == full(number) or NAMED.search(" ".join(lines))
    print({k: v for k, v in unseen.items() if v})
    assert unseen and max(unseen.values()) <= STUDENTS / 10, unseen


@pytest.mark.parametrize(
    ("number", "verdict", "outcomes"),
    [
        ("1.1", "supported", {True, False}),
        ("2.1", "better", {"UV", "SB"}),
        ("2.2", "ruled_out", {True, False}),
        ("3.1", "believable", {True, False}),
        ("3.2", "use", set("abcd")),
        ("4.1", "wish", {"supported", "open", "refuted"}),
        ("4.2", "_fault", {"none", "curvature", "growing spread"}),
        ("5.1", "supported", {True, False}),
        ("5.2", "supported", {True, False}),
    ],
)
def test_the_right_verdict_differs_between_students(number, verdict, outcomes):
    assert {(case.givens | case.key)[verdict] for case in cases(number)} == outcomes


def test_the_choice_of_band_decides_every_students_promise():
    for givens, key in cases("5.2"):
        assert key["supported"] != (key["normal_upper"] <= givens["target"])


def test_the_wrong_limit_earns_no_verdict_even_when_that_is_right():
    for case in cases("1.1"):
        margin = case.key["confidence"] - case.givens["limit"]
        assert margin > 0  # as the note on marking says
        earned, _ = marks("1.1", case, case.key | {"margin": margin, "supported": True})
        assert earned == full("1.1") - 2


@pytest.mark.parametrize(
    ("number", "wrong", "lost"),
    [
        (
            "1.1",
            lambda key, limit, **_: {"tolerance": limit + 9, "margin": 9, "supported": True},
            2,
        ),
        ("1.2", lambda key, **_: {"coverage": 0.1, "standard_error": 0.003}, 3),
        ("3.1", lambda key, **_: {"standard_error": 1, "millions": 1e5, "believable": True}, 1),
        ("4.1", lambda key, **_: {"lower_meets": 0.5, "promise": 0}, 1),
    ],
)
def test_a_value_that_follows_from_a_wrong_one_keeps_its_marks(number, wrong, lost):
    case = cases(number)[0]
    earned, lines = marks(number, case, case.key | wrong(case.key, **case.givens))
    assert earned == full(number) - lost and "follows from your own values" in " ".join(lines)


def test_an_area_follows_from_the_students_own_angle():
    case = cases("2.1")[0]
    for phi in 0.4, 3.1:  # a full spindle, and a trimmed one
        area = chapter("region")["area"](*case.givens["sb_constants"], phi)
        lines = marks("2.1", case, case.key | {"sb_phi": phi, "sb_area": area}).lines
        assert re.search(r"sb_area: 1 of 1. \S+ follows", " ".join(lines))


@pytest.mark.parametrize(
    ("right", "given", "is_named"),
    [(97.26, 97.3, True), (97.26, 97.2, True), (97.26, 97, True), (97.26, 97.4, False)]
    + [(97.26, 100, False), (1234.5, 1200, True), (-0.36, -0.4, True), (0.36, -0.3, False)],
)
def test_rounding_is_named(right, given, is_named):
    givens, key = cases("1.1")[0]
    case = type(cases("1.1")[0])(givens, key | {"confidence": right})
    line = marks("1.1", case, case.key | {"confidence": given}).lines[0]
    assert line.startswith("confidence: 0 of 1") and ("rounded" in line) == is_named


@each_problem
def test_the_section_to_read_exists(number):
    assert PROBLEMS[number].section in places(CHAPTERS)

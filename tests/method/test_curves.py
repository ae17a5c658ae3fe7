"""Polynomials and several covariates."""

import itertools
import json
import math
import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from scipy import integrate, optimize, stats

import percband_lib as pb
from percband_lib._core.engine import rays, validate
from percband_lib._core.model import standard_terms

INF = math.inf
RNG = np.random.default_rng(1)
X = np.linspace(0, 10, 14)
TABLE = RNG.normal(size=(14, 5)) @ (np.eye(5) + 0.5) + [0, 3, -50, 1, 2]
Y = 5 + 2 * X - 0.2 * X**2 + 0.3 * RNG.normal(size=14)


def model(degree=1, columns=0):
    """The fit, and its plain model matrix at any points."""
    if columns:
        return pb.fit_linear(TABLE[:, :columns], Y), lambda x: np.c_[np.ones(len(x)), x]
    return pb.fit_linear(X, Y, degree=degree), lambda x: np.vander(np.ravel(x), degree + 1, True)


@pytest.mark.parametrize(
    "shape", [dict(degree=2), dict(degree=5), dict(columns=2), dict(columns=5)]
)
def test_fit_and_limits_agree_with_statsmodels(shape):
    fit, matrix = model(**shape)
    other = sm.OLS(Y, matrix(fit.x)).fit()
    assert fit.coef == pytest.approx(other.params, rel=1e-6)
    assert (fit.sigma**2, fit.df, fit.r_squared) == pytest.approx(
        (other.scale, other.df_resid, other.rsquared)
    )
    summary = pb.Fit.from_summary(fit.design, fit.coef, fit.sigma)
    assert summary.predict(fit.x) == pytest.approx(other.fittedvalues)
    domain = np.transpose([fit.x.min(axis=0), fit.x.max(axis=0)])
    band = pb.percentile_band(summary, quantile=0.5, domain=domain, form="SB", side="lower")
    error = other.get_prediction(matrix(fit.x)).se_mean
    assert band.evaluate(fit.x).lower == pytest.approx(
        other.fittedvalues - band.constants.lower * error
    )
    assert json.loads(json.dumps(band.to_dict(), allow_nan=False))["fit"]["df"] == fit.df
    assert "standard error" in str(band)


@pytest.mark.parametrize(
    "shape, box",
    [
        (dict(degree=d), [ends])
        for d in (2, 3, 5)
        for ends in [(0, 10), (4, 4.001), (-300, 7), (12, 40)]
    ]
    + [(dict(columns=2), [(-1, 1), (0, 5)]), (dict(columns=3), [(2, 3), (1, 1), (-60, -40)])],
)
def test_the_supremum_is_what_a_search_finds(shape, box):
    fit, _ = model(**shape)
    domain = rays.domain_of(fit.design, tuple(box), 1.3)
    pivots = np.random.default_rng(2).normal(size=(300, fit.design.coefficients))
    exact = domain.suprema(pivots @ domain.matrix.T)
    count = {1: 30001, 2: 301, 3: 301}[len(box)]
    axes = [np.unique(np.linspace(low, high, count)) for low, high in box]
    terms = standard_terms(fit.design, np.array(list(itertools.product(*axes))))
    vectors = np.c_[np.full(len(terms), 1.3), 14**0.5 * terms]
    values = pivots @ (vectors / np.linalg.norm(vectors, axis=1)[:, None]).T
    excess = exact - [values.max(axis=1), -values.min(axis=1)]
    assert -1e-9 < excess.min() <= excess.max() < 0.005


@pytest.mark.parametrize(
    "shape, box", [(dict(degree=3), [(4, 5)]), (dict(columns=2), [(0, 1)] * 2)]
)
def test_the_supremum_is_negative_for_a_pivot_that_points_away_from_the_domain(shape, box):
    design = model(**shape)[0].design
    domain = rays.domain_of(design, tuple(box), 1.0)
    corners = standard_terms(design, np.array(list(itertools.product(*box)), dtype=float))
    vectors = np.c_[np.ones(len(corners)), 14**0.5 * corners]
    vectors /= np.linalg.norm(vectors, axis=1)[:, None]
    away = -vectors.mean(axis=0, keepdims=True)
    supremum = domain.suprema(away @ domain.matrix.T)[0, 0]
    assert supremum < 0 and supremum == pytest.approx((vectors @ away[0]).max())


@pytest.mark.parametrize(
    "form, side, domain",
    [
        ("UVa", "two-sided", (-1, 0.3)),
        ("TBE", "two-sided", (-INF, INF)),
        ("SB", "lower", (0.2, INF)),
    ]
    + [("TTa", "two-sided", (0.01, 0.02)), ("V", "upper", (1, 1))],
)
def test_on_a_line_the_route_agrees_with_the_exact_engine(form, side, domain):
    design, setting = pb.Design.line(9), dict(quantile=0.05, domain=domain, form=form)
    c = pb.theory.quasi_monte_carlo_constants(design, **setting, side=side)
    coverage = pb.coverage_probability(design, **setting, lower=c.lower, upper=c.upper)
    assert 0 < c.standard_error <= 2e-4
    assert abs(coverage - 0.95) < 4 * c.standard_error
    if side != "two-sided":
        assert c.area == INF and c.area_standard_error == 0
        return
    area = pb.theory.region_area(design, **setting, lower=c.lower, upper=c.upper)
    area *= math.sqrt(1 + 9 * stats.norm.ppf(0.05) ** 2 * c.xi)
    assert c.area == pytest.approx(area, abs=4 * c.area_standard_error, rel=1e-12)
    assert c.area == pytest.approx(
        pb.critical_constants(design, **setting, side=side).area, rel=0.005
    )


def test_the_standard_error_is_honest():
    design, setting = pb.Design.line(6), dict(quantile=0.9, domain=(-0.5, 1), form="UV")
    scores = []
    for seed in range(25):
        c = pb.theory.quasi_monte_carlo_constants(design, **setting, side="lower", rng=seed)
        scores.append(
            (pb.coverage_probability(design, **setting, lower=c.lower) - 0.95) / c.standard_error
        )
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.5


@pytest.mark.parametrize("columns", [2, 3, 5])
def test_scheffe(columns):
    design, p = model(columns=columns)[0].design, columns + 1
    c = pb.critical_constants(design, quantile=0.5, domain=[(-INF, INF)] * columns, form="SB")
    assert stats.f.cdf(c.lower**2 / p, p, design.df) == pytest.approx(
        0.95, abs=4 * c.standard_error + 1e-6
    )
    ball = math.pi ** (p / 2) / math.gamma(p / 2 + 1) * c.lower**p
    assert c.area == pytest.approx(ball, abs=4 * c.area_standard_error, rel=1e-5)
    curve = pb.Design.from_x(X, degree=min(columns, 3))
    assert pb.critical_constants(curve, quantile=0.5, domain=(-INF, INF), form="SB").lower < c.lower


def test_the_volume_on_a_narrow_domain_is_that_of_the_polynomials_bounded_by_one():
    """A short band has constant width, so its set is a copy of the quadratics within ±1."""
    left, middle, right = np.random.default_rng(1).uniform(-1, 1, (3, 400_000))
    slope, bend = (right - left) / 2, (right + left) / 2 - middle
    top = np.clip(-slope / (2 * bend), -1, 1)
    unit_volume = 4 * np.mean(np.abs(middle + slope * top + bend * top**2) <= 1)
    fit, matrix = model(degree=2)
    half = 1e-4
    c = pb.critical_constants(fit.design, quantile=0.5, domain=(5 - half, 5 + half), form="SB")
    information = matrix(X - 5).T @ matrix(X - 5)
    reach = c.lower * math.sqrt(np.linalg.inv(information)[0, 0])
    expected = unit_volume * (reach / half) ** 3 * math.sqrt(np.linalg.det(information))
    assert c.area_standard_error < 0.005 * c.area
    assert c.area == pytest.approx(expected, abs=4 * c.area_standard_error)


@pytest.mark.parametrize(
    "shape, options",
    [
        (dict(degree=2), dict(domain=(0, 10))),
        (dict(degree=2), dict(domain=(8, INF), form="TBE", side="upper", quantile=0.9)),
        (dict(degree=3), dict(domain=(4, 4.1), form="SBa")),
        (dict(columns=2), dict(domain=[(-1, 2), (0, INF)], form="TT")),
        (dict(columns=2), dict(domain=[(0, 0.1), (3, 3)], side="lower", confidence_level=0.4)),
        (dict(columns=3), dict(domain=[(-1, 1), (2, 5), (-52, -49)], form="Va", criterion="width")),
    ],
)
def test_raw_data_are_covered_at_the_level(shape, options):
    band = pb.percentile_band(model(**shape)[0], **dict(quantile=0.05) | options)
    check = pb.simulate_coverage(band, draws=60_000, rng=1)
    error = math.hypot(check.standard_error, band.constants.standard_error)
    assert abs(check.estimate - band.confidence_level) < 3.5 * error


def test_every_form_works_reproducibly_and_a_pair_is_never_larger():
    setting = dict(design=model(columns=2)[0].design, quantile=0.1, domain=[(-1, 1), (2, 4)])
    found = {form: pb.critical_constants(**setting, form=form) for form in pb.FORMS}
    assert all(found[form + "a"].area <= found[form].area for form in pb.FORMS[:6])
    assert all(c.standard_error <= 2e-4 for c in found.values())
    assert (
        found["UVa"] == pb.critical_constants(**setting) != pb.critical_constants(**setting, rng=5)
    )
    c = found["UVa"]
    assert pb.coverage_probability(**setting, lower=c.lower, upper=c.upper) == pytest.approx(
        0.95, abs=5e-4
    )


def test_a_curve_is_crossed_twice_drawn_and_measured():
    band = pb.percentile_band(model(degree=2)[0], quantile=0.05, domain=(0, 10), form="UV")
    for name in "estimate", "lower", "upper":

        def gap(x, name=name):
            return getattr(band.evaluate(x), name)[0] - 7

        expected = optimize.brentq(gap, 0, 5), optimize.brentq(gap, 5, 10)
        assert getattr(band.crossings(7), name) == pytest.approx(expected)
    x = np.linspace(0, 10, 4001)
    width = integrate.trapezoid(band.evaluate(x).upper - band.evaluate(x).lower, x) / 10
    assert band.average_width == pytest.approx(width, rel=1e-6)
    lines = {line.get_label(): line for line in band.plot(Figure().subplots()).lines}
    x, y = lines["95% simultaneous band"].get_data()
    assert y == pytest.approx(band.evaluate(x).lower)


def test_several_covariates_have_no_crossings_and_keep_to_their_box():
    band = pb.percentile_band(model(columns=2)[0], quantile=0.05, domain=[(0, 1), (2, 4)], form="V")
    for call, message in [
        (lambda: band.crossings(5), "needs one x"),
        (band.plot, "needs one x"),
        (lambda: band.evaluate([[0.5, 5]]), "outside the domain"),
        (lambda: band.evaluate([0.5, 3, 1]), "a row of 2 values"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_the_load_cell_gives_the_values_that_nist_certifies():
    data = pb.datasets.pontius()
    fit = pb.fit_linear(data.x, data.y, degree=2)
    certified = [0.673565789473684e-03, 0.732059160401003e-06, -0.316081871345029e-14]
    assert fit.coef == pytest.approx(certified, rel=1e-10, abs=0)
    assert (fit.sigma, fit.r_squared, fit.df) == pytest.approx(
        (0.205177424076185e-03, 0.999999900178537, 37), rel=1e-11, abs=0
    )


def test_the_stack_loss_is_that_of_statsmodels():
    ours, theirs = pb.datasets.stack_loss(), sm.datasets.stackloss.load()
    assert np.array_equal(ours.x, theirs.exog) and np.array_equal(ours.y, theirs.endog)


def test_a_volume_too_large_to_square_keeps_its_standard_error():
    setting = dict(design=model(degree=2)[0].design, quantile=0.05, form="UV")
    short, shorter = (pb.critical_constants(**setting, domain=(0, end)) for end in (1e-6, 1e-60))
    assert 0 < shorter.area_standard_error < 0.005 * shorter.area
    assert shorter.area == pytest.approx(short.area * 1e54**3, rel=0.01)


def test_at_an_extreme_level_the_error_is_small_beside_the_chance_of_a_miss():
    design, setting = pb.Design.line(9), dict(quantile=0.05, domain=(-1, 0.5), form="UV")
    c = pb.theory.quasi_monte_carlo_constants(design, **setting, confidence_level=0.999999)
    miss = 1 - pb.coverage_probability(design, **setting, lower=c.lower, upper=c.upper)
    assert c.standard_error < 1e-6 / 50
    assert miss == pytest.approx(1e-6, abs=4 * c.standard_error)


def test_constants_that_miss_the_promised_error_are_refused():
    problem = validate(model(degree=3)[0].design, 0.05, (0, 9), "UV", side="upper")
    with pytest.raises(ValueError, match="could not be estimated well enough"):
        rays.estimated_constants(problem, np.random.default_rng(0), budget=(128, 128))


def test_both_routes_refuse_the_same_requests():
    for integrator in pb.critical_constants, pb.theory.quasi_monte_carlo_constants:
        with pytest.raises(ValueError, match="only from 0.5 up"):
            integrator(pb.Design.line(9), quantile=0.05, domain=(0, 1), confidence_level=0.3)


def test_named_columns_are_matched_by_name():
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"month": rng.uniform(0, 24, 12), "temp": rng.uniform(5, 40, 12)})
    fit = pb.fit_linear(table, rng.normal(100 - table.month / 4))
    band = pb.percentile_band(fit, quantile=0.05, domain=[(0, 24), (5, 40)], form="UV")
    expected = band.evaluate([[12, 20]]).lower
    swapped = pd.DataFrame({"temp": [20], "month": [12]})
    for x in swapped, swapped.iloc[0], pd.DataFrame([[12, 20]]):
        assert band.evaluate(x).lower == expected
        assert fit.predict(x) == fit.predict([12, 20])
    with pytest.raises(ValueError, match="'humidity'.*those of the fit"):
        fit.predict(pd.DataFrame({"temp": [20], "humidity": [12]}))


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("start", [0, 2020, -1.7e9])
def test_the_printed_equation_gives_the_fit(start, degree):
    x = start + np.linspace(0, 2, 12)
    y = 100 - (x - start) ** 2 + np.sin(np.arange(12)) / 5
    band = pb.percentile_band(
        pb.fit_linear(x, y, degree=degree), quantile=0.05, domain=(x[0], x[-1]), form="UV"
    )
    equation = re.search("y = (.*)", str(band))[1]
    printed = eval(re.sub(r"(\d) ([x(])", r"\1 * \2", equation).replace("^", "**"), {"x": x})
    assert printed == pytest.approx(
        np.polyval(np.polyfit(x - start, y, degree), x - start), abs=1e-3
    )

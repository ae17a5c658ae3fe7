"""The fit, the band and its simulation check."""

import copy
import dataclasses
import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from scipy import integrate, stats

import percband_lib as pb

INF = math.inf
DATA = pb.datasets.ruberg_hsu()
FIT = pb.fit_linear(DATA.x, DATA.y)


def band_of(fit=FIT, **options):
    return pb.percentile_band(fit, **dict(quantile=0.05, domain=(0, 2)) | options)


def test_fit_agrees_with_statsmodels():
    other = sm.OLS(DATA.y, sm.add_constant(DATA.x)).fit()
    assert FIT.coef == pytest.approx(other.params, rel=1e-12)
    assert FIT.residuals == pytest.approx(other.resid, abs=1e-11)
    assert (FIT.sigma**2, FIT.r_squared, FIT.df) == pytest.approx((other.scale, other.rsquared, 7))


@pytest.mark.parametrize(
    "wrap",
    [list, tuple, np.ma.array, lambda v: v[:, None], lambda v: pd.Series(v, dtype="Float64")]
    + [lambda v: pd.Series(v, index=range(20, 11, -1)), lambda v: pd.DataFrame({"a": v})],
)
def test_every_kind_of_column_gives_the_same_fit(wrap):
    assert pb.fit_linear(wrap(DATA.x), wrap(DATA.y)).coef.tolist() == FIT.coef.tolist()


def test_results_are_frozen_and_do_not_share_the_users_arrays():
    x = DATA.x.copy()
    fit = pb.fit_linear(x, DATA.y)
    x[0] = 99
    assert fit.x[0] == DATA.x[0]
    with pytest.raises(dataclasses.FrozenInstanceError):
        band_of().constants.lower = 1
    assert pickle.loads(pickle.dumps(band_of())).to_dict() == band_of().to_dict()


def test_a_huge_offset_in_x_loses_nothing():
    small = (1.7e9 + DATA.x) - 1.7e9
    near = band_of(pb.fit_linear(small, DATA.y))
    far = band_of(pb.fit_linear(1.7e9 + small, DATA.y), domain=(1.7e9, 1.7e9 + 2))
    assert far.constants.area == pytest.approx(near.constants.area, rel=1e-11)
    at = np.array([0, 0.5, 2])
    assert far.evaluate(1.7e9 + at).lower == pytest.approx(near.evaluate(at).lower, abs=1e-11)
    assert far.crossings(98).lower[0] - 1.7e9 == pytest.approx(
        near.crossings(98).lower[0], abs=2e-6
    )


def test_a_summary_gives_the_same_band():
    design = pb.Design.line(9, mean=FIT.design.mean, sxx=FIT.design.sxx)
    band = band_of(pb.Fit.from_summary(design, coef=FIT.coef, sigma=FIT.sigma))
    assert band.evaluate([0, 2]).upper == pytest.approx(band_of().evaluate([0, 2]).upper, rel=1e-12)


@pytest.mark.parametrize("form", ["SB", "UVa", pb.Form(xi=0.3, theta=0.8), "optimal"])
def test_the_limits_are_the_papers_formula(form):
    band, x, z = band_of(form=form), np.array([0, 1.1, 2]), stats.norm.ppf(0.05)
    c, mean = band.constants, FIT.coef[0] + FIT.coef[1] * x
    centre = mean + z * FIT.sigma / c.theta
    leverage = 1 / 9 + (x - DATA.x.mean()) ** 2 / (9 * DATA.x.var())
    spread = FIT.sigma * np.sqrt(leverage + z * z * c.xi)
    curves = band.evaluate(x)
    assert curves.lower == pytest.approx(centre - c.lower * spread, rel=1e-12)
    assert curves.upper == pytest.approx(centre + c.upper * spread, rel=1e-12)
    unbiased = mean + z * FIT.sigma / stats.chi(7, scale=7**-0.5).mean()
    assert curves.estimate == pytest.approx(unbiased if form == "optimal" else centre, rel=1e-12)


@pytest.mark.parametrize("domain", [(0, 2), (-40, 900), (3, 3 + 1e-9), (1e6, 1e6 + 1)])
def test_average_width(domain):
    band = band_of(domain=domain)

    def width(share):
        curves = band.evaluate(domain[0] + share * (domain[1] - domain[0]))
        return curves.upper[0] - curves.lower[0]

    assert band.average_width == pytest.approx(integrate.quad(width, 0, 1)[0], rel=1e-8)


@pytest.mark.parametrize("seed", range(30))
def test_crossings_are_all_the_changes_of_sign(seed):
    rng = np.random.default_rng(seed)
    x = np.arange(7.0)
    fit = pb.fit_linear(x, rng.choice([0, 0.3, 3]) * x + rng.normal(size=7))
    side, level = [("two-sided", 0.95), ("lower", 0.5), ("upper", 0.9)][seed % 3]
    band = band_of(fit, domain=(-INF, INF), form="UV", side=side, confidence_level=level)
    grid, limit = 3 + np.sinh(np.linspace(-20, 20, 40001)), rng.normal(-2, 5)
    for name in "estimate", "lower", "upper":
        found = getattr(band.crossings(limit), name)
        changes = np.flatnonzero(np.diff(getattr(band.evaluate(grid), name) > limit))
        assert len(found) == len(changes)
        assert np.all((grid[changes] <= found) & (found <= grid[changes + 1]))
        assert getattr(band.evaluate(found), name) == pytest.approx(limit, abs=1e-9)


def test_crossings_twice_never_and_at_an_end():
    flat = pb.Fit.from_summary(pb.Design.line(10), coef=(0, 0), sigma=1)
    band = band_of(flat, domain=(-5, 5))
    left, right = band.crossings(-6).lower
    assert left == pytest.approx(-right)
    assert band.crossings(-6).upper == band.crossings(-6).estimate == ()
    assert band_of().crossings(band_of().evaluate(2).lower[0]).lower == pytest.approx((2,))


def test_one_side_is_open_and_its_json_is_strict():
    band = band_of(side="lower", domain=(0, INF))
    assert band.constants == band_of(side="lower", domain=(0, INF), form="UV").constants
    assert band.constants.upper == band.constants.area == band.average_width == INF
    assert band.evaluate(1).upper[0] == INF
    stored = json.loads(json.dumps(band.to_dict(), allow_nan=False))
    assert stored == band.to_dict()
    assert stored["domain"] == [0, None]
    assert stored["constants"]["upper"] is stored["average_width"] is None


def test_summary_names_what_matters():
    text = str(band_of())
    assert all(
        part in text for part in ("95%", "0.05 quantile", "UVa", "3.2305", "4.21%", "from 0 to 2")
    )


@pytest.mark.parametrize("options", [{}, {"side": "lower", "domain": (0, INF)}, {"domain": (1, 1)}])
def test_plot_draws_the_bands_own_numbers(options):
    band, ax = band_of(**options), Figure().subplots()
    assert band.plot(ax) is ax
    (limit,) = [line for line in ax.lines if "simultaneous" in line.get_label()]
    x, y = limit.get_data()
    assert y == pytest.approx(band.evaluate(x).lower)


@pytest.mark.parametrize(
    "options",
    [
        dict(),
        dict(form="optimal"),
        dict(form="TBE", domain=(-INF, INF), quantile=0.9),
        dict(form="SB", domain=(5, INF), side="upper"),
        dict(form="TTa", domain=(1, 1), confidence_level=0.8),
        dict(form="TBE", domain=(1.4, 1.6), side="lower", confidence_level=0.5, quantile=0.001),
        dict(fit=pb.Fit.from_summary(pb.Design.line(4, 1, 3, df=30.5), (1, 2), 0.1)),
        dict(fit=pb.Fit.from_summary(pb.Design.line(10**5, 1, 10**5), (1, 2), 3)),
    ],
)
def test_raw_data_are_covered_at_the_level(options):
    band = band_of(**options)
    check = pb.simulate_coverage(band, draws=100_000, rng=1)
    assert abs(check.estimate - band.confidence_level) < 3.5 * check.standard_error


def test_the_simulation_notices_wrong_constants():
    band = band_of()
    narrow = copy.copy(band)
    vars(narrow)["constants"] = dataclasses.replace(band.constants, lower=2.9)
    check = pb.simulate_coverage(narrow, draws=100_000, rng=1)
    assert check.estimate < 0.95 - 10 * check.standard_error
    assert check == pb.simulate_coverage(narrow, draws=100_000, rng=np.random.default_rng(1))

"""The linear model, and the everyday bands on it, against statsmodels, SciPy and raw data."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import percband_lib as pb
from percband_lib._extensions.terms import LinearModel, Term


def unbalanced(seed):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame({"x": rng.uniform(0, 24, 60), "a": rng.integers(4, size=60)})
    return data.assign(b=rng.integers(3, size=60), y=rng.normal(data.a - data.x / 5))


def model_of(data, formula):
    terms = []
    for name in ["1", *formula.split(" + ")]:
        columns = [column for column in "ab" if f"C({column})" in name]
        codes = data.groupby(columns).ngroup().to_numpy() if columns else np.zeros(60, dtype=int)
        terms.append(Term(name, codes, is_slope=name.startswith("x")))
    return LinearModel(data.x.to_numpy(), data.y.to_numpy(), terms)


@pytest.mark.filterwarnings("ignore:The design matrix is rank")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "formula",
    [
        "x + C(a)",
        "x + C(a) + C(b)",
        "x + C(a) + C(b) + x:C(b)",
        "x + C(a):C(b) + x:C(a) + x:C(b)",
        "x + C(a) + C(b) + x:C(a)",
    ],
)
def test_the_linear_model_is_that_of_statsmodels(seed, formula):
    data = unbalanced(seed)
    model, ols = model_of(data, formula), smf.ols(f"y ~ {formula}", data).fit()
    assert (model.df, model.sse) == pytest.approx((ols.df_resid, ols.ssr))
    assert model.leverage == pytest.approx(ols.get_influence().hat_matrix_diag)
    test = model.compare(model_of(data, "x"))
    expected = ols.compare_f_test(smf.ols("y ~ x", data).fit())
    assert (test.statistic, test.p_value, test.df) == pytest.approx(expected)
    for row in range(5):
        x, line = np.array([0.0, 10, 40]), model.line(row)
        at = ols.get_prediction(pd.DataFrame({"x": x, "a": data.a[row], "b": data.b[row]}))
        d = np.sqrt(1 / line.design.n + (x - line.design.mean) ** 2 / line.design.sxx)
        assert line.predict(x) == pytest.approx(at.predicted_mean)
        assert line.sigma * d == pytest.approx(at.se_mean)


def test_a_band_with_a_fractional_n_has_its_level_in_raw_data():
    data = unbalanced(0)
    line, grid = model_of(data, "x + C(a) + C(b)").line(0), np.linspace(0, 24, 49)
    assert line.design.n % 1
    limits = pb.percentile_band(line, quantile=0.1, domain=(0, 24)).evaluate(grid)
    below, above = ((y - line.predict(grid)) / line.sigma for y in (limits.lower, limits.upper))
    terms = np.column_stack([data.x, np.eye(4)[data.a], np.eye(3)[data.b][:, 1:]])
    coef, sse = np.linalg.lstsq(
        terms, np.random.default_rng(1).normal(size=(60, 40_000)), rcond=None
    )[:2]
    fitted = np.outer(grid, coef[0]) + terms[0, 1:] @ coef[1:]
    z = (stats.norm.ppf(0.1) - fitted) / np.sqrt(sse / 53)
    held = ((below[:, None] <= z) & (z <= above[:, None])).all(axis=0).mean()
    assert held == pytest.approx(0.95, abs=0.004)


@pytest.mark.parametrize("common_slope", [False, True])
@pytest.mark.parametrize("has_x", [True, False])
def test_groups_have_the_prediction_limits_of_statsmodels(common_slope, has_x):
    data = unbalanced(1)
    formula = ("y ~ x + C(a)" if common_slope else "y ~ x * C(a)") if has_x else "y ~ C(a)"
    at = smf.ols(formula, data).fit().get_prediction(pd.DataFrame({"x": [7], "a": [2]}))
    at = at.conf_int(obs=True)[0]
    fit = pb.fit_groups(
        data.x if has_x else None, data.y, data.a, common_slope=common_slope and has_x
    )[2]
    limits = pb.prediction_band(fit).evaluate(7 if has_x else None)
    assert [*limits.lower, *limits.upper] == pytest.approx(at)
    band = pb.percentile_band(fit, quantile=0.1, domain=(0, 24) if has_x else None)
    assert pb.simulate_coverage(band, draws=20_000, rng=1).estimate == pytest.approx(
        0.95, abs=0.006
    )


def test_one_sample_has_the_classical_factors():
    y = np.random.default_rng(1).normal(size=10)
    fit, mean, sd = pb.fit_linear(None, y), y.mean(), y.std(ddof=1)
    assert (fit.coef, fit.sigma, fit.df) == (pytest.approx([mean]), pytest.approx(sd), 9)
    for make in pb.pointwise_band, pb.percentile_band:
        lower = make(fit, quantile=0.1, side="lower").evaluate().lower
        assert (mean - lower) / sd == pytest.approx([2.355], abs=5e-4)
    upper = pb.tolerance_band(fit, proportion=0.9).evaluate().upper
    assert (upper - mean) / sd == pytest.approx([2.856], abs=5e-4)


def test_arrhenius_is_a_fit_against_the_reciprocal_of_kelvin():
    celsius = np.repeat([150.0, 170, 190, 220], 3)
    hours = np.exp(-12 + 9000 / (celsius + 273.15) + np.sin(np.arange(12)) / 4)
    fit = pb.fit_linear(celsius, hours, log=True, x_scale="arrhenius")
    by_hand = pb.fit_linear(1 / (celsius + 273.15), hours, log=True)
    assert fit.coef == pytest.approx(by_hand.coef)
    band = pb.percentile_band(fit, quantile=0.1, domain=(130, 220))
    other = pb.percentile_band(by_hand, quantile=0.1, domain=(1 / 493.15, 1 / 403.15))
    assert band.evaluate(140).lower == pytest.approx(other.evaluate(1 / 413.15).lower)
    assert band.crossings(5000).lower[0] == pytest.approx(
        1 / other.crossings(5000).lower[0] - 273.15
    )
    assert "estimate" in pb.pointwise_band(fit, quantile=0.1).summary()


def test_the_limit_for_batches_has_about_its_level_and_ignoring_them_does_not():
    rng, batch, held = np.random.default_rng(2), np.repeat(np.arange(5), 6), []
    for _ in range(300):
        y = rng.normal(0, 2, 5)[batch] + rng.normal(size=30)
        fits = pb.fit_batches(None, y, batch), pb.fit_linear(None, y)
        bands = (pb.pointwise_band(fit, quantile=0.1, side="lower") for fit in fits)
        held.append([band.evaluate().lower[0] < stats.norm.ppf(0.1) * 5**0.5 for band in bands])
    ours, ignoring = np.mean(held, axis=0)
    assert ours == pytest.approx(0.95, abs=0.035) and ignoring < 0.8


@pytest.mark.parametrize(
    "call, message",
    [
        (
            lambda: pb.fit_groups([1, 2, 3, 4, 4], [1, 3, 2, 5, 6], list("aaabb")),
            "'b' has only one",
        ),
        (lambda: pb.fit_groups(None, [1, 2], ["a", "b"]), "no scatter"),
        (lambda: pb.fit_groups(None, [1, 2, 3], ["a", None, "b"]), r"group\[1\]"),
        (lambda: pb.fit_batches(None, [1, 2, 4, 6], list("aabb")), "at least three"),
        (lambda: pb.fit_linear(None, [1]), "at least 2"),
        (lambda: pb.fit_linear(None, [1, 2, 4]).predict(3), "no x"),
        (lambda: pb.percentile_band(pb.fit_linear([1, 2, 3], [1, 2, 4]), quantile=0.1), "required"),
        (lambda: pb.fit_linear([-300, 1, 2], [1, 2, 4], x_scale="arrhenius"), "-273.15"),
        (lambda: pb.fit_linear([310] * 3, [1, 2, 4], x_scale="log"), r"always 310\)"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()

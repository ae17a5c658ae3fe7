"""Several factors, a batch against its history, and results below the limit of quantitation."""

import itertools
import json
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from matplotlib.figure import Figure
from scipy import stats

import percband_lib as pb
from percband_lib.stability import shelf_life

TIMES = np.array([0, 3, 6, 9, 12, 18, 24])


def codes(result):
    return [one.code for one in result.diagnostics]


def packs(seed, strengths=(10,)):
    rows = itertools.product(strengths, "ABC", ("jar", "strip"), TIMES)
    data = pd.DataFrame(rows, columns=["strength", "batch", "pack", "x"])
    slope = np.where(data.pack == "jar", -0.1, -0.16)
    return data.assign(y=np.random.default_rng(seed).normal(100 + slope * data.x, 0.4))


def life(data, names=("pack",), **options):
    factors = data[list(names)]
    return shelf_life(data.x, data.y, batch=data.batch, factors=factors, lower_limit=95, **options)


@pytest.mark.parametrize("seed", range(8))
def test_the_sequence_of_tests_is_the_guidelines(seed):
    data = packs(seed).assign(cell=lambda data: data.batch + data.pack)
    # Each term, with its level and the terms that contain it.
    sequence = {
        "x:cell": (0.25, []),
        "cell": (0.25, ["x:cell"]),
        "x:batch": (0.25, ["x:cell"]),
        "x:pack": (0.05, ["x:cell"]),
        "batch": (0.25, ["x:cell", "cell", "x:batch"]),
        "pack": (0.05, ["x:cell", "cell", "x:pack"]),
    }

    def fit(terms):
        with warnings.catch_warnings(action="ignore"):  # The terms overlap.
            return smf.ols(" + ".join(["y ~ x", *terms]), data).fit()

    standing, p_values = list(sequence), []
    for term, (level, containers) in sequence.items():
        if not set(containers) & set(standing):
            without = [other for other in standing if other != term]
            p_values.append(fit(standing).compare_f_test(fit(without))[1])
            standing = standing if p_values[-1] < level else without
    result = life(data)
    tests = result.to_dict()["pooling_tests"]
    assert [test["p_value"] for test in tests if test["df"]] == pytest.approx(p_values)
    assert sum(test["outcome"] == "kept" for test in tests) == len(standing)
    cells = data.drop_duplicates("cell").assign(x=result.shelf_life)
    assert fit(standing).get_prediction(cells).conf_int(alpha=0.1)[:, 0].min() == pytest.approx(95)
    assert result.limiting_combination == {"pack": "strip"} and len(result.batches) == 6
    assert all(test["term"] in str(result) for test in tests)


def test_a_batch_that_is_nested_in_strength_is_one_term():
    data = packs(1, strengths=(10, 20))
    nested = life(data.assign(batch=data.batch + data.strength.astype(str)), ("strength", "pack"))
    levels = {test["term"]: test["level"] for test in nested.to_dict()["pooling_tests"]}
    assert (levels["batch"], levels["strength"]) == (
        0.25,
        0.05,
    ) and "batch × strength" not in levels


def test_combinations_on_which_the_data_are_silent_are_named():
    data = packs(2, strengths=(10, 20, 40))
    data = data.query("(strength != 20 or x == 0) and not (strength == 40 and pack == 'jar')")
    result = life(data, ("strength", "pack"), time_unit="months")
    absent, single = (
        one.message for one in result.diagnostics if one.code == "untested-combination"
    )
    assert "no results for (40, jar)" in absent and result.months_covered == 24
    assert "(20, jar); (20, strip)" in single and "where={'strength': [10, 40]}" in single
    assert "Combinations tested" in str(result) and json.dumps(result.to_dict(), allow_nan=False)


def seven_batches(rng, new_slope):
    x, batch = np.r_[np.tile(TIMES, 6), TIMES[:5]], np.repeat([*"ABCDEF", "new"], [7] * 6 + [5])
    return x, rng.normal(100 + np.where(batch == "new", new_slope, -0.1) * x, 0.3), batch


@pytest.mark.parametrize("slope, least, most", [(-0.3, 180, 200), (-0.1, 0, 10)])
def test_a_steep_batch_is_named_and_equal_ones_seldom(slope, least, most):
    rng, named = np.random.default_rng(1), 0
    for _ in range(200):
        x, y, batch = seven_batches(rng, slope)
        found = shelf_life(x, y, batch=batch, lower_limit=95).diagnostics
        trends = [one.message for one in found if one.code == "batch-trend"]
        named += any(slope == -0.1 or "batch new" in message for message in trends)
    assert least <= named <= most


def test_a_sound_new_batch_stays_inside_whatever_the_intercepts():
    rng, x, batch = np.random.default_rng(6), np.tile([0, 3, 6, 9, 12], 4), np.repeat([*"ABCD"], 5)
    outside = 0
    for _ in range(200):
        y = np.repeat(rng.normal(100, 1, 4), 5) + rng.normal(-0.1 * x, 0.3)
        found = shelf_life(x, y, batch=batch, lower_limit=90, new_batch="D", pooling="pooled")
        outside += bool(found.to_dict()["new_batch_limits"][0]["outside"])
    assert 1 <= outside <= 16  # At most 5% are promised: 10, with a standard error of 3.


def test_a_new_batch_is_drawn_against_the_others():
    x, y, batch = seven_batches(np.random.default_rng(2), -0.3)
    x, y, batch = x[:-3], np.r_[y[:-5], 100.1, 96.5], batch[:-3]
    result = shelf_life(x, y, batch=batch, lower_limit=95, new_batch="new")
    others = smf.ols("y ~ x + b", pd.DataFrame({"x": x, "y": y, "b": batch})[:-2]).fit()
    (found,), step = result.to_dict()["new_batch_limits"], x[-1] - x[-2]
    half = (
        stats.t.ppf(0.975, others.df_resid) * (2 * others.scale + (step * others.bse.x) ** 2) ** 0.5
    )
    expected = y[-2] + step * others.params.x + np.array([-half, half])
    assert [found["lower"][1], found["upper"][1]] == pytest.approx(expected)
    assert found["outside"] == [1] and "batch-trend" in codes(result)
    assert len(result.plot(Figure().subplots()).collections) == 1
    assert "batch-trend" not in codes(
        shelf_life(x, y, batch=batch, lower_limit=95, pooling="random")
    )
    with pytest.raises(ValueError, match="no batch; they are A, B"):
        shelf_life(x, y, batch=batch, lower_limit=95, new_batch="old")


def impurity(rng, start, slope):
    x = np.tile(TIMES, 3)
    y = rng.normal(start + slope * x, 0.015)
    return x, [value if value >= 0.05 else "<0.05" for value in y], np.repeat([1, 2, 3], 7)


@pytest.mark.filterwarnings("ignore:The data hold only")  # Dropping can empty a batch.
@pytest.mark.parametrize("start, slope", [(0.03, 0), (0.06, 0), (0.01, 0.005)])
@pytest.mark.parametrize("rule", ["limit", "zero", "drop"])
def test_substitution_raises_no_more_false_flags_than_stated(start, slope, rule):
    rng, flagged = np.random.default_rng(3), 0
    for _ in range(100):
        x, y, batch = impurity(rng, start, slope)
        try:
            options = dict(upper_limit=0.2, below_limit=rule, pooling="pooled")
            flagged += bool(shelf_life(x, y, batch=batch, **options).out_of_trend)
        except ValueError:  # Too few results are left.
            assert rule == "drop"
    assert flagged <= 10


def test_an_outlier_after_the_substituted_results_is_still_flagged():
    x, y, batch = impurity(np.random.default_rng(4), 0.02, 0.01)
    y[12] = 0.4
    result = shelf_life(x, y, batch=batch, upper_limit=0.5, below_limit="half", pooling="pooled")
    assert [(flag.batch, flag.positions) for flag in result.out_of_trend] == [(2, (12,))]


def test_censored_results_give_the_likelihood_limit_and_ratio_tests():
    x, y, batch = impurity(np.random.default_rng(5), 0.02, 0.005)
    below, values = np.array([v == "<0.05" for v in y]), [0.05 if v == "<0.05" else v for v in y]
    options = dict(batch=batch, upper_limit=0.2, below_limit="censored")
    pooled = shelf_life(x, y, **options, pooling="pooled")
    fit = pb.fit_likelihood(x, values, left_censored=below)
    limits = pb.pointwise_band(fit, quantile=0.5, side="upper")
    assert pooled.shelf_life == pytest.approx(limits.crossings(0.2).upper[0], rel=0.003)
    assert pooled.batches[0].fit.coef == pytest.approx(fit.coef)
    tested = shelf_life(x, y, **options)
    assert 0 < tested.p_slopes < 1 and "approximate" in tested.to_dict()["guarantee"]
    with pytest.raises(ValueError, match="substitution rule"):
        pooled.release_limits(12)
    with pytest.raises(ValueError, match="them at two values of x"):
        shelf_life(x, ["<0.05"] * 7 + y[7:], **options)


def test_with_one_far_censored_result_the_ratio_test_is_that_of_least_squares():
    data = packs(3).query("pack == 'jar'").reset_index(drop=True)
    y = [*data.y, "<1000"]  # It says nothing.
    result = shelf_life(
        [*data.x, 0], y, batch=[*data.batch, "A"], lower_limit=95, below_limit="censored"
    )
    full, parallel = (
        smf.ols(formula, data).fit() for formula in ("y ~ x * batch", "y ~ x + batch")
    )
    assert result.p_slopes == pytest.approx(full.compare_lr_test(parallel)[1], rel=1e-5)


@pytest.mark.parametrize("limit, printed", [(95, 0), (Decimal("95.0"), 1), (95.25, 2)])
def test_release_limits_are_printed_inward_to_the_specifications_decimals(limit, printed):
    data = packs(4).query("pack == 'jar'")
    result = shelf_life(data.x, data.y, batch=data.batch, lower_limit=limit, pooling="pooled")
    limits = result.release_limits(24)
    shown = limits.statement.split("at least ")[1].split(". ")[0]
    assert len(shown.partition(".")[2]) == printed
    assert limits.lower < float(shown) < limits.lower + 10**-printed


def test_results_that_never_change_give_no_confidence_at_release():
    result = shelf_life([0, 6, 12] * 3, [0.2] * 9, batch=np.repeat([1, 2, 3], 3), upper_limit=0.5)
    with pytest.warns(UserWarning, match="no scatter could be estimated"):
        limits = result.release_limits(24)
    assert "95%" not in str(limits) and limits.confidence_level is None


@pytest.mark.parametrize(
    "end, unit, departs", [(3, "months", True), (364, "days", False), (0.5, "years", True)]
)
def test_less_than_twelve_months_is_a_departure(end, unit, departs):
    data = packs(5).query("pack == 'jar'")
    result = shelf_life(data.x * end / 24, data.y, batch=data.batch, lower_limit=95, time_unit=unit)
    assert bool(result.departures) == departs and ("as in ICH" in str(result)) != departs


def test_a_log_fit_predicts_in_the_users_units():
    data = packs(6).query("pack == 'jar'")
    result = shelf_life(
        data.x, data.y, batch=data.batch, lower_limit=95, log=True, pooling="pooled"
    )
    assert result.batches[0].predict(0) == pytest.approx(
        pb.fit_linear(data.x, data.y, log=True).predict(0)
    )

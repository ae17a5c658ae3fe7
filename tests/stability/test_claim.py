"""The claim, the flags and the other things that an analyst must hear."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.anova import anova_lm

from percband_lib.stability import shelf_life
from tests.stability.test_stability import FORMULAS, METHODS, life, study

pytestmark = pytest.mark.filterwarnings("ignore:The data hold only")


def words(result):
    return " ".join(str(result).split())


def batches_until(*ends, seed=0):
    rng = np.random.default_rng(seed)
    rows = [(x, i) for i, end in enumerate(ends) for x in np.linspace(0, end, 5)]
    data = pd.DataFrame(rows, columns=["x", "batch"])
    return data.assign(y=rng.normal(100 - 0.01 * data.x, 0.05))


@pytest.mark.parametrize(("days", "warned"), [(730, True), (731, False), (720, False)])
def test_a_last_pull_just_short_of_a_whole_month_is_explained(days, warned):
    data = batches_until(days, days, days)
    found = shelf_life(data.x, data.y, batch=data.batch, lower_limit=50, time_unit="days")
    assert found.claim == 35 + (days == 731)
    assert ("just short of 24 months" in words(found)) == warned


def test_a_lower_limit_of_zero_that_ends_the_life_is_questioned():
    x, y = [0, 3, 6, 9, 12], [0.01, 0.02, 0.09, 0.1, 0.16]
    assert "no real limit" in words(shelf_life(x, y, lower_limit=0, upper_limit=0.5))
    assert "no real limit" not in words(shelf_life(x, np.add(y, 0.2), lower_limit=0, upper_limit=1))


@pytest.mark.parametrize(
    ("storage", "change", "from_9", "from_24"),
    [
        ("room", "none", 18, 36),
        ("room", "accelerated", 13, 30),
        ("room", "intermediate", 9, 24),
        ("fridge", "none", 13, 30),
        ("fridge", "accelerated", 9, 24),
        ("fridge", "intermediate", 9, 24),
        ("freezer", "none", 9, 24),
    ],
)
@pytest.mark.parametrize(("unit", "month"), [("months", 1), ("years", 1 / 12), ("days", 30.4375)])
def test_the_branches_of_the_guideline(storage, change, from_9, from_24, unit, month):
    options = {"storage": storage, "significant_change": change, "time_unit": unit}
    for covered, claim in (9, from_9), (24, from_24):
        data = batches_until(covered, covered, covered)
        assert life(data.assign(x=data.x * month), **options).claim == claim


@pytest.mark.parametrize(
    ("ends", "covered"), [((24, 18, 12), 12), ((6, 24, 24, 18), 18), ((24, 12), 12), ((9,), 9)]
)
def test_the_cap_is_from_the_period_that_three_batches_cover(ends, covered):
    result = life(batches_until(*ends), time_unit="months")
    assert (result.months_covered, result.claim) == (covered, min(2 * covered, covered + 12))
    assert "at least three batches cover" in words(result) and "room temperature" in words(result)


def test_the_claim_is_the_crossing_rounded_down_and_never_past_the_search():
    data = study()
    limit = life(data, pooling="pooled").batches[0].limit(19.99, side="lower")[0]
    assert life(data, pooling="pooled", lower_limit=limit, time_unit="months").claim == 19
    assert life(data, lower_limit=80, domain=(0, 15), time_unit="months").claim == 15
    assert life(data, lower_limit=101, time_unit="months").claim == 0
    assert life(data).claim is None


def test_only_the_guidelines_own_analysis_is_called_so():
    assert life(study()).departures == () and "as in ICH Q1E" in words(life(study()))
    odd = life(study(), confidence_level=0.6, variance="own", pooling_level=0.05)
    assert len(odd.departures) == 3 and all(text in words(odd) for text in odd.departures)
    assert "as in ICH Q1E" not in words(odd) and words(odd).count("April 2025") == 1


@pytest.mark.parametrize("model", FORMULAS)
def test_coefficients_and_flags_are_those_of_statsmodels(model):
    data = study().reset_index(drop=True)
    data.loc[4, "y"] += 3.5
    result, ols = life(data, pooling=model), smf.ols(FORMULAS[model], data).fit()
    test = ols.outlier_test()
    assert list(test.index[test["bonf(p)"] < 0.05]) == [4]
    (flag,) = result.out_of_trend
    assert (flag.positions, flag.y, flag.batch) == ((4,), data.y[4], data.batch[4])
    assert flag.studentised == pytest.approx(test.student_resid[4])
    assert sum(len(batch.x) for batch in result.batches) == len(data)
    first = next(batch for batch in result.batches if batch.name == "A")
    assert first.standard_errors == pytest.approx((ols.bse["Intercept"], ols.bse["x"]))
    assert first.p_slope == pytest.approx(ols.pvalues["x"])


def test_the_chance_of_any_false_flag_is_as_stated():
    rng, x = np.random.default_rng(5), np.tile([0, 3, 6, 9, 12, 18], 3)
    studies = rng.normal(100 - 0.2 * x, 0.5, (600, len(x)))
    flagged = np.mean([bool(shelf_life(x, y, lower_limit=95).out_of_trend) for y in studies])
    assert flagged == pytest.approx(0.05, abs=3 * (0.05 * 0.95 / 600) ** 0.5)


def test_the_analysis_of_covariance_is_that_of_statsmodels():
    data = study()
    slopes = anova_lm(smf.ols("y ~ x * batch", data).fit())
    parallel = anova_lm(smf.ols("y ~ x + batch", data).fit(), typ=2)
    expected = [slopes.loc["x:batch"], slopes.loc["Residual"]]
    expected += [parallel.loc[name] for name in ("batch", "x", "Residual")]
    for term, row in zip(life(data).to_dict()["analysis_of_covariance"], expected, strict=True):
        assert (term["df"], term["sum_of_squares"]) == pytest.approx((row["df"], row["sum_sq"]))
        assert (term["p_value"] or np.nan) == pytest.approx(row["PR(>F)"], nan_ok=True)


def test_separate_lines_are_given_beside_pooled_ones():
    apart = life(study(), pooling="separate")
    assert apart.separate_status is None
    for model in ("pooled", "common-slope"):
        result = life(study(), pooling=model)
        assert result.separate_shelf_life == apart.shelf_life
        assert f"Separate lines give {apart.shelf_life:.4g}" in words(result)


def test_no_crossing_is_at_least_the_length_of_the_data():
    result = life(study(), lower_limit=None, upper_limit=105, time_unit="months")
    assert "Estimated shelf life: at least 24 months" in words(result)
    assert "onward" not in words(result) and "reach only 24 months" in " ".join(result.warnings)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("levels", "status"),
    [((0.2, 0.2), "not-reached"), ((0.2, 0.5), "not-reached"), ((0.2, 0.6), "broken-at-start")],
)
def test_results_that_never_change(method, levels, status):
    options = {"upper_limit": 0.5, "method": method, "domain": (0, 36), "time_unit": "months"}
    result = shelf_life([0, 6, 12] * 2, np.repeat(levels, 3), batch=list("aaabbb"), **options)
    assert (result.status, result.claim) == (status, 24 if status == "not-reached" else 0)
    assert "never change" in words(result) and json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("scale", "forward"), [("sqrt", np.sqrt), ("log", np.log)])
def test_a_scale_of_time_is_a_fit_in_that_scale_told_in_the_users_units(method, scale, forward):
    data = study().assign(x=lambda data: data.x + 1)
    options = {"method": method, "lower_limit": 96}
    result = life(data, x_scale=scale, domain=(1, 900), **options)
    by_hand = life(data.assign(x=forward(data.x)), domain=forward([1, 900]), **options)
    assert forward(result.shelf_life) == pytest.approx(by_hand.shelf_life)
    lowest = min(batch.limit(result.shelf_life, side="lower") for batch in result.batches)
    assert lowest == pytest.approx(96)


def test_replicates_that_share_a_run_are_noticed_and_can_be_averaged():
    rng, runs = np.random.default_rng(1), study().drop_duplicates(["batch", "x"])
    units = runs.loc[runs.index.repeat(6)].reset_index(drop=True)
    units["y"] += rng.normal(0, 0.3, len(units))
    assert any("average_replicates=True" in text for text in life(units).warnings)
    independent = units.assign(y=rng.normal(100 - 0.2 * units.x, 0.5))
    assert not any("average" in text for text in life(independent).warnings)
    averaged = life(units, average_replicates=True)
    means = units.groupby(["batch", "x"], as_index=False).y.mean()
    assert averaged.shelf_life == pytest.approx(life(means).shelf_life)
    strict = life(units, average_replicates=True, lower_limit=98)
    assert len(strict.out_of_specification) == (units.y < 98).sum() > 0

"""Shelf lives against statsmodels, SciPy's noncentral t, published values and simulation."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from matplotlib.figure import Figure
from scipy import optimize, stats

import percband_lib as pb
from percband_lib._app.stability.report.sentences import STATUS
from percband_lib.stability import shelf_life

pytestmark = pytest.mark.filterwarnings("ignore:The data hold only")

FORMULAS = {"pooled": "y ~ x", "common-slope": "y ~ x + batch", "separate": "y ~ x * batch"}
METHODS = ("mean", "pointwise", "simultaneous")


def study(seed=1, intercepts=(100, 101, 100.5), slopes=(-0.2, -0.2, -0.2)):
    """Three batches of unequal length, with one time replicated, in shuffled order."""
    rng = np.random.default_rng(seed)
    times = [0, 0, 3, 6, 9, 12, 18, 24]
    rows = [
        (x, intercepts[i] + slopes[i] * x + rng.normal(0, 0.5), name)
        for i, name in enumerate("ABC")
        for x in times[: len(times) - i]
    ]
    return pd.DataFrame(rows, columns=["x", "y", "batch"]).sample(frac=1, random_state=seed)


def life(data, **options):
    return shelf_life(data.x, data.y, batch=data.batch, **{"lower_limit": 95, **options})


def predict(ols, x, name):
    return ols.get_prediction(pd.DataFrame({"x": np.atleast_1d(x), "batch": name}))


def test_pooling_follows_the_nested_f_tests():
    chosen = set()
    for seed in range(12):
        data = study(seed, intercepts=(100, 100.3, 100))
        pooled, common, separate = (smf.ols(f, data).fit() for f in FORMULAS.values())
        slopes, intercepts = separate.compare_f_test(common)[1], common.compare_f_test(pooled)[1]
        result = life(data)
        assert (result.p_slopes, result.p_intercepts) == pytest.approx((slopes, intercepts))
        expected = "common-slope" if intercepts < 0.25 else "pooled"
        assert result.model == ("separate" if slopes < 0.25 else expected)
        chosen.add(result.model)
    assert chosen == set(FORMULAS)


@pytest.mark.parametrize("model", FORMULAS)
def test_mean_and_pointwise_limits_meet_the_specification(model):
    data = study()
    ols = smf.ols(FORMULAS[model], data).fit()
    result = life(data, pooling=model)
    for batch in result.batches:
        lower = predict(ols, batch.shelf_life, batch.name).conf_int(alpha=0.1)[0, 0]
        assert lower == pytest.approx(95, abs=1e-9)
    first = min(result.batches, key=lambda batch: batch.shelf_life)
    assert result.shelf_life == first.shelf_life
    assert result.limiting_batch == (None if model == "pooled" else first.name)
    for batch in life(data, pooling=model, method="pointwise", proportion=0.9).batches:
        at = predict(ols, batch.shelf_life, batch.name)
        noncentrality = stats.norm.ppf(0.9) * ols.scale**0.5 / at.se_mean
        level = stats.nct.cdf((at.predicted_mean - 95) / at.se_mean, ols.df_resid, noncentrality)
        assert level == pytest.approx(0.95, abs=1e-7)


def test_own_variance_is_each_batch_alone():
    data = study()
    for batch in life(data, pooling="separate", variance="own").batches:
        ols = smf.ols("y ~ x", data[data.batch == batch.name]).fit()
        lower = predict(ols, batch.shelf_life, batch.name).conf_int(alpha=0.1)[0, 0]
        assert lower == pytest.approx(95, abs=1e-9)


def test_common_slope_band_has_its_level_in_raw_data():
    data = study()
    result = life(data, method="simultaneous", domain=(0, 36), pooling="common-slope")
    batch, grid = result.batches[0], np.linspace(0, 36, 73)
    reach = (batch.fit.predict(grid) - batch.limit(grid, side="lower")) / batch.fit.sigma
    terms = np.column_stack([data.x, *(data.batch == b.name for b in result.batches)]).astype(float)
    noise = np.random.default_rng(2).normal(size=(len(data), 40_000))
    coef, sse = np.linalg.lstsq(terms, noise, rcond=None)[:2]
    lower = coef[1] + np.outer(grid, coef[0]) - np.outer(reach, np.sqrt(sse / (len(data) - 4)))
    covered = (lower <= stats.norm.ppf(0.05)).all(axis=0).mean()
    assert covered == pytest.approx(0.95, abs=4 * (0.95 * 0.05 / 40_000) ** 0.5)


def test_one_batch_gives_the_crossing_of_the_band():
    data = pb.datasets.ruberg_hsu()
    band = pb.percentile_band(
        pb.fit_linear(data.x, data.y), quantile=0.05, domain=(0, 2), form="UV", side="lower"
    )
    with pytest.warns(UserWarning, match="at least three"):
        result = shelf_life(data.x, data.y, lower_limit=98, method="simultaneous", domain=(0, 2))
    assert result.shelf_life == pytest.approx(band.crossings(98).lower[0], rel=1e-10)
    assert (result.p_slopes, result.p_intercepts, result.lack_of_fit) == (None, None, None)


@pytest.mark.parametrize("method", METHODS)
def test_sides_mirror_and_share_the_tails(method):
    data, options = study(), {"method": method, "domain": (0, 60)}
    one = life(data, **options).shelf_life
    rising = life(data.assign(y=-data.y), lower_limit=None, upper_limit=-95, **options)
    assert rising.shelf_life == pytest.approx(one)
    assert life(data, upper_limit=100, direction="falling", **options).shelf_life == one
    halved = {"confidence_level" if method == "mean" else "proportion": 0.975}
    both = life(data, upper_limit=110, **options)
    assert both.shelf_life == pytest.approx(life(data, **halved, **options).shelf_life)
    assert both.shelf_life < one


@pytest.mark.parametrize("method", METHODS)
def test_log_and_units_change_nothing_else(method):
    data = study()
    plain = life(data, method=method, domain=(0, 60)).shelf_life
    decay = data.assign(y=np.exp(data.y / 50))
    logged = life(decay, lower_limit=np.exp(1.9), log=True, method=method, domain=(0, 60))
    assert logged.shelf_life == pytest.approx(plain)
    assert min(b.limit(plain, side="lower") for b in logged.batches) == pytest.approx(np.exp(1.9))
    moved = life(data.assign(x=data.x + 1.7e9), method=method, domain=(1.7e9, 1.7e9 + 60))
    assert moved.shelf_life - 1.7e9 == pytest.approx(plain, abs=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"lower_limit": 97}, "reached"),
        ({"lower_limit": 80}, "extrapolated"),
        ({"lower_limit": 100.5}, "broken-at-start"),
        ({"lower_limit": 80, "domain": (0, 30)}, "not-reached"),
        ({"lower_limit": None, "upper_limit": 105}, "not-reached"),
    ],
)
def test_status(method, options, status):
    result = life(study(), **{"method": method, "domain": (0, np.inf), **options})
    assert result.status == status
    assert (result.shelf_life is None) == (status in ("not-reached", "broken-at-start"))
    assert STATUS[status] in str(result)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["status"] == status
    assert STATUS[status] in result.plot(Figure().subplots()).get_title()


def test_a_short_batch_is_told_to_be_extrapolated():
    result = life(study(intercepts=(103, 103, 100)), lower_limit=96, pooling="common-slope")
    assert (result.status, result.limiting_batch) == ("reached", "C")
    assert 12 < result.shelf_life < 24
    assert "beyond that batch's own data" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("shift", "options", "warning"),
    [
        (0, {"upper_limit": 100, "direction": "falling"}, "upper limit is not used, but"),
        (0, {"proportion": 0.99}, "does not use the proportion"),
        (12, {"lower_limit": 100.5}, "begin only at 12"),
        (2020, {}, "begin only at 2020"),
        (-6, {}, "before 0 were not examined"),
    ],
)
def test_doubtful_requests_are_told(shift, options, warning):
    data = study()
    usual = life(data, upper_limit=110, direction="falling")
    assert not any(warning in text for text in usual.warnings)
    result = life(data.assign(x=data.x + shift), **options)
    assert any(warning in text for text in result.warnings)


def test_the_words_and_the_plot_keep_to_the_domain():
    assert "from 6 until the estimated" in life(study(), domain=(6, 36)).to_dict()["guarantee"]
    safe = life(study(), lower_limit=80, domain=(0, 48))
    assert "stays within specification from 0 to 48" in " ".join(str(safe).split())
    assert safe.plot(Figure().subplots()).get_xlim()[1] > 48


def test_labels_may_be_dates_or_a_table_of_one_column():
    data = study().sort_index()
    made = data.batch.map({"A": "2020-01-01", "B": "2020-02-01", "C": "2020-03-01"})
    for labels in made.to_numpy().astype("datetime64[ns]"), made.to_frame():
        result = shelf_life(data.x, data.y, batch=labels, lower_limit=95)
        assert str(result.batches[0].name).startswith("2020-01-01")
        assert result.shelf_life == life(data).shelf_life
    twins = life(data.assign(batch=data.batch.replace("C", "a ")))
    assert "The labels 'A' and 'a ' were taken as different batches." in twins.warnings


@pytest.mark.parametrize("method", ["pointwise", "simultaneous"])
def test_a_limit_that_only_grazes_the_specification_crosses_it(method):
    x, y = np.array([0, 3, 6, 9, 12, 18]), np.array([100.2, 99.7, 100.3, 99.9, 99.8, 100.15])
    options = dict(method=method, domain=(0, 40))
    limit = shelf_life(x, y, lower_limit=0, **options).batches[0]._limits["lower"]
    peak = optimize.minimize_scalar(lambda t: -limit.at(np.array([[t]]))[0], bounds=(0, 40))
    before, after = limit.crossings(-peak.fun - 1e-9, (0, 40))
    assert peak.x - 0.01 < before < peak.x < after < peak.x + 0.01
    assert limit.crossings(-peak.fun + 1e-9, (0, 40)) == ()


@pytest.mark.parametrize("n", [2800, 2825])  # SciPy 1.17's quantile is NaN at the second.
def test_the_pointwise_limit_holds_where_the_noncentral_t_fails(n):
    x = np.linspace(0, 24, n)
    y = np.random.default_rng(1).normal(100, 1, n)
    result = shelf_life(x, y, upper_limit=110, method="pointwise", proportion=0.001)
    fit = result.batches[0].fit
    t = (fit.predict(12) - result.batches[0].limit(12, side="upper")) / fit.sigma * n**0.5
    u = np.sqrt(stats.chi2.ppf((np.arange(20_000) + 0.5) / 20_000, n - 2) / (n - 2))
    assert stats.norm.cdf(t * u - stats.norm.ppf(0.999) * n**0.5).mean() == pytest.approx(
        0.05, abs=1e-5
    )


def test_results_cannot_be_changed_even_in_a_pickled_copy():
    data = study()
    result = life(data)
    for copy in result, pickle.loads(pickle.dumps(result)):
        batch = copy.batches[0]
        for array in batch.x, batch.y, batch.residuals, batch.fit.coef:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
        assert batch.limit(3, side="lower") == result.batches[0].limit(3, side="lower")


@pytest.mark.parametrize("method", METHODS)
def test_no_earlier_time_is_out_of_specification(method):
    rng, grid, crossed = np.random.default_rng(3), np.linspace(0, 80, 801), 0
    for _ in range(25):
        x = rng.uniform(0, 24, rng.integers(4, 12))
        y = rng.normal(100 + rng.normal(0, 0.1) * x, 0.5)
        odd = {"proportion": rng.uniform(0.05, 0.99), "confidence_level": rng.uniform(0.5, 0.99)}
        result = shelf_life(x, y, lower_limit=98, method=method, domain=(0, 80), **odd)
        outside = grid[result.batches[0].limit(grid, side="lower") <= 98]
        if result.shelf_life is None:
            assert (result.status == "not-reached" and not len(outside)) or outside[0] == 0
        else:
            crossed += 1
            assert outside[0] - 0.1 <= result.shelf_life <= outside[0]
    assert crossed > 5


@pytest.mark.parametrize("model", FORMULAS)
def test_lack_of_fit(model):
    data = study()
    cells = data.x.astype(str) + ("" if model == "pooled" else data.batch)
    means = smf.ols("y ~ cell", data.assign(cell=cells)).fit()
    statistic, p_value, df = means.compare_f_test(smf.ols(FORMULAS[model], data).fit())
    test = life(data, pooling=model).lack_of_fit
    assert (test.statistic, test.p_value) == pytest.approx((statistic, p_value))
    assert (test.df_lack_of_fit, test.df_pure_error) == (df, means.df_resid)


@pytest.mark.parametrize(
    ("unit", "scale", "cap"), [("months", 1, 24), ("months", 0.25, 6), ("years", 1 / 12, 24)]
)
def test_cap_on_extrapolation(unit, scale, cap):
    """The batches end at 24, 18 and 12 months, so three of them cover 12."""
    data = study()
    result = life(data.assign(x=data.x * scale), lower_limit=80, time_unit=unit)
    assert result.claim_cap == pytest.approx(cap)
    assert any(f"limit of {result.claim} months" in warning for warning in result.warnings)
    assert life(data).claim_cap is None


@pytest.mark.parametrize("slopes", [(-0.2, -0.2, -0.2), (-0.1, -0.2, -0.4)])
def test_a_batch_with_one_time_is_left_out_of_the_test_of_slopes(slopes):
    old = study(seed=2, slopes=slopes)
    data = pd.concat([old, pd.DataFrame({"x": [0], "y": [100], "batch": ["new"]})])
    result = life(data)
    assert result.p_slopes == pytest.approx(life(old).p_slopes)
    assert any("no slope, for batch new" in warning for warning in result.warnings)
    if len(set(slopes)) > 1:
        assert (result.model, len(result.batches)) == ("separate", 3)
        assert result.shelf_life == pytest.approx(life(old).shelf_life)
    else:
        ols = smf.ols("y ~ x + batch", data).fit()
        lower = predict(ols, result.batches[-1].shelf_life, "new").conf_int(alpha=0.1)[0, 0]
        assert (result.model, lower) == ("common-slope", pytest.approx(95))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lower_limit": None}, "no specification"),
        ({"upper_limit": 90}, "below upper_limit"),
        ({"lower_limit": np.nan}, "NaN"),
        ({"direction": "rising"}, "no upper_limit"),
        ({"method": "simultaneous"}, "needs a domain"),
        ({"method": "median"}, "'pointwise'"),
        ({"proportion": 95}, "percentage"),
        ({"confidence_level": 0.05}, "error rate"),
        ({"domain": (-np.inf, 3)}, "finite start"),
        ({"x_scale": "log"}, "x_scale is 'log'.*domain"),
        ({"x_scale": "sqrt", "x": [-1, 1, 2] * 2}, r"x\[0\] is -1"),
        ({"storage": "shed"}, "'fridge'"),
        ({"time_unit": "moons"}, "'months'"),
        ({"log": True, "y": [1, 0, 2, 3, 5, 4]}, r"y\[1\]"),
        ({"log": True, "lower_limit": 0}, "logarithm"),
        ({"batch": "aaabbb"}, "one column"),
        ({"batch": ["a"] * 5}, "Unequal"),
        *[({"batch": ["a"] * 5 + [gap]}, r"batch\[5\]") for gap in (None, np.nan, pd.NA, " ")],
        ({"batch": list("aaabbb"), "y": [9, 8, 7, 8, 6, 4]}, "perfect"),
        ({"batch": list("aabbbb"), "pooling": "separate", "variance": "own"}, "batch 'a'"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    arguments = {"x": [0, 1, 2] * 2, "y": [99, 98, 96, 99, 97, 96.5], "lower_limit": 95}
    with pytest.raises(ValueError, match=message):
        shelf_life(**arguments | options)


@pytest.mark.parametrize(
    ("time", "shown"), [(23.9984, "23.998"), (24.001, "24"), (22.638, "22.64"), (1094.7, "1094.7")]
)
def test_a_shelf_life_is_not_rounded_up_to_a_whole_number(time, shown):
    limit = life(study(), pooling="pooled").batches[0].limit(time, side="lower")[0]
    result = life(study(), pooling="pooled", lower_limit=limit)
    assert result.summary().startswith(f"Estimated shelf life: {shown} (")

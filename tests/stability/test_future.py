"""Random batches, release limits and planning, against closed forms and simulation."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

from percband_lib._app.cli import main
from percband_lib.stability import assurance, shelf_life

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TIMES = np.array([0, 3, 6, 9, 12, 18, 24])
Z = stats.norm.ppf(0.95)


def batches(last_months=(24,) * 6, seed=1, heights=0.5, slopes=0.02, sigma=0.3):
    rng, times = np.random.default_rng(seed), [TIMES[last >= TIMES] for last in last_months]
    x, code = np.concatenate(times), np.repeat(range(len(times)), list(map(len, times)))
    mean = (
        rng.normal(100, heights, len(times))[code] + rng.normal(-0.1, slopes, len(times))[code] * x
    )
    return dict(x=x, y=rng.normal(mean, sigma), batch=[f"L{i}" for i in code])


def random(data, **options):
    return shelf_life(**data, **dict(pooling="random", lower_limit=95) | options)


def own_lines(data, at):
    """Each batch's fitted value and d², and the pooled sum of squares with its df."""
    values, d2, sse, df = [], [], 0.0, 0
    for name in dict.fromkeys(data["batch"]):
        x, y = (data[key][np.array(data["batch"]) == name] for key in "xy")
        line = np.polyfit(x, y, 1)
        values.append(np.polyval(line, at))
        d2.append(1 / len(x) + (at - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2))
        sse, df = sse + np.sum((y - np.polyval(line, x)) ** 2), df + len(x) - 2
    return np.array(values), np.array(d2), sse, df


@pytest.mark.parametrize("method", ["mean", "pointwise"])
@pytest.mark.parametrize("count, level", [(3, 0.95), (3, 0.999), (10, 0.8)])
def test_with_no_noise_within_batches_the_limit_is_the_noncentral_t(method, count, level):
    data = batches((24,) * count, sigma=1e-5)
    values = own_lines(data, 18)[0]
    factor = stats.nct.ppf(level, count - 1, Z * count**0.5) / count**0.5
    limit = random(data, method=method, confidence_level=level).batches[0].limit(18, side="lower")
    assert (values.mean() - limit) / values.std(ddof=1) == pytest.approx(factor, rel=2e-3)


@pytest.mark.parametrize("method", ["mean", "pointwise"])
def test_the_quadrature_is_a_quantile_of_the_simulated_pivot(method):
    data, rng = batches((24, 24, 18, 12, 6)), np.random.default_rng(2)
    values, d2, sse, df = own_lines(data, 24)
    e, q = sse / rng.chisquare(df, (100_000, 1)), rng.chisquare(4, (100_000, 1))
    low, high = np.zeros_like(q), np.ptp(values) ** 2 * 5 / q
    for _ in range(45):
        v = (low + high) / 2
        w = 1 / (v + e * d2)
        m = np.sum(w * values, axis=1, keepdims=True) / w.sum(axis=1, keepdims=True)
        too_small = np.sum(w * (values - m) ** 2, axis=1, keepdims=True) > q
        low, high = np.where(too_small, v, low), np.where(too_small, high, v)
    pivots = m - rng.normal(size=q.shape) / np.sqrt(w.sum(axis=1, keepdims=True))
    pivots -= Z * np.sqrt(v + e * (method == "pointwise"))
    limit = random(data, method=method).batches[0].limit(24, side="lower")
    assert np.mean(pivots < limit) == pytest.approx(0.05, abs=0.0025)


def test_from_raw_data_the_limit_keeps_its_level_where_fixed_batches_fail():
    """The domain is one time, so that no crossing is searched for."""
    truth, held = 100 - 0.1 * 24 - Z * np.sqrt(0.9**2 + (24 * 0.02) ** 2 + 0.3**2), []
    for seed in range(400):
        data = batches((24, 18, 12, 24), seed, heights=0.9)
        options = dict(method="pointwise", domain=(24, 24), lower_limit=truth)
        found = (shelf_life(**data, pooling=model, **options) for model in ("random", "separate"))
        held.append([result.status == "broken-at-start" for result in found])
    ours, fixed = np.mean(held, axis=0)
    assert abs(ours - 0.95) < 3 * (0.05 * 0.95 / 400) ** 0.5 and fixed < 0.8


def test_the_shelf_life_is_the_first_crossing_and_is_told_plainly():
    data = batches((24, 24, 18, 12, 9, 24, 0))
    result = random(data, method="pointwise", time_unit="months")
    limit = result.batches[0].limit
    assert result.shelf_life == pytest.approx(
        optimize.brentq(lambda t: limit(t, side="lower")[0] - 95, 0, 60)
    )
    assert (
        result.shelf_life == random(data, method="pointwise").shelf_life < random(data).shelf_life
    )
    assert (result.model, result.limiting_batch, len(result.batches)) == ("random", None, 6)
    text = " ".join(str(result).split())
    for words in "95% of the single results from all future batches", "not exact", "within a batch":
        assert words in text
    assert any("one time point" in warning and "L6" in warning for warning in result.warnings)
    assert "the means of all future batches" in " ".join(str(random(data)).split())
    record = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert record["variation"]["within"] == result.batches[0].fit.sigma
    (drawn,) = [
        line for line in result.plot(Figure().subplots()).lines if line.get_linestyle() == "--"
    ]
    assert drawn.get_ydata()[::40] == pytest.approx(limit(drawn.get_xdata()[::40], side="lower"))


def test_the_variation_of_balanced_batches_is_the_analysis_of_variance():
    data = batches(heights=1, slopes=0.05)
    found = random(data).variation
    for at, between in (0, found.between_at_first), (24, found.between_at_last):
        values, d2, sse, df = own_lines(data, at)
        assert between**2 == pytest.approx(values.var(ddof=1) - sse / df * d2[0])
    slopes = own_lines(data, 1)[0] - own_lines(data, 0)[0]
    assert found.between_slopes**2 == pytest.approx(
        slopes.var(ddof=1) - sse / df / (7 * TIMES.var())
    )
    assert (found.mean_slope, found.mean_slope_error) == pytest.approx(
        (slopes.mean(), stats.sem(slopes))
    )


def test_sides_and_scales_are_as_for_fixed_batches():
    data = batches()
    life = random(data).shelf_life
    mirrored = random(data | {"y": -data["y"]}, lower_limit=None, upper_limit=-95)
    assert (mirrored.shelf_life, mirrored.side) == (pytest.approx(life), "upper")
    assert random(data, upper_limit=120, proportion=0.9).shelf_life == pytest.approx(life)
    logged = random(data | {"y": np.exp(data["y"] / 100)}, log=True, lower_limit=np.exp(0.95))
    assert logged.shelf_life == pytest.approx(life)
    assert random(data | {"x": data["x"] ** 2}, x_scale="sqrt").shelf_life == pytest.approx(life**2)


def test_three_batches_may_support_nothing_and_say_why():
    result = random(batches((24,) * 3, heights=2), method="pointwise", lower_limit=99)
    assert result.status == "broken-at-start"
    assert any("More batches help more than more results" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "data, options, message",
    [
        (batches((24, 24, 0)), {}, "at least three batches.*there are 2.*L2"),
        (batches() | {"batch": None}, {}, "at least three batches"),
        (batches((3, 3, 3)), {}, "no scatter is left"),
        (batches(), dict(method="simultaneous"), "exact only for one fixed line"),
        (batches(), dict(variance="own"), "share one variance"),
    ],
)
def test_refusals_for_random_batches(data, options, message):
    with pytest.raises(ValueError, match=message):
        random(data, **options)


def test_a_batch_at_the_edge_passes_release_as_rarely_as_the_level_says():
    """Its true mean meets the specification at exactly 24 months."""
    rng, passed = np.random.default_rng(5), []
    for seed in range(700):
        result = shelf_life(
            **batches((12,) * 3, seed, slopes=0), lower_limit=95, pooling="common-slope"
        )
        passed.append(
            rng.normal(95 + 0.1 * 24, 0.3, 3).mean()
            >= result.release_limits(24, replicates=3).lower
        )
    assert abs(np.mean(passed) - 0.05) < 3 * (0.05 * 0.95 / 700) ** 0.5


def test_release_limits_on_both_sides_and_on_other_scales():
    data = batches(slopes=0)
    options = dict(pooling="common-slope", lower_limit=95, upper_limit=105)
    result = shelf_life(**data, **options)
    limits, fit = result.release_limits(24, replicates=2), result.batches[0].fit
    assert limits.upper == pytest.approx(105 - stats.t.ppf(0.95, fit.df) * fit.sigma / 2**0.5)
    assert not limits.warnings and "at least 98 and at most 104." in limits.statement
    mirrored = shelf_life(**data | {"y": 200 - data["y"]}, **options).release_limits(
        24, replicates=2
    )
    assert (mirrored.lower, mirrored.upper) == pytest.approx(
        (200 - limits.upper, 200 - limits.lower)
    )
    changed = data | {"x": data["x"] ** 2, "y": np.exp(data["y"] / 100)}
    scaled = shelf_life(
        **changed, pooling="common-slope", lower_limit=np.exp(0.95), log=True, x_scale="sqrt"
    )
    assert scaled.release_limits(24**2, replicates=2).lower == pytest.approx(
        np.exp(limits.lower / 100)
    )


def test_in_log_time_release_is_at_the_first_time_whatever_is_searched():
    data = batches(slopes=0)
    later = data | {"x": data["x"] + 1, "pooling": "common-slope", "lower_limit": 95}
    expected = shelf_life(**later | {"x": np.log(later["x"])}).release_limits(np.log(24))
    for start in 0.01, 1, 12:
        found = shelf_life(**later, x_scale="log", domain=(start, 60)).release_limits(24)
        assert found.lower == pytest.approx(expected.lower) and "to be at 1 " in found.statement


def test_release_limits_warn_and_refuse():
    data = batches(slopes=0)
    result = shelf_life(**data, pooling="common-slope", lower_limit=95, upper_limit=105)
    with pytest.warns(UserWarning) as caught:
        limits = result.release_limits(100)
    assert tuple(str(warning.message) for warning in caught) == limits.warnings
    assert "leave no room" in limits.warnings[0] and "6 of the 6 batches" in limits.warnings[1]
    for call, message in [
        (
            lambda: shelf_life(**data, pooling="separate", lower_limit=95).release_limits(24),
            "common-slope",
        ),
        (lambda: random(data).release_limits(24), "one slope for all.*do without them"),
        (lambda: result.release_limits(-1), "at is -1"),
        (lambda: result.release_limits(24, replicates=0), "replicates is 0"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


PLAN = dict(intercept=100, slope=-0.12, sigma=0.7, at=24)


def test_assurance_is_a_noncentral_t_probability_if_only_the_end_can_fail():
    d = np.sqrt((1 + (24 - TIMES.mean()) ** 2 / TIMES.var()) / 7)
    ratio = stats.nct(5, (100 - 0.12 * 24 - 95) / (0.7 * d))
    steep = PLAN | {"intercept": 124, "slope": -1.12}  # The same mean at 24 months.
    for method, threshold in (
        ("mean", stats.t.ppf(0.95, 5)),
        ("pointwise", stats.nct.ppf(0.95, 5, Z / d)),
    ):
        assert assurance(TIMES, **steep, lower_limit=95, method=method) == pytest.approx(
            ratio.sf(threshold), abs=1e-9
        )
        rising = PLAN | {"intercept": 76, "slope": 1.12}
        assert assurance(TIMES, **rising, upper_limit=105, method=method) == pytest.approx(
            ratio.sf(threshold), abs=1e-9
        )
    assert assurance(
        np.tile(TIMES, 500), **PLAN, lower_limit=95, method="pointwise"
    ) == pytest.approx(1)
    assert assurance(TIMES, **steep, lower_limit=100 - 0.12 * 24) == pytest.approx(0.05)


@pytest.mark.parametrize("method, upper", [("mean", None), ("mean", 101.3), ("pointwise", 103.5)])
def test_assurance_is_the_share_of_simulated_studies(method, upper):
    rng, options = np.random.default_rng(3), dict(lower_limit=95, upper_limit=upper, method=method)
    studies = rng.normal(100 - 0.12 * TIMES, 0.7, (800, 7))
    inside = [
        shelf_life(TIMES, y, domain=(0, 24), **options).status == "not-reached" for y in studies
    ]
    chance = assurance(TIMES, **PLAN, **options)
    assert 0.05 < chance < 0.99
    assert abs(np.mean(inside) - chance) < 3.5 * (chance * (1 - chance) / 800) ** 0.5


def test_assurance_counts_a_limit_that_fails_at_the_start():
    plan = dict(intercept=104, slope=-0.25, sigma=0.8, lower_limit=95, upper_limit=105)
    # From raw data: both 95% limits for the mean are inside at 0 and at 24 months.
    y = np.random.default_rng(1).normal(104 - 0.25 * TIMES[:, None], 0.8, (7, 200_000))
    terms, ends = np.vander(TIMES, 2), np.vander([0, 24], 2)
    coef, sse = np.linalg.lstsq(terms, y, rcond=None)[:2]
    d = np.sqrt(np.diag(ends @ np.linalg.inv(terms.T @ terms) @ ends.T))
    half = stats.t.ppf(0.975, 5) * np.outer(d, np.sqrt(sse / 5))
    inside = (np.abs(ends @ coef - 100) + half < 5).all(axis=0).mean()
    assert assurance(TIMES, **plan, at=24) == pytest.approx(inside, abs=0.004)
    assert assurance(TIMES, **plan, at=24) < 0.4 and 0 < assurance(TIMES, **plan, at=0) < 0.4


@pytest.mark.parametrize(
    "options, message",
    [
        (dict(times=[0, 12]), "three results"),
        (dict(times=[6, 6, 6]), "two times"),
        (dict(sigma=0), "sigma is 0"),
        (dict(at=np.nan), "at is NaN"),
        (dict(lower_limit=None), "no specification"),
        (dict(method="simultaneous"), "no such formula"),
    ],
)
def test_refusals_for_planning(options, message):
    with pytest.raises(ValueError, match=message):
        assurance(**dict(times=TIMES, lower_limit=95) | PLAN | options)


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    data, steep = batches(slopes=0), batches(slopes=0.1)
    with open("data.csv", "w", newline="") as file:
        rows = zip(data["batch"], data["x"], data["y"], steep["y"], strict=True)
        csv.writer(file).writerows([["lot", "month", "assay", "potency"], *rows])
    Path("spec.csv").write_text("attribute,lower_limit,upper_limit\nassay,95,\npotency,80,")
    shared = "data.csv --x month --batch lot --time-unit months --pooling-level 0.001"
    single, study = (
        f"shelf-life {shared} --y assay --lower-limit 95",
        f"study {shared} --spec spec.csv",
    )

    def run(line):
        assert main([*line.split(), "--json", "--report", "out.html"]) == 0
        return json.loads(capsys.readouterr().out)["result"], Path("out.html").read_text("utf-8")

    life = pytest.approx(random(data).shelf_life)
    assert run(f"{single} --pooling random")[0]["shelf_life"] == life
    found, page = run(f"{study} --pooling random")
    assert found["analyses"][0]["shelf_life"] == life and "all future batches" in page

    release = "--release-at 24 --release-replicates 2"
    lower = shelf_life(**data, lower_limit=95, pooling="common-slope").release_limits(24, 2).lower
    found, page = run(f"{single} {release}")
    assert found["release_limits"]["lower"] == pytest.approx(lower) and "at least 98." in page
    found, page = run(f"{study} {release}")
    assay, potency = (part["release_limits"] for part in found["analyses"])
    assert assay["lower"] == pytest.approx(lower) and potency is None and "<td>98</td>" in page
    assert any("potency: No release limits" in warning for warning in found["warnings"])
    for line in single, study:
        assert main(f"{line} {release}".split()) == 0
        assert re.search(r"(at least|assay) +98\b", capsys.readouterr().out)
    for options, message in [
        ("--release-replicates 2", "give their time with --release-at"),
        ("--release-at 24 --pooling separate", "set --pooling to 'common-slope'"),
    ]:
        assert main(f"{single} {options}".split()) == 2
        assert message in capsys.readouterr().err

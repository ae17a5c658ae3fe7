"""The checks of the assumptions: their false alarms, their power and their words."""

import pickle
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import percband_lib as pb
from percband_lib._core.assumptions import evidence, rounding_steps

FAULTS = ("curvature", "unequal-variance", "non-normal", "censoring")


def codes(fit):
    return {one.code for one in pb.pointwise_band(fit, quantile=0.05).diagnostics}


@pytest.mark.parametrize("n, step, groups", [(15, 0, 1), (60, 0.25, 1), (60, 1, 1), (40, 0, 4)])
def test_honest_data_raise_few_alarms(n, step, groups):
    rng, x, counts = np.random.default_rng(n), np.resize(np.linspace(0, 1, 10), n), Counter()
    group = np.arange(n) * groups // n
    for _ in range(500):
        y = 50 + rng.uniform() + 2 * x + group + rng.normal(size=n)
        found = codes(pb.fit_groups(x, np.round(y / step) * step if step else y, group)[0])
        counts.update([*found, *(["any"] if found else [])])
    # The bounds are about three standard errors above 1% and 4%.
    assert all(counts[code] <= 12 for code in FAULTS) and 2 <= counts["any"] <= 33


def cut_off(x, e):
    return np.minimum(x + e, np.sort(x + e)[-5])


@pytest.mark.parametrize(
    "code, n, fault",
    [
        ("unequal-variance", 100, lambda x, e: x + (1 + 3 * x) * e),
        ("non-normal", 60, lambda x, e: x - stats.norm.logsf(e)),
        ("curvature", 60, lambda x, e: x + 8 * (x - 0.5) ** 2 + e),
        ("censoring", 40, cut_off),
        ("censoring", 40, lambda x, e: -cut_off(4 * x, e).round(2)),
    ],
)
def test_a_plain_fault_is_seen_four_times_in_five(code, n, fault):
    rng, x = np.random.default_rng(1), np.linspace(0, 1, n)
    assert (
        sum(code in codes(pb.fit_linear(x, fault(x, rng.normal(size=n)))) for _ in range(100)) >= 80
    )


@pytest.mark.parametrize("n", [10, 100, 6000])
def test_the_test_of_normality_has_uniform_p_values(n):
    samples = np.random.default_rng(2).normal(size=(400, n))
    assert stats.kstest([evidence.normality(sample) for sample in samples], "uniform").pvalue > 0.01


@pytest.mark.parametrize(
    "values, step",
    [
        ([1.2, 1.5, 2.4], 0.3),
        ([0, 5, 20, 35], 5),
        ([1 / 3, 1, 5 / 3, 3], 2 / 3),
        ([1, np.e, np.pi], 0),
    ],
)
def test_the_step_of_rounding(values, step):
    assert rounding_steps(np.array(values, dtype=float)) == pytest.approx(step)


def test_significant_figures_have_a_step_for_each_power_of_ten():
    values = np.array([11.0, 12, 35, 47, 98, 110, 120, 350, 470, 980])
    assert rounding_steps(values).tolist() == [1] * 5 + [10] * 5


def test_zeros_and_ones_are_not_normal_and_groups_may_differ_in_spread():
    rng, x = np.random.default_rng(3), np.linspace(0, 1, 60)
    assert "non-normal" in codes(pb.fit_linear(x, 1.0 * (rng.uniform(size=60) < x)))
    group = np.tile(["wide", "narrow"], 30)
    fits = pb.fit_groups(x, rng.normal(size=60) * np.where(group == "wide", 5, 1), group)
    said = " ".join(pb.pointwise_band(fits["narrow"], quantile=0.1).warnings)
    assert "differs between groups" in said and "in group wide, where the limits" in said


def test_checks_are_lazy_quiet_and_blind_to_order_and_units():
    rng, x = np.random.default_rng(4), np.linspace(1, 9, 80)
    y, order = (20 + x + rng.exponential(size=80)).round(1), rng.permutation(80)
    with warnings.catch_warnings(action="error"):
        band = pb.percentile_band(pb.fit_linear(x, y), quantile=0.1, domain=(1, 9))
        assert "diagnostics" not in vars(band) and "_residuals" not in vars(band.fit)
        assert "non-normal" in [one.code for one in band.diagnostics]
    shuffled = pb.percentile_band(pb.fit_linear(x[order], y[order]), quantile=0.1, domain=(1, 9))
    assert shuffled.diagnostics == band.diagnostics == pickle.loads(pickle.dumps(band)).diagnostics
    assert codes(pb.fit_linear(1e3 * x, y / 100)) == codes(band.fit)
    assert band.to_dict()["warnings"] == [one["message"] for one in band.to_dict()["diagnostics"]]


def test_the_guarantee_says_what_could_be_checked():
    data = pb.datasets.ruberg_hsu()
    fit = pb.fit_linear(data.x, data.y)

    def guarantee(fit, domain=(0, 2)):
        return pb.percentile_band(fit, quantile=0.05, domain=domain).to_dict()["guarantee"]

    assert "independent and normal" in guarantee(fit) and "too few to check" in guarantee(fit)
    assert "none of this was checked" in guarantee(pb.Fit.from_summary(fit.design, fit.coef, 1))
    assert "exact" in guarantee(fit) and "exact" not in guarantee(fit, (0, 20))
    assert not pb.pointwise_band(fit, quantile=0.05).diagnostics  # No domain was chosen.


def test_the_residual_plots_show_the_standardised_residuals():
    data = pb.datasets.ruberg_hsu()
    fit = pb.fit_linear(data.x, data.y)
    against_x, against_normal = fit.plot_residuals(Figure().subplots(1, 2))
    assert against_x.lines[0].get_ydata() == pytest.approx(fit.residuals / fit.sigma)
    assert against_normal.lines[1].get_xdata() == pytest.approx(
        stats.norm.ppf(np.arange(0.5, 9) / 9)
    )
    with pytest.raises(ValueError, match="no residuals"):
        pb.Fit.from_summary(fit.design, fit.coef, 1).plot_residuals()


def test_pandas_indexes_that_differ_are_warned_of():
    frame = pd.DataFrame({"x": [0, 1, 2, 3, 4, 5], "y": [3, 1, 4, 1.5, 9, 2], "g": list("ababab")})
    sorted_y = frame.y.sort_values()
    for call in (
        lambda y: pb.fit_linear(frame.x, y),
        lambda y: pb.fit_groups(None, y, frame.g),
        lambda y: pb.fit_likelihood(frame.x, y),
    ):
        with pytest.warns(UserWarning, match="indexes of . and .* differ"):
            call(sorted_y)
        with warnings.catch_warnings(action="error"):
            call(frame.y)
            call(sorted_y.to_numpy())

"""Censored results, intervals, several stresses and groups, against SciPy and raw data."""

import numpy as np
import pytest
from scipy import optimize, stats

import percband_lib as pb
from percband_lib._extensions.likelihood import draws

LAWS = {"normal": stats.norm, "weibull": stats.gumbel_l, "logistic": stats.logistic}
TIMES = np.array([0, 0.1, 0.3, 0.6, 1.0])


def inspected(n=60, seed=0):
    """Two stresses, and each life's interval. The last is open, and the first starts at 0."""
    rng = np.random.default_rng(seed)
    x = np.c_[np.arange(n) % 3, np.arange(n) % 2]
    found = np.searchsorted(TIMES, np.exp(x @ [-0.6, 0.3]) * rng.weibull(2, n))
    return x, TIMES[found - 1], np.r_[TIMES, np.inf][found]


def log_likelihood(law, X, start, end, theta):
    with np.errstate(all="ignore"):
        low, high = ((np.log(y) - X @ theta[:-1]) / np.exp(theta[-1]) for y in (start, end))
        terms = np.where(
            start == end,
            law.logpdf(high) - theta[-1] - np.log(end),
            np.log(law.cdf(high) - law.cdf(low)),
        )
    return terms.sum()


def best(law, X, start, end):
    def cost(theta):
        return -log_likelihood(law, X, start, end, theta)

    return optimize.minimize(cost, np.zeros(X.shape[1] + 1))


@pytest.mark.parametrize("name", LAWS)
def test_intervals_at_two_stresses_have_scipys_maximum_and_standard_errors(name):
    x, start, end = inspected()
    start[:5] = end[:5] = [0.2, 0.5, 0.4, 0.9, 0.3]
    ends = np.where(np.isinf(end), np.nan, end)
    fit = pb.fit_likelihood(x, ends, interval_start=start, distribution=name, log=True)
    X = np.c_[np.ones(60), x]
    found = best(LAWS[name], X, start, end)
    assert [*fit.coef, np.log(fit.sigma)] == pytest.approx(found.x, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-found.fun)
    steps = 1e-3 * np.eye(4)
    hessian = [
        [
            sum(
                s * t * log_likelihood(LAWS[name], X, start, end, found.x + s * a + t * b)
                for s in (1, -1)
                for t in (1, -1)
            )
            / 4e-6
            for a in steps
        ]
        for b in steps
    ]
    assert fit.standard_errors == pytest.approx(
        np.diag(-np.linalg.inv(hessian))[:3] ** 0.5, rel=1e-3
    )


@pytest.mark.parametrize("common_slope", [True, False])
def test_groups_share_one_sigma_and_have_scipys_maximum(common_slope):
    x, start, end = inspected(seed=1)
    options = dict(interval_start=start, distribution="weibull", common_slope=common_slope)
    fits = pb.fit_groups(x[:, 0], end, x[:, 1], **options)
    X = np.c_[np.ones(60), x, x.prod(axis=1)][:, : 3 if common_slope else 4]
    theta = best(stats.gumbel_l, X, start, end).x
    assert fits[0].coef == pytest.approx(theta[:2], abs=1e-4)
    assert fits[1].coef[0] == pytest.approx(theta[0] + theta[2], abs=1e-4)
    assert fits[0].sigma == fits[1].sigma == pytest.approx(np.exp(theta[-1]), abs=1e-4)


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_a_censored_limit_is_never_inside_that_of_the_profile_likelihood(side):
    data = pb.datasets.motorettes()
    fit = pb.fit_likelihood(data.x, data.y, distribution="weibull", right_censored=data.censored)
    end, z = np.where(data.censored, np.inf, data.y), stats.gumbel_l.ppf(0.1)
    for at in 130, 220:
        X = np.c_[np.ones(40), (data.x - at) / 50]
        limit = np.log(pb.pointwise_band(fit, quantile=0.1, side=side).evaluate(at)[side][0])

        def cost(rest, X=X, limit=limit):
            return -log_likelihood(
                stats.gumbel_l, X, data.y, end, np.r_[limit - z * np.exp(rest[1]), rest]
            )

        drop = fit.log_likelihood + optimize.minimize(cost, [-2.3, -1], method="Nelder-Mead").fun
        assert 1.645 < np.sqrt(2 * drop) < 2.2


def test_the_lower_limit_at_the_use_holds_where_flat_weights_fail(monkeypatch):
    """With 93% censored, flat weights hold in 88% of studies."""
    for name, value in ("LEVEL_ERROR", 1.0), ("FEWEST", 16), ("PILOT", 8):
        monkeypatch.setattr(draws, name, value)
    rng, x, held = np.random.default_rng(3), np.repeat(np.linspace(0, 1, 4), 50), []
    while len(held) < 500:
        logs = -2 * x - rng.gumbel(size=200)
        if len(set(x[logs < -3.9])) > 1:
            fit = pb.fit_likelihood(
                x, np.exp(logs.clip(max=-3.9)), distribution="weibull", right_censored=logs > -3.9
            )
            limit = pb.pointwise_band(fit, quantile=0.1, side="lower").evaluate(-0.5).lower[0]
            held.append(np.log(limit) < 1 + stats.gumbel_l.ppf(0.1))
    assert 0.93 <= np.mean(held) <= 0.985


def test_with_complete_normal_data_every_statement_is_that_of_least_squares():
    rng = np.random.default_rng(4)
    x, group = rng.uniform(size=(50, 2)), np.arange(50) % 5
    y = rng.normal(x.sum(axis=1))
    fits = pb.fit_likelihood(x, y), pb.fit_linear(x, y)
    for make, options in (pb.prediction_band, {}), (pb.proportion_band, {"limit": 1}):
        ours, exact = (make(fit, **options).evaluate(x[:3]) for fit in fits)
        assert np.r_[ours.lower, ours.upper] == pytest.approx(
            np.r_[exact.lower, exact.upper], abs=0.01
        )
    # The two bands have other shapes, so it is their levels that are compared.
    band = pb.percentile_band(fits[0], quantile=0.1, domain=[(0, 1)] * 2, side="lower")
    grid = np.mgrid[0:1:15j, 0:1:15j].reshape(2, -1).T
    reach = (band.evaluate(grid).lower - fits[1].predict(grid)) / fits[1].sigma
    coef, sse = np.linalg.lstsq(np.c_[np.ones(50), x], rng.normal(size=(50, 40_000)), rcond=None)[
        :2
    ]
    limits = np.c_[np.ones(225), grid] @ coef + np.outer(reach, np.sqrt(sse / 47))
    assert (limits < stats.norm.ppf(0.1)).all(axis=0).mean() == pytest.approx(0.95, abs=0.005)
    # With ten coefficients those of the other lines are integrated out. A far bound says nothing.
    censored = pb.fit_groups(
        np.r_[x[:, 0], 0], np.r_[y, 99], np.r_[group, 4], left_censored=np.arange(51) == 50
    )
    pair = censored[0], pb.fit_groups(x[:, 0], y, group)[0]
    ours, exact = (pb.pointwise_band(fit, quantile=0.1).evaluate([0, 1]) for fit in pair)
    assert np.r_[ours.lower, ours.upper] == pytest.approx(np.r_[exact.lower, exact.upper], abs=0.04)


@pytest.mark.parametrize("is_censored", [False, True])
def test_the_limit_for_a_proportion_inverts_that_for_a_percentile(is_censored):
    data = pb.datasets.motorettes()
    fit = pb.fit_linear(data.x, data.y, log=True)
    if is_censored:
        fit = pb.fit_likelihood(
            data.x, data.y, distribution="weibull", right_censored=data.censored
        )
    life = pb.pointwise_band(fit, quantile=0.1, side="lower").evaluate(160).lower[0]
    band = pb.proportion_band(fit, limit=life, side="upper", domain=(130, 220))
    assert band.evaluate(160).upper == pytest.approx([0.1], rel=0.02 if is_censored else 1e-4)
    assert band.crossings(0.1).upper == pytest.approx([160], abs=0.2)


@pytest.mark.parametrize("stop", [-0.7, -4.5])
def test_a_few_weighted_rows_give_the_limits_of_all(stop, monkeypatch):
    rng = np.random.default_rng(5)
    x, stops = rng.uniform(size=500), stop + rng.uniform(size=500)
    logs = -2 * x - rng.gumbel(size=500)

    def limits():
        fit = pb.fit_likelihood(
            x, np.exp(np.minimum(logs, stops)), distribution="weibull", right_censored=logs > stops
        )
        found = pb.pointwise_band(fit, quantile=0.1).evaluate([0, 1])
        return len(fit._of_pivot.pivot.likelihood.counts), np.log([found.lower, found.upper])

    rows, ours = limits()
    monkeypatch.setattr(draws, "condensed", lambda whole, *_: whole)
    every, exact = limits()
    assert rows < 100 and every == 500
    assert np.all(np.abs(ours - exact) < 0.005 * (exact[1] - exact[0]))


def test_limits_at_many_points_are_those_at_each():
    data, x = pb.datasets.motorettes(), np.linspace(100, 250, 3000)
    for fit in (
        pb.fit_likelihood(data.x, data.y, log=True, right_censored=data.censored),
        pb.fit_batches(data.x, data.y, np.arange(40) % 4, log=True),
    ):
        band = pb.pointwise_band(fit, quantile=0.1)
        many, each = (
            np.log([*band.evaluate(x).values()])[:, ::97],
            np.log([*band.evaluate(x[::97]).values()]),
        )
        assert np.all(np.abs(many - each)[1:] < 0.005 * np.abs(each[1:] - each[0]))


def test_inspections_that_show_no_trend_leave_a_side_unbounded_and_say_so():
    hours, failed = np.arange(1.0, 9), np.array([0, 1, 0, 0, 1, 0, 1, 1], dtype=bool)
    fit = pb.fit_likelihood(None, hours, log=True, left_censored=failed, right_censored=~failed)
    band = pb.pointwise_band(fit, quantile=0.1, side="lower")
    assert band.evaluate().lower == [-np.inf] and band.diagnostics[-1].code == "unbounded"

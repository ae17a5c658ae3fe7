"""Likelihood bands, against published fits, the exact normal bands, and raw data."""

import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

import percband_lib as pb

LAWS = {"normal": stats.norm, "weibull": stats.gumbel_l, "logistic": stats.logistic}
X = np.linspace(1, 5, 30)
Y = np.exp(3 - X / 2 + np.random.default_rng(1).gumbel(size=30) / -3)


def test_the_published_fits():
    """R's survreg on Nelson and Hahn's motorettes, and NADA2 on the chromium of Gales Creek."""
    data = pb.datasets.motorettes()
    fit = pb.fit_likelihood(data.x, data.y, distribution="weibull", right_censored=data.censored)
    assert fit.coef == pytest.approx([16.31852, -0.04531], abs=1e-5)
    assert (round(fit.sigma, 3), round(fit.log_likelihood, 1)) == (0.334, -147.4)
    band = pb.percentile_band(fit, quantile=0.1, domain=(130, 220))
    assert np.log(band.evaluate(130).estimate) == pytest.approx([9.676248], abs=1e-6)
    assert not band.diagnostics
    data = pb.datasets.chromium()
    fit = pb.fit_likelihood(data.x, data.y, log=True, left_censored=data.censored)
    assert [*fit.coef, fit.sigma] == pytest.approx([192.32546, -0.0956577, 0.9595278], rel=1e-5)


@pytest.mark.parametrize("spread", ["constant", "exponential", "power"])
@pytest.mark.parametrize("name", LAWS)
def test_the_maximum_is_that_of_scipys_densities(name, spread):
    law, right, left = LAWS[name], Y > 11, Y < 1.6
    y, t = Y.clip(1.6, 11), {"constant": 0 * X, "exponential": X, "power": np.log(X)}[spread]

    def minus_log_likelihood(theta):
        at = {"loc": theta[0] + theta[1] * X, "scale": np.exp(theta[2] + theta[3] * t)}
        terms = np.where(left, law.logcdf(np.log(y), **at), law.logpdf(np.log(y), **at) - np.log(y))
        return -np.where(right, law.logsf(np.log(y), **at), terms).sum()

    best = optimize.minimize(minus_log_likelihood, [3, -0.5, -1, 0])
    masks = {"right_censored": right, "left_censored": left}
    fit = pb.fit_likelihood(X, y, distribution=name, spread=spread, log=True, **masks)
    found = [*fit.coef, *fit.spread_coef]
    assert found == pytest.approx(best.x[: len(found)], abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)


@pytest.mark.parametrize("degree", [1, 2])
def test_with_normal_errors_the_bands_are_the_exact_ones(degree):
    data, x = pb.datasets.ruberg_hsu(), np.linspace(0, 3, 7)
    fits = [make(data.x, data.y, degree=degree) for make in (pb.fit_likelihood, pb.fit_linear)]
    ours, exact = (pb.pointwise_band(fit, quantile=0.05).evaluate(x) for fit in fits)
    assert (ours.lower - exact.lower) / (exact.upper - exact.lower) == pytest.approx(0, abs=0.01)
    for make, options in (
        (pb.percentile_band, {"quantile": 0.05}),
        (pb.tolerance_band, {"proportion": 0.9}),
    ):
        band = make(fits[0], domain=(0, 3), **options)
        ours, exact = band.evaluate(x), make(fits[1], domain=(0, 3), **options).evaluate(x)
        ratio = np.mean(ours.upper - ours.lower) / np.mean(exact.upper - exact.lower)
        assert ratio == pytest.approx(1, abs=0.03) and 0 < band.standard_error <= 0.001


def test_the_reported_standard_error_is_honest():
    """With normal errors the band has one of the paper's forms, whose coverage is known exactly."""
    data, z, errors = pb.datasets.ruberg_hsu(), stats.norm.ppf(0.05), []
    fit, linear = pb.fit_likelihood(data.x, data.y), pb.fit_linear(data.x, data.y)
    x = np.linspace(0, 2, 41)
    rng = np.random.default_rng(0)
    terms = np.vander(data.x, 2)
    coef, sse = np.linalg.lstsq(terms, rng.normal(size=(9, 400_000)), rcond=None)[:2]
    truth = (z - np.vander(x, 2) @ coef) / np.sqrt(sse / 7)
    for seed in range(6):
        band = pb.percentile_band(fit, quantile=0.05, domain=(0, 2), rng=seed)
        _, lower, upper = (
            (y - linear.predict(x)) / linear.sigma for y in band.evaluate(x).values()
        )
        held = ((lower[:, None] <= truth) & (truth <= upper[:, None])).all(axis=0).mean()
        errors.append((held - 0.95) / np.hypot(band.standard_error, 0.00035))
    assert np.abs(errors).max() < 3.5


@pytest.mark.parametrize("kind", ["percentile", "content"])
def test_weibull_bands_hold_their_level_in_raw_data(kind):
    """The data are complete, so the level is exact given the residuals. That conditional density
    is summed here on a grid, from SciPy's own.
    """
    x, grid = np.linspace(0, 1, 8), np.linspace(0, 1, 21)
    y = x + np.log(np.random.default_rng(2).weibull(2, 8))
    fit = pb.fit_likelihood(x, np.exp(y), distribution="weibull")
    u, v, w = np.mgrid[-3:2.5:70j, -7:7:70j, -1.3:2.2:70j].reshape(3, -1, 1)
    sigma = fit.sigma * np.exp(w)

    def mean(at):
        return fit.coef[0] + fit.coef[1] * at + sigma * (u + v * (at - 0.5))

    weights = np.exp(stats.gumbel_l.logpdf(y, mean(x), sigma).sum(axis=1)) * sigma[:, 0] ** 2
    law = stats.gumbel_l(mean(grid), sigma)
    if kind == "percentile":
        _, lower, upper = np.log(
            [*pb.percentile_band(fit, quantile=0.1, domain=(0, 1)).evaluate(grid).values()]
        )
        holds = (lower < law.ppf(0.1)) & (law.ppf(0.1) < upper)
    else:
        _, lower, upper = np.log(
            [*pb.tolerance_band(fit, proportion=0.9, domain=(0, 1)).evaluate(grid).values()]
        )
        holds = law.cdf(upper) - law.cdf(lower) >= 0.9
    assert weights @ holds.all(axis=1) / weights.sum() == pytest.approx(0.95, abs=0.004)


def test_a_band_is_repeatable_equivariant_and_complete():
    def band(y, **options):
        fit = pb.fit_likelihood(X, y, distribution="weibull", right_censored=Y > 11, **options)
        return pb.percentile_band(fit, quantile=0.1, domain=(1, 5))

    first, y = band(Y.clip(0, 11)), Y.clip(0, 11)
    lower = first.evaluate(X).lower
    assert np.array_equal(lower, band(y).evaluate(X).lower)
    assert band(1e3 * y**2).evaluate(X).lower == pytest.approx(1e3 * lower**2, rel=1e-6)
    assert first.evaluate(first.crossings(2).lower).lower == pytest.approx([2])
    assert pickle.loads(pickle.dumps(first)).summary() == str(first) and "exact" not in str(first)
    assert json.loads(json.dumps(first.to_dict(), allow_nan=False))["fit"]["right_censored"] > 0
    marks = {line.get_label(): line for line in first.plot(Figure().subplots()).lines}
    assert len(marks["right-censored"].get_xdata()) == np.sum(Y > 11)


def test_the_checks_allow_for_the_model():
    rng, x = np.random.default_rng(3), np.linspace(1, 5, 200)
    y = np.exp(x / 5 * -rng.gumbel(size=200))

    def codes(**options):
        band = pb.pointwise_band(pb.fit_likelihood(x, y, log=True, **options), quantile=0.1)
        return {one.code for one in band.diagnostics}

    assert codes() >= {"unequal-variance", "non-normal"} and codes(spread="power") == {"non-normal"}
    assert codes(distribution="weibull", spread="power") == set()


@pytest.mark.parametrize(
    "x, y, options, message",
    [
        (X, Y, {"right_censored": X < 4.8}, "Too few measured results: 2"),
        (X.round(), Y, {"right_censored": X.round() != 3}, "at x = 3"),
        (X, 2 * X + 1, {}, "no maximum"),
        (X, np.r_[np.full(10, 99.0), X[10:]], {"left_censored": X[10] > X}, "no maximum"),
        (X, Y, {"right_censored": X}, r"right_censored\[1\] is"),
        (X, Y, {"right_censored": [True]}, "Unequal"),
        (X, Y, {"right_censored": X > 4, "left_censored": X > 4}, "both sides"),
        (X, -Y, {"distribution": "weibull"}, "positive"),
        (X - 2, Y, {"spread": "power"}, "every x to be positive"),
        (None, Y, {"spread": "power"}, "no x"),
        (np.c_[X, X**2], Y, {"spread": "power"}, "several columns"),
        (X, Y, {"interval_start": 2 * Y}, "no interval"),
        (X, Y, {"interval_start": 0 * Y + 0.01}, "no maximum"),
        (X, Y.clip(0, 5), {"right_censored": Y < 5}, "reversed"),
        (X, Y.clip(3), {"left_censored": Y > 3}, "reversed"),
        (None, np.ones(2_000_001), {}, "at most 2,000,000"),
    ],
)
def test_data_that_cannot_support_a_fit_are_refused(x, y, options, message):
    with pytest.raises(ValueError, match=message):
        pb.fit_likelihood(x, y, **options)


def test_what_stays_with_the_normal_model_says_so():
    fit = pb.fit_likelihood(X, Y, log=True, spread="exponential")
    for call, message in [
        (
            lambda: pb.simulate_coverage(pb.percentile_band(fit, quantile=0.1, domain=(1, 5))),
            "normal",
        ),
        (lambda: pb.percentile_band(fit, quantile=0.1, domain=(1, 5), form="UV"), "least-squares"),
        (lambda: pb.percentile_band(fit, quantile=0.1, domain=(1, np.inf)), "must be finite"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()

"""The band from signs, against a search over all lines, statsmodels, and raw data."""

import itertools
import json

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import percband_lib as pb
from percband_lib._extensions.signs import band as module


def band_of(x, y, quantile=0.5, **options):
    return pb.distribution_free_band(x, y, quantile=quantile, domain=(x.min(), x.max()), **options)


@pytest.mark.parametrize("seed, quantile", [(0, 0.5), (1, 0.3), (2, 0.6)])
def test_the_envelope_is_that_of_every_accepted_line_through_two_results(seed, quantile):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 1, 40)
    y, grid = x + rng.exponential(1 + x), np.linspace(x.min(), x.max(), 9)
    band, s, lines = band_of(x, y, quantile), (x - x.mean()) / x.std() / 40**0.5, []
    for i, j in itertools.combinations(range(40), 2):
        slope = (y[j] - y[i]) / (x[j] - x[i])
        below = y < y[i] + slope * (x - x[i])
        for below[i], below[j] in itertools.product([False, True], repeat=2):
            b = below - quantile
            if b.sum() ** 2 / 40 + (s @ b) ** 2 <= band.critical_value:
                lines.append(y[i] + slope * (grid - x[i]))
    limits = band.evaluate(grid)
    assert limits.lower == pytest.approx(np.min(lines, axis=0))
    assert limits.upper == pytest.approx(np.max(lines, axis=0))
    level = limits.lower[4] - 0.01
    assert band.evaluate(band.crossings(level).lower).lower == pytest.approx(level)
    fitted = sm.QuantReg(y, sm.add_constant(x)).fit(q=quantile, max_iter=5000)
    assert band.fit.coef == pytest.approx(fitted.params, abs=1e-3)


def test_the_critical_value_has_at_least_its_level():
    x = np.linspace(0, 1, 14)
    band, s = band_of(x, np.sin(40 * x), 0.4), (x - x.mean()) / x.std() / 14**0.5
    below = np.array(list(itertools.product([0, 1], repeat=14)))
    accepted = (below - 0.4).sum(axis=1) ** 2 / 14 + (below @ s) ** 2 <= band.critical_value
    probabilities = 0.4 ** below.sum(axis=1) * 0.6 ** (14 - below.sum(axis=1))
    assert 0.95 <= probabilities @ accepted < 0.965


@pytest.mark.parametrize(
    "errors, percentile, observe",
    [
        (stats.expon, 0.7, lambda y: y),
        (stats.norm(0.25), 0.5, np.round),
        (stats.norm(0.25), 0.5, lambda y: np.round(y) * np.pi),
    ],
    ids=["skewed", "rounded", "rounded and converted"],
)
def test_it_holds_in_raw_data(errors, percentile, observe):
    rng, x, held = np.random.default_rng(3), np.linspace(0, 1, 60), 0
    unit, spread = observe(np.ones(1))[0], 1 + x
    for _ in range(60):
        y = observe(spread * errors.rvs(size=60, random_state=rng))
        limits = band_of(x, y, percentile, confidence_level=0.8).evaluate(x)
        truth = unit * spread * errors.ppf(percentile)
        held += np.all((limits.lower <= truth) & (truth <= limits.upper))
    assert held >= 40  # 2.6 standard errors below 80% of them.


def test_an_unbounded_side_is_told_with_the_results_that_would_bound_it():
    def of_size(n, **options):
        x = np.linspace(0, 1, n)
        return band_of(x, np.random.default_rng(4).normal(size=n), 0.05, **options)

    band = of_size(100)
    (diagnostic,) = band.diagnostics
    needed = int(diagnostic.message.split("about ")[1].split(",")[0])
    assert diagnostic.code == "unbounded" and "unbounded" in str(band).split("estimate")[1]
    assert band.evaluate(0.5).lower[0] == -np.inf and json.dumps(band.to_dict(), allow_nan=False)
    assert 120 < needed < 250 and not of_size(int(1.3 * needed)).diagnostics
    assert of_size(100, side="upper").evaluate(0.5).upper == band.evaluate(0.5).upper


def test_a_bend_is_seen_and_bad_input_refused():
    x = np.linspace(-1, 1, 200)
    y = np.random.default_rng(5).normal(2 * x**2)
    assert [one.code for one in band_of(x, y).diagnostics] == ["curvature"]
    for call, message in [
        (lambda: band_of(*[np.arange(2_000_001.0)] * 2), "at most 2,000,000"),
        (lambda: band_of(x, 0 * x), "constant"),
        (lambda: band_of(x, y, confidence_level=0.99999), "to 0.999"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("digits, quantile", [(9, 0.9), (1, 0.5)])
def test_for_many_results_the_band_holds_every_accepted_line_and_little_more(
    digits, quantile, monkeypatch
):
    rng = np.random.default_rng(6)
    x, grid = rng.uniform(size=1200), np.linspace(0.01, 0.99, 9)
    y = (x + rng.exponential(1 + x)).round(digits)
    band = band_of(x, y, quantile)
    fitted = sm.QuantReg(y, sm.add_constant(x)).fit(q=quantile, max_iter=5000)
    assert band.fit.coef == pytest.approx(fitted.params, abs=2e-3)
    assert band.fit.standard_errors == pytest.approx(fitted.bse, rel=0.5)
    monkeypatch.setattr(module, "FEW_RESULTS", 2000)  # Then every line is turned about a result.
    ours, exact = band.evaluate(grid), band_of(x, y, quantile).evaluate(grid)
    assert np.all((ours.lower <= exact.lower) & (exact.upper <= ours.upper))
    assert np.all(ours.upper - ours.lower < 1.08 * (exact.upper - exact.lower))


def test_binned_scores_keep_the_level():
    rng, x, held = np.random.default_rng(7), np.linspace(0, 1, 1500), 0
    band = band_of(x, rng.normal(size=1500), 0.2)
    scores = module.scores_of((x - x.mean()) / x.std() / 1500**0.5)
    for _ in range(10):
        signs = (rng.random((1000, 1500)) < 0.2) - 0.2
        held += np.sum(signs.sum(axis=1) ** 2 / 1500 + (signs @ scores) ** 2 <= band.critical_value)
    assert 9450 <= held <= 9620


def test_one_wild_value_moves_nothing():
    rng, x = np.random.default_rng(8), np.linspace(0, 20, 101)
    y = x + rng.normal(size=101)
    mild, wild = (band_of(x, np.r_[y[:-1], last], 0.75).fit.coef for last in (99, 999_999_999))
    assert wild == pytest.approx(mild, abs=1e-9)


def test_one_sample_has_the_binomial_ranks():
    y = np.random.default_rng(10).lognormal(size=130)
    for side, tail in ("lower", 0.05), ("two-sided", 0.025):
        band, rank = (
            pb.distribution_free_band(None, y, quantile=0.1, side=side),
            int(stats.binom.ppf(tail, 130, 0.1)),
        )
        assert band.evaluate().lower == np.sort(y)[rank - 1]
    highest = int(stats.binom.isf(0.025, 130, 0.1))
    assert band.evaluate().upper == np.sort(y)[highest]
    assert band.coverage == pytest.approx(
        np.diff(stats.binom.cdf([rank - 1, highest], 130, 0.1))[0]
    )
    for limit, is_harmless in (np.sort(y)[2], True), (np.sort(y)[20], False):
        found = pb.distribution_free_band(
            None, y.clip(limit), quantile=0.1, left_censored=y < limit
        )
        assert found.evaluate().lower == (band.evaluate().lower if is_harmless else -np.inf)
        assert bool(found.diagnostics) != is_harmless
    assert (
        "It would take 29"
        in pb.distribution_free_band(None, y[:28], quantile=0.1, side="lower").warnings[0]
    )

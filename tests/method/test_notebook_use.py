"""Results in a notebook, beside pandas and statsmodels."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from matplotlib.figure import Figure
from scipy import stats

import percband_lib as pb

NAME = "<b>$age$"
RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {NAME: np.linspace(1, 9, 90), "lot": np.arange(90) % 3}, index=RNG.permutation(90)
)
FRAME["y"] = 5 + FRAME[NAME] + RNG.exponential(size=90)
FRAME["stopped"] = FRAME.y > 14
FITS = {
    "linear": pb.fit_linear(NAME, "y", data=FRAME),
    "group": pb.fit_groups(NAME, "y", "lot", data=FRAME)[1],
    "batches": pb.fit_batches(NAME, "y", "lot", data=FRAME),
    "likelihood": pb.fit_likelihood(
        NAME, "y", distribution="lognormal", right_censored="stopped", data=FRAME
    ),
    "signs": pb.distribution_free_band(NAME, "y", quantile=0.5, domain=(1, 9), data=FRAME).fit,
}
STATEMENTS = {
    pb.percentile_band: {"quantile": 0.5},
    pb.pointwise_band: {"quantile": 0.5},
    pb.tolerance_band: {"proportion": 0.9},
    pb.prediction_band: {},
    pb.proportion_band: {"limit": 10},
}
ONLY = {"batches": pb.pointwise_band, "signs": pb.percentile_band}


def check_result(result):
    assert repr(result) == result.summary() == str(pickle.loads(pickle.dumps(result)))
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    page = result._repr_html_()
    assert "<table" in page and "<b>" not in page
    assert page.count('class="warning"') == len(result.diagnostics)


@pytest.mark.parametrize("name", FITS)
def test_every_fit_has_the_same_manners(name):
    fit = FITS[name]
    check_result(fit)
    fitted = np.log(fit.y / fit.predict(fit.x)) if fit.log else fit.y - fit.predict(fit.x)
    assert name == "batches" or fit.residuals == pytest.approx(fitted)
    assert f"{fit.standard_errors[1]:.4g}" in fit.summary() and NAME in fit.summary()


@pytest.mark.parametrize("make", STATEMENTS)
@pytest.mark.parametrize("name", FITS)
def test_every_pair_gives_one_band_or_says_what_would(name, make):
    options = STATEMENTS[make] | {"domain": (1, 9), "rng": 1}
    if ONLY.get(name, make) is not make:
        with pytest.raises(ValueError, match=f"use {ONLY[name].__name__}"):
            make(FITS[name], **options)
        return
    band = make(FITS[name], **options)
    assert isinstance(band, pb.Band) and 0 <= band.standard_error <= 0.001
    check_result(band)
    joined = FRAME.join(band.to_frame(FRAME[NAME]))
    assert joined.x.equals(FRAME[NAME].rename("x"))
    assert list(joined.lower) == list(band.evaluate(FRAME[NAME]).lower)


def test_a_shelf_life_shows_its_answer_and_keeps_names_as_text():
    data = FRAME.assign(lot=FRAME.lot.map("<b>{}".format))
    result = pb.stability.shelf_life(NAME, "y", batch="lot", upper_limit=18, data=data)
    check_result(result)
    assert f"{result.shelf_life:.4g}" in result._repr_html_()


def test_standard_errors_are_those_of_statsmodels_and_its_result_gets_a_line_that_works():
    data = FRAME.assign(x=FRAME[NAME])
    r = smf.ols("y ~ x + I(x**2)", data).fit()
    assert pb.fit_linear("x", "y", degree=2, data=data).standard_errors == pytest.approx(r.bse)
    with pytest.raises(ValueError, match="pass pb.fit_linear") as caught:
        pb.pointwise_band(r, quantile=0.1)
    fit = eval(str(caught.value).split("pass ")[1].rstrip("."), {"pb": pb, "r": r})
    assert fit.coef == pytest.approx(r.params.to_numpy())


def test_labelled_coefficients_are_taken_by_name():
    design = pb.Design.from_x(FRAME[[NAME, "lot"]])
    fit = pb.Fit.from_summary(design, pd.Series({"lot": 3, "const": 1, NAME: 2}), sigma=1)
    assert list(fit.coef) == [1, 2, 3]
    assert list(pb.Fit.from_summary(pb.Design.line(9), {"t": 2, "(Intercept)": 1}, 1).coef) == [
        1,
        2,
    ]
    for labels in ["a", "Intercept", "b"], ["a", "b", "c"]:
        with pytest.raises(ValueError, match="order is not clear"):
            pb.Fit.from_summary(design, pd.Series([1, 2, 3], labels), sigma=1)


def test_a_categorical_is_no_number_and_a_wrong_name_is_told():
    for x in FRAME.lot.astype("category"), FRAME[[NAME, "lot"]].astype({"lot": "category"}):
        with pytest.raises(ValueError, match="categorical"):
            pb.fit_linear(x, FRAME.y)
    with pytest.raises(ValueError, match="y is 'assay', but data has the columns"):
        pb.fit_linear(NAME, "assay", data=FRAME)


@pytest.mark.parametrize(
    "heading, zero, size",
    [("T (K)", 273.15, 1), ("kelvin", 273.15, 1), ("Temp [°F]", 32, 1.8), ("Tank (°C)", 0, 1)],
)
def test_a_heading_states_the_unit_of_temperature(heading, zero, size):
    celsius = 100 + 10 * FRAME[NAME]
    fit = pb.fit_linear((celsius * size + zero).rename(heading), FRAME.y, x_scale="arrhenius")
    assert fit.coef == pytest.approx(pb.fit_linear(1 / (celsius + 273.15), FRAME.y).coef)


def test_bands_share_their_axes_and_a_log_axis_has_ticks_throughout():
    data, ax = pb.datasets.girls_height(), Figure().subplots()
    fit = pb.fit_linear(data.x, data.y, log=True)
    for quantile, colour in (0.05, "red"), (0.95, "blue"):
        band = pb.percentile_band(fit, quantile=quantile, domain=(48, 107))
        band.plot(ax, label=f"${quantile}", color=colour, data=quantile < 0.5)
    assert [text.get_text().split("\n")[0] for text in ax.get_legend().get_texts()] == [
        "$0.05",
        "data",
        "$0.95",
    ]
    assert {line.get_color() for line in ax.lines} == {"red", "blue", "0.4"}
    assert {100, 110, 120, 130, 140} <= set(ax.get_yticks())


def test_a_plot_says_when_a_check_has_failed():
    ax = pb.percentile_band(FITS["linear"], quantile=0.9, domain=(1, 9)).plot(Figure().subplots())
    assert any(
        "failed check: non-normal" in text.get_text() for text in ax.get_legend().get_texts()
    )


def test_a_small_group_is_checked_or_named():
    rng, group = np.random.default_rng(1), np.repeat(["dry", "wet", "one"], [60, 4, 1])
    alarms = 0
    for _ in range(300):
        alarms += any(
            d.code == "unequal-variance"
            for d in pb.fit_groups(None, rng.normal(size=65), group)["wet"].diagnostics
        )
    assert alarms <= 9
    y = np.r_[stats.norm.ppf(np.linspace(0.01, 0.99, 60)), -1, 0, 0.5, 1, 0]
    text = " ".join(
        str(pb.pointwise_band(pb.fit_groups(None, y, group)["wet"], quantile=0.1)).split()
    )
    assert "too few results to check the spread of wet, one" in text


def test_power_is_for_the_domain_that_is_given():
    plan = dict(slope=-0.15, sigma=0.5, lower_limit=95)
    times = np.repeat([0, 5, 10], 3)
    late = pb.stability.assurance(times + 20, intercept=100, at=30, domain=(20, 30), **plan)
    assert late == pytest.approx(pb.stability.assurance(times, intercept=97, at=10, **plan))

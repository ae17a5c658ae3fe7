"""Likelihood fits against those that R's survival and NADA2 and Python's reliability print."""

import os
from pathlib import Path

import numpy as np
import pytest

import percband_lib as pb

pd = pytest.importorskip("pandas")
BESIDE = Path(__file__).parents[3] / "shared" / "reference"
LIVES = Path(os.environ.get("PERCBAND_REFERENCE", BESIDE)) / "lives"
pytestmark = pytest.mark.skipif(not LIVES.exists(), reason="the data are not ours to ship")


def units(name, count=None):
    rows = pd.read_csv(LIVES / f"{name}.csv")
    return rows.loc[rows.index.repeat(rows[count])] if count else rows


def test_two_stresses():
    rows = units("glass-capacitors")
    fit = pb.fit_likelihood(
        rows[["temperature", "voltage"]],
        rows.time,
        distribution="weibull",
        right_censored=rows.status == 0,
    )
    printed = [13.40701688, -0.02890466, -0.00591082, 0.3638092]
    assert [*fit.coef, fit.sigma] == pytest.approx(printed, abs=1e-6)


def test_non_detects_with_four_covariates():
    rows = units("atrazine-streams")
    x = rows[["PctCorn", "Temp", "Dyplant", "Pctl"]].assign(PctCorn=np.cbrt(rows.PctCorn))
    fit = pb.fit_likelihood(x, rows.AtraConc, log=True, left_censored=rows.AtraCen)
    printed = [-8.79657, 0.81989, 0.51042, -0.01869, 0.04050, 0.59752]
    assert [*fit.coef, np.log(fit.sigma)] == pytest.approx(printed, abs=1e-5)


def test_intervals():
    rows = units("turbine-cracks", "count")
    fit = pb.fit_likelihood(
        None, rows.by_days, interval_start=rows.after_days, distribution="weibull"
    )
    found = [fit.coef[0], fit.standard_errors[0], np.log(fit.sigma)]
    assert found == pytest.approx([7.6880, 0.0744, -0.3953], abs=1e-4)


def test_units_that_were_inspected_once():
    rows = units("turbine-wheels", "count")
    cracked = rows.event == "Left"
    fit = pb.fit_likelihood(
        None, rows.hours, log=True, left_censored=cracked, right_censored=~cracked
    )
    found = [fit.coef[0], fit.standard_errors[0], np.log(fit.sigma)]
    assert found == pytest.approx([3.6999, 0.0708, -0.3287], abs=1e-4)


def test_ten_failures_among_thousands():
    rows = units("electronics", "quantity")
    fit = pb.fit_likelihood(
        None, rows.time, distribution="weibull", right_censored=rows.category != "F"
    )
    assert 1 / fit.sigma == pytest.approx(0.153742, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-144.617, abs=1e-3)

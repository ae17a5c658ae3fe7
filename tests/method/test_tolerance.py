"""Tolerance bands against reference values, textbook factors, a second method and raw data."""

import copy
import csv
import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, optimize, stats
from tolerance_oracle import coverage, random_setting, room

import percband_lib as pb
from percband_lib._extensions.tolerance import draws, worst
from percband_lib._extensions.tolerance.band import Content
from percband_lib._extensions.tolerance.setting import checked_setting

INF = math.inf
ROWS = list(
    csv.DictReader(
        (Path(__file__).parents[1] / "reference" / "tolerance_bands.csv").read_text().splitlines()
    )
)
RNG = np.random.default_rng(1)
X, Y = np.linspace(0, 10, 20), RNG.normal(size=20)
TABLE = RNG.normal(size=(20, 3)) @ (np.eye(3) + 0.5)


def standard(n, df=None):
    return pb.Fit.from_summary(pb.Design.line(n, df=df), (0, 0), 1)


def of_row(row, **options):
    return pb.tolerance_band(
        standard(int(row["n"]), float(row["df"])),
        proportion=float(row["proportion"]),
        domain=(float(row["a"]), float(row["b"])),
        confidence_level=float(row["confidence_level"]),
        kind=row["kind"],
        **options,
    )


@pytest.mark.parametrize("row", ROWS)
def test_reference_bands(row):
    band = of_row(row, shape=float(row["shape"]))
    assert band.multiple == pytest.approx(float(row["multiple"]), rel=1e-5)
    assert band.average_width == pytest.approx(float(row["width"]), rel=1e-5)
    assert band.volume == pytest.approx(float(row["volume"]), rel=1e-4)


@pytest.mark.parametrize("row", [row for row in ROWS if row["criterion"]])
def test_reference_optima(row):
    band = of_row(row, shape="optimal", criterion=row["criterion"])
    size = band.volume if row["criterion"] == "volume" else band.average_width
    assert size == pytest.approx(float(row[row["criterion"]]), rel=1e-3)
    assert band.criterion == row["criterion"] and band.criterion in str(band)


@pytest.mark.parametrize(
    "kind, proportion, factor",
    [("content", 0.9, 2.856), ("content", 0.95, 3.393), ("central", 0.9, 3.197)],
)
@pytest.mark.parametrize("shape", [0, 2, INF, "optimal"])
def test_one_point_has_the_textbook_factor(kind, proportion, factor, shape):
    band = pb.tolerance_band(
        standard(10, 9), proportion=proportion, domain=(0, 0), kind=kind, shape=shape
    )
    assert band.evaluate(0).upper[0] == pytest.approx(factor, abs=5e-4)
    assert band.volume == INF


@pytest.mark.parametrize("seed", range(4))
def test_the_level_is_exact_anywhere_in_the_range(seed):
    n, df, level, options = random_setting(np.random.default_rng(seed))
    band = pb.tolerance_band(standard(n, df), confidence_level=level, **options)
    assert coverage(n, df, multiple=band.multiple, **options) == pytest.approx(level, abs=1e-6)
    assert band.coverage == pytest.approx(level, abs=1e-7)


def test_a_far_domain_whose_tighter_end_changes_with_sigma():
    """Its two ends are nearly parallel strips, so the miss has a sharp kink in U."""
    options = dict(domain=(0.41696, 2.27081), proportion=0.9, kind="content", shape=0.38742)
    band = pb.tolerance_band(standard(10**5, 1), confidence_level=0.8244, **options)
    exact = coverage(10**5, 1, multiple=band.multiple, **options, strips=100, panels=200)
    assert exact == pytest.approx(0.8244, abs=1e-6)


@pytest.mark.parametrize("seed", range(100, 130))
def test_properties(seed):
    n, df, level, options = random_setting(np.random.default_rng(seed))

    def multiple(**changes):
        settings = dict(confidence_level=level) | options | changes
        return pb.tolerance_band(standard(n, df), **settings).multiple

    low, high = options["domain"]
    usual = multiple(kind="content")
    assert multiple(kind="content", domain=(-high, -low)) == pytest.approx(usual, rel=1e-5)
    assert (
        multiple(kind="content", confidence_level=level - 0.05) < usual < multiple(kind="central")
    )


def test_the_volume_is_that_of_the_parameters_that_the_band_would_hold():
    band = pb.tolerance_band(standard(10), proportion=0.9, domain=(-0.3, 0.8), shape=1)
    s = np.linspace(-0.3, 0.8, 41)
    h, corner = band.evaluate(s).upper, np.array([12, 8, 2.4])
    v1, v2, t = (stats.qmc.Sobol(3, rng=1).random(2**16) * [2, 2, 1] * corner - [12, 8, 0]).T
    e, w = (v1[:, None] / 10**0.5 + v2[:, None] * s) / t[:, None], h / t[:, None]
    inside = (stats.norm.cdf(e + w) - stats.norm.cdf(e - w) >= 0.9).all(axis=1)
    assert np.all(np.abs([v1[inside], v2[inside], t[inside]]).max(axis=1) < 0.95 * corner)
    assert band.volume == pytest.approx(4 * corner.prod() * inside.mean(), rel=0.02)


def test_raw_data_with_nothing_of_the_librarys_but_the_multiple():
    band = pb.tolerance_band(pb.fit_linear(X, Y), proportion=0.9, domain=(2, 14))
    grid, y = np.linspace(2, 14, 61), np.random.default_rng(2).normal(size=(20, 40_000))
    (slope, intercept), squares, *_ = np.polyfit(X, y, 1, full=True)
    d = np.sqrt(1 / 20 + (grid - 5) ** 2 / np.sum((X - 5) ** 2))
    half = np.outer(np.sqrt(squares / 18), band.multiple * (stats.norm.ppf(0.95) + 2 * d))
    centre = intercept[:, None] + np.outer(slope, grid)
    held = (stats.norm.cdf(centre + half) - stats.norm.cdf(centre - half) >= 0.9).all(axis=1)
    assert held.mean() == pytest.approx(0.95, abs=3.5 * (0.05 * 0.95 / 40_000) ** 0.5)


@pytest.mark.parametrize(
    "fit, options",
    [
        (pb.fit_linear(X, Y), dict(domain=(-INF, INF), kind="central")),
        (pb.fit_linear(X + 1, np.exp(Y), log=True, x_scale="log"), dict(domain=(1, 30), shape=0)),
        (pb.fit_linear(X, Y, degree=2), dict(domain=(0, 10))),
        (pb.fit_linear(X, Y, degree=3), dict(domain=(8, INF), kind="central", shape=INF)),
        (pb.fit_linear(TABLE[:, :2], Y), dict(domain=[(-1, 1), (0, 3)], shape=0.5)),
    ],
)
def test_the_simulation_finds_the_level_and_notices_a_wrong_multiple(fit, options):
    band = pb.tolerance_band(fit, proportion=0.9, **options)
    assert (band.standard_error > 0) == (
        fit.design.coefficients > 2
    ) and band.standard_error <= 2e-4
    check = pb.simulate_coverage(band, draws=30_000, rng=3)
    assert abs(check.estimate - 0.95) < 3.5 * check.standard_error
    narrow = copy.copy(band)
    vars(narrow)["multiple"] *= 0.9
    assert pb.simulate_coverage(narrow, draws=10_000, rng=3).estimate < 0.94


@pytest.mark.parametrize("domain, shape", [((0, 10), 2), ((-INF, INF), INF), ((12, 30), 0)])
def test_on_a_line_the_estimated_route_agrees_with_the_exact_one(domain, shape):
    fit = pb.fit_linear(X, Y)
    exact = pb.tolerance_band(fit, proportion=0.9, domain=domain, shape=shape)
    setting = checked_setting(fit.design, Content(proportion=0.9, domain=domain, shape=shape))
    found = draws.estimated_multiple(setting, np.random.default_rng(1))
    levels = 0.95 + 4 * found.standard_error * np.array([-1, 1])
    low, high = (
        pb.tolerance_band(fit, proportion=0.9, domain=domain, shape=shape, confidence_level=c)
        for c in levels
    )
    assert low.multiple < found.multiple < high.multiple
    assert found.volume == pytest.approx(exact.volume, abs=4 * found.volume_standard_error)


@pytest.mark.parametrize("shape", [0, 2, INF])
@pytest.mark.parametrize(
    "design, box",
    [
        (pb.Design.from_x(X, degree=4), [(-1, 9)]),
        (pb.Design.from_x(TABLE[:, :2]), [(-1, 2), (0.5, 4)]),
        (pb.Design.from_x(TABLE), [(-2, 2), (-3, 1), (1, 1)]),
        (pb.Design.from_x(TABLE), [(-2, 2), (-3, 1), (-1, 1)]),
    ],
)
def test_the_worst_x_is_what_a_grid_finds(design, box, shape):
    setting = checked_setting(design, Content(proportion=0.9, domain=box, shape=shape))
    errors = np.random.default_rng(4).normal(size=(60, design.coefficients)) * 2
    axes = [
        np.unique(np.linspace(*ends, round(40_000 ** (1 / len(box))))) for ends in setting.ends.T
    ]
    terms = worst.terms_at(setting, np.array(list(itertools.product(*axes))))
    on_grid = setting.offset.w(errors @ terms.T) / setting.profile(np.linalg.norm(terms, axis=1))
    excess = worst.required_multiples(setting, errors) / on_grid.max(axis=1) - 1
    assert -1e-4 < excess.min() <= excess.max() < 5e-3


@pytest.mark.parametrize("proportion", [0.5, 0.9, 0.999999])
def test_the_allowed_offset_and_its_inverse(proportion):
    content = checked_setting(
        pb.Design.line(9), Content(proportion=proportion, domain=(0, 1))
    ).offset
    w = content.z + np.geomspace(1e-6, 20, 60)
    r = room(w, proportion, "content")
    assert content.r(w)[0] == pytest.approx(r, rel=1e-5, abs=1e-8)
    assert content.w(r) == pytest.approx(w, abs=2e-5)


def test_a_curve_has_a_best_shape_too():
    setting = dict(fit=pb.fit_linear(X, Y, degree=2), proportion=0.9, domain=(0, 10))
    best = pb.tolerance_band(**setting, shape="optimal", criterion="width")
    assert all(
        best.average_width < pb.tolerance_band(**setting, shape=s).average_width for s in (0, 8)
    )


def test_the_band_is_read_crossed_drawn_and_stored():
    fit = pb.fit_linear(X, X + Y)
    band = pb.tolerance_band(fit, proportion=0.9, domain=(0, 10), shape=INF)
    x = np.linspace(0, 10, 2001)
    at = band.evaluate(x)
    d = np.sqrt(1 / 20 + (x - 5) ** 2 / fit.design.sxx)
    assert at.upper - fit.predict(x) == pytest.approx(fit.sigma * band.multiple * d)
    assert at.estimate == pytest.approx((at.lower + at.upper) / 2)
    assert band.average_width == pytest.approx(
        integrate.trapezoid(at.upper - at.lower, x) / 10, rel=1e-6
    )
    root = optimize.brentq(lambda x: band.evaluate(x).lower[0] - 1, 0, 6)
    assert band.crossings(1).lower == pytest.approx((root,))
    lines = {line.get_label(): line for line in band.plot(Figure().subplots()).lines}
    drawn_x, drawn = lines["95% tolerance band for 90%"].get_data()
    assert drawn == pytest.approx(band.evaluate(drawn_x).lower)
    stored = json.loads(json.dumps(band.to_dict(), allow_nan=False))
    assert (
        stored == band.to_dict() and stored["shape"] is None and stored["multiple"] == band.multiple
    )
    assert "90% of the population" in str(band)


@pytest.mark.parametrize(
    "options, message",
    [
        (dict(proportion=90), "percentage, pass 0.9"),
        (dict(proportion=0.05), "proportion is 0.05; it is the share"),
        (dict(shape=-1), "shape is -1"),
        (dict(shape="best"), "shape is 'best'"),
        (dict(shape=math.nan), "shape is NaN"),
        (dict(kind="equal"), "kind is 'equal'"),
        (dict(criterion="area"), "criterion is 'area'"),
        (dict(confidence_level=1), "confidence_level is 1"),
        (dict(domain=(2, 1)), "reversed"),
        (dict(domain=(0, INF), shape=0), "no band of constant width"),
        (dict(domain=(0, 1e300), shape=0), "no band of constant width"),
        (dict(domain=(0, INF), shape="optimal", criterion="width"), "infinite average width"),
        (dict(domain=(1e12, 2e12)), "check its units"),
        (dict(fit=pb.Design.line(9)), "not a Fit"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        pb.tolerance_band(**dict(fit=standard(9), proportion=0.9, domain=(0, 1)) | options)

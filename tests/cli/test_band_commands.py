"""The commands `band` and `tolerance`: their tables of limits, their scales and their words."""

import json
from pathlib import Path

import numpy as np
import pytest

import percband_lib as pb
from percband_lib._app.cli import main

FILES = Path(__file__).parents[1] / "files"
STRESS = np.repeat([20.0, 50, 100, 400], 4)
CYCLES = np.exp(20 - 2 * np.log(STRESS) + np.sin(np.arange(16)) / 3).round()
FATIGUE = "fatigue.csv --x stress --y cycles --log --x-scale log"


@pytest.fixture(autouse=True)
def fatigue(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"{x:g},{y:.0f}" for x, y in zip(STRESS, CYCLES, strict=True)]
    Path("fatigue.csv").write_text("\n".join(["stress,cycles", *rows]))


def result(capsys, line, *files):
    command, *words = line.split()
    assert main([command, *map(str, files), *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["result"]


def test_b_basis_values(capsys):
    line = "band --x temp --y strength --quantile 0.1 --side lower --domain -60 90 --pointwise"
    limits = result(capsys, f"{line} --at -60 20 90", FILES / "limits-at-x.csv")["limits"]
    assert [row["lower"] for row in limits] == pytest.approx([851.409087, 740.832117, 632.586981])
    assert [(row["x"], row["upper"]) for row in limits] == [(-60, None), (20, None), (90, None)]


@pytest.mark.parametrize(
    "name, options, crossings",
    [
        ("rising-to-target.csv", "--x flow --y score --domain 1 8 --limit 6", [4.469210]),
        ("curved.csv", "--x dose --y loss --domain 0 6 --degree 2 --limit 4", [1.277167, 4.922698]),
    ],
)
def test_pointwise_crossings(capsys, name, options, crossings):
    found = result(capsys, f"band {options} --quantile 0.1 --side lower --pointwise", FILES / name)
    assert found["crossings"]["lower"] == pytest.approx(crossings, abs=1e-6)


def test_tolerance_is_the_librarys_in_the_users_units(capsys):
    options = "--proportion 0.9 --domain 20 400 --kind central --shape inf --limit 50000"
    found = result(capsys, f"tolerance {FATIGUE} {options}")
    fit = pb.fit_linear(STRESS, CYCLES, log=True, x_scale="log")
    band = pb.tolerance_band(fit, proportion=0.9, domain=(20, 400), kind="central", shape=np.inf)
    assert band.to_dict().items() <= found.items()
    assert found["crossings"]["lower"] == list(band.crossings(50000).lower) != []
    x = [row["x"] for row in found["limits"]]
    assert [row["upper"] for row in found["limits"]] == list(band.evaluate(x).upper)


@pytest.mark.parametrize(
    "options, places",
    [
        ("--domain 0 24", [0, 5, 10, 15, 20, 24]),
        ("--domain 0.1 0.7", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ("--domain 7 7", [7]),
        ("--domain 0 inf", [0, 100, 200, 300, 400, 500]),
        ("--domain 10 1000 --x-scale log", [10, 20, 50, 100, 200, 500, 1000]),
        ("--domain 0 9 --at 3 --at 1 2", [3, 1, 2]),
    ],
)
def test_where_the_limits_are_listed(capsys, options, places):
    found = result(capsys, f"band fatigue.csv --x stress --y cycles --quantile 0.05 {options}")
    assert [row["x"] for row in found["limits"]] == places


@pytest.mark.parametrize(
    "line, words",
    [
        ("band --quantile 0.05 --pointwise", "at one x chosen beforehand"),
        ("band --quantile 0.05 --degree 2 --form UV", "at every x from 20 to 400 at once"),
        (
            "tolerance --proportion 0.9 --shape optimal --criterion width",
            "at least 90% of the population",
        ),
    ],
)
def test_the_summary_and_the_report_have_the_limits_and_the_promise(capsys, line, words):
    line = f"{line} {FATIGUE} --domain 20 400 --at 123"
    lower = f"{result(capsys, line)['limits'][0]['lower']:.7g}"
    assert main([*line.split(), "--report", "out.html"]) == 0
    for text in capsys.readouterr().out, Path("out.html").read_text("utf-8"):
        text = " ".join(text.split())
        assert lower in text and words in text and "log(cycles) = " in text


@pytest.mark.parametrize(
    "line, row, message",
    [
        (
            "band --quantile 0.05",
            "30,0",
            "--log needs values that are positive, but row 18, column 'cycles' has 0",
        ),
        (
            "tolerance --proportion 0.9",
            "-1,5",
            "--x-scale needs values that are positive, but row 18",
        ),
        ("band --quantile 0.05 --at 500", "", "--at has 500, which is outside"),
        ("band --quantile 0.05 --at nan", "", "--at is NaN"),
        ("band --quantile 0.05 --limit -1", "", "--limit is -1"),
        ("band --quantile 0.05 --pointwise --form TT", "", "--form is 'TT'"),
        ("band --quantile 0.05 --degree 4", "", "lower the degree"),
        ("tolerance --proportion 90", "", "--proportion is 90"),
        ("tolerance --proportion 0.9 --shape wide", "", "or optimal"),
    ],
)
def test_refusals(capsys, line, row, message):
    with open("fatigue.csv", "a") as file:
        file.write(f"\n{row}")
    command, *options = line.split()
    assert main([command, *FATIGUE.split(), "--domain", "20", "400", *options]) == 2
    assert message in capsys.readouterr().err

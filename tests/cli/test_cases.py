"""Whole runs of every command, against answers that were computed with NumPy and SciPy alone."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from percband_lib._app.cli import main
from percband_lib._core.diagnostic import Code

FOLDER = Path(__file__).parents[1] / "files" / "cases"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text("utf-8").splitlines()))
CURVE = "--x age --y result --domain 20 80"


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)

    def run(line, *more):
        code = main([*shlex.split(line), *map(str, more)])
        out, err = capsys.readouterr()
        return code, out if "--json" in more else " ".join(out.split()), err

    return run


def at_path(found, path):
    for step in path.split("."):
        if step.startswith("group="):
            found = next(row for row in found if row["group"] == step.removeprefix("group="))
        else:
            found = found[int(step) if step.isdigit() else step]
    return found


@pytest.mark.parametrize("case", CASES, ids=[f"{i}-{c['file']}" for i, c in enumerate(CASES)])
def test_a_run_gives_its_answer(run, case):
    command, options = case["command"].split(" ", 1)
    code, out, err = run(f"{command} {case['file']} {options}", "--json")
    result = {} if code else json.loads(out, parse_constant=pytest.fail)["result"]
    diagnostics, expect, value = result.get("diagnostics", []), case["expect"], case["value"]
    assert [one["message"] for one in diagnostics] == result.get("warnings", [])
    listed = {member.code for table in Code.__subclasses__() for member in table}
    assert {one["code"] for one in diagnostics} <= listed
    if expect == "says":
        said = [*result.get("warnings", []), *result.get("departures", []), err]
        assert re.search(value, " ".join(said))
    elif expect == "refused":
        assert code == 2 and re.search(value, err)
    elif expect == "answers":
        assert code == 0
    elif expect.endswith("diagnostic"):
        assert code == 0
        assert (value in [one["code"] for one in diagnostics]) == (expect == "diagnostic")
    elif value == "[]":
        assert at_path(result, expect) == []
    else:
        assert at_path(result, expect) == pytest.approx(float(value), rel=float(case["within"]))


@pytest.mark.parametrize("command", ["band --quantile 0.05", "tolerance --proportion 0.9"])
def test_exact_goes_when_a_check_fails(run, command, tmp_path):
    assert "is exact if" in run(f"{command} clean.csv {CURVE}")[1]
    text = run(f"{command} skewed.csv {CURVE}", "--report", tmp_path / "r.html")[1]
    page = re.sub('src="[^"]*"', "", (tmp_path / "r.html").read_text("utf-8")).split("Inputs")[0]
    for output in text, page:
        order = ["Answer", "Guarantee", "skewed to the right", "--log", "estimate", "Details"]
        assert sorted(order, key=output.index) == order and "exact" not in output


def test_the_band_meets_a_limit_in_order_of_x(run):
    text = run(f"band clean.csv {CURVE} --quantile 0.5 --limit 75")[1]
    first, last = re.search(r"from x = (\S+) \(the upper limit\) to x = (\S+) ", text).groups()
    assert float(first) < float(last)
    assert "the band lies below it" in run(f"band clean.csv {CURVE} --quantile 0.5 --limit 500")[1]


def test_a_mixed_column_is_given_only_the_choices_that_apply_and_are_safe(run):
    def advised(line):
        found = json.loads(run(line, "--json")[1])["result"]["diagnostics"]
        message, *_ = (one["message"] for one in found if one["code"] == "mixed-column")
        return re.findall(r"--[\w-]+", message)

    fatigue = "run-outs.csv --x stress --y cycles --domain 200 340"
    assert advised(f"band {fatigue} --quantile 0.1") == ["--right-censored"]
    assert advised(f"band {fatigue} --quantile 0.1 --pointwise") == ["--right-censored"]
    assert advised(f"tolerance {fatigue} --proportion 0.9 --degree 2") == ["--right-censored"]
    assert advised("band batches.csv --y strength --where temp=20 --quantile 0.1") == ["--batch"]
    modes = "band failure-modes.csv --y hours --distribution weibull --quantile 0.1"
    assert "--where" not in advised(modes)


@pytest.mark.parametrize("file", ["skewed.csv", "bent.csv"])
@pytest.mark.parametrize(
    "line",
    [
        "band --quantile 0.9",
        "band --quantile 0.9 --log --form UV",
        "band --quantile 0.9 --pointwise --distribution logistic",
        "band --quantile 0.5 --distribution none --log --x-scale log",
        "band --prediction --spread exponential",
        "tolerance --proportion 0.9 --degree 2",
    ],
)
def test_every_remedy_is_new_and_is_accepted(run, file, line):
    found = json.loads(run(f"{line} {file} {CURVE}", "--json")[1])["result"]
    for warning in found["warnings"]:
        for remedy in re.findall(r"--[\w-]+(?: \w+)?", warning.partition("Try ")[2]):
            assert remedy not in line
            code, _, err = run(f"{line} {file} {CURVE} {remedy}")
            assert code == 0 or "reject every straight line" in err


@pytest.mark.parametrize(
    "line, words",
    [
        ("band one-sample.csv --y fill --quantile 0.01", "about one mean"),
        ("band one-sample.csv --y fill --prediction", "one new result"),
        ("band ranks.csv --y result --distribution none --quantile 0.1", "order statistics"),
        (f"band clean.csv {CURVE} --proportion-below 70 --limit 0.5", "proportion below 70"),
        ("band failed-by.csv --y hours --right-censored state=S --prediction", "one new result"),
        (
            "band inspections.csv --x celsius --y found_at --interval-start last_good --log "
            "--right-censored state=running --quantile 0.1 --domain 110 150",
            "interval-censored",
        ),
        (
            "band two-plants.csv --y cycles --group plant --right-censored state=S "
            "--distribution weibull --quantile 0.1",
            "Weibull shape",
        ),
        ("band one-sample.csv --y fill --quantile 0.1 --distribution weibull", "is exact if"),
        ("tolerance one-sample.csv --y fill --proportion 0.9 --distribution logistic", "logistic"),
        (f"tolerance groups.csv {CURVE} --group sex --proportion 0.9 --limit 80", "each group"),
        ("band groups.csv --y result --group sex --quantile 0.9", "each group"),
        ("band batches.csv --y strength --batch batch --quantile 0.1 --where temp=20", "close to"),
        (f"band skewed.csv {CURVE} --quantile 0.5 --distribution none", "at least the one stated"),
        (f"tolerance spread-grows.csv {CURVE} --proportion 0.9 --spread power", "approximate"),
        ("band non-detects.csv --x year --y lead --log --quantile 0.9 --domain 0 9", "approximate"),
        (
            "band arrhenius.csv --x celsius --y hours --log --x-scale arrhenius --quantile 0.1 "
            "--domain 130 200 --limit 2000",
            "band meets 2000 from",
        ),
    ],
)
def test_every_job_has_its_words_plot_and_report(run, line, words, tmp_path):
    code, text, err = run(line, "--report", tmp_path / "r.html", "--plot", tmp_path / "p.svg")
    assert (code, err) == (0, "") and words in text
    assert words in (tmp_path / "r.html").read_text("utf-8") and (tmp_path / "p.svg").stat().st_size


@pytest.mark.parametrize(
    "options, message",
    [
        ("--x age --quantile 0.1", "--domain is required"),
        ("--domain 20 80 --quantile 0.1", "There is no --x, so leave out --domain"),
        ("--quantile 0.1 --at 3", "leave out --at"),
        ("--quantile 0.1 --limit 3", "leave out --limit"),
        ("--quantile 0.1 --log --degree 2", "There is no --x, so leave out --degree"),
        ("", "--quantile is required, or else --prediction"),
        ("--prediction --quantile 0.1", "--prediction takes none"),
        ("--quantile 0.1 --common-slope", "give --group too"),
        ("--quantile 0.1 --batch sex --distribution weibull", "--batch takes none"),
        ("--proportion-below 70 --quantile 0.1", "--proportion-below takes none"),
        ("--proportion-below 0 --log", "--proportion-below is 0"),
        ("--quantile 0.1 --batch sex", "at least three"),
        ("--x age --domain 20 80 --quantile 0.1 --group sex --degree 2", "--group takes none"),
        ("--x age --domain 20 80 --quantile 0.1 --spread power --form UV", "least-squares"),
        ("--x age --domain 20 80 --quantile 0.1 --distribution none --pointwise", "takes none"),
        ("--quantile 0.1 --right-censored sex=m --left-censored sex=m", "on both sides"),
        ("--quantile 0.1 --right-censored sex=x", "no row has 'x'"),
    ],
)
def test_options_that_do_not_go_together(run, options, message):
    code, _, err = run(f"band groups.csv --y result {options}")
    assert code == 2 and message in err


def test_limits_for_batches_are_pointwise_only(run):
    line = "band batches.csv --x temp --y strength --batch batch --quantile 0.1 --domain -50 90"
    assert "use --pointwise" in run(line)[2]


@pytest.mark.parametrize(
    "line",
    ["band --quantile 0.05 --domain 0 18", "shelf-life --lower-limit 10000095 --time-unit months"],
)
def test_printed_numbers_keep_the_digits_that_differ(run, line, tmp_path):
    rows = [f"{x},{1e7 + 100 - x / 5 + x * x % 7 / 10}" for x in range(19)]
    (tmp_path / "far.csv").write_text("\n".join(["x,y", *rows]))
    more = tmp_path / "far.csv", "--report", tmp_path / "r.html"
    text = run(f"{line} --x x --y y", *more)[1] + (tmp_path / "r.html").read_text("utf-8")
    assert "e+07" not in re.sub('src="[^"]*"', "", text)
    assert len(set(re.findall(r"10000\d{3}\.\d+", text.split("<h2>Appendix")[0]))) > 2

"""Life data as they are kept: counts, statuses and intervals, and what is said of them."""

import json
import shlex
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import percband_lib as pb
from percband_lib._app.cli import main, progress

CASES = Path(__file__).parents[1] / "files" / "cases"
HOURS = [310, 420, 480, 555, 610, 700, 790, 800, 800, 800]
ASK = "--y hours --distribution weibull --quantile 0.1 --side lower"


@pytest.fixture
def run(tmp_path, capsys):
    def run(options, file=None, **columns):
        rows = zip(*([name, *cells] for name, cells in columns.items()), strict=True)
        (tmp_path / "d.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), "utf-8")
        code = main(
            [
                "band",
                str(CASES / file if file else tmp_path / "d.csv"),
                *shlex.split(options),
                "--json",
            ]
        )
        out, err = capsys.readouterr()
        return err if code else json.loads(out)["result"]

    return run


def test_a_count_repeats_its_row_with_no_warning_of_copies(run):
    counts = [2, 3, 2, 2, 0, 2, 2, 4, 2, 2]
    found = run(f"{ASK} --count pcs", hours=HOURS, pcs=counts)
    assert found["limits"] == run(ASK, hours=np.repeat(HOURS, counts))["limits"]
    assert "repeated-rows" not in str(found["diagnostics"])
    table = pb.read_table({"x": range(10), "y": HOURS, "n": counts}, x="x", y="y", count="n")
    assert list(table.y) == list(np.repeat(HOURS, counts))
    assert "row 3, column 'pcs': '2.5' is no count" in run(
        f"{ASK} --count pcs", hours=[1, 2], pcs=[1, 2.5]
    )
    assert "at most 2,000,000" in run(f"{ASK} --count pcs", hours=[1, 2], pcs=[1, 10**12])


@pytest.mark.parametrize(
    "heading, is_refused",
    [
        *((name, True) for name in ("Count", "quantity", "Frequency", "No. of units", "pieces")),
        *((name, True) for name in ("Qty (ea)", "Count [-]", "# units", "Units failed", "Number")),
        ("Frequency (Hz)", False),
        ("Serial number", False),
        ("unit", False),
    ],
)
def test_an_unused_column_of_counts_is_ambiguous(run, heading, is_refused):
    columns = {"hours": HOURS, heading: [1, 5] * 5}
    assert ("--count none" in run(ASK, **columns)) == is_refused
    assert run(f"{ASK} --count none", **columns)["fit"]["n"] == 10
    assert run(ASK, **columns | {heading: [1] * 10})["fit"]["n"] == 10


def test_a_status_is_read_in_any_spelling_and_a_doubtful_one_is_refused(run):
    def of(*last, first="failed"):
        return run(f"{ASK} --right-censored state=runout", hours=HOURS, state=[first] * 7 + [*last])

    found = of("Run-out", "RUN OUT", "runout")
    assert found["fit"]["right_censored"] == 3
    assert (
        "3 are marked as right-censored" in found["censoring"] and "'failed'" in found["censoring"]
    )
    assert of("runout", "runout", "runout", first="")["limits"] == found["limits"]
    assert of("runout", "runout", "runout", first="uncensored")["limits"] == found["limits"]
    for odd in "Suspended", "still running", "no failure", "censored", ">":
        assert "row 10, column 'state'" in of("runout", odd, "runout")
    assert "is empty" in of("runout", "", "runout")
    signed = run(f"{ASK} --right-censored state=1", hours=HOURS, state=[-1] * 7 + [1] * 3)
    assert signed["limits"] == found["limits"]


@pytest.mark.parametrize("row", [0, 4, 9])
def test_a_censored_row_with_no_result_is_refused_wherever_it_stands(run, row):
    hours, state = [*HOURS], ["F"] * 10
    hours[row], state[row] = "", "S"
    assert f"row {row + 2} is marked as censored" in run(
        f"{ASK} --right-censored state=S", hours=hours, state=state
    )


def test_open_ends_of_intervals(run):
    start, end = (
        ["", 0, 100, 100, 200, 250, 300, 400, 400],
        [100, 100, 200, 200, 300, 250, 400, "", ""],
    )
    found = run(f"{ASK} --interval-start after", after=start, hours=end)["fit"]
    assert [found[f"{kind}_censored"] for kind in ("left", "interval", "right")] == [2, 4, 2]
    start, end = ([np.nan if cell == "" else cell for cell in cells] for cells in (start, end))
    assert found["coef"] == list(
        pb.fit_likelihood(None, end, interval_start=start, distribution="weibull").coef
    )
    assert "row 3" in run(f"{ASK} --interval-start after", after=[1, 9], hours=[2, 3])


def test_no_level_is_promised_after_a_substitution(run):
    found = run("--y c --log --quantile 0.9 --below-limit half", "dropped-non-detects.csv")
    assert found["guarantee"].startswith("None") and "substituted" in str(found["diagnostics"])


def test_a_left_censored_zero_is_not_to_be_dropped(run):
    error = run(f"{ASK} --left-censored found=no", hours=[0, *HOURS], found=["no"] + ["yes"] * 10)
    assert "detection limit" in error and "leave" not in error


@pytest.mark.parametrize(
    "options, words",
    [
        (
            "--side lower --limit 1e7",
            "lies below it throughout, so a requirement of at least 10000000 is not shown",
        ),
        ("--side lower --limit 10", "a requirement of at least 10 is met everywhere"),
        (
            "--side upper --limit 10",
            "lies above it throughout, so a requirement of at most 10 is not shown",
        ),
    ],
)
def test_the_answer_says_whether_a_requirement_is_met(options, words, capsys):
    line = "--x stress --y cycles --log --x-scale log --quantile 0.05 --domain 200 340"
    assert main(["band", str(CASES / "run-outs-in-cells.csv"), *f"{line} {options}".split()]) == 0
    assert words in " ".join(capsys.readouterr().out.split())


def test_a_long_run_shows_its_step_only_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(progress, "PATIENCE", 0.0)
    for is_terminal in False, True:
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_terminal: answer)
        with progress.shown():
            progress.STEPS.info("analysing")
            shown, deadline = "", time.monotonic() + 20 * is_terminal
            while "percband: analysing (" not in shown and time.monotonic() < deadline:
                shown += capsys.readouterr().err
        assert ("analysing" in shown + capsys.readouterr().err) == is_terminal


def test_ties_are_named_where_more_results_would_not_help(run):
    found = run("--x x --y y --distribution none --quantile 0.75 --domain 0 1", "ties-at-two-x.csv")
    (note,) = found["warnings"]
    assert "many results tie" in note and "about" not in note


def test_survivors_with_no_time_are_not_skipped_even_if_no_flag_names_them(run):
    state = ["failed"] * 7 + ["runout"] * 3
    hours = [*HOURS[:5], "", *HOURS[6:]]
    assert run(ASK, hours=hours, state=state)["fit"]["n"] == 9
    state[5] = "runout"
    assert "row 7 is marked as censored" in run(ASK, hours=hours, state=state)


@pytest.mark.parametrize(
    "values, offered",
    [
        (["failed", "runout"], ["--right-censored"]),
        (["A", "B", "C"], ["--group", "--batch"]),
        ([150, 170, 190], ["--x", "--group", "--batch"]),
    ],
)
def test_a_mixed_column_gets_only_the_advice_that_suits_it(run, values, offered):
    found = run("--y hours --quantile 0.1", hours=range(1, 13), kind=np.resize(values, 12))
    (message,) = (one["message"] for one in found["diagnostics"] if one["code"] == "mixed-column")
    assert [word.strip(".") for word in message.split() if word.startswith("--")] == offered


@pytest.mark.parametrize("heading", ["T (ºF)", "T (℉)", "Temp (K) oven", "TempK", "Kiln", "Oven"])
def test_the_unit_in_a_heading_gives_the_limits_of_celsius(run, heading):
    def limits(name, convert):
        low, high = convert(np.array([130, 220]))
        options = f"--y hours --quantile 0.1 --x '{name}' --x-scale arrhenius --log"
        x = convert(np.resize([220, 190, 150], 10))
        found = run(f"{options} --domain {low} {high} --at {low}", hours=HOURS, **{name: x})
        return found["limits"][0]["lower"]

    factor, zero = (1.8, 32) if heading.startswith("T (") else (1, 273.15 * ("Temp" in heading))
    assert limits(heading, lambda c: factor * c + zero) == pytest.approx(limits("c", lambda c: c))


def test_complete_lognormal_results_have_the_exact_limits(run):
    named = run("--y hours --quantile 0.1 --distribution lognormal", hours=HOURS)
    assert named["limits"] == run("--y hours --quantile 0.1 --log", hours=HOURS)["limits"]


def test_a_one_sided_proportion_is_open_down_to_zero():
    band = pb.proportion_band(pb.fit_linear(None, HOURS), limit=400, side="upper")
    assert band.evaluate().lower == 0 < band.evaluate().upper < 1

"""Whole files through the command: the right shelf life, or the cause in every output."""

import csv
import html
import json
import re
import shlex
from pathlib import Path

import pytest

from percband_lib._app.cli import main

FILES = Path(__file__).parents[1] / "files"
CASES = list(csv.DictReader((FILES / "cases.csv").read_text(encoding="utf-8").splitlines()))
REFUSED = ["uncalculated-formulas.xlsx", "gbk.csv"]
# These are read as they stand, with a note, so their shelf life is not that of the data as meant.
FOR_THE_USER_TO_JUDGE = [
    "mixed-storage.csv",
    "two-attributes.csv",
    "pasted-twice.csv",
    "shared-time-zero.csv",
    "result-out-of-spec.csv",
    "footer-max.csv",
    "one-decimal-comma.csv",
    "hidden-row.xlsx",
    "shown-as-below-limit.xlsx",
    "lots-cp1251.csv",
]
ASSAY = "--x month --y assay --batch lot --lower-limit 95"
IMPURITY = "--x month --y impurity --batch lot --upper-limit 0.3"


@pytest.fixture
def run(capsys):
    def run(file, options, *more):
        code = main(["shelf-life", str(FILES / file), *shlex.split(options), *map(str, more)])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def result(run):
    return lambda *arguments: json.loads(run(*arguments, "--json")[1])["result"]


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_a_file_gives_its_shelf_life_or_names_the_cause(run, case):
    code, out, err = run(case["file"], case["options"], "--json")
    found = {"warnings": [err]} if code else json.loads(out)["result"]
    assert bool(code) == (case["file"] in REFUSED and "--encoding" not in case["options"])
    assert re.search(case["or_says"], " ".join(found["warnings"]))
    if not code and case["file"] not in FOR_THE_USER_TO_JUDGE:
        assert found["shelf_life"] == pytest.approx(float(case["shelf_life"]), abs=1e-5)


@pytest.mark.parametrize("file", ["clean.csv", "lots-1.1-and-1.10.xlsx", "units-in-cells.csv"])
def test_a_clean_file_gets_no_warning(result, file):
    assert result(file, ASSAY)["warnings"] == []


def test_a_note_is_in_the_summary_its_finding_in_the_report_and_its_advice_works(
    run, result, tmp_path
):
    note = result("mixed-storage.csv", ASSAY)["warnings"][0]
    summary = run("mixed-storage.csv", ASSAY, "--report", tmp_path / "r.html")[1]
    assert " ".join(summary.split()).count(note) == 1
    page = html.unescape((tmp_path / "r.html").read_text(encoding="utf-8"))
    finding, advice = note.split(" If they are different populations, ")
    assert finding in page and advice not in page  # A report to submit has no advice on flags.
    advice = re.search(r"--where [^.]+", note)[0]
    assert result("mixed-storage.csv", f"{ASSAY} {advice}")["shelf_life"] == pytest.approx(39.33626)


def test_a_result_outside_the_specification_has_its_value_and_row(result):
    found = result("result-out-of-spec.csv", ASSAY)
    assert found["warnings"][0].startswith("Outside the specification: 94.6 (row 12,")
    assert [(flag["y"], flag["rows"]) for flag in found["out_of_specification"]] == [(94.6, [12])]


def test_every_treatment_below_a_limit_is_tried_and_the_shortest_used(result):
    treatments = "zero", "half", "limit", "drop"
    lives = {
        t: result("below-loq.csv", IMPURITY, "--below-limit", t)["shelf_life"] for t in treatments
    }
    found = result("below-loq.csv", IMPURITY)
    assert found["shelf_life"] == min(lives.values()) == lives[found["below_limit"]]
    assert all(f"{name}: {life:.4g}" in found["warnings"][0] for name, life in lives.items())
    assert "zero: not possible" in result("below-loq.csv", IMPURITY, "--log")["warnings"][0]


def test_a_result_that_is_dropped_is_still_outside_the_specification(result, tmp_path):
    path = tmp_path / "low.csv"
    path.write_text("month,assay\n0,10.1\n3,9.8\n6,<1\n9,9.5\n12,9.2\n")
    request = "--x month --y assay --below-limit drop --lower-limit"
    note = "Outside the specification, though left out: '<1' (row 4)."
    assert note in result(path, f"{request} 8")["warnings"]
    assert note not in result(path, f"{request} 0.5")["warnings"]


@pytest.mark.parametrize(
    ("ends", "fact"),
    [([12], "there are fewer than three"), ([24, 6, 6], "three reach only 6"), ([12] * 3, None)],
)
def test_packs_that_count_as_batches_are_reported(result, tmp_path, ends, fact):
    rows = [
        f"K{lot},{pack},{month},{100 - month / 50 + (month + pack + lot) % 4 / 10}\n"
        for lot, end in enumerate(ends)
        for pack in range(3)
        for month in range(0, end + 1, 3)
    ]
    path = tmp_path / "packs.csv"
    path.write_text("lot,pack,month,assay\n" + "".join(rows))
    found = result(path, "--x month --y assay --batch lot --batch pack --lower-limit 95")
    said = [note for note in found["warnings"] if note.startswith("Each combination")]
    assert fact in said[0] if fact else not said


def test_a_value_that_was_put_in_is_not_reported_as_measured(result):
    found = result("below-loq.csv", IMPURITY, "--below-limit", "zero", "--lower-limit", "0.01")
    assert "0 (row 2, batch K1, time 0, standing for a result below" in " ".join(found["warnings"])


@pytest.mark.parametrize("cell", ["ND", "<0.05"])
@pytest.mark.parametrize("options", [IMPURITY, f"{IMPURITY} --log"])
def test_an_impurity_that_is_never_seen_does_not_limit(result, tmp_path, cell, options):
    rows = [f"{lot},{month},{cell}" for lot in "ABC" for month in (0, 6, 12)]
    (tmp_path / "none.csv").write_text("\n".join(["lot,month,impurity", *rows]))
    assert result(tmp_path / "none.csv", options)["status"] == "not-reached"


def test_the_unit_of_labels_and_dates_gives_the_claim(run, result):
    assert result("time-labels-initial.csv", ASSAY)["claim"] == 19
    assert "x in months" in " ".join(run("time-labels-initial.csv", ASSAY)[1].split())
    dated = ASSAY.replace("month", "tested")
    days, months = result("dates.csv", dated), result("dates.csv", dated, "--time-unit", "months")
    assert months["shelf_life"] == pytest.approx(days["shelf_life"] / 30.4375)
    assert days["claim"] == months["claim"] == 19


def test_a_repeated_option_is_reported_unless_it_is_the_same(result):
    assert result("clean.csv", ASSAY, "--lower-limit", 95, "--y", "assay")["warnings"] == []
    (note,) = result("clean.csv", ASSAY, "--lower-limit", 94)["warnings"]
    assert note.startswith("--lower-limit was repeated (95.0, 94.0)")


def test_an_attribute_that_never_changes_and_one_with_no_trend(run, result):
    constant = "constant.csv", "--x month --y water --batch lot --upper-limit 0.5"
    assert (result(*constant)["status"], run(*constant)[0]) == ("not-reached", 0)
    flat = "no-trend.csv", "--x month --y ph --batch lot --lower-limit 5.8 --upper-limit 6.3"
    assert result(*flat)["shelf_life"] == pytest.approx(58.73, abs=0.005)
    assert "p = 0.306. So the data show no trend" in " ".join(run(*flat)[1].split())

"""The Python behind the page "Analyse your file", with no browser."""

import base64
import io
import shlex
from pathlib import Path

import pytest
import sheets
from openpyxl import load_workbook

from booktools.live import form
from booktools.live.inside import command, preview
from booktools.live.inside.messages import Wording
from percband_lib._app.cli import main
from percband_lib._core.advice import Message, Option

FILES = Path(__file__).parents[1] / "page-files"
LABELS = {field["flag"]: field["label"] for field in form.fields()} | form.OWN_PARTS
STUDY = "--x Month --y Result --attribute Test --batch Batch --by Pack --time-unit months "
STUDY += "--where Condition=25°C/60%RH"


def encoded(content):
    return base64.b64encode(content).decode()


def look(content, sheet=None, header=None):
    return preview.look(encoded(content), sheet, None, header, LABELS)


def run(line, limits=()):
    words = line.split()
    return command.run(words, {words[1]: encoded((FILES / words[1]).read_bytes())}, limits, LABELS)


@pytest.mark.parametrize(
    "content, row, first",
    [
        ((FILES / "footer.csv").read_bytes(), 1, "Lot"),
        ((FILES / "titled.csv").read_bytes(), 2, "Lot"),
        ((FILES / "wide-with-nd.csv").read_bytes(), 1, "Lot"),
        (b"Study 7\n\nlot;month;assay\nA;0;99,9\nA;3;99,5\nA;6;99,1", 3, "lot"),
        (b"lot\tmonth\tassay, %\n\tmonths\t%\nA\t0\t99.9\nA\t3\t99.5\nA\t6\t99.1", 1, "lot"),
        (b"Batch size:,5000\nlot,0,3,6\nA,9,8,7\nB,9,8,6", 2, "lot"),
        (b",x,y\n1,0,9\n2,3,8", 1, ""),
        (b"life\n10,5\n12,5\n13,1", 1, "life"),
    ],
)
def test_the_header_that_is_proposed(content, row, first):
    seen = look(content)
    assert (seen["header_row"], seen["columns"][0]["name"]) == (row, first)


def test_a_first_look_skips_a_cover_sheet_and_takes_the_users_choices():
    rows = [["Study", "S7"], ["lot", "month"], ["A", 0], ["A", 3]]
    book = sheets.saved(sheets.workbook(cover=[["Study 7"]], data=rows))
    seen = look(book)
    assert (seen["sheet"], seen["header_row"], seen["row_count"]) == ("data", 2, 2)
    assert seen["columns"][0] == {"name": "lot", "distinct": 1, "values": [("A", 2)]}
    assert [row["cells"][0] for row in seen["rows"]] == ["Study", "lot", "A", "A"]
    assert look(book, header=1)["columns"][1]["name"] == "S7"
    assert look(book, sheet="cover")["row_count"] == 0
    assert "it is empty" in look(b"")["error"]["text"]


@pytest.mark.parametrize(
    "option, words, caption, texts",
    [
        (Option("x_scale", "log"), "“Scale of x” (log)", "Set “Scale of x”: log", ["log"]),
        (Option("domain", (0.5, 2.0)), "“Range of x” (0.5 to 2)", "Set “Range", ["0.5", "2"]),
        (Option("where", {"a": ["1", "2"]}), "“Rows to use” (a is 1 or 2)", "Set", ["a", "1", "2"]),
        (Option("common_slope", True), "“The groups' lines are parallel”", "Tick", ["yes"]),
        (Option("accelerated", {}), "“Accelerated rows”", "Go to “Accelerated rows”", None),
    ],
)
def test_advice_is_worded_as_a_field_and_a_users_text_is_left_alone(option, words, caption, texts):
    said = Wording(LABELS).message(Message("For --x, try ", option))
    (remedy,) = said["remedies"]
    assert said["text"] == f"For --x, try {words}"
    assert remedy["caption"].startswith(caption) and remedy["texts"] == texts


def test_a_value_that_is_no_number_is_refused_at_its_field():
    error = run("shelf-life footer.csv --x Month --lower-limit 9,5")["error"]
    assert error["text"].startswith("“Lower specification limit”: '9,5' is not a number")
    assert error["remedies"][0]["flag"] == "lower-limit"


def test_run_outs_in_a_column_that_is_otherwise_empty_get_a_remedy():
    found = run("band fatigue-blank.csv --y kilocycles --quantile 0.1 --where stress_mpa=270")
    (note,) = [block for block in found["blocks"] if "Column 'note'" in block.get("text", "")]
    assert [remedy["caption"] for remedy in note["remedies"]] == ["Go to “Right-censored rows”"]


def test_a_typed_specification_gives_its_answer_and_keeps_names_as_text():
    limits = [["Assay", "90", "110", "", ""], ["Total impurities", "", "0.5", "", "%"]]
    found = run(f"study assay-falls.xlsx {STUDY}", limits)
    proposal = next(block for block in found["blocks"] if block["kind"] == "answer")
    assert proposal["text"].startswith("12 months")
    assert proposal["remedies"][0]["caption"] == "Go to “Significant change”"
    written = command._specification([["=1+1", "95", "", "", "=2"], ["007", "", "0,5", "", ""]])
    rows = list(load_workbook(io.BytesIO(written)).active.iter_rows(min_row=2))
    assert [[cell.value for cell in row] for row in rows] == [
        ["=1+1", 95, None, None, "=2"],
        ["007", None, "0,5", None, None],
    ]
    assert all(cell.data_type != "f" for row in rows for cell in row)


def test_the_command_runs_when_one_workbook_holds_the_specification_too(tmp_path, monkeypatch):
    name = "data-and-specification.xlsx"
    (_, line), *_ = run(f"study {name} {STUDY} --spec={name}")["commands"]
    monkeypatch.chdir(tmp_path)
    Path(name).write_bytes((FILES / name).read_bytes())
    assert main(shlex.split(line)[1:]) == 0

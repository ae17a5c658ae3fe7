"""The commands, as a user runs them."""

import html
import inspect
import json
import os
import re
import shlex
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import percband_lib as pb
from percband_lib._app.cli import main
from percband_lib._app.cli.provenance import command_lines
from percband_lib._app.options import declared
from percband_lib._app.reading import FileOptions
from percband_lib._app.stability.options import Options
from percband_lib._app.stability.studies import StudyOptions
from percband_lib._core.show import figures

MONTH = np.tile([0, 3, 6, 9, 12, 18], 3)
BATCH = np.repeat(["<script>alert(1)</script>", "$x_1$", r"_é $\bad$"], 6)
ASSAY = (100 + np.repeat([0, 1, 2], 6) - MONTH / 4 + np.sin(np.arange(18)) / 3).round(2)
Y = r"<b>$\assay$"
FILE = ["study.csv", "--x", "month", "--y", Y, "--where", "temp=25"]
LIFE = ["shelf-life", *FILE, "--batch", "lot", "--lower-limit", "95"]
BAND = ["band", *FILE, "--quantile", "0.05", "--domain", "0", "24"]


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"{b},25,{x},{y}" for b, x, y in zip(BATCH, MONTH, ASSAY, strict=True)]
    lines = [f"lot,temp,month,{Y}", *rows, "A,15,3,n.d.", "A,25,24,"]
    Path("study.csv").write_text("\n".join(lines), encoding="utf-8")


def document(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    out, err = capsys.readouterr()
    assert not err
    return json.loads(out, parse_constant=pytest.fail)


def test_shelf_life_is_the_librarys(capsys):
    options = ["--method", "simultaneous", "--domain", "0", "inf", "--proportion", "0.9", "--log"]
    found = document(capsys, *LIFE, *options, "--time-unit", "months")
    settings = {"method": "simultaneous", "domain": (0, np.inf), "proportion": 0.9, "log": True}
    expected = pb.stability.shelf_life(
        MONTH, ASSAY, batch=BATCH, lower_limit=95, time_unit="months", **settings
    )
    assert found["result"] == expected.to_dict()
    assert (found["format_version"], found["library_version"]) == (2, pb.__version__)
    assert found["inputs"]["where"] == {"temp": ["25"]}
    assert found["data"] == {
        "n": 18,
        "skipped": 1,
        "skipped_rows": [21],
        "left_out": 2,
        "left_out_by_reason": {"skipped": 1, "not_picked": 1},
    }


def test_band_is_the_librarys(capsys):
    found = document(capsys, *BAND, "--domain", "-inf", "inf", "--limit", "95", "--side", "lower")
    fit = pb.fit_linear(MONTH, ASSAY)
    band = pb.percentile_band(fit, quantile=0.05, domain=(-np.inf, np.inf), side="lower")
    assert found["result"].pop("crossings")["lower"] == list(band.crossings(95).lower)
    codes = [diagnostic["code"] for diagnostic in found["result"].pop("diagnostics")]
    assert codes == ["extrapolation", "mixed-column", "repeated-option"]
    assert "--domain 0 18" in found["result"].pop("warnings")[0]
    for row in found["result"].pop("limits"):
        assert row["lower"] == band.evaluate(row["x"]).lower[0] and row["upper"] is None
    assert found["result"].items() <= band.to_dict().items() and "constants" in found["result"]


def test_summary_reports_skipped_rows_and_warnings(capsys):
    assert main(["shelf-life", *FILE, "--lower-limit", "95"]) == 0
    out, err = capsys.readouterr()
    text = " ".join(out.split())
    assert "skipped 1 row" in text and "(row 21)" in text and "at least three batches" in text
    assert not err


def test_example_runs_as_a_module_without_heavy_imports():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    for arguments, expected in ((["example"], "1.3265"), (LIFE, r"_\xe9")):
        command = [sys.executable, "-X", "importtime", "-m", "percband_lib", *arguments]
        run = subprocess.run(command, capture_output=True, text=True, env=environment, check=True)
        assert expected in run.stdout
        assert not re.search(r"\| +(matplotlib|openpyxl|scipy\.stats|pandas)\b", run.stderr)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "required"),
        (LIFE[:-2], "give --lower-limit"),
        ([*LIFE, "--method", "simultaneous"], "needs a --domain"),
        ([*LIFE, "--confidence-level", "95"], "--confidence-level is 95"),
        ([*LIFE, "--where", "temp"], "COL=VALUE"),
        ([*BAND, "--where", "temp=15"], "row 20, column '<b>$\\\\assay$': 'n.d.'"),
        ([*BAND, "--where", "temp=15"], "set --below-limit"),
        ([*LIFE[:2], *LIFE[4:]], "--x and --y are required"),
        ([*LIFE, "--y", "a\nb"], "no column"),
        ([*BAND, "--x", "temp"], "pb.fit_likelihood(['month', 'temp']"),
        ([*BAND, "--quantile", "five"], "is not a number"),
        ([*BAND, "--limit", "95,5"], "with a point"),
        ([*BAND, "--limit", "nan"], "NaN"),
        (["band", "absent.csv", *BAND[2:]], "absent.csv: No such file"),
        ([*BAND, "--report", "./study.csv"], "replace the input"),
        ([*BAND, "--plot", "out.txt"], ".png"),
        ([*BAND, "--plot", "out.png", "--report", "absent/out.html"], "does not exist"),
        ([*BAND, "--plot", "out.png", "--form", "W"], "UVa"),
    ],
)
def test_errors_are_one_line_and_write_nothing(capsys, arguments, message):
    before = Path("study.csv").read_bytes()
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and message in err
    assert os.listdir() == ["study.csv"] and Path("study.csv").read_bytes() == before


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_link_to_the_input_is_not_written(capsys, link):
    link("study.csv", "out.png")
    assert main([*BAND, "--plot", "out.png"]) == 2
    assert "replace the input" in capsys.readouterr().err


def test_a_full_disk_leaves_the_old_outputs(monkeypatch, capsys):
    def write_half(path, content):
        with open(path, "wb") as file:
            file.write(content[:99])
        if path.suffix == ".html":
            raise OSError(28, "No space left on device")

    Path("out.png").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert main([*BAND, "--plot", "out.png", "--report", "out.html"]) == 2
    assert "cannot write out.html: No space" in capsys.readouterr().err
    assert sorted(os.listdir()) == ["out.png", "study.csv"]
    assert Path("out.png").read_text() == "old"


def test_an_output_that_cannot_be_replaced_is_named_with_what_was_written(monkeypatch, capsys):
    def locked(draft, target, replace=Path.replace):
        assert draft.parent == target.parent  # so that it has the folder's permissions
        if target.suffix == ".html":
            raise PermissionError(13, "Access is denied", str(draft))
        replace(draft, target)

    Path("out.html").write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    assert main([*BAND, "--plot", "out.png", "--report", "out.html"]) == 2
    error = capsys.readouterr().err
    assert all(part in error for part in ("replace out.html", "out.png was written", "Close any"))
    assert ".percband" not in error and Path("out.html").read_text() == "old"
    assert sorted(os.listdir()) == ["out.html", "out.png", "study.csv"]


def test_ctrl_c_during_the_imports_prints_nothing():
    script = """
import runpy, sys
class Interrupt:
    def find_spec(self, name, *rest):
        if name in ("numpy", "scipy"):
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
runpy.run_module("percband_lib", run_name="__main__")
"""
    run = subprocess.run([sys.executable, "-c", script, "example"], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "")


@pytest.mark.parametrize("command", [LIFE, BAND], ids=["shelf-life", "band"])
def test_names_stay_text_in_the_page_and_the_figure(command):
    assert main([*command, "--plot", "out.svg", "--report", "out.html"]) == 0
    page, figure = (Path(name).read_text("utf-8") for name in ("out.html", "out.svg"))
    for name in [Y, *(BATCH if command is LIFE else [])]:
        assert html.escape(name) in page
        assert html.escape(name) in figure
    assert "<script" not in page + figure and "<b>" not in page
    assert "Oblique" not in figure  # the font of a typeset formula
    assert re.findall(r'(?:src|href)="(\w+)', page) == ["data", "data"]
    assert all(f">{part}<" in page for part in ("Appendix", "Data", "Inputs"))
    assert all(f"<td>{y:g}</td>" in page for y in ASSAY)


def test_letters_missing_from_the_usual_font_come_from_another(monkeypatch):
    batch = np.repeat(["\N{WATCH}", "B", "C"], 6)  # Matplotlib ships STIX, which has this one.
    result = pb.stability.shelf_life(MONTH, ASSAY, batch=batch, lower_limit=95)

    def draw():
        figure = Figure()
        result.plot(figure.subplots())
        figure.savefig("out.png")

    monkeypatch.setattr(figures, "EAST_ASIAN_FONTS", ["Not installed"])
    with pytest.warns(UserWarning, match="missing from"):
        draw()
    monkeypatch.setattr(figures, "EAST_ASIAN_FONTS", ["Not installed", "STIXGeneral"])
    with warnings.catch_warnings(action="error"):
        draw()


def test_the_report_credits_the_paper_only_with_its_own_forms():
    for form, credited in ("UVa", True), ("optimal", False):
        assert main([*BAND, "--form", form, "--report", "band.html"]) == 0
        assert ("Wang, Han" in Path("band.html").read_text(encoding="utf-8")) == credited


def test_the_line_that_repeats_a_run_is_quoted_for_each_shell():
    assert command_lines(["band", "a.csv", "--at", "-1"]) == [
        ("Command", "percband band a.csv --at -1")
    ]
    (_, posix), (_, powershell) = command_lines(["it's $x.csv", "--decimal", ",", "--at", "-0.5"])
    assert shlex.split(posix)[1] == "it's $x.csv"
    assert powershell == "percband 'it''s $x.csv' --decimal ',' --at '-0.5'"


def test_one_column_with_decimal_commas_is_one_sample(capsys):
    Path("fill.csv").write_text("fill\n499,5\n501,25\n500\n498,5\n")
    found = document(capsys, "band", "fill.csv", "--y", "fill", "--quantile", "0.5")["result"]
    assert [(row["x"], row["estimate"]) for row in found["limits"]] == [(None, 499.8125)]


def test_each_declared_option_is_the_librarys_with_the_same_default():
    for function, options in (
        (pb.stability.shelf_life, Options),
        (pb.read_table, FileOptions),
        (pb.stability.study, StudyOptions),
    ):
        parameters = inspect.signature(function).parameters
        assert all(parameters[name].default == default for name, default, _ in declared(options))

"""The report and its figures, on the screen and on paper."""

import hashlib
import html
import re
import subprocess
import unicodedata
from collections import Counter
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import percband_lib as pb
from percband_lib._app.cli import main
from tests.stability.test_study import FLAGS, export

FILES = Path(__file__).parents[1] / "files"
LONG = [f"Manufactured_at_the_Northern_Site_in_Building_7_Line_2_Campaign_{i:04}" for i in range(3)]


def text_of(path):
    page = re.sub(r"<style>.*?</style>|<[^>]+>", " ", Path(path).read_text("utf-8"), flags=re.S)
    return " ".join(html.unescape(page).split())


def study_report(folder, lots):
    data = export(lots).query("Strength == 20").reset_index(drop=True)
    data.loc[[1, 20], "Result"] = "<0.11", 93.2
    data.to_csv(folder / "export.csv", index=False)
    (folder / "spec.csv").write_text("attribute,lower_limit,upper_limit,unit\nAssay,95,105,% LC\n"
                                     "Impurity,,0.5,\nWater,,1,\n")  # fmt: skip
    files = [folder / "export.csv", "--spec", folder / "spec.csv", "--report", folder / "r.html"]
    more = ["--time-unit", "months", "--title", "Tablets <20 mg>", "--below-limit", "half"]
    assert main(["study", *map(str, files), *FLAGS, *more]) == 0
    return folder / "r.html"


def test_a_studys_report_opens_with_the_claim_and_can_be_traced(tmp_path):
    path = study_report(tmp_path, ["K1", "K2", "K3"])
    page, text = path.read_text("utf-8"), text_of(path)
    order = ["Tablets <20 mg>", "Proposed shelf life:", "Every analysis", "Reviewed by"]
    order += ["Guarantee:", "Assay (% LC), by batch", "Appendix", "Inputs"]
    assert sorted(order, key=text.index) == order
    assert page.count("<img") == 3 and "<20 mg>" not in page
    assert set(re.findall(r'(?:src|href)="(\w+|#)', page)) == {"data"}
    for name in ("export.csv", "spec.csv"):
        assert hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() in text
    for part in (
        *("percband study", f"percband {pb.__version__}", "SciPy", "Assay (% LC)"),
        *("Analysis of covariance", "standard error", "limits at the proposed shelf life"),
        *("<0.11", "substituted by half of the limit", "93.2*†"),
    ):
        assert part in text
    assert re.search(r"Computed on \d{4}-\d\d-\d\d", text) and text.count("April 2025") == 1
    assert text.count("Guarantee:") == text.count("Method:") + 1 == 2  # One is for no scatter.
    body = text.split(" Inputs ")[0]
    assert not re.search(
        r"--[a-z]|our reading|Look into|Investigate|\b(claim|cap|crossing)\b", body
    )


def test_a_studys_report_has_its_specification_its_accelerated_results_and_true_units(tmp_path):
    book = str(FILES.with_name("page-files") / "data-and-specification.xlsx")
    options = "--x Month --y Result --attribute Test --batch Batch --by Pack --time-unit months"
    options += " --where Condition=25°C/60%RH --accelerated Condition=40°C/75%RH --y-unit %LC"
    report = str(tmp_path / "r.html")
    assert main(["study", book, "--spec", book, *options.split(), "--report", report]) == 0
    to_sign, rest = text_of(report).split("Prepared by")
    assert to_sign.endswith("upper limit Assay 95 105 Total impurities none 0.5 ")
    header, *body = openpyxl.load_workbook(book).worksheets[0].values
    rows = pd.DataFrame(body, columns=header).query("Condition == '40°C/75%RH' and Test == 'Assay'")
    last = " ".join(f"{y:g}" for y in rows.query("Batch == 'B2403'").Result[-3:])
    assert f"Assay (Alu blister) B2403 {last}" in rest.split("The accelerated condition")[1]
    assert "impurities (%LC)" not in rest


def test_inputs_are_in_words_and_only_those_that_were_used(tmp_path):
    options = "--x month --y assay --where storage=25C --lower-limit 95 --domain 0 inf --y-unit mg"
    file, report = str(FILES / "mixed-storage.csv"), str(tmp_path / "r.html")
    assert main(["shelf-life", file, *options.split(), "--report", report]) == 0
    inputs = text_of(report).split(" Inputs ")[1].split(" Command ")[0]
    assert "storage is 25C" in inputs and "from 0 onward" in inputs
    assert not re.search(r"[{\[]|False|None|Proportion|Pooling|Variance|Storage", inputs)
    assert "assay (mg)" in text_of(report)
    assert "Specification lower limit upper limit 95 none Prepared by" in text_of(report)


def test_results_that_were_dropped_are_shown_as_typed(tmp_path):
    options = [
        "--x",
        "month",
        "--y",
        "impurity",
        "--batch",
        "lot",
        "--upper-limit",
        "0.3",
        "--below-limit",
        "drop",
    ]
    report = str(tmp_path / "r.html")
    assert main(["shelf-life", str(FILES / "below-loq.csv"), *options, "--report", report]) == 0
    assert "7 K1 18 0.21 8 K2 0 ND left out 9 K2 3 0.06" in text_of(report)


def drawn(result, layout="constrained"):
    ax = result.plot(Figure(figsize=(7, 4), layout=layout).subplots())
    ax.figure.draw_without_rendering()
    return ax, [text.get_text() for text in ax.get_legend().get_texts()]


def lots(names, slope=-0.2, **options):
    x = np.tile([0, 3, 6, 9, 12, 18], len(names))
    start = np.repeat(np.linspace(101, 100, len(names)), 6)
    y = np.random.default_rng(1).normal(start + slope * x, 0.1)
    return pb.stability.shelf_life(x, y, batch=np.repeat(names, 6), lower_limit=95, **options)


@pytest.mark.parametrize("layout", ["constrained", None])
def test_the_legend_hides_no_result_and_is_inside_the_figure(layout):
    table = pb.read_table(FILES / "legend-hides-points.csv", x="month", y="water", batch="lot")
    limits = {"lower_limit": 1.5, "upper_limit": 3.5}
    hiding = pb.stability.shelf_life(table.x, table.y, batch=table.batch, **limits)
    for result in hiding, lots([f"{LONG[0]}{i}" for i in range(12)]):
        ax, _ = drawn(result, layout)
        box = ax.get_legend().get_window_extent()
        assert not box.overlaps(ax.bbox)
        assert ax.figure.bbox.contains(box.x0, box.y0) and ax.figure.bbox.contains(box.x1, box.y1)


def test_no_colour_serves_two_lots():
    names = [f"L{i}" for i in range(6)]
    ax, labels = drawn(lots(names[:5]))
    assert [label.split()[0] for label in labels[:5]] == names[:5]
    assert len({handle.get_color() for handle in ax.get_legend().legend_handles[:5]}) == 5
    assert drawn(lots(names))[1][:2] == ["L5 (limiting)", "Other results"]


@pytest.mark.parametrize("pattern", ["{0}{1}", "{1}{0}", "{0}{1}{0}"])
def test_long_names_stay_apart(pattern):
    labels = drawn(lots([pattern.format("n" * 40, i) for i in range(3)]))[1][:3]
    assert len({label.removesuffix(" (limiting)") for label in labels}) == 3


def test_the_limiting_lot_stands_out_and_the_axes_suit_the_data():
    result = lots(["A", "B", "C"])
    ax, _ = drawn(result)
    widths = [line.get_linewidth() for line in ax.lines if line.get_linestyle() == "--"]
    assert result.limiting_batch == "C" and widths[2] > 1.5 * max(widths[:2])
    assert (ax.get_yscale(), drawn(lots(list("ABC"), log=True))[0].get_yscale()) == (
        "linear",
        "log",
    )
    stable = lots(list("ABC"), slope=-0.002)
    assert stable.shelf_life > 300 and drawn(stable)[0].get_xlim()[1] < 36


def test_flagged_results_are_marked_in_the_figure():
    table = pb.read_table(FILES / "result-out-of-spec.csv", x="month", y="assay", batch="lot")
    ax, labels = drawn(pb.stability.shelf_life(table.x, table.y, batch=table.batch, lower_limit=95))
    marks = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    for label in ("Outside specification", "Regression outlier"):
        assert label in labels and marks[label] == [[12, 94.6]]


@pytest.mark.browser
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_report_prints_whole(browser, tmp_path, paper):
    page = browser.new_page()
    page.goto(study_report(tmp_path, LONG).as_uri())
    page.pdf(path=tmp_path / "r.pdf", format=paper)
    cells = page.locator("td, th, p, dd").all_inner_texts()
    page.close()

    def printed(*options):
        command = ["pdftotext", *options, tmp_path / "r.pdf", "-"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    sheets = [re.sub(r"Page \d+ of \d+", "", sheet) for sheet in printed("-raw").split("\f")]
    whole = unicodedata.normalize("NFKC", "".join("".join(sheets).split()))
    for cell, count in Counter("".join(cell.split()) for cell in cells).items():
        assert whole.count(cell) >= count, cell
    boxes = printed("-bbox")
    width = float(re.search(r'<page width="([\d.]+)"', boxes)[1])
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < width - 40
    # Chromium shrinks a page that is too wide, which would hide the fault.
    assert (
        max(float(b) - float(a) for a, b in re.findall(r'yMin="(\S+)".*yMax="(\S+)">', boxes)) > 20
    )
    assert "Reviewed by" in sheets[0] + sheets[1] and "Guarantee" not in sheets[0]

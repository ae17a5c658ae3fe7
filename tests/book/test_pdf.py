"""The built PDF, which can lose a table or a letter without a warning."""

import re
import subprocess
import unicodedata

import nbformat
import pytest

from booktools.guard import STORED
from booktools.pages import BUILD, CHAPTERS, PDF

pytestmark = pytest.mark.pdf

NUMBER = re.compile(r"\d+\.\d+")


@pytest.fixture(scope="module")
def text():
    assert PDF.exists(), "run `make pdf`"
    run = subprocess.run(["pdftotext", "-layout", PDF, "-"], capture_output=True, check=True)
    return unicodedata.normalize("NFKC", run.stdout.decode("utf-8"))


@pytest.fixture(scope="module")
def log():
    return (BUILD / "latex" / "percband.log").read_text("utf-8", errors="replace")


def test_no_output_is_a_placeholder(text):
    assert not re.findall(r".*(?:object>|<Figure size).*", text)


def test_page_is_there(text, name):
    title = re.search(r"^# (.+)", (CHAPTERS / f"{name}.md").read_text("utf-8"), re.MULTILINE)[1]
    assert re.sub(r"\W", "", title).lower() in re.sub(r"\W", "", text).lower()


def test_chapters_are_numbered_as_on_the_site(text):
    """The pages before the first chapter have no number, and must not use one up."""
    assert re.search(r"^ *1 +The model and its percentile line", text, re.MULTILINE)
    assert re.search(r"Figure 1\.1: Each study measures", text)


def test_every_row_of_every_table_is_there(text, chapter):
    printed = f" {' '.join(NUMBER.findall(text))} "
    for cell in nbformat.read(STORED / f"{chapter}.ipynb", 4).cells:
        for output in cell.outputs:
            for row in output.get("data", {}).get("text/markdown", "").splitlines()[2:]:
                # Only entries that are one number: words and formulas may wrap.
                for run in re.findall(r"(?:\| −?\d+\.\d+%? )+(?=\|)", row):
                    assert f" {' '.join(NUMBER.findall(run))} " in printed, row


def test_no_letter_or_reference_is_lost(log):
    assert not re.findall(r"Missing character.*|.*(?:reference|Citation) .* undefined.*", log)


def test_nothing_runs_into_the_next_column_or_off_the_paper(log):
    gap = 8  # points, between two columns of a table
    overhangs = re.findall(r"Overfull \\hbox \(([\d.]+)pt too wide\)(.*)", log)
    assert not [place for points, place in overhangs if float(points) > gap]

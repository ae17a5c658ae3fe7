"""The habits that make the chapters a course, as far as their text can show them."""

import ast
import re

import nbformat
import pytest

from booktools import guard
from booktools.pages import CHAPTERS, CHECK, INPUTS, cells, course_pages, notebook_pages, tags

each_chapter = pytest.mark.parametrize("page", course_pages(), ids=lambda page: page.stem)


def code_cells(page):
    return [cell for cell in cells(page) if cell.cell_type == "code"]


@pytest.mark.parametrize("page", notebook_pages(), ids=lambda page: page.stem)
def test_only_checks_assert(page):
    for cell in code_cells(page):
        asserts = any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(cell.source)))
        assert asserts == (CHECK in tags(cell)), cell.source


@each_chapter
def test_open_cells_show_something(page):
    stored = nbformat.read(guard.STORED / f"{page.stem}.ipynb", 4).cells
    outputs = {cell.source: cell.outputs for cell in stored}
    shown = [c for c in code_cells(page) if not {CHECK, "hide-input"} & set(tags(c))]
    silent = [cell.source for cell in shown if not outputs[cell.source]]
    assert len(silent) <= max(1, len(shown) / 4), silent


@each_chapter
def test_chapter_has_one_cell_of_inputs(page):
    assert sum(INPUTS in tags(cell) for cell in code_cells(page)) == 1


@pytest.mark.parametrize(
    "page",
    [page for page in course_pages() if page.stem not in ("index", "method")],
    ids=lambda page: page.stem,
)
def test_chapter_answers_back(page):
    text = page.read_text("utf-8")
    assert text.index("name: fig-") < text.index(":::{goals}") < text.index("\n## ")
    assert text.count(":::{self-check}") >= 3 and "\n## Further reading\n" in text
    blocks = re.findall(r"^:::\{(exercise|hint|solution-start)\}(.*)", text, re.MULTILINE)
    assert blocks[0][1].startswith(" Warm-up:")
    kinds = [kind for kind, _ in blocks]
    assert kinds == ["exercise", "hint", "solution-start"] * kinds.count("exercise")


def test_the_right_choice_is_not_always_in_one_place():
    text = "".join(page.read_text("utf-8") for page in course_pages())
    checks = re.findall(r":::\{self-check\}(.*?)\n:::", text, re.DOTALL)
    places = [re.findall(r"^: (Right|No)\.", check, re.M).index("Right") for check in checks]
    assert max(map(places.count, places)) < len(places) / 2


def test_chapter_one_needs_no_gamma_function_and_one_form():
    text = (CHAPTERS / "model.md").read_text("utf-8")
    assert not re.findall(r"\\Gamma|\b(?:SB|TBU|TBE|TT)a?\b", text)


@pytest.mark.parametrize(
    "name", ["model", "pivots", "region", "density", "constants", "comparison", "assumptions"]
)
def test_notation_lists_every_capital_and_greek_letter(name):
    def letters(page):
        text = re.sub(r"```.*?```", "", (CHAPTERS / f"{page}.md").read_text("utf-8"), flags=re.S)
        formulas = " ".join(re.findall(r"\$\$.*?\$\$|\$.*?\$", text, flags=re.S))
        formulas = re.sub(r"\\(?:text|mathrm)\{.*?\}", "", formulas)
        greek = "alpha|beta|[gG]amma|[dD]elta|varepsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho"
        greek += "|sigma|tau|[pP]hi|psi|omega"
        return set(re.findall(rf"\\(?:{greek})(?![a-z])|(?<![\\a-zA-Z])[A-Z]", formulas))

    assert letters(name) <= letters("notation")

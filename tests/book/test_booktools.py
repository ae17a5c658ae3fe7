"""The build and the notebook converter, on a page that holds one of everything."""

import base64
import io
import shutil
import zipfile

import nbformat
import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from matplotlib.image import imread

from booktools import build, folded, phone
from booktools.pages import CHAPTERS, ROOT

SAMPLE = (ROOT / "tests" / "book" / "sample_page.md").read_text("utf-8")


def build_page(folder, text, **settings):
    chapters = folder / "chapters"
    chapters.mkdir()
    for name in ("bibliography.md", "references.bib"):
        shutil.copy(CHAPTERS / name, chapters)
    (chapters / "elsewhere.md").write_text("(ch-elsewhere)=\n# Elsewhere\n")
    (chapters / "sample.md").write_text(text, "utf-8")
    return build.preview(chapters / "sample.md", folder / "_build", **settings)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build_page(tmp_path_factory.mktemp("book"), SAMPLE)


def notebook(built, folder):
    found = nbformat.read(built.parents[1] / folder / "sample.ipynb", 4)
    nbformat.validate(found)
    return found


@pytest.mark.parametrize(
    "expected",
    [
        r"As Han *et al.* (2015) show, another page costs \$5 where $a_1 < b_1$.",
        "The root is 1.414, by (1.1) and Theorem 1.1.",
        r"\tag{1.1}",
        "> **Theorem 1.1 (The root)**",
        r"> $$r \notin \mathbb{Q}.$$",
        "See Figure 1.1, Table 1.1 and Exercise 1.1.",
        "Figure 1.1. A line of slope $r$ = 1.41.",
        "Table 1.1. Powers of $r$.",
        "**Root**\n\nA number.",
        "That gives 2.828.",
        "> (a) The number 1\n>\n> (b) The root $r$\n>\n> <details><summary>Answers</summary>",
        "> (a) No. The root is 1.4.",
        "> <details><summary>Hint</summary>\n>\n> Use $r^2$.\n>\n> </details>",
        "> **After this chapter you can**",
        "- Y. Han, W. Liu, F. Bretz, and F. Wan.",
    ],
)
def test_notebook_prose_is_filled_in(built, expected):
    cells = notebook(built, "notebooks").cells
    assert expected in "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_student_notebook_loses_the_solution_and_nothing_else(built):
    full, student = (
        "\n\n".join(cell.source for cell in notebook(built, folder).cells)
        for folder in ("notebooks", "student-notebooks")
    )
    solution = full[full.index("**Solution") : full.index("\n\nThe end.")]
    assert "cube = " in solution
    assert student == full.replace(solution, "# Your answer")


def test_page_links_to_its_notebooks_and_folds_its_solution(built):
    page = BeautifulSoup(built.read_text("utf-8"), "html.parser")
    links = [built.parent / link["href"] for link in page.select("a[download='']")]
    assert len(links) == 4 and all(link.is_file() for link in links)
    assert "notebooks/sample.ipynb" in zipfile.ZipFile(links[-1]).namelist()
    assert page.select_one("details.solution .cell")


def test_choices_and_hints_are_folds_that_need_no_script(built):
    page = BeautifulSoup(built.read_text("utf-8"), "html.parser")
    wrong, right = page.select("#check-sample-root[role=group] > details:not([open])")
    assert wrong.summary.get_text() == "(a) The number 1"
    assert wrong.select_one(".reason").get_text().strip() == "No. The root is 1.4."
    assert "right" in right["class"] and "right" not in wrong["class"]
    assert page.select_one(".exercise details.exercise-hint > summary").get_text() == "Hint"


@pytest.mark.parametrize(
    ("code", "needs"),
    [
        ("print(x, np.pi)", ["x"]),
        ("x = x + 1", ["x"]),
        ("x += 1", ["x"]),
        ("def g(x):\n    return f(x)", ["f"]),
        ("x = 2\nprint(x)", []),
        ("for x in range(2):\n    print(x)", []),
    ],
)
def test_open_code_may_take_only_imports_from_folded_code(tmp_path, code, needs):
    hidden = ":tags: [hide-input]\nimport numpy as np\nx = 1\ndef f(y):\n    return y"
    cells = "".join(f"```{{code-cell}} ipython3\n{text}\n```\n\n" for text in (hidden, code))
    (tmp_path / "page.md").write_text(SAMPLE.partition("(ch-sample)")[0] + cells)
    assert [name for name, _ in folded.hidden_needs(tmp_path / "page.md")] == needs


def test_a_check_is_on_no_page_and_in_no_download(built):
    site = built.parents[1]
    for path in [built, site / "searchindex.js", *site.glob("*notebooks/*.ipynb")]:
        assert "isclos" not in path.read_text("utf-8"), path


def test_a_site_without_solutions_has_them_in_no_file(built, tmp_path):
    def files_with(text, page):
        paths = [p for p in page.parents[1].rglob("*") if p.is_file() and "_static" not in p.parts]
        return {p.name for p in paths if text.encode() in p.read_bytes().lower()}

    student = build_page(tmp_path, SAMPLE, with_solutions=False)
    for text in ("twice", "2.828", "cube = ", "marking"):
        assert files_with(text, built) and not files_with(text, student)
    assert [path.name for path in student.parents[1].glob("*notebooks*")].count("notebooks") == 0
    cells = notebook(student, "student-notebooks").cells
    assert sum(cell.source == "# Your answer" for cell in cells) == 1
    page = BeautifulSoup(student.read_text("utf-8"), "html.parser")
    assert all((student.parent / link["href"]).is_file() for link in page.select("a[download='']"))


def test_each_fault_fails_the_build(tmp_path):
    faulty = (
        SAMPLE.replace("root = np.sqrt(2)", "root = np.sqrt(2); np.log(0)")
        .replace("  image: {alt: A rising line.}\n", "")
        .replace("assert np.isclose", "assert not np.isclose")
        .replace("cube = root *", "fig\ncube = root *")
        .replace(": No. The root", ": Right. The root")
    )
    with pytest.raises(build.BuildError) as error:
        build_page(tmp_path, faulty)
    for message in ("stderr was found", "no alt text", "AssertionError", "needs 'fig'", "'Right.'"):
        assert message in str(error.value)


def test_a_figure_is_drawn_again_narrower_and_is_itself_left_alone():
    figure = Figure(figsize=(6.8, 3), layout="constrained")
    ax = figure.subplots()
    ax.plot([1, 2], label="A line")
    ax.yaxis.set_major_formatter(lambda value, place: f"{value:g}")  # which cannot be pickled
    legend = figure.legend(loc="outside lower center")
    picture = imread(io.BytesIO(base64.b64decode(phone.narrow(figure))))
    assert abs(picture.shape[1] / 170 - phone.INCHES) < 0.2
    assert figure.get_figwidth() == 6.8 and figure.legends == [legend]


def test_an_output_that_cannot_be_drawn_fails_the_build(tmp_path):
    broken = 'type("Broken", (), {"_repr_png_": lambda self: 1 / 0})()'
    with pytest.raises(build.BuildError, match="division by zero"):
        build_page(tmp_path, SAMPLE.replace('print(f"{cube:.3f}")', broken))

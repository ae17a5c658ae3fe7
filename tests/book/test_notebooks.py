"""The notebooks that the built site offers."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from booktools import running
from booktools.notebooks import ANSWER
from booktools.pages import CHAPTERS, CHECK, INPUTS, cells, course_pages, tags

pytestmark = pytest.mark.notebooks

FORMULA = re.compile(r"(?<!\\)\$\$.*?\$\$|(?<!\\)\$.*?(?<!\\)\$", re.DOTALL)
RAW_MYST = re.compile(r"\{[\w:-]+\}`|(```|:::)\{|^:::|^\([\w-]+\)=|^:\w+:|@@cell|¶", re.MULTILINE)


def read(site, folder, chapter):
    return nbformat.read(site / folder / f"{chapter}.ipynb", 4)


def sources(notebook, kind):
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def code_of_page(chapter):
    """Each code cell of the page's text, and whether it stands in a solution."""
    in_solution = False
    for cell in cells(CHAPTERS / f"{chapter}.md"):
        if cell.cell_type == "code" and CHECK not in tags(cell):
            yield cell.source, in_solution
        for marker in re.findall(r"\{solution-(start|end)\}", cell.source):
            in_solution = marker == "start"


@pytest.mark.parametrize("folder", ["notebooks", "student-notebooks"])
def test_notebook_holds_no_raw_myst(site, chapter, folder):
    notebook = read(site, folder, chapter)
    nbformat.validate(notebook)
    assert notebook.cells[0].source.startswith("# ")
    for text in sources(notebook, "markdown"):
        assert not RAW_MYST.search(FORMULA.sub("", text)), text


def test_notebook_holds_all_the_code(site, chapter):
    """So it is the code that nbval runs."""
    code = [source for source, _ in code_of_page(chapter)]
    assert sources(read(site, "notebooks", chapter), "code") == code


def test_student_notebook_holds_no_solution(site, chapter):
    notebook = read(site, "student-notebooks", chapter)
    code = sources(notebook, "code")
    expected = [source for source, in_solution in code_of_page(chapter) if not in_solution]
    assert [source for source in code if source != ANSWER] == expected
    text = (CHAPTERS / f"{chapter}.md").read_text("utf-8")
    assert code.count(ANSWER) == len(re.findall(r"\{solution(-start)?\}", text))
    assert not any("**Solution to" in text for text in sources(notebook, "markdown"))


def run(notebook, folder):
    NotebookClient(
        notebook, timeout=180, coalesce_streams=True, resources={"metadata": {"path": folder}}
    ).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    return texts(notebook)


def texts(notebook):
    """What the cells show, by their code. A figure's size is all that its text tells."""
    return {
        cell.source: [
            re.sub("<Figure.*", "", output.get("text") or output.data["text/plain"])
            for output in cell.outputs
        ]
        for cell in notebook.cells
        if cell.cell_type == "code" and cell.source != ANSWER
    }


def test_student_notebook_gives_the_pages_results_outside_the_checkout(site, chapter, tmp_path):
    """So nothing in it needs a check or a solution, or even their random numbers."""
    notebook = read(site, "student-notebooks", chapter)
    on_the_page = texts(notebook)
    assert run(notebook, tmp_path) == on_the_page


# Each name that is an input of a chapter gets its new value: the other tail, a domain to one side
# of the data, a limit that is never met, and a study of another size, typed as a list.
OTHER_DATA = (
    "__import__('types').SimpleNamespace(x=np.arange(12) / 3, "
    "y=101 - np.arange(12) / 2 + np.sin(np.arange(12) ** 2) / 4)"
)
CHANGES = {
    "quantile": "0.9",
    "level": "0.99",
    "domain": "(domain[1], 2 * domain[1] - domain[0])",
    "limit": "0.8 * limit",
    "times": "[i / 3 for i in range(12)]",
    "ages": "[20, 30, 45, 50, 60, 80]",
    "months": "[0, 6, 12, 24]",
    "proportion": "0.8",
    "h": "h - 1",
    "seed": "5",
    "n": "14",
    "batches": "3",
}
TABLETS = "data = pb.datasets.ruberg_hsu()"


@pytest.mark.parametrize("path", course_pages(), ids=lambda path: path.stem)
def test_notebook_runs_on_to_a_new_answer_when_its_inputs_change(site, path, tmp_path):
    if not (site / "notebooks" / f"{path.stem}.ipynb").exists():
        pytest.skip("this preview is of another page")
    notebook = read(site, "notebooks", path.stem)
    before = texts(notebook)
    (inputs,) = [cell for cell in notebook.cells if INPUTS in tags(cell)]
    for name in re.findall(r"^(\w+) = ", inputs.source, re.MULTILINE):
        if name in CHANGES:
            inputs.source += f"\n{name} = {CHANGES[name]}"
    if TABLETS in inputs.source:
        inputs.source += f"\ndata = {OTHER_DATA}"
    after = run(notebook, tmp_path)
    assert any(after.get(source, shown) != shown for source, shown in before.items())
    assert not re.search(r"\bnan\b", str(list(after.values())))


@pytest.mark.parametrize(
    ("page", "limit", "case"),
    [
        ("index", 90, "stays above"),
        ("index", 101, "stays below"),
        ("model", 95, "stays above"),
        ("tablets", 95, "stays above"),
        ("tablets", 101, "stays below"),
    ],
)
def test_a_limit_that_is_never_crossed_is_said_to_be_so(page, limit, case, tmp_path):
    """The live book computes the numbers of the prose again too, so these are run as well."""
    steps = [step for step in running.steps(CHAPTERS / f"{page}.md") if not step.is_check]
    code = [step.source.replace("\nlimit = 98", f"\nlimit = {limit}") for step in steps]
    notebook, error = running.run(code, tmp_path, "pass")
    assert error is None
    shown = str(texts(notebook).values())
    assert f"{case} {limit} on the whole domain" in shown
    assert not re.search(r"\bnan\b|[-−][\d.]+ (months|years|days)", shown)

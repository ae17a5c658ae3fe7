"""nbval guards the pages only if the stored outputs are current, and only if it can fail."""

import ast
import os
import re
import shutil
import subprocess
import symtable
import sys

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure

from booktools import figure_data, guard
from booktools.pages import CHAPTERS, ROOT, is_notebook, notebook_pages, toc_pages
from booktools.running import steps

FRONT_MATTER = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3}
---
"""
WITH_THE_LIBRARY = {"IPython", "matplotlib", "mpl_toolkits", "numpy", "percband_lib", "scipy"}

each_chapter = pytest.mark.parametrize("page", notebook_pages(), ids=lambda page: page.stem)


def write_page(folder, code, prose=""):
    page = folder / "page.md"
    page.write_text(f"{FRONT_MATTER}\n```{{code-cell}} ipython3\n{code}\n```\n\n{prose}\n")
    return page


@each_chapter
def test_stored_outputs_are_current(page):
    assert guard.is_fresh(page), f"missing or stale; run: python -m booktools refresh {page.stem}"


@each_chapter
def test_chapter_needs_only_the_library(page):
    imported = set()
    for node in ast.walk(ast.parse("\n".join(guard.sources(page)))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module.split(".")[0])
    referees = {"pandas", "statsmodels"} if page.stem == "validation" else set()
    assert imported - sys.stdlib_module_names <= WITH_THE_LIBRARY | referees


@each_chapter
def test_no_cell_escapes_the_checks(page):
    assert not re.search(
        r"remove[-_]cell|skip-execution|remove-stderr|NBVAL_", page.read_text("utf-8")
    )


def test_every_page_is_in_the_contents():
    assert sorted(toc_pages()) == sorted(CHAPTERS.glob("*.md"))


def test_every_stored_output_has_its_page():
    assert {path.stem for path in guard.STORED.glob("*.ipynb")} <= {
        page.stem for page in notebook_pages()
    }


def test_a_page_without_front_matter_is_not_run():
    assert is_notebook(CHAPTERS / "tablets.md")
    assert not is_notebook(CHAPTERS / "contributors.md")  # though it quotes front matter


def test_editing_a_number_in_the_prose_makes_the_outputs_stale(tmp_path):
    page = write_page(tmp_path, "x = 2", 'It is {eval}`f"{x:.1f}"`.')
    assert not guard.is_fresh(page, tmp_path)
    guard.refresh(page, tmp_path)
    assert guard.is_fresh(page, tmp_path)
    write_page(tmp_path, "x = 2", 'Reworded, it is {eval}`f"{x:.1f}"`.')
    assert guard.is_fresh(page, tmp_path)
    write_page(tmp_path, "x = 2", 'It is {eval}`f"{x + 1:.1f}"`.')
    assert not guard.is_fresh(page, tmp_path)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("assert 1 == 2", "AssertionError"),
        ("import warnings; warnings.warn('take care')", "take care"),
        ("from IPython.display import HTML; HTML('<b>1</b>')", "PDF would lose"),
        ("object()", "address"),
    ],
)
def test_refresh_stores_nothing_from_a_faulty_page(tmp_path, code, message):
    with pytest.raises(guard.GuardError, match=message):
        guard.refresh(write_page(tmp_path, code), tmp_path)
    assert not list(tmp_path.glob("*.ipynb"))


# Added to a copy of the library: every band's c1 grows by 5%.
PERTURBATION = """
import dataclasses as _dataclasses

from ._core.bands import percentile as _percentile

_exact = _percentile.constants_for


def _perturbed(*args):
    constants = _exact(*args)
    return _dataclasses.replace(constants, lower=1.05 * constants.lower)


_percentile.constants_for = _perturbed
"""


def test_nbval_fails_when_a_constant_is_perturbed(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    for folder in ("percband_lib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=ignored)
    with open(tmp_path / "percband_lib" / "__init__.py", "a", encoding="utf-8") as library:
        library.write(PERTURBATION)

    stored = guard.STORED / "tablets.ipynb"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", stored, "-rA", "--tb=short", "-p", "no:cacheprovider"],
        cwd=ROOT,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        errors="replace",
    )
    assert run.returncode == pytest.ExitCode.TESTS_FAILED
    assert "Cell outputs differ" in run.stdout

    cells = nbformat.read(stored, 4).cells
    failed = [
        cells[int(i)].source for i in re.findall(r"^FAILED .*?::Cell (\d+)", run.stdout, re.M)
    ]
    for kind in ("print(band)", "book.table(", "book.slider("):
        assert any(kind in source for source in failed), f"a change in {kind} was missed"
    assert any(source.startswith('f"') for source in failed), "a change in the prose was missed"
    assert not any("years:  " in source for source in failed)


def nbval(notebook, **environment):
    """Run nbval as CI does, with this project's conftest."""
    command = [sys.executable, "-m", "pytest", "-c", ROOT / "pyproject.toml", "-p", "conftest"]
    return subprocess.run(
        [*command, notebook, "-rA", "--tb=short", "-p", "no:cacheprovider"],
        cwd=notebook.parent,
        env={
            **os.environ,
            "PYTHONPATH": os.pathsep.join(str(ROOT / f) for f in ("tests", "tests/support")),
            **environment,
        },
        capture_output=True,
        text=True,
        errors="replace",
    )


GUARDED_PAGE = """
```{code-cell} ipython3
import os
import matplotlib.pyplot as plt
import numpy as np

x, shift = np.linspace(0, 1, 50), float(os.environ.get("SHIFT", 0))
```

```{code-cell} ipython3
plt.plot(x, x**2 + shift)
plt.show()
```

```{code-cell} ipython3
:tags: [check]
assert shift < 0.001
```
"""


def test_a_moved_curve_and_a_false_check_fail_but_last_digits_do_not(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(FRONT_MATTER + GUARDED_PAGE)
    guard.refresh(page, tmp_path)
    # Large enough to change the summary's text, so that only the tolerance lets it pass.
    assert nbval(tmp_path / "page.ipynb", SHIFT="2e-5").returncode == pytest.ExitCode.OK
    moved = nbval(tmp_path / "page.ipynb", SHIFT="0.002")
    assert moved.returncode == pytest.ExitCode.TESTS_FAILED
    assert re.findall(r"^FAILED .*?::Cell (\d+)", moved.stdout, re.M) == ["1", "2"]
    assert figure_data.KIND in moved.stdout and "AssertionError" in moved.stdout


DRAWINGS = {
    "line": lambda ax, x, y: ax.plot(x, y),
    "logarithms": lambda ax, x, y: ax.loglog(x, y),
    "dots": lambda ax, x, y: ax.scatter(x, y),
    "band": lambda ax, x, y: ax.fill_between(x, y, 3),
    "polygon": lambda ax, x, y: ax.fill(x, y),
    "bars": lambda ax, x, y: ax.bar(x, y, 0.02),
    "rules": lambda ax, x, y: ax.vlines(x, 0, y),
    "image": lambda ax, x, y: ax.imshow(np.outer(x, y)),
    "mesh": lambda ax, x, y: ax.pcolormesh(np.outer(x, y)),
}


@pytest.mark.parametrize("kind", DRAWINGS)
def test_summary_sees_every_kind_of_drawing(kind):
    def summary(y):
        figure = Figure()
        DRAWINGS[kind](figure.subplots(), x, y)
        return figure_data.summary(figure)

    x = np.linspace(1, 2, 30)
    y = np.sqrt(x)
    assert figure_data.agree(summary(y * (1 + 1e-9)), summary(y))
    for moved in (y + 0.005, y[::-1], y + 0.1 * (x == x[12])):
        assert not figure_data.agree(summary(moved), summary(y))


@each_chapter
def test_every_figure_has_its_summary(page):
    for cell in nbformat.read(guard.STORED / f"{page.stem}.ipynb", 4).cells:
        for data in (output.get("data", {}) for output in cell.outputs):
            if data.get("text/plain", "").startswith("<Figure"):
                assert figure_data.KIND in data, cell.source


def names(source):
    """The names that a cell binds at its top level, and those that it takes from other cells."""
    top = symtable.symtable(source, "cell", "exec")
    bound = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    read, scopes = set(), [top]
    while scopes:
        scope = scopes.pop()
        read |= {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
        scopes += scope.get_children()
    return bound, read - bound


@each_chapter
def test_nothing_that_the_reader_sees_depends_on_a_check(page):
    hidden = set()
    for step in steps(page):
        bound, read = names(step.source)
        if step.is_check:
            assert "assert" in step.source
            hidden |= bound
        else:
            assert not read & hidden, step.source
            hidden -= bound

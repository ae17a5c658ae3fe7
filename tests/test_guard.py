"""nbval guards the pages only if the stored outputs are current, and only if it can fail."""

import ast
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from booktools import guard
from booktools.pages import CHAPTERS, ROOT, is_notebook, notebook_pages, toc_pages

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
    assert imported - sys.stdlib_module_names <= WITH_THE_LIBRARY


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

_exact_band = percentile_band


def percentile_band(*args, **kwargs):
    band = _exact_band(*args, **kwargs)
    constants = _dataclasses.replace(band.constants, lower=1.05 * band.constants.lower)
    return _dataclasses.replace(band, constants=constants)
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
    assert not any("fit_linear(data.x, data.y)" in source for source in failed)

"""Follow the page "Make it your own" in a copy of the repository."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup

from booktools.pages import CHAPTERS, ROOT

pytestmark = pytest.mark.notebooks

PAGE = (CHAPTERS / "your-own.md").read_text("utf-8")
TOC, COVER, INPUTS, SWITCH, PROBLEM, COMMANDS = re.findall(r"```\w+\n(.*?)```", PAGE, re.DOTALL)


def run(command, folder):
    """Have `make` use this Python, and build as a GitHub workflow does."""
    command = re.sub("^make", f"make -o .venv/.installed PY={sys.executable}", command)
    environment = {**os.environ, "GITHUB_REPOSITORY": "example/course"}
    return subprocess.run(
        command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
    )


def set_in(path, lines):
    text = path.read_text("utf-8")
    for line in lines.splitlines():
        text, count = re.subn(rf"(?m)^( *){line.partition(':')[0]}:.*", rf"\1{line}", text)
        assert count == 1
    path.write_text(text, "utf-8")


def test_a_teacher_can_follow_the_page(tmp_path):
    course = tmp_path / "course"
    for folder in "booktools", "chapters":
        shutil.copytree(ROOT / folder, course / folder)
    for name in "Makefile", "_config.yml":
        shutil.copy(ROOT / name, course)
    (course / "_toc.yml").write_text(TOC)
    set_in(course / "_config.yml", COVER)
    model = course / "chapters" / "model.md"
    text = re.sub(r"(?s)(?<=:tags: \[inputs\]\n).*?(?=```)", INPUTS, model.read_text("utf-8"))
    check = "\n```{code-cell} ipython3\n:tags: [check, example]\nassert limit == 98\n```\n"
    model.write_text(text + check, "utf-8")

    failed = run(f"{Path(sys.executable).with_name('jupyter-book')} build .", course)
    assert failed.returncode and "turn off example_checks" in failed.stderr
    set_in(course / "_config.yml", SWITCH)
    built = run("make book", course)
    assert built.returncode == 0, built.stderr
    check_site(course / "_build" / "html")
    check_homework(course)


def check_site(site):
    pages = {path.stem for path in site.glob("chapters/*.html")}
    assert pages == {"index", "model", "pivots", "lab", "bibliography"}
    assert {path.stem for path in site.glob("notebooks/*")} == pages - {"bibliography"}
    assert [path.stem for path in site.glob("slides/*.html")] == ["lecture-1"]
    for path in site.glob("chapters/*.html"):
        for address in re.findall(r'<a [^>]*href="([^"#:]+)[#"]', path.read_text("utf-8")):
            assert (path.parent / address).exists(), (path.name, address)

    page = BeautifulSoup((site / "chapters" / "model.html").read_text("utf-8"), "html.parser")
    assert "Packaging Engineers" in page.title.text and "Department of Statistics" in page.text
    crossing = re.search(r"25 at (\d+\.\d+) (\w+)", " ".join(page.article.text.split()))
    assert 15 < float(crossing[1]) < 30 and crossing[2] == "weeks"
    assert page.select("a[href='https://github.com/example/course/edit/main/chapters/model.md']")
    assert page.select("a[href^='https://github.com/example/course/issues/new']")


def check_homework(course):
    for folder in "problems", "handed-in":
        (course.parent / folder).mkdir()
    (course.parent / "problems" / "seals.py").write_text(PROBLEM)
    setting, marking = COMMANDS.splitlines()
    assert "Problems: 1.1, 1.2\n" in run('make homework SEED="a" STUDENTS=1', course).stdout
    assert "Problems: 1.1, 1.2, 1.3\n" in run(setting, course).stdout

    handed_out = sorted(course.glob("_build/homework/*/students/lecture-1/*-00[23]-1.ipynb"))
    for path, ddof in zip(handed_out, (1, 0), strict=True):
        notebook, strengths = (
            nbformat.read(path, 4),
            np.loadtxt(f"{path.with_suffix('')}.3.csv", skiprows=1),
        )
        notebook.cells[-2].source = f'answer("1.3", spread={strengths.std(ddof=ddof):.2f})'
        nbformat.write(notebook, course.parent / "handed-in" / path.name)
    assert "Give PROBLEMS" in run(marking.partition(" PROBLEMS")[0], course).stderr
    assert run(marking, course).returncode == 0
    (marks,) = course.glob("_build/marks/*")
    rows = list(csv.DictReader((marks / "marks.csv").read_text("utf-8").splitlines()))
    assert [row["1.3 values"] for row in rows[:3]] == ["", "2", "0"]
    assert "divides by n," in (marks / "feedback" / "student-003.txt").read_text("utf-8")

"""Homework from the link: open it, answer it, save it, and have it marked."""

import csv
import json
import re
from pathlib import Path

import nbformat
import pytest
from live_book import LIVE, PATIENCE, editor, opened, run, saved
from playwright.sync_api import expect

from booktools import homework

pytestmark = pytest.mark.live

SEED = "a seed for the tests"
FIRST = homework.course(lectures="1")
WORK = """fit = pb.fit_linear(times, results)
band = pb.pointwise_band(fit, quantile=quantile, confidence_level=level, side="lower")
mine = band.evaluate(age).lower
plt.plot(times, results)
len(times)"""


def test_a_notebook_is_answered_saved_and_marked(browser, bases, tmp_path):
    folder = homework.write(SEED, {"ann": "Ann <img src=x>"}, tmp_path / "homework", FIRST)
    with opened(browser, bases["disk"], "homework.html", formulas=True) as page:
        page.locator("#file").set_input_files(folder / "students/lecture-1/ann-1.1.csv")
        expect(page.locator("#fault")).to_contain_text("is not a notebook")
        page.locator("#file").set_input_files(folder / "students/lecture-1/ann-1.ipynb")
        title = page.locator("main h1")
        expect(title).to_have_text("Homework 1 for Ann <img src=x>", timeout=PATIENCE)
        work, answer, unfinished, _ = page.locator(".live-answer").all()
        assert "needs one number" in run(page, answer, 'answer("1.1", tolerance=[1, 2])')
        editor(work).fill(WORK)
        editor(answer).fill(
            'answer("1.1", tolerance=mine, margin=mine - limit, supported=mine >= limit)'
        )
        editor(unfinished).fill("1 / 0")
        page.locator(".live-words").first.fill("The tolerance limit decides.")

        assert not page.evaluate("localStorage.length")
        page.get_by_label("Also keep it").check()

        page.reload()
        page.get_by_role("button", name="ann-1.ipynb").click()
        expect(work.locator(".live-editor")).to_have_value(WORK, timeout=PATIENCE)
        asked = []
        page.on("dialog", lambda dialog: asked.append(dialog.message))
        content = saved(page, "Save as a notebook")
        assert "1.1: confidence, prediction\n" in asked[0]
        assert "1.2: coverage, standard_error, the answer in words" in asked[0]

        editor(answer).fill('answer("1.1", tolerance=mine, confidence=97.5)')
        editor(work).fill("while True:\n    pass")
        with page.expect_download():
            page.get_by_role("button", name="Save as a notebook").click()
            expect(work).to_have_class(re.compile("live-running"), timeout=PATIENCE)
            page.keyboard.press("Escape")
        assert "1.1: prediction, tolerance, margin, supported\n" in asked[1]

        page.reload()
        page.get_by_role("button", name="Remove").click()
        assert not page.evaluate("localStorage.length")
    assert b'"text/plain": "' in content
    nbformat.validate(nbformat.reads(content.decode(), 4))
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "download").write_bytes(content)
    homework.mark(SEED, str(tmp_path / "in"), tmp_path)
    (marks,) = tmp_path.glob("marks/*")
    (row,) = csv.DictReader((marks / "marks.csv").read_text("utf-8").splitlines())
    assert row["1.1 values"] == "4"
    assert "The tolerance limit decides." in (marks / "written" / "1.1.md").read_text("utf-8")
    (plot,) = marks.glob("written/plots/*")
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_work_of_the_first_release_opens_and_then_belongs_to_one_course(browser, bases):
    stored = json.loads((Path(__file__).parent / "released_homework_store.json").read_bytes())
    with opened(browser, bases["server"], "homework.html") as page:
        page.evaluate("stored => Object.assign(localStorage, stored, { mode: 'dark' })", stored)
        page.reload()
        assert page.evaluate("getComputedStyle(document.documentElement).colorScheme") == "dark"
        page.get_by_role("button", name="ann-lee-1.ipynb").click()
        expect(page.locator(".live-words").first).to_have_value("Mine.", timeout=PATIENCE)
        expect(page.locator(".live-answer .live-editor").first).to_have_value("x = 1")
        page.reload()
        expect(page.get_by_role("button", name="ann-lee-1.ipynb")).to_be_visible()

        def another_course(route):
            route.fulfill(path=LIVE / route.request.url.partition("/other/")[2])

        page.route("**/other/**", another_course)
        page.goto(f"{bases['server']}other/homework.html")
        assert page.evaluate("live.Work.kept().length") == 0

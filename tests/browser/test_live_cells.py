"""Editing and running cells, on a page of the tests' own."""

import json
import random
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from live_book import LIVE, PATIENCE, editor, opened, run, saved
from nbclient import NotebookClient
from playwright.sync_api import expect

from booktools import build
from booktools.live.site import make_live
from booktools.pages import CHAPTERS

pytestmark = pytest.mark.live

HERE = Path(__file__).parent
PAGE = "chapters/sample.html"
STALE, HALTED = re.compile("live-stale"), re.compile("live-halted")


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    (folder / "chapters").mkdir()
    for name in ("bibliography.md", "references.bib"):
        shutil.copy(CHAPTERS / name, folder / "chapters")
    source = Path(shutil.copy(HERE / "live_page.md", folder / "chapters" / "sample.md"))
    built = build.preview(source, folder / "_build")
    make_live(built, source)
    shutil.copytree(LIVE / "_live", built.parents[1] / "_live")
    return f"{built.parents[1].as_uri()}/"


@pytest.fixture(scope="module")
def running(browser, base):
    with opened(browser, base, PAGE, formulas=True) as page:
        assert not [url for url in page.asked if "runtime" in url]
        yield page


@pytest.fixture
def page(running):
    """The page as in the book. Its Python goes on, since to start one takes long."""
    running.evaluate("""() => {
        for (const cell of live.notebook.editable) {
            cell.reset();
            live.notebook.edited(cell);
        }
        live.notebook.runner.reset();
        live.notebook.refresh();
    }""")
    return running


def parts(page):
    """The inputs, the fit, and the three answers."""
    fit = page.locator(".cell", has_text="pb.fit_linear")
    return page.locator(".tag_inputs"), fit, *page.locator(".live-answer").all()


def run_all(page, until="Done"):
    page.keyboard.press("Control+Shift+Enter")
    expect(page.locator(".live-bar [role=status]")).to_contain_text(until, timeout=PATIENCE)


def test_an_edit_marks_what_is_below_it_until_that_is_run(page):
    inputs, fit, *_ = parts(page)
    limit, crossing, in_solution = page.locator("[data-expression]").all()
    table, slider = page.locator(".cell:has(#tab-sample)"), page.locator(".cell:has(#fig-sample)")
    before = crossing.inner_text()
    editor(inputs).fill("limit = 97.5\nc1 = 1")
    for stale in fit, limit, crossing, table, slider, in_solution:
        expect(stale).to_have_class(STALE)
    expect(page.locator(".live-bar")).to_contain_text("captions describe the book's own inputs")
    note = "caption => getComputedStyle(caption, '::after').content"
    assert "book's own inputs" in table.locator("caption").evaluate(note)

    assert run(page, fit) == "0.137 97.5"
    assert limit.inner_text() == "97.5" and crossing.inner_text() != before
    expect(table).to_have_class(STALE)
    run_all(page)
    assert not page.locator(".live-stale").count() and in_solution.text_content() == "98"
    expect(page.locator("table#tab-sample")).to_contain_text("97.5")
    expect(slider).to_contain_text("The limit is 97.5")
    expect(slider.locator("figcaption")).to_be_visible()

    editor(inputs).fill("limit = 90\nc1 = 1")  # which the band never meets
    run_all(page)
    assert not page.locator(".live-stale").count() and "no value" in crossing.inner_text()
    inputs.get_by_role("button", name="Undo edits").click()
    assert not page.locator(".live-stale").count() and crossing.inner_text() == before
    expect(page.locator("table#tab-sample td")).to_have_text("98")
    editor(inputs).press("Control+z")
    assert "limit = 90" in editor(inputs).input_value()


def test_an_undone_edit_leaves_no_trace(page):
    _, fit, first, *_ = parts(page)
    spoiled = run(
        page, fit, f"data.y[0] = 95\nplt.title = 1\n{fit.locator('pre').first.inner_text()}"
    )
    assert spoiled == "1.793 98"
    fit.get_by_role("button", name="Undo edits").click()
    assert run(page, fit) == "0.137 98"
    assert run(page, first, "callable(plt.title)") == "True"


def test_every_kind_of_output(page):
    *_, answer, _, _ = parts(page)
    run(page, answer, 'plt.plot([1, 2]); plt.show(); print("<b>")\nbook.table(["$x^2$"], [[c1]])')
    assert answer.locator("img").evaluate("image => image.naturalWidth") > 500
    expect(answer.locator("table mjx-container")).to_have_count(1)
    expect(answer.locator(".stream")).to_have_text("<b>")
    assert "NameError" in run(page, answer, "secret", until="A cell failed")
    expect(answer.locator(".traceback")).to_be_in_viewport()


def test_a_failed_answer_is_left_out_and_a_failed_cell_of_the_book_is_waited_for(page):
    inputs, fit, first, second, _ = parts(page)
    editor(first).fill("c2 = 5\n1 / 0")
    editor(second).fill("print(c2)")
    run_all(page, until="A cell failed")
    expect(first).to_have_class(HALTED)
    expect(second.locator(".cell_output")).to_have_text("2.0")

    editor(inputs).fill("limit = 'high'")
    run(page, second, until="A cell failed")
    expect(fit).to_have_class(HALTED)
    expect(second).to_have_class(STALE)
    editor(inputs).fill("limit, c2 = 98, 7")
    assert run(page, second) == "7"


def test_a_failed_answer_is_tried_again_once_its_cause_is_mended(page):
    *_, first, second, third = parts(page)
    editor(first).fill("rat = 2")
    assert "NameError" in run(page, second, "double = 2 * rate", until="A cell failed")
    editor(first).fill("rate = 2")
    assert run(page, third, "double") == "4"


def test_running_the_inputs_shows_their_effect(page):
    inputs, fit, *_ = parts(page)
    run(page, inputs, "limit = 97\nc1 = 1", until="Done. Run all updates the rest")
    expect(fit.locator(".cell_output")).to_have_text("0.137 97")
    expect(fit.locator(".cell_output")).to_be_in_viewport()


def test_a_name_from_a_solution_is_offered_and_no_attempt_is_lost(page):
    *_, first, second, _ = parts(page)
    run(page, first, "secrte = (", until="A cell failed")
    run(page, second, "secret", until="A cell failed")
    expect(second.locator(".live-note")).to_contain_text("only in the solution of Exercise 1.1")
    second.get_by_role("button", name="Copy it into my answer").click()
    expect(second.locator(".cell_output")).to_have_text("99.0")
    assert editor(first).input_value() == "# secrte = (\n\nsecret = limit + c1\nprint(secret)"


def test_a_stopped_answer_is_not_run_again_unasked(browser, base):
    with opened(browser, base, PAGE) as page:
        *_, first, second, _ = parts(page)
        editor(first).fill("i = 0\nwhile True:\n    i += 1")
        editor(first).press("Shift+Enter")
        expect(first).to_have_class(re.compile("live-running"), timeout=PATIENCE)
        first.evaluate("cell => cell.scrollIntoView({ block: 'center', behavior: 'instant' })")
        place, stop = page.evaluate("scrollY"), page.get_by_role("button", name="Stop")
        page.mouse.click(stop.bounding_box()["x"] + 9, stop.bounding_box()["y"] + 9)
        expect(first.locator(".live-note")).to_contain_text("was stopped")
        expect(stop).to_be_disabled()
        page.wait_for_timeout(300)  # A smooth scroll would have begun.
        assert page.evaluate("scrollY") == place
        editor(parts(page)[0]).fill("limit, c1 = 97, 1")
        expect(first.locator(".live-note")).to_contain_text("was stopped")
        page.reload()
        editor(second).fill("for i in range(3):\n    pass\ni")
        run_all(page, until="Done, without an answer")
        expect(second.locator(".cell_output")).to_have_text("2")
        page.get_by_role("button", name="Reset").click()
        expect(page.locator(".live-bar")).to_contain_text("as it began")
        page.reload()
        assert not page.locator(".live-halted").count() and not editor(first).input_value()


def test_new_random_numbers_put_later_answers_out_of_date(page):
    *_, first, second, _ = parts(page)
    for source in "u = np.random.default_rng().random()\nu", "u = np.random.rand()\nu":
        old = run(page, first, source)
        assert run(page, second, "u") == old
        new = run(page, first)
        expect(second).to_have_class(STALE)
        assert run(page, second) == new != old


EDITS = [
    "c1 = c2 = 2.5",
    "a = 1; b = 2",
    "y.sort()",
    "y[0] = 9",
    "(a, (b, c1)) = 3, (4, 5)",
    "rows[0].append(len(rows[0]))",
    "data.y[0] -= 1",
    "c2 = rng.random()",
    "np.random.seed(3)",
    "np.random.seed(4); b = np.random.rand()",
    "np.set_printoptions(precision=1); y /= 3",
    "def count(seen=[]):\n    seen.append(1)\n    return len(seen)",
    "c1 = count()",
    "numbers = (k for k in range(99))",
    "a = next(numbers)",
    "open('log', 'a').write('x'); b = open('log').read()",
    "del c2",
    "y += 1; 1 / 0",
]
STATE = "print(y, head, rows, data.y[0], *map(globals().get, ['a', 'b', 'c1', 'c2']))"


@pytest.mark.parametrize("seed", range(3))
def test_any_sequence_of_edits_gives_what_a_kernel_gives_for_the_saved_notebook(
    page, seed, tmp_path
):
    rng, (_, fit, *answers) = random.Random(seed), parts(page)
    original = fit.locator("pre").first.text_content().rstrip()
    for check in range(3):
        for _ in range(12):
            cell = rng.choice([fit, *answers, *answers])
            if cell is not fit:
                editor(cell).fill("\n".join([*rng.sample(EDITS, 2), STATE]))
            elif rng.random() < 0.6:
                editor(fit).fill(f"{rng.choice(EDITS[:12])}\n{original}")
            else:
                editor(fit).fill(original)
            if rng.random() < 0.7:
                run(page, rng.choice([fit, *answers]), until=re.compile("Done|failed"))
        run(page, answers[-1], STATE, until=re.compile("Done|failed"))

        notebook = nbformat.reads(saved(page, "Save as a notebook").decode(), 4)
        nbformat.validate(notebook)
        on_the_page = printed(notebook)
        folder = tmp_path / str(check)
        folder.mkdir()
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
        in_a_kernel = printed(notebook)
        assert on_the_page[-1]
        assert on_the_page == [
            text and real for text, real in zip(on_the_page, in_a_kernel, strict=True)
        ]


def printed(notebook):
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return ["".join(output.get("text", "") for output in cell.outputs) for cell in code]


def test_words_are_kept_and_saved_and_two_tabs_keep_each_other_s(browser, base):
    with opened(browser, base, PAGE) as page:
        with page.expect_popup() as popup:
            page.evaluate("() => { window.open(location.href) }")
        popup.value.locator(".live-words").first.fill("It is wider.")
        expect(page.locator(".live-words").first).to_have_value("It is wider.")
        page.get_by_placeholder("Your answer in code").first.fill("two")
        page.reload()
        cells = nbformat.reads(saved(page, "Save as a notebook").decode(), 4).cells
        after = [cell.source for cell in cells].index("two") + 1
        assert (cells[after].cell_type, cells[after].source) == ("markdown", "It is wider.")


def store(page, pairs):
    page.evaluate("text => { localStorage[`percband:${location.pathname}`] = text }", pairs)
    page.reload()


def test_a_store_of_the_first_release_opens_whole(browser, bases):
    pairs = (HERE / "released_store.json").read_text("utf-8")
    with opened(browser, bases["server"], "chapters/tolerance.html") as page:
        store(page, pairs)
        shown = page.locator(".live-editor, .live-earlier pre").evaluate_all(
            "nodes => nodes.map((node) => node.value ?? node.textContent)"
        )
        assert {text for _, text in json.loads(pairs)} <= set(shown)


def test_an_edit_of_a_cell_that_was_rewritten_is_offered_back(browser, base):
    pairs = [["limit = 98\nc = 1", "limit = 97\nc = 1"], ["ex-gone", "<b>mine</b>"]]
    with opened(browser, base, PAGE) as page:
        store(page, json.dumps(pairs))
        page.get_by_role("button", name="Put it in the cell").click()
        page.reload()
        assert editor(parts(page)[0]).input_value() == "limit = 97\nc = 1"
        page.get_by_role("button", name="Reset").click()
        expect(page.locator(".live-earlier pre")).to_have_text(["<b>mine</b>"])
        assert b"<b>mine</b>" in saved(page, "Save as a notebook")


def test_on_a_phone_the_buttons_are_large_and_nothing_is_covered(browser, base):
    phone = {"viewport": {"width": 390, "height": 700}, "has_touch": True}
    with opened(browser, base, PAGE, **phone) as page:
        inputs, *_, last = parts(page)
        button, code = inputs.locator(".live-tools button").last, inputs.locator("pre")
        assert button.bounding_box()["height"] >= 44
        assert (
            button.bounding_box()["y"] >= code.bounding_box()["y"] + code.bounding_box()["height"]
        )
        editor(inputs).fill("limit = 1")
        bar = page.locator(".live-bar")
        for _ in range(25):
            page.keyboard.press("Tab")
            if page.locator(":is(.live-tools, .live-note) :focus").count():
                page.wait_for_function(
                    """() => document.activeElement.getBoundingClientRect().bottom
                    <= document.querySelector(".live-bar").getBoundingClientRect().top""",
                    timeout=30_000,
                )
        expect(bar).to_be_in_viewport()

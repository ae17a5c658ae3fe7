"""The slides, made from the built site and read from disk."""

import pytest
from playwright.sync_api import expect

from booktools import slides
from booktools.homework import PROBLEMS

pytestmark = pytest.mark.browser

DECKS = sorted(path.stem for path in slides.SOURCES.glob("*.md"))
# Whatever is drawn beyond the slide, is broken, or is too small to see from the back.
FAULTS = """async () => {
    const faults = [];
    for (let i = 0; i < Reveal.getTotalSlides(); i++) {
        const add = fault => faults.push([i + 1, fault]);
        Reveal.slide(i);
        for (let wait = 0; wait < 4; wait++) await new Promise(requestAnimationFrame);
        const slide = Reveal.getCurrentSlide().querySelector('.slide');
        const room = slide.getBoundingClientRect();
        const parts = [...slide.querySelectorAll('*:not(svg *, mjx-assistive-mml *)')];
        const outside = parts.some(node => {
            const box = node.getBoundingClientRect();
            return box.bottom > room.bottom + 2 || box.right > room.right + 2;
        });
        const pictures = [...slide.querySelectorAll('img')].filter(img => img.checkVisibility());
        if (outside) add('overflows');
        if (getComputedStyle(slide).zoom < 1) add('shrunk');
        if (pictures.some(img => !img.naturalWidth || img.height < 300)) add('picture');
        if (slide.querySelector('[fill=red], [data-mml-node=merror]')) add('formula');
        if (/\\\\[([]|\\{\\{|@@|\\$/.test(slide.innerText)) add('raw text');
    }
    return faults;
}"""


@pytest.fixture(scope="module")
def folder(site, tmp_path_factory, pytestconfig):
    if pytestconfig.getoption("site"):
        pytest.skip("the slides need the whole site")
    target = tmp_path_factory.mktemp("slides")
    slides.build(site, target)
    return target


@pytest.mark.parametrize("deck", DECKS)
def test_every_slide_fits_and_is_typeset(visit, folder, deck):
    page = visit(f"{deck}.html", 1280, 720, base=f"{folder.as_uri()}/", formulas=True)
    page.wait_for_function("Reveal.isReady()")
    assert page.evaluate(FAULTS) == []
    assert page.locator(".slide figure").count() >= 4


def test_a_teachers_full_slide_shrinks_to_fit(visit, site, folder, tmp_path):
    points = "".join(f"- Point {i}, on $x^{i}$\n" for i in range(16))
    (tmp_path / "mine.md").write_text(f"## First\n\n{points}\n---\n\n## Second\n\n{points}")
    slides.build(site, tmp_path / "decks", tmp_path)
    page = visit("mine.html", 1280, 720, base=f"{(tmp_path / 'decks').as_uri()}/", formulas=True)
    page.wait_for_function("Reveal.isReady()")
    assert page.evaluate(FAULTS) == [[1, "shrunk"], [2, "shrunk"]]


def test_a_figure_on_a_slide_can_be_driven(visit, folder):
    page = visit("lecture-1.html#/fig-model-study", base=f"{folder.as_uri()}/")
    page.wait_for_function("Reveal.isReady()")
    figure = page.locator("#fig-model-study")
    figure.evaluate("node => Reveal.slide(Reveal.getIndices(node.closest('section')).h)")
    figure.get_by_role("button", name="Run 100").press("Space")
    expect(figure.locator(".pb-tally").first).to_contain_text("of 101")
    expect(figure).to_be_visible()
    page.keyboard.press("PageDown")
    expect(page.locator("section.present #fig-model-study")).to_have_count(0)


def test_the_keys_return_to_the_deck_after_a_figure_is_used(visit, folder):
    page = visit("lecture-2.html", base=f"{folder.as_uri()}/")
    page.wait_for_function("Reveal.isReady()")
    turn_to = """node => {
        const { h } = Reveal.getIndices(node.closest('section'));
        Reveal.slide(h);
        return h;
    }"""
    slider = page.locator("pb-figure input[type=range]").first
    button = page.locator("pb-figure .pb-buttons button").first
    for control, key in (slider, "ArrowRight"), (button, "Space"):
        index = control.evaluate(turn_to)
        control.click()
        expect(control).not_to_be_focused()
        page.keyboard.press(key)
        assert page.evaluate("Reveal.getIndices().h") == index + 1
    button.evaluate(turn_to)
    button.press("ArrowRight")
    expect(button).not_to_be_focused()


def test_a_remote_turns_the_page_after_a_menu_and_leaves_the_figure_alone(visit, folder):
    page = visit("lecture-4.html", base=f"{folder.as_uri()}/")
    page.wait_for_function("Reveal.isReady()")
    menu = page.locator("pb-figure select").first
    index = menu.evaluate("node => Reveal.getIndices(node.closest('section')).h")
    for key in "PageDown", "ArrowRight":
        page.evaluate("index => Reveal.slide(index)", index)
        chosen = menu.input_value()
        menu.dispatch_event("pointerdown")  # The menu is opened, and closed with no change.
        menu.focus()
        page.keyboard.press(key)
        assert (page.evaluate("Reveal.getIndices().h"), menu.input_value()) == (index + 1, chosen)


def test_the_window_of_notes_turns_the_page_and_shows_each_formula_once(visit, folder, server):
    page = visit("slides/lecture-1.html", base=server, formulas=True)
    page.wait_for_function("Reveal.isReady()")
    formula = page.locator(".notes mjx-container").first
    index = formula.evaluate("node => Reveal.getIndices(node.closest('section')).h")
    page.evaluate("index => Reveal.slide(index - 1)", index)
    with page.expect_popup() as opening:
        page.keyboard.press("s")
    notes = opening.value
    notes.wait_for_function("document.querySelector('iframe')?.contentWindow.Reveal?.isReady()")
    notes.keyboard.press("PageDown")
    page.wait_for_function("index => Reveal.getIndices().h === index", arg=index)
    shown = notes.locator(".speaker-controls-notes mjx-container").first
    expect(shown.locator("> *")).to_have_count(1)


def test_the_teachers_page_links_to_every_deck(visit, site, folder):
    links = visit("chapters/teachers.html").locator("a[href*='../slides/']").all()
    paths = [site / "chapters" / link.get_attribute("href") for link in links]
    assert [path.stem for path in paths if path.is_file()] == DECKS


@pytest.mark.parametrize(
    ("quote", "message"),
    [
        ("fig-model-line", "mine.md, slide 2: .* nearest are: fig-model-lines"),
        ("model: no such words", "0 sentences of model"),
        ("modle: The", "no page 'modle'"),
    ],
)
def test_a_teachers_slip_is_named(site, folder, tmp_path, quote, message):
    (tmp_path / "mine.md").write_text(f"# Mine\n\n---\n\n{{{{ {quote} }}}}\n")
    with pytest.raises(slides.SlideError, match=message):
        slides.build(site, tmp_path / "decks", tmp_path)


def test_a_teachers_own_picture_is_copied_or_asked_for(site, folder, tmp_path):
    (tmp_path / "mine.md").write_text("# Mine\n\n![A photo](<my photo.png>)\n")
    with pytest.raises(slides.SlideError, match="no picture my photo.png"):
        slides.build(site, tmp_path / "decks", tmp_path)
    (tmp_path / "my photo.png").write_bytes(b"picture")
    slides.build(site, tmp_path / "decks", tmp_path)
    assert (tmp_path / "decks" / "my photo.png").read_bytes() == b"picture"


def test_no_homework_is_on_the_site(site):
    text = "".join(p.read_text("utf-8") for p in [*site.rglob("*.html"), *site.rglob("*.ipynb")])
    for problem in PROBLEMS.values():
        assert problem.marking[:40] not in text and problem.solve.__name__ not in text

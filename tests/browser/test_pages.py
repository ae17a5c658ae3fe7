"""What a reader does with the site, opened from disk, in Chromium."""

import json
import re

import browsing
import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from scipy import stats

import percband_lib as pb
from booktools.pages import course_pages

pytestmark = pytest.mark.browser

PHONE, LAPTOP = (390, 720), (1280, 720)
PAGE_HEADER = 60  # pixels


@pytest.fixture(autouse=True)
def whole_site(pytestconfig):
    if pytestconfig.getoption("site"):
        pytest.skip("these tests need the whole site")


def test_a_solution_opens_by_its_title_and_alone(visit):
    page = visit("chapters/model.html")
    first, _, second = page.locator(".solution").all()[:3]
    first.locator("summary").first.press("Enter")
    second.get_by_text("Exercise 1.3").click()
    expect(second.get_by_text("a parabola in")).to_be_visible()
    assert page.locator(".solution[open]").count() == 2
    second.get_by_text("Solution to").click()
    expect(second.get_by_text("a parabola in")).to_be_hidden()
    expect(first).to_have_attribute("open", "")


@pytest.mark.parametrize("scripts", [True, False])
def test_a_self_check_and_a_hint_answer_the_keyboard(visit, scripts):
    page = visit("chapters/model.html", java_script_enabled=scripts)
    check = page.get_by_role("group", name="Self-check 1")
    wrong, right = check.locator(".reason").all()[:2]
    check.locator("summary").first.press("Enter")
    expect(wrong).to_be_visible()
    expect(right).to_be_hidden()
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    assert "Right." in check.aria_snapshot()

    hint = page.locator("#ex-model-warm .exercise-hint")
    expect(hint.locator("p")).to_be_hidden()
    hint.locator("summary").press("Enter")
    expect(hint.locator("p")).to_be_visible()
    assert page.locator(".solution[open]").count() == 0


def test_a_term_is_linked_once_and_leads_to_its_definition(visit):
    page = visit("chapters/model.html")
    links = page.locator("article a[href*='glossary.html#']")
    targets = links.evaluate_all("links => links.map(link => link.hash)")
    assert len(set(targets)) == len(targets) > 15
    page.locator("article a[href$='#term-Monte-Carlo']").click()
    expect(page.locator("#term-Monte-Carlo")).to_be_in_viewport()


def test_after_back_the_picture_matches_the_sliders(visit):
    def state():
        thumbs = [slider.input_value() for slider in figure.get_by_role("slider").all()]
        return str(thumbs), figure.locator(".pb-readout").text_content()

    page = visit("chapters/density.html")
    figure = page.locator("#fig-density-slider")
    before = state()
    for slider in figure.get_by_role("slider").all():
        slider.press("End")
    moved = state()
    assert moved[1] != before[1]
    page.locator("a.right-next").click()
    page.wait_for_url("**/constants.html")
    page.go_back()
    expect(figure.locator(".pb-readout")).to_be_visible()
    page.wait_for_timeout(500)
    assert state() in (before, moved)


@pytest.mark.parametrize(
    ("start", "link", "path"),
    [
        ("model", "Download as a notebook", "notebooks/model.ipynb"),
        ("model", "without the solutions", "student-notebooks/model.ipynb"),
        ("lab", "the student notebook", "student-notebooks/lab.ipynb"),
        ("teachers", "student-notebooks.zip", "student-notebooks.zip"),
    ],
)
def test_a_download_is_saved_and_the_page_stays(visit, site, start, link, path):
    page = visit(f"chapters/{start}.html")
    with page.expect_download() as saving:
        page.get_by_role("link", name=link, exact=True).first.click()
    assert saving.value.suggested_filename == path.split("/")[-1]
    assert saving.value.path().read_bytes() == (site / path).read_bytes()
    assert page.url.endswith(f"{start}.html")
    if path.endswith(".ipynb"):
        nbformat.validate(nbformat.read(saving.value.path(), 4))


def test_the_contents_drawer_closes_after_a_tap(visit):
    page = visit("chapters/region.html", *PHONE)
    page.locator("button.secondary-toggle:visible").click()
    entry = page.get_by_role("link", name="Full and trimmed spindles").locator("visible=true")
    entry.click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#full-and-trimmed-spindles h2")).to_be_in_viewport()
    page.locator("#full-and-trimmed-spindles h2").click(trial=True)  # nothing covers it


def test_a_large_table_keeps_its_header_and_its_settings(visit):
    page = visit("chapters/comparison.html", *PHONE, formulas=True)
    table = page.locator("#tab-comparison-two")
    table.evaluate(
        """table => {
            const box = table.parentElement;
            box.scrollIntoView({ behavior: 'instant', block: 'end' });
            box.scrollTo({ left: 1e4, top: 1e4, behavior: 'instant' });
        }"""
    )
    assert table.evaluate("({ parentElement: box }) => box.scrollLeft * box.scrollTop") > 0
    last_row = table.locator("tbody tr").last
    for cell in (table.locator("th").last, last_row.locator("td").first):
        expect(cell).to_be_in_viewport(ratio=0.9)
    expect(last_row.locator("td").first).to_have_text("0.99, 0.95, 100, 10")


def test_every_driven_figure_fits_a_phone_with_its_controls(visit, site):
    for path in sorted(site.glob("chapters/*.html")):
        if "<pb-figure" in path.read_text("utf-8"):
            for figure in visit(f"chapters/{path.name}", *PHONE).locator("pb-figure").all():
                if box := figure.bounding_box():
                    assert box["height"] <= PHONE[1] - PAGE_HEADER, path.name


@pytest.mark.parametrize(
    ("query", "found"),
    [("Shelf life", "tablets"), ("roster", "teachers"), ("noncentral", "model")],
)
def test_search_finds_the_page_and_quotes_plain_text(visit, query, found):
    page = visit(f"search.html?q={query}")
    result = page.locator(f"#search-results li:has(a[href*='/{found}.html'])").first
    expect(result.locator(".context")).to_contain_text(query.split()[0], ignore_case=True)
    for excerpt in page.locator("#search-results .context").all_text_contents():
        assert "\\" not in excerpt


def test_back_returns_to_the_same_place_with_the_same_answers_open(visit):
    page = visit("chapters/model.html", 390, 700, formulas=True)
    for choice in page.locator(".self-check details:first-of-type > summary").all():
        choice.click()
    answered = page.locator(".self-check details[open]").count()
    term = page.locator("article a[href*='glossary']:visible").last
    term.evaluate("link => link.scrollIntoView({ block: 'center', behavior: 'instant' })")
    top = term.bounding_box()["y"]
    for _ in range(2):
        term.click()
        page.wait_for_url("**/glossary.html*")
        page.go_back()
        page.evaluate("async () => { await MathJax.startup.promise }")
        expect(page.locator(".self-check details[open]")).to_have_count(answered)
        term.page.wait_for_function(
            "([link, top]) => Math.abs(link.getBoundingClientRect().top - top) < 30",
            arg=[term.element_handle(), top],
        )


def near(share, chance, count):
    return abs(share - chance) < 3.5 * np.sqrt(chance * (1 - chance) / count)


TIMES = pb.datasets.ruberg_hsu().x
QUESTION = {"quantile": 0.05, "domain": (0, 2)}


def library_coverage(times):
    design = pb.Design.from_x(times)
    c = pb.critical_constants(design, **QUESTION)
    return pb.coverage_probability(design, **QUESTION, lower=c.lower, upper=c.upper)


def simulate(times, errors, domain=(0, 2)):
    """Fit each row of errors with NumPy alone: the lines on the domain, and sigma-hat."""
    x = np.linspace(*domain, 41)
    (slopes, intercepts), squares, *_ = np.polyfit(times, errors.T, 1, full=True)
    d = np.sqrt(1 / len(times) + (x - times.mean()) ** 2 / (len(times) * times.var()))
    return x, d, (np.outer(x, slopes) + intercepts).T, np.sqrt(squares / (len(times) - 2))[:, None]


def test_the_band_settles_at_its_coverage_and_pointwise_limits_below(visit):
    figure = visit("chapters/model.html").locator("#fig-model-study")
    shares, count = browsing.run_studies(figure, 100)
    assert near(shares["The band covers"], 0.95, count)

    z, errors = stats.norm.ppf(0.05), np.random.default_rng(1).normal(size=(100_000, 20))
    _, d, lines, sigma = simulate(np.linspace(5, 9, 20), errors, domain=(5, 9))
    low, high = stats.nct.ppf([[0.025], [0.975]], 18, -z / d)
    ratio = (lines - z) / (sigma * d)
    pointwise = np.all((low < ratio) & (ratio < high), axis=1).mean()
    assert near(shares["The intervals cover"], pointwise, count) and pointwise < 0.92

    shares, count = browsing.run_studies(visit("chapters/index.html").locator("pb-figure"), 100)
    assert near(shares["The band covers"], 0.95, count)


@pytest.mark.parametrize(
    ("page", "valid", "naive", "most"),
    [
        ("tolerance", "The band covers", "The limits cover", 0.961),  # which is exact
        ("next-batch", "Random batches cover", "Worst batch covers", 0.99),
    ],
)
def test_later_chapters_tallies_keep_their_level(visit, page, valid, naive, most):
    figure = visit(f"chapters/{page}.html").locator(f"#fig-{page}-study")
    shares, _ = browsing.run_studies(figure, 50)
    assert shares[naive] < 0.85 and 0.939 < shares[valid] < most


def test_the_point_is_inside_exactly_when_the_band_holds(visit):
    figure = visit("chapters/region.html").locator("#fig-region-study")
    shares, count = browsing.run_studies(figure, 50)
    assert shares["The band covers"] == shares["The point is inside"]
    assert near(shares["The point is inside"], library_coverage(TIMES), count)


def test_breaking_the_model_lowers_the_tally(visit):
    times, rng, z = np.tile(TIMES, 16), np.random.default_rng(2), stats.norm.ppf(0.05)
    size, gamma = (20_000, len(times)), stats.gamma(16, loc=-4, scale=0.25)
    heavy = stats.t(5, scale=np.sqrt(0.6))
    cases = {
        "Skewed left": (-gamma.rvs(size, random_state=rng), lambda x: -gamma.ppf(0.95)),
        "Skewed right": (gamma.rvs(size, random_state=rng), lambda x: gamma.ppf(0.05)),
        "Heavy tails": (heavy.rvs(size, random_state=rng), lambda x: heavy.ppf(0.05)),
        "Growing spread": (rng.normal(0, 1 + times / 4, size), lambda x: z * (1 + x / 4)),
    }
    c = pb.critical_constants(pb.Design.from_x(times), **QUESTION)

    figure = visit("chapters/assumptions.html").locator("#fig-assumptions-break")
    shares, count = browsing.run_studies(figure, 40)
    assert near(shares["The band covers"], library_coverage(times), count)
    for kind, (errors, truth) in cases.items():
        x, d, lines, sigma = simulate(times, errors)
        r = (lines + z * sigma / c.theta - truth(x)) / (sigma * np.sqrt(d**2 + z**2 * c.xi))
        expected = np.all((-c.upper <= r) & (r <= c.lower), axis=1).mean()
        figure.get_by_label("Errors", exact=True).select_option(label=kind)
        shares, count = browsing.run_studies(figure, 20)
        assert near(shares["The band covers"], expected, count) and expected < 0.85, kind


@pytest.mark.parametrize("path", course_pages(), ids=lambda path: path.stem)
@pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_first_picture_is_on_the_first_screen(visit, path, screen):
    page = visit(f"chapters/{path.stem}.html", *screen)
    picture = page.locator("article figure").first.locator(".pb-panels > svg, img:visible").first
    box = picture.bounding_box()
    assert box["y"] + 0.75 * box["height"] < screen[1]


@pytest.mark.parametrize("path", course_pages(), ids=lambda path: path.stem)
def test_labels_can_be_read_on_a_phone(visit, path):
    page = visit(f"chapters/{path.stem}.html", *PHONE)
    for image in page.locator(".cell_output img:visible").all():
        source, pixels = image.evaluate("image => [image.currentSrc, image.naturalWidth]")
        assert "narrow" in source
        ten_points = 10 / 72 * 170 * image.bounding_box()["width"] / pixels
        assert ten_points >= 9.5, source


def test_no_slider_draws_a_shape_beyond_its_axes(site):
    for path in site.glob("chapters/*.html"):
        for figure in BeautifulSoup(path.read_text("utf-8"), "html.parser").select("pb-figure"):
            data = json.loads(figure["data-figure"])
            for layer in data.get("layers", []):
                for steps in layer["pieces"] if layer["kind"] in ("Fill", "Line") else []:
                    points = np.cumsum(np.reshape(steps, (-1, 2)), axis=0) / data["grid"]
                    assert points.min() >= 0 and points.max() <= 1, (path.name, layer["label"])


def test_no_excerpt_can_hold_tex(site):
    text = (site / "searchindex.js").read_text("utf-8")
    pages = json.loads(text.partition("(")[2].removesuffix(");\n"))
    for name in (path.stem for path in course_pages()):
        for tag, _, passage in pages[f"chapters/{name}"]:
            assert tag == "pre" or not re.search(r"\\[a-zA-Z(]", passage), passage

"""The order of the site's search results, and where they lead."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

# What a reader might type, and the pages that would answer them.
ANSWERS = {
    "censored": {"lives", "own-data"},
    "noncentral t": {"model", "primer", "density", "glossary"},
    "change of variables": {"density", "primer"},
    "censoring": {"lives"},
    "signs": {"signs"},
    "warranty": {"lab"},
    "roster": {"teachers"},
    "motors": {"lives"},
    "Wald": {"lives"},
    "trimmed": {"region"},
    "Lagrange": {"constants", "optimal"},
    "pooling batches": {"own-data"},
    "release limit": {"next-batch", "study", "own-data"},
    "polynomial": {"curves"},
    "central limit theorem": {"assumptions", "primer"},
    "chi-squared": {"primer", "density", "pivots"},
    "twelve forms": {"comparison", "tablets"},
    "pointwise": {"model"},
    "outlier": {"assumptions", "signs", "own-data"},
    "header row": {"files"},
    "percentile line": {"model", "method", "index"},
    "offline": {"teachers"},
}


@pytest.fixture
def search(visit, pytestconfig):
    if pytestconfig.getoption("site"):
        pytest.skip("the ranking needs the whole site")
    page = visit("search.html")

    def search(query):
        page.goto(f"{page.url.partition('?')[0]}?q={query}")
        expect(page.locator(".search-summary")).not_to_be_empty()
        return page.locator("#search-results li > a")

    return search


def addresses(links):
    return [link.get_attribute("href").rpartition("/")[2] for link in links.all()]


def test_a_page_that_answers_the_query_comes_first(search):
    found = {q: [a.partition(".")[0] for a in addresses(search(q))[:3]] for q in ANSWERS}
    missed = {query: top for query, top in found.items() if not ANSWERS[query] & set(top[:1])}
    assert len(missed) <= 2, missed
    assert all(ANSWERS[query] & set(top) for query, top in missed.items()), missed


@pytest.mark.parametrize("query", ["percentile_band", "pb.percentile_band"])
def test_a_name_of_the_library_finds_its_entry(search, query):
    assert addresses(search(query))[0] == "api.html#percband_lib.percentile_band"


def test_a_hyphen_hides_nothing(search):
    assert addresses(search("non-central")) == addresses(search("noncentral")) != []


def test_a_result_opens_at_the_match(search):
    links = search("Bonferroni")
    links.first.click()
    match = links.page.locator(":target")
    expect(match).to_contain_text("Bonferroni")
    expect(match).to_be_in_viewport()

"""The site, opened from disk in the system's Firefox.

Playwright can drive only its own build, so these tests speak WebDriver BiDi, the W3C's protocol.
"""

import itertools
import json
import os
import re
import shutil
import subprocess
import time

import pytest
from browsing import NO_TYPESETTING, SEEDED
from websockets.sync.client import connect

pytestmark = pytest.mark.browser


class Firefox:
    def __init__(self, socket, site, downloads):
        self.socket, self.site, self.downloads = socket, site, downloads
        self.numbers, self.errors = itertools.count(), []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.getTree")["contexts"][0]["context"]

    def send(self, method, **params):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self.socket.recv(120))).get("id") != number:
            if message.get("params", {}).get("level") == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, path, width=1280, height=800, formulas=False):
        here = {"context": self.context}
        self.send(
            "browsingContext.setViewport", **here, viewport={"width": width, "height": height}
        )
        first = f"() => {{ {SEEDED}; {'' if formulas else NO_TYPESETTING} }}"
        script = self.send("script.addPreloadScript", functionDeclaration=first)
        url = f"{self.site.as_uri()}/{path}"
        self.send("browsingContext.navigate", **here, url=url, wait="complete")
        self.send("script.removePreloadScript", **script)

    def value(self, expression):
        code = f"const $ = (s) => document.querySelector(s); return JSON.stringify({expression})"
        answer = self.send(
            "script.evaluate",
            expression=f"(async () => {{ {code} }})()",
            target={"context": self.context},
            awaitPromise=True,
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"].get("value", "null"))

    def click(self, selector):
        """With a real pointer, near the element's left end, once it has stopped moving."""
        find = f"$({selector!r})"
        self.value(f"{find}.scrollIntoView({{ block: 'center', behavior: 'instant' }})")
        self.value("await Promise.all(document.getAnimations().map((each) => each.finished))")
        box = self.value(f"{find}.getClientRects()[0]")
        x, y = box["x"] + min(box["width"] / 2, 160), box["y"] + box["height"] / 2
        actions = [{"type": "pointerMove", "x": round(x), "y": round(y)}]
        actions += [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        pointer = {"type": "pointer", "id": "mouse", "actions": actions}
        self.send("input.performActions", context=self.context, actions=[pointer])


def eventually(condition):
    deadline = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return found


@pytest.fixture(scope="module")
def running(site, tmp_path_factory, pytestconfig):
    if pytestconfig.getoption("site"):
        pytest.skip("these tests need the whole site")
    names = [os.environ.get("FIREFOX", "firefox-esr"), "firefox"]
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "install Firefox, or set FIREFOX to its path"
    profile, downloads = tmp_path_factory.mktemp("profile"), tmp_path_factory.mktemp("downloads")
    settings = {
        "network.dns.disabled": True,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
    }
    lines = [f"user_pref({json.dumps(k)}, {json.dumps(v)});" for k, v in settings.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--no-remote", "--profile", profile]
    with (
        open(profile / "log", "w") as log,
        subprocess.Popen([*command, "--remote-debugging-port", "0"], stderr=log) as process,
    ):
        try:
            said = (profile / "log").read_text
            address = eventually(lambda: re.search(r"BiDi listening on (\S+)\n", said()))[1]
            with connect(f"{address}/session", proxy=None, ping_interval=None) as socket:
                yield Firefox(socket, site, downloads)
        finally:
            process.terminate()


@pytest.fixture
def firefox(running):
    running.errors.clear()
    yield running
    assert not running.errors


def test_formulas_are_typeset_and_a_solution_opens_alone(firefox):
    firefox.open("chapters/model.html", formulas=True)
    assert firefox.value("(await MathJax.startup.promise, !!$('.math mjx-container svg'))")
    firefox.click("#ex-model-squared + .solution > summary")
    opened = firefox.value(
        "[...document.querySelectorAll('.solution[open]')].map(s => s.innerText)"
    )
    assert len(opened) == 1 and "a parabola in" in opened[0]


def test_the_tally_settles_at_the_level(firefox):
    firefox.open("chapters/index.html")
    firefox.click(".pb-buttons button")
    firefox.value("Array.from({ length: 50 }, () => $('.pb-buttons :nth-child(2)').click())")
    held, count = re.search(r"(\d+) of (\d+)", firefox.value("$('.pb-tally').innerText")).groups()
    assert count == "5002" and abs(int(held) / 5002 - 0.95) < 0.011


def test_after_back_the_picture_matches_the_sliders(firefox):
    state = "[$('pb-figure label:last-child input').value, $('.pb-readout').innerText]"
    firefox.open("chapters/density.html")
    before = firefox.value(state)
    firefox.click("pb-figure label:last-child input")
    moved = firefox.value(state)
    assert moved[1] != before[1]
    firefox.open("chapters/bibliography.html")
    firefox.send("browsingContext.traverseHistory", context=firefox.context, delta=-1)
    eventually(lambda: firefox.value("document.readyState == 'complete' && !!$('.pb-readout')"))
    eventually(lambda: firefox.value(state) in (before, moved))


def test_a_notebook_is_saved_and_the_page_stays(firefox, site):
    firefox.open("chapters/model.html")
    firefox.click(".notebook-links a")
    saved, expected = firefox.downloads / "model.ipynb", site / "notebooks" / "model.ipynb"
    eventually(lambda: saved.exists() and saved.read_bytes() == expected.read_bytes())
    assert firefox.value("location.pathname").endswith("model.html")


def test_on_a_phone_the_drawer_closes_and_a_figure_fits(firefox):
    firefox.open("chapters/region.html", 390, 720)
    assert firefox.value("$('#fig-region-slider pb-figure').offsetHeight") <= 660
    firefox.click("button.secondary-toggle")
    eventually(lambda: firefox.value("!!$('dialog[open]')"))
    section = "#full-and-trimmed-spindles"
    firefox.click(f"dialog[open] a[href='{section}']")
    assert firefox.value("[location.hash, !!$('dialog[open]')]") == [section, False]


def test_a_large_table_keeps_its_header_and_its_settings(firefox):
    firefox.open("chapters/comparison.html", 390, 720, formulas=True)
    table = "$('#tab-comparison-two')"
    firefox.value("await MathJax.startup.promise")
    firefox.value(f"{table}.parentElement.scrollTo({{ left: 1e4, top: 1e4, behavior: 'instant' }})")
    box, corner, whole = (
        firefox.value(f"{table}{part}.getBoundingClientRect()")
        for part in (".parentElement", ".querySelector('th')", "")
    )
    for edge in ("left", "top"):
        assert abs(corner[edge] - box[edge]) < 3 and whole[edge] < box[edge] - 10


def test_search_quotes_the_page(firefox):
    firefox.open("search.html?q=Shelf+life")
    excerpt = "$('#search-results li:has(a[href*=\"/tablets.html\"]) .context')?.innerText"
    assert "shelf life" in eventually(lambda: firefox.value(excerpt))

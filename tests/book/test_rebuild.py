"""A second build does only what has changed, and shows nothing that is stale."""

import shutil

import pytest
import yaml
from bs4 import BeautifulSoup

from booktools import build
from booktools.pages import CHAPTERS

FIRST = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3}
---

# First

```{code-cell} ipython3
from pathlib import Path

number = int(Path("../number.txt").read_text())
```

```{code-cell} ipython3
:tags: [check]
assert number < 100
```

The number is {eval}`number`.

$$
a = b
$$ (eq-first-wanted)
"""


class Book:
    def __init__(self, folder):
        self.folder, self.site = folder, folder / "_build" / "html"
        (folder / "chapters").mkdir()
        shutil.copy(CHAPTERS / "references.bib", folder / "chapters")
        self.write("bibliography", "# Bibliography\n")
        self.write("index", "# Start\n\nSee {eq}`eq-first-wanted`.\n")
        self.write("first", FIRST)
        (folder / "number.txt").write_text("7")
        self.include("first", "bibliography")

    def write(self, name, text):
        (self.folder / "chapters" / f"{name}.md").write_text(text)

    def include(self, *names, numbered=2):
        part = {"numbered": numbered, "chapters": [{"file": f"chapters/{name}"} for name in names]}
        toc = {"format": "jb-book", "root": "chapters/index", "parts": [part]}
        (self.folder / "_toc.yml").write_text(yaml.safe_dump(toc))

    def build(self):
        """Return each page's text, or None if the build fails."""
        settings = {"external_toc_path": str(self.folder / "_toc.yml"), "with_slides": False}
        if build._sphinx("html", self.site, self.folder, settings, quiet=True):
            return None
        return {
            path.stem: BeautifulSoup(path.read_text("utf-8"), "html.parser").article.get_text()
            for path in self.site.glob("chapters/*.html")
        }


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path)


def test_each_change_shows_and_only_a_change_of_outputs_runs_the_page(book, monkeypatch):
    assert "See (1.1)." in book.build()["index"]
    untouched = (book.site / "chapters" / "bibliography.html").stat().st_mtime_ns

    with monkeypatch.context() as patch:
        patch.setattr("booktools.running.run", lambda *_: pytest.fail("the page was run again"))
        book.write("first", FIRST.replace("The number", "$$\nc\n$$ (eq-first-new)\n\nOur number"))
        pages = book.build()
    assert "Our number is 7." in pages["first"] and "See (1.2)." in pages["index"]
    assert (book.site / "chapters" / "bibliography.html").stat().st_mtime_ns == untouched

    (book.folder / "number.txt").write_text("8")
    assert "Our number is 8." in book.build()["first"]


def test_a_fault_fails_every_build_until_it_is_mended(book):
    (book.folder / "number.txt").write_text("700")
    assert book.build() is None
    (book.folder / "number.txt").write_text("70")
    assert "is 70." in book.build()["first"]
    book.write("bibliography", "# Bibliography\n\n```{no-such-directive}\n```\n")
    assert book.build() is None
    assert book.build() is None


def test_a_page_that_is_left_out_goes_and_only_a_misspelt_reference_fails(book):
    book.write("first", "(ch-first)=\n# First\n\n$$\na\n$$ (eq-first-wanted)\n")
    book.write("index", "# Start\n\n{eq}`eq-first-wanted` is in {numref}`Chapter %s <ch-first>`.")
    assert "(1.1) is in Chapter 1." in book.build()["index"]
    book.include("bibliography")
    pages = book.build()
    assert "(an equation of the full book) is in “First” in the full book." in pages["index"]
    assert set(pages) == {"index", "bibliography"}
    book.include("first", numbered=False)
    assert "is in First." in book.build()["index"]
    book.write("index", "# Start\n\nSee {eq}`eq-first-watned`.\n")
    assert book.build() is None

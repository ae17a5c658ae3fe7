"""Take pieces of the built site for a slide."""

import copy
import difflib
import html
import re
import shutil
from pathlib import Path

from bs4 import BeautifulSoup, SoupStrainer, Tag

from ..labels import places
from ..pages import CHAPTERS

_LABELLED = re.compile(
    r'<(?:figure|table|div[^>]* class="[^"]*(?:proof|exercise|self-check|math))'
    r'[^>]* id="((?:equation-)?([^"]+))"'
)


class SlideError(Exception):
    """A slide asks for something that the book does not have."""


class MissingWords(SlideError):
    """No sentence of a page holds the words that a slide quotes."""


def left_out(built: set[str]) -> set[str]:
    """Return the names and the labels of the pages that exist, and are not among those built."""
    absent = {page.stem for page in CHAPTERS.glob("*.md")} - built
    return absent | {label for label, place in places(CHAPTERS).items() if place.page in absent}


class Book:
    """The built site's pages. Pictures that are quoted are copied into `folder`."""

    def __init__(self, site: Path, folder: Path) -> None:
        self.site, self.folder = site, folder
        self.pages = {p.stem: p.read_text("utf-8") for p in sorted(site.glob("chapters/*.html"))}
        if not self.pages:
            raise SlideError(f"{site} holds no site; run `make book` first.")
        # A page is parsed only when it is quoted, since that takes long.
        self._parsed: dict[str, BeautifulSoup] = {}
        self.labelled = {
            label: (name, whole)
            for name, text in self.pages.items()
            for whole, label in _LABELLED.findall(text)
        }

    def block(self, label: str) -> tuple[str, str]:
        """Return the HTML of whatever has this label, and its caption for the speaker's notes."""
        if label not in self.labelled:
            near = ", ".join(difflib.get_close_matches(label, self.labelled)) or "none"
            raise SlideError(f"the book has no label {label!r}; the nearest are: {near}")
        page, whole = self.labelled[label]
        block = copy.copy(self._page(page).find_all(id=whole, limit=1)[0])
        for extra in block.select(".headerlink, source, style, script"):
            extra.extract()
        captions = [caption.extract().get_text() for caption in block.select("figcaption, caption")]
        for link in block.select("a"):
            link.unwrap()
        for part in block.select("section"):  # which reveal.js would take for a slide
            part.name = "div"
        for image in block.select("img[src^='../']"):
            self._copy(image)
        text = str(block)
        if "math" in block.get_attribute_list("class"):  # it no longer ends a sentence's clause
            text = re.sub(r"[,.](?=\s*(\\end\{\w+\}\s*)*\\\])", "", text)
        return text, html.escape(" ".join(captions))

    def code(self, page: str, words: str) -> str:
        """Return the one open cell of a page that holds these words, with what it prints."""
        cells = self._page(page).select("div.cell:not(.tag_hide-input, .solution *)")
        found = [cell for cell in cells if words in cell.select("pre")[0].get_text()]
        if len(found) != 1:
            raise SlideError(f"{len(found)} open cells of {page} hold {words!r}; it must be one")
        parts = found[0].select(".cell_input pre, .output.stream pre")
        texts = [html.escape(part.get_text().strip("\n")) for part in parts]
        return "".join(f'<pre class="cell">{text}</pre>' for text in texts)

    def sentence(self, page: str, words: str) -> str:
        """Return the one sentence, or printed line, of a page that holds these words."""
        candidates = []
        for output in self._page(page).select("article .output.stream pre:not(.solution *)"):
            candidates += output.get_text().splitlines()
        for paragraph in self._page(page).select("article p"):
            text = " ".join(paragraph.get_text().split())
            text = re.sub(r" \((?:Figure|Table) [\d.]+\)", "", text)
            candidates += re.split(r"(?<=[.?]) (?=[A-Z])", text)
        found = {text for text in candidates if words in text}
        if len(found) != 1:
            fault = SlideError if found else MissingWords
            raise fault(f"{len(found)} sentences of {page} hold {words!r}; it must be one")
        return html.escape(found.pop())

    def _page(self, name: str) -> BeautifulSoup:
        if name not in self.pages:
            raise SlideError(f"the book has no page {name!r}; choose from {', '.join(self.pages)}")
        if name not in self._parsed:
            article = SoupStrainer("article")
            self._parsed[name] = BeautifulSoup(self.pages[name], "html.parser", parse_only=article)
        return self._parsed[name]

    def _copy(self, image: Tag) -> None:
        source = self.site / "chapters" / str(image["src"])
        (self.folder / "images").mkdir(exist_ok=True)
        shutil.copyfile(source, self.folder / "images" / source.name)
        image.attrs = {"src": f"images/{source.name}", "alt": image["alt"]}

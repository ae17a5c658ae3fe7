"""Turn each Markdown file into a deck, in one folder that needs nothing else."""

import html
import re
import shutil
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ..pages import settings
from ._quoting import Book, MissingWords, SlideError, left_out

SOURCES = Path(__file__).parent
REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
FROM_SITE = ("figure.js", "mathjax/tex-svg-full.js")
RECAP = 2  # the most slides with which a lecture recalls an earlier one
QUOTE = re.compile(r"\{\{\s*([\w-]+)(?::\s*(.+?))?\s*\}\}")


def _formula(tex: str, options: dict) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(html.escape(tex))


MARKDOWN = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_formula)


class Deck(NamedTuple):
    path: Path
    title: str
    slides: dict[int, str]  # by their numbers in the file


def read(sources: Path, absent: set[str]) -> list[Deck]:
    """Read every Markdown file in `sources`, less the slides that quote what is `absent`.

    A deck of which only a recap remains is left out too.
    """
    decks = []
    for path in sorted(sources.glob("*.md")):
        texts = re.split(r"^--- *$", path.read_text("utf-8-sig"), flags=re.MULTILINE)
        kept = {number: text for number, text in enumerate(texts, 1) if not _quoted(text) & absent}
        quoting = [text for text in kept.values() if _quoted(text)]
        if len(kept) == len(texts) or len(quoting) > RECAP:
            decks.append(Deck(path, texts[0].strip().partition("\n")[0].lstrip("# "), kept))
    return decks


def _quoted(text: str) -> set[str]:
    """Return the labels and the pages that a slide quotes."""
    return {name.removesuffix("-code") if words else name for name, words in QUOTE.findall(text)}


def build(site: Path, folder: Path, sources: Path = SOURCES) -> list[Path]:
    """Write a deck for every Markdown file in `sources`, and return the decks."""
    if not any(sources.glob("*.md")):
        raise SlideError(f"{sources} has no Markdown files; start from a copy of {SOURCES}")
    book = Book(site, folder)
    # With a teacher's data, a sentence that states a result may read otherwise.
    has_books_data = settings()["sphinx"]["config"].get("example_checks", True)
    (folder / "static").mkdir(parents=True, exist_ok=True)
    reveal = Path(str(files("sphinx_revealjs"))) / "_static" / "revealjs"
    own = [SOURCES / "deck.css", SOURCES / "deck.js"]
    for asset in [*(reveal / n for n in REVEAL), *(site / "_static" / n for n in FROM_SITE), *own]:
        shutil.copyfile(asset, folder / "static" / asset.name)
    figure_style = files("percband_lib.book") / "web" / "figure.css"
    (folder / "static" / "figure.css").write_bytes(figure_style.read_bytes())

    template, decks = Template((SOURCES / "deck.html").read_text("utf-8")), []
    for deck in read(sources, left_out(set(book.pages))):
        slides = []
        for number, text in deck.slides.items():
            place = f"{deck.path.name}, slide {number}"
            try:
                slides.append(_slide(text, book))
                _copy_pictures(text, sources, folder)
            except MissingWords as error:
                if has_books_data:
                    advice = "With your own data, turn off example_checks in _config.yml."
                    raise SlideError(f"{place}: {error}. {advice}") from None
                print(f"{place} is left out, since it quotes a sentence that has changed.")
            except SlideError as error:
                raise SlideError(f"{place}: {error}") from None
        page = template.substitute(title=html.escape(deck.title), slides="\n".join(slides))
        decks.append(folder / f"{deck.path.stem}.html")
        decks[-1].write_text(page, "utf-8")
    return decks


def _copy_pictures(text: str, sources: Path, folder: Path) -> None:
    """A teacher's own pictures keep their place beside the deck."""
    for token in (child for block in MARKDOWN.parse(text) for child in block.children or ()):
        if token.type == "image" and not urlsplit(str(token.attrs["src"])).scheme:
            name = Path(unquote(str(token.attrs["src"])))
            if name.is_absolute() or ".." in name.parts or not (sources / name).is_file():
                raise SlideError(f"there is no picture {name} inside {sources}; put it there")
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(sources / name, folder / name)


def _slide(text: str, book: Book) -> str:
    shown, _, notes = text.partition("\nNote:")
    pieces, captions = [], []

    def quote(found: re.Match[str]) -> str:
        name, words = found.groups()
        if not words:
            piece, caption = book.block(name)
        elif name.endswith("-code"):
            piece, caption = book.code(name.removesuffix("-code"), words), ""
        else:
            piece, caption = book.sentence(name, words), ""
        pieces.append(piece)
        captions.append(caption)
        return f"@@{len(pieces) - 1}@@"  # put in afterwards, so that Markdown leaves it alone

    def render(part: str) -> str:
        page = MARKDOWN.render(QUOTE.sub(quote, part))
        for i, piece in enumerate(pieces):
            if piece.startswith("<"):
                page = page.replace(f"<p>@@{i}@@</p>", piece)
            page = page.replace(f"@@{i}@@", piece)
        return page

    body, aside = render(shown), render(notes)
    aside += f"<p>{' '.join(captions)}</p>"
    return (
        f'<section><div class="slide">\n{body}</div><aside class="notes">{aside}</aside></section>'
    )

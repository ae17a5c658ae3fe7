"""A report is a list of blocks. It is built once, and then rendered as text or as HTML."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from ..advice import Speaker, worded
from ..diagnostic import Diagnostic
from ..kinds import Texts, frozen
from . import text

Rows = list[list[str]]
_BLOCKS = "_core/show/blocks.html"


@frozen
class Paragraph:
    label: str
    text: str
    is_answer: bool = False
    advice: str = ""  # On what to type. A report that is to be submitted leaves it out.


@frozen
class Warnings:
    diagnostics: Sequence[Diagnostic]


@frozen
class Grid:
    """A table whose first row is its header."""

    title: str
    rows: Rows


@frozen
class Listing:
    """Named values, one to a line."""

    title: str
    values: Texts


@frozen
class Picture:
    """Text leaves it out. Its height is in inches, at a width of eight."""

    draw: Callable[..., object]
    alt: str
    height: float


@frozen
class Heading:
    """Text leaves it out."""

    text: str
    starts_page: bool = False


@frozen
class Signatures:
    """The specification, and lines on which to sign. Text leaves them out."""

    specification: Rows


Block = Paragraph | Warnings | Grid | Listing | Picture | Heading | Signatures


def without_empty_columns(rows: Rows) -> Rows:
    filled = [i for i in range(len(rows[0])) if any(row[i] for row in rows[1:])]
    return [[row[i] for i in filled] for row in rows]


def grids(titled: dict[str, Rows]) -> list[Grid]:
    """Those that have a row under their header."""
    return [Grid(title, without_empty_columns(rows)) for title, rows in titled.items() if rows[1:]]


def as_text(blocks: Sequence[Block], speak: Speaker = str) -> str:
    """Tables stand apart from the paragraphs round them."""
    joined = "\n".join(line for block in blocks for line in _lines(block, speak))
    return joined.replace("\n\n\n", "\n\n").strip("\n")


def _lines(block: Block, speak: Speaker) -> Iterator[str]:
    match block:
        case Paragraph(label, words, _, advice):
            yield text.paragraph(label, f"{words} {worded(advice, speak)}")
        case Warnings(diagnostics):
            for diagnostic in diagnostics:
                yield text.paragraph("Warning", worded(diagnostic.message, speak))
        case Grid(title, rows):
            yield from ("", text.printable(title), text.columns(rows), "")
        case Listing(title, values):
            yield from ("", text.listing(text.printable(title), values), "")


def as_html(
    blocks: Sequence[Block], speak: Speaker = str, template: str = _BLOCKS, **page: Any
) -> str:
    """The template escapes all text. Only a whole `page` has pictures and lines to sign on."""
    from jinja2 import Environment, PackageLoader

    loader = PackageLoader("percband_lib", ".")
    environment = Environment(loader=loader, autoescape=True, trim_blocks=True)
    return environment.get_template(template).render(
        blocks=[(type(block).__name__, block) for block in blocks],
        word=partial(worded, speak=speak),
        **page,
    )

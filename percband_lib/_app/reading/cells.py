"""The text of cells: how it is compared, what stands for no value, and how messages show it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from percband_lib._core import ArgumentError, frozen

UNSAVED_FORMULA = "=(a formula with no saved value)"
_ERROR_VALUE = re.compile(r"#(?:N/A|NV|NAME\?|[A-Z/0]+!)")
_MISSING = {"", ".", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "nan", "null", "not tested"}
# Full-width forms and the minus sign only: NFKC would also turn 10² into 102.
_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: ord("-")}


class Stored(str):
    """A cell that is stored as a number. As text it is what the user sees."""

    __slots__ = ("value", "words")
    value: float
    words: str  # What its format shows in place of the number, if anything.


def stored(value: float, shown: str | None = None, words: str = "") -> Stored:
    cell = Stored(repr(value).removesuffix(".0") if shown is None else shown)
    cell.value = float(value)
    cell.words = words
    return cell


@frozen
class Column:
    """Cells of one meaning, each with its row and heading. Each distinct text is read once."""

    cells: Sequence[str]
    rows: Sequence[int]
    headings: Sequence[str]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.cells)

    def named(self, cell: str) -> str:
        return f"{quote(cell)} in row {self.rows[self.cells.index(cell)]}"

    def error(self, cell: str, *problem: str) -> ArgumentError:
        i = self.cells.index(cell)
        return ArgumentError(
            f"row {self.rows[i]}, column {quote(self.headings[i])}: {quote(cell.strip())} ",
            *problem,
        )


def tidy(text: str) -> str:
    """Drop invisible characters and collapse white space."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(text.split())


def fold(text: str) -> str:
    """The form in which names are compared."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


def plain(text: str) -> str:
    """The form in which numbers are read."""
    return tidy(text) if text.isascii() else tidy(text).translate(_TO_ASCII)


def is_missing(cell: str) -> bool:
    return plain(cell).casefold() in _MISSING


def is_failure(cell: str) -> bool:
    """Whether a spreadsheet failed to give this cell a value."""
    return cell == UNSAVED_FORMULA or bool(_ERROR_VALUE.fullmatch(cell.strip()))


def quote(text: str) -> str:
    """A user's text, short and on one line, for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(texts: Iterable[str], most: int = 20) -> str:
    first = list(islice(texts, most + 1))
    return ", ".join(map(quote, first[:most])) + (", ..." if len(first) > most else "")


def row_list(rows: Sequence[int], most: int = 10) -> str:
    rows = list(dict.fromkeys(rows))  # One row may hold several results.
    return f"{'row' if len(rows) == 1 else 'rows'} {some(rows, most)}"


def some(items: Collection[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, islice(items, most))) + more


def grouped(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, list[Any]]:
    """The values under each key, in order of first appearance."""
    groups: dict[Any, list[Any]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups

"""What every source is turned into: numbered rows of text under a header."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice

from percband_lib._core import ArgumentError, Option, Strings, frozen

from .cells import Column, fold, listing, quote, tidy

MAX_BYTES = 50_000_000
MAX_ROWS = 1_048_576  # as many as a spreadsheet holds
HEADER_SEARCH_ROWS = 1000
ENCODING_ADVICE = (
    "; if its letters look wrong, name the file's code page with ",
    Option("encoding"),
)

Row = tuple[int, Sequence[str]]
Selection = list[Row]


@frozen
class Sheet:
    """A header, and the rows below it that are not blank."""

    header: Row
    rows: Selection
    delimiter: str | None = None
    guessed_encoding: str | None = None
    title: str | None = None
    hidden: frozenset[int] = frozenset()
    merged: Sequence[tuple[int, int, int]] = ()  # A column, and a merged cell's first and last row.

    def unmerged(self, results: Collection[int] = ()) -> "Sheet":
        """With a merged cell's text in each of its rows. Merged `results` were measured once."""
        if not self.merged:
            return self
        numbers = numbers_of(self.rows)
        rows = list(self.rows)
        done: dict[int, int] = {}  # By column. In a damaged file, ranges may overlap.
        for index, first, last in sorted(self.merged):
            top = bisect_left(numbers, first)
            if index in results or numbers[top : top + 1] != [first] or first <= done.get(index, 0):
                continue
            done[index] = last
            text = cell_at(index, rows[top])
            for i in range(top + 1, bisect_right(numbers, last) if text else 0):
                rows[i] = numbers[i], with_cell(rows[i][1], index, text)
        return replace(self, rows=rows, merged=())

    @property
    def names(self) -> Sequence[str]:
        return self.header[1]

    def others(self, used: Collection[int]) -> list[int]:
        """The columns that are not among these."""
        return [index for index in range(len(self.names)) if index not in used]

    def heading(self, index: int) -> str:
        return tidy(self.names[index]) or f"number {index + 1}"

    def has(self, name: str) -> bool:
        return fold(name) in map(fold, self.names)

    def index(self, name: str) -> int:
        """The position of a column. Exact spelling decides between, say, t and T."""
        found = [i for i, cell in enumerate(self.names) if fold(cell) == fold(name)]
        exact = [i for i in found if self.heading(i) == tidy(name)]
        if len(exact or found) > 1:
            raise ValueError(
                f"the name {quote(name)} is ambiguous: columns {found[0] + 1} and {found[1] + 1} "
                "both have it; rename the duplicate"
            )
        return (exact or found)[0]

    def column(self, index: int, rows: Selection) -> Column:
        return Column(cells_at(index, rows), numbers_of(rows), [self.heading(index)] * len(rows))


def cell_at(index: int, row: Row) -> str:
    """A short row has empty cells at its end."""
    return row[1][index] if index < len(row[1]) else ""


def numbers_of(rows: Selection) -> list[int]:
    return [number for number, _ in rows]


def without(rows: Selection, numbers: Collection[int]) -> Selection:
    return [row for row in rows if row[0] not in numbers]


def having(index: int, rows: Selection, test: Callable[[str], object]) -> Selection:
    """The rows whose cell in a column passes a test, which sees each distinct cell once."""
    cells = cells_at(index, rows)
    return list(compress(rows, map(set(filter(test, set(cells))).__contains__, cells)))


def with_cell(cells: Sequence[str], index: int, text: str) -> Strings:
    return *cells[:index], *[""] * (index - len(cells)), text, *cells[index + 1 :]


def cells_at(index: int, rows: Iterable[Row]) -> list[str]:
    return [cells[index] if index < len(cells) else "" for _, cells in rows]


def filled(rows: Iterable[Row]) -> Selection:
    return [(number, tuple(cells)) for number, cells in rows if tidy("".join(cells))]


def too_large(what: str) -> ValueError:
    return ValueError(f"too large: {what}; save only the rows and columns that you need")


class HeaderSearch:
    """Looks for the row that holds every name, and remembers the nearest miss."""

    def __init__(self, names: Sequence[str], is_time: Callable[[str], bool] | None = None) -> None:
        """With `is_time`, the header must also hold two times."""
        self._names, self._is_time = names, is_time
        self._score = (0, 0, 0)
        self.nearest: list[str] = []

    def find(self, rows: Iterator[Row]) -> Row | None:
        """Consume rows up to the header and return it."""
        for number, cells in islice(rows, HEADER_SEARCH_ROWS):
            missing = self._missing(cells)
            texts = [cell for cell in cells if cell.strip()]
            if not missing and (not self._is_time or sum(map(self._is_time, texts)) > 1):
                return number, cells
            words = sum(any(map(str.isalpha, text)) for text in texts)
            score = (len(self._names) - len(missing), words, len(texts))
            if score > self._score or not self.nearest:
                self._score, self.nearest = score, texts
        return None

    def failure(self, *advice: str) -> ValueError:
        if not self.nearest:
            return ValueError("it is empty; it needs a header row with the data below")
        missing = self._missing(self.nearest)
        problem = f"no column named {listing(missing)}" if missing else "no header with times in it"
        remedy = "name columns of the header"
        if len(self.nearest) == 1:
            remedy = "columns must be separated by commas, semicolons or tabs"
        held = f"the row most like a header holds {listing(map(tidy, self.nearest))}"
        return ArgumentError(f"{problem}; {held}; {remedy}", *advice)

    def _missing(self, cells: Sequence[str]) -> list[str]:
        present = {fold(cell) for cell in set(cells)}
        return [name for name in self._names if fold(name) not in present]

"""A first look at a file, through the library's reader: its sheets, first rows and columns.

The reader finds a header by the names in it, and the user has chosen none yet. So a row is
proposed here, and the user may pick another.
"""

import base64
import statistics
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from percband_lib._app.reading.cells import tidy
from percband_lib._app.reading.opening import file_sheet
from percband_lib._app.reading.results import is_result
from percband_lib._app.reading.sheet import (
    HEADER_SEARCH_ROWS,
    HeaderSearch,
    Row,
    Sheet,
    cells_at,
    filled,
)
from percband_lib._core.advice import message_of

from .messages import Labels, Wording

ROWS_SHOWN = 5  # Under the header. Twice as many may stand above it.
MOST_VALUES = 1000  # Of one column, for the form's menus and its table of limits.


class _Survey(HeaderSearch):
    """Finds no header, and keeps the first rows of each way in which the file was split."""

    def __init__(self) -> None:
        super().__init__([])
        self.splits: list[list[Row]] = [[]]

    def find(self, rows: Iterator[Row]) -> None:
        self.splits.append(filled(islice(rows, HEADER_SEARCH_ROWS)))


def look(
    content: str, sheet: str | None, encoding: str | None, header: int | None, labels: Labels
) -> dict[str, Any]:
    """`content` is in base64, and `header` is the row that the user has picked, if any."""
    data, titles = base64.b64decode(content), []
    try:
        read: Callable[[HeaderSearch, str | None], Sheet]
        if data.startswith(b"PK\x03\x04"):
            from percband_lib._app.reading.workbook import Workbook  # openpyxl is slow to import.

            book = Workbook(data)
            titles, read = book.titles, book.read
            candidates = [sheet] if sheet in titles else book.visible or titles
        else:
            candidates, read = [""], lambda search, _: file_sheet(data, search, None, encoding)
        tops = {title: _first_rows(read, title) for title in candidates}
        # A cover sheet has few cells.
        sheet = max(tops, key=lambda title: sum(_width(row) for row in tops[title][:50]))
        return {"sheets": titles} | _described(read, sheet, tops[sheet], header)
    except ValueError as error:
        return {"sheets": titles, "sheet": sheet} | Wording(labels).refusal(message_of(error))


def _first_rows(read: Callable[[HeaderSearch, Any], Sheet], title: str | None) -> list[Row]:
    """In a text file, as they are split by the delimiter that makes the best table."""
    survey = _Survey()
    with suppress(ValueError):  # The second reading meets the same fault, if there is one.
        read(survey, title)

    def merit(rows: list[Row]) -> tuple[bool, int]:
        # Decimal commas split "A;3;99,5" too, but into fewer numbers, and not the header.
        width, numbers = (
            _usual_width(rows),
            sum(sum(map(is_result, cells)) for _, cells in rows[:50]),
        )
        has_names = any(_width(row) >= width and not _has_result(row) for row in rows[:50])
        return has_names and numbers > 0, numbers + width

    return max(survey.splits, key=merit)


def _width(row: Row) -> int:
    return sum(bool(tidy(cell)) for cell in row[1])


def _usual_width(rows: list[Row]) -> int:
    return statistics.median_high(map(_width, rows)) if rows else 0


def _has_result(row: Row) -> bool:
    return any(map(is_result, row[1]))


def _likely_header(rows: list[Row]) -> Row:
    """The last full row above the first full row with numbers; or that one, if they are times."""
    width = _usual_width(rows)
    start = next((i for i, row in enumerate(rows) if _width(row) >= width and _has_result(row)), 0)
    # A header may leave one column unnamed.
    above = [row for row in rows[:start] if _width(row) >= max(width - 1, min(width, 2))]
    return max(reversed(above), key=lambda row: min(_width(row), width), default=rows[start])


def _described(
    read: Callable[[HeaderSearch, Any], Sheet], sheet: Any, top: list[Row], header: int | None
) -> dict[str, Any]:
    names = dict(top).get(header or 0) or (_likely_header(top)[1] if top else ["?"])
    found = read(HeaderSearch([name for name in names if tidy(name)]), sheet).unmerged()
    columns = []
    for index, name in enumerate(found.header[1]):
        counts = Counter(map(tidy, cells_at(index, found.rows)))
        # As pairs, since JavaScript would sort keys that are numbers.
        values = list(islice(counts.items(), MOST_VALUES))
        columns.append({"name": tidy(name), "distinct": len(counts), "values": values})
    number = found.header[0]
    above = [row for row in top if row[0] < number][-2 * ROWS_SHOWN :]
    shown = [*above, found.header, *found.rows[:ROWS_SHOWN]]
    return {
        "sheet": found.title,
        "header_row": number,
        "columns": columns,
        "rows": [{"row": row, "cells": list(map(tidy, cells))} for row, cells in shown],
        "row_count": len(found.rows),
    }

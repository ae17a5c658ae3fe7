"""Rows at the edges of a table that are no results: units at its top, a sign-off at its foot."""

from collections.abc import Sequence

from percband_lib._core import frozen

from .cells import is_failure, is_missing
from .dates import is_date
from .results import is_result
from .sheet import Row, Selection, cell_at, cells_at
from .times import is_time

# A longer stretch is part of the table, and its cells are refused by name.
MOST_ABOVE, MOST_BELOW = 3, 30


@frozen
class Margins:
    """Tells margins from the body, given the positions of the time, result and batch columns."""

    x: int | None
    y: Sequence[int]
    batch: Sequence[int]

    def split(self, rows: Selection) -> tuple[Selection, Selection]:
        """The body of the table, and the rows round it. A row that may be a result is body."""
        starts = (i for i, row in enumerate(rows[: MOST_ABOVE + 1]) if self._has_data(row))
        start = next(starts, 0)
        for end in range(len(rows), max(start, len(rows) - MOST_BELOW - 1), -1):
            if self._belongs(rows[end - 1], rows[start : end - 1]):
                return rows[start:end], rows[:start] + rows[end:]
        return rows[start:], rows[:start]

    def _time(self, row: Row) -> str:
        return "" if self.x is None else cell_at(self.x, row)

    def _results(self, row: Row) -> list[str]:
        return [cell_at(i, row) for i in self.y]

    def _has_data(self, row: Row) -> bool:
        time = self._time(row)
        results = self._results(row)
        return is_time(time) or any(map(is_result, results)) or self._has_failure(row)

    def _has_failure(self, row: Row) -> bool:
        cells = self._time(row), *self._results(row)
        return any(is_failure(cell) or cell.startswith("=") for cell in cells)

    def _belongs(self, row: Row, above: Selection) -> bool:
        """A last row belongs if it is sound, or is flawed but clearly continues the table."""
        if not above:
            return self._has_data(row)
        time = self._time(row)
        results = self._results(row)
        has_result = any(map(is_result, results))
        timed = is_time(time) and is_date(time) == is_date(self._time(above[0]))
        readable = all(is_missing(cell) or is_result(cell) for cell in results)
        if readable and (timed or (has_result and is_missing(time))) or self._has_failure(row):
            return True
        for index in self.batch[:1]:
            if (label := cell_at(index, row)).strip() and label in cells_at(index, above):
                return True
        adjoins = row[0] == above[-1][0] + 1
        if self.x is None:
            return adjoins and has_result
        return (
            adjoins and is_time(self._time(above[-1])) and (timed or has_result and is_time(time))
        )

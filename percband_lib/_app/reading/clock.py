"""The time of each result: from its row or its heading, and for dates, since when."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache, cached_property
from itertools import compress, product, takewhile
from typing import Any

import numpy as np

from percband_lib._core import Array, Diagnostic, Notes, Option, Strings, bad_value, refusal

from .cells import Column, is_missing, listing, quote, row_list, tidy
from .codes import FileCode
from .dates import (
    ORDER_WORDS,
    is_date,
    may_begin_with_year,
    order_used,
    possible_orders,
    read_date,
    read_dates,
)
from .numbers import Decimals
from .options import DAYS, FileOptions
from .sheet import Row, Selection, Sheet, cell_at, cells_at
from .times import read_times, unit_in


@dataclass
class Clock:
    _sheet: Sheet
    _body: Selection
    _options: FileOptions
    _decimals: Decimals
    _x: int | None
    _batch: Sequence[int]  # The columns that name batches,
    _lots: Sequence[int]  # and those that each hold one.

    def __post_init__(self) -> None:
        self._date_in = cache(lambda c: read_date(c, self._orders[0]) if is_date(c) else None)
        # By the id of the rows, which are kept so that it stays theirs.
        self._searched: dict[int, Any] = {}
        self._start = start = str(self._options.start or "")
        self.columns = [self._sheet.index(start)] if start and self._sheet.has(start) else []
        if start and not self.columns and not is_date(start):
            raise bad_value(
                "start",
                start,
                ", which is neither a date, such as 2024-01-31, nor one "
                f"of the columns {listing(map(tidy, self._sheet.names))}",
            )

    def read(
        self,
        dated_by: Selection,
        kept: Selection,
        indices: Sequence[int],
        unit: str | None,
        notes: list[Diagnostic],
    ) -> tuple[Array, str | None]:
        """The times, and their unit if the cells tell it, of the results at `kept` and `indices`.

        A row of `dated_by` dates its batch, even with no result.
        """
        sheet = self._sheet
        unit = unit or self._options.time_unit
        if not self._options.has_x:
            return np.zeros(len(kept)), None
        if self._x is None:
            cells = [sheet.names[i] for i in indices]
            column = Column(cells, [sheet.header[0]] * len(cells), cells)
        else:
            column = sheet.column(self._x, kept)
        if 2 * sum(n for cell, n in column.counts.items() if is_date(cell)) > len(kept):
            unit = unit or "days"
            return self._days(column, dated_by, kept, indices, notes) / DAYS[unit], unit
        if self._start:
            raise refusal("start", f"is for dates, but the first time is {quote(column.cells[0])}")
        times = read_times(column, self._decimals, unit, notes)
        if self._x is not None and unit and times.unit is None:
            notes += self._other_unit(self._x, unit)
        return np.array([times.values[cell] for cell in column.cells]), times.unit

    def _other_unit(self, x: int, unit: str) -> Notes:
        """Plain numbers are never converted, whatever their heading or a row of units says."""
        above = takewhile(lambda row: row is not self._body[0], self._sheet.rows)
        for text in self._sheet.heading(x), *(f"({c})" for c in cells_at(x, above)):
            if (named := unit_in(text)) not in (None, unit):
                yield FileCode.TIME_UNIT(
                    f"The times are headed {quote(text)}, but were taken as {unit} and "
                    "not converted.",
                    f"If they are {named}, change ",
                    Option("time_unit"),
                    ".",
                )
                return

    def _days(
        self,
        column: Column,
        rows: Selection,
        kept: Selection,
        indices: Sequence[int],
        notes: list[Diagnostic],
    ) -> Array:
        dates = read_dates(column, self._orders)
        moments = [dates[cell] for cell in column.cells]
        if not self._start:
            first = self._first_dates(rows)
            origins = [first[b] for b in (indices if self._lots else map(self._batch_of, kept))]
            several = self._batch or self._lots
            since = "each batch's first date" if several else f"the first, {origins[0]:%Y-%m-%d}"
            in_file = self._first_dates(self._body)
            if any(in_file[batch] < date for batch, date in first.items()):
                notes.append(
                    FileCode.TIME_ZERO(
                        "The file has earlier dates than the rows picked, so the selection may "
                        "have lost time 0.",
                        "If it has, give ",
                        Option("start"),
                        ".",
                    )
                )
        else:
            starts = Column([self._start] * len(kept), column.rows, ["start"] * len(kept))
            since = self._start
            for index in self.columns:
                starts = self._sheet.column(index, kept)
                since = f"the date in {quote(self._sheet.heading(index))}"
            known = read_dates(starts, self._orders)
            origins = [known[cell] for cell in starts.cells]
        notes.append(self._note_on_dates(dates, since))
        if not self._start and (self._lots or self._x is None) and len(set(origins)) > 1:
            notes.append(
                FileCode.TIME_ZERO(
                    "The batches' results begin on different dates.",
                    "If they were stored on one date, and an initial result is missing, give ",
                    Option("start"),
                    ".",
                )
            )
        days = np.array([(m - o) / timedelta(1) for m, o in zip(moments, origins, strict=True)])
        if early := list(compress(column.rows, days < 0)):
            notes.append(FileCode.TIME_ZERO(f"The date is before the start in {row_list(early)}."))
        return days

    def _note_on_dates(self, dates: Collection[str], since: str) -> Diagnostic:
        """It names the order in which the cells were in fact read."""
        used = dict.fromkeys(order_used(cell, self._orders[0]) for cell in dates)
        is_open = not self._options.date_order and may_begin_with_year(dates)
        order = ""
        if len(self._orders) == 1 or is_open:
            order = f", read as {' or as '.join(ORDER_WORDS[name] for name in used)},"
        advice = (
            ("If the year is first, give ", Option("date_order", "ymd"), ".") if is_open else ()
        )
        return FileCode.DATES(f"The dates{order} were turned into the time since {since}.", *advice)

    @cached_property
    def _orders(self) -> list[str]:
        """One order holds for the whole file, so rows that are not picked may settle it."""
        if self._options.date_order:
            return [self._options.date_order]
        cells = set(self._sheet.names if self._x is None else cells_at(self._x, self._body))
        for index in self.columns:
            cells.update(cells_at(index, self._body))
        return possible_orders(cells)

    def _batch_of(self, row: Row) -> Strings:
        return tuple(tidy(cell_at(i, row)) for i in self._batch)

    def _first_dates(self, rows: Selection) -> dict[Hashable, datetime]:
        """All attributes of a study's group ask about the same rows, so each is searched once."""
        if id(rows) in self._searched:
            return self._searched[id(rows)][1]
        first: dict[Hashable, datetime] = {}
        for row in rows:
            if self._x is None:  # A batch begins at the first heading under which it has a result.
                pairs = zip(self._sheet.names, row[1], strict=False)
                cells = [heading for heading, cell in pairs if not is_missing(cell)]
            else:
                cells = [cell_at(self._x, row)]
            filled = [index for index in self._lots if not is_missing(cell_at(index, row))]
            batches = filled if self._lots else [self._batch_of(row)]
            for date, batch in product(filter(None, map(self._date_in, cells)), batches):
                first[batch] = min(date, first.get(batch, date))
        self._searched[id(rows)] = rows, first
        return first

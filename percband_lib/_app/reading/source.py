"""A sheet and its options: read once, and then selected from as often as needed."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain, compress, repeat
from math import isnan, nan
from typing import Any

import numpy as np

from percband_lib._core import ArgumentError, Array, Diagnostic, Notes, Option, Strings, Values

from . import notes
from .cells import Column, fold, grouped, is_failure, is_missing, quote, row_list, tidy
from .clock import Clock
from .codes import FileCode
from .dates import is_date
from .guards import check_rows
from .labels import matching, to_labels
from .left_out import LeftOut
from .margins import Margins
from .marks import Marks, counts_in, reads_as_censored
from .numbers import Decimals, not_a_number, quantity
from .opening import open_sheet
from .options import FileOptions, each
from .reading import Reading
from .results import is_result, read_results, stated_limits
from .sheet import (
    ENCODING_ADVICE,
    HeaderSearch,
    Row,
    Selection,
    cell_at,
    cells_at,
    having,
    numbers_of,
    with_cell,
    without,
)
from .times import is_time, is_zero


class Source:
    """`rows` are those that `where` picks. Split them if you wish, and `read` each part."""

    def __init__(self, data: Any, options: FileOptions, y_apart: bool = False) -> None:
        """`data` is a path, a DataFrame or a mapping of columns.

        With `y_apart`, each column of results is an attribute, to be read alone.
        """
        self.options = options
        search = HeaderSearch(
            options.roles + options.picked_by, is_time if options.times_in_header else None
        )
        self.sheet, self.checksum = open_sheet(data, search, options.sheet, options.encoding)
        self._find_columns()
        self.sheet = self.sheet.unmerged(results=self._y)
        self._survivors = self._fill_open_ends()
        body, self._margins = Margins(self._x, self._y, self._batch).split(self.sheet.rows)
        numeric = self._y if self._x is None else [self._x, *self._y]
        check_rows(self.sheet, body, numeric, self.used)
        self._body = body
        self._decimals = Decimals(self.sheet, options.decimal, numeric, self.used)
        wide = len(self._y) > 1 and not (y_apart or self._batch or self._x is None)
        self._lots = self._y if wide else []
        self._clock = Clock(
            self.sheet, body, options, self._decimals, self._x, self._batch, self._lots
        )
        self.used.update(self._clock.columns)
        self._incomplete = self._without(self._y, body)
        self.rows = self._picked(body)
        self._marks = Marks(self.sheet, options)
        lacking = [row for row in self.rows if row[0] in self._incomplete]
        # A status that no option names counts too, since to skip survivors shortens every life.
        unnamed = [
            row for row in lacking if options.for_band and any(map(reads_as_censored, row[1]))
        ]
        lacking += self._margins
        for number, _ in chain(compress(lacking, self._marks.of(lacking)), unnamed):
            raise ValueError(
                f"row {number} is marked as censored, but lacks its x or its result; enter its "
                "bound, which is the time that it ran or the detection limit, as the result"
            )

    def _fill_open_ends(self) -> set[int]:
        """A row with an interval's start and no end is a survivor, whose bound is that start."""
        if self.options.interval_start is None:
            return set()
        rows = self.sheet.rows
        start = self.sheet.index(self.options.interval_start)
        end = self._y[0]
        survivors = _missing(end, rows) - _missing(start, rows)
        for i, (number, cells) in enumerate(rows):
            if number in survivors:
                rows[i] = number, with_cell(cells, end, cells[start])
        return survivors

    def _find_columns(self) -> None:
        sheet, options = self.sheet, self.options
        self._x = None if options.x is None else sheet.index(options.x)
        self._y, self._batch, self._factors = (
            [sheet.index(name) for name in each(names)]
            for names in (options.y, options.batch, options.factor)
        )
        roles = list(map(sheet.index, options.roles))
        for i in roles:
            if roles.count(i) > 1:
                name = quote(sheet.heading(i))
                raise ValueError(f"the column {name} is named twice; choose different columns")
        self.used = {*roles, *map(sheet.index, options.picked_by)}
        if options.times_in_header:
            self._y = [i for i in sheet.others(self.used) if is_time(sheet.names[i])]
            if not self._y:
                raise ValueError("no column is left whose name is a time")
            self.used.update(self._y)

    def _picked(self, rows: Selection) -> Selection:
        sheet = self.sheet
        advice = ENCODING_ADVICE if sheet.guessed_encoding else ()
        undecided = {}
        for name, wanted in (self.options.where or {}).items():
            index = sheet.index(name)
            column = sheet.column(index, self._body)
            picked = matching(column, wanted, advice)
            unknown = {c for c in column.counts if not tidy(c) or is_failure(c)} - picked
            own = having(index, rows, (picked | unknown).__contains__)
            rows = sorted(own + self._initial(rows, index, own))
            for row in having(index, rows, unknown.__contains__):
                undecided[row[0]] = sheet.heading(index), cell_at(index, row)
        left_out = (undecided.keys() & numbers_of(rows)) - self._incomplete
        for number in sorted(left_out):
            heading, cell = undecided[number]
            if is_failure(cell):
                raise ArgumentError(
                    f"row {number}, column {quote(heading)}: the cell is {quote(cell)}, so ",
                    Option("where"),
                    " cannot tell whether the row belongs",
                )
        self._blank = [
            FileCode.BLANK_LABEL(
                f"The selection left out {row_list(numbers)}, in which {quote(heading)} is blank.",
                "If they belong, fill it in. In a text file a merged cell fills only one row.",
            )
            for heading, numbers in grouped((undecided[n][0], n) for n in sorted(left_out)).items()
        ]
        kept = without(rows, left_out)
        if (
            self._x is not None
            and len(left_out) > len(kept)
            and len(set(cells_at(self._x, kept))) < 3
        ):
            raise ValueError(
                f"too few rows are picked: {' '.join(note.message for note in self._blank)}"
            )
        return kept

    def _initial(self, rows: Selection, index: int, own: Selection) -> Selection:
        """The rows labelled Initial in a column, which belong to all its labels; but no copies."""
        initial = having(index, rows, lambda label: fold(label) == "initial")
        if not initial or self._x is None or self._x == index:
            return []
        held = {with_cell(cells, index, "") for _, cells in own}
        starts = having(self._x, initial, lambda time: is_zero(time) or is_date(time))
        return [row for row in starts if with_cell(row[1], index, "") not in held]

    @property
    def not_picked(self) -> Selection:
        """The rows of the table that are not among `rows`."""
        return without(self._body, set(numbers_of(self.rows)))

    def at(self, conditions: Mapping[str, object]) -> Selection:
        """The rows that meet the conditions, which overrule `where` in their columns."""
        wanted = {self.sheet.index(name): v for name, v in (self.options.where or {}).items()}
        wanted |= {self.sheet.index(name): values for name, values in conditions.items()}
        taken = self._body
        for index, values in wanted.items():
            cells = matching(self.sheet.column(index, self._body), values)
            taken = having(index, taken, cells.__contains__)
        return taken

    def _without(self, columns: Sequence[int], rows: Selection) -> set[int]:
        """The numbers of the rows that have no time, or no result in any of these columns."""
        lacking = set.intersection(*(_missing(index, rows) for index in columns))
        return lacking if self._x is None else lacking | _missing(self._x, rows)

    def split(self, rows: Selection, names: Sequence[str]) -> dict[Strings, Selection]:
        """The rows of each combination of labels, in the order of the file."""
        indices = list(map(self.sheet.index, names))
        for index in indices:
            unlabelled = having(index, rows, lambda label: not tidy(label))
            rows = without(rows, self._incomplete.intersection(numbers_of(unlabelled)))
        labels = [to_labels(self.sheet.column(i, rows), "value", merge=True) for i in indices]
        groups = grouped((line[1:], line[0]) for line in zip(rows, *labels, strict=True))
        for j, index in enumerate(indices):
            for shared in [key for key in groups if fold(key[j]) == "initial"]:
                others = [key for key in groups if with_cell(key, j, shared[j]) == shared != key]
                if others and self._initial(groups[shared], index, []) == groups[shared]:
                    initial = groups.pop(shared)
                    for key in others:
                        groups[key] = sorted(
                            groups[key] + self._initial(initial, index, groups[key])
                        )
        return groups

    def labelled(self, rows: Selection, names: Sequence[str]) -> dict[Strings, Selection]:
        """Like `split`, but a row that lacks one of the labels is passed over."""
        for index in map(self.sheet.index, names):
            rows = having(index, rows, lambda label: not (is_missing(label) or is_failure(label)))
        return self.split(rows, names)

    def unused_headings(self) -> list[str]:
        return [name for i in self.sheet.others(self.used) if (name := tidy(self.sheet.names[i]))]

    def partly_filled_with_results(self) -> list[str]:
        """The unused columns that hold results in some rows and nothing in the others."""
        found = []
        for index in self.sheet.others(self.used):
            cells = set(cells_at(index, self.rows))
            filled = {cell for cell in cells if not is_missing(cell)}
            if filled and filled != cells and all(map(is_result, filled)):
                found.append(tidy(self.sheet.names[index]))
        return list(filter(None, found))

    def skipped(self, rows: Selection) -> list[int]:
        """The numbers of those rows that lack a time or a result, and of the table's margins."""
        return sorted(
            [*self._incomplete.intersection(numbers_of(rows)), *numbers_of(self._margins)]
        )

    def notes(self, groups: Sequence[Selection]) -> Notes:
        """What the file holds beside the results, if each group of rows is analysed as one."""
        groups = [without(rows, self._incomplete) for rows in groups]
        rows = sorted(chain(*groups))
        if self.sheet.guessed_encoding == "cp1252":
            yield FileCode.ENCODING(
                "The file is not Unicode, and was read in the encoding Windows-1252.",
                "If names look wrong, give its code page with ",
                Option("encoding"),
                ".",
            )
        yield from notes.margin_rows(self._margins)
        yield from self._blank
        yield from notes.hidden_rows(self.sheet, rows)
        yield from notes.short_rows(self.sheet, rows)
        if self.options.times_in_header:
            yield from notes.columns_without_a_time(self.sheet, rows, self.used, self._y)
        yield from self._marks.notes
        known: list[Any] = [self._status]
        if self._x is not None:
            known.append(partial(cell_at, self._x))
            if not self.options.for_band:
                yield from notes.lost_zero(self._x, rows, self._body)
        yield from notes.other_columns(
            self.sheet, groups, self.used, known, self._batch, self.options.advisable
        )

    def _status(self, row: Row) -> object:
        """Whether a row's result is censored, by its own cell or by a mark."""
        marks = (signs.get(cell_at(index, row)) for index, signs in self._marks.signs.items())
        return not quantity(cell_at(self._y[0], row)), row[0] in self._survivors, *marks

    def read(
        self,
        rows: Selection,
        *,
        y: str | None = None,
        time_unit: str | None = None,
        peers: Selection | None = None,
        dated_by: Selection | None = None,
    ) -> Reading:
        """The results in these rows, from the column `y` or else from all columns of results.

        A cell such as ND takes its limit from these rows or, failing them, from the `peers`.
        A batch's first date is looked for in the rows `dated_by`, which are these by default.
        """
        sheet = self.sheet
        said = list[Diagnostic]()
        columns = self._columns(y)
        places, gaps = self._places(rows, columns)
        if not places:
            among = " that was picked" if len(rows) < len(self._body) else ""
            what = "a result" if len(columns) > 1 else quote(sheet.heading(columns[0]))
            time = "" if self._x is None else f"both {quote(sheet.heading(self._x))} and "
            raise ValueError(f"no data: no row{among} has {time}{what}")

        options = self.options
        lost = tuple(numbers_of(without(rows, {row[0] for row, _ in places})))
        if options.count:
            of_counts = sheet.column(sheet.index(options.count), [row for row, _ in places])
            places = list(chain(*map(repeat, places, counts_in(of_counts, self._decimals, said))))
        kept, indices = [row for row, _ in places], [i for _, i in places]
        headings = {i: sheet.heading(i) for i in columns}
        numbers = numbers_of(kept)
        column = Column([row[1][i] for row, i in places], numbers, [headings[i] for i in indices])
        labels = [to_labels(sheet.column(i, kept)) for i in self._batch]
        joined = tuple(map(" / ".join, zip(*labels, strict=True)))
        batch = tuple(column.headings) if self._lots else joined or None
        x, x_unit = self._clock.read(dated_by or rows, kept, indices, time_unit, said)
        results = read_results(column, self._decimals, said)
        values = np.array([results.values.get(cell, nan) for cell in column.cells])
        limits = self._completed(results.limits, columns, self._body if peers is None else peers)
        if gaps:
            said.append(
                FileCode.EMPTY_CELLS(
                    f"Empty cells among the results were left out, in {row_list(gaps)}."
                )
            )
        factors = {
            sheet.heading(i): tuple(to_labels(sheet.column(i, kept), "value", merge=True))
            for i in self._factors
        }
        series = tuple(map(" / ".join, zip(*labels, *factors.values(), strict=True)))
        marked = self._marks.of(kept) | np.isin(numbers, list(self._survivors))
        if not (options.count or options.interval_start or marked.all()):
            said += notes.repeated_rows(x, column.cells, series if factors else batch)
        said += notes.lone_batches(x, numbers, batch)
        measured = compress(kept, (marked == 0) & ~np.isnan(values))
        return Reading(
            x=x,
            y=values,
            batch=batch,
            first_labels=labels[0] if len(labels) > 1 else None,
            factors=factors,
            column=column,
            limits=limits,
            bounds_above=results.bounds_above,
            marked=marked,
            statuses=" ".join(self._marks.as_measured(list(measured))),
            starts=self._starts(kept, said),
            left_out=LeftOut(lost, {}),
            notes=tuple(said),
            x_unit=x_unit,
            y_unit=results.unit,
            checksum=self.checksum,
        )

    def _starts(self, rows: Selection, said: list[Diagnostic]) -> Array | None:
        if self.options.interval_start is None:
            return None
        index = self.sheet.index(self.options.interval_start)
        column = self.sheet.column(index, without(rows, _missing(index, rows)))
        found = read_results(column, self._decimals, said)
        for cell in found.limits | found.bounds_above:
            raise not_a_number(column, cell)
        return np.array([found.values.get(cell, nan) for cell in cells_at(index, rows)])

    def pulls(self, rows: Selection, y: str | None) -> set[tuple[str, str]]:
        """The batch and the time, as they are written, of each cell that is filled."""
        header = self.sheet.names
        found = set()
        for row, i in self._places(rows, self._columns(y))[0]:
            batch = header[i] if self._lots else " / ".join(cell_at(j, row) for j in self._batch)
            found.add((tidy(batch), tidy(header[i] if self._x is None else cell_at(self._x, row))))
        return found

    def readable(self, rows: Selection, y: str | None) -> Selection:
        """Those that have a time and a result. Rows that were not picked may hold anything."""
        for index in self._columns(y):
            rows = having(index, rows, lambda cell: is_result(cell) or is_missing(cell))
        return rows if self._x is None else having(self._x, rows, is_time)

    def _columns(self, y: str | None) -> list[int]:
        return self._y if y is None else [self.sheet.index(y)]

    def _places(
        self, rows: Selection, columns: Sequence[int]
    ) -> tuple[list[tuple[Row, int]], list[int]]:
        """The row and column of each result, and the rows that hold only some of theirs."""
        lost = self._without(columns, rows)
        empty = {index: _missing(index, rows) for index in columns} if len(columns) > 1 else {}
        kept = without(rows, lost)
        places = [(row, i) for row in kept for i in columns if not empty or row[0] not in empty[i]]
        return places, sorted(set().union(*empty.values()) - lost)

    def _completed(self, limits: Values, columns: Sequence[int], peers: Selection) -> Values:
        """ND means less than any figure stated, so it takes the least of them."""
        stated = {limit for limit in limits.values() if not isnan(limit)}
        if limits and not stated:
            for i in columns:
                column = self.sheet.column(i, peers)
                stated.update(
                    self._decimals.values(column, stated_limits(column.counts), []).values()
                )
            if len(stated) > 1:  # They may belong to other attributes.
                return limits
        least = min(stated, default=nan)
        return {cell: least if isnan(limit) else limit for cell, limit in limits.items()}


def _missing(index: int, rows: Selection) -> set[int]:
    """The numbers of the rows that have no value in a column."""
    return set(numbers_of(having(index, rows, is_missing)))

"""Columns that say what a row stands for: a censored result, or several results."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from percband_lib._core import ArgumentError, Diagnostic, Option
from percband_lib._core.model import Codes, refusals

from .cells import Column, fold, is_missing, listing, quote, tidy
from .codes import FileCode
from .labels import label_key, matching
from .numbers import Decimals, figures_in
from .options import FileOptions, each
from .sheet import Selection, Sheet, cells_at

_READS_AS_CENSORED = re.compile(
    r"(right|left)?cens.*|susp.*|ru?nout.*|.*running|surviv.*|(un|not?|didnot)(fail|brok).*|intact|"
    r"dnf|ro|passed|withdrawn|removed|stopped|alive|right|left|no[nt]detect.*|nd|bdl|blq|below.*|[<>≤≥].*"
)
_HEADS_COUNTS = re.compile(
    r"((\w+[ _])?(counts?|quantity|qty|freq|frequency|units|pieces|pcs|items|failures|anzahl)"
    r"([ _](failed|tested))?|n|number|sample size|(no\.?|n|num|number)[ _]((of|in)[ _])?[a-z]+|"
    r"# ?[a-z ]+)( ?[(\[](pcs|units|ea|each|n|#|-)[)\]])?"
)


class Marks:
    """Which cells of the status columns mean censored: 1 on the right, and -1 on the left."""

    def __init__(self, sheet: Sheet, options: FileOptions) -> None:
        self._sheet = sheet
        self._unmarked = "failures" if options.interval_start else "measured"
        self.notes = list[Diagnostic]()
        self.signs: dict[int, dict[str, int]] = {}  # By column, and then by cell.
        for sign, conditions in (1, options.right_censored), (-1, options.left_censored):
            for name, wanted in (conditions or {}).items():
                signs = self.signs.setdefault(index := sheet.index(name), {})
                for cell in self._cells(sheet.column(index, sheet.rows), each(wanted)):  # type: ignore[arg-type]
                    if signs.setdefault(cell, sign) != sign:
                        raise ValueError(f"{quote(cell)} is censored on both sides; choose one")

    def _cells(self, column: Column, wanted: list[str]) -> Iterator[str]:
        for value in wanted:
            if cells := [cell for cell in column.counts if _word(cell) == _word(value)]:
                yield from cells
            elif len(set(map(_word, column.counts))) == 1:
                self.notes.append(
                    FileCode.NONE_CENSORED(
                        f"No row has {quote(value)} in column "
                        f"{quote(column.headings[0])}, which holds "
                        f"only {quote(column.cells[0])}, so it marks no result as censored."
                    )
                )
            else:
                yield from matching(column, value)

    def of(self, rows: Selection) -> Codes:
        marks = np.zeros(len(rows), dtype=np.intp)
        for index, signs in self.signs.items():
            own = np.array([signs.get(cell, 0) for cell in cells_at(index, rows)], dtype=np.intp)
            for i in np.flatnonzero(own * marks < 0)[:1]:
                raise ValueError(f"row {rows[i][0]} is censored on both sides; choose one")
            marks = np.where(own, own, marks)
        return marks

    def as_measured(self, rows: Selection) -> Iterator[str]:
        """The statuses of these rows, which no flag marks. A doubtful one is refused."""
        for index in self.signs:
            column = self._sheet.column(index, rows)
            blanks = sum(count for cell, count in column.counts.items() if is_missing(cell))
            for cell in column.counts:
                if is_missing(cell) and 2 * blanks < len(rows):
                    raise column.error(
                        cell, "is empty, while other rows name their status; fill it in"
                    )
                if reads_as_censored(cell):
                    remedy = Option("right_censored"), " or ", Option("left_censored")
                    raise column.error(
                        cell,
                        "reads as censored, but is not marked so; name it too with ",
                        *remedy,
                        ", or spell it as a measured result",
                    )
            if rows:
                statuses = listing(dict.fromkeys(map(tidy, column.counts)), 8)
                yield (
                    f"Rows with {statuses} in {quote(column.headings[0])} were taken as "
                    f"{self._unmarked}."
                )


def reads_as_censored(cell: str) -> bool:
    return bool(_READS_AS_CENSORED.fullmatch(_word(cell)))


def _word(cell: str) -> str:
    """Run-out, run out and RUNOUT are one word. Symbols and numbers keep their meaning."""
    return re.sub(r"(?<=[^\W\d])[-–_ .]+(?!\d)", "", label_key(cell))


def counts_in(column: Column, decimals: Decimals, notes: list[Diagnostic]) -> list[int]:
    values = decimals.values(column, figures_in(column.counts), notes)
    for cell in column.counts:
        if cell not in values or values[cell] < 0 or values[cell] % 1:
            raise column.error(cell, "is no count; give a whole number in every row")
    counts = [int(values[cell]) for cell in column.cells]
    refusals.check_size(sum(counts))
    return counts


def check_no_counts(sheet: Sheet, rows: Selection, used: Collection[int]) -> None:
    """To take each row as one result, where it stands for many, gives a far wrong answer."""
    for index in sheet.others(used):
        if _HEADS_COUNTS.fullmatch(fold(heading := sheet.heading(index))):
            cells = {tidy(cell) for cell in cells_at(index, rows) if not is_missing(cell)}
            if len(cells) > 1 and all(
                re.fullmatch(r"\d+([,. ]\d{3})*([.,]0+)?", cell) for cell in cells
            ):
                raise ArgumentError(
                    f"column {quote(heading)} may say how many results each row stands "
                    "for. If so, give ",
                    Option("count", heading),
                    "; if not, ",
                    Option("count", "none"),
                )

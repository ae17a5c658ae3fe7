"""What is read: a `Reading`, and the `Table` that it becomes once every result is a number."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import field
from itertools import compress
from math import isnan, nan

import numpy as np
from numpy.typing import NDArray

from percband_lib._core import (
    Array,
    Diagnostics,
    Mask,
    Notes,
    Option,
    ReadOnlyArrays,
    Strings,
    Values,
    frozen,
)
from percband_lib._core.model import CensoredMasks, Codes

from .cells import Column, listing, row_list, tidy
from .codes import FileCode
from .left_out import LeftOut
from .numbers import not_a_number
from .results import SHARES, TREATMENTS

_DONE = {
    "zero": "were substituted by 0",
    "half": "were substituted by half of the limit",
    "limit": "were substituted by the limit",
    "drop": "were left out",
    "censored": "were taken as left-censored",
}


@frozen
class Table(ReadOnlyArrays, CensoredMasks):
    """Columns read by `read_table`. A file's rows are numbered from 1, as a spreadsheet shows them.

    Attributes
    ----------
    x, y : ndarray
        The numbers, in the order of the file. For a censored result, y is its bound.
    batch : tuple of str, or None
        Each result's batch, if there are batches.
    rows : ndarray
        The row that each result came from.
    skipped_rows : tuple of int
        The rows left out because they have no x or y. Wholly blank rows are not among them.
    diagnostics : tuple of Diagnostic
        Notes on what else the rows hold, and on how they were read.
    x_unit, y_unit : str or None
        The units, where the cells state them. Dates and labels of time give "days", "weeks",
        "months" or "years".
    """

    x: Array
    y: Array
    batch: Strings | None
    rows: NDArray[np.int64]
    skipped_rows: tuple[int, ...]
    diagnostics: Diagnostics
    x_unit: str | None
    y_unit: str | None
    _reading: Reading = field(repr=False)
    _kept: Mask = field(repr=False)  # Which of the results that were read are here.
    _censored: Codes = field(repr=False)  # 1 on the right, and -1 on the left.

    @property
    def skipped(self) -> int:
        """How many rows were left out because they have no x or y."""
        return len(self.skipped_rows)

    @property
    def warnings(self) -> Strings:
        """The messages of the `diagnostics`."""
        return tuple(diagnostic.message for diagnostic in self.diagnostics)

    @property
    def _factors(self) -> dict[str, Strings]:
        return {
            name: tuple(compress(own, self._kept)) for name, own in self._reading.factors.items()
        }

    @property
    def _dropped_rows(self) -> set[int]:
        dropped = set(compress(self._reading.column.rows, ~self._kept))
        return dropped and dropped.difference(self.rows.tolist())

    @property
    def _left_out(self) -> LeftOut:
        others = self._reading.left_out.others | {"below_limit": len(self._dropped_rows)}
        return LeftOut(self.skipped_rows, others)

    def __str__(self) -> str:
        count = len(set(self.batch or ()))
        batches = f" in {count} batches" if count > 1 else ""
        pairs = ("x", self.x_unit), ("y", self.y_unit)
        units = "".join(f", {name} in {unit}" for name, unit in pairs if unit)
        return f"{len(self.x)} results{batches}{units}; {self._left_out}"


@frozen
class Reading:
    """Results as they were read. y is NaN for the cells in `limits` and in `bounds_above`."""

    x: Array
    y: Array
    batch: Strings | None
    first_labels: Sequence[str] | None  # Those in the first of several columns of batches.
    factors: dict[str, Strings]
    column: Column
    limits: Values  # Of each cell such as <0.05.
    bounds_above: Values  # Of each cell such as >5000.
    marked: Codes  # As censored, by another column.
    statuses: str  # Which of that column's values were taken as measured, in words.
    starts: Array | None  # Of the intervals that end at y.
    left_out: LeftOut
    notes: Diagnostics
    x_unit: str | None
    y_unit: str | None
    checksum: str | None

    @property
    def all_below(self) -> bool:
        return bool(np.isnan(self.y).all())

    def refuse_bounds_above(self) -> None:
        for cell in self.bounds_above:
            raise not_a_number(self.column, cell)

    def is_among(self, cells: Collection[str]) -> Mask:
        return np.array([cell in cells for cell in self.column.cells], dtype=bool)

    def table(self, treatment: str | None) -> Table:
        """Every result as a number, with those below a limit treated in one way."""
        cells = self.column.cells
        rows = np.array(self.column.rows)
        below, above = self.is_among(self.limits), self.is_among(self.bounds_above)
        y = self.y.copy()
        censored = self.marked.copy()
        y[above] = [self.bounds_above[cell] for cell in compress(cells, above)]
        censored[above] = 1
        if below.any():
            y[below] = self._substitutes(list(compress(cells, below)), treatment)
            censored[below] = -1 if treatment == "censored" else 0
        kept = ~np.isnan(y)
        return Table(
            x=self.x[kept],
            y=y[kept],
            batch=self.batch and tuple(compress(self.batch, kept)),
            rows=rows[kept],
            skipped_rows=self.left_out.skipped_rows,
            diagnostics=(*self.notes, *self._notes(rows[above], rows[below], treatment)),
            x_unit=self.x_unit,
            y_unit=self.y_unit,
            _reading=self,
            _kept=kept,
            _censored=censored[kept],
        )

    def _substitutes(self, cells: list[str], treatment: str | None) -> list[float]:
        option = Option("below_limit")
        if treatment is None:
            raise self.column.error(
                cells[0],
                "is not a number but a result below a limit; choose its treatment with ",
                option,
                f": {', '.join(TREATMENTS)}",
            )
        if treatment == "drop" and self.all_below:
            raise self.column.error(
                cells[0], "is below a limit, like every result, so none is left; change ", option
            )
        if treatment in ("zero", "drop"):
            return [SHARES.get(treatment, nan)] * len(cells)
        if isnan(self.limits[cells[0]]):
            raise self.column.error(
                cells[0],
                "states no limit, nor does its column state one; write it, as in <0.05, or set ",
                option,
                " to zero or drop",
            )
        return [SHARES.get(treatment, 1.0) * self.limits[cell] for cell in cells]

    def _notes(self, above: Array, below: Array, treatment: str | None) -> Notes:
        if above.size:
            typed = listing(map(tidy, self.bounds_above), 5)
            yield FileCode.ABOVE_LIMIT(
                f"Results above a limit ({typed}; {row_list(above.tolist())}) were taken as "
                "right-censored."
            )
        if below.size:
            typed = listing(map(tidy, self.limits), 5)
            text = (
                f"Results below the limit of quantitation ({typed}; {row_list(below.tolist())}) "
                f"{_DONE[str(treatment)]}."
            )
            bare = [cell for cell in self.limits if not any(map(str.isdigit, cell))]
            if bare and treatment not in ("zero", "drop"):
                names = listing(map(tidy, bare), 3)
                limit = self.limits[bare[0]]
                text += f" For {names} the limit is taken as {limit:.12g}."
            yield FileCode.BELOW_LIMIT(text)

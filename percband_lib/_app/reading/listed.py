"""A table's results, as a report lists them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from percband_lib._core import Grid, Strings
from percband_lib._core.show.document import without_empty_columns

from .cells import tidy
from .reading import Table

MOST_LISTED = 20_000  # A longer table would make a report too large to open.
_CENSORED = {1: "right-censored", -1: "left-censored", 0: ""}


class Listed(NamedTuple):
    row: int
    labels: Strings  # Each factor's, and then the batch's.
    x: float
    shown: str
    remark: str


def listed(table: Table, remarks: Mapping[int, str]) -> Iterator[Listed]:
    """Every result in order. One below a limit stands as it was typed, even if it was left out."""
    reading = table._reading
    positions = table._kept.cumsum() - 1
    for i, (row, cell) in enumerate(zip(reading.column.rows, reading.column.cells, strict=True)):
        labels = (
            *(own[i] for own in reading.factors.values()),
            reading.batch[i] if reading.batch else "",
        )
        position = positions[i]
        is_below = cell in reading.limits
        shown = f"{table.y[position]:.15g}"
        said = ["left out"]
        if table._kept[i]:
            said = [_CENSORED[table._censored[position]] or f"taken as {shown}" * is_below]
            said.append(remarks.get(position, ""))
            if reading.starts is not None and reading.starts[i] < reading.y[i] and not said[0]:
                said[0] = f"after {reading.starts[i]:.15g}"
        remark = "; ".join(filter(None, said))
        yield Listed(row, labels, reading.x[i], tidy(cell) if is_below else shown, remark)


def data_grid(table: Table, headings: Sequence[str | None], remarks: Mapping[int, str]) -> Grid:
    """The `headings` are those of the batch, of x if there is one, and of y."""
    batch, x, y = headings
    counts = Counter(islice(listed(table, remarks), MOST_LISTED))
    rows = [
        [
            "row",
            *table._reading.factors,
            batch or "batch",
            x or "",
            y or "result",
            "count",
            "remark",
        ]
    ]
    for one, count in counts.items():
        place, times = f"{one.x:.12g}" if x else "", str(count) if count > 1 else ""
        rows.append([str(one.row), *one.labels, place, one.shown, times, one.remark])
    title = f"Data: the first {MOST_LISTED:,} results" if len(table.y) > MOST_LISTED else "Data"
    return Grid(title, without_empty_columns(rows))

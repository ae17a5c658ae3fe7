"""A table's results, as a report lists them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from percband_lib._core.show.document import Grid
from .reading import Table


class Listed(NamedTuple):
    row: int
    labels: tuple[str, ...]  # Each factor's, and then the batch's.
    x: float
    shown: str
    remark: str


def listed(table: Table, remarks: Mapping[int, str]) -> list[Listed]:
    """Every result in order. One below a limit stands as it was typed, even if it was left out."""
    return sorted(_each_result(table, remarks), key=lambda result: result.row)


def _each_result(table: Table, remarks: Mapping[int, str]) -> Iterator[Listed]:
    below = {cell.position: cell for cell in table._below}
    right, left = table.right_censored, table.left_censored
    for i, (row, x, y) in enumerate(zip(table.rows.tolist(), table.x, table.y, strict=True)):
        batch = table.batch[i] if table.batch else ""
        labels = (*(own[i] for own in table._factors.values()), batch)
        shown, said = below[i].typed if i in below else f"{y:.15g}", []
        if right[i] or left[i]:
            said.append("right-censored" if right[i] else "left-censored")
        elif i in below:
            said.append(f"taken as {y:.15g}")
        if i in remarks:
            said.append(remarks[i])
        yield Listed(row, labels, x, shown, "; ".join(said))
    for cell in table._below:
        if cell.position is None:
            labels = (*cell.factors, cell.batch or "")
            yield Listed(cell.row, labels, cell.x, cell.typed, "left out")


def data_grid(table: Table, headings: Sequence[str | None], remarks: Mapping[int, str]) -> Grid:
    """The `headings` are those of the batch, of x if there is one, and of y."""
    batch, x, y = headings
    rows = [
        [str(one.row), *one.labels, f"{one.x:.12g}" if x else "", one.shown, one.remark]
        for one in listed(table, remarks)
    ]
    header = ["row", *table._factors, batch or "batch", x or "", y or "result", "remark"]
    filled = [i for i in range(len(header)) if any(cells[i] for cells in rows)]
    return Grid("Data", [[cells[i] for i in filled] for cells in (header, *rows)])

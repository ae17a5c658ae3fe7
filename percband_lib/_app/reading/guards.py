"""Signs that cells stand under the wrong names. Each can only refuse a file."""

from collections import Counter
from collections.abc import Collection, Sequence

from .cells import fold
from .numbers import quantity
from .sheet import Selection, Sheet, cells_at


def check_rows(
    sheet: Sheet, rows: Selection, numeric: Sequence[int], used: Collection[int]
) -> None:
    """`numeric` are the columns of times and results, and `used` all that the user named."""
    _second_header(sheet, rows, numeric[0])
    if sheet.delimiter:
        _cells_past_the_header(sheet, rows, numeric)
        _runaway_quote(sheet, rows, numeric)
    if sheet.delimiter == ",":
        _split_number(sheet, rows, [i for i in numeric if i + 1 not in used])


def _second_header(sheet: Sheet, rows: Selection, time: int) -> None:
    """Two of the header's names in a row that has no number for its time."""
    names = {fold(cell) for cell in sheet.names if not quantity(cell)} - {""}
    times = cells_at(time, rows)
    words = {cell for cell in set(times) if not quantity(cell)}
    for (number, cells), cell in zip(rows, times, strict=True):
        copy = cell == sheet.names[time] and list(cells) == list(sheet.names)
        if copy or (cell in words and len(names.intersection(map(fold, cells))) > 1):
            raise ValueError(
                f"row {number} repeats the header, wholly or in part; keep one table, with one "
                "header"
            )


def _cells_past_the_header(sheet: Sheet, rows: Selection, numeric: Sequence[int]) -> None:
    width = len(sheet.names)
    after = max(numeric) + 1
    widths = Counter(len(cells) for _, cells in rows)
    usual = max(sorted(widths), key=widths.__getitem__, default=0)
    for number, cells in rows:
        if len(cells) > width:
            # A stray delimiter may push nothing but an empty cell past the header.
            pushed = len(cells) > usual and cells[after].lstrip("-")[:1].isdigit()
            if pushed or "".join(cells[width:]).strip():
                raise _too_many_cells(sheet, number)


def _split_number(sheet: Sheet, rows: Selection, columns: Sequence[int]) -> None:
    """98,5 without quotes leaves its 5 in the next column, which may be spare or unnamed."""
    header = sheet.names
    for i in columns:
        unnamed = i + 1 < len(header) and not header[i + 1].strip()
        for number, cells in rows:
            if (
                len(cells) > (i + 1 if unnamed else len(header))
                and cells[i].lstrip("-").isdigit()
                and cells[i + 1].isdigit()
                and "." not in "".join(cells)
            ):
                raise _too_many_cells(sheet, number)


def _runaway_quote(sheet: Sheet, rows: Selection, numeric: Sequence[int]) -> None:
    """A cell of several lines, of which a later one looks like a row of results."""
    for number, cells in rows:
        text = "".join(cells)
        if "\n" not in text and "\r" not in text:
            continue
        for line in (line for cell in cells for line in cell.splitlines()[1:]):
            parts = line.split(sheet.delimiter)
            if all(i < len(parts) and parts[i].strip()[:1].isdigit() for i in numeric):
                raise ValueError(
                    f"row {number} has a quotation mark that takes in the rows below it; remove it"
                )


def _too_many_cells(sheet: Sheet, number: int) -> ValueError:
    return ValueError(
        f"row {number} has more cells than the header has names; name every column, and "
        f"put quotes round a cell that holds {sheet.delimiter!r} (a decimal comma, perhaps)"
    )

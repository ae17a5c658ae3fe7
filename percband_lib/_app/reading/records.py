"""A small table of settings, such as a specification, as one record a row."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from percband_lib._core import Diagnostic, Record

from .cells import Column, Stored, fold, is_missing, plain, quote, tidy
from .codes import FileCode
from .guards import check_rows
from .numbers import Decimals, Quantity, not_a_number, parse, quantity
from .opening import open_sheet
from .sheet import HeaderSearch, Sheet, having

# A specification may say which way a limit points: NMT is "not more than".
_SIGNS = {"lower_limit": r"^(?:>=?|≥|nlt) ?", "upper_limit": r"^(?:<=?|≤|nmt) ?"}


def key(heading: str) -> str:
    """The form in which "Lower limit" and "lower_limit" are one name."""
    return re.sub("[ -]", "_", fold(heading))


def read_records(
    data: Any,
    names: Sequence[str],
    numeric: Collection[str],
    encoding: str | None,
    decimal: str | None,
    notes: list[Diagnostic],
) -> tuple[dict[int, Record], str | None]:
    """Each row's filled cells by `key`, and the checksum.

    The header must hold one of the `names`, and that column gets the first of them. A number's
    unit and decimals are kept too, as "lower_limit unit" and "lower_limit decimals". The
    `decimal` mark holds unless a cell is against it.
    """
    sheet, checksum, name = _open_by_any(data, names, encoding)
    keys = {i: key(heading) for i, heading in enumerate(sheet.names) if tidy(heading)}
    keys[sheet.index(name)] = names[0]
    if len(set(keys.values())) < len(keys):
        raise ValueError("two columns have one name; rename the duplicate")
    numbers = [i for i in keys if keys[i] in numeric]
    if numbers:
        check_rows(sheet, sheet.rows, numbers, keys)
    columns = {
        i: sheet.column(i, having(i, sheet.rows, lambda cell: not is_missing(cell))) for i in keys
    }
    found = {i: {c: _figure(columns[i], c, keys[i]) for c in columns[i].counts} for i in numbers}
    written = [figure for figures in found.values() for figure, _ in figures.values()]
    mark = _given_mark(written, decimal, notes)
    decimals = Decimals(sheet, mark, numbers, keys)
    records: dict[int, Record] = {number: {} for number, _ in sheet.rows}
    for i, column in columns.items():
        values: Record = {cell: tidy(cell) for cell in column.counts}
        if figures := found.get(i):
            values = decimals.values(column, figures, notes)
        for number, cell in zip(column.rows, column.cells, strict=True):
            records[number][keys[i]] = values[cell]
            if figures:
                figure, unit = figures[cell]
                records[number][f"{keys[i]} decimals"] = _decimals(figure, values[cell])
                records[number][f"{keys[i]} unit"] = unit
    return records, checksum


def _open_by_any(
    data: Any, names: Sequence[str], encoding: str | None
) -> tuple[Sheet, str | None, str]:
    errors = []
    for name in names:
        try:
            sheet, checksum = open_sheet(data, HeaderSearch([name]), None, encoding)
        except ValueError as error:
            errors.append(error)
        else:
            return sheet.unmerged(), checksum, name
    raise errors[0]


def _decimals(figure: str, value: float) -> int:
    """As it was written: 95.0 has one, and 1,500 has none."""
    ending = re.search(r"[.,](\d+)$", figure)
    if ending and float(re.sub(r"\D", "", figure)) != abs(value):
        return len(ending[1])
    return 0


def _given_mark(figures: list[str], mark: str | None, notes: list[Diagnostic]) -> str | None:
    if mark is None or any(parse(figure, mark) is None for figure in figures):
        return None
    grouping = "." if mark == "," else ","
    if grouped := [f for f in figures if grouping in f and not isinstance(f, Stored)]:
        notes.append(
            FileCode.DECIMAL_MARK(
                f"In the specification, {quote(grouped[0])} was read as "
                f"{parse(grouped[0], mark):.12g}, since the decimal mark was given as {mark!r}."
            )
        )
    return mark


def _figure(column: Column, cell: str, name: str) -> Quantity:
    if found := quantity(cell):
        return found
    for home, sign in _SIGNS.items():
        found = quantity(re.sub(sign, "", plain(cell), flags=re.IGNORECASE))
        if found and home == name:
            return found
        if found and name in _SIGNS:
            raise column.error(cell, f"points the other way; move it to the column {home}")
    raise not_a_number(column, cell)

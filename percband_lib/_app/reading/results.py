"""A column of results: numbers in one unit, and results that lie below a limit."""

import re
from collections.abc import Iterable
from math import nan
from typing import Literal, NamedTuple, get_args

from percband_lib._core import Diagnostic, Notes, Values

from .cells import Column, Stored, listing, plain, row_list
from .codes import FileCode
from .numbers import Decimals, Quantity, not_a_number, one_unit, quantity

# What is substituted for a result below a limit, as a share of that limit.
SHARES = {"zero": 0.0, "half": 0.5, "limit": 1.0}
Treatment = Literal["zero", "half", "limit", "drop", "censored"]
TREATMENTS = get_args(Treatment)
SUBSTITUTIONS = TREATMENTS[:-1]

_SIGN = r"(?:<=?|≤|below |less than |lt |nmt|not more than ) ?"
_WORDS = r"n[./]? ?d\.?|n\. ?n\.?|not detected|none detected|bl?loq|blq|bql|bdl|brl|blod"
_STATED = re.compile(rf"(?:{_SIGN})(.+)", re.IGNORECASE)
_ABOVE = re.compile(r"(?:>=?|≥) ?(.+)")
_NAMED = re.compile(
    rf"(?:{_SIGN}[a-z][a-z. ]*?|{_WORDS})(?: ?\((?:{_SIGN})?(.+)\))?", re.IGNORECASE
)


class Results(NamedTuple):
    """What each distinct cell holds. A limit that a cell does not state is NaN."""

    values: Values
    limits: Values
    bounds_above: Values
    unit: str | None


def below_limit(cell: str) -> Quantity | None:
    """The limit in a cell such as <0.05. That of <LOQ or ND has an empty figure."""
    text = plain(cell)
    if named := _NAMED.fullmatch(text):
        return quantity(named[1] or "") or Quantity("")
    stated = _STATED.fullmatch(text)
    return quantity(stated[1]) if stated else None


def above_limit(cell: str) -> Quantity | None:
    """The bound in a cell such as >5000."""
    stated = _ABOVE.fullmatch(plain(cell))
    return quantity(stated[1]) if stated else None


def is_result(cell: str) -> bool:
    return bool(quantity(cell) or below_limit(cell) or above_limit(cell))


def stated_limits(cells: Iterable[str]) -> dict[str, Quantity]:
    return {cell: found for cell in cells if (found := below_limit(cell)) and found.figure}


def read_results(column: Column, decimals: Decimals, notes: list[Diagnostic]) -> Results:
    measured, below, above = {}, [], {}
    for cell in column.counts:
        if found := quantity(cell):
            measured[cell] = found
        elif below_limit(cell):
            below.append(cell)
        elif found := above_limit(cell):
            above[cell] = found
        else:
            raise not_a_number(column, cell)
    stated = stated_limits(below)
    values = decimals.values(column, measured | stated | above, notes)
    units = measured | {cell: found for cell, found in (stated | above).items() if found.unit}
    unit = one_unit(column, units, values)
    notes += _shown_as_words(column)
    limits = {cell: values.pop(cell, nan) for cell in below}
    return Results(values, limits, {cell: values.pop(cell) for cell in above}, unit)


def _shown_as_words(column: Column) -> Notes:
    """Such words may only remark on a number, as OOS does, or may say that it was not measured."""
    if not any(isinstance(cell, Stored) for cell in column.counts):
        return
    pairs = zip(column.rows, column.cells, strict=True)
    shown = {row: cell.words for row, cell in pairs if isinstance(cell, Stored) and cell.words}
    if shown:
        yield FileCode.SHOWN_AS_WORDS(
            f"The workbook shows {listing(dict.fromkeys(shown.values()), 5)} in "
            f"{row_list(list(shown))}, but stores numbers there, which were used as measured.",
            "If they are below a limit, type them as in <0.05; if there is no result, empty them.",
        )

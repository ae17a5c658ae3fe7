"""A column of times: numbers, or labels such as Initial, 3M and T06, in one unit."""

import re
from collections import Counter
from typing import NamedTuple

from percband_lib._core import Diagnostic, Values

from .cells import Column, Stored, fold, plain, quote
from .codes import FileCode
from .dates import is_date
from .numbers import Decimals, Quantity, not_a_number, one_unit, parse, quantity
from .options import DAYS

_SPELLINGS = {
    "hours": "h hr hrs hour hours",
    "days": "d day days",
    "weeks": "w wk wks week weeks",
    "months": "m mo mos mon mth mths month months",
    "years": "y yr yrs year years",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_LENGTH = DAYS | {"hours": 1 / 24}
_START = {"initial", "initials", "init", "start", "release", "baseline", "time zero"}
_PREFIXED = re.compile(r"([a-z]+)[ =_]*(\d.*)", re.IGNORECASE)
_HYPHENATED = re.compile(r"(?<=\d)-(?=[a-z])", re.IGNORECASE)


class Times(NamedTuple):
    values: Values
    unit: str | None


def time_label(cell: str) -> Quantity | None:
    """The figure and unit of 3, 3M, 3-month, T03, Month 3 or Initial."""
    if is_date(cell):
        return None
    if isinstance(cell, Stored) and (shown := _UNITS.keys() & re.findall("[a-z]+", fold(cell))):
        return Quantity(cell, min(shown))  # The unit is in its number format.
    if found := quantity(cell):
        return found
    text = _HYPHENATED.sub(" ", plain(cell))
    if text.casefold().rstrip(".") in _START:
        return Quantity("0")
    prefixed = _PREFIXED.fullmatch(text)
    if not prefixed:
        return quantity(text)
    word = prefixed[1].casefold()
    found = quantity(prefixed[2])
    if word in ("t", "time"):
        return found
    return Quantity(found.figure, word) if found and not found.unit and word in _UNITS else None


def is_time(cell: str) -> bool:
    return bool(time_label(cell)) or is_date(cell)


def is_zero(cell: str) -> bool:
    found = time_label(cell)
    return found is not None and 0 in (parse(found.figure, "."), parse(found.figure, ","))


def read_times(
    column: Column, decimals: Decimals, wanted: str | None, notes: list[Diagnostic]
) -> Times:
    figures = {}
    for cell in column.counts:
        if found := time_label(cell):
            figures[cell] = found
        elif is_date(cell):
            raise column.error(cell, "is a date among times that are not; write them in one way")
        else:
            raise not_a_number(column, cell)
    values = decimals.values(column, figures, notes)
    units = {cell: _UNITS.get(fold(f.unit).rstrip(".")) for cell, f in figures.items() if f.unit}
    if not any(units.values()):
        return Times(values, one_unit(column, figures, values))
    if None in units.values():
        odd = next(cell for cell, unit in units.items() if unit is None)
        raise column.error(
            odd, f"has {quote(figures[odd].unit)} where the others have a unit of time; correct it"
        )
    tally = Counter(filter(None, map(units.get, column.cells)))
    usual = max(tally, key=lambda unit: (tally[unit], _LENGTH[unit]))
    bare = [cell for cell in figures if cell not in units and values[cell]]
    if bare:
        usual = unit_in(column.headings[0]) or wanted or usual
        notes.append(
            FileCode.TIME_UNIT(
                f"Times with no unit, such as {column.named(bare[0])}, were read as {usual}."
            )
        )
    unit = wanted or usual
    factors = {cell: _LENGTH[units.get(cell) or usual] / _LENGTH[unit] for cell in figures}
    return Times({cell: value * factors[cell] for cell, value in values.items()}, unit)


def unit_in(heading: str) -> str | None:
    """The unit of time that a heading names. One of two letters or fewer must be in brackets."""
    words = re.findall(r"[a-z]{3,}|(?<=[(\[])[a-z]+(?=\.?[)\]])", fold(heading))
    return next((_UNITS[word] for word in words if word in _UNITS), None)

"""From the text of cells to numbers: their units, and the file's decimal mark."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from math import isfinite, sqrt
from statistics import median
from typing import NamedTuple

from percband_lib._core import Diagnostic, Option, Texts, Values, frozen

from .cells import Column, Stored, fold, grouped, plain, quote
from .codes import FileCode
from .sheet import Sheet, cells_at


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{grouping} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}
_WORD = {".": "point", ",": "comma"}
_FIGURE = re.compile(r"[+-]?[.,]?[0-9](?:[ '’]?[0-9.,])*(?:[eE][+-]?[0-9]+)?")


class Quantity(NamedTuple):
    """A figure whose decimal mark is still open, and its unit. A stored number is its own."""

    figure: str
    unit: str = ""


Figures = Mapping[str, Quantity]  # By cell.


def quantity(cell: str) -> Quantity | None:
    """A cell such as 98,1 or 98.1 mg in its two parts, or None if it is not of that form."""
    if isinstance(cell, Stored):
        return Quantity(cell, "%" * cell.endswith("%"))
    text = plain(cell)
    match = _FIGURE.match(text)
    if not match or (parse(match[0], ".") is None and parse(match[0], ",") is None):
        return None
    unit = text[match.end() :].strip()
    return Quantity(match[0], unit) if not unit or unit[0].isalpha() or unit[0] in "%‰°℃" else None


def figures_in(cells: Iterable[str]) -> Figures:
    return {cell: found for cell in cells if (found := quantity(cell))}


def parse(figure: str, decimal: str) -> float | None:
    """The value of a figure under one decimal mark, or None if it has none."""
    if isinstance(figure, Stored):
        return figure.value
    match = _PATTERNS[decimal].fullmatch(figure)
    if not match:
        return None
    value = float((figure.replace(match["gap"], "") if match["gap"] else figure).replace(",", "."))
    return value if isfinite(value) else None


def _marks(figures: Figures) -> tuple[Texts, dict[str, list[str]]]:
    """The first cell to prove each decimal mark, and the cells, like 1,234, that prove neither."""
    proofs: Texts = {}
    doubts: dict[str, list[str]] = {}
    for cell, (figure, _) in figures.items():
        point, comma = parse(figure, "."), parse(figure, ",")
        if point is None or comma is None:
            proofs.setdefault("," if point is None else ".", cell)
        elif point != comma:
            doubts.setdefault("." if "." in figure else ",", []).append(cell)
    return proofs, doubts


class _Proof(NamedTuple):
    place: str
    firm: bool  # A lone 3,4 among whole numbers may be a list, and overturns nothing.


@frozen
class Decimals:
    """Settles the decimal mark: by the option, the column, the whole file or custom, in turn."""

    _sheet: Sheet
    _given: str | None
    _numeric: Collection[int]
    _used: Collection[int]  # Those that are not numeric hold labels, and lot 1.1 proves nothing.

    def values(self, column: Column, figures: Figures, notes: list[Diagnostic]) -> Values:
        """The value of each distinct cell."""
        mark = self._given or self._settle(column, figures, notes)
        values = {}
        for cell, (figure, _) in figures.items():
            if (value := parse(figure, mark)) is None:
                raise column.error(
                    cell,
                    f"is not a number with a decimal {_WORD[mark]}; correct it, or change ",
                    Option("decimal"),
                )
            values[cell] = value
        return values

    def _settle(self, column: Column, figures: Figures, notes: list[Diagnostic]) -> str:
        proofs, doubts = _marks(figures)
        if len(proofs) == 2:
            first, second = proofs.values()
            raise column.error(
                second,
                f"has another decimal mark than {column.named(first)}; "
                "use the point or the comma throughout",
            )
        for mark in proofs:
            # Among 99,5 and the like, 99.512 is as likely a slip as a thousand times larger.
            grouped = any("." in figure and "," in figure for figure, _ in figures.values())
            if _OTHER[mark] in doubts and not grouped:
                raise _ambiguous(column, doubts[_OTHER[mark]][0])
            return mark
        if not doubts:
            return "."
        (mark, cells), *others = doubts.items()
        if others:
            raise _ambiguous(column, cells[0])
        return self._from_outside(column, figures, mark, cells, notes)

    def _from_outside(
        self,
        column: Column,
        figures: Figures,
        mark: str,
        cells: list[str],
        notes: list[Diagnostic],
    ) -> str:
        other = _OTHER[mark]
        delimiter = self._sheet.delimiter
        example = f"In column {quote(column.headings[0])}, the {_WORD[mark]} of {quote(cells[0])}"
        # Semicolons are there because the comma is the decimal mark, whatever a version 2.1 says.
        against = self._proofs[other] if list(self._proofs) == [other] else None
        if against and against.firm and (mark, delimiter) != (",", ";"):
            notes.append(
                FileCode.DECIMAL_MARK(
                    f"{example} was read as a thousands separator, since {against.place} has a "
                    f"decimal {_WORD[other]}.",
                    "If that is wrong, give ",
                    Option("decimal", mark),
                    ".",
                )
            )
            return other
        if list(self._proofs) == [mark] or ((mark, delimiter) == (".", ",") and not against):
            return mark
        sizes = {cell: parse(figure, mark) or 0.0 for cell, (figure, _) in figures.items()}
        if (mark == "," and delimiter != ";") or fit_better_scaled(column, sizes, cells, 1000):
            raise _ambiguous(column, cells[0])
        notes.append(
            FileCode.DECIMAL_MARK(
                f"{example} was read as a decimal mark, by custom alone.",
                "If it marks thousands, give ",
                Option("decimal", other),
                ".",
            )
        )
        return mark

    @cached_property
    def _proofs(self) -> dict[str, _Proof]:
        """For each mark, a cell that proves it: among the times and results, or else anywhere."""
        return self._proofs_in(self._numeric) or self._proofs_in(self._sheet.others(self._used))

    def _proofs_in(self, columns: Iterable[int]) -> dict[str, _Proof]:
        sheet = self._sheet
        proofs = dict[str, _Proof]()
        for index in columns:
            counts = Counter(cells_at(index, sheet.rows))
            figures = figures_in(counts)
            if 2 * sum(counts[cell] for cell in figures) > len(sheet.rows) or index in self._used:
                for mark, cell in _marks(figures)[0].items():
                    marked = sum(counts[c] for c, found in figures.items() if mark in found.figure)
                    firm = index in self._used or 2 * marked > len(sheet.rows)
                    if firm or mark not in proofs:
                        place = f"{quote(cell)} in column {quote(sheet.heading(index))}"
                        proofs[mark] = _Proof(place, firm)
        return proofs


def _ambiguous(column: Column, cell: str) -> ValueError:
    return column.error(
        cell,
        "is ambiguous: its mark may be a decimal mark or a thousands separator; say which mark "
        "is the decimal one with ",
        Option("decimal"),
    )


def fit_better_scaled(
    column: Column, values: Mapping[str, float], suspects: Iterable[str], factor: float
) -> bool:
    """Would the suspects, times the factor, be nearer in size to the rest of the column?

    This guess, like those in `guards`, can only refuse a file.
    """
    chosen = set(suspects)
    sizes = grouped(
        (cell in chosen, abs(values[cell])) for cell in column.cells if values.get(cell)
    )
    return len(sizes) == 2 and median(sizes[False]) > median(sizes[True]) * sqrt(factor)


def one_unit(column: Column, figures: Figures, values: Mapping[str, float]) -> str | None:
    """The unit that every value carries, if any does. A zero or a percentage may go without."""
    dressed = [cell for cell, found in figures.items() if found.unit]
    if not dressed:
        return None
    unit = figures[dressed[0]].unit
    bare = [cell for cell, found in figures.items() if not found.unit and values[cell]]
    like = column.named(dressed[0])
    for cell in dressed:
        if not _same_unit(figures[cell].unit, unit):
            raise column.error(cell, f"has another unit than {like}; give all in one unit")
    if bare and unit != "%":
        raise column.error(
            dressed[0],
            f"is not a number like {column.named(bare[0])}; correct it, or write every value with "
            "its unit",
        )
    if bare and fit_better_scaled(column, values, bare, 100):
        raise column.error(
            bare[0],
            f"has no percent sign, unlike {like}, and may be a fraction; write the column in one "
            "way",
        )
    return unit


def _same_unit(first: str, second: str) -> bool:
    """Case is free, as in ml and mL, except between milli and mega: mU is not MU."""
    prefixes = {unit[0] if re.match("[mM][A-Z]", unit) else "" for unit in (first, second)}
    return fold(first) == fold(second) and prefixes != {"m", "M"}


def may_be_one_unit(first: str, second: str) -> bool:
    """One may say more than the other, as "mg per tablet" and "% of label" do."""
    a, b = (re.findall(r"%|\w+", fold(unit).replace("percent", "%")) for unit in (first, second))
    return a[:1] == b[:1] == ["%"] or all(x == y for x, y in zip(a, b, strict=False))


def not_a_number(column: Column, cell: str) -> ValueError:
    if cell.lstrip().startswith("="):
        remedy = "open the file in a spreadsheet program, recalculate it and save it"
    else:
        remedy = "enter the value, or write NA if there is none"
    return column.error(cell, f"is not a number; {remedy}")

"""Dates, with day and month in the one order that the column allows."""

import re
from collections.abc import Collection, Iterable
from datetime import datetime

from dateutil import parser

from percband_lib._core import Option

from .cells import Column, Stored, plain
from .options import DATE_ORDERS

ORDER_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_NUMERIC = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)(?:[ T,]+(\d\d?:\d\d.*))?")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_WRITTEN = re.compile(
    rf"\d{{1,4}}\w{{0,2}}[-/. ]*{_MONTH}[-/., ]*\d.*|{_MONTH}[-/. ]+\d.*|\d{{4}}-\d\d",
    re.IGNORECASE,
)
# Only the order tells which end of 23-Jan-10 is the year.
_SHORT_ENDS = re.compile(
    rf"(\d\d)[-/. ]*({_MONTH})[-/., ]*(\d\d?(?:[ T,]+\d\d?:\d\d.*)?)", re.IGNORECASE
)
# dateutil fills in what a date leaves out. Two defaults show whether that was the year.
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 1, 1)


def is_date(cell: str) -> bool:
    text = plain(cell)
    return not isinstance(cell, Stored) and bool(
        _NUMERIC.fullmatch(text) or _WRITTEN.fullmatch(text)
    )


def order_used(cell: str, order: str) -> str:
    """A year in full, or a month's name, overrules the order that was asked for."""
    text = plain(cell)
    if re.match(r"\d{4}", text):
        return "ymd"
    if _NUMERIC.fullmatch(text) or (order == "ymd" and _SHORT_ENDS.fullmatch(text)):
        return order
    return "dmy" if text[0].isdigit() else "mdy"


def read_date(cell: str, order: str) -> datetime | None:
    """The date in a cell, or None if it is none in this order. A year in full settles its place."""
    text = plain(cell)
    try:
        if match := _NUMERIC.fullmatch(text):
            parts = dict(zip(order_used(cell, order), match.group(1, 3, 4), strict=True))
            year = "%Y" if len(parts["y"]) == 4 else "%y"
            day = datetime.strptime("{y} {m} {d}".format(**parts), f"{year} %m %d")
            return parser.parse(match[5], default=day, ignoretz=True) if match[5] else day
        if order == "ymd" and (match := _SHORT_ENDS.fullmatch(text)):
            text = f"{datetime.strptime(match[1], '%y'):%Y}-{match[2]}-{match[3]}"
        first, second = (parser.parse(text, default=d, ignoretz=True) for d in _DEFAULTS)
    except (ValueError, OverflowError):
        return None
    return first if first == second else None


def _numeric_dates(cells: Iterable[str]) -> list[re.Match[str]]:
    return [match for cell in cells if (match := _NUMERIC.fullmatch(plain(cell)))]


def possible_orders(cells: Iterable[str]) -> list[str]:
    """The orders under which the most dates exist. Only 21-02-08 may begin with a short year."""
    numeric = _numeric_dates(cells)
    short = any(m[2] == "-" and len(m[1]) == len(m[4]) == 2 for m in numeric)
    orders = DATE_ORDERS if short else DATE_ORDERS[:2]
    read = {order: sum(bool(read_date(m[0], order)) for m in numeric) for order in orders}
    return [order for order in orders if read[order] == max(read.values())]


def may_begin_with_year(cells: Collection[str]) -> bool:
    """15/03/24 and 15-Mar-24 nearly always end with the year, but some countries begin with it."""
    numeric = _numeric_dates(cells)
    if any(m[2] == "-" or len(m[1]) != 2 or len(m[4]) > 2 for m in numeric):
        return False
    short = [m[0] for m in numeric] + [cell for cell in cells if _SHORT_ENDS.fullmatch(plain(cell))]
    return bool(short) and all(read_date(cell, "ymd") for cell in short)


def read_dates(column: Column, orders: list[str]) -> dict[str, datetime]:
    """The date in each distinct cell, which must be the same in every possible order."""
    dates = {}
    for cell in column.counts:
        found = {read_date(cell, order) for order in orders} if is_date(cell) else {None}
        if not any(found):
            raise column.error(cell, "is not a whole date; write it as year-month-day")
        date, *others = sorted(filter(None, found))
        if others or None in found:
            other = f" or {others[0]:%d %B %Y}" if others else ", but the others disagree"
            raise column.error(
                cell,
                f"is ambiguous: the date may be {date:%d %B %Y}{other}; give the order of day and "
                "month with ",
                Option("date_order"),
                f": {' or '.join(orders)}",
            )
        dates[cell] = date
    return dates

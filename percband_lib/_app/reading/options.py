"""The user's account of a file, checked: which columns mean what, and how cells are written."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Literal

from percband_lib._core import ArgumentError, Option, bad_value, checks, frozen

from ..options import check_choices, declare
from .cells import tidy

DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
TimeUnit = Literal["days", "weeks", "months", "years"]
TIME_UNITS = tuple(DAYS)
DATE_ORDERS = ("dmy", "mdy", "ymd")
_DATA, _CELLS = "the data", "how the cells are written"

Names = str | Sequence[str] | None
Conditions = Mapping[str, object] | None


@frozen
class FileOptions:
    """Those of `read_table`, and after them what only a command or a study asks for."""

    x: str | None = declare(
        None, "word", "the column of times, or of another covariate", _DATA, metavar="COL"
    )
    y: Names = declare(
        None,
        "columns",
        "the column of results; repeat it if each lot or replicate has its own",
        _DATA,
    )
    times_in_header: bool = declare(
        False, "switch", "read a column for each time, not x and y", _DATA
    )
    sheet: str | int | None = declare(
        None, "word", "the sheet, if several have these columns", _DATA, metavar="NAME"
    )
    where: Conditions = declare(
        None,
        "conditions",
        "keep only these rows; repeat it for more columns, or more values of one",
        _DATA,
    )
    encoding: str | None = declare(
        None, "word", "the code page of a text file, such as cp1251 or gbk", _CELLS, metavar="NAME"
    )
    decimal: str | None = declare(
        None,
        "word",
        "a point or a comma, if it is unclear",
        _CELLS,
        metavar="MARK",
        choices=(".", ","),
    )
    time_unit: str | None = declare(
        None, "word", "that of x; dates and labels are turned into it", _CELLS, choices=TIME_UNITS
    )
    start: str | datetime.date | None = declare(
        None,
        "word",
        "time 0 for dates; default: each batch's first date",
        _CELLS,
        metavar="COL|DATE",
    )
    date_order: str | None = declare(
        None, "word", "the order of day, month and year, if unclear", _CELLS, choices=DATE_ORDERS
    )
    batch: Names = None
    factor: Names = None  # Columns whose labels stay with each result.
    groups: Names = None  # Columns by which the rows will be split.
    right_censored: Conditions = None
    left_censored: Conditions = None
    conditions: Names = None  # Columns by which more rows will be picked.
    interval_start: str | None = None
    count: str | None = None
    for_band: bool = False  # Then x is no time, and may be absent.
    advisable: Collection[str] = ("where", "batch")  # The remedies for a mixed column that apply.

    def __post_init__(self) -> None:
        check_choices(self)
        if not isinstance(self.encoding, str | None):
            raise bad_value("encoding", self.encoding, "; give a name, such as 'cp1251'")
        if not isinstance(self.start, str | datetime.date | None):
            raise bad_value("start", self.start, "; give a column's name or a date")
        x, y, wide = Option("x"), Option("y"), Option("times_in_header")
        if checks.flag("times_in_header", self.times_in_header):
            if self.x is not None or each(self.y):
                raise ArgumentError("with ", wide, ", leave out ", x, " and ", y)
        elif self.for_band and not each(self.y):
            raise ArgumentError(y, " is required, or else ", wide)
        elif not self.for_band and (self.x is None or not each(self.y)):
            raise ArgumentError("both ", x, " and ", y, " are required, or else ", wide)
        check_names(self.roles + self.picked_by)

    @property
    def has_x(self) -> bool:
        return self.x is not None or self.times_in_header

    @property
    def picked_by(self) -> list[str]:
        """The columns whose values pick or mark rows."""
        mappings = self.where, self.right_censored, self.left_censored
        return [*(name for mapping in mappings for name in mapping or {}), *each(self.conditions)]

    @property
    def roles(self) -> list[str]:
        """The other columns that the header must hold. None may have two of these roles."""
        roles = (
            self.x,
            self.y,
            self.batch,
            self.factor,
            self.groups,
            self.count,
            self.interval_start,
        )
        return [name for role in roles for name in each(role)]


def check_names(names: list[str]) -> None:
    for name in names:
        if not isinstance(name, str) or not tidy(name):
            raise ValueError(f"a column is chosen by its name in the header; got {name!r}")


def each(names: Names) -> list[str]:
    """None, one name or several, as a list."""
    if names is None:
        return []
    return [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)

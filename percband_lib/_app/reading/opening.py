"""A file or a mapping of columns as a `Sheet`."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from math import isfinite, isnan
from numbers import Integral, Real
from typing import Any

import numpy as np

from percband_lib._core import refusal
from percband_lib._core.checks import same_length

from .cells import stored
from .delimited import read_delimited
from .sheet import MAX_BYTES, HeaderSearch, Sheet, filled, too_large

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def open_sheet(
    data: Any, search: HeaderSearch, sheet: str | int | None, encoding: str | None
) -> tuple[Sheet, str | None]:
    """The sheet in a path, a DataFrame or a mapping of columns, and a file's SHA-256 checksum."""
    if not isinstance(data, str | os.PathLike):
        return _columns_sheet(data, search), None
    content = _load(data)
    return file_sheet(content, search, sheet, encoding), hashlib.sha256(content).hexdigest()


def _load(path: str | os.PathLike[str]) -> bytes:
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        # A pipe reports no size, so the read is bounded as well.
        content = b"" if size > MAX_BYTES else file.read(size or MAX_BYTES + 1)
    if max(size, len(content)) > MAX_BYTES:
        raise too_large(f"it is over the limit of {MAX_BYTES / 1e6:.12g} MB")
    return content


def file_sheet(
    content: bytes, search: HeaderSearch, sheet: str | int | None, encoding: str | None
) -> Sheet:
    if content.startswith(_ZIP):
        from .workbook import Workbook  # openpyxl is slow to import

        return Workbook(content).read(search, sheet)
    if content.startswith(_OLD_OFFICE):
        raise ValueError("it is an old xls workbook or has a password; save it as xlsx or CSV")
    if sheet is not None:
        raise ValueError(f"it is a text file and has no sheet {sheet!r}; leave the sheet out")
    return read_delimited(content, search, encoding)


def _columns_sheet(data: Any, search: HeaderSearch) -> Sheet:
    """A DataFrame or a mapping of columns. Its rows are counted from 0, as Python counts them."""
    names, cells = [], []
    for name, values in data.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise refusal("data", f"has {values!r} under {name!r}; give a column of values")
        # A DataFrame's to_dict() makes each column a mapping from the index.
        cells.append(list(map(_cell, values.values() if isinstance(values, Mapping) else values)))
        names.append(str(name))
    same_length(**dict(zip(names, cells, strict=True)))
    if (header := search.find(iter([(-1, names)]))) is None:
        raise search.failure()
    return Sheet(header, filled(enumerate(zip(*cells, strict=True))))


def _cell(value: object) -> str:
    if isinstance(value, np.timedelta64):  # It passes for an integer, of any unit.
        calendar = np.datetime_data(value.dtype)[0] in ("M", "Y") and not np.isnat(value)
        value = str(value) if calendar else value.astype("timedelta64[s]").item()
    if isinstance(value, timedelta):
        return f"{value / timedelta(days=1):.12g} days"
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        if isfinite(value):
            return stored(int(value) if isinstance(value, Integral) else float(str(value)))
        return "" if isnan(value) else str(value)
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]").item()
    # NaT and pandas' NA are the values that do not equal themselves.
    missing = value is None or value is np.ma.masked or (value == value) is not True
    return (
        "" if missing and not isinstance(value, np.bool_) else str(value).removesuffix(" 00:00:00")
    )

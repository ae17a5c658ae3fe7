"""`read_table`: one selection from one file."""

import datetime
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

from percband_lib._core import ArgumentError, checks, message_of, refusal

from ..options import among
from .left_out import LeftOut, skipped_text
from .options import Conditions, FileOptions, Names, TimeUnit
from .reading import Reading, Table
from .results import TREATMENTS, Treatment
from .source import Source


def read_table(
    path: Any,
    *,
    x: str | None = None,
    y: Names = None,
    batch: Names = None,
    sheet: str | int | None = None,
    where: Conditions = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    times_in_header: bool = False,
    time_unit: TimeUnit | None = None,
    start: str | datetime.date | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    below_limit: Treatment | None = None,
    count: str | None = None,
) -> Table:
    """Read times, results and perhaps batches from CSV, TSV or xlsx.

    The format, delimiter, decimal mark and header row are found from the content. A percentage
    is read as it is shown: 98.5% is 98.5. A file may hold up to 50 MB (a workbook both packed
    and unpacked) and 1,048,576 rows.

    Parameters
    ----------
    path : path, DataFrame or mapping of columns
        The file, or a table in memory, whose rows are counted from 0.
    x : str
        The column of times: numbers, labels such as Initial and 3M, or dates. In the name of a
        column, case and surrounding spaces do not matter.
    y : str or list of str
        The column of results. Several columns are batches or, with `batch`, replicates.
    batch : str or list of str, optional
        The column that labels the batches. The labels of several are combined.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0. It is needed only if several visible
        sheets have the columns.
    where : mapping, optional
        Keep the rows in which each named column has the given value, or one of a list of values.
    encoding : str, optional
        The code page of a text file that is neither Unicode nor Windows-1252, such as "gbk".
    decimal : {".", ","}, optional
        The decimal mark, where the file does not settle it.
    times_in_header : bool
        Read a column for each time, in place of `x` and `y`.
    time_unit : {"days", "weeks", "months", "years"}, optional
        The unit into which dates and labels of time are turned. Plain numbers stay as they are.
    start : str or date, optional
        The date of time 0, or the column that holds it. By default it is each batch's first date.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where the dates do not settle it.
    below_limit : {"zero", "half", "limit", "drop", "censored"}, optional
        What to do with results such as <0.05 and ND. Without it they are refused. "censored" keeps
        their limit as y and marks them, and does the same for results such as >5000.
    count : str, optional
        The column that says how many results each row stands for. Each is repeated so often.

    Returns
    -------
    Table

    Raises
    ------
    ValueError
        If the file is ambiguous or too large, or a cell cannot be read, with its row and column.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        If rows are left out, and with each of the table's `warnings`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import percband_lib as pb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "study.csv")
    ...     _ = path.write_text("Study 7\\nPull;Assay\\nInitial;100,2%\\n6M;99,1%\\n12M;98,4%\\n")
    ...     table = pb.read_table(path, x="pull", y="assay")
    >>> table.x.tolist(), table.x_unit, table.y.tolist()
    ([0.0, 6.0, 12.0], 'months', [100.2, 99.1, 98.4])
    """
    check_table("path", path)
    if below_limit is not None:
        checks.choice("below_limit", below_limit, TREATMENTS)
    options = FileOptions(
        **among(FileOptions, locals()),
        advisable=("where",) if batch else ("where", "batch"),
    )
    with naming(path):
        reading = read_all(Source(path, options))
        if below_limit != "censored":
            reading.refuse_bounds_above()
        table = reading.table(below_limit)
    skipped = [skipped_text(table.skipped_rows)] if table.skipped else []
    for note in *skipped, *table.warnings:
        warnings.warn(
            f"{os.fspath(path)}: {note}" if isinstance(path, str | os.PathLike) else note,
            stacklevel=2,
        )
    return table


def check_table(name: str, table: Any) -> None:
    if not isinstance(table, str | os.PathLike) and not hasattr(table, "items"):
        kind = type(table).__name__
        raise refusal(name, f"is a {kind}; give a DataFrame, a mapping of columns or a path.")


def read_all(source: Source) -> Reading:
    """All the rows that `where` picks, as one selection, with the notes on the whole file."""
    reading = source.read(source.rows)
    notes = (*source.notes([source.rows]), *reading.notes)
    left_out = LeftOut(tuple(source.skipped(source.rows)), {"not_picked": len(source.not_picked)})
    return replace(reading, notes=notes, left_out=left_out)


@contextmanager
def naming(path: object) -> Iterator[None]:
    """Put a file's name before the message of an error."""
    try:
        yield
    except ValueError as error:
        if not isinstance(path, str | os.PathLike):
            raise
        raise ArgumentError(f"{os.fspath(path)}: ", message_of(error)) from None

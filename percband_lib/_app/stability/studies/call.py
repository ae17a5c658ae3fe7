"""`study`, as a program calls it."""

import datetime
from typing import Any

from ...options import among
from ...reading import (
    Conditions,
    FileOptions,
    Names,
)
from .request import StudyOptions
from .result import Study
from .run import run_study


def study(
    data: Any,
    *,
    spec: Any,
    x: str | None = None,
    y: Names = None,
    attribute: str | None = None,
    batch: Names = None,
    by: Names = None,
    where: Conditions = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    times_in_header: bool = False,
    start: str | datetime.date | None = None,
    date_order: str | None = None,
    factors: Names = None,
    accelerated: Conditions = None,
    intermediate: Conditions = None,
    rng: Any = 0,
    **options: Any,
) -> Study:
    """The shelf life of a product: the least over its attributes, strengths and packs.

    Parameters
    ----------
    data : DataFrame, mapping of columns, or path
        The results. Cells are read as `read_table` reads them. The rows of a DataFrame or a
        mapping are counted from 0.
    spec : DataFrame, mapping or path
        A table with the columns attribute, lower_limit and upper_limit, or a mapping from each
        attribute to such a row. It may also have the columns unit, direction, scale ("linear",
        "log", or "sqrt" for the root of time), log, x_scale, method, proportion,
        confidence_level, pooling, pooling_level, variance, average_replicates and below_limit,
        and assay ("yes" where a change of 5% is significant, as by default it is if the name has
        "assay" or "potency" in it).
        A cell in one of the `by` columns restricts its row to that label.
    x, y, batch : str
        The columns of times, results and batches.
    attribute : str, optional
        The column that names each result's attribute. Without it and `y`, the attributes of
        `spec` are columns of `data`.
    by : str or list of str, optional
        Columns, such as strength and pack, in each combination of which the analysis is done.
    factors : str or list of str, optional
        Columns, such as strength and pack, that may be pooled by ICH Q1E's sequence of tests.
    accelerated, intermediate : mapping, optional
        Like `where`, these pick the rows at those conditions. Such rows are in no analysis. Any
        significant change in them sets the extrapolation limit, if that is the stricter. Unless
        `significant_change` is stated, nothing is extrapolated if the accelerated rows are
        incomplete, or if `where` leaves out warmer rows that show a change.
    where, sheet, encoding, decimal, times_in_header, start, date_order
        As for `read_table`.
    rng, **options
        Those of `shelf_life` except the limits. They hold for every attribute whose row in
        `spec` does not say otherwise. With no `below_limit`, the substitution rule that gives the
        shortest shelf life is used, which is a departure from the guideline.

    Returns
    -------
    Study

    Raises
    ------
    ValueError
        If a specification has no data, or nothing can be analysed. If only some analyses fail,
        the result names them and proposes no shelf life.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = {
    ...     "lot": ["A"] * 4 + ["B"] * 4 + ["C"] * 4,
    ...     "month": [0, 6, 12, 18] * 3,
    ...     "assay": [100.1, 98.9, 97.2, 96.1, 99.8, 98.4, 97.5, 95.8, 100.3, 98.5, 97.1, 96.2],
    ...     "water": [0.2] * 12,
    ... }
    >>> spec = {"assay": {"lower_limit": 95}, "water": {"upper_limit": 0.5}}
    >>> found = pb.stability.study(data, spec=spec, x="month", batch="lot", time_unit="months")
    >>> round(found.shelf_life, 1), found.claim, found.limiting.attribute
    (21.3, 21, 'assay')
    """
    of_file = among(FileOptions, locals()) | {"factor": factors}
    request = StudyOptions(attribute, by, accelerated, intermediate)
    return run_study(data, spec, request, of_file, options | {"_rng": rng})

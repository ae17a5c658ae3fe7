"""What a study is asked for, beyond the options of its file and of its analyses."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from percband_lib._core import ArgumentError, Option, bad_value, frozen, refusal

from ...options import declare, declared
from ...reading import (
    Conditions,
    each,
)
from ..options import Options

_STUDY = "the study"


@frozen
class StudyOptions:
    attribute: str | None = declare(
        None,
        "word",
        "the column that names the attributes; without it and --y, each has its own column",
        _STUDY,
        metavar="COL",
    )
    by: str | Sequence[str] | None = declare(
        None,
        "columns",
        "analyse each value of this column apart; repeat it for strength and pack",
        _STUDY,
    )
    accelerated: Conditions = declare(
        None,
        "conditions",
        "the rows at the accelerated condition, to look for a significant change",
        _STUDY,
    )
    intermediate: Conditions = declare(
        None, "conditions", "the rows at the intermediate condition", _STUDY
    )


def check_request(
    data: Any,
    spec: Any,
    request: StudyOptions,
    of_file: Mapping[str, Any],
    common: Mapping[str, Any],
) -> None:
    for name, table in ("data", data), ("spec", spec):
        if not isinstance(table, str | os.PathLike) and not hasattr(table, "items"):
            kind = type(table).__name__
            raise refusal(name, f"is a {kind}; give a DataFrame, a mapping of columns or a path.")
    for name in [*each(request.attribute), *each(request.by)]:
        if not isinstance(name, str):
            raise ValueError(f"a column is chosen by its name in the header; got {name!r}")
    if not isinstance(request.attribute, str | None):
        raise bad_value("attribute", request.attribute, "; name one column.")
    for name in "accelerated", "intermediate":
        if not isinstance(getattr(request, name), Mapping | None):
            raise refusal(name, f"must map columns to values, not {getattr(request, name)!r}")
    if request.attribute is None and (of_file["y"] or of_file["times_in_header"]):
        raise ArgumentError(
            "Give ",
            Option("attribute"),
            ", the column that names each test. ",
            "If each test has a column of its own, give only ",
            Option("x"),
            ": the specification then names the columns.",
        )
    known = {"time_unit", "_rng", *(name for name, *_ in declared(Options))}
    for name in common:
        if name in ("lower_limit", "upper_limit"):
            raise refusal(name, "belongs in the specification, which gives it for each attribute.")
        if name not in known:
            raise TypeError(f"study() got an unexpected keyword argument {name!r}")

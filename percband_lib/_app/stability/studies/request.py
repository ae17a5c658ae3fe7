"""What a study is asked for, beyond the options of its file and of its analyses."""

from typing import Any

from percband_lib._core import ArgumentError, Option, Record, bad_value, frozen, refusal

from ...options import check_choices, declare, declared
from ...reading import (
    Conditions,
    Names,
    check_table,
    each,
)
from ...reading.options import check_names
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
    by: Names = declare(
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
    of_file: Record,
    common: Record,
) -> None:
    check_table("data", data)
    check_table("spec", spec)
    check_names(each(request.attribute) + each(request.by))
    if not isinstance(request.attribute, str | None):
        raise bad_value("attribute", request.attribute, "; name one column.")
    check_choices(request)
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

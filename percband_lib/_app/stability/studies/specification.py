"""The specification: each attribute's limits, and how it is to be analysed."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from percband_lib._core import (
    ArgumentError,
    Diagnostic,
    Record,
    Strings,
    Texts,
    checks,
    frozen,
    message_of,
    refusal,
)
from percband_lib._core.advice import options_in

from ...options import declared
from ...reading import (
    FileCode,
    key,
    label_key,
    listing,
    may_be_one_unit,
    naming,
    quote,
    read_records,
)
from ..options import Options, checked_options

_KINDS = {name: option.kind for name, _, option in declared(Options) if option.by_attribute}
_NUMBERS = [name for name, kind in _KINDS.items() if kind == "number"]
_COLUMNS = ("attribute", "unit", "scale", "assay", *_KINDS)
_NAMES = ("attribute", "test")  # Either may head the column of attributes.
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_SCALES: dict[str, Record] = {
    "linear": {"log": False},
    "log": {"log": True},
    "sqrt": {"x_scale": "sqrt"},
}
_DIRECTIONS = {"decreasing": "falling", "increasing": "rising"}


@frozen
class Requirement:
    """One row of the specification. `only` holds the labels, if any, to which it is restricted."""

    attribute: str
    only: Texts
    options: Options
    is_assay: bool
    unit: str | None = None
    limit_units: Strings = ()  # Those written after the limits, as in "2000 ppm".

    def check_units(self, of_results: str | None) -> None:
        units = dict.fromkeys(filter(None, (*self.limit_units, self.unit, of_results)))
        for first, second in combinations(units, 2):
            if not may_be_one_unit(first, second):
                other = "the results are" if second == of_results else "also"
                raise ValueError(
                    f"the specification is in {quote(first)}, but {other} in {quote(second)}; "
                    "give the limits in the results' unit, and spell it in one way"
                )

    def covers(self, by: Sequence[str], labels: Strings) -> bool:
        return all(
            label_key(labels[by.index(n)]) == label_key(only) for n, only in self.only.items()
        )


def names_an_assay(name: str) -> bool:
    return "assay" in name.casefold() or "potency" in name.casefold()


def read_specification(
    spec: Any,
    by: Sequence[str],
    common: Record,
    encoding: str | None,
    decimal: str | None,
    notes: list[Diagnostic],
) -> tuple[list[Requirement], str | None]:
    """The rows that have a limit, and the file's checksum. Their cells override `common`."""
    if isinstance(spec, Mapping) and spec and all(isinstance(v, Mapping) for v in spec.values()):
        headings = dict.fromkeys(heading for row in spec.values() for heading in row)
        columns = {heading: [row.get(heading) for row in spec.values()] for heading in headings}
        spec = {"attribute": list(spec), **columns}
    elif isinstance(spec, Mapping) and not {key(str(name)) for name in spec} & {*_NAMES}:
        example = {"assay": {"lower_limit": 95}}
        raise refusal("spec", f"must have a column 'attribute', or be like {example}.")
    with naming(spec):
        records, checksum = read_records(spec, _NAMES, _NUMBERS, encoding, decimal, notes)
        limited = {n: r for n, r in records.items() if "lower_limit" in r or "upper_limit" in r}
        if not limited:
            raise ValueError("the specification has no lower_limit or upper_limit in any row")
    known = {
        *_COLUMNS,
        *map(key, by),
        *(f"{name} {part}" for name in _NUMBERS for part in ("unit", "decimals")),
    }
    if unknown := dict.fromkeys(k for record in records.values() for k in record if k not in known):
        notes.append(
            FileCode.UNREAD_COLUMN(
                f"These columns of the specification were not used: {listing(unknown)}."
            )
        )
    found: dict[Strings, Requirement] = {}
    for row, record in limited.items():
        try:
            requirement = _requirement(record, by, common)
        except ArgumentError as error:
            if not {*record, "attribute"}.intersection(options_in(message_of(error))):
                raise  # The fault is in an option of the whole study.
            raise ValueError(f"row {row} of the specification: {error}") from None
        labels = (requirement.attribute, *(requirement.only.get(name, "") for name in by))
        if found.setdefault(tuple(map(label_key, labels)), requirement) is not requirement:
            name = quote(requirement.attribute)
            raise ValueError(f"row {row} of the specification repeats {name}; keep one row for it")
    return list(found.values()), checksum


def _requirement(record: Record, by: Sequence[str], common: Record) -> Requirement:
    if "attribute" not in record:
        raise refusal("attribute", "is empty; name it in every row")
    words = {name: str(cell).casefold() for name, cell in record.items()}
    given = dict(common)
    if "scale" in words:
        given |= _SCALES[checks.choice("scale", words["scale"], _SCALES)]
    for name in (name for name in _KINDS if name in record):
        if _KINDS[name] == "switch":
            given[name] = _ANSWERS[checks.choice(name, words[name], _ANSWERS)]
        else:
            given[name] = record[name] if _KINDS[name] == "number" else words[name]
    if given.get("direction") in _DIRECTIONS:
        given["direction"] = _DIRECTIONS[given["direction"]]
    decimals = (record.get(f"{side}_limit decimals", 0) for side in ("lower", "upper"))
    given["_decimals"] = max(map(int, decimals))
    is_assay = names_an_assay(words["attribute"])
    if "assay" in words:
        is_assay = _ANSWERS[checks.choice("assay", words["assay"], _ANSWERS)]
    only = {name: str(record[key(name)]) for name in by if key(name) in record}
    unit = str(record["unit"]) if "unit" in record else None
    written = [record.get(f"{side}_limit unit") for side in ("lower", "upper")]
    options = checked_options(**given)
    limit_units = tuple(map(str, filter(None, written)))
    return Requirement(str(record["attribute"]), only, options, is_assay, unit, limit_units)

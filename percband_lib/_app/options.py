"""An option of the application, declared once as a dataclass's field.

The library takes its default and its choices from the declaration, the command its flag, the
specification its column, and the analyst's page its field.
"""

from collections.abc import Iterator, Mapping
from dataclasses import field, fields
from typing import Any

from percband_lib._core import Record, Strings, checks, frozen, refusal


@frozen
class Declaration:
    """`kind` is "word", "number", "switch", "range", "columns" or "conditions"."""

    kind: str
    help: str
    section: str  # Under which the command lists it.
    metavar: str | None = None
    choices: Strings | None = None
    by_attribute: bool = False  # Whether a row of the specification may set it.


def declare(default: Any, kind: str, help: str, section: str, **more: Any) -> Any:
    return field(default=default, metadata={"option": Declaration(kind, help, section, **more)})


def declared(options: Any) -> Iterator[tuple[str, Any, Declaration]]:
    """The name, the default and the declaration of each option of a dataclass."""
    for one in fields(options):
        if "option" in one.metadata:
            yield one.name, one.default, one.metadata["option"]


def check_choices(options: Any) -> None:
    """Only an option whose default is None may be None."""
    for name, default, option in declared(options):
        value = getattr(options, name)
        if option.choices and not (value is None and default is None):
            checks.choice(name, value, option.choices)
        if option.kind == "conditions" and not isinstance(value, Mapping | None):
            raise refusal(name, f"must map columns to values, not {value!r}")


def among(options: Any, values: Record) -> Record:
    """Those of the values that are for the fields of a dataclass."""
    return {one.name: values[one.name] for one in fields(options) if one.name in values}

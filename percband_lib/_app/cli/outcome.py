"""A command's inputs, and what it found in the shapes that every output is made from."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, fields
from typing import Any


from percband_lib._core.diagnostic import Diagnostic
from ..reading import FileOptions, LeftOut, Reading, Source, each, naming, read_all
from percband_lib._core.show.document import Report
from percband_lib._core.show.text import printable
from percband_lib._version import __version__
from .arguments import Condition

FORMAT_VERSION = 1
_NOT_INPUTS = ("command", "given", "json", "plot", "report", "title", "y_unit")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    inputs: dict[str, Any]
    record: dict[str, Any]
    report: Report
    count: int  # Of the results that were used.
    held: str  # The same, in words.
    left_out: LeftOut
    checksums: Sequence[str | None]  # Of the data, and of any specification.
    unused: Collection[str]  # The inputs that had no bearing.

    @property
    def source(self) -> str:
        inputs = self.inputs
        origin = inputs["file"] or "the tablets of Ruberg and Hsu (1992)"
        origin += "".join(f", {k} = {' or '.join(v)}" for k, v in inputs.get("where", {}).items())
        if "spec" not in inputs:
            x = "the header's times" if inputs.get("times_in_header") else inputs["x"]
            y = ", ".join(each(inputs["y"])) or "results"
            origin = f"{y} against {x}, from {origin}" if x else f"{y}, from {origin}"
        return printable(f"{origin}: {self.held}.")

    def document(self, command: str) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "library_version": __version__,
            "command": command,
            "inputs": _finite(self.inputs),
            "data": {"n": self.count, **self.left_out.to_dict()},
            "result": self.record,
        }


@dataclass(frozen=True)
class Command:
    """`analyse` takes the arguments, and the notes on how they were typed."""

    purpose: str
    add_options: Callable[[ArgumentParser], None]
    analyse: Callable[[Namespace, Sequence[Diagnostic]], Outcome]


def inputs_of(arguments: Namespace, conditions: Collection[str] = ()) -> dict[str, Any]:
    """As the library takes them. `conditions` are the options, besides `where`, that pick rows."""
    inputs = {name: value for name, value in vars(arguments).items() if name not in _NOT_INPUTS}
    for name in "where", *conditions:
        pairs: list[Condition] = inputs[name] or []
        inputs[name] = {}
        for column, value in pairs:
            inputs[name].setdefault(column, []).append(value)
    for name in "y", "batch":  # One column is its name, as in the library.
        columns = list(dict.fromkeys(each(inputs.get(name))))
        if name in inputs:
            inputs[name] = columns[0] if len(columns) == 1 else columns or None
    return inputs


def of_dataclass(options: Any, inputs: dict[str, Any]) -> dict[str, Any]:
    """The inputs that are fields of a class of options."""
    return {field.name: inputs[field.name] for field in fields(options) if field.name in inputs}


def reading(inputs: dict[str, Any], **more: Any) -> Reading:
    options = FileOptions(**of_dataclass(FileOptions, inputs) | more)
    with naming(inputs["file"]):
        return read_all(Source(inputs["file"], options))


def headings(
    inputs: dict[str, Any], x_unit: str | None, y_unit: str | None
) -> tuple[str, str, str]:
    """Those of the batch, of x and of y, with their units unless the names hold them already."""
    x = inputs["x"] or ("Time" if inputs.get("times_in_header") else "")
    y = ", ".join(each(inputs["y"])) or "Result"
    batch = " / ".join(each(inputs.get("batch")))
    return batch, x and _with_unit(x, inputs.get("time_unit") or x_unit), _with_unit(y, y_unit)


def _with_unit(name: str, unit: str | None) -> str:
    named = unit and (f"({unit})" in name or (len(unit) > 3 and unit[:-1] in name.casefold()))
    return f"{name} ({unit})" if unit and not named else name


def _finite(value: Any) -> Any:
    """JSON has no infinity, so an open end of the domain is null."""
    if isinstance(value, dict):
        return {name: _finite(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return finite_or_none(value) if isinstance(value, float) else value

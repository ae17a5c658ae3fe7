"""A command's request, and what it found in the shapes that every output is made from."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import Any

from percband_lib._core import Blocks, Record, frozen, frozen_by_name, printable
from percband_lib._core.show.document import Picture
from percband_lib._version import __version__

from ..options import among
from ..reading import LeftOut, each, grouped
from .arguments import overridden

FORMAT_VERSION = 2
_NOT_INPUTS = ("command", "parser", "repeats", "json", "plot", "report", "title", "y_unit")
_CONDITIONS = ("where", "right_censored", "left_censored", "accelerated", "intermediate")


class Request:
    """`inputs` has every option as the library takes it, and `given` those that the user set."""

    def __init__(self, arguments: Namespace) -> None:
        self.command, self.y_unit = arguments.command, arguments.y_unit
        self.notes = list(overridden(arguments))
        self.inputs = {k: v for k, v in vars(arguments).items() if k not in _NOT_INPUTS}
        for name, value in self.inputs.items():
            if name in _CONDITIONS:
                self.inputs[name] = grouped(value or ())
            elif name in ("y", "batch") and value:  # One column is its name, as in the library.
                columns = list(dict.fromkeys(each(value)))
                self.inputs[name] = columns if columns[1:] else columns[0]
        default = arguments.parser.get_default
        self.given = {k: v for k, v in self.inputs.items() if getattr(arguments, k) != default(k)}

    def of(self, options: Any) -> Record:
        """The inputs that are fields of a class of options."""
        return among(options, self.inputs)

    def headings(self, x_unit: str | None, y_unit: str | None) -> tuple[str, str, str]:
        """Those of the batch, of x and of y, with their units unless the names hold them."""
        inputs = self.inputs
        x = inputs["x"] or ("Time" if inputs.get("times_in_header") else "")
        y = _with_unit(", ".join(each(inputs["y"])) or "Result", self.y_unit or y_unit)
        return (
            " / ".join(each(inputs.get("batch"))),
            x and _with_unit(x, inputs.get("time_unit") or x_unit),
            y,
        )


def _with_unit(name: str, unit: str | None) -> str:
    named = unit and (f"({unit})" in name or (len(unit) > 3 and unit[:-1] in name.casefold()))
    return f"{name} ({unit})" if unit and not named else name


@frozen_by_name
class Outcome:
    """The `summary` is printed, and it opens the report. The `details` are built only for that."""

    request: Request
    record: Any
    title: str
    summary: Blocks
    details: Callable[[], Blocks]
    picture: Picture  # The one that stands for the result.
    count: int  # Of the results that were used.
    held: str  # The same, in words.
    left_out: LeftOut
    checksums: Sequence[str | None]  # Of the data, and of any specification.

    @property
    def source(self) -> str:
        inputs = self.request.inputs
        origin = inputs["file"] or "the tablets of Ruberg and Hsu (1992)"
        origin += "".join(f", {k} = {' or '.join(v)}" for k, v in inputs.get("where", {}).items())
        if "spec" not in inputs:
            x = "the header's times" if inputs.get("times_in_header") else inputs["x"]
            y = ", ".join(each(inputs["y"])) or "results"
            origin = f"{y} against {x}, from {origin}" if x else f"{y}, from {origin}"
        return printable(f"{origin}: {self.held}.")

    @property
    def document(self) -> Record:
        return {
            "format_version": FORMAT_VERSION,
            "library_version": __version__,
            "command": self.request.command,
            "inputs": self.request.inputs,
            "data": {"n": self.count, **self.left_out.to_dict()},
            "result": self.record,
        }


@frozen
class Command:
    purpose: str
    add_options: Callable[[ArgumentParser], None]
    analyse: Callable[[Request], Outcome]

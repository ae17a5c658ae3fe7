"""The commands `shelf-life` and `study`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from percband_lib._core.diagnostic import Diagnostic
from ..reading import FileOptions
from ..stability import _for_command as stability
from .arguments import add_declared, add_file, section
from .outcome import Command, Outcome, headings, inputs_of, of_dataclass, reading

_LIMITS = ("lower_limit", "upper_limit")


def _add_analysis(command: ArgumentParser, leave_out: Sequence[str] = ()) -> None:
    add = section(command, "the batches").add_argument
    add(
        "--batch",
        action="append",
        metavar="COL",
        help="the column that names the batches; repeat it to combine columns",
    )
    add(
        "--factor",
        action="append",
        metavar="COL",
        help="a column, such as strength or pack, that may be pooled by tests; repeat it for more",
    )
    add_declared(command, stability.Options, leave_out)
    add_declared(command, stability.Release)


def _add_shelf_life(command: ArgumentParser) -> None:
    add_file(command)
    _add_analysis(command)


def _add_study(command: ArgumentParser) -> None:
    add_file(command)
    section(command, "the study").add_argument(
        "--spec",
        required=True,
        metavar="FILE",
        help="a table with the columns attribute, lower_limit and upper_limit",
    )
    add_declared(command, stability.StudyOptions)
    command.set_defaults(by=[])
    _add_analysis(command, leave_out=_LIMITS)


def _shelf_life(arguments: Namespace, notes: Sequence[Diagnostic]) -> Outcome:
    inputs = inputs_of(arguments)
    # The limits go in as they were typed, since release limits are printed to their decimals.
    typed = {name: Decimal(inputs[name].text) for name in _LIMITS if inputs[name] is not None}
    options = stability.checked_options(**of_dataclass(stability.Options, inputs) | typed)
    release, results = _release(inputs), reading(inputs)
    names = headings(inputs, results.x_unit, arguments.y_unit or results.y_unit)
    found = stability.of_reading(results, options, release, names, notes)
    return Outcome(inputs=inputs, **vars(found))


def _study(arguments: Namespace, notes: Sequence[Diagnostic]) -> Outcome:
    inputs = inputs_of(arguments, conditions=("accelerated", "intermediate"))
    found = stability.of_study(
        files=(inputs["file"], inputs["spec"]),
        request=stability.StudyOptions(**of_dataclass(stability.StudyOptions, inputs)),
        of_file=of_dataclass(FileOptions, inputs),
        common=of_dataclass(stability.Options, inputs),
        release=_release(inputs),
        y_unit=arguments.y_unit,
        notes=notes,
    )
    return Outcome(inputs=inputs, **vars(found))


def _release(inputs: dict[str, Any]) -> stability.Release:
    return stability.Release(**of_dataclass(stability.Release, inputs))


SHELF_LIFE = Command(
    "the time at which a confidence limit meets a specification", _add_shelf_life, _shelf_life
)
STUDY = Command(
    "a product's shelf life: the least over its attributes, strengths and packs", _add_study, _study
)

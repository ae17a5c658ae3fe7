"""The options that the commands share."""

import argparse
import re
from collections.abc import Collection
from functools import partial
from typing import Any, NoReturn

from percband_lib._core import Code, Notes, Option, Record

from ..options import declared
from ..reading import FileOptions, each

Condition = tuple[str, str]


class CommandCode(Code):
    REPEATED_OPTION = "An option that takes one value was given twice, and the last was used."


class _Typed(float):
    """A number that remembers how it was typed."""

    text: str


class _Store(argparse.Action):
    """Keeps the last value, as argparse does, and a list of all, so that none is lost unsaid."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        vars(namespace).setdefault("repeats", {}).setdefault(option, []).append(values)
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working as soon as a similar option was added.
        super().__init__(allow_abbrev=False, **settings)
        # By default argparse takes -inf and -1e3 for options.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)
        self.register("action", None, _Store)
        self.register("type", float, _number)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _number(text: str) -> float:
    try:
        number = _Typed(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number; write a plain number, with a point as its decimal mark"
        ) from None
    number.text = text.strip()
    return number


def overridden(arguments: argparse.Namespace) -> Notes:
    """A note for each option that was given again with another value."""
    for option, values in getattr(arguments, "repeats", {}).items():
        if any(value != values[-1] for value in values):
            if option == "--x":
                raise ValueError(
                    f"the command takes one x; give one. For a band over several, call "
                    f"pb.fit_likelihood({values}, y, data=frame) in Python, or pb.fit_linear"
                )
            shown = [" ".join(map(str, v)) if isinstance(v, list) else str(v) for v in values]
            yield CommandCode.REPEATED_OPTION(
                f"{option} was repeated ({', '.join(shown)}); only the last value was used."
            )


def as_flag(option: Option) -> str:
    """An option with its value, as the user would type it. Double quotes serve in every shell."""
    flag = "--" + option.name.replace("_", "-")
    value = option.value
    if value is None or value is True or value == {}:
        return flag
    if isinstance(value, tuple):
        return " ".join([flag, *(f"{end:.12g}" for end in value)])
    words = (
        [f"{name}={one}" for name in value for one in each(value[name])]
        if isinstance(value, dict)
        else [str(value)]
    )
    return " ".join(
        f"{flag} {word}" if re.fullmatch(r"\w[\w=./%+-]*", word) else f'{flag} "{word}"'
        for word in words
    )


def section(command: argparse.ArgumentParser, title: str) -> Any:
    """The group of options under a title, which is made when it is first asked for."""
    groups = [group for group in command._action_groups if group.title == title]
    return partial(_add, groups[0] if groups else command.add_argument_group(title))


def _add(group: Any, flag: str, help: str = "", **settings: Any) -> None:
    if settings.get("default"):
        help += f"{help and '; '}default: %(default)s"
    group.add_argument(flag, help=help, **settings)


def add_declared(
    command: argparse.ArgumentParser, options: Any, leave_out: Collection[str] = ()
) -> None:
    """A flag for each option that the dataclass declares."""
    for name, default, option in declared(options):
        settings: Record = {
            "word": {"choices": option.choices, "metavar": option.metavar},
            "number": {
                "type": int if isinstance(default, int) else float,
                "metavar": option.metavar,
            },
            "switch": {"action": "store_true"},
            "range": {"type": float, "nargs": 2, "metavar": ("A", "B")},
            "columns": {"action": "append", "metavar": "COL"},
            "conditions": {"action": "append", "type": condition, "metavar": "COL=VALUE"},
        }

        if name not in leave_out:
            add = section(command, option.section)
            add(as_flag(Option(name)), option.help, default=default, **settings[option.kind])


def add_file(command: argparse.ArgumentParser) -> None:
    add = section(command, "the data")
    add("file", "a CSV, TSV or xlsx file", metavar="FILE")
    add_declared(command, FileOptions)


def condition(text: str) -> Condition:
    column, equals, value = text.partition("=")
    if not (equals and column.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} must have the form COL=VALUE")
    return column.strip(), value


def add_outputs(command: argparse.ArgumentParser) -> None:
    add = section(command, "the output")
    add("--json", "print JSON in place of the summary", action="store_true")
    add("--plot", "draw the result in a .png, .svg, .pdf or .jpg file", metavar="FILE")
    add("--report", "write one self-contained page", metavar="FILE.html")
    add("--title", "the report's title, such as the product and the study", metavar="TEXT")
    add("--y-unit", "the unit of the results, for the report and the figure", metavar="TEXT")

"""The analyst's page: do what a `percband` command does, and hand back its blocks and files."""

import argparse
import base64
import contextlib
import io
import tempfile
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from percband_lib._app.cli import run as cli
from percband_lib._app.cli.figures import drawn
from percband_lib._app.cli.outcome import Request
from percband_lib._app.cli.provenance import command_lines
from percband_lib._app.cli.report import report
from percband_lib._app.reading import quote
from percband_lib._core.advice import ArgumentError, Message, Option, message_of, pieces
from percband_lib._core.show.document import Paragraph

from .messages import Labels, Wording


def run(
    words: list[str], files: dict[str, str], limits: list[list[str]], labels: Labels
) -> dict[str, Any]:
    """`limits` are the rows of a specification that was typed, and `files` are in base64."""
    wanted = {"plot": "figure.svg", "report": "report.html"}
    if limits:
        wanted["spec"] = "specification.xlsx"
    made = {flag: _unused(name, files) for flag, name in wanted.items()}
    words = [*words, *(word for flag, name in made.items() for word in (f"--{flag}", name))]
    contents = {name: base64.b64decode(content) for name, content in files.items()}
    arguments, wording = argparse.Namespace(), Wording(labels)
    try:
        if limits:
            contents[made["spec"]] = _specification(limits)
        _parse(words, arguments)
        wording = Wording(labels, partial(cli.named_by_command, arguments))
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            for name, content in contents.items():
                Path(name).write_bytes(content)
            with warnings.catch_warnings(action="ignore"):  # They are among the blocks.
                outcome = cli.COMMANDS[arguments.command].analyse(Request(arguments))
                contents[made["plot"]] = drawn(outcome.picture, "svg")
                speak = partial(cli._as_flag, arguments)  # The report is the command's own.
                contents[made["report"]] = report(outcome, words, arguments.title, speak)
    except ValueError as error:
        return wording.refusal(_about_specification(message_of(error), arguments))
    except Exception as error:  # To let it through would end this Python, which is slow to start.
        return wording.refusal(f"The analysis failed ({type(error).__name__}: {error}).")
    blocks = [Paragraph("Data", outcome.source), *outcome.summary]
    return {
        "commands": command_lines(words),
        "blocks": list(wording.blocks(blocks)),
        "figure": made["plot"],
        "specification": made.get("spec"),
        "files": {name: base64.b64encode(contents[name]).decode() for name in made.values()},
    }


def _parse(words: list[str], arguments: argparse.Namespace) -> None:
    """A value that the parser refuses is refused in the name of its option."""
    try:
        cli.parser().parse_args(words, arguments)
    except ValueError as error:
        if not isinstance(cause := error.__context__, argparse.ArgumentError):
            raise
        name = str(cause.argument_name).removeprefix("--").replace("-", "_")
        raise ArgumentError(Option(name), f": {cause.message}.") from None


def _about_specification(message: str, arguments: argparse.Namespace) -> str:
    """A fault in the specification's own file belongs to that field."""
    first, *rest = pieces(message)
    spec = getattr(arguments, "spec", None)
    if first == f"{spec}: " and spec != arguments.file:
        return Message(Option("spec"), ": ", *rest)
    return message


def _unused(name: str, files: dict[str, str]) -> str:
    while name.casefold() in map(str.casefold, files):
        name = f"new-{name}"
    return name


def _specification(limits: list[list[str]]) -> bytes:
    """The typed limits as a file, for the command that is shown and the report's checksum."""
    from openpyxl import Workbook

    book, content = Workbook(), io.BytesIO()
    book.active.append(["attribute", "lower_limit", "upper_limit", "assay", "unit"])
    for attribute, lower, upper, *rest in limits:
        book.active.append([attribute, *_checked(attribute, lower, upper), *rest])
    for row in book.active.iter_rows():
        for cell in row:
            cell.value = None if cell.value == "" else cell.value
            if isinstance(cell.value, str):
                cell.data_type = "s"  # What was typed is never a formula.
    book.save(content)
    return content.getvalue()


def _checked(attribute: str, *typed: str) -> list[float | str]:
    """The two limits. The reader would name a faulty one by a row that the user has never seen."""
    whose, limits = f": the limits of {quote(attribute)} ", list[float | str](typed)
    for i, text in enumerate(typed):
        if text and not any(map(str.isdigit, text)):
            raise ArgumentError(Option("spec"), f"{whose}must be numbers, and not {quote(text)}.")
        with contextlib.suppress(ValueError):  # The reader also knows "0,5" and "NMT 20 ppm".
            limits[i] = float(text)
    lower, upper = limits
    if isinstance(lower, float) and isinstance(upper, float) and lower >= upper:
        raise ArgumentError(Option("spec"), f"{whose}leave no room; the lower must be the less.")
    return limits

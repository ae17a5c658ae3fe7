"""The analyst's page: look into a file, and run the `percband` command on it."""

import base64
import contextlib
import io
import tempfile
from pathlib import Path
from typing import Any

from . import messages

ROWS_SHOWN = 6
MOST_VALUES = 1000  # of one column, for the form's menus and its table of limits


def preview(content: str, sheet: str | None, encoding: str | None) -> dict[str, Any]:
    from percband_lib._app.reading import preview

    try:
        data = base64.b64decode(content)
        found = preview(data, sheet=sheet or None, encoding=encoding or None, most=MOST_VALUES)
    except ValueError as error:
        return {"error": str(error)}
    for column in found["columns"]:  # As pairs, since JavaScript would sort keys that are numbers.
        column["values"] = list(column["values"].items())
    return found | {"rows": found["rows"][:ROWS_SHOWN]}


def run(
    words: list[str], files: dict[str, str], limits: list[list[str]], fields: messages.Fields
) -> dict[str, Any]:
    """`limits` are the rows of a specification that was typed, and `files` are in base64."""
    from percband_lib._app.cli import main
    from percband_lib._app.cli.provenance import command_lines

    wanted = {"plot": "figure.svg", "report": "report.html"}
    if limits:
        wanted["spec"] = "specification.xlsx"
    made = {flag: _unused(name, files) for flag, name in wanted.items()}
    words = [*words, *(word for flag, name in made.items() for word in (f"--{flag}", name))]
    out, err = io.StringIO(), io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        if limits:
            _write_specification(limits, made["spec"])
        for name, content in files.items():
            Path(name).write_bytes(base64.b64decode(content))
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            has_failed = main(words)
        if has_failed:
            error = err.getvalue().removeprefix("percband: error: ").strip()
            if limits:
                error = messages.about_typed_limits(error, made["spec"], [row[0] for row in limits])
            return {"error": messages.with_labels(error, fields), "flags": messages.flags_in(error)}
        saved = {name: base64.b64encode(Path(name).read_bytes()).decode() for name in made.values()}
    blocks = messages.blocks(out.getvalue())
    for block in blocks:
        block["text"] = messages.with_labels(block["text"], fields)
    return {
        "commands": command_lines(words),
        "summary": blocks,
        "figure": made["plot"],
        "files": saved,
    }


def _unused(name: str, files: dict[str, str]) -> str:
    while name.casefold() in map(str.casefold, files):
        name = f"new-{name}"
    return name


def _write_specification(limits: list[list[str]], name: str) -> None:
    from openpyxl import Workbook

    book = Workbook()
    for row in [["attribute", "lower_limit", "upper_limit", "assay"], *limits]:
        book.active.append([text or None for text in row])
    for row in book.active.iter_rows():
        for cell in filter(lambda cell: cell.value, row):
            cell.data_type = "s"  # What was typed is never a formula.
            if cell.column > 1:
                with contextlib.suppress(ValueError):
                    cell.value = float(cell.value)
    book.save(name)

"""What a saved notebook says. Its code is parsed, and never run."""

import ast
import contextlib
import functools
import json
import re
import warnings
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._course import Problems
from ._form import checked
from ._notebook import PROMPT
from ._problem import Answer, Problem, Values

_HEADING = re.compile(r"\s*#+ *Problem (\d+\.\d+)\b")
_END_OF_QUESTION = re.compile(r"\*\d+ marks? for the values, and \d+ for the words\.\*")


class Cell(NamedTuple):
    kind: str
    source: str
    printed: str
    plots: list[str]  # as PNG, in base 64


@dataclass
class Work:
    """One problem's answers by name, why some of them cannot be used, and the judgement.

    Two versions are the same if those are. The rest is the data, and what the teacher is shown.
    """

    values: Values = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    words: str = ""
    data: Values = field(default_factory=dict, compare=False)
    code: list[str] = field(default_factory=list, compare=False)
    plots: list[str] = field(default_factory=list, compare=False)


def cells_of(notebook: Any) -> list[Cell]:
    """A notebook file holds each text whole, or as a list of lines."""
    cells = []
    for cell in notebook["cells"]:
        outputs = cell.get("outputs", [])
        printed = "".join("".join(output.get("text", "")) for output in outputs)
        bundles = [output.get("data", {}) for output in outputs]
        bundles += (cell.get("attachments") or {}).values()  # pictures pasted into text
        plots = ["".join(bundle["image/png"]) for bundle in bundles if "image/png" in bundle]
        cells.append(Cell(cell["cell_type"], "".join(cell["source"]), printed, plots))
    return cells


def offered(cells: list[Cell], number: str, problem: Problem) -> list[str]:
    """Return those of a problem's answers for which the notebook has a place."""
    quoted = re.compile(rf"""["']{re.escape(number)}["']""")
    code = "\n".join(c.source for c in cells if c.kind == "code" and quoted.search(c.source))
    names = re.findall(r"(\w+)(?:':| *=)", code)  # in the list of forms, or in a call of `answer`
    return [answer.name for answer in problem.answers if answer.name in names]


def read_work(cells: list[Cell], problems: Problems) -> dict[str, Work]:
    """Return the work on each problem. If an answer is given more than once, the last counts."""
    works = {number: Work() for number in problems}
    _read_sections(cells, works)
    for number, work in works.items():
        call = re.compile(rf"""\banswer\(\s*["']{re.escape(number)}["']""")
        for cell in cells:
            if cell.kind == "code" and call.search(cell.source):
                _read_cell(cell, number, problems[number], work)
    return works


def _read_sections(cells: list[Cell], works: dict[str, Work]) -> None:
    """A cell belongs to the problem of the last heading, which may be the student's own."""
    work = Work()  # for what stands above the first problem
    for cell in cells:
        text = cell.source
        if cell.kind == "code":
            assigned = _assignments(text)
            if work.data or not assigned:
                work.code += [text] if text.strip() else []
            work.data = assigned | work.data  # The first value of a name is the one that was given.
        else:
            if (heading := _HEADING.match(text)) and heading[1] in works:
                work, text = works[heading[1]], _END_OF_QUESTION.split(text, maxsplit=1)[-1]
            work.words = f"{work.words}\n\n{text.replace(PROMPT, '').strip()}".strip()
        work.plots += cell.plots


def _parsed(source: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(re.sub(r"(?m)^[%!].*", "", source))  # less Jupyter's own commands
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _assignments(source: str) -> Values:
    """Return the first value that the cell gives to each name, if that is typed out in full."""
    found: Values = {}
    for statement in getattr(_parsed(source), "body", []):
        match statement:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Attribute(attr="array"), [node]) | node):
                with contextlib.suppress(ValueError, TypeError, RecursionError):
                    value = ast.literal_eval(node)
                    json.dumps(value)  # Nothing else can be among a problem's givens.
                    found.setdefault(name, value)
    return found


def _read_cell(cell: Cell, number: str, problem: Problem, work: Work) -> None:
    for answer in problem.answers:
        try:
            value = _value_in(cell, number, answer)
            if value is not None:
                work.values[answer.name] = checked(value, answer.form)
                work.faults.pop(answer.name, None)
        except ValueError as error:
            work.faults[answer.name] = str(error)


def _value_in(cell: Cell, number: str, answer: Answer) -> Any:
    """A typed value counts even if the cell was not run. Any other is taken from its output."""
    arguments = _arguments(cell.source, number)
    node = (arguments or {}).get(answer.name)
    if node is not None:
        with contextlib.suppress(ValueError, TypeError, RecursionError):
            return ast.literal_eval(node)
    start = rf"(?m)^{re.escape(number)} {answer.name} "
    if printed := re.findall(start + r"= (\S+) \(right form\)", cell.printed):
        return printed[-1]
    if refused := re.findall(start + "(needs .*)", cell.printed):
        raise ValueError(refused[-1])
    if arguments is None:
        raise ValueError("cannot be read, since its cell has a syntax error")
    if node is None:
        return None
    if isinstance(node, ast.Name) and isinstance(answer.form, tuple):
        with contextlib.suppress(ValueError):
            return checked(node.id, answer.form)  # a bare word, such as R's TRUE
    raise ValueError("has no saved value, since its cell failed or was not run")


@functools.lru_cache(maxsize=8)
def _arguments(source: str, number: str) -> dict[str | None, ast.expr] | None:
    """The keywords of the cell's calls for this problem, or None if it is not Python."""
    tree = _parsed(source)
    if tree is None:
        return None
    found: dict[str | None, ast.expr] = {}
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Name("answer"), [ast.Constant(problem)]) if problem == number:
                found |= {keyword.arg: keyword.value for keyword in node.keywords}
    return found

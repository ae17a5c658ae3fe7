"""Write the students' files and the teacher's key."""

import csv
import inspect
import io
import itertools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat

from percband_lib import book

from ._course import (
    Case,
    Problems,
    course,
    digest,
    draw,
    find,
    lecture_of,
    require_seed,
    side_by_side,
    solve,
)
from ._notebook import notebook, plain
from ._problem import WRITTEN_MARKS, HomeworkError, Values, planted, public
from ._roster import Roster

Cases = dict[tuple[str, str], Case]  # by the problem's number, and the student's name

CLASS_LIST = "class.json"  # from which the marking learns who has handed in nothing
CASES = "key.json"  # so that the marking need not solve every problem again


def write(
    seed: str, students: dict[str, str], parent: Path, problems: Problems | None = None
) -> Path:
    """Write one set, in a folder of its own so that no other set is overwritten, and return it."""
    require_seed(seed)
    problems, names = problems or course(), list(students.values())
    jobs = {(n, name): (seed, name, n, p.file) for n, p in problems.items() for name in names}
    cases = dict(zip(jobs, side_by_side(_case, [*jobs.values()]), strict=True))
    listed = {
        "seed": digest(seed),
        "files": students,
        "columns": students.columns if isinstance(students, Roster) else {},
        "own": [number for number, problem in problems.items() if problem.file],
    }
    texts = {
        "key.md": _key(seed, names, problems, cases),
        CLASS_LIST: json.dumps(listed),
        CASES: json.dumps([[*whose, *case] for whose, case in cases.items()]),
    }
    for stem, name in students.items():
        texts |= _students_files(seed, stem, name, problems, cases)

    folder = parent / f"set-{digest(texts)[:6]}"
    contents = {folder / name: text.encode() for name, text in texts.items()}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise HomeworkError(f"{path} differs from what would replace it; move it away first.")
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return folder


def _case(seed: str, student: str, number: str, file: Path | None) -> Case:
    problem = find(number, file)
    return solve(problem, draw(problem, seed, student))


def _students_files(
    seed: str, stem: str, name: str, problems: Problems, cases: Cases
) -> dict[str, str]:
    texts = {}
    for lecture, numbers in itertools.groupby(problems, lecture_of):
        place = f"students/lecture-{lecture}/{stem}"
        these = {number: problems[number] for number in numbers}
        givens = {number: cases[number, name].givens for number in these}
        made = notebook(seed, name, lecture, these, givens)
        texts[f"{place}-{lecture}.ipynb"] = nbformat.writes(made) + "\n"
        texts |= {f"{place}-{n}.csv": table for n in these if (table := _data(givens[n]))}
    return texts


def _data(givens: Values) -> str:
    """A problem's observations as CSV. Its settings are few, and are read from the notebook."""
    columns = {name: value for name, value in public(givens).items() if isinstance(value, list)}
    text = io.StringIO()
    if columns:
        csv.writer(text).writerows([list(columns), *itertools.zip_longest(*columns.values())])
    return text.getvalue()


def _key(seed: str, names: list[str], problems: Problems, cases: Cases) -> str:
    parts = [
        "# Homework key",
        f"Keep this file, and the seed, from the students. The seed is: {plain(seed)}",
    ]
    for number, problem in problems.items():
        keys = [cases[number, name].key | planted(cases[number, name].givens) for name in names]
        rows = [
            [plain(name), *map(_entry, key.values())] for name, key in zip(names, keys, strict=True)
        ]
        marks = ", ".join(f"`{answer.name}` {answer.marks}" for answer in problem.answers)
        parts += [
            f"## Problem {number}: {problem.title}",
            problem.question.strip(),
            f"**Marks.** {marks}, and {WRITTEN_MARKS} for the words. {problem.marking}",
            repr(book.table(["Student", *(f"`{name}`" for name in keys[0])], rows, formats=".4f")),
            f"The answers come from this code.\n\n```python\n{_code(problem.solve)}```",
        ]
    return "\n\n".join(parts) + "\n"


def _entry(value: Any) -> Any:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _code(function: Callable[..., Any]) -> str:
    """Return a function's source, after that of the functions of its own file that it calls."""
    used = inspect.getclosurevars(function).globals.values()
    own: list[Any] = [
        f for f in used if inspect.isfunction(f) and f.__module__ == function.__module__
    ]
    return "\n\n".join(map(inspect.getsource, [*own, function]))

"""The problems that are set, and a student's own case of each."""

import dataclasses
import hashlib
import importlib.util
import json
import multiprocessing
import re
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..labels import places
from ..pages import CHAPTERS, toc_pages
from . import _lecture1, _lecture2, _lecture3, _lecture4, _lecture5
from ._form import checked
from ._problem import HomeworkError, Problem, Values, public

Problems = dict[str, Problem]  # by their numbers, such as "1.2"

PROBLEMS: Problems = {
    number: problem
    for lecture in (_lecture1, _lecture2, _lecture3, _lecture4, _lecture5)
    for number, problem in lecture.PROBLEMS.items()
}
_WORTH_A_POOL = 300  # cases, which take longer than the processes do to start


class Case(NamedTuple):
    givens: Values
    key: Values


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def require_seed(seed: str) -> None:
    if not seed.strip():
        raise HomeworkError("SEED is empty; give a number or a phrase that only you know.")


def lecture_of(number: str) -> int:
    return int(number.partition(".")[0])


def in_order(numbers: Any) -> list[str]:
    return sorted(numbers, key=lambda number: [int(part) for part in number.split(".")])


def course(folder: str = "", lectures: str = "") -> Problems:
    """Return the problems of these lectures: those on the book's pages, and the teacher's own."""
    pages = {page.stem for page in toc_pages()}
    absent = {label for label, place in places(CHAPTERS).items() if place.page not in pages}
    problems = {n: problem for n, problem in PROBLEMS.items() if problem.section not in absent}
    problems |= own_problems(folder)
    available = [str(lecture) for lecture in sorted(set(map(lecture_of, problems)))]
    chosen = lectures.replace(",", " ").split() or available
    if not available:
        raise HomeworkError("No page of _toc.yml has a problem; give PROBLEMS, a folder of yours.")
    if not set(chosen) <= set(available):
        raise HomeworkError(f"LECTURES is {lectures!r}; choose from {' '.join(available)}.")
    return {n: problems[n] for n in in_order(problems) if str(lecture_of(n)) in chosen}


def own_problems(folder: str) -> Problems:
    """Return the problems of every Python file in a teacher's folder, if one is given."""
    problems: Problems = {}
    paths = sorted(Path(folder).expanduser().resolve().glob("*.py")) if folder else []
    if folder and not paths:
        raise HomeworkError(f"PROBLEMS is {folder!r}; give a folder that has a Python file.")
    for path in paths:
        for number, problem in _problems_in(path).items():
            if number in problems:
                first = problems[number].file
                raise HomeworkError(f"{first} and {path} both have problem {number}; renumber one.")
            problems[number] = problem
    return problems


@cache
def _problems_in(path: Path) -> Problems:
    spec: Any = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    with _blaming(path):
        spec.loader.exec_module(module)
    found = getattr(module, "PROBLEMS", None)
    if not isinstance(found, dict) or not all(map(_is_entry, found.items())):
        raise HomeworkError(f'{path} needs a dictionary such as PROBLEMS = {{"6.1": Problem(…)}}.')
    return {number: dataclasses.replace(problem, file=path) for number, problem in found.items()}


def _is_entry(entry: tuple[Any, Any]) -> bool:
    number, problem = entry
    is_number = isinstance(number, str) and re.fullmatch(r"[1-9][0-9]*\.[1-9][0-9]*", number)
    return bool(is_number) and isinstance(problem, Problem)


@contextmanager
def _blaming(file: Path | None) -> Iterator[None]:
    """Report an error in a teacher's file in one line."""
    try:
        yield
    except Exception as error:
        if file is None:
            raise
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(file)]
        place = f"{file}{lines[-1] if lines else ''}"
        raise HomeworkError(f"{place}: {type(error).__name__}: {error}") from None


def find(number: str, file: Path | None) -> Problem:
    """Return a problem from what another process can be told of it."""
    return (_problems_in(file) if file else PROBLEMS)[number]


def draw(problem: Problem, seed: str, student: str) -> Values:
    """Return a student's givens. They depend on nobody else, and on no other problem."""
    with _blaming(problem.file):
        givens = problem.draw(np.random.default_rng(int(digest(seed, student, problem.title), 16)))
        return {name: _plain(value) for name, value in givens.items()}


def solve(problem: Problem, givens: Values) -> Case:
    """Find the key. As in a notebook, each list of the givens becomes an array."""
    shown = {k: np.array(v) if isinstance(v, list) else v for k, v in public(givens).items()}
    with _blaming(problem.file):
        key = {name: _plain(value) for name, value in problem.solve(**shown).items()}
        for answer in problem.answers:
            try:
                checked(key.get(answer.name), answer.form)
            except ValueError as error:
                found = f"solve gives {key.get(answer.name)!r} for {answer.name!r}"
                raise ValueError(f"{found}, which {error}") from None
    return Case(givens, key)


def _plain(value: Any) -> Any:
    """NumPy's own types could be stored neither in a notebook's code nor in the key."""
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def side_by_side(job: Callable[..., Any], arguments: list[tuple[Any, ...]]) -> list[Any]:
    """Do a job with each of its lists of arguments, on every core if there are many."""
    if len(arguments) < _WORTH_A_POOL:
        return [job(*each) for each in arguments]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(job, *zip(*arguments, strict=True), chunksize=20))

"""The notebooks that were handed in, and which version of each is marked."""

import dataclasses
import json
import re
from dataclasses import dataclass
from pathlib import Path

from . import _identity
from ._answers import Work, cells_of, offered, read_work
from ._course import PROBLEMS, Problems
from ._files import File, files
from ._identity import Issued
from ._problem import HomeworkError, Problem
from ._uploaders import Uploaders

_LATE = re.compile(r"(?<![a-z])late(?![a-z])", re.IGNORECASE)


@dataclass
class Submission:
    """One notebook. Its dictionaries go by the problems' numbers."""

    file: str
    student: str
    lecture: int
    issued: dict[str, Issued]
    problems: Problems  # each with only the answers that the notebook asked for
    work: dict[str, Work]

    @property
    def is_blank(self) -> bool:
        return not any(work.values or work.faults or work.words for work in self.work.values())


def collect(place: Path, seed: str, own: Problems, report: list[str]) -> list[Submission]:
    """Return every notebook of this seed. `report` gets each file that is passed over."""
    found = []
    for file in files(place, report):
        try:
            found.append(_submission(file, seed, own))
        except ValueError as error:
            report.append(f"{file.name}: not marked, since {error}.")
    return found


def _submission(file: File, seed: str, own: Problems) -> Submission:
    if not file.content.strip():
        raise ValueError("it is empty")
    try:
        notebook = json.loads(file.content)
        cells = cells_of(notebook)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        is_damaged = file.name.lower().endswith(".ipynb")
        raise ValueError("it is damaged" if is_damaged else "it is not a notebook") from None
    student, lecture, issued = _identity.read(
        [cell.source for cell in cells], notebook.get("metadata"), seed
    )
    if issued is None:  # It is from the first release, so only its cells tell.
        issued = {
            number: Issued(answers, data="", is_own=False)
            for number, problem in PROBLEMS.items()
            if number.startswith(f"{lecture}.") and (answers := offered(cells, number, problem))
        }
    if not issued:
        raise ValueError("none of its problems is left in it")
    problems = {number: _as_issued(file, number, issued[number], own) for number in issued}
    return Submission(file.name, student, lecture, issued, problems, read_work(cells, problems))


def _as_issued(file: File, number: str, issued: Issued, own: Problems) -> Problem:
    problem = (own if issued.is_own else PROBLEMS).get(number)
    if problem is None or not set(issued.answers) <= {answer.name for answer in problem.answers}:
        raise HomeworkError(
            f"{file.name} has a problem {number} that asks for {', '.join(issued.answers)}. "
            "Give PROBLEMS, the folder from which it was set."
        )
    answers = [answer for answer in problem.answers if answer.name in issued.answers]
    return dataclasses.replace(problem, answers=answers)


def choose(
    versions: list[Submission], uploaders: Uploaders, notes: dict[str, list[str]]
) -> Submission | None:
    """Return the version of a student's notebook to mark, or None if the teacher must choose.

    The files' times are no guide, since a platform's zip gives them all the time of the download.
    """
    student, theirs = versions[0].student, []
    for version in versions:
        named = uploaders.of(version.file, student, version.lecture)
        if not named or student in named:
            theirs.append(version)
            continue
        note = (
            f"{version.file} is the notebook of {student} under the name of "
            f"{' or '.join(sorted(named))}, so it was not marked"
        )
        for name in student, *named:
            notes[name].append(note)
    answered = [version for version in theirs if not version.is_blank] or theirs[:1]
    if not answered:
        return None
    kept = answered[0]
    if any((other.issued, other.work) != (kept.issued, kept.work) for other in answered):
        names = " and ".join(version.file for version in answered)
        notes[student].append(f"{names} differ, so none was marked; keep one, and run again")
        return None
    notes[student] += _notes_on(kept, [version for version in theirs if version is not kept])
    return kept


def _notes_on(kept: Submission, others: list[Submission]) -> list[str]:
    notes = [
        f"{other.file} has the same answers as {kept.file}"
        if other.work == kept.work
        else f"{other.file} is blank, so {kept.file} was marked"
        for other in others
    ]
    if kept.is_blank:
        notes.append(f"{kept.file} has no answers")
    if _LATE.search(kept.file):
        notes.append(f"{kept.file} is named as late; no marks were taken off")
    return notes

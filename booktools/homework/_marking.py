"""Mark a class."""

import base64
import binascii
import json
from collections import defaultdict
from pathlib import Path

from docutils.nodes import make_id

from ..labels import places
from ..pages import CHAPTERS, settings
from . import _issued, _results, _written
from ._answers import Work
from ._course import Case, digest, own_problems, require_seed
from ._problem import WRITTEN_MARKS, HomeworkError, Problem, planted
from ._results import Record, printable
from ._roster import Roster, stem_of
from ._scoring import key_of, score
from ._submissions import Submission, choose, collect
from ._uploaders import Uploaders
from ._writing import CLASS_LIST


def mark(
    seed: str, submissions: str, build: Path, students: Roster | None = None, problems: str = ""
) -> list[str]:
    """Write the marks in a folder of this seed's own, and return the lines to tell the teacher."""
    require_seed(seed)
    place = Path(submissions).expanduser()
    if not submissions or not place.exists():
        raise HomeworkError(f"SUBMISSIONS is {submissions!r}; give a folder or a zip file.")
    report: list[str] = []
    found = collect(place, seed, own_problems(problems), report)
    if not found:
        advice = f"{place} holds no homework to mark. Check the folder, and the SEED."
        raise HomeworkError("\n".join([*map(printable, report), advice]))
    handed_in = {submission.student for submission in found}
    sets = _sets_of(seed, handed_in, build / "homework")
    students = students or _class_of(sets, handed_in, report)
    records = {name: Record() for name in [*students.values(), *sorted(handed_in)]}
    chosen = _choose_versions(found, students, records)

    folder = build / "marks" / f"seed-{digest(seed)[:6]}"
    marker = _Marker(folder / "written", _issued.cases(seed, sets, chosen))
    for submission in chosen:
        marker.mark_notebook(submission, records[submission.student])
    marker.write_pages()
    _results.write_feedback(folder / "feedback", records)
    numbers = {number for submission in found for number in submission.problems}
    _results.write_table(folder / "marks.csv", _results.table(records, students, numbers), report)

    report += [f"{name}: {'; '.join(r.notes)}." for name, r in records.items() if r.notes]
    report.append(f"Notebooks marked: {len(chosen)}.")
    if marker.waiting:
        report.append(f"Judgements that wait for your marks: {marker.waiting}, in {marker.folder}")
    report += [f"Marks: {folder / 'marks.csv'}", f"Feedback: {folder / 'feedback'}"]
    return list(map(printable, report))


def _sets_of(seed: str, handed_in: set[str], parent: Path) -> list[Path]:
    """The sets of this seed from which somebody has handed in, the oldest first."""
    sets = []
    for path in sorted(parent.glob(f"*/{CLASS_LIST}"), key=lambda path: path.stat().st_mtime):
        listed = json.loads(path.read_bytes())
        if listed["seed"] == digest(seed) and handed_in & set(listed["files"].values()):
            sets.append(path.parent)
    return sets


def _class_of(sets: list[Path], handed_in: set[str], report: list[str]) -> Roster:
    students = Roster()
    for folder in sets:
        listed = json.loads((folder / CLASS_LIST).read_bytes())
        students.update(listed["files"])
        students.columns |= {n: listed["columns"].get(n, {}) for n in listed["files"].values()}
    if not students:
        report.append("No roster was found, so only those who handed in are listed. Give STUDENTS.")
        students.columns = {name: {} for name in handed_in}
    return students


def _choose_versions(
    found: list[Submission], students: Roster, records: dict[str, Record]
) -> list[Submission]:
    """Return at most one notebook for each student and lecture, and note the others."""
    versions = defaultdict(list)
    for submission in found:
        versions[submission.student, submission.lecture].append(submission)
    lectures = sorted({submission.lecture for submission in found})
    notes = {name: record.notes for name, record in records.items()}
    uploaders, chosen = Uploaders(students), []
    for name, record in records.items():
        if name not in students.columns:
            record.notes.append("not on the roster")
        for lecture in lectures:
            if (name, lecture) not in versions:
                record.notes.append(f"nothing for lecture {lecture}")
            elif kept := choose(versions[name, lecture], uploaders, notes):
                chosen.append(kept)
            else:
                record.feedback[lecture] = f"Homework {lecture}: not marked yet."
    return chosen


class _Marker:
    """Marks notebooks, and keeps the pages on which the teacher marks their words."""

    def __init__(self, folder: Path, cases: dict[tuple, _issued.Found]) -> None:
        self.folder, self.cases = folder, cases
        self.pages = {n: _written.read(folder / f"{n}.md") for n in {n for n, _ in cases}}
        self.problems: dict[str, Problem] = {}
        self.waiting = 0  # judgements
        self.places = places(CHAPTERS)
        site = (settings().get("html") or {}).get("baseurl")
        self.site = f"{site.rstrip('/')}/" if site else ""

    def write_pages(self) -> None:
        for number, problem in self.problems.items():
            text = _written.page(number, problem, self.pages[number])
            _results.replace(self.folder / f"{number}.md", text)

    def mark_notebook(self, submission: Submission, record: Record) -> None:
        """A total is given only once every part of it is marked."""
        parts, possible, name = [], 0, f"Homework {submission.lecture}"
        for number, problem in submission.problems.items():
            lines = self._mark_problem(submission, number, record)
            parts.append("\n  ".join([f"Problem {number}: {problem.title}", *lines]))
            possible += WRITTEN_MARKS + sum(answer.marks for answer in problem.answers)
        columns = [f"{n} {part}" for n in submission.problems for part in ("values", "words")]
        if all(column in record.marks for column in columns):
            record.marks[name] = sum(record.marks[column] for column in columns)
            parts.append(f"{name}: {record.marks[name]:g} of {possible}")
        else:
            parts.append(f"{name}: no total yet, since a part is not marked.")
        record.feedback[submission.lecture] = "\n\n".join(parts)
        record.files[submission.lecture] = submission.file

    def _mark_problem(self, submission: Submission, number: str, record: Record) -> list[str]:
        """Enter a problem's marks and notes in the record, and return its feedback."""
        problem, work = submission.problems[number], submission.work[number]
        case, note = self.cases[number, submission.student]
        record.notes += [note] if note else []
        if unread := sorted(work.faults.keys() - work.values.keys()):
            record.notes.append(f"in {number}, {', '.join(unread)} could not be read")
        lines, marks = ["values: not marked yet."], None
        if case:
            marks, lines = score(problem, case, work.values, work.faults)
            record.marks[f"{number} values"] = marks

        self.problems[number] = problem
        key = _key_in_brief(problem, case) if case else "unknown"
        entry = _written.update(self.pages[number], submission.student, key, work.words)
        entry.working = _written.working(work.code, self._save_plots(submission, number, work))
        lines.append(self._mark_words(entry, number, record))
        has_lost_marks = case and marks != sum(answer.marks for answer in problem.answers)
        if has_lost_marks and problem.section in self.places:
            lines.append(self._reading(problem.section))
        return lines

    def _mark_words(self, entry: _written.Entry, number: str, record: Record) -> str:
        if _written.CHANGED in entry.above:
            record.notes.append(f"the words for {number} have changed since you marked them")
        if entry.value is not None:
            record.marks[f"{number} words"] = entry.value
            return f"words: {entry.value:g} of {WRITTEN_MARKS}. {entry.comment}".strip()
        if entry.mark:
            fault = f"is not 0 to {WRITTEN_MARKS}"
            record.notes.append(f"your mark for {number}, {entry.mark!r}, {fault}")
        self.waiting += 1
        return "words: not marked yet."

    def _save_plots(self, submission: Submission, number: str, work: Work) -> list[str]:
        """Return their addresses, as seen from the pages."""
        addresses: list[str] = []
        for plot in work.plots:
            try:
                picture = base64.b64decode(plot)
            except (binascii.Error, ValueError):
                continue
            name = f"{number}-{stem_of(submission.student)}-{len(addresses) + 1}.png"
            _results.replace(self.folder / "plots" / name, picture)
            addresses.append(f"plots/{name}")
        return addresses

    def _reading(self, label: str) -> str:
        place = self.places[label]
        address = f"{self.site}chapters/{place.page}.html#{make_id(place.section)}"
        return f"Read “{place.section}” in the book: {address}"


def _key_in_brief(problem: Problem, case: Case) -> str:
    """What the teacher needs beside a judgement: the verdicts, and anything that was planted."""
    verdicts = [answer for answer in problem.answers if isinstance(answer.form, tuple)]
    parts = [f"`{answer.name}` {key_of(answer, case)}" for answer in verdicts or problem.answers]
    return ", ".join([*parts, *(f"planted {k}: {v}" for k, v in planted(case.givens).items())])

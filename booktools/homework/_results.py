"""What the marking hands back: a row of marks and a page of feedback for each student."""

import csv
import hashlib
import io
import itertools
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ._course import in_order, lecture_of
from ._problem import HomeworkError
from ._roster import Roster, stem_of

_MOODLE = re.compile(r"[^/]*_assignsubmission_file_?")


@dataclass
class Record:
    """One student's marks by their column, and the notes for the teacher.

    The feedback, and the file that was marked, go by the lecture.
    """

    marks: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    feedback: dict[int, str] = field(default_factory=dict)
    files: dict[int, str] = field(default_factory=dict)


def table(records: dict[str, Record], students: Roster, numbers: set[str]) -> str:
    identifiers = list(dict.fromkeys(itertools.chain(*students.columns.values()))) or ["Student"]
    columns = []
    for lecture, these in itertools.groupby(in_order(numbers), lecture_of):
        columns += [f"{n} {part}" for n in these for part in ("values", "words")]
        columns.append(f"Homework {lecture}")
    text = io.StringIO()
    rows = csv.writer(text)
    rows.writerow([*map(_as_text, identifiers), *columns, "Notes"])
    for name, record in records.items():
        known = students.columns.get(name) or {identifiers[0]: name}
        marks = [f"{record.marks[c]:g}" if c in record.marks else "" for c in columns]
        notes = _as_text(printable("; ".join(record.notes)))
        rows.writerow([*(_as_text(known.get(c, "")) for c in identifiers), *marks, notes])
    # Excel reads a file as UTF-8 only if it starts with this mark.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def write_table(path: Path, text: str, report: list[str]) -> None:
    """A table that the teacher has changed is moved aside, and not replaced."""
    checksum = path.with_name(".marks.sha256")
    last = checksum.read_text() if checksum.exists() else None
    if path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() != last:
        names = (path.with_name(f"marks-edited-{i}.csv") for i in itertools.count(1))
        aside = next(name for name in names if not name.exists())
        aside.write_bytes(path.read_bytes())
        report.append(f"You had changed {path.name}, so your version is kept as {aside}")
    replace(path, text)
    checksum.write_text(hashlib.sha256(path.read_bytes()).hexdigest())


def write_feedback(folder: Path, records: dict[str, Record]) -> None:
    """Write a file for each student, and for each lecture a zip with the submissions' folders."""
    returns: dict[int, dict[str, str]] = defaultdict(dict)
    for name, record in records.items():
        heading = f"Feedback for {name}"
        if record.feedback:
            text = "\n\n".join([heading, *record.feedback.values()]) + "\n"
            replace(folder / f"{stem_of(name)}.txt", text)
        for lecture, file in record.files.items():
            if place := _own_folder(file):
                path = f"{place}/feedback-{stem_of(name)}-{lecture}.txt"
                returns[lecture][path] = f"{heading}\n\n{record.feedback[lecture]}\n"
    for earlier in folder.glob("lecture-*.zip"):
        earlier.unlink()
    for lecture, texts in returns.items():
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for path, text in texts.items():
                archive.writestr(path, _encoded(text))
        replace(folder / f"lecture-{lecture}.zip", packed.getvalue())


def _own_folder(file: str) -> str:
    """Moodle knows a student by the name that it gave their folder, however deep the file is."""
    folder = found[0] if (found := _MOODLE.search(file)) else PurePosixPath(file).parent.name
    return "" if folder.lower().endswith((".zip", "..")) or "\\" in folder else folder


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def replace(path: Path, content: str | bytes) -> None:
    """Write beside the file and then move, so that an interruption loses no marks."""
    draft = path.with_name(f".{path.name}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content if isinstance(content, bytes) else _encoded(content))
        draft.replace(path)
    except OSError as error:
        advice = "close any program that has it open, and run again"
        raise HomeworkError(f"Cannot write {path} ({error.strerror}); {advice}.") from None

"""Who the students are, and the name of each one's file."""

import csv
import io
import re
from pathlib import Path

from ._problem import HomeworkError
from ._text import decoded, tidy

MOST_STUDENTS = 1000
MOST_BYTES = 2_000_000
# How a zip, an old Office file and a PDF begin. Names are no guide: Blackboard calls its text .xls.
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")
_ROWS_ABOVE_HEADING = 10
_NAME = re.compile(
    r"(student'?s? ?)?((full|first|last|given|family|middle|sur|fore) ?)?names?|students?"
    r"|(vor|nach)name|(pré)?nom|nombres?|apellidos?|(cog)?nome|姓名|氏名"
)
_IDENTIFIER = re.compile(
    r".*\b(id|identifier|e ?mail|user ?name|login)\b.*|(student|user|net|orgdefined)id|section"
    r"|(student|candidate|matric\w*|registration) ?(number|no|nr)|学号"
)
_NOT_STUDENTS = ("points possible",)  # a row of Canvas's export

Columns = dict[str, str]  # by the roster's own headings


class Roster(dict[str, str]):
    """Names by their files' names. `columns` has each name's cells that a gradebook knows it by."""

    def __init__(self) -> None:
        self.columns: dict[str, Columns] = {}

    def add(self, name: str, columns: Columns) -> None:
        stem = stem_of(name)
        if not stem:
            raise HomeworkError(f"The name {name!r} has no letter or digit to name a file by.")
        if stem in self:
            raise HomeworkError(
                f"{self[stem]!r} and {name!r} would share a file; add something to one name."
            )
        self[stem] = name
        self.columns[name] = columns

    def aliases(self, name: str) -> list[str]:
        """Return what a platform may call a student: their name, username, address or number."""
        cells = self.columns[name]
        parts = [cell for heading, cell in cells.items() if _is(_NAME, heading)]
        own = [
            cell.partition("@")[0]
            for heading, cell in cells.items()
            if _is(_IDENTIFIER, heading) and heading.casefold() != "section"
        ]
        return [name, " ".join(parts), *own]


def stem_of(name: str) -> str:
    return re.sub(r"\W+", "-", name.casefold()).strip("-")[:50]


def roster(students: str) -> Roster:
    """Read the students from their number, a list of names, or an export with a heading."""
    if re.fullmatch(r"[0-9]{1,9}", students):
        count = min(int(students), MOST_STUDENTS + 1)
        listed = [(f"Student {i:03}", Columns()) for i in range(1, count + 1)]
    elif (path := Path(students).expanduser()).is_file():
        listed = _students_in(path)
    else:
        raise HomeworkError(
            f"STUDENTS is {students!r}; give their number, or a file with a name on each line."
        )
    if not 1 <= len(listed) <= MOST_STUDENTS:
        raise HomeworkError(f"STUDENTS is {students!r}; give from 1 to {MOST_STUDENTS} students.")
    found = Roster()
    for name, columns in listed:
        found.add(name, columns)
    return found


def _students_in(path: Path) -> list[tuple[str, Columns]]:
    advice = "save it as CSV in UTF-8, with a student on each line."
    if path.stat().st_size >= MOST_BYTES or path.read_bytes().startswith(_NOT_TEXT):
        raise HomeworkError(f"{path} is not a short text file; {advice}")
    try:
        text, guessed = decoded(path.read_bytes())
        text = text.removeprefix("\ufeff").rstrip("\x1a")
        listed = _under_heading(text) or [(name, {}) for name in _one_a_line(text, path)]
    except (ValueError, csv.Error):
        raise HomeworkError(f"{path} cannot be read; {advice}") from None
    if guessed:
        print(f"{path} was read as {guessed}. If a name looks wrong, {advice}")
    return listed


def _one_a_line(text: str, path: Path) -> list[str]:
    """A line of several cells, such as a surname and a first name, is one student."""
    rows = [next(csv.reader([tidy(line)], skipinitialspace=True)) for line in text.splitlines()]
    names = list(filter(None, (_joined(cells) for cells in rows)))
    has_digit = [bool(re.search(r"\d", name)) for name in names]
    if names and _is_heading(re.split("[,;]", names[0])):
        return []
    if len(names) > 3 and not has_digit[0] and all(has_digit[1:]):
        raise HomeworkError(
            f"The first line of {path}, {names[0]!r}, looks like a heading. Call its column of "
            "names Name and that of identifiers ID, or give that student a number too."
        )
    return names


def _joined(cells: list[str]) -> str:
    return tidy(", ".join(filter(None, cells))).strip('",; ')


def _is(pattern: re.Pattern[str], heading: str) -> bool:
    words = re.sub(r"\(.*\)|[_.:*#-]", " ", heading.casefold())
    return bool(pattern.fullmatch(" ".join(words.split())))


def _is_heading(cells: list[str]) -> bool:
    """One word such as "Nom" in a row with digits is a student's name, and no heading."""
    known = [
        _is(_NAME, cell) or _is(_IDENTIFIER, cell) for cell in cells if cell and "@" not in cell
    ]
    return sum(known) > 1 or (any(known) and not re.search(r"\d", "".join(cells[:2])))


def _under_heading(text: str) -> list[tuple[str, Columns]]:
    """Split at the delimiter that finds the fullest heading."""
    candidates = []
    for delimiter in ",;\t":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        rows = [cells for row in reader if any(cells := [tidy(cell) for cell in row])]
        for place, cells in enumerate(rows[:_ROWS_ABOVE_HEADING]):
            if _is_heading(cells):
                candidates.append((sum(map(bool, cells)), -place, cells, rows[place + 1 :]))
    if not candidates:
        return []
    *_, heading, rows = max(candidates, key=lambda candidate: candidate[:2])
    return _named(heading, rows)


def _named(heading: list[str], rows: list[list[str]]) -> list[tuple[str, Columns]]:
    """A student's name is the cells that hold names. A namesake gets their identifiers too."""
    names = [column for column in heading if _is(_NAME, column)]
    identifiers = [column for column in heading if _is(_IDENTIFIER, column)]
    listed: dict[str, Columns] = {}
    for row in rows:
        if len(heading) == 1:
            row = [_joined(row)]  # as in "Li, Wei", with no quotation marks
        cells = dict(zip(heading, [*row, *[""] * len(heading)], strict=False))
        columns = {column: cells[column] for column in heading if column in names + identifiers}
        name = _joined([cells[column] for column in names]) or _joined(list(columns.values()))
        if not name or name.casefold() in _NOT_STUDENTS or row == heading:
            continue
        if columns in listed.values():
            raise HomeworkError(f"The roster lists {name!r} twice; keep one of the rows.")
        if stem_of(name) in map(stem_of, listed):
            name = _joined([name, *(cells[column] for column in identifiers)])
        listed[name] = columns
    return list(listed.items())

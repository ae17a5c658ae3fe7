"""One page for each problem, on which the teacher reads the judgements and types their marks.

Whatever a student wrote is indented, so it stays text and cannot pass for a line of the teacher's.
"""

import html
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from ._notebook import plain
from ._problem import WRITTEN_MARKS, HomeworkError, Problem
from ._text import decoded

CHANGED = (
    "**These words have changed since you marked them.** Delete this line once you have looked."
)
WORKING = "Their code and plots:"
_ENTRY = re.compile(r"^## Student: (.*)\n", re.MULTILINE)
_MARK = re.compile(r"^Mark:(.*)\n?", re.MULTILINE)


@dataclass
class Entry:
    above: str  # the key and the student's words
    mark: str = ""  # as the teacher typed it
    comment: str = ""
    working: str = ""  # the student's code and plots, which every run writes afresh

    @property
    def value(self) -> float | None:
        """None if there is no mark yet, or none that can be used."""
        found = re.fullmatch(rf"(\d+(?:[.,]\d+)?)(?: ?/ ?{WRITTEN_MARKS})?", self.mark)
        value = float(found[1].replace(",", ".")) if found else None
        return value if value is not None and value <= WRITTEN_MARKS else None

    @property
    def words(self) -> list[str]:
        return " ".join(line for line in self.above.splitlines() if line[:1].isspace()).split()


def read(path: Path) -> dict[str, Entry]:
    if not path.exists():
        return {}
    try:
        text = decoded(path.read_bytes())[0]
    except ValueError:
        raise HomeworkError(f"{path} cannot be read; save it as text in UTF-8.") from None
    entries = {}
    parts = _ENTRY.split(text)
    for name, section in zip(parts[1::2], parts[2::2], strict=True):
        pieces = _MARK.split(section)
        if len(pieces) != 3:
            raise HomeworkError(f"In {path}, {name} needs one line that starts with Mark: in all.")
        above, mark, below = pieces
        comment = below.strip().removeprefix("Comment:").strip()
        above, shown = _without_working(above)
        entries[html.unescape(name.strip())] = Entry(above, mark.strip(), comment, shown)
    return entries


def update(entries: dict[str, Entry], name: str, key: str, words: str) -> Entry:
    """Enter a student's words. What the teacher has typed for them stays."""
    quoted = textwrap.indent(
        "\n".join(textwrap.fill(line, 96) for line in words.splitlines()), "    "
    )
    new = Entry(f"Key: {key}\n\n{quoted or '    (nothing written)'}", mark="" if words else "0")
    old = entries.get(name)
    if old and old.words == new.words:
        return old
    if old:
        new.comment = old.comment
        if old.mark and old.words != ["(nothing", "written)"]:
            new.mark, new.above = old.mark, f"{new.above}\n\n{CHANGED}"
    entries[name] = new
    return new


def working(code: list[str], plots: list[str]) -> str:
    """Return the student's cells, and the plots that have been saved at these addresses."""
    cells = ["\n".join(f"    {line}" for line in cell.splitlines()) for cell in code]
    parts = [*cells, *(f"![A plot]({address})" for address in plots)]
    return "\n\n".join([WORKING, *parts]) if parts else ""


def _without_working(text: str) -> tuple[str, str]:
    """Part the student's code and plots from the rest, which keeps any line of the teacher's."""
    before, _, after = text.partition(f"\n{WORKING}\n")
    theirs = [line for line in after.splitlines() if not line or line.startswith((" ", "![A plot"))]
    notes = [line for line in after.splitlines() if line not in theirs]
    shown = f"{WORKING}\n" + "\n".join(theirs).rstrip() if after else ""
    return "\n\n".join([before.strip("\n"), *notes]), shown


def page(number: str, problem: Problem, entries: dict[str, Entry]) -> str:
    parts = [
        f"# Problem {number}: {problem.title}",
        f"Type each mark, out of {WRITTEN_MARKS}, and any comment for the student. Then run "
        "`make mark` again.",
        problem.question.strip(),
        problem.marking and f"**What to look for.** {problem.marking}",
    ]
    for name, entry in entries.items():
        parts += [f"## Student: {plain(name)}", entry.above, entry.working]
        parts += [f"Mark: {entry.mark}", f"Comment: {entry.comment}"]
    return "\n\n".join(filter(None, parts)) + "\n"

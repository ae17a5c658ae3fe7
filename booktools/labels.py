"""Where each label of the book is, read from the sources of all its pages, built or not."""

import re
from pathlib import Path
from typing import NamedTuple

# A label of a heading, of a directive, of a cell's output, or of a formula.
_LABEL = re.compile(
    r"\((\S+)\)=$|:(?:label|name): (\S+)$|\s.*\bname: (\w+-[\w-]+)|.*\$\$ \((\S+)\)$"
)
_HEADING = re.compile(r"#{1,3} (.+)")


class Place(NamedTuple):
    page: str  # such as "model"
    title: str  # the page's
    section: str  # the title of the section, or else of the page


def places(chapters: Path) -> dict[str, Place]:
    """Return the place of every label in a folder of pages."""
    found: dict[str, Place] = {}
    for page in sorted(chapters.glob("*.md")):
        found |= _places_in(page)
    return found


def _places_in(page: Path) -> dict[str, Place]:
    found: dict[str, Place] = {}
    headings: list[str] = []
    above_heading: list[str] = []
    is_code = False
    for line in page.read_text("utf-8").splitlines():
        is_code ^= line.startswith("```")
        if (heading := _HEADING.match(line)) and not is_code:
            headings.append(heading[1])
            found |= dict.fromkeys(above_heading, Place(page.stem, headings[0], headings[-1]))
            above_heading = []
        elif label := _LABEL.match(line):
            if label[1]:
                above_heading.append(label[1])
            elif headings:
                found[label[label.lastindex or 0]] = Place(page.stem, headings[0], headings[-1])
    return found

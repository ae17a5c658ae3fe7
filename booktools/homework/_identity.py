"""What a notebook says of itself: whose it is, and what it was issued with.

A stamp that only the seed can make vouches for all of that.
"""

import json
from typing import Any, NamedTuple

from ._course import Problems, digest
from ._problem import Values, public

LINE = "# For the marking: "  # It stands in a cell, since some editors drop a notebook's metadata.


class Issued(NamedTuple):
    """One problem as a student got it."""

    answers: list[str]
    data: str  # the fingerprint; the first release recorded none
    is_own: bool  # whether it is from the teacher's folder


class Identity(NamedTuple):
    student: str
    lecture: int
    problems: dict[str, Issued] | None  # by their numbers; the first release listed none


def fingerprint(givens: Values) -> str:
    """Digest the data that a notebook shows."""
    return digest(sorted(public(givens).items()))[:10]


def _stamp(seed: str, student: str, *problems: Any) -> str:
    return digest(seed, student, "stamp", *problems)[:10]


def make(
    seed: str, student: str, lecture: int, problems: Problems, givens: dict[str, Values]
) -> dict[str, Any]:
    """Return the identity of a notebook that has these givens, by their problems' numbers."""
    issued = [
        [
            number,
            [answer.name for answer in problems[number].answers],
            fingerprint(values),
            problems[number].file is not None,
        ]
        for number, values in givens.items()
    ]
    stamp = _stamp(seed, student, lecture, issued)
    return {"student": student, "lecture": lecture, "stamp": stamp, "problems": issued}


def read(sources: list[str], metadata: Any, seed: str) -> Identity:
    """Find the identity in a notebook's cells or its metadata, or raise a ValueError."""
    try:
        lines = (line for source in sources for line in source.splitlines())
        line = next((line for line in lines if line.startswith(LINE)), None)
        found = json.loads(line.removeprefix(LINE)) if line else metadata["percband"]
        student, lecture, issued = str(found["student"]), found["lecture"], found.get("problems")
        if type(lecture) is not int:
            raise TypeError
    except (ValueError, TypeError, KeyError, RecursionError):
        raise ValueError("it does not say whose homework it is, or for which lecture") from None
    vouched_for = () if issued is None else (lecture, issued)
    if found.get("stamp") != _stamp(seed, student, *vouched_for):
        raise ValueError(f"it was not made for {student!r} with this SEED")
    problems = None if issued is None else {number: Issued(*rest) for number, *rest in issued}
    return Identity(student, lecture, problems)

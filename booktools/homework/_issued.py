"""The data that each notebook was issued with, and their key.

They may be stored with the homework, be drawn again, or be read from the notebook. A fingerprint
tells which of those is right, since a later release or another NumPy may draw other data.
"""

import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ._course import Case, draw, find, side_by_side, solve
from ._identity import Issued, fingerprint
from ._problem import HomeworkError, Values, public
from ._submissions import Submission
from ._writing import CASES, CLASS_LIST


class Found(NamedTuple):
    case: Case | None  # None if the problem cannot be marked
    note: str = ""


def cases(seed: str, sets: list[Path], submissions: list[Submission]) -> dict[tuple, Found]:
    """Return what was issued, by the problem's number and the student's name."""
    stored, found, missing = _stored(sets), {}, {}
    for submission in submissions:
        for number, issued in submission.issued.items():
            whose, data = (number, submission.student), submission.work[number].data
            candidates = stored[*whose, issued.is_own, bool(issued.data)]
            if recalled := _recall(number, issued, data, candidates):
                found[whose] = recalled
            else:
                missing[whose] = (seed, *whose, submission.problems[number].file, issued, data)
    return found | dict(zip(missing, side_by_side(_recover, [*missing.values()]), strict=True))


def _stored(sets: list[Path]) -> dict[tuple[str, str, bool, bool], list[Case]]:
    """File the keys also by whether a problem is the teacher's, and whether it has fingerprints."""
    stored = defaultdict(list)
    for folder in sets:
        own = json.loads((folder / CLASS_LIST).read_bytes()).get("own")  # not in the first release
        rows = json.loads((folder / CASES).read_bytes()) if (folder / CASES).exists() else []
        for number, name, givens, key in rows:
            stored[number, name, number in (own or ()), own is not None].append(Case(givens, key))
    return stored


def _recall(number: str, issued: Issued, data: Values, stored: list[Case]) -> Found | None:
    """The newest key is taken, since the teacher may have mended a problem's solution."""
    if issued.data:
        stored = [case for case in stored if fingerprint(case.givens) == issued.data]
    return _compared(number, stored[-1], data) if stored else None


def _compared(number: str, case: Case, data: Values) -> Found:
    if _has_data(case.givens, data):
        return Found(case)
    return Found(case, f"the data of {number} were changed, and those issued were used to mark it")


def _has_data(givens: Values, data: Values) -> bool:
    return fingerprint(givens) == fingerprint({name: data.get(name) for name in givens})


def _recover(
    seed: str, number: str, student: str, file: Path | None, issued: Issued, data: Values
) -> Found:
    problem = find(number, file)
    drawn = draw(problem, seed, student)
    if fingerprint(drawn) == issued.data or (not issued.data and _has_data(drawn, data)):
        return _compared(number, solve(problem, drawn), data)
    shown = {name: data.get(name) for name in public(drawn)}
    unknown = Found(None, f"{number} was not marked, since the data that were issued are not in it")
    if issued.data and fingerprint(shown) != issued.data:
        return unknown
    try:
        case = solve(problem, shown)
    except (HomeworkError, ValueError, TypeError, LookupError, ArithmeticError):
        return unknown
    note = f"{number} was marked on the notebook's own data, which this SEED does not give here"
    return Found(case, "" if issued.data else note)

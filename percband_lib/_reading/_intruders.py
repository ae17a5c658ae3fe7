"""Rows that stand among the results and are none: a second header, or a summary."""

import re
from collections.abc import Sequence

from ._numbers import rough_value
from ._sheet import fold, quote

_WORD = r"(?:sub)?totals?|sum|mean|average|avg|median|min|minimum|maximum"  # Max is also a name.
_ANYWHERE = re.compile(rf"\b(?:{_WORD})\b", re.IGNORECASE)
_SUMMARY = re.compile(rf"(?:(?P<group>.+) )?(?:{_WORD})\.?(?: ?\(.*\)| of \d+)? ?:?")


class Intruders:
    """Checks the rows below a header, in their order."""

    def __init__(self, header: list[str], columns: Sequence[int], picked: Sequence[int]) -> None:
        """`columns` are x, y and perhaps the batch. The user has chosen the labels in `picked`."""
        self._names = set(map(fold, header)) - {""}
        self._x, self._picked = columns[0], set(picked)
        self._labels = {*range(max(columns[:2])), *columns[2:]}  # Other columns hold remarks.
        self._before: list[str] | None = None

    def check_not_header(self, number: int, cells: list[str]) -> None:
        if self._x < len(cells) and rough_value(cells[self._x]) is not None:
            return
        if len(self._names.intersection(map(fold, cells))) > 1:
            raise ValueError(
                f"row {number} repeats the header, wholly or in part; keep one table, with one "
                "header"
            )

    def check_not_summary(self, number: int, cells: list[str]) -> None:
        before, self._before = self._before, cells
        # The first label may well be "Total", for total impurities, and then all the others are.
        if before is None or not _ANYWHERE.search(" ".join(cells)):
            return
        for i, cell in enumerate(cells):
            label, above = fold(cell), fold(before[i]) if i < len(before) else ""
            match = _SUMMARY.fullmatch(label)
            if not match or label == above or i in self._picked:
                continue
            if match["group"] not in (None, "grand", "overall", "batch", "lot", above):
                continue
            # A remark may be a grade, but the average of replicates stands at their time.
            if label == "average" and i not in self._labels and cells[self._x] != before[self._x]:
                continue
            raise ValueError(
                f"row {number} is a summary ({quote(cell)}); delete that row, or pick the rows "
                "that you want with where"
            )

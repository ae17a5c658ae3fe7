"""The account of every row of a file that no analysis used."""

from collections.abc import Sequence

from percband_lib._core import Record, frozen

from .cells import row_list

_REASONS = {
    "not_picked": "not selected",
    "other_condition": "at the accelerated or intermediate condition",
    "no_specification": "with no specification",
    "not_analysed": "in an analysis that failed",
    "below_limit": "below the limit of quantitation",
}


@frozen
class LeftOut:
    skipped_rows: tuple[int, ...]  # Those with no x or y.
    others: dict[str, int]  # How many there are for each of the other reasons.

    def to_dict(self) -> Record:
        reasons = {"skipped": len(self.skipped_rows)} | self.others
        return {
            "skipped": reasons["skipped"],
            "skipped_rows": self.skipped_rows,
            "left_out": sum(reasons.values()),
            "left_out_by_reason": {reason: count for reason, count in reasons.items() if count},
        }

    def __str__(self) -> str:
        parts = [skipped_text(self.skipped_rows)] if self.skipped_rows else []
        counts = [f"{_rows(n)} {_REASONS[reason]}" for reason, n in self.others.items() if n]
        if counts:
            parts.append(f"left out {', '.join(counts)}")
        return "; ".join(parts) or "no row left out"


def skipped_text(rows: Sequence[int]) -> str:
    return f"skipped {_rows(len(rows))} with no x or y ({row_list(rows, 20)})"


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"

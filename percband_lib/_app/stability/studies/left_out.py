"""The results and rows that no analysis of a study used."""

from collections.abc import Sequence

from percband_lib._core import Notes

from ...reading import (
    FileCode,
    Source,
    row_list,
)
from .analysis import Analysis
from .parts import Part


def empty_cells(analyses: Sequence[Analysis], skipped: set[int]) -> Notes:
    """Where attributes are columns, a row may lack one result and still be used for the others."""
    gaps: dict[str, set[int]] = {}
    for analysis in analyses:
        if analysis.table and (rows := set(analysis.table.skipped_rows) - skipped):
            gaps.setdefault(analysis.attribute, set()).update(rows)
    if gaps:
        places = (f"{name} in {row_list(sorted(rows), 5)}" for name, rows in gaps.items())
        yield FileCode.EMPTY_CELLS(
            f"Empty cells among the results were left out: {'; '.join(places)}."
        )


def unused_rows(
    source: Source, parts: Sequence[Part], analyses: Sequence[Analysis], skipped: set[int]
) -> dict[str, int]:
    """How many of the long-term rows no analysis used, by the first reason that applies."""
    unused, dropped, failed = {number for number, _ in source.rows} - skipped, set(), set()
    for part, analysis in zip(parts, analyses, strict=True):
        if analysis.table:
            unused.difference_update(analysis.table.rows.tolist())
            dropped |= analysis.table._dropped_rows
        else:
            failed |= {number for number, _ in part.rows}
    return {
        "no_specification": len(unused - failed - dropped),
        "not_analysed": len(unused & failed),
        "below_limit": len(unused & dropped - failed),
    }

"""The results and rows that no analysis of a study used."""

from collections.abc import Sequence

from percband_lib._core import Notes

from ...reading import (
    FileCode,
    Source,
    grouped,
    numbers_of,
    row_list,
)
from .analysis import Analysis
from .parts import Part


def empty_cells(analyses: Sequence[Analysis], skipped: set[int]) -> Notes:
    """Where attributes are columns, a row may lack one result and still be used for the others."""
    tables = ((one.attribute, one.table) for one in analyses if one.table)
    gaps = grouped((name, n) for name, table in tables for n in set(table.skipped_rows) - skipped)
    if gaps:
        places = (f"{name} in {row_list(sorted(rows), 5)}" for name, rows in gaps.items())
        yield FileCode.EMPTY_CELLS(
            f"Empty cells among the results were left out: {'; '.join(places)}."
        )


def unused_rows(
    source: Source, parts: Sequence[Part], analyses: Sequence[Analysis], skipped: set[int]
) -> dict[str, int]:
    """How many of the long-term rows no analysis used, by the first reason that applies."""
    unused, dropped, failed = set(numbers_of(source.rows)) - skipped, set(), set()
    for part, analysis in zip(parts, analyses, strict=True):
        if analysis.table:
            unused.difference_update(analysis.table.rows.tolist())
            dropped |= analysis.table._dropped_rows
        else:
            failed.update(numbers_of(part.rows))
    return {
        "no_specification": len(unused - failed - dropped),
        "not_analysed": len(unused & failed),
        "below_limit": len(unused & dropped - failed),
    }

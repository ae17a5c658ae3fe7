"""Facts about the rows used, which the user must hear and only the user can judge."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from operator import eq
from statistics import median

from percband_lib._core import Array, Diagnostic, Notes, Option

from .cells import fold, grouped, listing, quote, row_list, tidy
from .codes import FileCode
from .dates import is_date
from .marks import reads_as_censored
from .numbers import quantity
from .results import below_limit
from .sheet import Row, Selection, Sheet, cells_at, having, numbers_of
from .times import is_zero

MOST_LABELS = 20  # A column with more values than this is no label of a condition.
MOST_MEASURES = 4  # More decimals or dates than this are most often measured, and no labels.
MOST_NOTES = 4
_CHOICES = {
    "where": "are different populations, pick one",
    "factors": "are strengths or packs, test them as a factor",
    "group": "are populations that were set beforehand, such as suppliers, fit each",
    "batch": "are batches, name them",
    "x": "are a stress or a time, fit a line in them",
    "right_censored": "mark run-outs or non-detects, keep every row and mark those, as",
}


def margin_rows(rows: Selection) -> Notes:
    if rows:
        texts = listing((tidy(" ".join(cells)) for _, cells in rows), most=3)
        yield FileCode.MARGIN_ROWS(
            f"Left out as no result: {row_list(numbers_of(rows))} ({texts})."
        )


def hidden_rows(sheet: Sheet, rows: Selection) -> Notes:
    if hidden := [number for number, _ in rows if number in sheet.hidden]:
        yield FileCode.HIDDEN_ROWS(
            f"The workbook has {row_list(hidden)} hidden or filtered out. Hidden rows were used "
            "like the others.",
            "Delete any that do not belong.",
        )


def lost_zero(x: int, rows: Selection, body: Selection) -> Notes:
    if not having(x, rows, is_zero) and having(x, body, is_zero):
        yield FileCode.TIME_ZERO(
            "The rows picked have no time 0, though the file has.",
            "If the initial results are shared, label them 'Initial'.",
        )


def short_rows(sheet: Sheet, rows: Selection) -> Notes:
    """If most rows are short, it is the few long ones that are reported, by their last column."""
    widths = Counter(len(cells) for _, cells in rows)
    named = max(i for i, name in enumerate(sheet.names) if name.strip()) + 1
    usual = min(named, max(widths, key=lambda width: (widths[width], width), default=0))
    if sheet.delimiter and (short := [number for number, cells in rows if len(cells) < usual]):
        yield FileCode.SHORT_ROWS(
            f"There are fewer cells in {row_list(short)} than in the others. If one is missing "
            "before the end, the cells after it were read under the wrong names."
        )


def other_columns(
    sheet: Sheet,
    groups: Sequence[Selection],
    used: Collection[int],
    known: Sequence[Callable[[Row], object]],
    batch: Sequence[int],
    advisable: Collection[str],
) -> Notes:
    """Columns that the user did not name, and that tell apart rows which are analysed together.

    A column that only restates one of the things that are `known` of a row is passed over.
    """
    rows = list(chain(*groups))
    numbers = numbers_of(rows)
    # Columns that change together, such as a test and its unit, share a note.
    labels = []
    sparse = []
    for index in sheet.others(used):
        raw = cells_at(index, rows)
        tidied = {cell: tidy(cell) for cell in set(raw)}
        cells = [tidied[cell] for cell in raw]
        name = sheet.heading(index)
        if not any(len({tidied[c] for c in cells_at(index, group)}) > 1 for group in groups):
            continue
        if 2 * cells.count("") > len(cells):
            sparse.append((name, _sparse(name, cells, numbers, sheet.delimiter, advisable)))
        elif _are_labels(cells) and not _dates_each_batch(cells, rows, batch):
            pattern = tuple(_pattern(cells))
            if not any(all(map(eq, pattern, _pattern(map(fact, rows)))) for fact in known):
                labels.append((pattern, (name, cells)))
    mixed = [
        (columns[0][0], _mixed(columns, numbers, advisable))
        for columns in sorted(grouped(labels).values(), key=lambda columns: len(set(columns[0][1])))
    ]
    for found, code, fact in (
        (mixed, FileCode.MIXED_COLUMN, "take a few values"),
        (sparse, FileCode.SPARSE_COLUMN, "are filled in only a few rows"),
    ):
        shown = len(found) if len(found) <= MOST_NOTES + 1 else MOST_NOTES
        yield from (note for _, note in found[:shown])
        if found[shown:]:
            yield code(f"These columns also {fact}: {listing(name for name, _ in found[shown:])}.")


def _pattern(cells: Iterable[object]) -> Iterator[int]:
    codes: dict[object, int] = {}
    return (codes.setdefault(cell, len(codes)) for cell in cells)


def _are_labels(cells: Sequence[str]) -> bool:
    values = Counter(cells)
    if len(values) > min(MOST_LABELS, max(3, len(cells) // 2 + 1)):
        return False
    figures = [found.figure for value in values if (found := quantity(value)) and not found.unit]
    fractions = any("." in figure or "," in figure for figure in figures)
    # The levels of a design recur about equally often, while a measurement's extremes are rare.
    counts = sorted(values.values())[1:]  # One may be a stray row.
    measured = fractions and counts[0] < max(3, median(counts) / 2)
    return sum(map(is_date, values)) + measured * len(figures) <= MOST_MEASURES


def _dates_each_batch(cells: Sequence[str], rows: Selection, batch: Sequence[int]) -> bool:
    """Whether a column holds one date for each batch, such as that of its manufacture."""
    if not batch or not all(map(is_date, set(cells))):
        return False
    lots = list(zip(*(cells_at(index, rows) for index in batch), strict=True))
    return len(set(zip(lots, cells, strict=True))) == len(set(lots))


def _sparse(
    name: str,
    cells: list[str],
    numbers: list[int],
    delimiter: str | None,
    advisable: Collection[str],
) -> Diagnostic:
    held = [cell for cell in cells if cell]
    rows = row_list([number for number, cell in zip(numbers, cells, strict=True) if cell])
    note = f"Column {quote(name)} is filled only in {rows} ({listing(dict.fromkeys(held), 5)})."
    if delimiter == "," and any(map(str.isdigit, held)):
        note += " A decimal comma typed in the cell before would spill like that."
    advice = f"If they {_CHOICES['right_censored']} with ", Option("right_censored", {}), "."
    return FileCode.SPARSE_COLUMN(note, *advice * ("right_censored" in advisable))


def _mixed(
    columns: list[tuple[str, list[str]]], numbers: list[int], advisable: Collection[str]
) -> Diagnostic:
    (name, cells), *others = columns
    counts = Counter(cells).most_common()
    parts = [
        f"{quote(value) if value else 'blank'} "
        + (f"({count} rows)" if count > 1 else f"(row {numbers[cells.index(value)]})")
        for value, count in counts
    ]
    if len(parts) > 8:  # A stray row is among the rarest.
        parts[4:-3] = [f"{len(parts) - 7} more"]
    also = ""
    if others:
        shown = (f"{quote(n)} ({listing(dict.fromkeys(c), 3)})" for n, c in others[:3])
        also = f" With it vary {', '.join(shown)}{', ...' if len(others) > 3 else ''}."
    # To pick one batch, or one mode of failure, would leave out results that belong.
    values = {"where": {name: next(value for value, _ in counts if value)}, "right_censored": {}}
    apt = {"right_censored": len(counts) == 2, "x": all(map(quantity, dict(counts)))}
    if re.search(r"\b(batch|lot)", fold(name)):
        advisable = {"batch"}.intersection(advisable)
    elif "right_censored" in advisable and any(map(reads_as_censored, dict(counts))):
        advisable, apt = ["right_censored"], {}
    advice = list[str]()
    for option in advisable:
        if apt.get(option, True):
            advice += (
                f"If they {_CHOICES[option]} with ",
                Option(option, values.get(option, name)),
                ". ",
            )
    return FileCode.MIXED_COLUMN(
        f"The rows used mix values of {quote(name)}: {', '.join(parts)}.{also}",
        *advice,
        "Replicates, and modes of failure, need nothing.",
    )


def repeated_rows(x: Array, cells: Sequence[str], batch: Sequence[str] | None) -> Notes:
    counts = Counter(zip(batch or [""] * len(x), x.tolist(), cells, strict=True))
    single = {name for (name, _, _), count in counts.items() if count == 1}
    results = Counter(name for name, _ in {(name, cell) for name, _, cell in counts})
    # Replicates of a result that hardly changes are alike by nature.
    doubled = [name for name in sorted(results) if name not in single and results[name] > 2]
    if doubled:
        whose = f" of {listing(doubled, 5)}" if len(doubled) < len(results) else ""
        yield FileCode.REPEATED_ROWS(
            f"Every row{whose} is repeated, with the same time and result. If they were pasted "
            "twice, the limits are too narrow.",
            "Delete any copies.",
        )


def lone_batches(x: Array, rows: Sequence[int], batch: Sequence[str] | None) -> Notes:
    """A summary row that is labelled in the batch's column passes for a batch with one time."""
    if batch is None:
        return
    times = Counter(name for name, _ in set(zip(batch, x.tolist(), strict=True)))
    lone = [(name, row) for name, row in zip(batch, rows, strict=True) if times[name] == 1]
    if lone and max(times.values()) > 2:
        names = listing(dict.fromkeys(name for name, _ in lone), 5)
        yield FileCode.SUMMARY_ROWS(
            f"There is only one time for {names} ({row_list(sorted({row for _, row in lone}))}).",
            "If that is a summary and no batch, leave it out.",
        )


def columns_without_a_time(
    sheet: Sheet, rows: Selection, used: Collection[int], results: Collection[int]
) -> Notes:
    """Where times are headings, a column of results under another heading is not read."""

    def units(index: int) -> set[str]:
        found = (quantity(cell) or below_limit(cell) for cell in set(cells_at(index, rows)))
        return {fold(result.unit) for result in found if result}

    like_results = {""}.union(*map(units, results))  # So 25C, or 10 mg among percentages, is none.

    if unread := [
        sheet.heading(index) for index in sheet.others(used) if units(index) & like_results
    ]:
        yield FileCode.UNREAD_COLUMN(
            f"The numbers under {listing(unread, 5)} were not read: the heading is no time."
        )

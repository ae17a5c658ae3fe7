"""Labels in a table: picking rows by them, and naming batches and groups."""

import re
from collections.abc import Iterable, Sequence

from percband_lib._core import ArgumentError, Texts

from .cells import Column, Stored, fold, is_failure, listing, quote, stored, tidy
from .numbers import parse

_PLAIN_NUMBER = re.compile(r"-?\d+[.,]\d+")


def label_key(text: str) -> str:
    """25, 25.0 and 25,0 are one label; lots 1.1 and 1.10, or 7 and 007, are not."""
    text = fold(text)
    if _PLAIN_NUMBER.fullmatch(text):
        whole, fraction = re.split("[.,]", text)
        return f"{whole}.{fraction}" if fraction.strip("0") else whole
    return text


def matching(column: Column, wanted: object, advice: Sequence[str] = ()) -> set[str]:
    """The distinct cells that one entry of `where` picks. A value that no row has is refused."""
    several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    shown: dict[object, list[str]] = {}
    unformatted: dict[str, list[str]] = {}
    for cell in column.counts:
        key = label_key(cell)
        shown.setdefault(key, []).append(cell)
        if (number := parse(cell if isinstance(cell, Stored) else key, ".")) is not None:
            shown.setdefault(number, []).append(cell)
        if isinstance(cell, Stored):
            unformatted.setdefault(stored(cell.value), []).append(cell)
    picked: set[str] = set()
    for value in wanted if several else [wanted]:  # type: ignore[attr-defined]
        key = label_key(str(value))
        equal = shown.get(value, []) if isinstance(value, int | float) else []
        cells = shown.get(key, []) + equal or unformatted.get(key, [])
        if not cells and column.cells:
            present = listing(dict.fromkeys(filter(None, map(tidy, column.counts))))
            place = f"{quote(str(value))} in column {quote(column.headings[0])}"
            held = f"its values are {present}" if present else "the column is empty"
            raise ArgumentError(f"no row has {place}; {held}", *advice)
        picked.update(cells)
    return picked


def to_labels(column: Column, noun: str = "batch", merge: bool = False) -> list[str]:
    """Each cell's label. Spellings of one label are refused or, with `merge`, take the first."""
    labels: Texts = {}
    spellings: Texts = {}
    for cell in column.counts:
        label = tidy(cell)
        if not label:
            raise column.error(cell, f"is empty; name the {noun} in every row")
        if is_failure(cell):
            raise column.error(cell, f"names no {noun}; enter its name in place of the formula")
        other = labels[cell] = spellings.setdefault(label_key(label), label)
        if other != label and not merge:
            raise column.error(
                cell, f"may or may not be the {noun} {quote(other)}; spell each {noun} in one way"
            )
    return [labels[cell] for cell in column.cells]

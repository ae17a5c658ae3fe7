"""Rows from CSV and TSV: the encoding, the delimiter and the quotes."""

import codecs
import csv
import io
from collections.abc import Iterator, Sequence
from itertools import count

from ._sheet import MAX_ROWS, HeaderSearch, Row, Sheet, too_large

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_delimited(content: bytes, names: Sequence[str]) -> Sheet:
    """Split a text file at the delimiter under which a row holds all the names."""
    text = _decode(content).rstrip("\x1a")  # old Windows programs end a file with Ctrl-Z
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise too_large(f"it has more than the limit of {MAX_ROWS:,} rows")
    search = HeaderSearch(names)
    lines = io.StringIO(text, newline="")
    for delimiter in ",;\t":
        lines.seek(0)
        if found := search.find(_title_rows(lines, delimiter)):
            number, header = found
            return Sheet(header, _data_rows(lines, delimiter, number + 1), delimiter)
    raise search.failure()


def _decode(content: bytes) -> str:
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:200]:
        # Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
        big_endian = content[:200:2].count(0) > content[1:200:2].count(0)
        encodings = ["utf-16-be" if big_endian else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise ValueError(
        "it is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV (UTF-8) or xlsx"
    )


def _title_rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    """Read leniently: a title may hold anything, and the delimiter is only a guess so far."""
    try:
        yield from enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1)
    except csv.Error:
        return


def _data_rows(lines: Iterator[str], delimiter: str, first: int) -> Iterator[Row]:
    """Read strictly, or an unclosed quote would swallow the rest of the file."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    for number in count(first):
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise ValueError(
                f"row {number} cannot be split into cells ({error}); "
                "look there for a stray or unclosed quotation mark"
            ) from None
        if cells is None:
            return
        yield number, cells

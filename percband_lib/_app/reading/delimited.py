"""Rows from CSV and TSV: the encoding, the delimiter and the quotes."""

import csv
import io
from collections.abc import Iterator

from charset_normalizer import from_bytes

from percband_lib._core import ArgumentError, Option, bad_value

from .sheet import (
    ENCODING_ADVICE,
    MAX_BYTES,
    MAX_ROWS,
    HeaderSearch,
    Row,
    Sheet,
    filled,
    too_large,
)

# In the order of preference. Those of rank 0 prove themselves; the others are a guess.
_RANK = {"utf_8": 0, "utf_16": 0, "utf_32": 0, "cp1252": 1, "utf_16_le": 2, "utf_16_be": 2}


def read_delimited(content: bytes, search: HeaderSearch, encoding: str | None) -> Sheet:
    """Split a text file at the delimiter under which a row holds all the names."""
    text, guessed = (
        _detect_text(content) if encoding is None else (_decode(content, encoding), None)
    )
    text = text.removeprefix("\ufeff").rstrip("\x1a")  # Old programs end a file with Ctrl-Z.
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise too_large(f"it has more than the limit of {MAX_ROWS:,} rows")
    lines = io.StringIO(text, newline="")
    for delimiter in ",;\t":
        lines.seek(0)
        if header := search.find(_title_rows(lines, delimiter)):
            # One column has no delimiter, so a comma in it is part of a number.
            delimiter = ";" if len(header[1]) == 1 else delimiter
            rows = filled(_data_rows(lines, delimiter, header[0] + 1))
            if len(rows) * len(header[1]) > MAX_BYTES:  # Short rows cost time but no bytes.
                raise too_large(f"it spans more than the limit of {MAX_BYTES:,} cells")
            return Sheet(header, rows, delimiter, guessed)
    raise search.failure(*(ENCODING_ADVICE if guessed else ()))


def _detect_text(content: bytes) -> tuple[str, str | None]:
    """The text, and its encoding if that is a guess."""
    found = from_bytes(content, cp_isolation=[*_RANK], threshold=float("inf"))
    if not found:
        raise ArgumentError(
            "it is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV (UTF-8), or name "
            "its code page with ",
            Option("encoding"),
        )
    # The library ranks by likeness to prose, by which "Mês,Condição" in UTF-8 is Windows-1252.
    # UTF-16 that is read byte by byte is full of zeros.
    best = min(found, key=lambda m: (str(m).count("\0") > len(content) / 8, _RANK[m.encoding]))
    return str(best), best.encoding if _RANK[best.encoding] else None


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, UnicodeError) as error:
        problem = "is unknown" if isinstance(error, LookupError) else "does not fit the file"
        raise bad_value(
            "encoding",
            encoding,
            f", which {problem}; name its code page, such as cp1251, gbk or shift_jis",
        ) from None


def _title_rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    """Read leniently: a title may hold anything, and the delimiter is only a guess so far."""
    try:
        yield from enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1)
    except csv.Error:
        return


def _data_rows(lines: Iterator[str], delimiter: str, first: int) -> Iterator[Row]:
    """Read strictly, or an unclosed quote would swallow the rest of the file."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first - 1
    try:
        for number, cells in enumerate(reader, first):
            yield number, cells
    except csv.Error as error:
        raise ValueError(
            f"row {number + 1} cannot be split into cells ({error}); "
            "look there for a stray or unclosed quotation mark"
        ) from None

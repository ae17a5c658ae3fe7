"""Rows from an xlsx workbook, through openpyxl (which parses its XML with defusedxml)."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from defusedxml.ElementTree import fromstring
from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from percband_lib._core import ArgumentError, Option, Record

from .cells import UNSAVED_FORMULA, fold, listing
from .formats import as_shown
from .sheet import MAX_BYTES, MAX_ROWS, HeaderSearch, Row, Sheet, filled, too_large

MAX_CELLS = 10_000_000  # counts the gaps in a row too, which cost time but no bytes
_TRUE = ("1", "true")
# Built-in formats for dates and times in Chinese, Japanese, Korean and Thai. openpyxl lacks them.
_ASIAN_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}

# Sound exports often lack styles. This is set once, as catch_warnings is not safe in threads.
warnings.filterwarnings("ignore", "Workbook contains no", module="openpyxl")


class Workbook:
    def __init__(self, content: bytes) -> None:
        plain = _unpack(content)
        self._uncalculated = _awaits_calculation(plain)
        self._cells_left = MAX_CELLS
        self._merged: dict[str, list[tuple[int, int, int]]] = {}
        with _parsing():
            self._book = load_workbook(plain, read_only=True, data_only=True, keep_links=False)
        self.titles: list[str] = [sheet.title for sheet in self._book.worksheets]
        self.visible = [t for t in self.titles if self._book[t].sheet_state == "visible"]

    def read(self, search: HeaderSearch, sheet: str | int | None) -> Sheet:
        """The named sheet, or else the only one with the header. Visible ones come first."""
        others = [title for title in self.titles if title not in self.visible]
        for titles in (self.visible, others) if sheet is None else (self._named(sheet),):
            found = []
            for title in titles:
                hidden: set[int] = set()
                rows = self._rows(title, hidden)
                if header := search.find(rows):
                    found.append((title, header, rows, hidden))
            if len(found) > 1:
                sheets = listing(title for title, *_ in found)
                raise ArgumentError(
                    f"the sheets {sheets} all have these columns; choose one with ", Option("sheet")
                )
            for title, header, rows, hidden in found:
                body = filled(rows)
                merged = self._merged.get(title, ())
                return Sheet(header, body, title=title, hidden=frozenset(hidden), merged=merged)
        raise search.failure()

    def _named(self, sheet: str | int) -> list[str]:
        titles = self.titles
        if isinstance(sheet, int) and 0 <= sheet < len(titles):
            return [titles[sheet]]
        alike = [title for title in titles if fold(title) == fold(str(sheet))]
        if not alike:
            raise ValueError(f"there is no sheet {sheet!r}; the sheets are {listing(titles)}")
        return [title for title in alike if title == sheet] or alike

    def _rows(self, title: str, hidden: set[int]) -> Iterator[Row]:
        for number, is_hidden, texts in self._parse(self._book[title]):
            width = max(texts, default=0)
            self._cells_left -= width
            if self._cells_left < 0:
                raise too_large(f"it spans more than the limit of {MAX_CELLS:,} cells")
            if number > MAX_ROWS:
                raise too_large(f"it has more than the limit of {MAX_ROWS:,} rows")
            if is_hidden:
                hidden.add(number)
            yield number, [texts.get(column + 1, "") for column in range(width)]

    def _parse(self, sheet: Any) -> Iterator[tuple[int, bool, dict[int, str]]]:
        with _parsing(), sheet._get_source() as source:
            parser = _Parser(source, sheet, self._uncalculated)
            for number, cells in parser.parse():
                is_hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in _TRUE
                texts = {cell["column"]: _text(ReadOnlyCell(sheet, **cell)) for cell in cells}
                yield number, is_hidden, texts
            ranges = parser.merged_cells.mergeCell if parser.merged_cells else []
            self._merged[sheet.title] = [(r.min_col - 1, r.min_row, r.max_row) for r in ranges]


class _Parser(WorkSheetParser):
    """openpyxl's streaming sheets hide which rows are hidden and which values are formulas'."""

    def __init__(self, source: Any, sheet: Any, uncalculated: bool) -> None:
        book = sheet.parent
        styles = enumerate(book._cell_styles)
        asian = {index for index, style in styles if style.numFmtId in _ASIAN_DATES}
        dates = book.epoch, {*book._date_formats, *asian}, book._timedelta_formats
        super().__init__(source, sheet._shared_strings, True, *dates)
        self._placeholders = (None, 0) if uncalculated else (None,)

    def parse_cell(self, element: Any) -> Record:
        cell = super().parse_cell(element)
        doubtful = cell["data_type"] == "n" and cell["value"] in self._placeholders
        if doubtful and element.find(FORMULA_TAG) is not None:
            cell["value"] = UNSAVED_FORMULA
        return cell

    def parse_extensions(self, element: Any) -> None:
        """openpyxl would warn that it cannot save them, but nothing is saved here."""

    parse_formatting = parse_extensions


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return unescape(value)
    if type(value) in (int, float):
        return as_shown(value, cell.number_format)
    return "" if value is None else str(value).removesuffix(" 00:00:00")


@contextmanager
def _parsing() -> Iterator[None]:
    """A damaged workbook can raise almost anything."""
    try:
        yield
    except Exception as error:
        raise ValueError(
            "it is damaged or is not an xlsx workbook; save it again as xlsx or CSV"
        ) from error


def _unpack(content: bytes) -> io.BytesIO:
    """Copy the archive without compression, inflating no part beyond its declared size."""
    with _parsing():
        archive = zipfile.ZipFile(io.BytesIO(content))
    parts = archive.infolist()
    size = sum(part.file_size for part in parts)
    if size > MAX_BYTES:
        raise too_large(
            f"it unpacks to {size / 1e6:,.1f} MB; the limit is {MAX_BYTES / 1e6:.12g} MB"
        )
    copy = io.BytesIO()
    with _parsing(), zipfile.ZipFile(copy, "w") as plain:
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("xlsx allows no other compression")
            with archive.open(part) as stream:
                plain.writestr(part.filename, stream.read(part.file_size))
    return copy


def _awaits_calculation(plain: io.BytesIO) -> bool:
    """Whether fullCalcOnLoad is set. openpyxl reports it even when it is absent."""
    with _parsing(), zipfile.ZipFile(plain) as archive:
        names = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        roots = [fromstring(archive.read(name)) for name in names[:1]]
    if any("purl.oclc.org" in root.tag for root in roots):
        raise ValueError(
            "it is in Strict Open XML, which cannot be read; save it as an ordinary Excel "
            "Workbook (.xlsx) or as CSV"
        )
    return any(c.get("fullCalcOnLoad") in _TRUE for r in roots for c in r.findall("{*}calcPr"))

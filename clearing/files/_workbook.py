"""Open the sheets of an xlsx workbook.

openpyxl finds the sheets, the shared strings and the formats. The cells are parsed here, which is
several times faster, and tells a formula that was never calculated from an empty cell.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from xml.parsers import expat

from . import _source
from ._amounts import Number
from ._source import Row, Sheet, filled, tidy, too_large


def workbook_sheets(name: str, data: bytes) -> dict[str, Sheet]:
    """Return the visible sheets that hold anything, by title."""
    import openpyxl

    book = None
    try:
        # A member never yields more than its declared size, so the declarations are a true bound.
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(member.file_size for member in members) <= _source.SIZE_LIMIT:
            with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # openpyxl passes on whatever a damaged file provokes
        raise ValueError(f"{name} is not a readable xlsx workbook ({error}).") from None
    if book is None:
        raise too_large(f"{name}, unpacked,")
    sheets = {}
    for page in book.worksheets:
        label = f"{name}, sheet {page.title!r}"
        sheet = Sheet(label, "", partial(_rows, label, page))
        if page.sheet_state == "visible" and next(filled(sheet), None):
            sheets[page.title] = sheet
    return sheets


def _rows(label: str, page: Any) -> Iterator[Row]:
    cells, most = _Cells(page), _source.SIZE_LIMIT // 10
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = cells.start, cells.end
    parser.CharacterDataHandler = cells.text.append
    try:
        with page._get_source() as xml:
            while (piece := xml.read(2**14)) and cells.count <= most:
                parser.Parse(piece)
                yield from cells.rows
                cells.rows.clear()
        if cells.count <= most:
            parser.Parse(b"", True)
            return
    except Exception as error:  # in the archive, its XML or a reference within that
        raise ValueError(f"{label}, line {cells.line}: the file is damaged ({error}).") from None
    raise ValueError(f"{label} spans more than {most:,} cells, which is the limit.")


class _Cells:
    """Collects rows of text from the events of an XML parser."""

    def __init__(self, page: Any) -> None:
        self.rows: list[Row] = []
        self.text: list[str] = []
        self.line = self.count = 0
        self._row: list[str] = []
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._strings = page._shared_strings
        self._look = cache(partial(_look, page))

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        tag = _local(tag)
        if tag == "c":
            self._cell, self._value = attributes, None
            if "r" in attributes:
                self._row += [""] * (_column(attributes["r"].rstrip("0123456789")) - len(self._row))
        elif tag == "row":
            previous, self.line, self._row = self.line, int(attributes.get("r", self.line + 1)), []
            self.rows += [(line, []) for line in range(previous + 1, min(self.line, 2**20))]

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag == "c":
            self._row.append(self._shown())
        elif tag == "v" and (self.text or self._cell.get("t") == "str"):
            self._value = "".join(self.text)
        elif tag == "t":
            self._value = (self._value or "") + "".join(self.text)
        elif tag == "f":
            self._cell["formula"] = "".join(self.text)
        elif tag == "row":
            self.rows.append((self.line, self._row))
            self.count += len(self._row)

    def _shown(self) -> str:
        value, kind = self._value, self._cell.get("t", "n")
        if value is None:
            return f"={self._cell['formula']} (never calculated)" if "formula" in self._cell else ""
        if kind == "s":
            return tidy(self._strings[int(value)])
        if kind != "n":
            return str(value == "1").upper() if kind == "b" else tidy(value)
        number, look = float(value), self._look(self._cell.get("s", "0"))
        return (
            f"{value} (shown as a date)" if look is None else Number(format(number, look), number)
        )


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1


def _look(page: Any, style: str) -> str | None:
    """Return how to write a number in this style, or None for a date.

    A name such as 007 or 1.00 may be stored as a number, with its look in the cell's format.
    """
    from openpyxl.cell.read_only import ReadOnlyCell

    cell = ReadOnlyCell(page, 1, 1, 0, style_id=int(style))
    if cell.is_date:
        return None
    digits = re.fullmatch(r"0+(?:\.(0+))?", cell.number_format)
    return f"0{len(digits[0])}.{len(digits[1] or '')}f" if digits else ".15g"

"""Turn the sheets of an xlsx workbook into text, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, cached_property, partial
from itertools import islice, repeat
from typing import Any

from ..._support.memory import require_memory
from .limits import SIZE_LIMIT, TOO_LARGE, require_size
from .sheet import TITLE_ROWS, Number, Row, Sheet, tidy

# The peak while a network is built, for each byte of the unpacked file.
MEMORY_PER_BYTE = 3
_CURRENCY_SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥"}


def workbook_sheets(name: str, data: bytes) -> dict[str, Sheet]:
    """Return the sheets that hold anything, by their titles in lower case."""
    book = _Workbook(name, data)
    sheets = {}
    for page in book.values.worksheets:
        source = _Page(book, page.title)
        if source.sheet.top:
            sheets[page.title.strip().casefold()] = source.sheet
    if all(sheet.is_hidden for sheet in sheets.values()):
        advice = " Unhide the sheet to read." if sheets else ""
        raise ValueError(f"{name} is empty.{advice}")
    return sheets


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            yield
    except MemoryError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file provokes
        raise ValueError(f"{name} is not a readable xlsx workbook ({error}).") from None


class _Workbook:
    """openpyxl gives values, formulas and hidden rows in three loads. Most files need only one."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        with _as_damage(name):
            archive = zipfile.ZipFile(io.BytesIO(data))
        # A member never yields more than its declared size, so the declarations are a true bound.
        self.size = sum(member.file_size for member in archive.infolist())
        require_size(f"{name}, unpacked,", self.size)
        require_memory(name, MEMORY_PER_BYTE * self.size, TOO_LARGE)
        with _as_damage(name):
            parts = {member: archive.read(member) for member in archive.namelist()}
        _refuse_other_formats(name, parts)
        pages = [xml for member, xml in parts.items() if "worksheets/" in member]
        self.has_formulas = any(re.search(rb"[<:]f[ >/]", xml) for xml in pages)
        self.hides_rows = any(re.search(rb"""hidden=["'](1|true)""", xml) for xml in pages)
        self.asks_to_be_calculated = bool(
            re.search(rb"""fullCalcOnLoad=["'](1|true)""", parts.get("xl/workbook.xml", b""))
        )
        self._data = _with_usual_names(parts) or data
        try:
            self.values = self._load(read_only=True, data_only=True)
        except ValueError:
            if self._data is data:
                raise
            # Styles that openpyxl cannot read do no harm where it does not look.
            self._data = data
            self.values = self._load(read_only=True, data_only=True)

    def _load(self, **options: bool) -> Any:
        import openpyxl

        with _as_damage(self.name):
            return openpyxl.load_workbook(io.BytesIO(self._data), keep_links=False, **options)

    @cached_property
    def formulas(self) -> Any:
        return self._load(read_only=True)

    @cached_property
    def whole(self) -> Any:
        require_memory(
            f"{self.name}, which hides rows,", 5 * MEMORY_PER_BYTE * self.size, TOO_LARGE
        )
        return self._load(data_only=True)


def _refuse_other_formats(name: str, parts: dict[str, bytes]) -> None:
    if b"opendocument" in parts.get("mimetype", b""):
        kind = "an OpenDocument (ods) file"
    elif "xl/workbook.bin" in parts:
        kind = "a binary (xlsb) workbook"
    elif b"purl.oclc.org/ooxml/spreadsheetml" in parts.get("xl/workbook.xml", b""):
        kind = "a Strict Open XML workbook"
    elif "[Content_Types].xml" not in parts:
        raise ValueError(f"{name} is a zip archive. Unpack it, and give the CSV or xlsx inside.")
    else:
        return
    raise ValueError(f'{name} is {kind}. Save it as an ordinary "Excel Workbook" (xlsx), or CSV.')


def _with_usual_names(parts: dict[str, bytes]) -> bytes | None:
    """Repack a workbook whose styles are not in xl/styles.xml, the only place openpyxl looks."""
    odd = [member for member in parts if member.casefold() == "xl/styles.xml"]
    if not odd or "xl/styles.xml" in parts:
        return None
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for member, content in parts.items():
            archive.writestr(member.casefold() if member in odd else member, content)
    return packed.getvalue()


class _Page:
    """One sheet. Its top is read at once, and the rest only if someone reads on."""

    def __init__(self, book: _Workbook, title: str) -> None:
        self._book, self._title = book, title
        self._read: list[Row] = []
        self._unread = self._parse()
        self._stored_zeros: list[int] = []
        hidden = book.values[title].sheet_state != "visible"
        name = f"{book.name}, sheet {title!r}"
        self.sheet = Sheet(name, "", self._rows, is_hidden=hidden, title=title)

    def _rows(self) -> Iterator[Row]:
        done = 0
        while True:
            if done == len(self._read):
                with _as_damage(self.sheet.name):
                    self._read += islice(self._unread, max(2 * TITLE_ROWS, done))
            if done == len(self._read):
                return self._record_doubts()
            batch = self._read[done:]
            done += len(batch)
            yield from batch

    def _parse(self) -> Iterator[Row]:
        cells_of = partial(_cells, title=self._title)
        formulas = cells_of(self._book.formulas) if self._book.has_formulas else repeat(())
        count, most = 0, SIZE_LIMIT // 10
        for line, (row, sources) in enumerate(zip(cells_of(self._book.values), formulas), 1):  # noqa: B905
            if (count := count + len(row)) > most:
                raise ValueError(f"it spans more than {most:,} cells, which is the limit")
            texts = [_shown(cell) for cell in row]
            for k in (k for k, source in enumerate(sources) if source.data_type == "f"):
                if row[k].value is None and row[k].data_type != "str":
                    formula = getattr(sources[k].value, "text", sources[k].value)
                    texts[k] = f"{formula} (never calculated)"
                elif row[k].value == 0 and self._book.asks_to_be_calculated:
                    self._stored_zeros.append(line)
            yield line, texts

    def _record_doubts(self) -> None:
        if self._stored_zeros:
            self.sheet.doubt(
                self._stored_zeros,
                "a formula has the stored value 0, and the workbook says that it has yet to be "
                "calculated. Open it in a spreadsheet, recalculate, and save it.",
            )
        if self._book.hides_rows:
            sizes = self._book.whole[self._title].row_dimensions
            hidden = {line for line, size in sizes.items() if size.hidden}
            if lines := [line for line, cells in self._read if line in hidden and any(cells)]:
                self.sheet.doubt(
                    lines,
                    "this row is hidden or filtered out, but was read. Delete it if it does not "
                    "count, or unhide it if it does.",
                )


def _cells(book: Any, title: str) -> Iterator[tuple]:
    page = book[title]
    page.reset_dimensions()  # Some programs state a size that is too small.
    return page.iter_rows()


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return tidy(_unescaped(value) if "_x" in value else value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        try:
            style = cell.number_format
        except IndexError:  # The cell names a style that was not loaded.
            style = ""
        if _is_percentage(style):
            return f"{value} (shown as a percentage)"
        number = Number(value, _look(style))
        if currency := _currency(style):
            number.currency = currency
        return number
    return f"{value} (shown as a date)"


def _unescaped(text: str) -> str:
    from openpyxl.utils.escape import unescape

    return unescape(text).replace("\r\n", "\n")


@cache
def _is_percentage(number_format: str) -> bool:
    """After an underscore the sign is only padding, and among quoted words it is only a word."""
    signs = re.sub(
        r'"([^"]*)"', lambda words: "%" if words[1].strip() == "%" else "", number_format
    )
    return "%" in signs.replace("_%", "")


@cache
def _currency(number_format: str) -> str:
    """Find the sign in a format like [$€-2] or "$"0.00. Padding and a bare locale have none."""
    shown = re.sub(r"_.|\[\$-[^\]]*\]", "", number_format)
    found = re.search(r'\[\$([^-\]]+)|([€$£¥])|" ?([A-Z]{3}) ?"', shown)
    sign = "".join(found.groups("")).strip() if found else ""
    return _CURRENCY_SIGNS.get(sign, sign)


@cache
def _look(number_format: str) -> str:
    """A name such as 007 or 1.00 may be stored as a number, with its look in the cell's format."""
    digits = re.fullmatch(r"0+(?:\.(0+))?", number_format)
    return f"0{len(digits[0])}.{len(digits[1] or '')}f" if digits and digits[0] != "0" else ""

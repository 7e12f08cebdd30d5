"""Open a path, a file object or a DataFrame as sheets, whatever its format."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from ..._support.findings import Finding
from ..._support.names import listing
from ...errors import warn
from .frame import frame_sheet
from .limits import TOO_LARGE, require_size
from .sheet import KnownHeadings, Sheet
from .text import text_sheet
from .workbook import workbook_sheets

_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected workbook. Save it as plain xlsx",
    rb"\x1f\x8b": "compressed with gzip, as R's data files are. Unpack it, or save it as CSV",
    rb"%PDF-": "a PDF. Copy its table to a spreadsheet, and save that as xlsx",
    rb"PAR1.*\0": "a Parquet file. Load it with pandas.read_parquet, and give the DataFrame",
    rb"MATLAB \d\.\d MAT": "a MATLAB file. Load it with scipy.io.loadmat, and use Network",
    rb"\x93NUMPY": "a NumPy file. Load it with numpy.load, and use Network",
    rb'\s*(\{\s*"|\[\s*[\[{])': "JSON. Load it into a pandas DataFrame, and give that",
    rb"(?i)\s*<(\?xml|!doctype|html|table)": "a web page or XML. Save its table as CSV or xlsx",
}


@contextmanager
def reading(
    headings: KnownHeadings, encoding: str | None
) -> Iterator[Callable[[Any, str], "Book"]]:
    """Yield a function that opens sources. At the end, raise the doubts about the sheets used."""
    if encoding is not None:
        try:
            "".encode(encoding)
        except (LookupError, TypeError):
            raise ValueError(
                f'encoding {encoding!r} is not known. Give one such as "cp1250" or "shift_jis".'
            ) from None
    books: dict[int, Book] = {}

    def open_book(source: Any, role: str) -> Book:
        if id(source) not in books:
            books[id(source)] = Book(_sheets(source, role, headings, encoding))
        return books[id(source)]

    def doubts() -> list[str]:
        found = (d for book in books.values() for sheet in book.used for d in sheet.doubts)
        return list(dict.fromkeys(found))

    try:
        yield open_book
    except MemoryError:
        raise ValueError(f"The data do not fit in the memory that is free. {TOO_LARGE}") from None
    except ValueError as error:
        for doubt in doubts():
            error.add_note(doubt)
        raise
    for doubt in doubts():
        warn(doubt)


class Book:
    """The sheets of one source, by their titles in lower case."""

    def __init__(self, sheets: dict[str, Sheet]) -> None:
        self.visible = {title: sheet for title, sheet in sheets.items() if not sheet.is_hidden}
        self.hidden = [sheet for sheet in sheets.values() if sheet.is_hidden]
        self.used: list[Sheet] = []

    def sheet(self, role: str, title: str | None = None) -> Sheet:
        """Return the sheet with this title, or else that named for its role, or the only one."""
        first = next(iter(self.visible.values()))
        key = role if title is None else str(title).strip().casefold()
        if title is not None and not first.title:
            raise ValueError(f"{first.name} is not a workbook, so it has no sheet {title!r}.")
        if key not in self.visible and (title is not None or len(self.visible) > 1):
            titles = listing((sheet.title for sheet in self.visible.values()), 30)
            fact = f"{first.name.rpartition(', sheet')[0]} has the sheets {titles}"
            if title is None:
                fact += f", and none is called {role!r}."
            else:
                fact += f". {title!r} is not among them, or is hidden or empty."
            form = 'sheet="..."' if role == "totals" else f'sheets={{"{role}": "..."}}'
            raise ValueError(Finding(fact, f"Name the one to read in {form}.", [f"{role} sheet"]))
        self.used.append(self.visible.get(key, first))
        return self.used[-1]


def _sheets(
    source: Any, role: str, headings: KnownHeadings, encoding: str | None
) -> dict[str, Sheet]:
    if isinstance(source, pd.DataFrame | pd.Series):
        return {role: frame_sheet(source, role, headings)}
    name, data, was_text = _load(source, role)
    if data.startswith(b"PK\x03\x04"):
        return workbook_sheets(name, data)
    start = data[:2000].removeprefix(codecs.BOM_UTF8)
    for signature, advice in _OTHER_FORMATS.items():
        if re.match(signature, start, re.DOTALL):
            raise ValueError(f"{name} is {advice}.")
    return {role: text_sheet(name, data, "utf-8-sig" if was_text else encoding, headings.is_header)}


def _load(source: Any, role: str) -> tuple[str, bytes, bool]:
    """Return the name, the contents, and whether those came already decoded."""
    if isinstance(source, str | os.PathLike):
        require_size(os.fspath(source), os.path.getsize(source))
        with open(source, "rb") as file:
            return _load(file, role)
    if not hasattr(source, "read"):
        raise ValueError(
            f"{role} must be a path, a file object or a DataFrame, not a {type(source).__name__}."
        )
    name = str(getattr(source, "name", f"The {role} file"))
    pieces, size, was_text = [], 0, False
    try:
        while piece := source.read(2**22):
            was_text = isinstance(piece, str)
            pieces.append(piece.encode() if was_text else piece)
            require_size(name, size := size + len(pieces[-1]))
    except UnicodeError:
        raise ValueError(f"{name} was opened in the wrong encoding. Open it as binary.") from None
    if not pieces:
        raise ValueError(f"{name} is empty, or has already been read to its end.")
    return name, b"".join(pieces), was_text

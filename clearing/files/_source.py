"""Open a path or a file object as rows of text cells, whatever its encoding or separator."""

import codecs
import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

SIZE_LIMIT = 500 * 10**6
TITLE_ROWS = 50

# Almost any bytes decode as Windows-1252. These betray damaged UTF-8, or another alphabet.
_NOT_WESTERN = re.compile(rb"(\xc3[\x80-\xbf])|[\xa1-\xff]{4}")

# A line number, and the cells that start on it.
Row: TypeAlias = tuple[int, list[str]]


@dataclass(frozen=True)
class Sheet:
    """A table. `rows` starts it afresh at each call. A workbook's has no `separator`."""

    name: str
    separator: str
    rows: Callable[[], Iterator[Row]]

    def error(self, line: int, cause: str) -> ValueError:
        """Return an error that says where."""
        return ValueError(f"{self.name}, line {line}: {cause}")


def tidy(cell: str) -> str:
    """Strip stray spaces, and spell each accented letter one way."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.strip())


def too_large(name: str) -> ValueError:
    """Return the refusal of a file beyond the limit."""
    return ValueError(
        f"{name} holds more than {SIZE_LIMIT // 10**6} MB, which is the limit. "
        "Load it yourself, and give Network a sparse matrix."
    )


def load(source: Any, role: str) -> tuple[str, bytes]:
    """Return the name and the contents of a path or a file object."""
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        if os.path.getsize(name) > SIZE_LIMIT:
            raise too_large(name)
        with open(name, "rb") as file:
            return load(file, role)
    if not hasattr(source, "read"):
        raise ValueError(f"{role} must be a path or a file object, not a {type(source).__name__}.")
    name = str(getattr(source, "name", f"The {role} file"))
    pieces, size = [], 0
    try:
        while piece := source.read(2**22):
            pieces.append(piece.encode() if isinstance(piece, str) else piece)
            size += len(pieces[-1])
            if size > SIZE_LIMIT:
                raise too_large(name)
    except UnicodeError:
        raise ValueError(f"{name} was opened in the wrong encoding. Open it as binary.") from None
    if not pieces:
        raise ValueError(f"{name} is empty, or has already been read to its end.")
    return name, b"".join(pieces)


def text_sheet(name: str, data: bytes, is_header: Callable[[list[str]], bool]) -> Sheet:
    """Split text at the separator that reveals a known header, or else that its rows all use."""
    encoding = _encoding(name, data)

    def sheet(separator: str, strict: bool = True) -> Sheet:
        return Sheet(name, separator, lambda: _records(name, data, encoding, separator, strict))

    samples = {
        separator: list(islice(filled(sheet(separator, strict=False)), TITLE_ROWS + 3))
        for separator in "\t;|,"
    }
    for separator, sample in samples.items():
        if any(is_header(cells) for _, cells in sample):
            return sheet(separator)
    for separator, sample in samples.items():
        if 2 * sum(len(cells) > 1 for _, cells in sample[-3:]) > len(sample[-3:]):
            return sheet(separator)
    return sheet(",")


def filled(sheet: Sheet) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    return (row for row in sheet.rows() if any(row[1]))


def _encoding(name: str, data: bytes) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{name} is an old or password-protected workbook. Save it as plain xlsx.")
    start = data[:2000]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        choices = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        choices = ["utf-16"]
    elif 4 * start.count(0) > len(start):
        choices = ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    else:
        choices = ["utf-8-sig"] if data.startswith(codecs.BOM_UTF8) else ["utf-8", "cp1252"]
    position = 0
    for encoding in choices:
        try:
            if "\0" in data.decode(encoding):
                position = data.index(0)
            elif encoding == "cp1252" and (found := _NOT_WESTERN.search(data)):
                position = position if found[1] else found.start()
            else:
                return encoding
        except UnicodeDecodeError as error:
            position = error.start
    line = data.count(b"\n", 0, position) + 1
    raise ValueError(
        f"{name}, line {line}: this is not text in UTF-8, UTF-16 or Windows-1252. "
        "Save it as CSV in UTF-8, or as xlsx."
    )


def _records(name: str, data: bytes, encoding: str, separator: str, strict: bool) -> Iterator[Row]:
    physical: list[str] = []

    def lines() -> Iterator[str]:
        for text in io.TextIOWrapper(io.BytesIO(data), encoding, newline=None):
            physical.append(text)
            yield text

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote left open would swallow the rows after it, and lose them in silence.
            if strict and (len(physical) > 1 or (cells and cells[-1].endswith("\n"))):
                list(csv.reader(physical, delimiter=separator, skipinitialspace=True, strict=True))
            physical.clear()
            yield line, [tidy(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise ValueError(
                f"{name}, line {line}: a quotation mark is not closed ({error})."
            ) from None

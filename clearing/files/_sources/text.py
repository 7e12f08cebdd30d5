"""Turn the bytes of a text file into a sheet: find its encoding, and its separator."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean

from ..._support.findings import Finding
from ..._support.memory import require_memory
from .limits import TOO_LARGE
from .sheet import TITLE_ROWS, Row, Sheet, tidy

# Almost any bytes decode as Windows-1252. These betray damaged UTF-8, or another alphabet.
_NOT_WESTERN = re.compile(rb"(\xc3[\x80-\xbf])|[\xa1-\xff]{4}")
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
# The peak while a network is built, for each cell that is not zero.
BYTES_PER_CELL = 70


def text_sheet(
    name: str, data: bytes, stated: str | None, is_header: Callable[[list[str]], bool]
) -> Sheet:
    """Split text at the separator that reveals a known header, or else that its rows all use."""
    encoding = _encoding(name, data, stated)
    was_guessed = encoding == "cp1252" and stated != "cp1252"

    def sheet(separator: str, strict: bool) -> Sheet:
        rows = partial(_records, name, data, encoding, separator, strict)
        return Sheet(name, separator, rows, encoding_is_a_guess=was_guessed)

    trials = [sheet(separator, strict=False) for separator in "\t;|,"]
    chosen = _by_marks(trials, is_header)
    if chosen is None:
        # Titles hold spaces too, so those come last. A file of one column is taken as CSV.
        spaced = sheet(" ", strict=False)
        chosen = spaced if _splits(spaced.top[-3:]) else trials[-1]
    _require_room(chosen, data)
    return sheet(chosen.separator, strict=True)


def _by_marks(trials: list[Sheet], is_header: Callable[[list[str]], bool]) -> Sheet | None:
    for trial in trials:
        if any(is_header(cells) for _, cells in trial.top):
            return trial
    # The last rows are surely below the titles, but may be footnotes.
    for rows in (3, TITLE_ROWS):
        for trial in trials:
            if _splits(trial.top[-rows:]):
                return trial
    return None


def _splits(rows: list[Row]) -> bool:
    return 2 * sum(len(cells) > 1 for _, cells in rows) > len(rows)


def _require_room(sheet: Sheet, data: bytes) -> None:
    counts = [sum(bool(cell.strip("0.,-")) for cell in cells) for _, cells in sheet.top[-5:]]
    in_all = fmean(counts or [0]) * max(data.count(b"\n"), data.count(b"\r"))
    # The first rows may be the densest, but no amount can do without a digit.
    digits = sum(map(data.count, b"123456789"))
    require_memory(sheet.name, BYTES_PER_CELL * min(in_all, digits), TOO_LARGE)


def _encoding(name: str, data: bytes, stated: str | None) -> str:
    marked = [encoding for marks, encoding in _BYTE_ORDER_MARKS.items() if data.startswith(marks)]
    start = data[:2000]
    if marked or stated:
        choices = marked[:1] or [str(stated)]
    elif 4 * start.count(0) > len(start):
        choices = ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    else:
        choices = ["utf-8", "cp1252"]
    position = 0
    for encoding in choices:
        is_a_guess = encoding == "cp1252" and stated != "cp1252"
        try:
            if "\0" in data.decode(encoding):
                position = data.index(0)
            elif is_a_guess and (found := _NOT_WESTERN.search(data)):
                position = position if found[1] else found.start()
            else:
                return encoding
        except UnicodeDecodeError as error:
            position = error.start
    line = data.count(b"\n", 0, position) + 1
    tried = stated or "UTF-8, UTF-16 or Windows-1252"
    raise ValueError(
        Finding(
            f"{name}, line {line}: this is not text in {tried}. Save it as UTF-8, or as xlsx.",
            'Or give its encoding, as in encoding="cp1251".',
            ["encoding"],
        )
    )


def _records(name: str, data: bytes, encoding: str, separator: str, strict: bool) -> Iterator[Row]:
    physical: list[str] = []

    def lines() -> Iterator[str]:
        for text in io.TextIOWrapper(io.BytesIO(data), encoding, newline=None):
            if separator == " ":  # as from numpy.savetxt, which marks its titles with #
                text = "" if text.startswith("#") else text.strip()
            physical.append(text)
            yield text

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote left open would swallow the rows after it, and lose them in silence.
            if strict and (len(physical) > 1 or (cells and cells[-1].endswith("\n"))):
                list(csv.reader(physical, delimiter=separator, skipinitialspace=True, strict=True))
            clean = str.strip if all(map(str.isascii, physical)) else tidy
            physical.clear()
            yield line, list(map(clean, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise ValueError(
                f"{name}, line {line}: a quotation mark is not closed ({error})."
            ) from None

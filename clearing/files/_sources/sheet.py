"""A table of text from any source, and the words for its faults."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Protocol, Self, TypeAlias

from ..._support.findings import Finding, as_finding

TITLE_ROWS = 50

# A line number, and the cells that start on it.
Row: TypeAlias = tuple[int, list[str]]


class KnownHeadings(Protocol):
    """All that a source needs to know of the layouts, to find its separator or its index."""

    def is_header(self, cells: list[str]) -> bool: ...

    def names_banks(self, cells: list[str]) -> bool: ...


class Number(str):
    """A numeric cell: its text, for a name, and its value, for an amount."""

    value: float
    # The currency that a workbook's cell is shown in, if any.
    currency = ""

    def __new__(cls, value: float, look: str = "") -> Self:
        """`look` is a format that the cell is shown in, as for a bank called 007."""
        text = format(value, look) if look else ""
        if not text or (value and not float(text)):
            text = str(int(value)) if value % 1 == 0 and abs(value) < 1e21 else f"{value:.15g}"
        number = super().__new__(cls, text)
        number.value = value
        return number


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table. `rows` starts it afresh at each call. Only text files have a `separator`.

    Only a workbook's sheets have a `title`.
    """

    name: str
    separator: str
    rows: Callable[[], Iterator[Row]]
    place: Callable[[int], str] = "line {}".format
    encoding_is_a_guess: bool = False
    is_hidden: bool = False
    title: str = ""
    doubts: list[str] = field(default_factory=list)

    @cached_property
    def top(self) -> list[Row]:
        """The first rows that are not empty: enough for titles, a header and some data."""
        return list(islice(filled(self), TITLE_ROWS + 3))

    def error(self, lines: int | Sequence[int], cause: str) -> ValueError:
        """Return an error that says where. `cause` describes the first of the lines."""
        return ValueError(self.located(lines, cause))

    def doubt(self, lines: int | Sequence[int], cause: str) -> None:
        """Record a reading that may be wrong, to be raised as a warning."""
        self.doubts.append(self.located(lines, cause))

    def located(self, lines: int | Sequence[int], cause: str) -> Finding:
        """Put the file and the lines in front of a cause."""
        first, *rest = dict.fromkeys(lines) if isinstance(lines, Sequence) else [lines]
        found = as_finding(cause)
        fact = f"{self.name}, {self.place(first)}: {found.fact}"
        if rest:
            others = ", ".join(map(self.place, rest[:3]))
            if len(rest) > 3:
                others += ", ..."
            fact += f" This holds for {len(rest) + 1:,} rows in all: see also {others}."
        return Finding(fact, found.in_python, found.settled_by)


class Faults:
    """Gathers faults, so that an error can say how many rows share the first."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._kind = self._cause = ""
        self._lines: list[int] = []

    def add(self, kind: str, line: int, cause: str) -> None:
        """Record a fault. Only those of the first `kind` are counted."""
        if not self._lines:
            self._kind, self._cause = kind, cause
        if kind == self._kind:
            self._lines.append(line)

    def check(self) -> None:
        """Raise the first fault, if there is any."""
        if self._lines:
            raise self._sheet.error(self._lines, self._cause)


def filled(sheet: Sheet) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    return (row for row in sheet.rows() if any(row[1]))


def tidy(cell: str) -> str:
    """Strip stray spaces, and spell each accented letter one way."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.strip())

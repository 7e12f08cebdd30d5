"""Read amounts, deciding once for a whole file whether its decimal mark is a point or a comma."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..._support.arrays import Floats
from ..._support.findings import Finding
from .._sources.sheet import Faults, Number, Sheet

CURRENCY_CODES = "EUR|USD|GBP|JPY|CHF|CNY|CAD|AUD|SEK|NOK|DKK|PLN|BRL|INR|MXN"
DOTS = {"...", "\N{HORIZONTAL ELLIPSIS}"}
DASHES = {"-", "\N{EN DASH}", "\N{EM DASH}"} | DOTS
NOTHING = DASHES | {""}

_GAPS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_MINUS = "\N{MINUS SIGN}"
_OTHER = {".": ",", ",": "."}
_PLAIN = re.compile(r"[-+0-9.eE\n]*")


def _pattern(decimal: str) -> re.Pattern:
    gap = f"[{_OTHER[decimal]}{_GAPS}]"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"
    number = rf"(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+{_MINUS}]?(?:{number})(?:[eE][-+]?\d+)?", re.ASCII)


_FITS = {mark: _pattern(mark).fullmatch for mark in _OTHER}
_TO_PYTHON = {mark: str.maketrans(mark + _MINUS, ".-", _OTHER[mark] + _GAPS) for mark in _OTHER}


def is_amount(cell: str) -> bool:
    """Say whether the cell could be an amount, or stand for none."""
    return cell in NOTHING or any(fits(cell) for fits in _FITS.values())


def require_decimal(decimal: Any) -> None:
    """Refuse anything but a decimal mark, or none."""
    if decimal not in (".", ",", None):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}.')


class Amounts:
    """Gathers one sheet's amounts. Cells like 1,200 wait until the decimal mark is known."""

    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.sheet, self.mark = sheet, decimal
        self.peer: Amounts | None = None
        self.zeros = NOTHING | {"0"}
        self._proof = f"decimal={decimal!r} says"
        self._settled_by = ["decimal"] if decimal else []
        self._values, self._lines = array("d"), array("i")
        self._waiting: dict[int, str] = {}
        self._digits = dict.fromkeys(_OTHER, 0)
        self._faults = Faults(sheet)
        # The line on which each currency is first shown.
        self._currencies: dict[str, int] = {}

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        """Take more cells. Blanks and dashes are zero."""
        joined = "\n".join(cells)
        for mark in _OTHER:
            while found := re.search(rf"[{mark}](\d{{{self._digits[mark] + 1},}})", joined):
                self._digits[mark] = len(found[1])
        self._lines.extend(lines)
        is_plain = self.sheet.separator and self._values and _PLAIN.fullmatch(joined)
        if is_plain and (self.mark == "." or "." not in joined):
            with suppress(ValueError):
                return self._values.fromlist(list(map(float, cells)))
        for cell, line in zip(cells, lines, strict=True):
            self._values.append(self._value(cell, line))

    def _value(self, cell: str, line: int) -> float:
        if isinstance(cell, Number):
            if cell.currency and cell.value:
                self._currencies.setdefault(cell.currency, line)
            return cell.value
        if cell in self.zeros:
            return 0.0
        fitting = [mark for mark, fits in _FITS.items() if fits(cell)]
        if not fitting:
            self._faults.add(
                "text", line, f"{cell!r} is not an amount. Give a number, with no unit."
            )
            return 0.0
        if not self.mark and len(fitting) == 1:
            self.mark, self._proof = fitting[0], f"{cell!r} on {self.sheet.place(line)}"
        if self.mark and self.mark not in fitting:
            cause = f"{cell!r} has another decimal mark than {self._proof}. Use one throughout."
            self._faults.add("mark", line, Finding(cause, "", self._settled_by))
            return 0.0
        if not self.mark and ("." in cell or "," in cell):
            self._waiting[len(self._values)] = cell
            return 0.0
        value = float(cell.translate(_TO_PYTHON[self.mark or "."]))
        if value == 0:
            self.zeros.add(cell)
        return value

    def finish(self) -> tuple[Floats, np.ndarray]:
        """Return all the values, and their lines."""
        self._faults.check()
        values, lines = np.frombuffer(self._values), np.frombuffer(self._lines, dtype=np.intc)
        self._used = self.mark or self._mark_without_proof()
        for k, cell in self._waiting.items():
            values[k] = float(cell.translate(_TO_PYTHON[self._used]))
        if not (finite := np.isfinite(values)).all():
            raise self.sheet.error(lines[~finite].tolist(), "an amount is too large.")
        if len(self._currencies) > 1:
            first, second, *_ = self._currencies
            self.sheet.doubt(
                self._currencies[second],
                f"an amount is shown in {second}, and an earlier one in {first}, but nothing was "
                "converted. Put all amounts in one currency, and give them one format.",
            )
        return values, lines

    def _mark_without_proof(self) -> str:
        separator, peer = self.sheet.separator, self.peer
        # Two files with one separator were most likely saved by one program.
        if peer and peer.mark and peer.sheet.separator == separator:
            return peer.mark
        # Semicolons separate cells where the comma is decimal.
        usual = "," if separator == ";" else "."
        if separator == "," and not self._looks_grouped_by_points():
            return usual
        # Between commas, a comma in quotation marks surely sets off thousands.
        for mark in [usual] if separator == "," else [_OTHER[usual], usual]:
            if doubtful := [k for k, cell in self._waiting.items() if mark in cell]:
                cell, lines = self._waiting[doubtful[0]], [self._lines[k] for k in doubtful]
                fact = (
                    f"{cell!r} could be {cell.replace(mark, '')} or a thousand times less, and "
                    "nothing in the file says which."
                )
                remedy = (
                    f'Give decimal="{_OTHER[mark]}" for the first, '
                    f'or decimal="{mark}" for the second.'
                )
                if mark != usual:
                    raise self.sheet.error(lines, Finding(fact, remedy, ["decimal"]))
                fact += " It was read as the second."
                self.sheet.doubt(lines, Finding(fact, remedy, ["decimal"]))
        return usual

    def _looks_grouped_by_points(self) -> bool:
        """A program that writes 1.200 with a decimal point would not write 950 without one."""
        padded = any("." in cell and cell.endswith("0") for cell in self._waiting.values())
        return padded and any(self._values)

    @property
    def decimals(self) -> int:
        """The most digits that any amount shows after its mark, once all have been read."""
        return self._digits[self._used] if self.sheet.separator else max(self._digits.values())

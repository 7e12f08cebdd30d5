"""Read amounts, deciding once for a whole file whether its decimal mark is a point or a comma."""

import re
from collections.abc import Sequence
from typing import Self

import numpy as np

from .._inputs import Floats
from ._source import Row, Sheet

DASHES = {"-", "\N{EN DASH}", "\N{EM DASH}", "...", "\N{HORIZONTAL ELLIPSIS}"}
NOTHING = DASHES | {""}
TOTAL = re.compile(
    r"((grand |row |column |sub)?(totals?|totale|sum|summe|gesamt)|all)"
    r"( (assets|claims|debts?|lent|liabilities|owed))?( ?\(.*\))?:?",
    re.IGNORECASE,
)

_GAPS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_MINUS = "\N{MINUS SIGN}"


def _style(decimal: str, thousands: str) -> tuple[re.Pattern, dict]:
    gap = f"[{thousands}{_GAPS}]"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"
    number = rf"(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    pattern = re.compile(rf"[-+{_MINUS}]?(?:{number})(?:[eE][-+]?\d+)?", re.ASCII)
    return pattern, str.maketrans(decimal + _MINUS, ".-", thousands + _GAPS)


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}


class Number(str):
    """A workbook's numeric cell: its text, for a name, and its value, for an amount."""

    value: float

    def __new__(cls, text: str, value: float) -> Self:
        number = super().__new__(cls, text)
        number.value = value
        return number


def is_amount(cell: str) -> bool:
    """Say whether the cell could be an amount, or stand for none."""
    return cell in NOTHING or any(pattern.fullmatch(cell) for pattern, _ in _STYLES.values())


def amounts(sheet: Sheet, cells: Sequence[str], lines: Sequence[int]) -> Floats:
    """Return the cells' values. Blanks and dashes are zero."""
    table = _STYLES[_decimal_mark(sheet, cells, lines)][1]
    values = np.array(
        [
            cell.value
            if isinstance(cell, Number)
            else 0.0
            if cell in NOTHING
            else float(cell.translate(table))
            for cell in cells
        ],
        dtype=float,
    )
    for k in np.flatnonzero(~np.isfinite(values))[:1]:
        raise sheet.error(lines[k], f"the amount {cells[k]!r} is too large.")
    return values


def _decimal_mark(sheet: Sheet, cells: Sequence[str], lines: Sequence[int]) -> str:
    # The first cell that only one style can read, and the first in which a mark could be either.
    proof: dict[str, int] = {}
    doubt: dict[str, int] = {}
    as_point, as_comma = (pattern.fullmatch for pattern, _ in _STYLES.values())
    for k, cell in enumerate(cells):
        if cell in NOTHING or isinstance(cell, Number):
            continue
        point, comma = as_point(cell), as_comma(cell)
        if not (point or comma):
            raise sheet.error(lines[k], f"{cell!r} is not an amount. Give a number, with no unit.")
        if not (point and comma):
            proof.setdefault("." if point else ",", k)
        elif "." in cell or "," in cell:
            doubt.setdefault("." if "." in cell else ",", k)
    if len(proof) == 2:
        first, second = sorted(proof.values())
        raise sheet.error(
            lines[second],
            f"{cells[second]!r} has another decimal mark than {cells[first]!r} on line "
            f"{lines[first]}. Use one throughout.",
        )
    if proof:
        return next(iter(proof))
    # Failing proof, go by custom: semicolons separate cells where the comma is decimal.
    usual = "," if sheet.separator == ";" else "."
    for mark, k in doubt.items():
        if mark != usual and sheet.separator != ",":
            plain = cells[k].replace(mark, "")
            raise sheet.error(
                lines[k],
                f"{cells[k]!r} could be {plain} or a thousand times less, and nothing in the file "
                f"says which. Write {plain}, or {cells[k]}0.",
            )
    return usual


def check_total(sheet: Sheet, line: int, what: str, stated: float, actual: float) -> None:
    """Refuse a stated total that is off by more than rounding."""
    if abs(stated - actual) > 1e-4 * abs(actual) + 1e-9:
        raise sheet.error(
            line,
            f"the total of {what} is given as {stated:.10g}, but the amounts add up to "
            f"{actual:.10g}. Correct or remove the total; if it is a bank, rename it.",
        )


def grid(sheet: Sheet, body: list[Row], width: int) -> Floats:
    """Return rows of `width` amounts."""
    usual = max(width, min(len(row) for _, row in body))
    cells: list[str] = []
    for line, row in body:
        # A workbook leaves out blank cells at the end of a row. In text, an odd row has a fault.
        if any(row[width:]) or (sheet.separator and not width <= len(row) <= usual):
            raise sheet.error(
                line,
                f"this row has {len(row)} amounts, where {width} are expected. Write 0 for none, "
                "and put quotation marks round any cell that contains the separator.",
            )
        cells += row[:width] + [""] * (width - len(row))
    lines = np.repeat([line for line, _ in body], width).tolist()
    return amounts(sheet, cells, lines).reshape(len(body), width)

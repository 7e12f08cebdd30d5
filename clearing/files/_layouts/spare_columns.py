"""Notice, in the columns that are not read, signs that the amounts should not be added up."""

import re
from operator import itemgetter

from ...errors import Finding
from .._sources.sheet import Sheet
from .amounts import CURRENCY_CODES, is_amount
from .headings import Header, Headings, plain
from .roles import NAME_ROLES
from .sums import TOTAL

_CURRENCY = re.compile(f"{CURRENCY_CODES}|[€$£¥]")
_MONEY_HEADING = re.compile(r"(currenc\w*|ccy|units?)(_code|_of_measure|_mult\w*)?")
_CURRENCY_WORD = re.compile(r"currenc|(^|_)ccy(_|$)")
# A date stands alone. Inside a reference such as INV-2025-0002, its digits are no date.
_DATE = re.compile(
    r"(?<!\S)(\d{4}-\d\d(-\d\d)?|\d\d?[./-]\d\d?[./-](\d\d|(19|20)\d\d))(?![\d-])"
    r"|^(19|20)\d\d(.?Q[1-4])?$|^Q[1-4]"
)
_TIME_HEADING = re.compile(r"date|year|quarter|month|period|as.of|scenario", re.IGNORECASE)
# Debts that fall due, or were made, on different days are still owed side by side.
_OWN_DATE = re.compile(r"due|matur|invoice|trade|issue|start|\bend|expir|settle", re.IGNORECASE)
_AGGREGATE = re.compile(rf"{TOTAL.pattern}|(total|all) .*", re.IGNORECASE)


class SpareColumns:
    """Watches for several currencies, several dates for one pair, and totals beside their parts."""

    def __init__(self, header: Header, first: list[str]) -> None:
        self._header = header
        self._pair = itemgetter(*(k for role, k in header.places.items() if role in NAME_ROLES))
        spare = [(k, header.cells[k]) for k in header.spare if header.cells[k]]
        self._money = [k for k, heading in spare if _is_money(plain(heading), first[k])]
        times = [k for k, heading in spare if _is_time(heading, first[k])]
        # For each column, the value that each pair had first. Money has one for the whole file.
        self._first: dict[int, dict] = {k: {} for k in self._money + times}
        self._clashes: dict[int, tuple[str, str, list[int]]] = {}
        self._rows = 0
        is_list = "amount" in header.places
        self._aggregates: dict[int, dict[int, str]] = {k: {} for k, _ in spare if is_list}

    def see(self, line: int, cells: list[str]) -> None:
        """Look at one more row."""
        self._rows += 1
        for k, first in self._first.items():
            if cells[k]:
                earlier = first.setdefault(
                    None if k in self._money else self._pair(cells), cells[k]
                )
                if earlier.casefold() != cells[k].casefold():
                    self._clashes.setdefault(k, (earlier, cells[k], []))[2].append(line)
        for k, found in self._aggregates.items():
            if _AGGREGATE.fullmatch(cells[k]):
                found[line] = cells[k]

    def report(self, sheet: Sheet, headings: Headings) -> None:
        """Record a doubt for each column that gave cause."""

        def doubt(k: int, lines: list[int], sign: str, advice: str) -> None:
            heading = self._header.cells[k]
            fact = (
                f"the column {heading!r} has {sign}, yet the amounts were added up as they stand. "
                f"{advice}."
            )
            sheet.doubt(
                lines, Finding(fact, f"If they do add up, give {headings.ignoring([heading])}.")
            )

        for k, (earlier, later, lines) in self._clashes.items():
            advice = "Convert them to one unit" if k in self._money else "Keep the rows of one date"
            doubt(k, lines, f"{later!r} here and {earlier!r} above", advice)
        for k, found in self._aggregates.items():
            if 0 < len(found) < self._rows:
                sign = f"{next(iter(found.values()))!r} here and not in every row"
                doubt(k, list(found), sign, "Keep either the totals or their parts")


def _is_money(words: str, value: str) -> bool:
    if _MONEY_HEADING.fullmatch(words) or _CURRENCY.fullmatch(value):
        return True
    is_a_rate = bool(value) and is_amount(value)
    return bool(_CURRENCY_WORD.search(words)) and not is_a_rate


def _is_time(heading: str, value: str) -> bool:
    is_date = _TIME_HEADING.search(heading) or _DATE.search(value)
    return bool(is_date) and not _OWN_DATE.search(heading)

"""Walk the rows under a header, and watch the columns that are not read."""

import re
from collections.abc import Container, Iterator
from operator import itemgetter

from ._amounts import CURRENCY_CODES, is_amount
from ._headings import DATE, NAME_ROLES, Header, Headings
from ._sheet import Faults, Row, Sheet, filled, is_note

_THOUSANDS = re.compile(r"\d{3}(\.\d+)?")
_CURRENCY = re.compile(f"{CURRENCY_CODES}|[€$£¥]")
_MONEY_HEADING = re.compile(r"(\b|_)(currenc\w*|ccy|units?)(\b|_)", re.IGNORECASE)
_TIME_HEADING = re.compile(r"date|year|quarter|month|period|as.of|scenario", re.IGNORECASE)
# Debts that fall due, or were made, on different days are still owed side by side.
_OWN_DATE = re.compile(r"due|matur|invoice|trade|issue|start|\bend|expir|settle", re.IGNORECASE)


def records(
    sheet: Sheet, header: Header, headings: Headings, faults: Faults, known: Container[str]
) -> Iterator[Row]:
    """Yield each row's cells in the order of the header's roles.

    Footnotes are passed over, unless they name one of the banks that are `known` by then.
    """
    places = list(header.places.values())
    pick = itemgetter(*places)
    width = max(k for k, heading in enumerate(header.cells) if heading) + 1
    amounts = [k for role, k in header.places.items() if role not in NAME_ROLES]
    after = [k + 1 for k in places if k + 1 not in places]
    watch, shortest, maybe_split = None, width, []
    for line, cells in filled(sheet):
        if line <= header.line:
            continue
        length = len(cells)
        if length < width:
            cells = cells + [""] * (width - length)
        picked = list(pick(cells))
        if not any(picked) or (known and _is_footnote(cells, amounts[0], known)):
            continue
        # An amount split at its own comma may push out nothing but an ignored column's blank.
        if length > width and sheet.separator:
            pushed = length > len(header.cells) and any(cells[k].isdigit() for k in after)
            if pushed or any(cells[width:]):
                faults.add(
                    "long",
                    line,
                    f"there are more cells than the header's {width}. Put quotation marks round "
                    f"any name or amount that contains {sheet.separator!r}.",
                )
                continue
        if sheet.separator == "," and width > amounts[0] + 1:
            shortest = min(shortest, length)
            if any(_may_be_split(cells, k, k + 1 in places) for k in amounts if k + 1 < width):
                maybe_split.append((line, min(length, width)))
        watch = watch or _Watch(header, cells)
        watch.see(line, cells)
        yield line, picked
    if lines := [line for line, length in maybe_split if length > shortest]:
        sheet.doubt(
            lines,
            "the rows differ in length, and here an amount may be split at its comma. Put "
            "quotation marks round it, or give every row the same number of cells.",
        )
    if watch:
        watch.report(sheet, headings)


def _is_footnote(cells: list[str], amount: int, known: Container[str]) -> bool:
    cell = cells[amount]
    if cell[:1].isdigit() or (cell and is_amount(cell)):
        return False
    return is_note(cells) and not any(cell in known for cell in cells)


def _may_be_split(cells: list[str], k: int, next_is_read: bool) -> bool:
    before, after = cells[k].lstrip("-"), cells[k + 1]
    if not before.isdigit():
        return False
    as_thousands = len(before) <= 3 and bool(_THOUSANDS.fullmatch(after))
    return as_thousands or (after.isdigit() and len(after) < 3 and not next_is_read)


class _Watch:
    """Notices unread columns which show that the amounts should not be added up."""

    def __init__(self, header: Header, first: list[str]) -> None:
        self._header = header
        self._key = itemgetter(*(k for role, k in header.places.items() if role in NAME_ROLES))
        spare = [(k, header.cells[k]) for k in header.spare if header.cells[k]]
        money = [k for k, h in spare if _MONEY_HEADING.search(h) or _CURRENCY.fullmatch(first[k])]
        times = [k for k, h in spare if _TIME_HEADING.search(h) or DATE.search(first[k])]
        # For each column, the value that each group of rows had first. Money has a single group.
        self._first: dict[int, dict] = {
            k: {} for k in money + times if k in money or not _OWN_DATE.search(header.cells[k])
        }
        self._money = money
        self._clash: dict[int, tuple[str, str, list[int]]] = {}

    def see(self, line: int, cells: list[str]) -> None:
        for k, first in self._first.items():
            if value := cells[k].casefold():
                earlier = first.setdefault(None if k in self._money else self._key(cells), cells[k])
                if earlier.casefold() != value:
                    self._clash.setdefault(k, (earlier, cells[k], []))[2].append(line)

    def report(self, sheet: Sheet, headings: Headings) -> None:
        for k, (earlier, later, lines) in self._clash.items():
            heading = self._header.cells[k]
            advice = "Convert them to one unit" if k in self._money else "Keep the rows of one date"
            sheet.doubt(
                lines,
                f"the column {heading!r} has {later!r} here and {earlier!r} above, yet the amounts "
                f"were added up as they stand. {advice}, or give "
                f"{headings.call(ignore=[heading])} if they do add up.",
            )

"""A list of debts, one to a row."""

import re
from array import array
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from ..._support.arrays import Floats, Indices
from .._sources.sheet import Faults, Sheet
from .amounts import NOTHING, Amounts
from .headings import Header, Headings
from .records import records
from .sums import TOTAL, TOTAL_WORD, check_total, equal

# Amounts are converted so many at a time, which is faster than singly and spares memory.
_BATCH = 1000
# Official statistics list these beside the countries that they contain.
_REGION = re.compile(
    r"(the )?(whole )?(world(wide)?|global|welt|monde|mundo|euro ?(area|zone)|european union|oecd)"
    r"( ?\(.*\))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Debts:
    """`names` gives the line where each bank first appears, in order of the banks' numbers."""

    names: dict[str, int]
    debtor: Indices
    creditor: Indices
    amount: Floats
    line: Indices


def read_list(amounts: Amounts, header: Header, headings: Headings) -> Debts:
    """Read the debts. A row of totals is checked and left out."""
    sheet, faults = amounts.sheet, Faults(amounts.sheet)
    number: dict[str, int] = {}
    first_line: dict[str, int] = {}
    ends = array("q")
    texts: list[str] = []
    lines: list[int] = []
    totals: dict[int, str] = {}
    for line, (debtor, creditor, amount) in records(sheet, header, headings, faults, number):
        if debtor not in number or creditor not in number or not amount:
            named = [name for name in (debtor, creditor) if name not in NOTHING]
            if amount and named and all(map(TOTAL.fullmatch, named)):
                totals[line] = amount
                continue
            if len(named) < 2 or not amount:
                missing = "creditor" if amount else "amount"
                if debtor in NOTHING:
                    missing = "debtor"
                faults.add(
                    missing, line, f"the {missing} is missing. Fill it in, or remove the row."
                )
                continue
            for name in (debtor, creditor):
                if name not in number:
                    number[str(name)], first_line[str(name)] = len(number), line
        ends.extend((number[debtor], number[creditor]))
        texts.append(amount)
        lines.append(line)
        if len(texts) == _BATCH:
            amounts.add(texts, lines)
            texts, lines = [], []
    faults.check()
    amounts.add([*texts, *totals.values()], [*lines, *totals])
    (values, all_lines), m = amounts.finish(), len(ends) // 2
    for line, stated in zip(totals, values[m:], strict=True):
        check_total(amounts, line, "the debts", stated, values[:m])
    debtors, creditors = np.array(ends, dtype=np.intp).reshape(m, 2).T
    return Debts(first_line, debtors, creditors, values[:m], all_lines[:m])


def check_subtotals(sheet: Sheet, debts: Debts, listed: Container[str]) -> None:
    """Look in a list for a "bank" whose rows sum up its counterparties' other rows."""
    names, n = list(debts.names), len(debts.names)
    for bank, name in enumerate(names):
        if TOTAL.fullmatch(name) and name not in listed:
            raise sheet.error(
                debts.line[(debts.debtor == bank) | (debts.creditor == bank)].tolist(),
                f"{name!r} looks like a subtotal. Remove the row, or list the bank in a table.",
            )
    appearances = np.bincount(np.append(debts.debtor, debts.creditor), minlength=n)
    for own, other in ((debts.creditor, debts.debtor), (debts.debtor, debts.creditor)):
        siblings = np.bincount(other, minlength=n)[other] - 1
        whole = np.bincount(other, debts.amount, n)[other]
        is_sum = equal(2 * debts.amount, whole) & (debts.amount > 0)
        # Official statistics give an aggregate beside only some of its parts.
        is_more = (2 * debts.amount > whole) & (siblings > 0)
        sums = np.bincount(own, is_sum, n)
        long_sums = np.bincount(own, is_sum & (siblings > 1), n)
        # One row may be a sum by chance. Then the name must say so, or most groups have one.
        is_pattern = (sums == appearances) & (long_sums > 0) & (2 * sums > len(np.unique(other)))
        for k in np.flatnonzero(np.bincount(own, is_sum | is_more, n)):
            name = names[k]
            sounds_like_one = TOTAL_WORD.search(name) or _REGION.fullmatch(name)
            if name in listed:
                suspect = bool(long_sums[k] and sounds_like_one)
            else:
                suspect = bool(is_pattern[k] or sounds_like_one)
            if suspect:
                rows = (own == k) & (is_sum if sums[k] else is_more)
                sheet.doubt(
                    debts.line[rows].tolist(),
                    f"the amount of {name!r} is {'the' if sums[k] else 'more than the'} sum of its "
                    "counterparty's other rows, yet it was read as a debt. Remove it if it is a "
                    "subtotal. If not, list the bank in a table of banks.",
                )

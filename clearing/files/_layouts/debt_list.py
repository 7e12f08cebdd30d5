"""A list of debts, one to a row."""

from array import array

import numpy as np

from .._sources.sheet import Faults
from .amounts import NOTHING, Amounts
from .debts import Debts
from .headings import Header, Headings
from .records import records
from .sums import TOTAL, check_total

# Amounts are converted so many at a time, which is faster than singly and spares memory.
_BATCH = 1000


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
                cause = f"the {missing} is missing. Fill it in, or remove the row."
                if sheet.title and missing != "amount":
                    cause += " A merged cell counts only in its first row, so unmerge any."
                faults.add(missing, line, cause)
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

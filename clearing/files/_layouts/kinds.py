"""Tell whether an unused column sorts the rows of one pair into kinds that should not be added.

Two years, or debits and credits, show as a few values that recur, and that differ within a pair.
So do the terms or the salespeople in a list of invoices. But there another column gives each row a
reference of its own, and then it takes a stronger sign: that no pair has a kind twice, as in
snapshots of one network. Dates and the sides of an account are also known by their looks.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._support.arrays import Indices, Mask
from .amounts import is_amount

_MOST_KINDS = 12
# A date stands alone. Inside a reference such as INV-2025-0002, its digits are no date.
_DATE = re.compile(
    r"(?<!\S)(\d{4}-\d\d(-\d\d)?|\d\d?[./-]\d\d?[./-](\d\d|(19|20)\d\d))(?![\d-])"
    r"|^(19|20)\d\d(.?Q[1-4])?$|^Q[1-4]"
)
# Debts that fall due, or were made, on different days are still owed side by side.
_FALLS_DUE = re.compile(r"due|matur|expir", re.IGNORECASE)
_OWN_DATE = re.compile(r"invoice|trade|issue|start|settle|^end.?(date)?$", re.IGNORECASE)
_SIDE = re.compile(r"[dc]r?|debit|credit|soll|haben", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """An unused column: its first text, and a number that stands for the text in each row."""

    heading: str
    sample: str
    values: Indices
    is_filled: Mask

    def departures(self, groups: Indices) -> tuple[Indices, Indices]:
        """Return the rows whose value is not the first in their group, and each one's first row."""
        rows = np.flatnonzero(self.is_filled)
        _, first, group = np.unique(groups[rows], return_index=True, return_inverse=True)
        firsts = rows[first[group]]
        differs = self.values[rows] != self.values[firsts]
        return rows[differs], firsts[differs]


def is_reference(column: Column) -> bool:
    """Say whether each row has a value of its own here, which is no sum of money."""
    is_money = is_amount(column.sample) and not column.sample.isdigit()
    all_differ = len(np.unique(column.values)) == len(column.values)
    return bool(column.is_filled.all()) and all_differ and not is_money


def rows_of_another_kind(
    column: Column, pairs: Indices, has_references: bool
) -> tuple[Indices, Indices]:
    """Return the column's departures within the pairs, or none if it seems harmless."""
    rows, firsts = column.departures(pairs)
    if len(rows) and _sorts_into_kinds(column, pairs, len(np.unique(firsts)), has_references):
        return rows, firsts
    return rows[:0], firsts[:0]


def _sorts_into_kinds(column: Column, pairs: Indices, split: int, has_references: bool) -> bool:
    """`split` counts the pairs that have more than one value."""
    holds_dates = bool(_DATE.search(column.sample))
    is_dated = holds_dates or "date" in column.heading.casefold()
    if _FALLS_DUE.search(column.heading) or (is_dated and _OWN_DATE.search(column.heading)):
        return False
    rows = pd.DataFrame({"pair": pairs, "kind": column.values})[column.is_filled]
    kinds = rows["kind"].nunique()
    each_recurs = 2 * kinds <= len(rows)
    are_few = (each_recurs and kinds <= _MOST_KINDS) or (kinds == 2 and len(rows) == 3)
    if each_recurs and split > 1 and not rows.duplicated().any():
        return True
    if kinds == 2 and (holds_dates or _SIDE.fullmatch(column.sample)):
        return True
    if holds_dates:
        return are_few or not has_references
    return are_few and not has_references

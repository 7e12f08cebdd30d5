"""Look in a list of debts for a "bank" whose rows sum up its counterparties' other rows."""

import re
from collections.abc import Container

import numpy as np

from ..._support.arrays import Floats, Indices, Mask
from ..._support.names import listing
from .._sources.sheet import Sheet
from .debts import Debts
from .sums import TOTAL, TOTAL_WORD, equal

# Official statistics list these beside the countries that they contain.
_REGION = re.compile(
    r"(the )?(whole )?(world(wide)?|global|welt|monde|mundo|euro ?(area|zone)|european union|oecd)"
    r"( ?\(.*\))?",
    re.IGNORECASE,
)
# Round amounts often add up by chance, but not so often that the sums span this share of the rows.
_SPANNED = 0.7
_OTHERS = "Look for other groups too, such as regions, which pass for banks unless they add up."


def check_subtotals(sheet: Sheet, debts: Debts, listed: Container[str]) -> None:
    """Refuse a row that is called a total, and doubt one that adds up like one."""
    names = list(debts.names)
    for bank, name in enumerate(names):
        if TOTAL.fullmatch(name) and name not in listed:
            raise sheet.error(
                debts.line[(debts.debtor == bank) | (debts.creditor == bank)].tolist(),
                f"{name!r} looks like a subtotal. Remove the row, or list the bank in a table.",
            )
    doubted = _doubt_sums_of_all(sheet, debts, listed)
    rows = np.zeros(len(debts.amount), dtype=bool)
    found = []
    for own, other in ((debts.creditor, debts.debtor), (debts.debtor, debts.creditor)):
        is_new = ~np.isin(own, [names.index(name) for name in doubted])
        is_subtotal = _sums_of_neighbours(debts, own, other, listed) & is_new
        found += [names[k] for k in own[is_subtotal]]
        rows |= is_subtotal
    if found:
        sheet.doubt(
            debts.line[rows].tolist(),
            f"the amounts of {listing(dict.fromkeys(found), 30)} are the sums of the rows next to "
            "them. That may be chance, but remove any that is a subtotal, since each was read as "
            f"a debt. {_OTHERS}",
        )


def _doubt_sums_of_all(sheet: Sheet, debts: Debts, listed: Container[str]) -> set[str]:
    """Doubt each name whose row matches or exceeds all its counterparty's others. Return them."""
    names, n = list(debts.names), len(debts.names)
    appearances = np.bincount(np.append(debts.debtor, debts.creditor), minlength=n)
    doubted = set()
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
                doubted.add(name)
                rows = (own == k) & (is_sum if sums[k] else is_more)
                sheet.doubt(
                    debts.line[rows].tolist(),
                    f"the amount of {name!r} is {'the' if sums[k] else 'more than the'} sum of its "
                    "counterparty's other rows, yet it was read as a debt. Remove it if it is a "
                    f"subtotal. If not, list the bank in a table of banks. {_OTHERS}",
                )
    return doubted


def _sums_of_neighbours(debts: Debts, own: Indices, other: Indices, listed: Container[str]) -> Mask:
    """Mark the rows that sum a run just above or below them, among their counterparty's rows."""
    found = np.zeros(len(own), dtype=bool)
    is_worded = np.array([bool(TOTAL_WORD.search(name)) for name in debts.names], dtype=bool)
    # With no such word, a subtotal's name is unknown to the table, and is never on the other side.
    is_stranger = np.array([name not in listed for name in debts.names], dtype=bool)
    is_stranger[other] = False
    if not (is_worded.any() or is_stranger.any()):
        return found
    downwards = np.argsort(other, kind="stable")
    for order in (downwards, downwards[::-1]):
        name = own[order]
        terms = _terms_above(debts.amount[order], other[order])
        found[order] |= is_worded[name] & (terms > 1)
        unworded = np.flatnonzero(is_stranger[name] & (terms > 1))
        # True subtotals do not overlap, though a grand total may span them all.
        apart = unworded[unworded - terms[unworded] > np.append(-1, unworded[:-1])]
        if len(apart) > 1 and np.sum(terms[apart] + 1) >= _SPANNED * len(order):
            found[order[unworded]] = True
    return found


def _terms_above(amounts: Floats, groups: Indices) -> Indices:
    """Count the rows just above each, in its own group, that add up to it. If none do, give 0."""
    before = np.cumsum(np.abs(amounts)) - np.abs(amounts)
    rows, terms = np.arange(len(amounts)), np.zeros(len(amounts), dtype=np.intp)
    nearest = np.searchsorted(before, before - amounts)
    # Rounding can put the run's start on either side of the place that was sought.
    for start in (np.maximum(nearest - 1, 0), np.minimum(nearest, rows)):
        fits = equal(amounts, before - before[start]) & (groups[start] == groups) & (amounts > 0)
        terms[fits] = (rows - start)[fits]
    return terms

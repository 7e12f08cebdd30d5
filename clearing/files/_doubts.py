"""Signs that a file was read as written, and still does not mean what it was taken to mean."""

import re
from collections.abc import Container

import numpy as np

from ..network import Network
from ._amounts import CURRENCY_CODES, equal
from ._banks import Banks
from ._headings import Headings
from ._list import Debts
from ._sheet import TOTAL, TOTAL_WORD, Sheet

_SCALES = {
    1e3: r"k|th|tsd|thousands?|000s?",
    1e6: r"m|mn|mm|mln|mio|millions?",
    1e9: r"b|bn|mrd|billions?",
    1e12: r"tn|trn|trillions?",
}
_CURRENCIES = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "£": "gbp", "¥": "jpy"}
_CODE = re.compile(CURRENCY_CODES.lower())
# Debts that were estimated from totals meet those totals only roughly.
_NEARLY = 0.01


def check_subtotals(sheet: Sheet, debts: Debts, listed: Container[str]) -> None:
    """Look in a list for a "bank" whose every row is the sum of its counterparty's other rows."""
    names, n = list(debts.names), len(debts.names)
    for name in filter(TOTAL.fullmatch, names):
        if name not in listed:
            bank = names.index(name)
            raise sheet.error(
                debts.line[(debts.debtor == bank) | (debts.creditor == bank)].tolist(),
                f"{name!r} looks like a subtotal. Remove the row, or list the bank in a table.",
            )
    appearances = np.bincount(np.append(debts.debtor, debts.creditor), minlength=n)
    for own, other in ((debts.creditor, debts.debtor), (debts.debtor, debts.creditor)):
        siblings = np.bincount(other, minlength=n)[other] - 1
        is_sum = equal(2 * debts.amount, np.bincount(other, debts.amount, n)[other])
        sums = np.bincount(own, is_sum & (debts.amount > 0), n)
        long_sums = np.bincount(own, is_sum & (siblings > 1), n)
        # One row may be a sum by chance. Then the name must say so, or most groups have one.
        is_pattern = (sums == appearances) & (long_sums > 0) & (2 * sums > len(np.unique(other)))
        for k in np.flatnonzero(sums):
            name = names[k]
            by_name = TOTAL_WORD.search(name) and (name not in listed or long_sums[k])
            if by_name or (is_pattern[k] and name not in listed):
                sheet.doubt(
                    debts.line[(own == k) & is_sum].tolist(),
                    f"the amount of {name!r} is the sum of its counterparty's other rows, yet it "
                    "was read as a debt. Remove it if it is a subtotal. If not, list the bank in "
                    "a table of banks.",
                )


def check_units(sheet: Sheet, line: int, headings: list[str]) -> None:
    """Compare the units that headings of amounts state, as in "assets (EUR bn)"."""
    units = [(heading, *unit) for heading in headings if (unit := _unit(heading))]
    for heading, scale, currency in units[1:]:
        first, first_scale, first_currency = units[0]
        if scale != first_scale or len({currency, first_currency} - {""}) > 1:
            sheet.doubt(
                line,
                f"the units of {heading!r} and {first!r} differ, and nothing was converted. Put "
                "all amounts in one unit, and say so in the headings.",
            )


def _unit(heading: str) -> tuple[float, str] | None:
    words = [_CURRENCIES.get(w, w) for w in re.findall(r"[a-z]+|000s?|[€$£¥]", heading.casefold())]
    scales = [size for size, names in _SCALES.items() if any(re.fullmatch(names, w) for w in words)]
    currency = next(filter(_CODE.fullmatch, words), "")
    return (max(scales, default=1), currency) if scales or currency else None


def check_assets(banks: Banks, net: Network, headings: Headings) -> None:
    """Outside assets must leave out the claims on other banks, or those count twice."""
    heading = banks.header["assets"]
    if "assets" in headings.stated:
        return
    if net.claims.any() and np.allclose(net.assets, net.claims, rtol=_NEARLY, atol=0):
        sign = "equal the banks' interbank claims"
    elif re.search(r"inter.?bank|total", heading, re.IGNORECASE):
        sign = "seem to include interbank claims"
    else:
        return
    call = headings.call({"assets": heading})
    banks.sheet.doubt(
        banks.header.line,
        f"the amounts under {heading!r} {sign}, but were read as outside assets. Give a column of "
        f"assets from outside the network. If this is one, give {call}.",
    )

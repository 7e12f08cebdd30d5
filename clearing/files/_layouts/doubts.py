"""Signs that a file was read as written, and still does not mean what it was taken to mean."""

import re

import numpy as np

from ..._support.findings import Finding
from ...network import Network
from .._sources.sheet import Sheet
from .amounts import CURRENCY_CODES
from .bank_table import Banks
from .headings import Headings

_SCALES = {
    1e3: r"k|th|tsd|thousands?|000s?",
    1e6: r"m|mn|mm|mln|mio|millions?",
    1e9: r"b|bn|mrd|billions?",
    1e12: r"tn|trn|trillions?",
}
_CURRENCIES = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "£": "gbp", "¥": "jpy"}
_CODE = re.compile(CURRENCY_CODES.lower())
_PERCENT = re.compile(r"%|\bper ?cent|\bpct\b", re.IGNORECASE)
# Debts that were estimated from totals meet those totals only roughly.
_NEARLY = 0.01


def check_units(sheet: Sheet, line: int, headings: list[str]) -> None:
    """Compare the units that headings of amounts state, as in "assets (EUR bn)"."""
    if shares := [heading for heading in headings if _PERCENT.search(heading)]:
        cause = f"{shares[0]!r} seems to be a percentage, but was read as an amount."
        sheet.doubt(line, f"{cause} Give it in the unit of the debts.")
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
    if "assets" in headings.stated or "assets" not in banks.header.places:
        return
    heading = banks.header["assets"]
    if net.claims.any() and np.allclose(net.assets, net.claims, rtol=_NEARLY, atol=0):
        sign = "equal the banks' interbank claims"
    elif re.search(r"inter.?bank|total", heading, re.IGNORECASE):
        sign = "seem to include interbank claims"
    else:
        return
    doubt = Finding(
        f"the amounts under {heading!r} {sign}, but were read as outside assets.",
        f"If they include the claims, give that heading in {headings.form('total_assets')}. If "
        f"not, name the outside assets in {headings.form('assets')}.",
        ["total_assets", "assets"],
    )
    banks.sheet.doubt(banks.header.line, doubt)

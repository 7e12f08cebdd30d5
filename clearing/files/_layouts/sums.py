"""Check totals, and tell them from the banks in a table. A matrix's are in `matrix.margins`."""

import re
from collections.abc import Container, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Mask
from ..._support.names import listing
from .amounts import Amounts

# A label that is taken for a total, and one that is suspected of being one.
TOTAL = re.compile(
    r"((grand |row |column |sub)?(totals?|totale|sum|summe|gesamt)|all)"
    r"( (assets|claims|debts?|lent|liabilities|owed))?( ?\(.*\))?:?",
    re.IGNORECASE,
)
TOTAL_WORD = re.compile(r"\b((sub)?tota\w*|sum\w?\w?|all|\w*gesamt\w*)\b", re.IGNORECASE)
# A total that is off by this share is taken to be rounded, whatever digits are shown.
_TOLERANCE = 1e-4
_LONGEST_RUN = 1000


def agree(amounts: Amounts, stated: Any, actual: Any, terms: Any) -> Mask:
    """Say whether totals of so many terms are right, as far as the digits shown can tell."""
    rounding = 0.499999 * 10.0**-amounts.decimals * (np.asarray(terms) + 1)
    return np.abs(stated - actual) <= np.maximum(rounding, _TOLERANCE * np.abs(actual))


def equal(stated: Any, actual: Any) -> Mask:
    """Say whether sums match so closely as to suggest a total, where no label does."""
    return np.isclose(stated, actual, rtol=_TOLERANCE, atol=0)


def wrong_total(what: str, stated: float, actual: float) -> str:
    """Describe a total that is off by more than rounding."""
    return (
        f"the total of {what} is given as {stated:.10g}, but the amounts add up to {actual:.10g}. "
        "Correct or remove the total. If it is a bank, list it in a table of banks, or rename it."
    )


def check_total(amounts: Amounts, line: int, what: str, stated: float, terms: Floats) -> None:
    """Refuse a total that its terms do not add up to."""
    if not agree(amounts, stated, terms.sum(), len(terms)):
        raise amounts.sheet.error(line, wrong_total(what, stated, terms.sum()))


def check_bank_totals(
    amounts: Amounts, table: pd.DataFrame, lines: Mapping[str, int], in_debts: Container[str]
) -> pd.DataFrame:
    """Return a table of banks without its rows of totals, which must be right."""
    is_total = [bool(TOTAL.fullmatch(name)) and name not in in_debts for name in table.index]
    banks, totals = table[~np.array(is_total, bool)], table[np.array(is_total, bool)]
    _doubt_sums(amounts, banks, lines, in_debts)
    for role in table.columns:
        for name, stated in totals[role].items():
            if stated or role == table.columns[0]:  # The other totals may be left blank.
                what = f"the {role.replace('_', ' ')}"
                check_total(amounts, lines[name], what, stated, banks[role].to_numpy())
    return banks


def _doubt_sums(
    amounts: Amounts, banks: pd.DataFrame, lines: Mapping[str, int], in_debts: Container[str]
) -> None:
    """Name each row that is the sum of others, in every column. A bank with debts is a bank."""
    rest = banks[banks.any(axis=1)]
    sums: list[str] = []
    suspects = {
        name
        for name in banks.index
        if TOTAL_WORD.search(name) or (name not in in_debts and len(banks) > 3)
    }
    # A grand total is the sum of its neighbours only once the subtotals are gone.
    while found := list(_sums_among(amounts, rest, suspects, in_debts)):
        rest, sums = rest.drop(found), sums + found
    is_whole = equal(2 * banks, banks.sum()).all(axis=1)
    if totals := [name for name in banks.index[is_whole] if name in sums and TOTAL.fullmatch(name)]:
        cause = f"the amounts of {totals[0]!r} are the sums of the other rows"
        raise amounts.sheet.error(lines[totals[0]], f"{cause}. Remove it from both tables.")
    if sums:
        amounts.sheet.doubt(
            [lines[name] for name in sums],
            f"the amounts of {listing(sums, 30)} are the sums of other rows. That may be chance, "
            "but remove any that is a total or a subtotal, since each was read as a bank.",
        )


def _sums_among(
    amounts: Amounts, table: pd.DataFrame, suspects: set[str], in_debts: Container[str]
) -> Iterator[str]:
    """Yield each suspect that is the sum of all the others, or of a run just above or below it."""
    values = table.to_numpy()
    whole = values.sum(axis=0)
    for k in np.flatnonzero(table.index.isin(suspects)):
        runs = values[:k][::-1][:_LONGEST_RUN], values[k + 1 :][:_LONGEST_RUN]
        sums = np.vstack([run.cumsum(axis=0)[1:] for run in runs])
        terms = np.concatenate([np.arange(2, len(run) + 1) for run in runs])[:, None]
        if TOTAL.fullmatch(table.index[k]) and table.index[k] in in_debts:
            fits = equal(values[k], sums)  # It may be a bank called ALL, so near is not enough.
        elif TOTAL_WORD.search(table.index[k]):
            fits = agree(amounts, values[k], sums, terms) | (values[k] == 0)
        elif values.shape[1] > 2:  # With fewer columns, many rows fit to within rounding by chance.
            fits = agree(amounts, values[k], sums, terms) & np.isclose(sums, values[k], 0.01, 0)
        else:
            fits = equal(values[k], sums)
        if fits.all(axis=1).any() or (len(values) > 2 and equal(2 * values[k], whole).all()):
            yield table.index[k]

"""Put a file of debts and a table of banks together into a network."""

import re
from typing import Any, Literal
from unicodedata import normalize

import numpy as np
from scipy import sparse

from .._inputs import listing, suggestion
from ..network import OUTSIDE, Network
from ._columns import (
    BANK_COLUMNS,
    DEBT_COLUMNS,
    Banks,
    Debts,
    find_header,
    is_header,
    read_banks,
    read_list,
)
from ._matrix import read_matrix
from ._source import Sheet, load, text_sheet
from ._workbook import workbook_sheets

_FAILED_FORMULA = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)|=.*\(never calculated\)")


def read_network(
    debts: Any, banks: Any = None, *, rows: Literal["owe", "lend"] | None = None
) -> Network:
    """Read a network from CSV, TSV or xlsx files, given as paths or file objects.

    `debts` is a list of debts or a square matrix. For a matrix, `rows` must say whether each row
    owes the columns ("owe") or has lent to them ("lend"). `banks` gives the outside assets, which
    are otherwise zero, and may give outside debts. A workbook may hold both, as the sheets "debts"
    and "banks".
    """
    if rows not in ("owe", "lend", None):
        raise ValueError(f'rows must be "owe" or "lend", not {rows!r}.')
    sheets = _sheets(debts, "debts")
    sheet = _chosen(sheets, "debts")
    if banks is not None:
        bank_sheet: Sheet | None = _chosen(
            sheets if banks is debts else _sheets(banks, "banks"), "banks"
        )
    else:
        bank_sheet = sheets.get("banks") if len(sheets) > 1 else None
        for other in sheets.values() if bank_sheet is None else ():
            if other is not sheet and find_header(other, BANK_COLUMNS):
                raise ValueError(f"{other.name} looks like a table of banks. Name it 'banks'.")

    table = bank_sheet and read_banks(bank_sheet)
    if header := find_header(sheet, DEBT_COLUMNS):
        found = read_list(sheet, header)
    else:
        found = read_matrix(sheet, list(table.names) if table else None)
        if rows is None:
            raise ValueError(
                f"{sheet.name} is a matrix, and sources disagree about which way one runs. Give "
                'rows="owe" if each row owes the columns, or rows="lend" if each row has lent to '
                "them. The wrong choice reverses every debt and still looks plausible."
            )
        if rows == "lend":
            found = Debts(found.names, found.creditor, found.debtor, found.amount, found.line)
    _check_debts(sheet, found)
    if bank_sheet and table:
        return _with_table(sheet, found, bank_sheet, table)
    _check_spelling(sheet, found.names)
    return _network(sheet, found, list(found.names), np.zeros(len(found.names)))


def _sheets(source: Any, role: str) -> dict[str, Sheet]:
    name, data = load(source, role)
    if not data.startswith(b"PK\x03\x04"):
        return {role: text_sheet(name, data, is_header)}
    sheets = workbook_sheets(name, data)
    if not sheets:
        raise ValueError(f"{name} is empty.")
    return {title.strip().casefold(): sheet for title, sheet in sheets.items()}


def _chosen(sheets: dict[str, Sheet], role: str) -> Sheet:
    if role in sheets or len(sheets) == 1:
        return sheets.get(role) or next(iter(sheets.values()))
    workbook = next(iter(sheets.values())).name.rpartition(", sheet")[0]
    raise ValueError(f"{workbook} has the sheets {listing(sheets)}. Name the one to read {role!r}.")


def _check_debts(sheet: Sheet, found: Debts) -> None:
    names = list(found.names)
    for name in filter(_FAILED_FORMULA.fullmatch, names):
        raise sheet.error(found.names[name], f"{name!r} is a failed formula, and not a name.")
    for k in np.flatnonzero(
        (found.amount < 0) | ((found.debtor == found.creditor) & (found.amount != 0))
    )[:1]:
        debtor, creditor, amount = names[found.debtor[k]], names[found.creditor[k]], found.amount[k]
        raise sheet.error(
            found.line[k],
            f"{debtor!r} owes itself {amount:.10g}. Remove that debt."
            if debtor == creditor
            else f"the debt from {debtor!r} to {creditor!r} is negative ({amount:.10g}). "
            "Enter it as a positive debt in the other direction.",
        )


def _check_spelling(sheet: Sheet, names: dict[str, int]) -> None:
    """With no table to go by, a slip in a name would quietly split one bank into two."""
    seen: dict[str, str] = {}
    for name, line in names.items():
        twin = seen.setdefault(
            " ".join(normalize("NFKC", name).casefold().rstrip(".").split()), name
        )
        if twin != name:
            raise sheet.error(
                line,
                f"{name!r} differs from {twin!r}, on line {names[twin]}, only in its typing. "
                "Spell them alike, or list both in a table of banks.",
            )


def _with_table(sheet: Sheet, found: Debts, bank_sheet: Sheet, table: Banks) -> Network:
    for name, line in found.names.items():
        if name not in table.names:
            hint = suggestion(name, table.names) or " Add a row for it there."
            raise sheet.error(line, f"bank {name!r} is not in {bank_sheet.name}.{hint}")
    net = _network(sheet, found, list(table.names), table.assets)
    if not table.outside_debt.any():
        return net
    if OUTSIDE in table.names:
        raise bank_sheet.error(
            table.names[OUTSIDE],
            f"the name {OUTSIDE!r} is needed for the outside debts. Rename this bank.",
        )
    return net.with_outside_debt(table.outside_debt)


def _network(sheet: Sheet, found: Debts, names: list[str], assets: np.ndarray) -> Network:
    if not names:
        raise ValueError(f"{sheet.name} has a header but no debts.")
    position = {name: k for k, name in enumerate(names)}
    place = np.array([position[name] for name in found.names], dtype=np.intp)
    ends = place[found.debtor], place[found.creditor]
    return Network(sparse.csr_array((found.amount, ends), shape=(len(names),) * 2), assets, names)

"""Tables with named columns: the list of debts, and the table of banks."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from .._inputs import Floats, Indices
from ._amounts import NOTHING, TOTAL, amounts, check_total
from ._source import TITLE_ROWS, Row, Sheet, filled

DEBT_COLUMNS = {
    "debtor": ("debtor", "borrower"),
    "creditor": ("creditor", "lender"),
    "amount": ("amount",),
}
BANK_COLUMNS = {
    "bank": ("bank", "name", "bank_name"),
    "assets": ("assets", "external_asset", "external_assets"),
    "outside_debt": ("outside_debt", "external_liabilities"),
}


@dataclass(frozen=True)
class Debts:
    """Debts as read. `names` gives the line where each bank first appears, in order of number."""

    names: dict[str, int]
    debtor: Indices
    creditor: Indices
    amount: Floats
    line: Indices


@dataclass(frozen=True)
class Banks:
    """The table of banks as read. `names` gives each one's line."""

    names: dict[str, int]
    assets: Floats
    outside_debt: Floats


def _plain(heading: str) -> str:
    """Reduce "External assets (EUR)" to "external_assets"."""
    return "_".join(re.sub(r"\(.*\)|[-_#]", " ", heading.casefold()).split())


def _roles(cells: list[str], columns: dict) -> dict[str, list[int]]:
    headings = [_plain(cell) for cell in cells]
    found = {
        role: [k for k, h in enumerate(headings) if h in names] for role, names in columns.items()
    }
    return {role: places for role, places in found.items() if places}


def is_header(cells: list[str]) -> bool:
    """Say whether a row names two or more known columns."""
    return len(cells) < 500 and any(
        len(_roles(cells, known)) > 1 for known in (DEBT_COLUMNS, BANK_COLUMNS)
    )


def find_header(sheet: Sheet, columns: dict) -> Row | None:
    """Return the first row that names the most of these columns, if it names two or more."""
    sample = list(islice(filled(sheet), TITLE_ROWS + 1))
    if not sample:
        raise ValueError(f"{sheet.name} is empty.")
    header = max(sample, key=lambda row: len(_roles(row[1][:500], columns)))
    return header if len(_roles(header[1], columns)) > 1 else None


def _records(sheet: Sheet, header: Row, columns: dict, needed: int) -> Iterator[Row]:
    """Yield the cells of these columns in each row. Only the first `needed` must exist."""
    top, headings = header
    found = _roles(headings, columns)
    for role, names in list(columns.items())[:needed]:
        if role not in found:
            raise sheet.error(top, f"there is no column {' or '.join(map(repr, names))}.")
    for places in found.values():
        if len(places) > 1:
            both = " and ".join(repr(headings[k]) for k in places)
            raise sheet.error(top, f"the columns {both} mean the same thing. Rename or remove one.")
    places = [found[role][0] for role in found]
    width = max(k for k, heading in enumerate(headings) if heading) + 1
    after = [k + 1 for k in places if k + 1 not in places]
    for line, cells in filled(sheet):
        if line <= top:
            continue
        # An amount split at its own comma may push out nothing but an ignored column's blank.
        pushed = len(cells) > len(headings) and any(
            cells[k].isdigit() for k in after if k < len(cells)
        )
        if sheet.separator and (any(cells[width:]) or pushed):
            raise sheet.error(
                line,
                f"there are more cells than the header's {width}. Put quotation marks round any "
                f"name or amount that contains {sheet.separator!r}.",
            )
        cells += [""] * (width - len(cells))
        yield line, [cells[k] for k in places]


def read_list(sheet: Sheet, header: Row) -> Debts:
    """Read one debt a row. A row of totals is checked and left out."""
    number: dict[str, int] = {}
    first_line: dict[str, int] = {}
    ends, lines, texts, totals = array("q"), array("q"), [], []
    for line, (debtor, creditor, amount) in _records(sheet, header, DEBT_COLUMNS, 3):
        if debtor not in number or creditor not in number or not amount:
            named = [name for name in (debtor, creditor) if name not in NOTHING]
            if amount and named and all(map(TOTAL.fullmatch, named)):
                totals.append((line, amount))
                continue
            if len(named) < 2 or not amount:
                missing = "debtor" if debtor in NOTHING else "creditor" if amount else "amount"
                raise sheet.error(line, f"the {missing} is missing. Fill it in, or remove the row.")
        for name in (debtor, creditor):
            if name not in number:
                if TOTAL.fullmatch(name):
                    raise sheet.error(
                        line, f"{name!r} looks like a subtotal. Remove the row, or rename the bank."
                    )
                number[str(name)], first_line[str(name)] = len(number), line
            ends.append(number[name])
        lines.append(line)
        texts.append(amount)
    m = len(texts)
    values = amounts(sheet, texts + [text for _, text in totals], [*lines, *(k for k, _ in totals)])
    for (line, _), stated in zip(totals, values[m:], strict=True):
        check_total(sheet, line, "the debts", stated, values[:m].sum())
    pairs = np.array(ends, dtype=np.intp).reshape(m, 2)
    return Debts(first_line, pairs[:, 0], pairs[:, 1], values[:m], np.array(lines, dtype=np.intp))


def read_banks(sheet: Sheet) -> Banks:
    """Read one bank a row. A row of totals is checked and left out."""
    header = find_header(sheet, BANK_COLUMNS)
    if header is None:
        raise sheet.error(
            next(filled(sheet))[0],
            "a table of banks needs a column 'bank', 'name' or 'bank_name', and a column "
            "'assets', 'external_asset' or 'external_assets'.",
        )
    if "outside_debt" not in _roles(header[1], BANK_COLUMNS):
        for heading in header[1]:
            if re.search(r"(outside|external)_(de[bp]t|liab)", _plain(heading)):
                raise sheet.error(
                    header[0],
                    f"the column {heading!r} would be ignored. Did you mean 'outside_debt'?",
                )
    names: dict[str, int] = {}
    texts = []
    for line, (name, assets, *outside) in _records(sheet, header, BANK_COLUMNS, 2):
        if not (name and assets):
            missing = f"the assets of {name!r} are" if name else "the bank's name is"
            raise sheet.error(line, f"{missing} missing. Fill it in, or remove the row.")
        if name in names:
            raise sheet.error(
                line, f"bank {name!r} is already on line {names[name]}. Keep one row."
            )
        names[str(name)] = line
        texts += [assets, outside[0] if outside else ""]
    values = amounts(sheet, texts, np.repeat(list(names.values()), 2).tolist()).reshape(-1, 2)
    real = np.array([not TOTAL.fullmatch(name) for name in names], dtype=bool)
    for k, (name, line) in enumerate(names.items()):
        if values[k, 1] < 0:
            raise sheet.error(
                line, f"the outside debt of {name!r} is negative. Add it to the assets."
            )
        for column, what in enumerate(["the assets", "the outside debts"]):
            if not real[k] and texts[2 * k + column]:
                check_total(sheet, line, what, values[k, column], values[real, column].sum())
    kept = {
        name: line for (name, line), is_bank in zip(names.items(), real, strict=True) if is_bank
    }
    return Banks(kept, values[real, 0], values[real, 1])

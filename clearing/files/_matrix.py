"""A square matrix of debts, with or without labels and totals."""

import numpy as np

from .._inputs import Floats, suggestion
from ._amounts import TOTAL, amounts, check_total, is_amount
from ._columns import Debts
from ._source import TITLE_ROWS, Row, Sheet

_LAYOUTS = (
    "this is neither a list with the columns debtor, creditor and amount, nor a square matrix."
)


def read_matrix(sheet: Sheet, listed: list[str] | None) -> Debts:
    """Read each row as a debtor. `listed` names the banks of the bank table, if there is one."""
    everything = list(sheet.rows())
    rows = [row for row in everything if any(row[1])]
    for k in range(min(len(rows) - 1, TITLE_ROWS + 1)):
        if _labels_rows_below(sheet, rows[k], rows[k + 1 :], listed):
            return _labelled(sheet, rows[k], rows[k + 1 :])
    return _unlabelled(sheet, everything, listed)


def _label_column(body: list[Row]) -> int:
    return min(next(k for k, cell in enumerate(cells) if cell) for _, cells in body)


def _labels_rows_below(
    sheet: Sheet, header: Row, body: list[Row], listed: list[str] | None
) -> bool:
    """Say whether most of the first column's labels are found again in this row."""
    left = _label_column(body)
    side = [cells[left] for _, cells in body if not TOTAL.fullmatch(cells[left])]
    top = [cell for cell in header[1][left:] if cell and not TOTAL.fullmatch(cell)]
    if not side or 2 * len({c.casefold() for c in side} & {c.casefold() for c in top}) < len(side):
        return False
    if not all(map(is_amount, top + side)):
        return not all(map(is_amount, side)) or not any(
            is_amount(c) and c for c in header[1][left : left + 1]
        )
    # Every label is a number, so this may just as well be the first row and column of amounts.
    if header[1][left] or sorted(top) != sorted(side) or len(set(side)) < len(side):
        return False
    if listed is not None:
        return set(side) <= set(listed)
    place = {label: k for k, label in enumerate(header[1])}
    if any("".join(cells[place.get(cells[left], 0) :][:1]) for _, cells in body):
        return True
    raise sheet.error(
        header[0],
        "these numbers could be names or amounts. If names, write a word in the corner cell; "
        "if amounts, write 0 there.",
    )


def _labelled(sheet: Sheet, header: Row, body: list[Row]) -> Debts:
    left = _label_column(body)
    top_line, top = header[0], header[1][left:]
    side = [(line, cells[left]) for line, cells in body]
    # Some programs leave out the corner cell.
    no_corner = top[0] in {label for _, label in side} and top[0] not in top[1:]
    top = top if no_corner else top[1:]
    while not top[-1]:
        top = top[:-1]
    values = _values(sheet, [(line, cells[left + 1 :]) for line, cells in body], len(top))
    return _aligned(sheet, side, [(top_line, label) for label in top], values)


def _aligned(
    sheet: Sheet, side: list[tuple[int, str]], top: list[tuple[int, str]], values: Floats
) -> Debts:
    rows, columns = _banks(sheet, side, "row"), _banks(sheet, top, "column")
    for these, labels, those, kind in (
        (rows, side, columns, "column"),
        (columns, top, rows, "row"),
    ):
        for name, k in these.items():
            if name not in those:
                hint = suggestion(name, set(those) - set(these)) or " The matrix must be square."
                raise sheet.error(labels[k][0], f"{name!r} has no {kind} of its own.{hint}")
    by_row, by_column = list(rows.values()), [columns[name] for name in rows]
    lines = np.array([line for line, _ in side])
    _check_totals(sheet, values, lines, by_row, by_column, list(rows))
    square = values[np.ix_(by_row, by_column)]
    i, j = np.nonzero(square)
    names = {name: side[k][0] for name, k in rows.items()}
    return Debts(names, i, j, square[i, j], lines[by_row][i])


def _banks(sheet: Sheet, labels: list[tuple[int, str]], kind: str) -> dict[str, int]:
    place: dict[str, int] = {}
    for k, (line, label) in enumerate(labels):
        if not label or label in place:
            fault = f"two {kind}s are called {label!r}" if label else f"a {kind} has no label"
            raise sheet.error(line, f"{fault}. Give each bank one {kind}, under its name.")
        if not TOTAL.fullmatch(label):
            place[str(label)] = k
    return place


def _values(sheet: Sheet, body: list[Row], width: int) -> Floats:
    cells: list[str] = []
    for line, row in body:
        # A workbook leaves out blank cells at the end of a row. In text, a short row has lost one.
        if any(row[width:]) or (sheet.separator and len(row) < width):
            raise sheet.error(
                line,
                f"this row has {len(row)} amounts, where {width} are expected. Write 0 for none, "
                "and put quotation marks round any cell that contains the separator.",
            )
        cells += row[:width] + [""] * (width - len(row))
    lines = np.repeat([line for line, _ in body], width).tolist()
    return amounts(sheet, cells, lines).reshape(len(body), width)


def _check_totals(
    sheet: Sheet,
    values: Floats,
    lines: np.ndarray,
    rows: list[int],
    columns: list[int],
    names: list[str],
) -> None:
    """Check all rows and columns other than the banks' as totals. The corner may be blank."""
    square = values[np.ix_(rows, columns)]
    total_rows = np.setdiff1d(np.arange(len(values)), rows)
    total_columns = np.setdiff1d(np.arange(values.shape[1]), columns)
    for k, name in enumerate(names):
        for j in total_columns:
            check_total(sheet, lines[rows[k]], f"row {name!r}", values[rows[k], j], square[k].sum())
        for i in total_rows:
            check_total(
                sheet, lines[i], f"column {name!r}", values[i, columns[k]], square[:, k].sum()
            )
    for i in total_rows:
        for stated in values[i, total_columns]:
            check_total(sheet, lines[i], "the whole matrix", stated or square.sum(), square.sum())


def _unlabelled(sheet: Sheet, everything: list[Row], listed: list[str] | None) -> Debts:
    """Read rows of amounts, in the order of the bank table or of a row of names above them."""
    rows = [row for row in everything if any(row[1])]
    width = max(len(cells) for _, cells in rows[-2:])
    # Titles hold text, or at most a lone number such as a year.
    lone_numbers_are_titles = bool(sheet.separator) and width > 1
    starts = (
        k
        for k, (_, cells) in enumerate(rows[: TITLE_ROWS + 1])
        if _mostly_amounts(cells) and not (lone_numbers_are_titles and len(cells) == 1)
    )
    if (start := next(starts, None)) is None:
        raise sheet.error(rows[0][0], _LAYOUTS)
    body, above = rows[start:], rows[start - 1] if start else (0, [])
    if not all(is_amount(cells[0]) for _, cells in body[:2]):
        raise sheet.error(body[0][0], f"{_LAYOUTS} A matrix with names needs them on both sides.")
    used = max(k + 1 for _, cells in body for k, cell in enumerate(cells) if cell)
    top = [cell for cell in above[1] if cell]
    if (
        len(top) >= max(used, 2)
        and len(top) == len(body)
        and (listed is None or set(top) & set(listed))
    ):
        side = [(line, name) for (line, _), name in zip(body, top, strict=True)]
        return _aligned(
            sheet, side, [(above[0], name) for name in top], _values(sheet, body, len(top))
        )

    n = (
        len(listed)
        if listed is not None
        else used
        if len(body) in (used, used + 1)
        else max(used, width)
    )
    if len(body) < n:
        # A row of blank cells is then a bank that owes nothing, if that makes the count right.
        body = [r for r in everything if r[0] > above[0] and (len(r[1]) > 1 or not sheet.separator)]
    if listed is None and len(body) == used - 1:
        n -= 1
    if len(body) not in (n, n + 1) or used > n + 1 or (len(body) > n and not any(body[n][1])):
        banks = f" The bank table has {n} banks." if listed is not None else ""
        raise sheet.error(
            rows[start][0], f"{_LAYOUTS} It has {len(body)} rows of {used} amounts.{banks}"
        )
    values = _values(sheet, body, max(n, used))
    if (
        listed is None
        and len(body) == n > 2
        and values[-1, -1]
        and np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-4)
    ):
        n -= 1
    names = listed or [str(k + 1) for k in range(n)]
    side = [(line, names[k] if k < n else "total") for k, (line, _) in enumerate(body)]
    top_labels = [(body[0][0], name) for name in [*names, "total"][: values.shape[1]]]
    return _aligned(sheet, side, top_labels, values)


def _mostly_amounts(cells: list[str]) -> bool:
    written = [cell for cell in cells if cell]
    return 2 * sum(map(is_amount, written)) > len(written)

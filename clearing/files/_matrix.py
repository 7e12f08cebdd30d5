"""A square matrix of debts, with or without labels and totals."""

import numpy as np

from .._inputs import Floats, suggestion
from ._amounts import DASHES, TOTAL, check_total, grid, is_amount
from ._columns import Debts
from ._source import TITLE_ROWS, Row, Sheet
from ._unlabelled import with_labels


def read_matrix(sheet: Sheet, listed: list[str] | None) -> Debts:
    """Read each row as a debtor. `listed` names the banks of the bank table, if there is one."""
    everything = list(sheet.rows())
    rows = [row for row in everything if any(row[1])]
    for k in range(min(len(rows) - 1, TITLE_ROWS + 1)):
        if _labels_rows_below(sheet, rows[k], rows[k + 1 :], listed):
            return _labelled(sheet, rows[k], rows[k + 1 :])
    return _aligned(sheet, *with_labels(sheet, everything, listed))


def _label_column(body: list[Row]) -> int:
    return min(next(k for k, cell in enumerate(cells) if cell) for _, cells in body)


def _labels_rows_below(
    sheet: Sheet, header: Row, body: list[Row], listed: list[str] | None
) -> bool:
    """Say whether this row and the first column below it are the two sets of labels."""
    left = _label_column(body)
    side = [cells[left] for _, cells in body if not TOTAL.fullmatch(cells[left])]
    corner, *top = header[1][left:] or [""]
    top = [cell for cell in top if cell and not TOTAL.fullmatch(cell)]
    if not side:
        return False
    if not all(map(is_amount, [corner, *top, *side])):
        # A corner like "0" belongs to a row of amounts, unless the labels are plainly words.
        shared = {cell.casefold() for cell in side} & {cell.casefold() for cell in [corner, *top]}
        numbers_below = all(map(is_amount, side)) and bool(corner) and is_amount(corner)
        return 2 * len(shared) >= len(side) and not numbers_below

    # Every label would be a number, so these may just as well be the first amounts.
    if corner or not top or DASHES & {*top, *side} or "" in side or len(set(side)) < len(side):
        return False
    if listed is not None:
        return (
            len(top) == len(side)
            and any(set(part) <= set(listed) for part in (top, side))
            and len(body) >= len(listed)
        )
    # Among amounts, a blank corner would be the first of a blank diagonal.
    if body[0][1][left + 1 :][:1] not in ([], [""]):
        return True
    if sorted(top) != sorted(side):
        return False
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
    values = grid(sheet, [(line, cells[left + 1 :]) for line, cells in body], len(top))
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

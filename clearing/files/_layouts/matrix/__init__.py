"""A matrix of debts, with or without labels and totals."""

import numpy as np
from scipy import sparse

from ..._sources.sheet import TITLE_ROWS, Sheet
from ..amounts import DASHES, Amounts, is_amount
from ..debts import Debts
from ..names import only_count
from ..sums import TOTAL
from .grid import NOT_APPLICABLE, Outline, grid, outlines
from .labels import Labels, check_unmatched, named, require_distinct
from .margins import Margins
from .unlabelled import with_labels


def read_matrix(amounts: Amounts, listed: list[str] | None) -> tuple[Debts, str]:
    """Return the debts, with each row as a debtor, and the corner cell.

    `listed` names the banks of the bank table, if there is one.
    """
    everything = outlines(amounts.sheet)
    rows = [row for row in everything if row.end]
    for is_header in (_labels_rows_below, _heads_other_labels):
        for k in range(min(len(rows) - 1, TITLE_ROWS + 1)):
            if is_header(amounts.sheet, rows[k], rows[k + 1 :], listed):
                return _labelled(amounts, rows[k], rows[k + 1 :], listed)
    return _aligned(amounts, *with_labels(amounts, everything, listed), listed, [], ""), ""


def _two_sides(header: Outline, body: list[Outline]) -> tuple[int, str, list[str], list[str]]:
    """Return the column of labels, the corner, and the labels that are not totals."""
    left = min(row.first for row in body)
    corner, *top = header.cells[left:] or [""]
    side = [row.cells[left] for row in body if not TOTAL.fullmatch(row.cells[left])]
    return left, corner, side, [cell for cell in top if cell and not TOTAL.fullmatch(cell)]


def _labels_rows_below(
    sheet: Sheet, header: Outline, body: list[Outline], listed: list[str] | None
) -> bool:
    """Say whether this row and the first column below it are the two sets of labels."""
    left, corner, side, top = _two_sides(header, body)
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
    if body[0].cells[left + 1 :][:1] not in ([], [""]):
        return True
    if sorted(top) != sorted(side):
        return False
    raise sheet.error(
        header.line,
        "these numbers could be names or amounts. If names, write a word in the corner cell; "
        "if amounts, write 0 there.",
    )


def _heads_other_labels(
    sheet: Sheet, header: Outline, body: list[Outline], listed: list[str] | None
) -> bool:
    """Say whether this is the top of a pivot table, or of a matrix with stand-ins on one side."""
    left, corner, side, top = _two_sides(header, body)
    if not (side and top) or (corner and is_amount(corner)) or "" in side:
        return False
    if not all(is_amount(c) or c.casefold() in NOT_APPLICABLE for c in body[0].cells[left + 1 :]):
        return False
    # Under a row of names, a first column of 0, 1, ... may just as well be amounts.
    is_square = len(side) == len(top) > 1 and (not corner or corner == "bank")
    if is_square and (only_count(side) or only_count(top)) and not is_amount(corner + top[0]):
        return True
    in_words = not any(map(is_amount, side + top))
    return in_words and bool({*side} & {*top} or {*side, *top} <= {*(listed or ())})


def _labelled(
    amounts: Amounts, header: Outline, body: list[Outline], listed: list[str] | None
) -> tuple[Debts, str]:
    left = min(row.first for row in body)
    side, top = [row.cells[left] for row in body], header.cells[left : header.end]
    # Some programs leave out the corner cell.
    no_corner = top[0] in side and top[0] not in top[1:]
    corner, top = ("", top) if no_corner else (top[0], top[1:])
    side, top = named(side, top, listed)
    column_of = {label: k for k, label in enumerate(top)}
    diagonal = {r.line: column_of[n] for r, n in zip(body, side, strict=True) if n in column_of}
    values = grid(amounts, body, left + 1, len(top), diagonal)
    down = [(row.line, label) for row, label in zip(body, side, strict=True)]
    across = [(header.line, label) for label in top]
    return _aligned(amounts, down, across, values, listed, body, corner), corner


def _aligned(
    amounts: Amounts,
    side: Labels,
    top: Labels,
    values: sparse.csr_array,
    listed: list[str] | None,
    body: list[Outline],
    corner: str,
) -> Debts:
    sheet, margins = amounts.sheet, Margins(amounts, side, top, values)
    require_distinct(sheet, [side[k] for k in margins.rows], "row")
    require_distinct(sheet, [top[k] for k in margins.columns], "column")
    margins.settle(listed or [], body)
    rows = {str(side[k][1]): side[k][0] for k in margins.rows}
    columns = {str(top[k][1]): top[k][0] for k in margins.columns}
    check_unmatched(sheet, rows, columns, listed, bool(corner) or not is_amount(top[0][1]))

    names = rows | {name: line for name, line in columns.items() if name not in rows}
    number = {name: k for k, name in enumerate(names)}
    block = values[margins.rows][:, margins.columns].tocoo()
    creditor = np.array([number[name] for name in columns], dtype=np.intp)[block.col]
    lines = np.array(list(rows.values()), dtype=np.intp)[block.row]
    return Debts(names, block.row, creditor, block.data, lines)

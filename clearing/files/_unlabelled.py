"""Find the labels of a matrix that has none down its side."""

from typing import TypeAlias

import numpy as np

from .._inputs import Floats
from ._amounts import TOTAL, grid, is_amount
from ._source import TITLE_ROWS, Row, Sheet

Labels: TypeAlias = list[tuple[int, str]]

_NEITHER = (
    "this is neither a list with the columns debtor, creditor and amount, nor a square matrix."
)


def with_labels(
    sheet: Sheet, everything: list[Row], listed: list[str] | None
) -> tuple[Labels, Labels, Floats]:
    """Return labels for the rows and the columns, each with its line, and the amounts.

    The names come from a row on top, or else the bank table, or else are 1, 2, 3, ...
    """
    above, body = _split_off_titles(sheet, [row for row in everything if any(row[1])], listed)
    first_line = body[0][0]
    used = max(k + 1 for _, cells in body for k, cell in enumerate(cells) if cell)
    top = [cell for cell in above[1] if cell]
    # Two cells above two columns may be a title with a comma. If there is a table, it can tell.
    is_header = len(top) >= max(used, 2) and (
        len(top) > 2 or not listed or bool({*top} & {*listed})
    )
    names = [name for name in top if not TOTAL.fullmatch(name)] if is_header else listed

    if names and len(body) < len(names):
        # A row of blank cells is then a bank that owes nothing, if that makes the count right.
        below = (row for row in everything if row[0] > above[0])
        body = [row for row in below if len(row[1]) > 1 or not sheet.separator]
        if not sheet.separator and is_header:
            body += [(body[-1][0] + 1, [])] * (len(names) - len(body))
    n = len(names) if names else min(len(body), used)
    shape_error = sheet.error(
        first_line,
        f"{_NEITHER} It has {len(body)} rows of {used} amounts"
        + (f", for {n} banks" if names else "")
        + ". Start in the first column, and write 0 in a row or column that is otherwise blank. "
        "An extra last row or column must hold the totals.",
    )
    if len(body) not in (n, n + 1) or used > n + 1:
        raise shape_error
    values = grid(sheet, body, max(n, used))
    if not names and values.shape == (n, n) and n > 2 and _rest_are_totals(values, n - 1):
        if not "".join(body[-1][1][n - 1 : n]):
            raise sheet.error(
                body[-1][0],
                "the last row and column could be totals or a bank. In the last cell, write the "
                "grand total if they are totals, or 0 if they are a bank.",
            )
        n -= bool(values[-1, -1])
    if not _rest_are_totals(values, n):
        raise shape_error
    labels = [*(names or map(str, range(1, n + 1))), "total"]
    side = [(line, label) for (line, _), label in zip(body, labels, strict=False)]
    return side, [(first_line, label) for label in labels[: values.shape[1]]], values


def _split_off_titles(
    sheet: Sheet, rows: list[Row], listed: list[str] | None
) -> tuple[Row, list[Row]]:
    """Return the last row above the amounts, and the rows from there on."""
    is_wide = bool(sheet.separator) and len(rows[-1][1]) > 1
    for k, (line, cells) in enumerate(rows[: TITLE_ROWS + 1]):
        written = [cell for cell in cells if cell]
        names_the_banks = (
            listed and sorted(written) == sorted(listed) and len(rows) - k > len(listed)
        )
        # A title holds text, or at most a lone number such as a year.
        if (
            names_the_banks
            or 2 * sum(map(is_amount, written)) < len(written)
            or (is_wide and len(cells) == 1)
        ):
            continue
        if not all(is_amount(row[0]) for _, row in rows[k:][:2]):
            if 2 * sum(map(is_amount, written)) == len(written):
                continue
            raise sheet.error(line, f"{_NEITHER} Names down the side need names on top too.")
        for last_line, last in rows[k + 1 :][-1:]:
            if not any(is_amount(cell) for cell in last if cell):
                raise sheet.error(last_line, "there is text under the matrix. Move it above.")
        return rows[k - 1] if k else (0, []), rows[k:]
    raise sheet.error(rows[0][0], _NEITHER)


def _rest_are_totals(values: Floats, n: int) -> bool:
    square = values[:n, :n]
    down, across = square.sum(axis=0), square.sum(axis=1)[:, None]
    return np.allclose(values[n:, :n], down, 1e-4, 0) and np.allclose(
        values[:n, n:], across, 1e-4, 0
    )

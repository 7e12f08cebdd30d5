"""Stage 1 of optimal clearing: a minimum-cost flow of shortfalls.

A bank that is short passes the gap to its creditors, until it reaches banks with equity to absorb
it. Each debt crossed costs 1. The dual of a bank's budget, its price of cash, is a whole number:
the loss that one more unit of cash there would save.
"""

from typing import Any

import highspy
import numpy as np

from ._inputs import Floats, Indices
from ._linear import EPSILON
from ._payments import Payments
from .result import ClearingError

# Amounts go to HiGHS as multiples of GRAIN, up to LARGEST. A network's bases are unimodular, so the
# simplex method then adds without rounding, and its tolerance of 1e-7 cannot hide a single grain.
GRAIN = 2.0**-20
LARGEST = 2.0**28
ZOOM = 2.0**24


def cash_prices(problem: Payments) -> Indices:
    """Return optimal duals of the least total loss."""
    m, n = len(problem.debt), len(problem.owed)
    highs: Any = _model(problem)  # highspy's type stubs lag behind it
    volume = problem.owed + np.bincount(problem.creditor, problem.debt, n)
    scale = LARGEST / 2.0 ** np.ceil(np.log2(volume.max()))
    paid = problem.debt
    # The second pass magnifies what the grain of the first hid, for the sake of the smallest banks.
    for zoom in (scale, scale * ZOOM):
        need = -problem.equity(paid)
        lower, upper = _round_down((paid - problem.debt) * zoom), -_round_down(-paid * zoom)
        highs.changeColsBounds(m, np.arange(m, dtype=np.int32), lower, upper)
        least = _round_down((need - EPSILON * np.abs(need)) * zoom)
        highs.changeRowsBounds(n, np.arange(n, dtype=np.int32), least, np.full(n, np.inf))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            status = highs.modelStatusToString(highs.getModelStatus())
            raise ClearingError(f"Optimal clearing failed: HiGHS ended with the status {status!r}.")
        solution = highs.getSolution()
        paid = np.clip(paid - np.array(solution.col_value) / zoom, 0, problem.debt)
    return np.maximum(np.rint(solution.row_dual), 0).astype(np.intp)


def _round_down(amounts: Floats) -> Floats:
    """Every bound is rounded outwards, which keeps the problem feasible."""
    return np.floor(np.clip(amounts, -LARGEST, LARGEST) / GRAIN) * GRAIN


def _model(problem: Payments) -> highspy.Highs:
    """Set up a column for each debt's shortfall and a row for each bank, with bounds to follow."""
    m, n = len(problem.debt), len(problem.owed)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("simplex_scale_strategy", 0)
    none = np.zeros(0, dtype=np.int32)
    highs.addRows(n, np.zeros(n), np.zeros(n), 0, none, none, np.zeros(0))
    starts = np.arange(0, 2 * m, 2, dtype=np.int32)
    banks = np.column_stack([problem.debtor, problem.creditor]).ravel().astype(np.int32)
    signs = np.tile([1.0, -1.0], m)
    highs.addCols(m, np.ones(m), np.zeros(m), np.zeros(m), 2 * m, starts, banks, signs)
    return highs

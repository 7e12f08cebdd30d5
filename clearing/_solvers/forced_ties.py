"""Ties that a bank's own balance decides, when no bank may keep anything.

Under a promise, a third or more of stage 2 can be such ties. They leave it no interior, which slows
it down, so they are settled first. Each function takes the payments with all ties paid in full, and
returns them with the ties that are still open.
"""

import numpy as np

from .._support.arrays import Floats, Mask, totals
from .exact_sums import EPSILON
from .polyhedron import Polyhedron

# Each round costs a pass over all debts, and after these few leaves are left.
LEAF_ROUNDS = 3


def without_extremes(problem: Polyhedron, paid: Floats, tied: Mask) -> tuple[Floats, Mask]:
    """Settle the ties of a bank that balances only if it gets all and pays none, or the reverse."""
    debtor, creditor, debt, owed = problem.debtor, problem.creditor, problem.debt, problem.owed
    equity = problem.equity(paid)
    most = equity + totals(debtor, debt * tied, len(owed))
    least = equity - totals(creditor, debt * tied, len(owed))
    # What is left over must be rounding to the bank's neighbours too.
    smallest = owed.copy()
    np.minimum.at(smallest, debtor[tied], owed[creditor[tied]])
    np.minimum.at(smallest, creditor[tied], owed[debtor[tied]])
    needs_all, spares_all = (np.abs(x) <= 2 * EPSILON * smallest for x in (most, least))
    unpaid = tied & (needs_all[debtor] | spares_all[creditor])
    in_full = tied & (needs_all[creditor] | spares_all[debtor])
    return np.where(unpaid, 0.0, paid), tied & ~unpaid & ~in_full


def without_leaves(problem: Polyhedron, paid: Floats, tied: Mask) -> tuple[Floats, Mask]:
    """Settle each tie that is the only one of its bank, and so a leaf of their graph."""
    debtor, creditor, n = problem.debtor, problem.creditor, len(problem.owed)
    for _ in range(LEAF_ROUNDS):
        ties = np.bincount(debtor[tied], minlength=n) + np.bincount(creditor[tied], minlength=n)
        is_leaf = ties == 1
        settled = tied & (is_leaf[debtor] != is_leaf[creditor])
        if not settled.any():
            break
        equity = problem.equity(np.where(settled, 0, paid))
        balancing = np.where(is_leaf[debtor], equity[debtor], -equity[creditor])
        paid = np.where(settled, np.clip(balancing, 0, problem.debt), paid)
        tied = tied & ~settled
    return paid, tied

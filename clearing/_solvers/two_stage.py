"""Optimal payments: of least total loss and then least norm, or else of least squared loss.

By complementary slackness the prices of stage 1 describe all its optima. Leaving a unit unpaid
costs 1 and gains the debtor's price less the creditor's, so stage 2 has only the ties to decide.
"""

from collections import deque
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from .._support.arrays import Arcs, Floats, Mask, totals
from .._support.default_rule import falls_short
from ..errors import ClearingError
from .active_set_newton import nearest
from .exact_sums import EPSILON, split
from .forced_ties import without_extremes, without_leaves
from .graph_search import reached_from, strong_components
from .min_cost_flow import least_loss_prices
from .polyhedron import Polyhedron

# A loan of rounding can call for another further on. A longer run means that they never settle.
MOST_LOANS = 8
# The rounding left in a payment, as a share of the debts of the smaller of its two banks.
NOISE = 1e-14


def optimal_payments(arcs: Arcs, assets: Floats, owed: Floats, squared: bool) -> Floats:
    """Return a payment for each debt. A bank that is not in default pays exactly in full."""
    problem, unit = scaled(arcs, assets, owed)
    # A bank that is short by rounding pays in full, so it is lent the difference. Equity that is
    # only rounding is taken away, since it would tie with every other use of cash.
    cash, owed = problem.cash, problem.owed
    worth, crumb = problem.equity(problem.debt), np.minimum(4 * EPSILON * owed, cash[0])
    cash[1] -= np.where(~falls_short(-worth, owed) & (worth <= crumb), worth, 0)
    debtor, creditor, debt, n = problem.debtor, problem.creditor, problem.debt, len(owed)
    for _ in range(MOST_LOANS):
        paid = snapped(problem, best(problem, np.zeros(len(debt)), squared))
        unpaid = totals(debtor, debt - paid, n)
        defaulted = falls_short(unpaid, owed)
        rounded_up = np.where(defaulted[debtor], paid, debt)
        # A large bank's rounding may be a real sum to its small creditor: then lend it, and repeat.
        if not falls_short(totals(creditor, rounded_up - paid, n), owed)[defaulted].any():
            return rounded_up * unit
        cash[1] += np.where(defaulted, 0, 2 * unpaid)
    raise ClearingError("Optimal clearing failed: rounding decides which banks default.")


def scaled(arcs: Arcs, assets: Floats, owed: Floats) -> tuple[Polyhedron, float]:
    """Return the feasible payments in a unit near the largest debt, and that unit."""
    debtor, creditor, debt = arcs
    # A power of two changes the unit without rounding. Cash beyond a bank's debts is never used.
    unit = 2.0 ** np.ceil(np.log2(debt.max()))
    assets = np.minimum(assets, 2 * owed) / unit
    debt, owed = debt / unit, owed / unit
    bound = 4 * owed.sum()
    return Polyhedron(debtor, creditor, debt, split(assets, bound), owed, bound), unit


def best(problem: Polyhedron, already: Floats, squared: bool, is_tight: bool = False) -> Floats:
    """Return the optimal payments. The norm counts what has `already` been paid on each debt.

    In a tight problem the cash adds up to zero, so no bank can keep anything.
    """
    paid, free = _forced(problem)
    if free.any():
        rest = problem if free.all() else problem.face(free, paid)[0]
        paid[free] = _least_squares(rest) if squared else _two_stage(rest, -already[free], is_tight)
    return paid


def _forced(problem: Polyhedron) -> tuple[Floats, Mask]:
    """Settle each bank that has one creditor and settled debtors. Return which debts are left.

    Such a bank has no choice, and on a long chain of them cost scaling takes quadratic time.
    """
    n, funds, paid = len(problem.owed), problem.cash.sum(axis=0), problem.debt.copy()
    waiting = np.bincount(problem.creditor, minlength=n)
    has_no_choice = np.bincount(problem.debtor, minlength=n) == 1
    waiting[~has_no_choice] += 1  # These wait for ever.
    ready, free = deque(np.flatnonzero(waiting == 0).tolist()), np.ones(len(paid), dtype=bool)
    first_debt = np.searchsorted(problem.debtor, np.arange(n))
    while ready:
        bank = ready.popleft()
        debt = first_debt[bank]
        creditor = problem.creditor[debt]
        paid[debt] = min(paid[debt], max(funds[bank], 0))
        free[debt] = False
        funds[creditor] += paid[debt]
        waiting[creditor] -= 1
        if waiting[creditor] == 0:
            ready.append(creditor)
    return paid, free


def _least_squares(problem: Polyhedron) -> Floats:
    return nearest(problem, problem.debt, spends_all=np.zeros(len(problem.owed), dtype=bool))


def _two_stage(problem: Polyhedron, target: Floats, is_tight: bool) -> Floats:
    if np.all(problem.equity(problem.debt) >= 0):
        return problem.debt
    unpayable = _unpayable(problem)
    price = least_loss_prices(replace(problem, debt=np.where(unpayable, 0, problem.debt)))
    gain = np.where(unpayable, np.inf, price[problem.debtor] - price[problem.creditor])
    price[problem.debtor[unpayable]] += 1  # These banks default, so they may keep nothing.
    paid, tied = np.where(gain <= 1, problem.debt, 0.0), gain == 1
    # A creditor that passes nothing on, and has no equity to spare, must be paid in full.
    tied &= ~((price == 0) & (problem.equity(paid) <= EPSILON**2))[problem.creditor]
    spends_all = (price > 0) | is_tight
    if is_tight:
        # Settling forced ties only saves time, and its rounding can leave the rest no solution.
        with suppress(ClearingError):
            fewer = without_leaves(problem, *without_extremes(problem, paid, tied))
            return _least_norm(problem, *fewer, target, spends_all)
    return _least_norm(problem, paid, tied, target, spends_all)


def _least_norm(
    problem: Polyhedron, paid: Floats, tied: Mask, target: Floats, spends_all: Mask
) -> Floats:
    """Stage 2: decide the ties, with every other payment as it is."""
    paid = paid.copy()
    if tied.any():
        ties, banks = problem.face(tied, paid)
        paid[tied] = nearest(ties, target[tied], spends_all[banks])
    return paid


def _unpayable(problem: Polyhedron) -> Mask:
    """Find the debts that no cash reaches and that lie on no cycle. Nothing can be paid on them.

    With no slack anywhere, a long stretch of them would take stage 1 quadratic time.
    """
    arcs, n = Arcs(problem.debtor, problem.creditor, problem.debt), len(problem.owed)
    funded = np.abs(problem.cash).sum(axis=0) > 0
    # One step along the debts usually reaches every bank, and spares both searches.
    funded[arcs.creditor[funded[arcs.debtor]]] = True
    if funded[arcs.debtor].all():
        return np.zeros(len(arcs.amount), dtype=bool)
    graph = sparse.csr_array((arcs.amount, (arcs.debtor, arcs.creditor)), shape=(n, n))
    component, _ = strong_components(graph, arcs)
    on_cycle = component[arcs.debtor] == component[arcs.creditor]
    return ~(reached_from(graph, funded)[arcs.debtor] | on_cycle)


def snapped(problem: Polyhedron, paid: Floats) -> Floats:
    """Move payments within rounding of nothing, or of the whole debt, exactly there."""
    size = np.where(problem.owed > 0, problem.owed, np.inf)
    noise = NOISE * np.minimum(size[problem.debtor], size[problem.creditor])
    in_full = problem.debt - paid <= np.minimum(noise + NOISE * problem.debt, paid)
    return np.where(in_full, problem.debt, np.where(paid <= noise, 0.0, paid))

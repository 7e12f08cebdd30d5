"""Optimal payments under a promise, as the flow problem that `two_stage` already solves.

With P* for the pro-rata payments, a promise is a lower bound on each payment, and perhaps that
every bank keeps its equity under P*:

    least <= P <= P-bar,    P 1 + kept <= c + P' 1.

Pay `least` first, and take `kept` out of the cash. What is left is the paper's problem, except that
cash may be negative, and that stage 2 aims at minus `least`, so that its norm is still that of P.

P* meets many of these conditions with no slack, so its rounding alone could make them impossible.
A bank with nothing to spare is therefore given exactly the cash with which P* balances.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._support.arrays import Arcs, Floats, Mask, totals
from .._support.default_rule import falls_short
from .exact_sums import EPSILON, summable
from .polyhedron import Polyhedron
from .two_stage import best, scaled, snapped


def promised_payments(
    arcs: Arcs,
    assets: Floats,
    owed: Floats,
    pro_rata: Floats,
    least: Floats,
    keeps_equity: bool,
    squared: bool,
) -> Floats:
    """Return a payment for each debt. A bank that is not in default pays exactly in full."""
    problem, unit = scaled(arcs, assets, owed)
    usual, least = pro_rata / unit, least / unit
    is_sound = ~falls_short(totals(arcs.debtor, arcs.amount - pro_rata, len(owed)), owed)
    can_spare = is_sound & (problem.equity(usual) > 4 * EPSILON * problem.owed)
    if keeps_equity:
        can_spare[:] = False
    free = _can_change(problem, usual, least, can_spare)
    first = np.where(free, least, usual)
    rest = problem.after(first)
    balancing = -rest.inflow(summable(usual - first, rest.bound))
    rest = replace(rest, cash=np.where(can_spare, rest.cash, balancing))
    # A small bank that must receive a large sum balances only to the digits of that sum.
    rest = replace(rest, owed=np.maximum(rest.owed, -rest.cash.sum(axis=0)))
    more = np.zeros(len(first))
    if free.any():
        more[free] = best(rest.face(free, more)[0], first[free], squared, not can_spare.any())
    paid = np.where(more == rest.debt, problem.debt, np.minimum(first + more, problem.debt))
    # A giant's rounding can be all that was promised to a small creditor with no debts.
    claims = totals(arcs.creditor, problem.debt, len(owed))
    sized = replace(problem, owed=np.where(problem.owed > 0, problem.owed, claims))
    return unit * _rounded_up(problem, np.maximum(snapped(sized, paid), least))


def _can_change(problem: Polyhedron, usual: Floats, least: Floats, can_spare: Mask) -> Mask:
    """Find the payments that need not be pro-rata: those on a cycle of its residual graph.

    Any other feasible matrix differs from P* by a circulation, which may pass through the owners.
    """
    debtor, creditor, n = problem.debtor, problem.creditor, len(problem.owed)
    can_rise, can_fall, owners = usual < problem.debt, usual > least, n
    spenders = np.flatnonzero(can_spare)
    tails = [debtor[can_rise], creditor[can_fall], np.arange(n), np.full(len(spenders), owners)]
    heads = [creditor[can_rise], debtor[can_fall], np.full(n, owners), spenders]
    ends = np.array([np.concatenate(tails), np.concatenate(heads)], dtype=np.int32)
    residual = sparse.csr_array((np.ones(ends.shape[1]), ends), shape=(n + 1, n + 1))
    _, component = csgraph.connected_components(residual, connection="strong")
    return (can_rise | can_fall) & (component[debtor] == component[creditor])


def _rounded_up(problem: Polyhedron, paid: Floats) -> Floats:
    """Let each bank that is short only by rounding pay in full.

    That may be a real sum to a small creditor, which then passes it on. No optimum leaves a whole
    cycle of debts short, so it comes to rest in fewer steps than there are banks.
    """
    debtor, creditor, debt, owed = problem.debtor, problem.creditor, problem.debt, problem.owed
    n = len(owed)
    windfall = np.zeros(n)
    for _ in range(n):
        unpaid = totals(debtor, debt - paid, n)
        defaulted = falls_short(unpaid - windfall, owed)
        share = np.divide(windfall, unpaid, out=np.zeros(n), where=defaulted)
        raised = np.where(defaulted[debtor], paid + share[debtor] * (debt - paid), debt)
        received, paid = totals(creditor, raised - paid, n), raised
        windfall = np.where(defaulted & falls_short(received, owed), received, 0)
        if not windfall.any():
            break
    return paid

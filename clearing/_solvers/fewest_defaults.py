"""The free rescue as a mixed-integer program.

A bank that is sound under pro-rata pays in full, and must receive at least as much as it did. Each
other bank has a binary z, which is 1 if it fails, its owners' equity e, and the value d that it
destroys. With r for its receipts and p for its payments,

    p + e + d = c + r,
    P >= least z + P-bar (1 - z),        so that a saved bank pays in full,
    e <= (1 - z) (its net worth),        so that a failed bank's owners get nothing,
    d >= (1 - alpha) c z + (1 - beta) (r - (p-bar - c) (1 - z) - e).

The last bracket is r if the bank fails, and d if it does not. Money that a failed bank holds back
counts as destroyed, and paying it out harms no objective, so the best answer is a clearing matrix.

Each variable is a share of its own debt or bank, and so is each row. No tolerance then has a unit.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from .._support.arrays import Arcs, Floats, Mask, totals
from .._support.default_rule import falls_short
from .exact_sums import EPSILON
from .highs import Region, integer_minimum, linear_minimum

# A share of a debt this close to a bound is at that bound.
_NOISE = 1e-12


def rescue_payments(
    arcs: Arcs,
    assets: Floats,
    recovery: tuple[float, float],
    pro_rata: Floats,
    least: Floats,
    is_deposit: Mask,
    seconds: float,
) -> tuple[Floats, bool]:
    """Return a payment for each debt, and whether there was time to prove them best."""
    program = _Program(arcs, assets, pro_rata, least)
    region = program.region(*recovery)
    aims = [program.value_destroyed(), program.unpaid(np.ones_like(is_deposit))]
    start = program.as_under_pro_rata()
    x, is_best = integer_minimum(region, program.z, [program.defaults(), *aims], start, seconds)

    # The search only chooses who fails. With that fixed, the simplex gives exact payments.
    fails = x[program.z] > 0.5
    tie_breaks = [program.unpaid(is_deposit), program.shares_unpaid()]
    while True:
        low, high = region.low.copy(), region.high.copy()
        low[program.z] = high[program.z] = fails
        exact = linear_minimum(replace(region, low=low, high=high), aims + tie_breaks, x, seconds)
        if exact is None:
            return pro_rata, False
        # A search that was cut short may count as failed a bank that could pay in full.
        is_short = program.is_short(exact)
        if is_short[fails].all():
            return program.payments(exact), is_best
        fails &= is_short


class _Program:
    """x holds the share paid of each debt of the banks at risk, and then those banks' z, e, d."""

    def __init__(self, arcs: Arcs, assets: Floats, pro_rata: Floats, least: Floats) -> None:
        n = len(assets)
        owed = totals(arcs.debtor, arcs.amount, n)
        at_risk = falls_short(totals(arcs.debtor, arcs.amount - pro_rata, n), owed)
        self.pro_rata, self.is_open = pro_rata, at_risk[arcs.debtor]
        debtor, creditor, self.debt, self.least = (x[self.is_open] for x in (*arcs, least))
        m, k = len(self.debt), int(at_risk.sum())
        self.share, self.z, self.e, self.d = np.split(np.arange(m + 3 * k), [m, m + k, m + 2 * k])
        self.identity = sparse.eye_array(m + 3 * k, format="csr")
        self.z_of_debtor = self.z[np.cumsum(at_risk)[debtor] - 1]

        # Each of these rows, times x, is an amount as a share of its bank's debts.
        self.owed = owed[at_risk]
        pays, gets = (
            sparse.csr_array((self.debt, (end, self.share)), shape=(n, m + 3 * k))
            for end in (debtor, creditor)
        )
        self.paid = _times(1 / self.owed, pays[at_risk])
        self.received = _times(1 / self.owed, gets[at_risk])
        self.cash = assets[at_risk] / self.owed
        from_the_sound = totals(arcs.creditor, arcs.amount * ~self.is_open, n)
        self.sure_funds = self.cash + from_the_sound[at_risk] / self.owed
        worth = self.sure_funds + self.received.sum(axis=1) - 1
        self.has_gap = falls_short(-worth, np.ones(k))
        # Rounding must not keep a bank with no net worth from being saved, so it is lent a little.
        self.most_kept = np.where(self.has_gap, 0, np.maximum(worth, 4 * EPSILON))
        self.sure_funds += np.where(self.has_gap, 0, self.most_kept - worth)

        # For a sound bank, it is the share that it gets of its claims on the banks at risk.
        exposure = gets.sum(axis=1)
        is_exposed = ~at_risk & (exposure > 0)
        self.received_by_the_sound = _times(1 / exposure[is_exposed], gets[is_exposed])

    def region(self, alpha: float, beta: float) -> Region:
        """Return the conditions above, in their order, and then the promise to sound banks."""
        share, z, e, d = (self.identity[part] for part in (self.share, self.z, self.e, self.d))
        floor, sure, most_kept = self.least / self.debt, self.sure_funds, self.most_kept
        by_failing = (1 - alpha) * self.cash + (1 - beta) * (1 - self.cash)
        cost = _times(by_failing, z) + (1 - beta) * (self.received - e)
        promised = self.received_by_the_sound @ self.as_under_pro_rata()
        conditions = [
            (self.paid + e + d - self.received, sure, sure),
            (share + _times(1 - floor, self.identity[self.z_of_debtor]), 1, np.inf),
            (e + _times(most_kept, z), -np.inf, most_kept),
            (d - cost, (1 - beta) * (sure - 1), np.inf),
            (self.received_by_the_sound, promised, np.inf),
        ]
        low, high = np.zeros(share.shape[1]), np.ones(share.shape[1])
        low[self.share], low[self.z] = floor, self.has_gap
        high[self.e] = high[self.d] = np.inf
        return Region(
            low,
            high,
            sparse.vstack([rows for rows, _, _ in conditions], format="csr"),
            np.concatenate([np.full(rows.shape[0], limit) for rows, limit, _ in conditions]),
            np.concatenate([np.full(rows.shape[0], limit) for rows, _, limit in conditions]),
        )

    def as_under_pro_rata(self) -> Floats:
        """Return the x of pro-rata, which meets every condition."""
        x = np.zeros(self.identity.shape[0])
        x[self.share], x[self.z] = self.pro_rata[self.is_open] / self.debt, 1
        x[self.d] = np.maximum(self.sure_funds + (self.received - self.paid) @ x, 0)
        return x

    def defaults(self) -> Floats:
        """Return the objective that counts the defaults."""
        return self.identity[self.z].sum(axis=0)

    def value_destroyed(self) -> Floats:
        """Return that objective, as a share of the debts at risk."""
        return self.owed / self.owed.sum() @ self.identity[self.d]

    def unpaid(self, counts: Mask) -> Floats:
        """Return, less a constant, the loss on some of the debts, as a share of those at risk."""
        return -self.debt * counts[self.is_open] / self.owed.sum() @ self.identity[self.share]

    def shares_unpaid(self) -> Floats:
        """Return a loss in which all banks weigh alike, so that not even a tiny one holds back."""
        return -self.paid.sum(axis=0)

    def is_short(self, x: Floats) -> Mask:
        """Say which of the banks at risk have too little to pay in full."""
        return falls_short(1 - self.sure_funds - self.received @ x, np.ones(len(self.owed)))

    def payments(self, x: Floats) -> Floats:
        """Return an amount for every debt, and put those that are at a bound exactly there."""
        share = np.where(x[self.z_of_debtor] > 0.5, x[self.share], 1)
        amount = np.where(share <= self.least / self.debt + _NOISE, self.least, share * self.debt)
        paid = np.array(self.pro_rata)
        paid[self.is_open] = np.where(share >= 1 - _NOISE, self.debt, amount)
        return paid


def _times(factors: Floats, rows: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(sparse.diags_array(factors) @ rows)

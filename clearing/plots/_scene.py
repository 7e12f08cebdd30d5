"""What a picture shows: some or all of a network's banks, their debts, and any payments."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._support.arrays import Floats, Indices, Mask, arcs, totals
from .._support.default_rule import falls_short
from .._support.names import Names
from .._support.numbers import square_matrix
from ..network import Network
from ..result import Result

MOST_BANKS = 60


@dataclass(frozen=True)
class Scene:
    """`debtor` and `creditor` count within `banks`, which counts within the network."""

    net: Network
    banks: Indices
    debtor: Indices
    creditor: Indices
    debt: Floats
    paid: Floats
    defaulted: Mask
    all_defaults: int
    has_payments: bool

    @classmethod
    def of(cls, subject: Network | Result, payments: Any = None) -> Scene:
        """Take a whole network, a result, or a network and any matrix of payments."""
        if not isinstance(subject, Network | Result):
            raise ValueError(f"Give a Network or a Result to draw, not a {type(subject).__name__}.")
        net = subject.network if isinstance(subject, Result) else subject
        if isinstance(subject, Result) and payments is None:
            payments = subject.payments
        debts, n = net.liabilities, len(net.names)
        matrix = debts if payments is None else square_matrix(payments, net.names, "payments")[0]
        # A payment where nothing is owed needs an arrow too.
        debtor, creditor, _ = arcs(debts + abs(matrix))
        debt, paid = (m[debtor, creditor] if len(debtor) else np.zeros(0) for m in (debts, matrix))
        defaulted = falls_short(totals(debtor, debt - paid, n), net.owed)
        count = int(defaulted.sum())
        return cls(
            net, np.arange(n), debtor, creditor, debt, paid, defaulted, count, payments is not None
        )

    def only(self, banks: Indices) -> Scene:
        """Keep these banks of a whole scene, in this order, and the debts among them."""
        place = np.full(len(self.banks), -1)
        place[banks] = np.arange(len(banks))
        debtor, creditor = place[self.debtor], place[self.creditor]
        kept = (debtor >= 0) & (creditor >= 0)
        return replace(
            self,
            banks=banks,
            debtor=debtor[kept],
            creditor=creditor[kept],
            debt=self.debt[kept],
            paid=self.paid[kept],
            defaulted=self.defaulted[banks],
        )

    @property
    def names(self) -> Names:
        """The names of the banks shown."""
        return tuple(self.net.names[i] for i in self.banks)

    @property
    def is_sink(self) -> Mask:
        """Which of the banks shown owe nothing."""
        return self.net.owed[self.banks] == 0

    @property
    def short(self) -> Mask:
        """Which debts are not paid as owed."""
        return falls_short(np.abs(self.debt - self.paid), self.debt)

    @property
    def overpaid(self) -> bool:
        """Whether any payment exceeds its debt."""
        return bool((self.short & (self.paid > self.debt)).any())


def worst_hit(whole: Scene, most: int = MOST_BANKS) -> Names:
    """Name the banks in default and their creditors; of too many, those with most unpaid."""
    n, unpaid = len(whole.banks), whole.debt - whole.paid
    at_stake = np.bincount(whole.debtor, unpaid, n) + np.bincount(whole.creditor, unpaid, n)
    involved = whole.defaulted.copy()
    involved[whole.creditor[whole.defaulted[whole.debtor]]] = True
    banks = np.flatnonzero(involved)
    banks = banks[np.lexsort((-at_stake[banks], ~whole.defaulted[banks]))][:most]
    return tuple(whole.net.names[i] for i in np.sort(banks))

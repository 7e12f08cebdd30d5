"""The polyhedron of section 5: payments between zero and the debts that overdraw nobody."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .._support.arrays import Floats, Indices, Mask
from .exact_sums import net_inflow


@dataclass(frozen=True)
class Polyhedron:
    """One variable a debt. `cash` has the two rows of `split`, for sums up to `bound`."""

    debtor: Indices
    creditor: Indices
    debt: Floats
    cash: Floats
    owed: Floats
    bound: float

    def inflow(self, paid: Floats) -> Floats:
        """Return each bank's receipts less its payments, in the two rows of `split`."""
        return net_inflow(self.debtor, self.creditor, paid, len(self.owed), self.bound)

    def equity(self, *paid: Floats) -> Floats:
        """Return what each bank keeps after these payments together, free of cancellation."""
        return sum(map(self.inflow, paid), self.cash).sum(axis=0)

    def face(self, free: Mask, paid: Floats) -> tuple[Polyhedron, Indices]:
        """Fix all debts but the free ones at `paid`. Return what is left, and its banks."""
        cash = self.cash + self.inflow(np.where(free, 0.0, paid))
        involved = np.zeros(len(self.owed), dtype=bool)
        involved[self.debtor[free]] = involved[self.creditor[free]] = True
        banks, place = np.flatnonzero(involved), np.cumsum(involved) - 1
        ends = place[self.debtor[free]], place[self.creditor[free]]
        rest = Polyhedron(*ends, self.debt[free], cash[:, banks], self.owed[banks], self.bound)
        return rest, banks

    def after(self, paid: Floats) -> Polyhedron:
        """Make these payments first. Return the choices for what is left of each debt."""
        return replace(self, debt=self.debt - paid, cash=self.cash + self.inflow(paid))

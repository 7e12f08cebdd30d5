"""Debts as read, from either layout."""

from dataclasses import dataclass

import numpy as np

from ..._support.arrays import Floats, Indices


@dataclass(frozen=True)
class Debts:
    """`names` gives the line where each bank first appears, in order of the banks' numbers."""

    names: dict[str, int]
    debtor: Indices
    creditor: Indices
    amount: Floats
    line: Indices

    @property
    def entries(self) -> tuple[int, int]:
        """How many amounts are not zero, and for how many pairs."""
        pairs = (self.debtor.astype(np.int64) * len(self.names) + self.creditor)[self.amount != 0]
        return len(pairs), len(np.unique(pairs))

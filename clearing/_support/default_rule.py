"""The one rule that tells a default from rounding."""

import numpy as np

from .arrays import Floats, Mask

# A share of a bank's own debts: well above the rounding of a long sum, and far below a cent.
DEFAULT_TOLERANCE = 1e-12


def falls_short(gap: Floats, owed: Floats) -> Mask:
    """Say where a gap is more than rounding. A bank with such a gap unpaid is in default."""
    return gap > DEFAULT_TOLERANCE * owed


def without_rounding(balance: Floats, owed: Floats) -> Floats:
    """Set to zero the balances that are too small, for their bank, to be more than rounding."""
    return np.where(falls_short(np.abs(balance), owed), balance, 0.0)

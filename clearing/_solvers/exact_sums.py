"""Sums that do not round: x = coarse + fine, where all the coarse parts lie on one grid."""

import numpy as np

from .._support.arrays import Floats, Indices

EPSILON = float(np.finfo(float).eps)
# Stands in for zero under a fraction bar or a logarithm.
TINY = 1e-300


def split(values: Floats, bound: float) -> Floats:
    """Return a coarse row, whose sums are exact up to `bound`, and the tiny remainder."""
    shift = 3 * 2.0 ** np.ceil(np.log2(bound))
    coarse = (values + shift) - shift
    return np.array([coarse, values - coarse])


def summable(values: Floats, bound: float) -> Floats:
    """Drop the digits, about 30 places below `bound`, that even sums of fine parts would round."""
    grid = 2.0 ** np.ceil(np.log2(8 * len(values) * EPSILON**2 * bound))
    return np.floor(values / grid) * grid


def net_inflow(debtor: Indices, creditor: Indices, flow: Floats, n: int, bound: float) -> Floats:
    """Return each bank's receipts less its payments, in the two rows of `split`."""
    parts = split(flow, bound)
    return np.array([np.bincount(creditor, x, n) - np.bincount(debtor, x, n) for x in parts])

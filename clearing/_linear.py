"""Sums that do not round, and linear systems shaped like a network.

Together they give iterative refinement: solve roughly, measure exactly what is left, repeat.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph, linalg

from ._inputs import Floats, Indices
from .result import ClearingError

EPSILON = float(np.finfo(float).eps)
DENSE_UP_TO = 150
DIRECT_UP_TO = 600


def split(values: Floats, bound: float) -> Floats:
    """Split values into a coarse row and a tiny remainder.

    Coarse parts lie on one grid, so their sums and differences are exact up to `bound`.
    """
    shift = 3 * 2.0 ** np.ceil(np.log2(bound))
    coarse = (values + shift) - shift
    return np.array([coarse, values - coarse])


def net_inflow(debtor: Indices, creditor: Indices, flow: Floats, n: int, bound: float) -> Floats:
    """Return each bank's receipts less its payments, in the two rows of `split`."""
    return np.array(
        [
            np.bincount(creditor, part, n) - np.bincount(debtor, part, n)
            for part in split(flow, bound)
        ]
    )


def solver(
    diagonal: Floats, rows: Indices, columns: Indices, weights: Floats
) -> Callable[[Floats], Floats]:
    """Return a function that solves (diag(diagonal) - W) x = b, for W >= 0 given by entries.

    The diagonal must dominate W. Answers are approximate, and callers refine them.
    """
    n = len(diagonal)
    if n == 0:
        return lambda b: b
    if n <= DENSE_UP_TO:
        dense = np.diag(diagonal) - np.bincount(rows * n + columns, weights, n * n).reshape(n, n)
        factors, pivots, singular = lapack.dgetrf(dense)
        if singular:
            raise ClearingError(_SINGULAR)
        return lambda b: lapack.dgetrs(factors, pivots, b)[0]

    # A unit diagonal puts small banks on an equal footing with large ones.
    scale = 1 / np.sqrt(diagonal)
    coupling = sparse.csc_array(
        (weights * scale[rows] * scale[columns], (rows, columns)), shape=(n, n)
    )
    matrix = sparse.eye_array(n, format="csc") - coupling
    solve = _factorised(matrix) if n <= DIRECT_UP_TO else _iterative(matrix, coupling)
    return lambda b: scale * solve(scale * b)


_SINGULAR = (
    "A group of banks leaks too little, next to its debts, to be solved in double precision."
)


def _factorised(matrix: sparse.csc_array) -> Callable[[Floats], Floats]:
    try:
        # A dominant diagonal needs no pivoting, which keeps the factors sparse.
        return linalg.splu(
            matrix,
            "MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            relax=1,
            panel_size=1,
            options={"SymmetricMode": True},
        ).solve
    except RuntimeError as error:
        raise ClearingError(_SINGULAR) from error


def _iterative(matrix: sparse.csc_array, coupling: sparse.csc_array) -> Callable[[Floats], Floats]:
    """Use BiCGSTAB, since the factors of a large random network are dense.

    Chains and rings stall it, so it is preconditioned by the heaviest spanning forest, which
    holds them whole and factorises with no fill. Lattices fall back on a full factorisation.
    """
    forest = csgraph.minimum_spanning_tree(-coupling.maximum(coupling.T)) != 0
    skeleton = sparse.eye_array(matrix.shape[0]) - coupling.multiply(forest + forest.T)
    guess = _factorised(sparse.csc_array(skeleton))

    def solve(b: Floats) -> Floats:
        nonlocal guess
        size = np.abs(b).max()
        if size == 0:
            return b
        preconditioner = linalg.LinearOperator(matrix.shape, guess, dtype=float)
        with np.errstate(all="ignore"):
            x, failed = linalg.bicgstab(matrix, b / size, rtol=1e-9, maxiter=500, M=preconditioner)
        if not failed:
            return x * size
        guess = _factorised(matrix)
        return guess(b)

    return solve

"""Solve (D - W) x = b, for weights W >= 0 on a network's arcs and a diagonal D that dominates them.

Elimination suits chains and lattices, but fills a random network in. Krylov methods suit random
networks, but crawl along chains. Answers are approximate, and callers refine them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph, linalg

from .._support.arrays import Floats, Indices
from ..errors import ClearingError

Solve: TypeAlias = Callable[[Floats], Floats]

# Up to this size, a dense solve takes less time than setting up a sparse one.
DENSE_SIZE = 150
# Elimination is cheap if it ends in a dense block no wider than this.
NARROW = 400
# A well-mixed network converges within the first count, and one held by a forest in the second.
PLAIN_STEPS, FOREST_STEPS = 30, 500
_SINGULAR = "A group of banks leaks too little, next to its debts, for double precision."


@dataclass
class History:
    """What earlier systems on the same network have shown, so that later ones need not find out."""

    needs_forest: bool = False


def solver(
    diagonal: Floats,
    rows: Indices,
    columns: Indices,
    weights: Floats,
    accuracy: float,
    symmetric: bool,
    history: History | None = None,
) -> Solve:
    """Return the function from b to x, for W given by its entries."""
    n = len(diagonal)
    if n == 0:
        return lambda b: b
    if n <= DENSE_SIZE:
        dense = np.diag(diagonal) - np.bincount(rows * n + columns, weights, n * n).reshape(n, n)
        factors, pivots, singular = lapack.dgetrf(dense)
        if singular:
            raise ClearingError(_SINGULAR)
        return lambda b: lapack.dgetrs(factors, pivots, b)[0]

    # A unit diagonal puts small banks on an equal footing with large ones.
    scale = 1 / np.sqrt(diagonal)
    entries = np.concatenate([np.ones(n), -weights * scale[rows] * scale[columns]])
    # Several graph routines of SciPy 1.15 to 1.17 take only 32-bit indices.
    places = np.hstack([[np.arange(n)] * 2, [rows, columns]], dtype=np.int32)
    matrix = sparse.csr_array((entries, places), shape=(n, n))
    links = len(weights) / 2 if symmetric else len(weights)
    ladder = _preconditioners(matrix, links, history or History())
    guess, steps = next(ladder)

    def solve(b: Floats) -> Floats:
        nonlocal guess, steps
        b = scale * b
        while (size := np.abs(b).max()) > 0:
            if guess and not steps:
                return scale * guess(b)
            inverse = linalg.LinearOperator(matrix.shape, guess, dtype=float) if guess else None
            with np.errstate(all="ignore"):
                method = linalg.cg if symmetric else linalg.bicgstab
                x, failed = method(matrix, b / size, rtol=accuracy, maxiter=steps, M=inverse)
            if not failed:
                return scale * x * size
            guess, steps = next(ladder)
        return b

    return solve


def _preconditioners(
    matrix: sparse.csr_array, links: float, history: History
) -> Iterator[tuple[Solve | None, int]]:
    """Yield ever stronger ones, each with the iterations that it gets. The last needs none."""
    n = matrix.shape[0]
    # Only links beyond those of a forest cause fill.
    if links - n > NARROW or links - n + csgraph.connected_components(matrix)[0] > NARROW:
        if not history.needs_forest:
            yield None, PLAIN_STEPS
            place = np.argsort(csgraph.reverse_cuthill_mckee(matrix))
            rows, columns = matrix.nonzero()
            history.needs_forest = np.abs(place[rows] - place[columns]).max() > NARROW
        if history.needs_forest:
            identity = sparse.eye_array(n, format="csr")
            coupling = identity - matrix
            forest = csgraph.minimum_spanning_tree(-sparse.triu(coupling.maximum(coupling.T))) != 0
            yield _factorised(identity - coupling.multiply(forest + forest.T)), FOREST_STEPS
    yield _factorised(matrix), 0


def _factorised(matrix: sparse.sparray) -> Solve:
    # A dominant diagonal needs no pivoting, which keeps the factors sparse.
    lean = {"diag_pivot_thresh": 0, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}
    try:
        return linalg.splu(matrix.tocsc(), "MMD_AT_PLUS_A", **lean).solve
    except RuntimeError as error:
        raise ClearingError(_SINGULAR) from error

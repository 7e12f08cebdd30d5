"""The arrays that the network and the solvers share."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


class Arcs(NamedTuple):
    """The debtor, the creditor and the amount of each debt, in order of debtor."""

    debtor: Indices
    creditor: Indices
    amount: Floats


def arcs(matrix: sparse.csr_array) -> Arcs:
    """List the stored entries of a matrix."""
    debtor = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return Arcs(debtor, matrix.indices.astype(np.intp), matrix.data)


def totals(bank: Indices, amounts: Floats, n: int) -> Floats:
    """Add up amounts by bank."""
    return np.bincount(bank, amounts, n).astype(float, copy=False)


def read_only(array: Any) -> Any:
    """Return a view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


def read_only_matrix(matrix: sparse.csr_array) -> sparse.csr_array:
    """Wrap the same numbers afresh, so that not even a change of structure reaches the original."""
    parts = tuple(read_only(part) for part in (matrix.data, matrix.indices, matrix.indptr))
    return sparse.csr_array(parts, shape=matrix.shape)

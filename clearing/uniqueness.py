"""When the clearing vector is unique, and all of them when it is not (sections 4.2 to 4.4).

Only a closed group, whose banks owe nobody but each other, can be undecided. If no cash reaches
it, any amount of money can go round it, up to the point where one of its banks pays in full.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ._solvers.graph_search import reached_from, strong_components
from ._support.arrays import Floats, Indices, read_only
from ._support.default_rule import falls_short
from .network import Network, debts_of, require_network, require_no_negative_assets
from .pro_rata import clear_pro_rata, makes_payments

# The most entries that `directions` has as a dense array: 80 MB.
LARGEST_DENSE = 10**7


@dataclass(frozen=True, eq=False)
class ClearingSet:
    """Every clearing vector is ``least + t @ directions``, for some t in [0, 1]^k.

    Parameters
    ----------
    least, greatest : ndarray
        What each bank pays at the two extremes.
    directions : ndarray or csr_array
        A row for each undecided closed group, in the order of their first banks. It is sparse if it
        would have over ten million entries.

    Examples
    --------
    >>> import clearing as cl
    >>> box = cl.clearing_set(cl.Network([[0, 4], [6, 0]], [0, 0]))
    >>> box.least + [0.5] @ box.directions
    array([2., 2.])
    """

    least: Floats
    greatest: Floats
    directions: Floats | sparse.csr_array


def is_unique(net: Network) -> bool:
    """Say whether there is exactly one clearing vector under pro-rata.

    It is so when cash reaches every closed group. That turns on which cash is exactly zero, so
    round any cash that you have computed. With negative assets the graph cannot tell, and the least
    and greatest vectors are compared.

    Parameters
    ----------
    net : Network
        What to test.

    Returns
    -------
    bool
        The verdict.

    Examples
    --------
    >>> import clearing as cl
    >>> standoff = cl.Network([[0, 4], [6, 0]], [0, 0])
    >>> cl.is_unique(standoff), cl.is_unique(standoff.with_assets([0.01, 0]))
    (False, True)
    """
    require_network(net)
    if (net.assets < 0).any():
        return clearing_set(net).directions.shape[0] == 0
    _, closed = strong_components(net.liabilities, debts_of(net))
    return bool(reached_from(net.liabilities, net.assets > 0)[closed].all())


def uniqueness_layers(net: Network) -> list[tuple[Indices, Indices]]:
    """Run Algorithm 1. The clearing vector is unique exactly when its rounds settle every bank.

    Parameters
    ----------
    net : Network
        With no negative assets.

    Returns
    -------
    list of (ndarray, ndarray)
        The indices I_q and I_q' for each round that finds any bank.

    Examples
    --------
    >>> import clearing as cl
    >>> seeds, settled = cl.uniqueness_layers(cl.examples.sixteen_nodes())[1]
    >>> seeds.tolist(), settled.tolist()
    ([6, 7, 8], [6, 7, 8, 9])
    """
    require_no_negative_assets(net, "Algorithm 1 does not apply")
    n = len(net.names)
    debtor, creditor, _ = debts_of(net)
    pays = makes_payments(net)[debtor]
    payer, payee = debtor[pays], creditor[pays]
    start = (net.assets > 0) | (net.owed == 0)

    if not start.any():
        return []

    # A debtor joins its creditor's round, and a paid creditor joins the round after. So rounds are
    # shortest distances, found in one search; the steps to debtors add up to less than 1.
    steps = np.concatenate([np.full(len(debtor), 0.5 / n), np.ones(len(payer))])
    tails, heads = np.concatenate([creditor, payer]), np.concatenate([debtor, payee])
    _, shortest = np.unique(tails * n + heads, return_index=True)
    moves = sparse.csr_array((steps[shortest], (tails[shortest], heads[shortest])), shape=(n, n))
    layer = np.floor(csgraph.dijkstra(moves, indices=np.flatnonzero(start), min_only=True))

    seeds = start.copy()
    seeds[payee[layer[payer] < layer[payee]]] = True
    decided = np.isfinite(layer)
    return list(zip(_by_layer(seeds, layer), _by_layer(decided, layer), strict=True))


def _by_layer(chosen: np.ndarray, layer: Floats) -> list[Indices]:
    banks = np.flatnonzero(chosen)
    banks = banks[np.argsort(layer[banks], kind="stable")]
    ends = np.cumsum(np.bincount(layer[banks].astype(int))).tolist()
    return [banks[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def clearing_set(net: Network) -> ClearingSet:
    """Find all the clearing vectors under pro-rata.

    Parameters
    ----------
    net : Network
        Its assets may be negative.

    Returns
    -------
    ClearingSet
        A box with one side for each undecided group.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.clearing_set(cl.Network([[0, 4], [6, 0]], [0, 0])).directions
    array([[4., 4.]])
    """
    greatest = clear_pro_rata(net).paid
    component, closed = strong_components(net.liabilities, debts_of(net))
    if (net.assets < 0).any():
        least = clear_pro_rata(net, least=True).paid
        differs = falls_short(greatest - least, net.owed + np.abs(net.assets))
        undecided = closed & (np.bincount(component, differs)[component] > 0)
        least = np.where(undecided, least, greatest)
    else:
        undecided = closed & ~reached_from(net.liabilities, net.assets > 0)
        least = np.where(undecided, 0.0, greatest)

    banks = np.flatnonzero(undecided)
    _, first, group = np.unique(component[banks], return_index=True, return_inverse=True)
    row = np.argsort(np.argsort(first))[group]
    shape = len(first), len(greatest)
    directions = sparse.csr_array(((greatest - least)[banks], (row, banks)), shape=shape)
    if shape[0] * shape[1] <= LARGEST_DENSE:
        directions = read_only(directions.toarray())
    return ClearingSet(read_only(least), greatest, directions)

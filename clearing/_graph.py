"""What the arrows alone say: who reaches whom, and which groups owe nobody else."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ._inputs import Floats, Indices, Mask
from .network import Network, debts_of


def distances(graph: sparse.sparray, sources: Mask) -> Floats:
    """Return the length of the shortest walk from any source to each node, or infinity."""
    if not sources.any():
        return np.full(len(sources), np.inf)
    return csgraph.dijkstra(graph, indices=np.flatnonzero(sources), min_only=True)


def reached_from(graph: sparse.csr_array, sources: Mask) -> Mask:
    """Return the sources and every node at the end of a walk from one."""
    n = len(sources)
    # An extra node with an arc to each source lets a single search serve them all.
    heads = np.concatenate([graph.indices, np.flatnonzero(sources)])
    rooted = sparse.csr_array(
        (np.ones(len(heads)), heads, np.append(graph.indptr, len(heads))), shape=(n + 1, n + 1)
    )
    reached = np.zeros(n + 1, dtype=bool)
    reached[csgraph.breadth_first_order(rooted, n, return_predecessors=False)] = True
    return reached[:n]


def strong_components(net: Network) -> tuple[Indices, Mask]:
    """Label each bank's strong component, and say whether that is a closed group.

    A closed group has two or more banks and no debt that leaves it: a non-trivial sink component.
    """
    count, component = csgraph.connected_components(net.liabilities, connection="strong")
    debtor, creditor, _ = debts_of(net)
    closed = np.bincount(component, minlength=count) > 1
    tail = component[debtor]
    closed[tail[tail != component[creditor]]] = False
    return component, closed[component]


def largest_in_each(group: Indices, size: Floats) -> Indices:
    """Return the position of the largest member of each group."""
    order = np.lexsort((-size, group))
    return order[np.diff(group[order], prepend=-1) != 0]

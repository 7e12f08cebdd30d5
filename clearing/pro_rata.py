"""Clearing under the pro-rata rule (section 4.1).

Each bank pays all its creditors the same share of their claims, so the totals p decide everything:
p = min(p-bar, max(c + A' p, 0)). The solutions form a lattice, whose greatest is p*.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from numbers import Real

import numpy as np
import pandas as pd

from ._solvers import fictitious_default
from ._solvers.fixed_point import Equation
from ._solvers.graph_search import reached_from, strong_components
from ._support.arrays import Floats, Mask, falls_short
from ._support.names import bank_index
from .errors import ClearingError
from .network import Network, debts_of, require_network, require_no_negative_assets
from .result import Result, checked_result, explaining_failure

# A slow leak can take millions of rounds to bring a bank down, and `cascade` counts only these.
MOST_ROUNDS = 1000


def clear_pro_rata(
    net: Network, least: bool = False, *, asset_recovery: float = 1, claim_recovery: float = 1
) -> Result:
    """Clear a network in which each bank pays all its creditors the same share.

    Assets may be negative (section 4.4.2). Default costs follow Rogers and Veraart (2013), and
    cannot be combined with `least` or with negative assets.

    Parameters
    ----------
    net : Network
        What to clear.
    least : bool
        Return the least clearing vector, and not the greatest, p*.
    asset_recovery, claim_recovery : float
        The shares of a failed bank's outside assets, and of its receipts, that reach its creditors.

    Returns
    -------
    Result
        The payments.

    Examples
    --------
    >>> import clearing as cl
    >>> round(cl.clear_pro_rata(cl.examples.five_nodes(shocked=True)).loss, 2)
    13.98
    """
    require_network(net)
    if least not in (True, False):
        raise ValueError(f"least must be True or False, not {least!r}. Give recoveries by name.")
    for name, value in (("asset_recovery", asset_recovery), ("claim_recovery", claim_recovery)):
        if not (isinstance(value, Real) and 0 <= value <= 1):
            raise ValueError(f"{name} is a share: it must lie between 0 and 1, not {value!r}.")
    recovery = float(asset_recovery), float(claim_recovery)
    rule = "Least pro-rata" if least else "Pro-rata"
    if recovery != (1, 1):
        unsupported = "asset_recovery or claim_recovery below 1 is not supported"
        if least:
            raise ValueError(f"With least=True, {unsupported}. Ask for the greatest vector.")
        require_no_negative_assets(net, unsupported)
        rule += " with default costs"
    debtor, _, debt = debts_of(net)
    with explaining_failure(net):
        share = _shares_paid(net, least, recovery)
        return checked_result(net, debt * share[debtor], rule, recovery)


def makes_payments(net: Network) -> Mask:
    """Say which banks pay anything under p*, from the graph alone (section 4.1).

    A bank with debts does when cash can reach it, or when it belongs to a closed group.

    Parameters
    ----------
    net : Network
        With no negative assets.

    Returns
    -------
    ndarray of bool
        One for each bank.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.makes_payments(cl.Network([[0, 5, 0], [0, 0, 5], [0, 0, 0]], [0, 1, 0]))
    array([False,  True, False])
    """
    require_no_negative_assets(net, "the graph alone cannot tell who pays")
    _, closed = strong_components(net.liabilities, debts_of(net))
    return (net.owed > 0) & (reached_from(net.liabilities, net.assets > 0) | closed)


def cascade(net: Network) -> pd.DataFrame:
    """List the banks that default under pro-rata, in the order of their failure.

    Parameters
    ----------
    net : Network
        What to clear.

    Returns
    -------
    DataFrame
        `round` is when the bank fails, and is missing beyond round 1,000. `through` is the debtor
        that had cost it most by then, or None if it was short by itself. `unpaid` is as at the end.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.cascade(cl.examples.five_nodes(shocked=True))["round"].to_dict()
    {'Fir': 1, 'Ash': 2, 'Oak': 2, 'Elm': 3}
    """
    result = clear_pro_rata(net)
    debtor, creditor, debt = debts_of(net)
    fell, standing = np.full(len(net.names), np.nan), result.defaulted
    # What each debt had cost its creditor when that fell. The end state serves if it falls late.
    cost, before = debt - result.payments.data, np.ones(len(net.names))
    for number, share in enumerate(islice(shares_by_round(net), 1, MOST_ROUNDS + 1), 1):
        if not standing.any():
            break
        if (falls := standing & falls_short(net.owed * (1 - share), net.owed)).any():
            fell[falls], standing = number, standing & ~falls
            hit = np.flatnonzero(falls[creditor])
            cost[hit] = debt[hit] * (1 - before[debtor[hit]])
        before = share
    costly = np.flatnonzero(cost > 0)
    costly = costly[np.argsort(cost[costly], kind="stable")]
    culprit = dict(zip(creditor[costly].tolist(), debtor[costly].tolist(), strict=True))
    through = [net.names[culprit[i]] if i in culprit else None for i in range(len(net.names))]
    index = bank_index(net.names)
    columns = {
        "round": pd.array(fell, dtype="Int64"),
        "through": pd.Series(through, index, dtype=object),
        "unpaid": result.table()["unpaid"],
    }
    table = pd.DataFrame(columns, index)[result.defaulted]
    return table.sort_values(["round", "unpaid"], ascending=[True, False])


def shares_by_round(net: Network) -> Iterator[Floats]:
    """Yield the share of its debts that each bank pays in round 0, 1, 2, ...

    In round 0 all pay in full. After that, each pays what it could afford in the round before.
    """
    share, claims, owes = np.ones(len(net.names)), net.liabilities.T, net.owed > 0
    while True:
        yield share
        funds = net.assets + claims @ share
        share = np.clip(np.divide(funds, net.owed, out=np.ones(len(share)), where=owes), 0, 1)


def _shares_paid(net: Network, least: bool, recovery: tuple[float, float]) -> Floats:
    """Settle what the graph can, and solve for the rest by fictitious default."""
    debts, arcs, owed, cash = net.liabilities, debts_of(net), net.owed, net.assets
    component, closed = strong_components(debts, arcs)
    # The graph settles who pays nothing, even where money leaks too slowly for rounding to see.
    funded = reached_from(debts, cash > 0)
    paying = (owed > 0) & (funded if least else funded | closed)
    in_full = paying.astype(float)
    eq = Equation(debts.T, arcs, owed, component, closed, cash, paying, in_full, 0, recovery)
    # Money only goes round in a closed group that none enters or leaves.
    sealed = paying & ~funded & (np.bincount(component, cash < 0) == 0)[component]
    if sealed.any() and recovery == (1, 1):
        with suppress(ClearingError):  # The general method is slower, but needs less precision.
            known = fictitious_default.circulating(replace(eq, cash=0 * cash), sealed)
            eq = replace(eq, movable=paying & ~sealed, ceiling=np.where(sealed, known, in_full))
    if least and (cash < 0).any():
        share = fictitious_default.least(eq, np.zeros(len(owed)), paying, ceiling=1)
    else:
        share = fictitious_default.greatest(eq)
    return np.where(falls_short(owed * (1 - share), owed), share + 0.0, 1.0)

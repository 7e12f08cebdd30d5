"""How default spreads under the pro-rata rule, round by round."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from ._support.arrays import Floats
from ._support.default_rule import falls_short
from ._support.names import bank_index
from .depositors import deposits
from .network import Network, debts_of
from .pro_rata import clear_pro_rata
from .result import Result, terms_of
from .terms import PAPERS_TERMS, Terms

# A slow leak can take millions of rounds to bring a bank down, and `cascade` counts only these.
MOST_ROUNDS = 1000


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
    return cascade_of(clear_pro_rata(net))


def cascade_of(pro_rata: Result) -> pd.DataFrame:
    """Return `cascade`'s table, given the greatest pro-rata payments on any terms."""
    net, terms = pro_rata.network, terms_of(pro_rata)
    debtor, creditor, debt = debts_of(net)
    fell, standing = np.full(len(net.names), np.nan), pro_rata.defaulted
    # What each debt had cost its creditor when that fell. The end state serves if it falls late.
    cost, before = debt - pro_rata.payments.data, np.ones(len(net.names))
    senior = _senior_debt(net, terms)
    for number, share in enumerate(islice(shares_by_round(net, terms), 1, MOST_ROUNDS + 1), 1):
        if not standing.any():
            break
        if (falls := standing & falls_short(net.owed * (1 - share), net.owed)).any():
            fell[falls], standing = number, standing & ~falls
            hit = np.flatnonzero(falls[creditor])
            cost[hit] = debt[hit] * (1 - _share_to_banks(net, before, senior)[debtor[hit]])
        before = share
    costly = np.flatnonzero(cost > 0)
    costly = costly[np.argsort(cost[costly], kind="stable")]
    culprit = dict(zip(creditor[costly].tolist(), debtor[costly].tolist(), strict=True))
    through = [net.names[culprit[i]] if i in culprit else None for i in range(len(net.names))]
    index = bank_index(net.names)
    columns = {
        "round": pd.array(fell, dtype="Int64"),
        "through": pd.Series(through, index, dtype=object),
        "unpaid": pro_rata.table()["unpaid"],
    }
    table = pd.DataFrame(columns, index)[pro_rata.defaulted]
    return table.sort_values(["round", "unpaid"], ascending=[True, False])


def shares_by_round(net: Network, terms: Terms = PAPERS_TERMS) -> Iterator[Floats]:
    """Yield the share of its debts that each bank pays in round 0, 1, 2, ...

    In round 0 all pay in full. After that, each pays what it could afford in the round before.
    """
    share, claims, owes = np.ones(len(net.names)), net.liabilities.T, net.owed > 0
    senior = _senior_debt(net, terms)
    while True:
        yield share
        received = claims @ _share_to_banks(net, share, senior)
        funds = net.assets + received
        fails = falls_short(net.owed - funds, net.owed)
        funds = np.where(fails, terms.recovered(net.assets, received), funds)
        share = np.clip(np.divide(funds, net.owed, out=np.ones(len(share)), where=owes), 0, 1)


def _senior_debt(net: Network, terms: Terms) -> Floats | None:
    return deposits(net) if terms.depositors_first else None


def _share_to_banks(net: Network, share: Floats, senior: Floats | None) -> Floats:
    """Return the share of their claims that other banks get, if a bank pays this share in all."""
    if senior is None:
        return share
    junior, unpaid = net.owed - senior, net.owed * (1 - share)
    return 1 - np.divide(unpaid, junior, out=np.ones(len(share)), where=unpaid < junior)

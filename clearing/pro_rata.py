"""Clearing under the pro-rata rule (section 4.1).

Each bank pays all its creditors the same share of their claims, so the totals p decide everything:
p = min(p-bar, max(c + A' p, 0)). The solutions have a greatest, p*, and a least.
"""

from numbers import Real

import numpy as np

from ._descent import Descent
from ._graph import reached_from, strong_components
from ._inputs import Floats, Mask
from .network import (
    DEFAULT_TOLERANCE,
    Network,
    debts_of,
    require_network,
    require_no_negative_assets,
)
from .result import Result, checked_result


def clear_pro_rata(
    net: Network, least: bool = False, *, asset_recovery: float = 1, claim_recovery: float = 1
) -> Result:
    """Return the dominant clearing vector and its payments, or the least one.

    Assets may be negative (section 4.4.2). With default costs (Rogers and Veraart, 2013), failure
    wastes money: creditors get the share `asset_recovery` of a failed bank's cash, and the share
    `claim_recovery` of its income. Costs cannot be combined with `least` or with negative assets.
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
    return checked_result(net, debt * _shares_paid(net, least, recovery)[debtor], rule, recovery)


def makes_payments(net: Network) -> Mask:
    """Say which banks pay anything under p*, from the graph alone (section 4.1).

    A bank with debts does when cash can reach it, or when it belongs to a closed group.
    """
    require_no_negative_assets(net, "the graph alone cannot tell who pays")
    _, closed = strong_components(net)
    return (net.owed > 0) & (reached_from(net.liabilities, net.assets > 0) | closed)


def _shares_paid(net: Network, least: bool, recovery: tuple[float, float]) -> Floats:
    debts, owed = net.liabilities, net.owed
    component, closed = strong_components(net)
    # The graph settles who pays nothing, even where money leaks too slowly for rounding to see.
    funded = reached_from(debts, net.assets > 0)
    paying = (owed > 0) & (funded if least else funded | closed)
    equation = Descent(
        net, debts.T, component, closed, net.assets, paying, paying.astype(float), 0.0, recovery
    )
    if least and (net.assets < 0).any():
        share = -equation.upside_down(paying, np.zeros(len(owed)), -1.0).greatest()
    else:
        share = equation.greatest()
    return np.where(share >= 1 - DEFAULT_TOLERANCE, 1.0, share + 0.0)

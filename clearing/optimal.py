"""Clearing without the pro-rata rule (section 5).

Among payments between 0 and P-bar that overdraw nobody, any that minimise a decreasing loss form
a clearing matrix. The squared loss F2 has one minimiser. The total loss F1 may have many, and the
two-stage rule takes the one of least Euclidean norm:

    stage 1    minimise the sum of P-bar - P,  over 0 <= P <= P-bar with P 1 <= c + P' 1
    stage 2    minimise the sum of P squared,  over the minimisers of stage 1

A promise, from `promises.py`, adds linear conditions to both stages.
"""

from typing import Literal

from ._solvers.promised import promised_payments
from ._solvers.two_stage import optimal_payments
from .network import Network, debts_of, require_no_negative_assets
from .pro_rata import clear_pro_rata
from .promises import Promise, checked_promise, least_payments, require_promise
from .result import Result, checked_result, explaining_failure


def clear_optimal(
    net: Network, loss: Literal["total", "squared"] = "total", *, protect: Promise | None = None
) -> Result:
    """Clear a network at the least loss, with no rule on whom a bank must pay.

    Parameters
    ----------
    net : Network
        With no negative assets.
    loss : {"total", "squared"}
        "total" gives the two-stage matrix of section 5.3: the least total unpaid, and then the
        least norm. "squared" minimises F2, the sum of squares of what is unpaid.
    protect : {"depositors", "holders", "creditors"}, optional
        Who must get at least what pro-rata gives them. "depositors" are each bank's debt to the
        node "outside". "holders" are they and each bank's owners, and no sound bank fails.
        "creditors" covers every single debt. By default nobody is protected, as in the paper.

    Returns
    -------
    Result
        The payments, which are unique.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.clear_optimal(cl.examples.two_creditors()).received.round(6)
    array([8., 8., 0.])
    >>> net = cl.examples.five_nodes(shocked=True)
    >>> round(cl.clear_optimal(net, protect="holders").loss, 2)
    13.11
    """
    if loss not in ("total", "squared"):
        raise ValueError(f'loss must be "total" or "squared", not {loss!r}.')
    require_no_negative_assets(net, "optimal clearing is not defined")
    require_promise(net, protect, (None, "depositors", "holders", "creditors"))
    rule = "Optimal" if loss == "total" else "Least squares"
    if protect:
        rule += f", protecting {protect}"
    debts, squared = debts_of(net), loss == "squared"
    if len(debts.amount) == 0:
        return checked_result(net, debts.amount, rule)
    if protect is None:
        with explaining_failure(net):
            return checked_result(net, optimal_payments(debts, net.assets, net.owed, squared), rule)
    pro_rata = clear_pro_rata(net)
    usual, least = pro_rata.payments.data, least_payments(pro_rata, protect)
    with explaining_failure(net):
        paid = promised_payments(
            debts, net.assets, net.owed, usual, least, protect != "depositors", squared
        )
        return checked_promise(checked_result(net, paid, rule), pro_rata, protect)

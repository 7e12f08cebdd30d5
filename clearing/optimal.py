"""Clearing without the pro-rata rule (section 5).

Among payments between 0 and P-bar that overdraw nobody, any that minimise a decreasing loss form
a clearing matrix. The squared loss F2 has one minimiser. The total loss F1 may have many, and the
two-stage rule takes the one of least Euclidean norm.
"""

from typing import Literal

import numpy as np

from ._graph import distances
from ._inputs import Floats
from ._linear import EPSILON, split
from ._payments import Payments
from ._projection import project
from ._shortfall_flow import prices_by_interior_point, prices_by_simplex
from .network import DEFAULT_TOLERANCE, Network, debts_of, require_no_negative_assets
from .pro_rata import clear_pro_rata
from .result import ClearingError, Result, checked_result


def clear_optimal(net: Network, loss: Literal["total", "squared"] = "total") -> Result:
    """Return the two-stage matrix of section 5.3, or with `loss="squared"` the minimiser of F2."""
    if loss not in ("total", "squared"):
        raise ValueError(f'loss must be "total" or "squared", not {loss!r}.')
    require_no_negative_assets(net, "optimal clearing is not defined")
    rule = "Optimal" if loss == "total" else "Least squares"
    debtor, creditor, debt = debts_of(net)
    if len(debt) == 0:
        return checked_result(net, debt, rule)

    # A power of two changes the unit without rounding. Cash beyond a bank's debts is never used.
    unit = 2.0 ** np.ceil(np.log2(debt.max()))
    owed, n = net.owed / unit, len(net.owed)
    bound = 4 * owed.sum()
    cash = split(np.minimum(net.assets, 2 * net.owed) / unit, bound)
    problem = Payments(debtor, creditor, debt / unit, cash, owed, bound)

    # A bank short by less than the default tolerance pays in full, so it is lent the difference.
    # Equity that is only rounding is taken away, since it would tie with every other use of cash.
    worth = problem.equity(problem.debt)
    crumb = np.minimum(4 * EPSILON * owed, cash[0])
    cash[1] -= np.where((worth >= -DEFAULT_TOLERANCE * owed) & (worth <= crumb), worth, 0)
    far = loss == "total" and _shortfalls_travel_far(net)
    for _ in range(8):
        paid = _snapped(
            problem, _two_stage(problem, far) if loss == "total" else _least_squares(problem)
        )
        unpaid = np.bincount(debtor, problem.debt - paid, n)
        solvent = unpaid <= DEFAULT_TOLERANCE * owed
        rounded_up = np.where(solvent[debtor], problem.debt, paid)
        # A large bank's rounding may be a real sum to its small creditor: then lend it, and repeat.
        windfall = np.bincount(creditor, rounded_up - paid, n)
        if np.all(solvent | (windfall <= DEFAULT_TOLERANCE * owed)):
            return checked_result(net, rounded_up * unit, rule)
        cash[1] += np.where(solvent, 2 * unpaid, 0)
    raise ClearingError(f"{rule} clearing failed: rounding decides which banks default.")


def _shortfalls_travel_far(net: Network) -> bool:
    """Guess, from how deep among the pro-rata defaults the average bank lies."""
    n = len(net.names)
    if n <= 1500:
        return False
    arrows_reversed = net.liabilities.T.astype(bool)
    try:
        depth = distances(arrows_reversed, ~clear_pro_rata(net).defaulted)
    except ClearingError:
        return True
    return bool(depth.mean() > 1.5)


def _two_stage(problem: Payments, far: bool) -> Floats:
    """Find the least total loss, then the payments of least norm that achieve it.

    By complementary slackness the prices of stage 1 describe all its optima. Leaving a unit unpaid
    costs 1 and gains the debtor's price less the creditor's, so only the ties are left to decide.
    """
    if np.all(problem.equity(problem.debt) >= 0):
        return problem.debt
    price = prices_by_interior_point(problem) if far else None
    if price is None:
        price = prices_by_simplex(problem)
    gain = price[problem.debtor] - price[problem.creditor]
    paid = np.where(gain < 1, problem.debt, 0.0)
    tied = gain == 1
    # A creditor that passes nothing on, and has no equity to spare, must be paid in full.
    full = (price == 0) & (problem.equity(np.where(tied, problem.debt, paid)) <= EPSILON**2)
    paid[tied] = problem.debt[tied]
    tied &= ~full[problem.creditor]
    rest, banks = problem.restricted(tied, paid)
    paid[tied] = project(rest, target=np.zeros(tied.sum()), spends_all=price[banks] > 0)
    return paid


def _least_squares(problem: Payments) -> Floats:
    return project(problem, target=problem.debt, spends_all=np.zeros(len(problem.owed), dtype=bool))


def _snapped(problem: Payments, paid: Floats) -> Floats:
    """Move payments within rounding of nothing, or of the whole debt, exactly there."""
    size = np.where(problem.owed > 0, problem.owed, np.inf)
    noise = 1e-14 * np.minimum(size[problem.debtor], size[problem.creditor])
    in_full = problem.debt - paid <= np.minimum(noise + 1e-14 * problem.debt, paid)
    return np.where(in_full, problem.debt, np.where(paid <= noise, 0.0, paid))

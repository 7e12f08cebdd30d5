"""The free rescue, by trying every set of failed banks. It shares no model with the helper."""

from itertools import combinations

import numpy as np
from scipy.optimize import linprog

TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


def best_rescue(pro_rata, alpha, beta, protect):
    """Return the fewest defaults, the least destroyed with them, and then the least loss."""
    net = pro_rata.network
    debtors = np.flatnonzero(net.owed > 0)
    for count in range(len(debtors) + 1):
        sets = (np.isin(range(len(net.names)), some) for some in combinations(debtors, count))
        found = [x for s in sets if (x := _with_these_failed(s, pro_rata, alpha, beta, protect))]
        if found:
            least = min(destroyed for destroyed, _ in found) + 1e-9 * net.owed.sum()
            return (
                count,
                min(found)[0],
                min(loss for destroyed, loss in found if destroyed <= least),
            )
    raise AssertionError("Pro-rata itself keeps the promise.")


def _with_these_failed(failed, pro_rata, alpha, beta, protect):
    net, debts = pro_rata.network, pro_rata.network.liabilities.tocoo()
    size, usual = net.owed + net.claims + 1e-300, pro_rata.payments.data / debts.data
    pays, gets = (np.eye(len(failed))[:, end] * debts.data for end in debts.coords)
    is_deposit = np.array([net.names[j] == "outside" for j in debts.col])
    low = np.where(failed[debts.row], usual * (is_deposit | (protect == "creditors")), 1)
    needs = np.where(failed, 0, net.owed - net.assets)
    needs = np.where(pro_rata.defaulted, needs, np.maximum(needs, pro_rata.received))
    model = {
        "A_eq": ((pays - beta * gets) / size[:, None])[failed],
        "b_eq": (alpha * net.assets / size)[failed],
        "bounds": np.column_stack([low, np.ones(len(low))]),
        "options": TIGHT,
    }
    total, rows, limits = net.owed.sum(), -gets / size[:, None], -needs / size
    burnt = (1 - beta) * gets[failed].sum(axis=0) / total
    first = linprog(burnt, rows, limits, **model)
    if not first.success:
        return None
    second = linprog(-debts.data / total, [*rows, burnt], [*limits, first.fun + 1e-13], **model)
    return total * first.fun + (1 - alpha) * net.assets[failed].sum(), total * (1 + second.fun)

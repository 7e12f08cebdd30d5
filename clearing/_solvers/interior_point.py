"""Approximate prices for `quadratic_dual`, by Mehrotra's predictor-corrector method.

The slacks are the payments, the shortfalls, and the equities of banks that may keep something.
Stage 2 often has no interior, so a bank may overdraw in proportion to its price and the duality
gap. That gives it one, keeps the prices bounded, and vanishes with the gap.
"""

from collections.abc import Callable, Iterator

import numpy as np

from .._support.arrays import Floats, Mask
from .exact_sums import TINY
from .quadratic_dual import Pricing

# Prices are offered each time that the gap falls by this factor, the most that one step aims for.
SHRINK = 1e-3
# The gap is a squared amount, so at this share even a bank 1e8 times smaller has all its digits.
LEAST_GAP = 1e-45
# Some tens of steps are usual. Each stops short of the boundary, and needs only a rough solve.
MOST_STEPS, STEP_SHARE, STEP_ACCURACY = 300, 0.99, 1e-5


def interior_points(pricing: Pricing) -> Iterator[Floats]:
    """Yield ever better prices."""
    debt = pricing.problem.debt
    may_keep = ~pricing.spends_all & ~pricing.safe
    m = len(debt)
    # Along a chain the prices add up, so they may reach n times the largest debt or target.
    reach = pricing.n * max(debt.max(), np.abs(pricing.target).max())
    gap, gap_when_yielded = reach * debt.max(), debt.max() ** 2
    slack = np.concatenate([debt / 2, debt / 2, np.full(may_keep.sum(), gap**0.5)])
    dual = gap / slack
    prices = pricing.moved(np.zeros((2, pricing.n)), may_keep * gap**0.5)
    for _ in range(MOST_STEPS):
        dual[2 * m :] = prices.sum(axis=0)[may_keep]
        gap = slack @ dual / len(slack)
        if gap < SHRINK * gap_when_yielded:
            gap_when_yielded = gap
            yield prices
        if not gap > LEAST_GAP * debt.max() ** 2:
            return
        direction = _linearised(pricing, may_keep, slack, dual, prices, gap / reach**2)
        _, d_slack, d_dual = direction(-slack * dual, 0)
        length = min(1, _longest_step(slack, d_slack), _longest_step(dual, d_dual))
        predicted = (slack + length * d_slack) @ (dual + length * d_dual) / len(slack)
        shrink = max((predicted / gap) ** 3, SHRINK)
        change = shrink * gap - slack * dual - length * d_slack * d_dual
        step, d_slack, d_dual = direction(change, shrink)
        length = min(
            1, STEP_SHARE * min(_longest_step(slack, d_slack), _longest_step(dual, d_dual))
        )
        slack, dual = slack + length * d_slack, dual + length * d_dual
        prices = pricing.moved(prices, length * step)


def _linearised(
    pricing: Pricing, may_keep: Mask, slack: Floats, dual: Floats, prices: Floats, credit: float
) -> Callable[[Floats, float], tuple[Floats, Floats, Floats]]:
    """Return the map from a wanted change of slack * dual to steps in prices, slacks and duals."""
    problem = pricing.problem
    m = len(problem.debt)
    paid, unpaid, kept = slice(m), slice(m, 2 * m), slice(2 * m, None)
    stiffness = dual / slack
    weight = 1 / (1 + stiffness[paid] + stiffness[unpaid])
    extra = np.full(pricing.n, credit)
    extra[may_keep] += 1 / stiffness[kept]
    solve = pricing.laplacian(weight, extra, pricing.safe, STEP_ACCURACY)
    pull = pricing.wanted(prices) - slack[paid] + dual[paid] - dual[unpaid]
    # Measured from the nearer bound, a payment keeps the digits that matter as it closes in.
    high = slack[unpaid] < slack[paid]
    lacking = -problem.equity(high * problem.debt, np.where(high, -slack[unpaid], slack[paid]))
    lacking[may_keep] += slack[kept]
    overdraft = credit * prices.sum(axis=0)

    def direction(change: Floats, shrink: float) -> tuple[Floats, Floats, Floats]:
        push = change / slack
        drift = weight * (pull + push[paid] - push[unpaid])
        inflow = lacking - shrink * overdraft - pricing.inflow(drift)
        inflow[may_keep] += change[kept] / dual[kept]
        step = solve(inflow)
        d_paid = drift + weight * pricing.difference(step)
        d_kept = (push[kept] - step[may_keep]) / stiffness[kept]
        d_slack = np.concatenate([d_paid, -d_paid, d_kept])
        return step, d_slack, push - stiffness * d_slack

    return direction


def _longest_step(values: Floats, change: Floats) -> float:
    """Return how far positive values can move along a change before one reaches zero."""
    return 1 / max(-(change / values).min(), TINY)

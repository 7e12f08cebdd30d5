"""The Karush-Kuhn-Tucker conditions, which prove a feasible point of a convex program optimal.

For the program  min c'x + x'Px/2  subject to  s = b - Ax  in the cone K,  they ask for
multipliers y in the dual cone with

    stationarity                c + Px + A'y = 0
    complementary slackness     y's = 0, for each linear row and for each cone.

Each equation is held to a share of the absolute values of its own terms, so that no change of units
alters the verdict. A point that passes is the exact optimum of a program whose data differ by about
that share. See Boyd and Vandenberghe, Convex Optimization, section 5.5.3.
"""

import numpy as np
from scipy import sparse

from .._support.arrays import Floats, totals
from .program import Answer, Program, without_dust

# A simplex or active-set solution is exact but for rounding. An interior point is not.
EXACT = 1e-9
CONIC_FEASIBILITY, _CONIC_STATIONARITY, _ROUNDING = 1e-6, 1e-4, 1e-12


def meets_kkt_conditions(program: Program, x: Floats, y: Floats) -> bool:
    """Check an LP or a QP, given a feasible x, and y >= 0 on the inequalities."""
    terms = np.abs(program.c) + abs(program.P) @ np.abs(x) + abs(program.A).T @ np.abs(y)
    is_stationary = np.abs(program.c + program.P @ x + program.A.T @ y) <= EXACT * terms
    is_active = np.abs(program.b - program.A @ x) <= EXACT * program.row_sizes(x)
    return bool(is_stationary.all() and is_active[y != 0].all())


def with_conic_kkt_multipliers(
    program: Program, x: Floats, y: Floats, slack: Floats
) -> Answer | None:
    """Return x with multipliers that prove it optimal, once the negligible ones are set to zero."""
    # A cone's multipliers stay in the dual cone only if all of them are kept, or none.
    for sizes in [*without_dust(totals(program.blocks, np.abs(y), len(y))), 0 * y]:
        kept = y * (sizes > 0)[program.blocks]
        if meets_conic_kkt_conditions(program, x, kept, slack):
            return Answer(x, kept)
    return None


def meets_conic_kkt_conditions(program: Program, x: Floats, y: Floats, slack: Floats) -> bool:
    """Check a conic program, given Clarabel's y and slack, which lie in their cones.

    A cone counts as one term of A'y, since its first two rows can be vast and cancel: cvxpy writes
    the rotated cone p q >= w'w with the rows p + q and p - q.
    """
    # Row k holds the multipliers of block k, which is one linear row or one cone.
    y_by_block = sparse.csr_array((y, (program.blocks, np.arange(len(y)))), (len(y), len(y)))
    gradient_by_block = abs(y_by_block @ program.A)
    residual = np.abs(program.c + program.P @ x + program.A.T @ y)
    terms = np.abs(program.c) + abs(program.P) @ np.abs(x) + gradient_by_block.sum(axis=0)
    rounding = _ROUNDING * abs(program.A).T @ np.abs(y)
    is_stationary = residual <= _CONIC_STATIONARITY * terms + rounding

    true_slack, rows = program.b - program.A @ x, program.linear_rows
    is_active = np.abs(true_slack) <= CONIC_FEASIBILITY * program.row_sizes(x)
    rows_are_complementary = (is_active | (y == 0))[:rows]

    place_in_block = np.arange(len(y)) - np.searchsorted(program.blocks, program.blocks)
    beyond_first_two = abs(y_by_block) @ np.abs(slack * (place_in_block >= 2))
    allowed = _CONIC_STATIONARITY * (gradient_by_block @ np.abs(x) + beyond_first_two)
    slack_error = abs(y_by_block) @ (np.abs(true_slack - slack) + _ROUNDING * np.abs(slack))
    # On a smooth boundary, the duality gap y's is second order in the error of the gradient.
    has_no_gap = np.abs(y_by_block @ slack) <= _CONIC_STATIONARITY * allowed
    cones_are_complementary = ((slack_error <= allowed) & has_no_gap)[rows:]
    return bool(
        is_stationary.all() and rows_are_complementary.all() and cones_are_complementary.all()
    )

"""Certificates that a program is infeasible or unbounded, by Farkas's lemma.

For  min c'x + x'Px/2  subject to  b - Ax in K:

    infeasible    if some y in the dual cone has    A'y = 0  and  b'y < 0
    unbounded     if it is feasible, and some d has  -Ad in K,  Pd = 0  and  c'd < 0.

With linear rows alone, each certificate is the solution of an LP, and is exact. With cones,
Clarabel's last iterate is one up to a residual, which rules out answers up to a certain size.
See Boyd and Vandenberghe, Convex Optimization, section 5.8.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from .._support.arrays import Floats
from .compiled import Curved
from .kkt import EXACT
from .linear import linear_program, solve_linear
from .program import Iterate, Program
from .scaling import Scale, likely_scales

# A conic certificate must rule out every answer up to this many times the largest datum.
_REACH = 1e6
# Asked for more, Clarabel usually sharpens a certificate, but sometimes loses it.
_AIMS = (1e-8, 1e-14)


def is_infeasible(program: Program, deadline: float) -> bool:
    """Say whether the linear rows provably contradict each other, even with fractions allowed.

    This is phase 1: minimise t >= 0 subject to Ax - t <= b. Its multipliers are the y above.
    """
    A, b, equal = program.A, program.b, slice(program.equalities)
    A = sparse.vstack([A[: program.linear_rows], -A[equal]], format="csr")
    b = np.append(b[: program.linear_rows], -b[equal])
    way = np.append(np.zeros(A.shape[1]), 1)
    # HiGHS is far quicker if the bounds on single variables stay firm, so try that first.
    for gives in (np.diff(A.indptr) != 1, np.ones(len(b))):
        rows = sparse.vstack(
            [sparse.hstack([A, sparse.csr_array(-1.0 * gives[:, None])]), -way[None]]
        )
        if (
            least := solve_linear(linear_program(way, rows, np.append(b, 0), 0), deadline)
        ) is not None:
            return _is_below_zero(b, least.y[:-1])
    return False


def is_unbounded(program: Program, deadline: float) -> bool:
    """Say whether a program with no cones is feasible, and has a direction d as above."""
    if program.cones:
        return False
    anything = linear_program(0 * program.c, program.A, program.b, program.equalities)
    if not solve_linear(replace(anything, is_whole=program.is_whole), deadline):
        return False
    rows = sparse.vstack([sparse.csr_array(program.c[None]), program.P, program.A])
    limits = np.append(-1, np.zeros(rows.shape[0] - 1))
    equalities = 1 + len(program.c) + program.equalities
    way = solve_linear(linear_program(0 * program.c, rows, limits, equalities), deadline)
    return way is not None and _is_below_zero(program.c, way.x)


def _is_below_zero(terms: Floats, weights: Floats) -> bool:
    """Say whether the weighted sum is negative by more than rounding."""
    return bool(terms @ weights < -EXACT * np.abs(terms) @ np.abs(weights))


def has_conic_solution(model: Curved, deadline: float) -> bool:
    """Say whether Clarabel finds a feasible point, with the objective left out."""
    return model.clarabel(_without_objective(model.program), deadline, aim=_AIMS[0]).has_converged


def _without_objective(program: Program) -> Program:
    return replace(program, c=0 * program.c, P=0 * program.P)


def is_conic_infeasible(model: Curved, deadline: float) -> bool:
    """Any feasible x has b'y >= x'A'y, so its largest entry is at least -b'y / |A'y|_1."""
    for program, (_, y, _, has_converged) in _runs(
        model, _without_objective(model.program), deadline
    ):
        if has_converged:
            return False
        if _rules_out(float(-program.b @ y), np.abs(program.A.T @ y).sum(), program.b):
            return True
    return False


def is_conic_unbounded(model: Curved, deadline: float) -> bool:
    """For a feasible program. Let s in K be Clarabel's estimate of -Ad.

    Any optimum x with multipliers y has -c'd <= x'Pd + y'(Ad + s), so the largest entry of x or y
    is at least -c'd / (|Pd|_1 + |Ad + s|_1). That does not involve b, and Clarabel sometimes finds
    a sharper d with b = 0.
    """
    for version in (model.program, replace(model.program, b=0 * model.program.b)):
        for program, (d, _, s, _) in _runs(model, version, deadline):
            residual = np.abs(program.P @ d).sum() + np.abs(program.A @ d + s).sum()
            if _rules_out(float(-program.c @ d), residual, program.c):
                return True
    return False


def _runs(model: Curved, program: Program, deadline: float) -> Iterator[tuple[Program, Iterate]]:
    for scale in (Scale.as_written(program), next(likely_scales(program))):
        scaled = scale.applied_to(program)
        for aim in _AIMS:
            yield scaled, model.clarabel(scaled, deadline, aim=aim, certificate=aim)


def _rules_out(gain: float, residual: float, data: Floats) -> bool:
    return bool(gain > 0 and gain > _REACH * max(1, np.abs(data).max()) * residual)

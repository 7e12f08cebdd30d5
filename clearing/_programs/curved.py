"""Other convex programs, by Clarabel. An answer counts only once it has been checked."""

import time
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from .._support.arrays import Floats, totals
from .compiled import Curved
from .linear import likely_scales, on_binding_rows, solve_linear
from .program import Answer, OutOfTime, Program, without_dust
from .scaling import Scale, centred

# Shares of the terms that are compared.
_CONDITIONS, _SLOPES, _ROUNDING = 1e-6, 1e-4, 1e-12
# Clarabel goes as far as it can, and its last step is checked, whatever it says of it.
_EFFORT = {"tol_gap_abs": 1e-16, "tol_gap_rel": 1e-16, "tol_feas": 1e-16}
_LOOKS = 4  # from each start


def solve_curved(model: Curved, deadline: float) -> Answer | None:
    """Return the first answer that is shown to be the best, or else the best that is valid."""
    valid: list[tuple[float, Answer]] = []
    is_squares = not model.program.cones
    try:
        for scale, found, prices, slack in _attempts(model, deadline):
            program = scale.applied_to(model.program)
            if is_squares and (exact := on_binding_rows(program, prices > slack, deadline)):
                return scale.undone(exact)
            for x in (x for x in without_dust(found) if program.admits(x, _CONDITIONS)):
                answer = scale.undone(Answer(x, prices, may_be_bettered=True))
                if (value := model.true_value(answer, _CONDITIONS)) is None:
                    continue
                valid.append((value, answer))
                if not is_squares and (proved := _with_proof(program, x, prices, slack)):
                    return scale.undone(proved)
        # Clarabel cannot see which of a small variable's rows bind. HiGHS can, but is slower.
        if is_squares and (exact := solve_linear(model.program, deadline)):
            return exact
    except OutOfTime:
        if not valid:
            raise
    return min(valid, key=lambda pair: pair[0])[1] if valid else None


def _attempts(model: Curved, deadline: float) -> Iterator[tuple[Scale, Floats, Floats, Floats]]:
    """Start from each likely scale, and then look again from where each answer lies."""
    for scale in likely_scales(model.program):
        for _ in range(_LOOKS):
            options = _EFFORT | {"time_limit": max(deadline - time.monotonic(), 0.0)}
            report = model.clarabel(scale.applied_to(model.program), options)
            if str(report.status) == "MaxTime":
                raise OutOfTime
            yield scale, np.array(report.x), np.array(report.z), np.array(report.s)
            scale = centred(model, report.x * scale.columns)


def _with_proof(program: Program, x: Floats, prices: Floats, slack: Floats) -> Answer | None:
    # A cone's prices are valid only if all of them stay, or none.
    for sizes in [*without_dust(totals(program.blocks, np.abs(prices), len(prices))), 0 * prices]:
        if _proves(program, x, y := prices * (sizes > 0)[program.blocks], slack):
            return Answer(x, y)
    return None


def _proves(program: Program, x: Floats, y: Floats, slack: Floats) -> bool:
    """The prices must cancel each variable's slope, and stand only on rows and cones that bind.

    A cone counts as one term, since its first two rows can be vast and cancel. `slack` lies in it.
    """
    by_block = sparse.csr_array((y, (program.blocks, np.arange(len(y)))), (len(y), len(y)))
    pulls = abs(by_block @ program.A)
    slopes = np.abs(program.c + program.P @ x + program.A.T @ y)
    terms = np.abs(program.c) + abs(program.P) @ np.abs(x) + pulls.sum(axis=0)
    cancels = slopes <= _SLOPES * terms + _ROUNDING * abs(program.A).T @ np.abs(y)

    left, k = program.b - program.A @ x, program.linear_rows
    rows_bind = (np.abs(left) <= _CONDITIONS * program.row_sizes(x)) | (y == 0)
    is_later_row = np.arange(len(y)) >= np.searchsorted(program.blocks, program.blocks) + 2
    later_rows = abs(by_block) @ np.abs(slack * is_later_row)
    allowed = _SLOPES * (pulls @ np.abs(x) + later_rows)
    is_near = abs(by_block) @ (np.abs(left - slack) + _ROUNDING * np.abs(slack)) <= allowed
    # Along a curve, the gap is the square of the error in the slope.
    cones_bind = is_near & (np.abs(by_block @ slack) <= _SLOPES * allowed)
    return bool(cancels.all() and rows_bind[:k].all() and cones_bind[k:].all())

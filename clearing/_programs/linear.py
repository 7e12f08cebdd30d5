"""Linear, quadratic and integer programs, by HiGHS. Only a checked answer counts."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import highspy
import numpy as np
from scipy import sparse

from .._support.arrays import Floats, Mask
from .program import Answer, OutOfTime, Program, without_dust
from .scaling import Scale, balances

# A share of the terms that are compared.
_TOLERANCE = 1e-9
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-9,
    # At its default of 1e-6, a bank that is not in default may hold back a millionth.
    "mip_feasibility_tolerance": 1e-9,
    "qp_regularization_value": 0.0,
}
_STATUS = highspy.HighsModelStatus


def solve_linear(program: Program, deadline: float) -> Answer | None:
    """Try one scale after another, until an answer passes its check."""
    if not program.is_whole.any():
        return _first_to_pass(_proved_best, program, likely_scales(program), deadline)
    # Nothing proves an integer answer best, so each balance gets its turn.
    found: list[Answer] = []
    for balance in balances(program):
        scales = [*map(balance.scale, balance.units()), Scale.as_written(program)]
        try:
            answer = _first_to_pass(_best_whole, program, scales, deadline)
        except OutOfTime:
            if not found:
                raise
            break
        if answer and answer.may_be_bettered and found:
            break
        if answer:
            found.append(answer)
    return min(found, key=lambda answer: program.c @ answer.x, default=None)


def _first_to_pass(
    attempt: Callable[[Program, float], Answer | None],
    program: Program,
    scales: Iterable[Scale],
    deadline: float,
) -> Answer | None:
    for scale in scales:
        if answer := attempt(scale.applied_to(program), deadline):
            return scale.undone(answer)
    return None


def on_binding_rows(program: Program, binds: Mask, deadline: float) -> Answer | None:
    """Solve a sum of squares exactly, if these rows and no others need a price.

    Its conditions for an optimum are then linear, in the variables and the prices together.
    """
    binds, n = binds | (np.arange(len(binds)) < program.equalities), len(program.c)
    tight, loose = program.A[binds], program.A[~binds]
    signs = -sparse.eye_array(tight.shape[0], format="csr")[program.equalities :]
    rows = sparse.block_array([[program.P, tight.T], [tight, None], [loose, None], [None, signs]])
    limits = np.concatenate(
        [-program.c, program.b[binds], program.b[~binds], np.zeros(signs.shape[0])]
    )
    both = _linear(np.zeros(rows.shape[1]), rows, limits, n + tight.shape[0])
    if (found := _proved_best(both, deadline)) is None:
        return None
    prices = np.zeros(len(binds))
    prices[binds] = found.x[n:]
    return Answer(found.x[:n], prices)


def is_impossible(program: Program, deadline: float) -> bool:
    """Say whether the linear rows provably contradict each other, even with fractions allowed.

    Find the least by which they must give way. Its prices add them up to "0 is less than 0".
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
        if (least := solve_linear(_linear(way, rows, np.append(b, 0), 0), deadline)) is not None:
            return _is_below_zero(b, least.y[:-1])
    return False


def is_endless(program: Program, deadline: float) -> bool:
    """Say whether a program with no cones has an answer, and a way to better it for ever."""
    if program.cones:
        return False
    anything = _linear(0 * program.c, program.A, program.b, program.equalities)
    if not solve_linear(replace(anything, is_whole=program.is_whole), deadline):
        return False
    rows = sparse.vstack([sparse.csr_array(program.c[None]), program.P, program.A])
    limits = np.append(-1, np.zeros(rows.shape[0] - 1))
    equalities = 1 + len(program.c) + program.equalities
    way = solve_linear(_linear(0 * program.c, rows, limits, equalities), deadline)
    return way is not None and _is_below_zero(program.c, way.x)


def _is_below_zero(terms: Floats, weights: Floats) -> bool:
    """Say whether the weighted sum is negative by more than rounding."""
    return bool(terms @ weights < -_TOLERANCE * np.abs(terms) @ np.abs(weights))


def _linear(c: Floats, A: sparse.sparray, b: Floats, equalities: int) -> Program:
    flat = sparse.csr_array((len(c), len(c)))
    return Program(c, flat, sparse.csr_array(A), b, equalities, np.zeros(len(c), bool))


def likely_scales(program: Program) -> Iterator[Scale]:
    """Yield the scales that are worth trying, the caller's own among them."""
    for balance in balances(program):
        yield from map(balance.scale, balance.units())
    yield Scale.as_written(program)
    # In a larger unit, HiGHS forgives totals that disagree in their last digits, as our check does.
    yield balance.scale(1024 * balance.units()[-1])


def _proved_best(program: Program, deadline: float) -> Answer | None:
    """Return an answer that meets the rows, with prices that show that none is better."""
    highs = _run(program, deadline)
    if highs.getModelStatus() == _STATUS.kTimeLimit:
        raise OutOfTime
    if highs.getModelStatus() != _STATUS.kOptimal:
        return None
    found = highs.getSolution()
    prices = -np.array(found.row_dual)
    prices[program.equalities :] = np.maximum(prices[program.equalities :], 0)
    meeting = (x for x in without_dust(np.array(found.col_value)) if program.admits(x, _TOLERANCE))
    answers = (
        Answer(x, y) for x in meeting for y in without_dust(prices) if _proves(program, x, y)
    )
    if (answer := next(answers, None)) is None and program.P.nnz:
        return on_binding_rows(program, prices > 0, deadline)
    return answer


def _proves(program: Program, x: Floats, y: Floats) -> bool:
    """The prices must cancel each variable's slope, and stand only on rows that bind."""
    terms = np.abs(program.c) + abs(program.P) @ np.abs(x) + abs(program.A).T @ np.abs(y)
    cancels = np.abs(program.c + program.P @ x + program.A.T @ y) <= _TOLERANCE * terms
    binds = np.abs(program.b - program.A @ x) <= _TOLERANCE * program.row_sizes(x)
    return bool(cancels.all() and binds[y != 0].all())


def _best_whole(program: Program, deadline: float) -> Answer | None:
    """Round the whole numbers, solve again for the rest, and see that this is what HiGHS found."""
    highs = _run(program, deadline)
    stopped = highs.getModelStatus() == _STATUS.kTimeLimit
    value = highs.getInfo().objective_function_value
    if stopped and not np.isfinite(value):
        raise OutOfTime
    if not stopped and highs.getModelStatus() != _STATUS.kOptimal:
        return None
    whole = np.flatnonzero(program.is_whole)
    counts = np.round(np.array(highs.getSolution().col_value)[whole])
    rows = sparse.vstack([sparse.eye_array(len(program.c), format="csr")[whole], program.A])
    fixed = _linear(program.c, rows, np.append(counts, program.b), len(whole) + program.equalities)
    if (exact := solve_linear(fixed, np.inf)) is None:
        return None
    x = exact.x
    x[whole] = counts
    is_worse = program.c @ x - value > 1e-7 * np.abs(program.c) @ np.abs(x) + 1e-9
    return None if is_worse and not stopped else Answer(x, 0 * program.b, stopped)


def _run(program: Program, deadline: float) -> highspy.Highs:
    n, A = len(program.c), program.A
    model = highspy.HighsModel()
    lp, hessian, squares = model.lp_, model.hessian_, sparse.tril(program.P, format="csc")
    if squares.nnz:
        hessian.dim_, hessian.start_ = n, squares.indptr
        hessian.index_, hessian.value_ = squares.indices, squares.data
    lp.num_col_, lp.num_row_, lp.col_cost_ = n, len(program.b), program.c
    lp.col_lower_, lp.col_upper_ = np.full(n, -np.inf), np.full(n, np.inf)
    is_equality = np.arange(len(program.b)) < program.equalities
    lp.row_lower_, lp.row_upper_ = np.where(is_equality, program.b, -np.inf), program.b
    matrix = lp.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = A.indptr, A.indices, A.data
    if program.is_whole.any():
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if z else kinds.kContinuous for z in program.is_whole]
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    if highs.passModel(model) != highspy.HighsStatus.kError:
        highs.run()
    return highs

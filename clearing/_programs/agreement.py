"""Accept a curved program's answer on Clarabel's word and a second run's, if its size is ordinary.

At a degenerate or non-smooth optimum, as for a norm at zero, the multipliers converge too slowly to
meet the KKT conditions term by term. Clarabel's own test is in norms, with fixed tolerances, and so
depends on the units. So a run in other units must reach the same value.
"""

import numpy as np

from .compiled import Curved
from .kkt import CONIC_FEASIBILITY
from .program import ORDINARY, Answer, Iterate, Program, without_dust
from .scaling import Scale

# Each run's unit and tolerance. The second often ends without converging, but nearer the optimum.
_RUNS = ((1.0, 1e-8), (0.1, 1e-11), (10.0, 1e-8), (0.1, 1e-8))
_AGREEMENT = 1e-7


def solve_by_agreement(model: Curved, deadline: float) -> Answer | None:
    """Return an answer whose value an earlier run, which converged, confirms."""
    program = model.program
    converged: list[tuple[float, float]] = []
    if not program.is_ordinary:
        return None
    for unit, aim in _RUNS:
        scale = Scale.uniform(program, unit)
        iterate = model.clarabel(scale.applied_to(program), deadline, aim=aim)
        if (found := _checked(model, scale, iterate)) is None:
            continue
        value, answer = found
        if any(values_agree(value, other, program) for at, other in converged if at != unit):
            return answer
        if iterate.has_converged:
            converged.append((unit, value))
    return None


def _checked(model: Curved, scale: Scale, iterate: Iterate) -> tuple[float, Answer] | None:
    """Return the value and the answer, if it is ordinary, feasible and stationary."""
    program = model.program
    for x in without_dust(iterate.x):
        answer = scale.undone(Answer(x, iterate.y))
        if np.abs(answer.x).max() > ORDINARY or not is_stationary_in_norm(program, answer):
            return None
        # A condition whose terms all vanish at the optimum can be met only to an absolute error.
        floor = _AGREEMENT * max(1, np.abs(answer.x).max())
        value = model.true_value(answer, CONIC_FEASIBILITY, floor)
        if value is not None and program.admits(answer.x, CONIC_FEASIBILITY, floor):
            return value, answer
    return None


def is_stationary_in_norm(program: Program, answer: Answer) -> bool:
    """Check c + Px + A'y = 0 against the largest term of any variable."""
    x, y = answer.x, answer.y
    terms = np.abs(program.c) + abs(program.P) @ np.abs(x) + abs(program.A).T @ np.abs(y)
    residual = np.abs(program.c + program.P @ x + program.A.T @ y)
    return bool(residual.max() <= CONIC_FEASIBILITY * terms.max())


def values_agree(value: float, other: float, program: Program) -> bool:
    """An optimum of zero is compared with what a unit step of one variable could cost."""
    slope = max(np.abs(program.c).max(), np.abs(program.P.data).max(initial=0))
    return bool(abs(value - other) <= _AGREEMENT * (abs(value) + slope))

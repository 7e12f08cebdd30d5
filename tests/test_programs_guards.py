"""Each check behind `solve`, given an answer that only it can refuse."""

import time
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from clearing._programs import agreement, certificates
from clearing._programs.compiled import Curved, Linear
from clearing._programs.kkt import meets_conic_kkt_conditions, meets_kkt_conditions
from clearing._programs.linear import linear_program, on_active_set
from clearing._programs.program import Answer


def soon():
    return time.monotonic() + 60


@pytest.mark.parametrize(
    "check",
    [meets_kkt_conditions, lambda lp, x, y: meets_conic_kkt_conditions(lp, x, y, lp.b - lp.A @ x)],
    ids=["linear", "conic"],
)
@pytest.mark.parametrize(
    ("x", "y", "passes"),
    [(3, [2, 0], True), (1, [2, 0], False), (3, [1.9, 0], False), (3, [0, 1], False)],
    ids=["optimal", "not active", "not stationary", "the other row is not active"],
)
def test_the_kkt_conditions_of_linear_rows(check, x, y, passes):
    most = linear_program(np.array([-2.0]), np.array([[1.0], [2]]), np.array([3.0, 50]), 0)
    assert check(most, np.array([x], float), np.array(y, float)) == passes


def ball(radius=5.0):
    x = cp.Variable(2)
    return Curved(cp.Problem(cp.Maximize(x @ [3, 4]), [cp.norm(x) - radius <= 0]))


def test_the_kkt_conditions_of_a_cone():
    model = ball()
    program = model.program
    x, y, slack, _ = model.clarabel(program, soon(), aim=1e-12)
    assert meets_conic_kkt_conditions(program, x, y, slack)
    inside = np.where(np.isclose(x, 5), x, 0.9 * x)
    assert not meets_conic_kkt_conditions(program, inside, y, slack)
    assert not meets_conic_kkt_conditions(program, inside, y, program.b - program.A @ inside)


def test_the_true_value_is_refused_outside_a_curved_condition_or_a_domain():
    model = ball()
    x, y, *_ = model.clarabel(model.program, soon(), aim=1e-12)
    assert model.true_value(Answer(x, y), 1e-6) == pytest.approx(-25)
    # Both sides of this condition vanish, so the tolerance is a share of the radius.
    assert model.true_value(Answer((1 + 1e-7) * x, y), 1e-6) is not None
    assert model.true_value(Answer(1.0001 * x, y), 1e-6) is None
    assert model.true_value(Answer(1.0001 * x, y), 1e-6, floor=1e-3) is not None

    z = cp.Variable()
    logarithm = Curved(cp.Problem(cp.Maximize(cp.log(z)), [z <= 2]))
    x, y, *_ = logarithm.clarabel(logarithm.program, soon(), aim=1e-8)
    assert logarithm.true_value(Answer(-x, y), 1e-6) is None


def test_a_wrong_active_set_gives_no_answer():
    x = cp.Variable(2)
    qp = Curved(cp.Problem(cp.Minimize(cp.sum_squares(x) - x @ [8, 2]), [x <= 3])).program
    assert on_active_set(qp, np.array([True, False]), soon()).x == pytest.approx([3, 1])
    assert on_active_set(qp, np.array([False, False]), soon()) is None
    assert on_active_set(qp, np.array([True, True]), soon()) is None


@pytest.mark.parametrize("fault", [None, "values differ", "none converged", "not stationary"])
def test_agreement_needs_all_its_parts(monkeypatch, fault):
    clarabel, runs = Curved.clarabel, []

    def faulty(model, scaled, deadline, aim):
        runs.append(aim)
        shrink = 1 - 1e-5 * len(runs) * (fault == "values differ")
        found = clarabel(model, replace(scaled, b=shrink * scaled.b), deadline, aim=aim)
        if fault == "not stationary":
            return found._replace(y=1.001 * found.y)
        return found._replace(has_converged=fault != "none converged")

    monkeypatch.setattr(Curved, "clarabel", faulty)
    assert (agreement.solve_by_agreement(ball(), soon()) is None) == bool(fault)


@pytest.mark.parametrize("radius", [5e5, 5e-3])
def test_agreement_is_only_for_amounts_of_ordinary_size(radius):
    assert agreement.solve_by_agreement(ball(radius), soon()) is None


@pytest.mark.parametrize(("most", "is_infeasible"), [(2.001, False), (1.999, True)])
def test_certificates_of_infeasibility(most, is_infeasible):
    x = cp.Variable(2)
    flat = Linear(cp.Problem(cp.Minimize(x[0]), [x >= [0.5, 1.5], cp.sum(x) <= most]))
    assert certificates.is_infeasible(flat.program, soon()) == is_infeasible
    curved = Curved(cp.Problem(cp.Minimize(x[0]), [x >= [1.2, 1.6], cp.norm(x) <= most]))
    assert certificates.is_conic_infeasible(curved, soon()) == is_infeasible


@pytest.mark.parametrize(("slope", "is_unbounded"), [(0.999, False), (1.001, True)])
def test_certificates_of_unboundedness(slope, is_unbounded):
    x = cp.Variable(2)
    flat = Linear(cp.Problem(cp.Minimize(cp.norm1(x - 3) - slope * x[0])))
    assert certificates.is_unbounded(flat.program, soon()) == is_unbounded
    curved = Curved(cp.Problem(cp.Minimize(cp.norm(x - 3) - slope * x[0])))
    assert certificates.is_conic_unbounded(curved, soon()) == is_unbounded


def test_a_panic_in_clarabel_is_a_run_that_did_not_converge(monkeypatch):
    model = ball()

    def panic(*_, **__):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr(model._chain, "solve_via_data", panic)
    assert not model.clarabel(model.program, soon(), aim=1e-8).has_converged

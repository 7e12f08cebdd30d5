"""Seeded random models of every kind, against the same model solved in a comfortable unit."""

import cvxpy as cp
import numpy as np
import pytest
from scipy.optimize import linprog

import clearing as cl
from clearing.programs import solve

UNITS = [1e-3, 1, 4e6, 1e9, 1e12]
SEEDS = range(3)
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:test_programs_random")


def lopsided(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 8)
    debts = rng.lognormal(3, 1.5, (n, n)) * (rng.random((n, n)) < 0.7) * (1 - np.eye(n))
    debts[0, -1], debts[-1] = 17, 0
    share = rng.uniform(0.05, 1.2, n) * (rng.random(n) < 0.8)
    return debts, debts.sum(axis=1) * share


def affordable(L, c):
    P = cp.Variable(L.shape)
    return P, [P >= 0, L >= P, cp.sum(P, axis=1) <= c + cp.sum(P, axis=0)]


# Each model takes the debts, the cash and the unit. It returns an objective, its conditions, and
# the power of the unit in the objective.
def stage_1(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(cp.sum(L - P)), rules, 1


def a_slack_cap(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(cp.sum(L - P)), [*rules, 1e10 * unit >= P], 1


def dust_for_cash(L, c, unit):
    return stage_1(L, c + 1e-15 * unit, unit)


def recovery_rates(L, c, unit):
    f, owed = cp.Variable(len(c), bounds=[0, 1]), L.sum(axis=1)
    return cp.Minimize(owed @ (1 - f)), [cp.multiply(owed, f) <= c + L.T @ f], 1


def the_worst_recovery(L, c, unit):
    (P, rules), t = affordable(L, c), cp.Variable()
    return cp.Maximize(t), [*rules, cp.sum(P, axis=1) >= t * L.sum(axis=1)], 0


def the_worst_debt(L, c, unit):
    (P, rules), share = affordable(L, c), cp.Variable()
    return cp.Minimize(share), [*rules, share * L >= L - P], 0


def a_kinked_condition(L, c, unit):
    P = cp.Variable(L.shape, bounds=[0, L])
    overdrafts = cp.pos(cp.sum(P, axis=1) - c - cp.sum(P, axis=0))
    return cp.Minimize(cp.sum(L - P)), [cp.sum(overdrafts) <= 3 * unit], 1


def a_penalty(L, c, unit):
    P, rescue = cp.Variable(L.shape, bounds=[0, L]), cp.Variable(len(c), nonneg=True)
    budgets = cp.sum(P, axis=1) <= c + rescue + cp.sum(P, axis=0)
    return cp.Minimize(cp.sum(L - P) + 1e6 * cp.sum(rescue)), [budgets], 1


def fewest_defaults(L, c, unit):
    (P, rules), z = affordable(L, c), cp.Variable(len(c), boolean=True)
    return (
        cp.Minimize(cp.sum(z)),
        [*rules, cp.sum(L - P, axis=1) <= cp.multiply(L.sum(axis=1), z)],
        0,
    )


def a_fee_for_each_default(L, c, unit):
    count, rules, _ = fewest_defaults(L, c, unit)
    paid = cp.sum(rules[0].variables()[0])
    return cp.Minimize(7 * unit * count.expr + L.sum() - paid), rules, 1


def rescue_in_whole_lots(L, c, unit):
    f, lots = cp.Variable(len(c), bounds=[0, 1]), cp.Variable(len(c), integer=True)
    budgets = cp.multiply(L.sum(axis=1), f) <= c + 9 * unit * lots + L.T @ f
    return cp.Maximize(cp.sum(f)), [budgets, lots >= 0, cp.sum(lots) <= 2], 0


def half_the_squares(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(cp.sum_squares(L - P) / 2), rules, 2


def a_tiny_multiple_of_squares(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Maximize(-1e-9 / unit * cp.sum(cp.square(L - P))), rules, 1


def squares_with_a_slack_cap(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(3 * cp.sum_squares(L - P)), [*rules, 1e10 * unit >= P], 2


def squares_with_dust_for_cash(L, c, unit):
    return half_the_squares(L, c + 1e-15 * unit, unit)


def squares_of_rates(L, c, unit):
    f = cp.Variable(len(c), bounds=[0, 1])
    return cp.Minimize(cp.sum_squares(1 - f)), [cp.multiply(L.sum(axis=1), f) <= c + L.T @ f], 0


def stage_2(L, c, unit):
    P, rules = affordable(L, c)
    most = L.sum() - cl.clear_optimal(cl.Network(L, c)).loss
    return cp.Minimize(cp.sum_squares(P)), [*rules, cp.sum(P) == most], 2


def logarithms_of_shares(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Maximize(cp.sum(cp.log(1 + cp.sum(P, axis=1) / L.max()))), rules, 0


def cubes_of_shares(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(cp.sum(cp.power(1 + cp.sum(L - P, axis=1) / L.max(), 3))), rules, 0


def squares_and_a_norm(L, c, unit):
    x = cp.Variable(len(c))
    return cp.Minimize(cp.sum_squares(x - c) + 20 * unit * cp.norm1(x)), [], 2


def a_ball(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Maximize(cp.sum(P)), [*rules, cp.norm(P, "fro") <= 9 * unit], 1


def a_ball_of_squares(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Maximize(cp.sum(P)), [*rules, cp.sum_squares(P) <= 81 * unit**2], 1


def bare_cubes(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(cp.sum(cp.power(cp.sum(L - P, axis=1) + unit, 3))), rules, 3


def cubes_in_hundreds(L, c, unit):
    P, rules = affordable(L, c)
    return cp.Minimize(cp.sum(cp.power((cp.sum(L - P, axis=1) + unit) / 100, 3))), rules, 3


ALWAYS_RIGHT = [
    stage_1,
    a_slack_cap,
    dust_for_cash,
    recovery_rates,
    the_worst_recovery,
    the_worst_debt,
    a_kinked_condition,
    a_penalty,
    fewest_defaults,
    a_fee_for_each_default,
    rescue_in_whole_lots,
    half_the_squares,
    a_tiny_multiple_of_squares,
    squares_with_a_slack_cap,
    squares_with_dust_for_cash,
    squares_of_rates,
    stage_2,
    logarithms_of_shares,
    cubes_of_shares,
    squares_and_a_norm,
    a_ball,
]
MAY_BE_REFUSED = [a_ball_of_squares, bare_cubes]
# Plain cvxpy is itself misled by these, so it gets the model that means the same.
PLAINLY = {
    squares_with_a_slack_cap: (half_the_squares, 6),
    a_tiny_multiple_of_squares: (half_the_squares, -2e-9),
    a_ball_of_squares: (a_ball, 1),
    bare_cubes: (cubes_in_hundreds, 1e6),
}


def expected(model, seed):
    """Return the best value in the unit 1, and the error that is allowed."""
    model, factor = PLAINLY.get(model, (model, 1))
    objective, rules, power = model(*lopsided(seed), 1)
    problem = cp.Problem(objective, rules)
    try:
        value = problem.solve(solver=cp.HIGHS if problem.is_mixed_integer() else cp.SCIPY)
    except cp.SolverError:
        value = problem.solve(solver=cp.CLARABEL)
    return pytest.approx(factor * value, rel=1e-5, abs=abs(factor) * 1e-6 * 10**power)


def assert_right(model, seed, unit, best):
    debts, cash = lopsided(seed)
    objective, rules, power = model(unit * debts, unit * cash, unit)
    assert solve(objective, rules) / unit**power == best
    for rule in rules:
        size = max(np.abs(side.value).max() for side in rule.args)
        assert np.max(rule.violation()) <= 1e-6 * size


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("model", ALWAYS_RIGHT)
def test_the_answer_is_right_in_every_unit(model, seed):
    best = expected(model, seed)
    for unit in UNITS:
        assert_right(model, seed, unit, best)


@pytest.mark.parametrize("seed", SEEDS[:1])
@pytest.mark.parametrize("model", MAY_BE_REFUSED)
def test_the_answer_is_right_or_the_sentence_is_true(model, seed):
    best = expected(model, seed)
    for unit in UNITS:
        try:
            assert_right(model, seed, unit, best)
        except (cl.ClearingError, RuntimeWarning) as error:
            assert "divide what is inside each term" in str(error)


def test_any_lp_with_a_unit_for_each_row_and_column():
    verdicts = []
    for rng in map(np.random.default_rng, range(80)):
        n, m = rng.integers(2, 9, 2)
        A = rng.integers(-4, 5, (m, n)) * (rng.random((m, n)) < 0.6)
        b, c = rng.integers(-2, 9, m), rng.integers(-5, 6, n)
        most = np.where(rng.random(n) < 0.7, rng.integers(1, 9, n), np.inf)
        bounds = np.column_stack([np.zeros(n), most])
        plain = linprog(c, A[1:], b[1:], A[:1], b[:1], bounds, options={"presolve": False})
        verdicts.append(plain.status)

        columns, rows = (10.0 ** rng.choice([-3, 0, 6, 12], size) for size in (n, m))
        x = cp.Variable(n, bounds=[0, most * columns])
        left, right = (rows[:, None] * A / columns) @ x, rows * b
        model = cp.Minimize((c / columns) @ x), [left[0] == right[0], left[1:] <= right[1:]]
        if plain.success:
            assert solve(*model) == pytest.approx(plain.fun, abs=1e-9)
        else:
            with pytest.raises(
                cl.ClearingError, match={2: "Nothing meets", 3: "no best"}[plain.status]
            ):
                solve(*model)
    assert set(verdicts) == {0, 2, 3}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("share", [0, 0.6, 1 - 1e-5, 1])
def test_debts_from_1_to_1e8_against_the_exact_solvers(seed, share):
    rng = np.random.default_rng(seed)
    L = 10 ** rng.uniform(0, 8, (9, 9)) * (rng.random((9, 9)) < 0.5) * (1 - np.eye(9))
    net = cl.Network(L, share * np.maximum(L.sum(axis=1) - L.sum(axis=0), 0))
    P, rules = affordable(L, net.assets)
    least = cl.clear_optimal(net).loss
    assert solve(cp.Minimize(cp.sum(L - P)), rules) == pytest.approx(least, abs=1e-4)
    assert cl.violations(net, P.value, tolerance=1e-7) == []

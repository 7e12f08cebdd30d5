import re

import cvxpy as cp
import numpy as np
import oracle
import pytest
from baselines import spending
from hypothesis import given
from networks import (
    along,
    assert_close_for_each_bank,
    band,
    cashless,
    chain,
    core_periphery,
    each_case,
    figures,
    gravity,
    lattice,
    leaking_ring,
    network_of,
    random_shocked,
    small,
)

import clearing as cl
from clearing._solvers import active_set_newton, min_cost_flow, two_stage
from clearing._solvers.polyhedron import Polyhedron
from clearing._solvers.quadratic_dual import Pricing


def most_paid(net):
    """Through cvxpy, since linprog in SciPy 1.15.0 takes time quadratic in the debts."""
    paid = cp.Variable(net.liabilities.nnz, bounds=[0, net.liabilities.data])
    affordable = spending(net.liabilities) @ paid <= net.assets
    return cp.Problem(cp.Maximize(cp.sum(paid)), [affordable]).solve(cp.HIGHS)


@each_case("optimal_loss")
def test_cases(case):
    net = network_of(case)
    assert cl.clear_optimal(net).loss == pytest.approx(figures(case["optimal_loss"]), rel=1e-12)
    for loss, key in (("total", "optimal_payments"), ("squared", "squared_payments")):
        found, expected = cl.clear_optimal(net, loss).payments.toarray(), figures(case[key])
        assert found == pytest.approx(expected, rel=1e-12)
        on_a_bound = (expected == 0) | (expected == case["liabilities"])
        assert (found == expected)[on_a_bound].all()


@pytest.mark.parametrize("loss", ["total", "squared"])
@given(net=small())
def test_payments_match_the_oracle(loss, net):
    expected = oracle.optimal_payments(net.liabilities.toarray(), net.assets, loss)
    result = cl.clear_optimal(net, loss)
    assert_close_for_each_bank(result.payments.toarray(), expected, net)
    assert (result.defaulted == (expected.sum(axis=1) < net.owed * (1 - 1e-12))).all()
    assert cl.violations(net, expected) == []


@given(small(most=8))
def test_no_rule_loses_less(net):
    others = min(cl.clear_pro_rata(net).loss, cl.clear_optimal(net, "squared").loss)
    assert cl.clear_optimal(net).loss <= others + 1e-12 * net.owed.sum()


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_cvxpy_on_the_papers_networks(seed):
    net = random_shocked(50, 10 * seed + 5, seed)
    matrix, debt = spending(net.liabilities), net.liabilities.data
    paid = cp.Variable(len(debt))
    feasible = [paid >= 0, paid <= debt, matrix @ paid <= net.assets]
    most = cp.Problem(cp.Maximize(cp.sum(paid)), feasible).solve(cp.HIGHS)
    cp.Problem(cp.Minimize(cp.sum_squares(paid)), [*feasible, cp.sum(paid) >= most - 1e-8]).solve(
        cp.CLARABEL, tol_gap_rel=1e-12, tol_feas=1e-11
    )
    assert cl.clear_optimal(net).payments.data == pytest.approx(paid.value, abs=1e-3)


@pytest.mark.parametrize(
    "family", [random_shocked, core_periphery, cashless, leaking_ring, lambda n: chain(n)[0]]
)
def test_large_networks_reach_the_least_loss(family):
    net = family(1500)
    debt = net.liabilities.data
    total, squared = cl.clear_optimal(net), cl.clear_optimal(net, "squared")
    assert total.paid.sum() == pytest.approx(most_paid(net), rel=1e-9)
    norms = [np.linalg.norm(debt - result.payments.data) for result in (squared, total)]
    assert norms[0] <= norms[1] * (1 + 1e-12)


@pytest.mark.parametrize(
    "net",
    [
        cashless(1600, 4),
        chain(3000)[0],
        leaking_ring(2000),
        core_periphery(1600).with_assets(np.zeros(1600)),
    ],
    ids=["cashless", "chain", "ring", "cashless core"],
)
def test_deep_defaults_in_any_order_and_unit(net):
    order = np.random.default_rng(0).permutation(len(net.names))
    other = cl.Network(net.liabilities[order][:, order] * 3, net.assets[order] * 3)
    payments = cl.clear_optimal(net).payments[order][:, order]
    difference = abs(cl.clear_optimal(other).payments - 3 * payments).sum(axis=1)
    assert_close_for_each_bank(difference, 0, other)


def test_a_long_move_in_price_keeps_the_low_digits():
    problem = Polyhedron(
        np.array([0]), np.array([1]), np.ones(1), np.zeros((2, 2)), np.ones(2), 4.0
    )
    pricing = Pricing(problem, np.zeros(1), np.ones(2, dtype=bool))
    prices = pricing.moved(pricing.moved(np.zeros((2, 2)), np.array([0, 1e-17])), np.full(2, 140.0))
    assert pricing.wanted(prices) == [1e-17]


def test_rounding_that_adds_up_across_a_closed_group():
    rng = np.random.default_rng(0)
    n = 900
    order = np.append(np.arange(n), 0)
    debts = along(order, rng.uniform(1, 100, n), n)
    net = cl.Network(debts, np.full(n, 1e-14))
    assert cl.clear_optimal(net, "squared").paid == pytest.approx(debts.data.min(), rel=1e-9)


def test_a_long_chain():
    assert cl.clear_optimal(chain(2000)[0]).loss == pytest.approx(1999 - 1999 / 4)


def test_stage_1_is_spared_the_debts_that_cannot_be_paid(monkeypatch):
    seen = []

    def counting(problem):
        seen.append(np.count_nonzero(problem.debt))
        return min_cost_flow.least_loss_prices(problem)

    monkeypatch.setattr(two_stage, "least_loss_prices", counting)
    assert cl.clear_optimal(band(50)).paid == pytest.approx([0.5] * 2 + [0] * 48, rel=1e-12, abs=0)
    funded = band(50).with_assets({46: 1})
    assert cl.clear_optimal(funded).paid.sum() == pytest.approx(most_paid(funded))
    assert seen == [2, 2 + 3 + 2 + 1]


def test_a_small_bank_with_an_unpayable_debt_keeps_no_rounding():
    debts = [
        [0, 0.9, 9e6, 8e6, 0, 0],
        [0, 0, 0, 0, 0, 9e7],
        [5e7, 6 * 0.1, 0, 0, 0.1, 0],
        [2e7, 0, 0, 0, 0, 4e7],
        [0, 0.9, 0.05, 0, 0, 0],
        [0, 0, 0, 0, 0, 0],
    ]
    net = cl.Network(debts, np.zeros(6))
    expected = oracle.optimal_payments(np.array(debts), net.assets, "total")
    assert_close_for_each_bank(cl.clear_optimal(net).payments.toarray(), expected, net)


def test_a_large_banks_rounding_does_not_sink_a_small_one():
    # Bank 1's equity just covers what bank 0 lacks. Any excess would fall on bank 2.
    debts = np.zeros((5, 5))
    debts[0, 1], debts[1, 2], debts[2, 3] = 9e7, 1, 1
    debts[1, 4], debts[4, 3] = 7e7, 7e7
    for unit in np.random.default_rng(0).uniform(0.1, 10, 30):
        net = cl.Network(debts * unit, np.array([3e7 + 1, 4e7, 0, 0, 0]) * unit)
        assert cl.clear_optimal(net).defaulted.tolist() == [True] + [False] * 4


@given(small(most=7))
def test_coarse_passes_lead_to_the_same_payments(net):
    expected = cl.clear_optimal(net).payments.toarray()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(min_cost_flow, "FEW_ARCS", 0)
        assert_close_for_each_bank(cl.clear_optimal(net).payments.toarray(), expected, net)


def test_a_thousand_banks_with_no_cash():
    net = cashless(1000)
    result = cl.clear_optimal(net)
    assert result.paid == pytest.approx(result.received)
    assert result.loss == pytest.approx(net.owed.sum() - most_paid(net))


def test_a_lattice_with_no_cash():
    net = lattice(40)
    assert cl.clear_optimal(net).loss == pytest.approx(net.owed.sum() - most_paid(net))


def test_debts_too_uneven_are_solved_or_come_with_a_remedy_that_works():
    remedies = 0
    for net in map(gravity, range(25)):
        try:
            result = cl.clear_optimal(net)
        except cl.ClearingError as error:
            remedy = re.search(r"Network\(.*names\)", str(error))[0]
            net = eval(remedy, {"Network": cl.Network, "L": net.liabilities, "net": net})
            result, remedies = cl.clear_optimal(net), remedies + 1
        assert cl.violations(net, result) == []
    assert remedies > 0


def test_refusals():
    with pytest.raises(ValueError, match=r"Bank 'b' has negative assets \(-2\)"):
        cl.clear_optimal(cl.Network([[0, 1], [1, 0]], [1, -2], ["a", "b"]))
    with pytest.raises(ValueError, match='"total" or "squared"'):
        cl.clear_optimal(cl.examples.five_nodes(), "cubed")


def test_a_failed_first_stage_raises(monkeypatch):
    def infeasible(*_, **__):
        raise RuntimeError("no flow")

    monkeypatch.setattr(min_cost_flow, "lmcf", infeasible)
    with pytest.raises(cl.ClearingError, match="LEMON: no flow"):
        cl.clear_optimal(cl.examples.five_nodes(shocked=True))


def test_a_failed_second_stage_raises(monkeypatch):
    monkeypatch.setattr(active_set_newton, "_newton", lambda *_: None)
    with pytest.raises(cl.ClearingError, match="did not converge"):
        cl.clear_optimal(cl.examples.five_nodes(shocked=True))

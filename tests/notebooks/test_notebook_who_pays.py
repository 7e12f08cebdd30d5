"""When a rescue is free: the theorem and the rules of notebooks 07 and 11, on lopsided networks."""

import by_hand
import numpy as np
import pytest
from every_set import best_rescue
from running import notebook
from scipy.optimize import linprog

import clearing as cl

pytestmark = pytest.mark.slow

N = 6


def lopsided(seed):
    """Some banks are sound, some fail, and one of them has no depositors."""
    debts, cash = by_hand.lopsided(seed, N)
    debts[:, -1] *= 3
    debts[0, -1] = 0
    cash = np.append(cash[:-1] * np.random.default_rng(seed).choice([0.3, 2.5], N - 1), 0)
    return debts, cash


def network(debts, cash, unit=1):
    return cl.Network(unit * debts, unit * cash, [*"abcde", "outside"])


def most_paid(bank, debts, cash, harmless):
    """The most that a bank can pay, with or without the promise that no final holder loses."""
    old, (pays, gets) = by_hand.pro_rata(debts, cash), by_hand.adders(N)
    equity = cash + old.sum(axis=0) - old.sum(axis=1)
    least = np.zeros((N, N))
    least[:, -1] = harmless * old[:, -1]
    kept = harmless * np.append(equity[:-1], 0)
    bounds = np.column_stack([least.ravel(), debts.ravel()])
    return -linprog(-pays[bank], pays - gets, cash - kept + 1e-9, bounds=bounds).fun


def test_no_bank_with_depositors_is_saved_for_free():
    saved_at_a_cost = saved_for_free = 0
    for debts, cash in map(lopsided, range(60)):
        owed = debts.sum(axis=1)
        for bank in np.flatnonzero(cl.clear_pro_rata(network(debts, cash)).defaulted):
            is_free = most_paid(bank, debts, cash, harmless=True) > owed[bank] - 1e-6
            assert not (is_free and debts[bank, -1])
            saved_for_free += is_free
            saved_at_a_cost += most_paid(bank, debts, cash, harmless=False) > owed[bank] - 1e-6
    assert 0 < saved_for_free < saved_at_a_cost - 10


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("unit", [1e-3, 1, 1e12])
def test_each_rule_keeps_its_promise_at_the_least_loss(seed, unit):
    nb, (debts, cash) = notebook("07"), lopsided(seed)
    net, old, (pays, gets) = (
        network(debts, cash, unit),
        by_hand.pro_rata(debts, cash),
        by_hand.adders(N),
    )
    floor, guarantee = nb.protected(net, nb.floor), nb.protected(net, nb.floor, nb.no_owner_loses)
    for protect, ours in {"depositors": floor, "holders": guarantee}.items():
        helpers = cl.clear_optimal(net, protect=protect)
        assert ours.payments.data / unit == pytest.approx(helpers.payments.data / unit, abs=1e-4)

    is_deposit = np.arange(N * N) % N == N - 1
    conditions = [(pays - gets, cash), (-np.eye(N * N)[is_deposit], -old[:, -1])]
    assert floor.loss / unit == pytest.approx(by_hand.least_unpaid(debts, conditions))
    sound = old.sum(axis=1) > debts.sum(axis=1) - 1e-9
    conditions.append((-gets[sound], 1e-9 - old.sum(axis=0)[sound]))
    assert guarantee.loss / unit == pytest.approx(by_hand.least_unpaid(debts, conditions))


@pytest.mark.parametrize("seed", range(6))
def test_the_other_tie_break_keeps_the_loss_and_pays_depositors_most(seed):
    nb, (debts, cash) = notebook("07"), lopsided(seed)
    net, (pays, gets) = network(debts, cash), by_hand.adders(N)
    least, found = cl.clear_optimal(net).loss, nb.other_tie_break(net)
    assert found.loss == pytest.approx(least)
    optima = [(pays - gets, cash), (-np.ones((1, N * N)), [least - debts.sum() + 1e-9])]
    deposits_lost = by_hand.least_unpaid(debts, optima, weights=np.eye(N)[-1])
    assert (debts - found.payments)[:, -1].sum() == pytest.approx(deposits_lost, abs=1e-6)


def test_the_three_banks():
    nb = notebook("07")
    ash_pays = {
        rule: nb.RULES[rule](nb.trio).payments.toarray()[0, [3, 1, 2]].tolist()
        for rule in ("two-stage", "floor", "guarantee")
    }
    assert ash_pays == {
        "two-stage": pytest.approx([2.5, 5, 2.5]),
        "floor": pytest.approx([5, 5, 0]),
        "guarantee": pytest.approx([5, 2.5, 2.5]),
    }


def test_the_notebooks_rescue_is_as_good_as_any():
    nb, saved = notebook("11"), 0
    for seed, unit in zip(range(12), [1e-3, 1, 1e12] * 4, strict=True):
        # Only a bank with no gap of its own can be saved, so give all but one a thin cushion.
        debts = lopsided(seed)[0]
        cash = 1.02 * np.maximum(debts.sum(axis=1) - debts.sum(axis=0), 0)
        cash[np.argmax(cash)] *= 0.8
        old = cl.clear_pro_rata(network(debts, cash), asset_recovery=0.7, claim_recovery=0.85)
        found = list(nb.rescue(network(debts, cash, unit), 0.7, 0.85).values())
        expected = best_rescue(old, 0.7, 0.85, "holders")
        assert np.divide(found, [1, unit, unit]) == pytest.approx(expected, abs=1e-4)
        saved += old.defaulted.sum() - expected[0]
    assert saved > 2


def test_depositors_are_found_by_name_wherever_they_stand():
    four, order = cl.examples.five_nodes().with_assets({"Fir": 90}), [2, 4, 0, 3, 1]
    debts = four.liabilities.toarray()[np.ix_(order, order)]
    net = cl.Network(debts, four.assets[order], [four.names[i] for i in order])
    nb = notebook("07")
    gets = nb.protected(net, nb.floor).holders()["depositors"]
    assert (len(gets), gets["Fir"]) == (4, pytest.approx(38.11, abs=0.005))
    found = notebook("11").rescue(net.with_assets({"Fir": 130}), 0.9, 0.9)
    assert found["destroyed"] == pytest.approx(52.27, abs=0.005)


@pytest.mark.parametrize(
    ("number", "call"),
    [
        ("07", lambda nb, net: nb.protected(net, nb.floor)),
        ("07", lambda nb, net: nb.other_tie_break(net)),
        ("13", lambda nb, net: nb.controls(net)),
    ],
)
def test_a_function_that_needs_depositors_says_when_it_finds_none(number, call):
    four = cl.examples.five_nodes(shocked=True)
    renamed = cl.Network(four.liabilities, four.assets, [*four.names[:4], "households"])
    with pytest.raises(ValueError, match='depositors: a node called "outside"'):
        call(notebook(number), renamed)

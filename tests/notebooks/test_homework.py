"""The answers to the notebooks' homework. For a proof, its statement is tried on many networks."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import FRACTIONAL, WHOLE, small, with_depositors

import clearing as cl
from clearing.trials import ratio

FOUR = cl.examples.five_nodes(shocked=True)
plain = small(amounts=(WHOLE, FRACTIONAL), most=6)


def short_debts(result):
    return (result.network.liabilities - result.payments).toarray() > 1e-9


def has_loop(debts):
    return not nx.is_directed_acyclic_graph(nx.DiGraph(debts))


def test_the_least_gift_that_saves_elm():
    # Once Elm pays in full, no shortfall comes back to it round the loop.
    for nudge in (-1e-6, 1e-6):
        helped = cl.clear_pro_rata(FOUR.with_assets({"Elm": 21 + 5 / 12 + nudge}))
        assert helped.defaulted[1] == (nudge < 0)


@given(plain)
def test_the_loss_is_at_least_the_gaps(net):
    gaps = np.maximum(net.owed - net.assets - net.claims, 0).sum()
    for result in (cl.clear_pro_rata(net), cl.clear_optimal(net, "squared")):
        is_passed_on = short_debts(result)[:, result.defaulted].any()
        assert result.loss > gaps + 1e-10 if is_passed_on else result.loss == pytest.approx(gaps)


@pytest.mark.parametrize("cash", [2, 3.1, 4.5, 4.6, 1000])
def test_the_pair_as_ashs_cash_grows(cash):
    pair = cl.Network([[0, 6], [4, 0]], [cash, 1]).with_outside_debt([2, 4])
    ash = min(1.6 * cash + 0.8, 8)
    assert cl.clear_pro_rata(pair).paid[:2] == pytest.approx([ash, 1 + 0.75 * ash])


@given(plain, st.integers(0, 99))
def test_the_dominant_vector_is_concave_in_the_cash(net, seed):
    other = np.random.default_rng(seed).permutation(net.assets)
    cashes = net.assets, (net.assets + other) / 2, other
    first, middle, last = (cl.clear_pro_rata(net.with_assets(c)).paid for c in cashes)
    assert (middle >= (first + last) / 2 - 1e-9).all()


def test_all_the_clearing_vectors_of_three_banks():
    net = cl.Network([[0, 8, 4], [0, 0, 6], [10, 0, 0]], np.zeros(3))
    box, best = cl.clearing_set(net), cl.clear_pro_rata(net)
    assert not box.least.any() and box.directions == pytest.approx(np.array([[9, 6, 9]]))
    assert (best.loss, best.defaulted.tolist()) == (pytest.approx(4), [True, False, True])


@given(plain)
def test_with_no_cash_and_a_way_out_nobody_pays(net):
    leaking = net.with_assets(0 * net.assets).with_outside_debt(np.eye(len(net.names))[0])
    if all(len(group) == 1 for group in nx.attracting_components(leaking.to_networkx())):
        assert not cl.clear_pro_rata(leaking).paid.any()


def test_oak_loses_20():
    # The optima short Ash by 0 to 1, and Oak's depositors by the rest of 16.
    net = cl.examples.five_nodes().with_assets({"Oak": 184})
    old, new = cl.clear_pro_rata(net), cl.clear_optimal(net)
    assert [new.loss, new.payments[3, 0], new.payments[3, 4]] == pytest.approx([16, 149, 135])
    assert old.payments[3, 4] == pytest.approx(142)


@given(plain)
def test_no_minimiser_leaves_a_whole_loop_short(net):
    assert not any(has_loop(short_debts(cl.clear_optimal(net, x))) for x in ("total", "squared"))


def test_under_pro_rata_every_failed_bank_can_have_a_debtor_that_pays_short():
    assert short_debts(cl.clear_pro_rata(FOUR))[:, :4].any(axis=0).all()


@pytest.mark.slow
def test_more_uneven_debts_make_pro_rata_cost_less():
    rng = np.random.default_rng(5)

    def cost(amounts):
        debts = (rng.random((50, 50)) < 20 / 50) * amounts * (1 - np.eye(50))
        cash = np.maximum(debts.sum(axis=1) - debts.sum(axis=0), 0)
        cash += max(debts.sum() * 0.05 / 0.95 - cash.sum(), 0) / 50
        cash[rng.choice(50, 5, replace=False)] = 0
        net = cl.Network(debts, cash)
        return cl.clear_pro_rata(net).loss / x - 1 if (x := cl.clear_optimal(net).loss) else 0

    draws = {
        0.93: lambda: 50,
        0.80: lambda: rng.uniform(0, 100, (50, 50)),
        0.28: lambda: rng.lognormal(0, 2, (50, 50)),
    }
    for mean, draw in draws.items():
        assert ratio([cost(draw()) for _ in range(400)]).value == pytest.approx(mean, abs=0.05)


@pytest.mark.parametrize("b", [0.1, 0.37, 0.95])
def test_two_banks_that_reach_the_ceiling(b):
    net = cl.Network([[0, b], [b, 0]], [0, 1 - b]).with_outside_debt([1 - b, 1 - b])
    assert cl.clear_pro_rata(net).loss / cl.clear_optimal(net).loss == pytest.approx(1 / (1 - b))


@pytest.mark.parametrize(("protect", "least"), [("depositors", 5), ("holders", 7.5), (None, 0)])
def test_the_least_cash_with_which_elm_can_be_saved(protect, least):
    for cash in (least, max(least - 1e-6, 0)):
        net = cl.Network([[0, 10, 10], [0, 0, 0], [0, 0, 0]], [10, cash, 12])
        result = cl.clear_optimal(net.with_outside_debt([20, 10, 4]), protect=protect)
        assert result.defaulted[1] == (cash < least)


@given(with_depositors(amounts=(WHOLE, FRACTIONAL), most=6))
def test_the_laws_floor_only_adds_a_circulation(net):
    old = cl.clear_pro_rata(net)
    more = (cl.clear_optimal(net, protect="creditors").payments - old.payments).toarray()
    assert more.sum(axis=0) == pytest.approx(more.sum(axis=1), abs=1e-9)
    assert (more > 1e-9).any() == has_loop(short_debts(old))


def test_the_largest_shock_at_which_oak_is_saved_for_free():
    shares = {"asset_recovery": 0.9, "claim_recovery": 0.9}
    old, just, too_much = (
        rule(FOUR.with_assets({"Fir": 150 - shock}), **shares)
        for rule, shock in [
            (cl.clear_pro_rata, 62.547),
            (cl.free_rescue, 62.547),
            (cl.free_rescue, 62.549),
        ]
    )
    assert (just.defaulted[3], too_much.defaulted[3]) == (False, True)
    # The gain of Ash's depositors, which was 20.10, has run out. Only Oak's still gain.
    gain = (just.holders() - old.holders())["depositors"]
    assert gain.tolist()[:3] == pytest.approx([0, 0, 0], abs=0.01) and gain["Oak"] > 20


@given(with_depositors(amounts=(WHOLE, FRACTIONAL)))
def test_if_receipts_cost_nothing_only_a_saved_bank_brings_a_gain(net):
    old, new = (rule(net, asset_recovery=0.6) for rule in (cl.clear_pro_rata, cl.free_rescue))
    gain = (old.holders() - new.holders())["destroyed"].sum()
    assert gain == pytest.approx(0.4 * net.assets[old.defaulted & ~new.defaulted].sum())

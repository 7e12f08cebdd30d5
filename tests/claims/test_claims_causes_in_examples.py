"""Take away the cause that a notebook gives for what happens in an example, and see it go."""

import numpy as np
import pytest
from measures import gaps, given, loss, worth
from quoting import saying
from running import FOLDER

import clearing as cl

FOUR = cl.examples.five_nodes(shocked=True)


def test_causes_among_the_four_banks():
    saying("01", "That is why the loss can exceed Fir's gap of 10", "lands on Elm's thin cushion")
    assert loss(given(FOUR, Ash=10, Oak=10)) == pytest.approx(10)
    swapped = given(cl.examples.five_nodes(), Elm=9, Fir=-9)
    assert loss(given(swapped, Ash=-20)) == pytest.approx(19)
    assert loss(given(swapped, Elm=-29)) > 30


def test_a_faster_leak_does_not_fool_the_iteration():
    nb = saying("02", "so the steps are tiny while the error is huge")
    faster = cl.Network([[0, 1000, 100], [1000, 0, 0], [0, 0, 0]], [10, 0, 0])
    assert nb.iterate(cl.examples.slow_leak(), 0.1)[-1, 1] == pytest.approx(1000)
    assert nb.iterate(faster, 0.1)[-1, 1] == pytest.approx(100, rel=0.02)


def test_another_optimum_spares_jp():
    saying("04", "That is the tie-break at work")
    net = cl.examples.bis().with_assets({"US": 0})
    us, jp = net.names.index("US"), net.names.index("JP")
    room = np.minimum(net.liabilities.toarray()[us], worth(net).clip(0))
    on_jp = gaps(net) - (room.sum() - room[jp])
    assert gaps(net) == pytest.approx(cl.clear_optimal(net).loss)
    equity = [clear(net).equity[jp] for clear in (cl.clear_optimal, cl.clear_pro_rata)]
    assert equity[0] < equity[1] < worth(net)[jp] - on_jp


def test_hazel_does_less_damage_if_its_creditors_are_thicker():
    saying("06", "because its creditors have the thinnest cushions")
    seven = cl.read_network(FOLDER / "data/debts.csv", FOLDER / "data/banks.csv")
    for net, hazel_is_worse in [(seven, True), (given(seven, Birch=25, Rowan=30), False)]:
        hazel, cedar = (loss(net.with_assets({bank: 0})) for bank in ("Hazel", "Cedar"))
        assert (hazel > cedar) == hazel_is_worse


def test_a_larger_overdraft_is_quicker():
    nb = saying("08", "So a *small* overdraft is the slow case")
    faster = cl.Network([[0, 1000, 100], [1000, 0, 0], [0, 0, 0]], [10, 0, 0])
    slow, fast = (nb.rounds_needed(nb.errors(x, 4000)) for x in (cl.examples.slow_leak(), faster))
    assert slow > 10 * fast


def test_causes_of_shape_and_netting():
    nb = saying("10", "which had the cushion to bear a share", "pro-rata has them short *each")
    no_cushion = given(FOUR, Oak=-4)
    assert loss(nb.netted(FOUR)) > loss(FOUR) and loss(nb.netted(no_cushion)) < loss(no_cushion)
    apart = nb.complete.copy()
    apart[0, 1] = apart[1, 0] = 0
    assert loss(cl.Network(apart, [-20, -20, 10, 10, 10, 10])) == pytest.approx(40)


def test_the_trap_needs_both_its_springs():
    nb = saying("11", "Oak's sales lower the price of Fir's 40 units", "goes unpaid twice")
    six, units = nb.markets["the trap"]
    oak_need_not_sell = given(six, Oak=5), units * (units > 5)
    unpaid_once = given(six, Bay=30), units
    for market in (oak_need_not_sell, unpaid_once):
        usual, lifted = (nb.fire_sale(market, 0.01, rule)["loss"] for rule in nb.RULES)
        assert lifted < usual


def test_the_spiral_goes_with_the_missing_four():
    nb = saying("12", "and nothing soaks that up")
    assert loss(given(nb.senior, Fir=3.9)) > 350 and loss(given(nb.senior, Fir=4.1)) < 12


def test_causes_of_what_simple_rules_and_selfish_banks_do():
    nb = saying("13", "that number is out of date", "the banks whose payments come back to it")
    assert nb.unpaid(nb.after, nb.in_order(worth(nb.after))) == pytest.approx(19)
    debts = FOUR.liabilities.toarray()
    debts[1, 2], debts[1, 4] = 0, 200
    no_way_back = given(cl.Network(debts, FOUR.assets, FOUR.names), Fir=100)
    for rule in (nb.pro_rata, nb.in_order(np.arange(5))):
        rules = [nb.pro_rata, nb.pro_rata, rule, nb.pro_rata, nb.pro_rata]
        assert nb.funds_under(no_way_back, rules)[2] == pytest.approx(230)

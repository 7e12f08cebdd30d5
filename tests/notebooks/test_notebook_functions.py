"""The notebooks' own functions, on lopsided inputs and in many units, against `by_hand`."""

import re
import warnings

import by_hand
import numpy as np
import pytest
from by_hand import lopsided
from running import Session, code_of, notebook

import clearing as cl

UNITS = [1e-3, 1, 3e5, 1e10, 1e12]
pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning"),
]
each_network = pytest.mark.parametrize("seed", range(3))


def in_every_unit(model, expected, close=1e-7):
    for unit in UNITS:
        assert np.divide(model(unit), unit) == pytest.approx(expected, rel=close, abs=close), unit


@pytest.mark.parametrize("unit", UNITS)
def test_every_route_reaches_the_top(unit, monkeypatch):
    debts, cash = lopsided(1, n=5)

    def five_nodes(shocked=False):
        return cl.Network(unit * debts, unit * cash * (1 if shocked else 1.5))

    monkeypatch.setattr(cl.examples, "five_nodes", five_nodes)
    wanted = ("import cvxpy", "def unpack", "p_star = ", "in_D = ", "def minimise", "tastes = ")
    cells = [s for s in code_of("02") if any(part in s for part in wanted)]
    # Plain cvxpy, as the notebook says, is not for every unit.
    session = Session([re.split(r"^(?:problem|routes) = ", s, flags=re.M)[0] for s in cells])
    names = session.names
    cp, lost, top = names["cp"], names["lost"], by_hand.pro_rata(debts, cash).sum(axis=1)
    assert names["minimise"](cp.sum(lost)) / unit == pytest.approx(top)
    assert names["minimise"](cp.sum_squares(lost)) / unit == pytest.approx(top, abs=1e-4)
    norm = cp.norm((names["p_bar"] - names["x"]) / names["unit"] + 1, 4)
    assert names["minimise"](norm) / unit == pytest.approx(top, abs=1e-4)
    assert str(session.outputs[-1]).count("ends at p*: True") == 3


@each_network
def test_two_stages(seed):
    debts, cash = lopsided(seed)
    exact = cl.clear_optimal(cl.Network(debts, cash)).payments.toarray()
    two_stage = notebook("04").two_stage
    in_every_unit(lambda u: two_stage(cl.Network(u * debts, u * cash)), exact, close=1e-4)


def test_the_ceiling_counts_only_creditors_that_owe():
    net = cl.Network([[0, 10, 5, 25], [1, 0, 0, 9], [0, 0, 0, 0], [0, 0, 0, 0]], [0, 0, 0, 0])
    assert notebook("05").ceiling(net) == pytest.approx(0.25 / 0.75)
    assert notebook("05").gaps(net) == 39


@each_network
def test_the_fewest_defaults(seed):
    debts, cash = lopsided(seed, n=6)
    losses = [
        (s.sum(), by_hand.loss_if_only_these_fail(debts, cash, s)) for s in by_hand.subsets(6)
    ]
    fewest = min(count for count, loss in losses if loss < np.inf)
    for unit in UNITS:
        curve = notebook("07").trade_off(cl.Network(unit * debts, unit * cash)) / unit
        assert curve.index[0] == fewest
        for allowed, found in curve.items():
            assert found == pytest.approx(min(loss for count, loss in losses if count <= allowed))


@each_network
@pytest.mark.parametrize("rule", ["pro-rata", "optimal"])
def test_no_split_of_a_budget_beats_the_rescue(seed, rule):
    (debts, cash), budget = lopsided(seed), 6

    def loss(injection):
        if rule == "optimal":
            return by_hand.loss_with_floor(debts, cash + injection, 0 * cash)
        return (debts - by_hand.pro_rata(debts, cash + injection)).sum()

    splits = [np.array([i, j, 6 - i - j, 0]) for i in range(7) for j in range(7 - i)]
    best_split, found = min(map(loss, splits)), []
    for u in UNITS:
        injection = (
            notebook("07").best_rescue(cl.Network(u * debts, u * cash), u * budget, rule) / u
        )
        assert injection.sum() <= budget + 1e-7
        found.append(loss(injection))
    assert found == pytest.approx([found[0]] * len(UNITS)) and found[0] <= best_split + 1e-7


@each_network
def test_prices_reach_the_two_stage_matrix(seed):
    nb, net = notebook("08"), cl.Network(*lopsided(seed))
    M = nb.safe_M(net)
    assert nb.errors(net, 5000).iloc[-1] < 1e-7
    assert nb.talk(net, 50, M).to_numpy() == pytest.approx(nb.negotiate(net, 50, M, False)[-1])


@each_network
def test_the_two_guesses(seed):
    nb, debts = notebook("09"), lopsided(seed)[0]
    debts[3, 0], debts[0, 1:], debts[:3, 0] = 7, [11, 0, 3], 0  # Only the last bank owes the first.
    owed, claims = debts.sum(axis=1), debts.sum(axis=0)
    links = by_hand.fewest_links(owed, claims)
    for unit in UNITS:
        found = nb.fewest_links(unit * owed, unit * claims) / unit
        assert np.count_nonzero(found > 1e-9) == links and not found.diagonal().any()
        assert [*found.sum(axis=1), *found.sum(axis=0)] == pytest.approx([*owed, *claims])
    assert nb.most_even(owed, claims, 5000) == pytest.approx(cl.reconstruct(owed, claims), abs=1e-6)


def test_the_search_for_few_links_stops_and_says_so():
    net = cl.random_network(12, 5, seed=1)
    with pytest.warns(RuntimeWarning, match="stopped at its limit of 10 s"):
        found = notebook("09").fewest_links(net.owed, net.claims)
    assert found.sum(axis=1) == pytest.approx(net.owed)


def test_the_sampler_says_when_it_has_not_mixed():
    nb, many = notebook("09"), cl.random_network(50, 10, seed=0)
    tied = [
        [0, 41, 12, 0, 0],
        [0, 0, 0, 33, 0],
        [17, 0, 0, 0, 26],
        [0, 0, 22, 0, 9],
        [14, *[0] * 4],
    ]
    for start, p in [(cl.reconstruct(many.owed, many.claims), 0.2), (tied, 0.5)]:
        with pytest.warns(UserWarning, match="have not mixed"):
            nb.sample(start, p)
    with warnings.catch_warnings(action="error"):
        assert len(nb.sample(nb.hidden, 0.5, size=51)) == 51


@each_network
def test_lifting_with_senior_debt(seed):
    debts, cash = lopsided(seed)
    cash[:2] = -0.9 * debts[:, 0].sum(), -1.1 * debts[:, 1].sum()
    least_loss, expected = notebook("10").least_loss, by_hand.loss_with_senior_debt(debts, cash)
    in_every_unit(lambda u: least_loss(cl.Network(u * debts, u * cash)), expected)


@each_network
def test_netting(seed):
    nb, debts = notebook("10"), lopsided(seed + 3, n=7)[0]
    mutual = np.minimum(debts, debts.T)
    for left, cancelled in [(debts, nb.cancelled), (debts - mutual, nb.cancelled_pairs_first)]:
        expected = by_hand.loss_with_floor(left, np.zeros(7), np.zeros(7))
        assert (debts - cancelled(debts)).sum() == pytest.approx(expected)
        assert expected < left.sum()


@each_network
def test_default_costs(seed):
    nb, (debts, cash) = notebook("11"), lopsided(seed, n=5)
    expected = min(by_hand.loss_if_only_these_fail(debts, cash, s, 0.7) for s in by_hand.subsets(5))
    in_every_unit(
        lambda u: nb.least_loss_with_costs(cl.Network(u * debts, u * cash), 0.7), expected
    )


@each_network
def test_common_holdings(seed):
    nb, debts = notebook("11"), lopsided(seed)[0]
    cash = np.maximum(debts.sum(axis=1) - debts.sum(axis=0), 0) + np.array([9, 14, 11, 9])
    net, S = cl.Network(debts, cash), np.array([[3, -1], [0.5, 4], [-2, 2.5], [0, 0]])
    box = np.array([(a, b) for a in (-1, -0.5, 0, 0.5, 1) for b in (-1, -0.5, 0, 0.5, 1)])
    for norm, moves in [("max", box), ("sum", box[np.abs(box).sum(axis=1) <= 1])]:

        def worst(size, moves=moves):
            shocked = np.maximum(cash + size * moves @ S.T, 0)
            return max((debts - by_hand.pro_rata(debts, c)).sum() for c in shocked)

        margin = nb.margin(net, S, norm)
        cushions = cash + debts.sum(axis=0) - debts.sum(axis=1)
        assert (cushions + margin * moves @ S.T).min() == pytest.approx(0, abs=1e-9)
        found = nb.worst_move(net, S, 1.2 * margin, norm, "pro-rata")
        assert found["loss"] == pytest.approx(worst(1.2 * margin))


@each_network
def test_a_fire_sale_stops_at_the_highest_price_that_brings_about_itself(seed):
    (debts, cash), units = lopsided(seed), np.array([60, 5, 130, 0])
    cash = cash / 9

    def next_price(q):
        short = debts.sum(axis=1) - cash - by_hand.pro_rata(debts, cash + q * units).sum(axis=0)
        return 1 - 0.002 * np.clip(short / q, 0, units).sum()

    q = notebook("11").fire_sale((cl.Network(debts, cash), units), 0.002, "pro-rata")["price"]
    assert q < 1 and next_price(q) == pytest.approx(q)
    assert all(next_price(higher) < higher for higher in np.linspace(q, 1, 9)[1:])


def test_debtrank():
    # The first bank loses half of its 10. The second is owed 4 by it, and so loses 2 of its 8.
    # The third is owed 6 by the second and 1 by the first, and so loses 1.5 + 0.5 of its 40.
    debts, nb = [[0, 4, 1], [0, 0, 6], [0, 0, 0]], notebook("11")
    assert nb.debtrank(debts, [10, 8, 40], [5, 0, 0])[0] == pytest.approx([0.5, 0.25, 0.05])
    with pytest.raises(ValueError, match="bank 1 has none"):
        nb.debtrank(debts, [10, 0, 40], [5, 0, 0])


def ranked(seed):
    (senior, cash), junior = lopsided(seed), lopsided(seed + 10)[0]
    shares = np.array([[0, 0.3, 0, 0], [0.1, 0, 0.5, 0], [0.2, 0, 0, 0.1], [0.15, 0, 0.05, 0]])
    return np.array([senior, junior]), shares, 2 * cash


@each_network
def test_classes_and_shares(seed):
    nb, (classes, H, cash) = notebook("12"), ranked(seed)
    for c in (cash, cash * [1, -3, 1, 1]):
        assert nb.by_class(classes, H, c)[0] == pytest.approx(by_hand.waterfall(classes, H, c))
    expected = classes.sum() - by_hand.lawful_loss(classes, H, cash)
    in_every_unit(lambda u: nb.lifted(u * classes, H, u * cash, keep_ranks=True).sum(), expected)


def test_a_share_in_a_worthless_bank_is_no_debt():
    nb = notebook("12")
    classes, H = np.array([nb.matrix(4, Ash_Oak=20)]), nb.matrix(4, Elm_Ash=0.5)
    assert nb.by_class(classes, H, np.array([20, -40, 0, 0]))[0].sum() == 20
    with pytest.raises(ValueError, match="cash of zero or more"):
        nb.lifted(classes, H, np.array([20, -40, 0, 0]), keep_ranks=True)


@each_network
def test_several_days_with_interest(seed):
    nb, (debts, cash) = notebook("12"), lopsided(seed)
    inflows = cash * np.array([[0.1, 0.6, 0, 0], [0.2, 0, 0.9, 0], [0.7, 0.4, 0.1, 0]])
    expected = by_hand.planned_loss(debts, inflows, 1.3)
    in_every_unit(lambda u: sum(nb.with_foresight(u * debts, u * inflows, 1.3)), expected)

    first = by_hand.pro_rata(debts, inflows[0])
    carried, kept = 1.3 * (debts - first), inflows[0] + first.sum(axis=0) - first.sum(axis=1)
    second = carried - by_hand.pro_rata(carried, kept + inflows[1])
    assert nb.day_by_day(debts, inflows, cl.clear_pro_rata, 1.3)[1] == pytest.approx(second.sum())


def test_small_banks_beside_large_ones():
    debts = np.zeros((17, 17))
    four = cl.examples.five_nodes(shocked=True)
    debts[:5, :5], debts[5:, [0, 4]] = 1e4 * four.liabilities.toarray(), 1
    net = cl.Network(debts, [*(1e4 * four.assets), *[1.5] * 12])
    assert notebook("07").trade_off(net).to_dict() == {13: pytest.approx(1e5 + 6)}


@pytest.mark.parametrize(
    ("number", "call", "cause"),
    [
        ("09", lambda nb: nb.sample(nb.hidden, 0), "above 0"),
        ("09", lambda nb: nb.sample([[0, 1], [2, 0]], 0.5), "three banks"),
        ("11", lambda nb: nb.margin(nb.exposed, nb.holdings, "Sum"), "not 'Sum'"),
        ("11", lambda nb: nb.worst_move(nb.exposed, [[20, 0]], 1, "sum", "optimal"), "a row for"),
        ("13", lambda nb: nb.unpaid(nb.four.with_assets({"Ash": -1}), nb.talmud), "zero or more"),
        ("13", lambda nb: list(nb.game(cl.random_network(8, 4, seed=1))), "over 1,000"),
        ("12", lambda nb: nb.matrix(3, Ash=10), "two different banks"),
        ("12", lambda nb: nb.matrix(3, Ash_Ash=10), "two different banks"),
        ("12", lambda nb: nb.matrix(3, Ash_Elm=-10), "negative"),
    ],
    ids=lambda value: f"{value} " if str(value).isdigit() else "",
)
def test_bad_input_gets_a_sentence(number, call, cause):
    with pytest.raises(ValueError, match=cause):
        call(notebook(number))


def test_rounding_starts_no_costly_default():
    just_able = cl.Network([[0, 10, 1], [20, 0, 26], [0, 27, 0]], [0, 9, 0])
    for net in [just_able, *(cl.random_network(50, 10, seed=seed) for seed in range(5))]:
        assert notebook("11").with_costs(net, 0.9, net.owed).tolist() == net.owed.tolist()


def test_there_is_no_margin_once_a_bank_has_failed():
    only_oak = np.array([[0], [0], [0], [10], [0]])
    margin = notebook("11").margin
    assert margin(cl.examples.five_nodes(), only_oak, "sum") == pytest.approx(0.4)
    assert margin(cl.examples.five_nodes(shocked=True), only_oak, "sum") == 0


def leaking(leak):
    return np.array([[0, 1000, leak], [1000, 0, 0], [0, 0, 0]])


def test_a_loop_with_no_cash_drains_or_the_error_says_what_to_do():
    by_class, nothing = notebook("12").by_class, (np.zeros((3, 3)), np.zeros(3))
    assert by_class(leaking(5)[None], *nothing)[0].max() < 1e-8
    with pytest.raises(RuntimeError, match="Raise rounds, or leave out"):
        by_class(leaking(0.01)[None], *nothing)


def test_a_simple_rule_on_a_slow_leak_says_what_to_do():
    nb = notebook("13")
    with pytest.raises(RuntimeError, match="Raise rounds, or leave out"):
        nb.unpaid(cl.Network(leaking(0.01), np.zeros(3)), nb.pro_rata)
    slow = cl.Network(leaking(1), np.zeros(3))
    assert nb.clear(slow, [nb.pro_rata] * 3, rounds=60_000).max() < 1e-5


def test_several_days_can_be_given_as_lists():
    nb, debts, inflows = notebook("12"), [[0, 9, 4], [0, 0, 7], [0, 0, 0]], [[5, 0, 0], [3, 1, 0]]
    assert nb.with_foresight(debts, inflows) == pytest.approx([10, 5])
    assert nb.day_by_day(debts, inflows, cl.clear_optimal) == pytest.approx([10, 5])


def test_pro_rata_payments_clear_whatever_their_rounding():
    for net in (cl.random_network(20, 5, seed=seed) for seed in range(5)):
        assert notebook("01").clears(net, net.owed[:, None] * net.relative.toarray())


def test_the_banks_that_a_common_shock_leaves_to_save():
    seven = notebook("06").seven
    saved = {}
    for percent in (7, 11):
        hit = seven.with_assets(seven.assets * (1 - percent / 100))
        saved[percent] = (
            cl.clear_pro_rata(hit).defaulted.sum() - cl.clear_optimal(hit).defaulted.sum()
        )
    assert saved == {7: 2, 11: 0}

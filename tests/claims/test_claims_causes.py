"""Take away the cause that a notebook gives for a result on random networks, and see it go."""

import numpy as np
import pytest
from measures import cost, failed, gaps, loss, worth
from quoting import about, saying
from scipy import sparse
from scipy.optimize import linprog

import clearing as cl
from clearing.trials import crisis, ratio


def with_few_creditors(net, rng):
    """The same totals and cash, on about two debts for each bank."""
    n = len(net.names)
    eye, ones = sparse.eye_array(n), np.ones((1, n))
    totals = sparse.vstack([sparse.kron(eye, ones), sparse.kron(ones, eye)])
    prices = (rng.random((n, n)) + 1000 * np.eye(n)).ravel()
    debts = linprog(prices, A_eq=totals, b_eq=np.append(net.owed, net.claims)).x.reshape(n, n)
    return cl.Network(debts.clip(0) * (1 - np.eye(n)), net.assets)


def with_depositors(net):
    """The same gaps and cushions, with four fifths of each bank's debts owed outside."""
    return net.with_assets(net.assets + 4 * net.owed).with_outside_debt(4 * net.owed)


def test_the_optimiser_needs_many_creditors_to_reach_the_gaps(rng):
    saying("05", "With more creditors to choose from, the optimiser gets down to the gaps")
    nets = [crisis(35, seed=rng) for _ in range(30)]
    few = [with_few_creditors(net, rng) for net in nets]
    before, after = ([cl.clear_optimal(net).loss for net in x] for x in (nets, few))
    assert ratio(before, list(map(gaps, nets))).value < 1.05
    assert ratio(after, list(map(gaps, nets))).value > 1.25


def test_the_bound_is_seldom_met_with_few_creditors(rng):
    saying("09", "That should be easier the more creditors each bank has")
    nets = [crisis(20, seed=rng) for _ in range(50)]
    few = [with_few_creditors(net, rng) for net in nets]
    met = [np.mean([cl.clear_optimal(n).loss < gaps(n) + 1e-6 for n in x]) for x in (nets, few)]
    assert met[0] > 0.7 and met[1] < 0.5


def test_the_cost_goes_once_net_debtors_have_cushions(rng):
    saying("05", "The banks fall into two kinds, and much of what follows comes from that")
    nets = [crisis(35, seed=rng) for _ in range(20)]
    topped = [(worth(n) > -1e-6) * (worth(n).clip(0).mean() - worth(n)).clip(0) for n in nets]
    cushioned = [net.with_assets(net.assets + x) for net, x in zip(nets, topped, strict=True)]
    assert cost(nets) > 0.7 and cost(cushioned) < 0.1


def test_the_size_of_the_shock_hardly_matters_if_none_misses(rng):
    nb = saying("05", "Much of the effect of the shock's size comes from the 0/0 convention")
    rows = []
    for net in (cl.random_network(50, 10, seed=rng) for _ in range(120)):
        pools = np.arange(50), np.flatnonzero(net.assets)
        victims = [rng.choice(pool, k, replace=False).tolist() for pool in pools for k in (1, 5)]
        rows.append([nb.cost(net.with_assets(dict.fromkeys(x, 0))) for x in victims])
    one, five, sure_one, sure_five = np.transpose(rows)
    assert ratio(one, five).value < 0.7 and about(ratio(sure_one, sure_five), 1)


def test_depositors_alone_cut_the_cost(rng):
    saying("05", "a shortfall that lands there goes no further. That alone caps $G$")
    nets = [crisis(35, seed=rng) for _ in range(20)]
    assert cost(nets) > 0.7 and cost(list(map(with_depositors, nets))) < 0.15


def test_the_line_does_not_turn_down_if_the_shock_keeps_its_size(rng):
    saying("05", "one line turns down again, since banks with few outside assets can afford")
    of_cash, of_all = [], []
    for share in (0.5, 0.8):
        nets = [cl.core_periphery(interbank=share, seed=rng) for _ in range(15)]
        of_cash.append(cost([n.with_assets(0.85 * n.assets) for n in nets]))
        left = [n.with_assets((0.88 * n.assets - 0.12 * n.claims).clip(0)) for n in nets]
        of_all.append(cost(left))
    assert of_cash[1] < of_cash[0] and of_all[1] > 2 * of_all[0]


def test_capital_helps_through_the_creditors_cushions(rng):
    nb = saying("05", "What counts is the shock against the cushions")
    nets = [nb.hit(cl.random_network(50, 20, beta=0.5, seed=rng), 3, rng) for _ in range(30)]
    bare = [n.with_assets(np.minimum(n.assets, (n.owed - n.claims).clip(0))) for n in nets]
    assert cost(nets) < 0.1 and cost(bare) > 0.6


def test_a_shorter_walk_costs_less(rng):
    saying("05", "the walk crosses about $1 / (1 - s)$ debts")
    nets = [crisis(35, seed=rng) for _ in range(30)]
    nets = [n.with_assets(n.assets + 500 * (worth(n) > -1e-6) * (np.arange(50) % 2)) for n in nets]
    s = np.mean(list(map(failed, nets))) / 50
    assert s < 0.35 and cost(nets) == pytest.approx(s / (1 - s), rel=0.25)


def test_free_rescues_go_once_there_are_depositors(rng):
    nb = saying("07", "The theorem needs depositors")
    for net in (cl.random_network(30, 20, seed=rng) for _ in range(4)):
        net = net.with_assets({int(np.argmax(net.assets)): 0})
        saved = [
            failed(x) - nb.RULES["guarantee"](x).defaulted.sum()
            for x in (net, with_depositors(net))
        ]
        assert saved[0] > 0 and saved[1] == 0


def test_netting_spares_depositors_if_claims_on_their_bank_stay(rng):
    nb = saying("10", "A bank that nets its claim on a failed bank has in effect been paid in full")
    gets = []
    for net in (crisis("bank-like", seed=rng) for _ in range(15)):
        debts, was_hit = net.liabilities.toarray(), np.append(net.assets[:-1] == 0, False)
        gone = 0, nb.cancelled(debts), nb.cancelled(debts * ~was_hit[:, None])
        results = [cl.clear_pro_rata(cl.Network(debts - x, net.assets)) for x in gone]
        gets.append([result.payments.toarray()[:, -1] @ was_hit for result in results])
    usual, netted, spared = np.transpose(gets)
    assert ratio(netted, usual).value < 0.5 and about(ratio(spared, usual), 1)


def test_weakest_first_does_harm_unless_outside_ranks_last(rng):
    nb = saying("13", "ranks `outside` last, as its pooled cushion is the largest")
    saved = []
    for seed in rng.integers(2**32, size=10):
        cushions, net = worth(crisis("bank-like", hit=0, seed=seed)), crisis("bank-like", seed=seed)
        middling = np.append(cushions[:-1], np.median(cushions[:-1]))
        saved.append([loss(net) - nb.unpaid(net, nb.in_order(x)) for x in (cushions, middling)])
    last, in_the_middle = np.sum(saved, axis=0)
    assert last > 0 > in_the_middle


def test_pro_rata_worsens_as_net_debtors_owe_each_other_more(rng):
    nb = saying(
        "05",
        "It rises from about a fifth to nearly half",
        "until the share is a fifth again, and pro-rata is then no worse than in sparse ones",
        "a limitless cushion, and pro-rata still worsens as much with the degree",
    )
    assert about(nb.owed_to_net_debtors(1, rng), 0.19)
    assert about(nb.owed_to_net_debtors(35, rng), 0.46)

    def loss_per_gap(degree, change):
        nets = [change(crisis(degree, seed=rng)) for _ in range(150)]
        losses = [cl.clear_pro_rata(net).loss for net in nets]
        return ratio(losses, [nb.gaps(net) for net in nets]).value

    def rich_creditors(net):
        return net.with_assets(net.assets + 1e6 * (net.owed <= net.claims))

    sparse, dense = (loss_per_gap(degree, lambda net: net) for degree in (1, 35))
    assert loss_per_gap(35, nb.a_fifth_to_net_debtors) < sparse < dense - 0.3
    rise = loss_per_gap(35, rich_creditors) - loss_per_gap(1, rich_creditors)
    assert rise > 0.9 * (dense - sparse)

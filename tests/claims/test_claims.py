"""Each measured conclusion, run again through its notebook's own functions on other seeds.

A check quotes the sentence that it guards, so that neither can change without the other.
"""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from quoting import about, saying

import clearing as cl
from clearing.trials import crisis, ratio


def test_the_budget_is_seldom_met_and_equity_thins_with_the_degree(rng):
    nb = saying("05", "Exceptions exist, at degree 35, but are rare", "38% of all assets to 7%")
    for degree, share in [(1, 0.38), (10, 0.16), (35, 0.07)]:
        draws = [nb.random_debts(50, degree, rng) for _ in range(200)]
        needs, budgets = zip(*map(nb.needs_and_budget, draws), strict=True)
        needed = np.sum(needs, axis=1)
        assert np.sum(needed <= budgets) <= (4 if degree == 35 else 0)
        assert about(ratio(needed, needed + np.sum(draws, axis=(1, 2))), share)


def test_the_shape_of_the_replication(seed):
    saying(
        "05",
        "$G$ grows with the degree, and with the number of banks hit",
        "$G$ depends little on whether it hit one bank or five",
        "The loss itself is far larger when five are hit",
        "a shock to one bank misses every second time",
        "most of the rise comes before degree 5",
    )
    runs = cl.sweep([1, 5, 10, 35], [1, 5], runs=200, seed=seed, progress=False)
    cost = runs.pivot_table("cost", "degree", "shocked")
    assert (cost[5] > cost[1]).all()
    assert cost.mean(axis=1).is_monotonic_increasing
    lossy = runs.query("optimal_loss > 0")
    given_a_loss = lossy.pivot_table("cost", "degree", "shocked")
    assert (given_a_loss[5] - given_a_loss[1]).abs().max() < 0.15
    loss = lossy.pivot_table("pro_rata_loss", "degree", "shocked")
    assert (loss[5] > 2 * loss[1]).all()
    assert about(ratio(runs.query("shocked == 1")["optimal_loss"] == 0), 0.5)
    defaults = runs.pivot_table("pro_rata_defaults", "degree", "shocked")
    assert (defaults.loc[5] > defaults.loc[35] / 2).all()


def test_the_peak_is_above_the_papers(seed):
    saying(
        "05", "peaks at about 90% where the paper reports 79%", "about nine times as many defaults"
    )
    corner = cl.sweep([35], [5], runs=600, seed=seed, progress=False)
    peak = ratio(corner["cost"])
    assert about(peak, 0.9) and peak.value - peak.error > 0.79
    assert about(ratio(corner["pro_rata_defaults"], corner["optimal_defaults"]), 9)
    assert about(ratio(corner["pro_rata_defaults"]), 25)
    assert np.mean(corner["cost"] > 1) > 0.2


def test_other_readings_miss_the_papers_peak(rng):
    nb = saying("05", "nearest to the paper's 0.79, at 0.72", "in exercise 2, gives 0.03")
    nets = (nb.with_outside_assets(nb.one_debt_an_edge(50, 35, rng)) for _ in range(800))
    undirected = ratio([nb.cost(nb.hit(net, 5, rng)) for net in nets])
    assert about(undirected, 0.72) and undirected.value + undirected.error < 0.79
    early, on_top = np.transpose([nb.other_readings(rng) for _ in range(100)])
    assert early.mean() > 20 and about(ratio(on_top), 0.03)


def test_both_rules_move_as_the_degree_grows(rng):
    nb = saying("05", "each explains about half of the rise", "gets down to the gaps themselves")
    sparse, dense = (nb.loss_per_gap(degree, rng, runs=300) for degree in (1, 35))
    worse = dense["pro-rata"].value / sparse["pro-rata"].value
    better = sparse["optimal"].value / dense["optimal"].value
    assert 1.2 < worse < 1.5 and 1.2 < better < 1.5
    assert dense["optimal"].value < 1.01


def test_capital_removes_the_cost_only_of_small_shocks(rng):
    nb = saying("05", "$G$ nearly vanishes", "a shock to 40 banks takes most of the cushions away")
    assert nb.mean_cost(0.15, 3, rng).value < 0.1 and nb.mean_cost(0.5, 3, rng).value < 0.1
    assert nb.mean_cost(0.5, 40, rng).value > 0.7 and nb.mean_cost(0.05, 3, rng).value > 0.5


def test_bank_like_networks(rng):
    nb = saying(
        "05",
        "pro-rata adds about 20% to the loss under the worst of our three shocks",
        "Yet it can still quadruple the defaults",
        "it adds a tenth to the loss, but fells over 20 banks where optimal clearing fells five or",
        "a shock to the core costs about three quarters more",
        "about 16% of all assets are claims on banks",
    )

    def trial(share, shock):
        return pd.DataFrame([nb.both_rules(nb.bank_like(share, shock, rng)) for _ in range(200)])

    tables = {shock: trial(0.2, shock) for shock in nb.SHOCKS}
    assert about(max(ratio(table["G"]) for table in tables.values()), 0.2)
    assert max(table["G"].max() for table in tables.values()) < 0.29
    core = tables["five of the core"]
    assert about(ratio(core["G"]), 0.1)
    assert about(ratio(core["pro-rata defaults"], core["optimal defaults"]), 4)
    assert core["pro-rata defaults"].mean() > 20 and 5 <= core["optimal defaults"].mean() <= 6
    assert about(ratio(trial(0.8, "five of the core")["G"]), 0.75)

    # Look for a common shock of a size that does worse.
    calm = [cl.core_periphery(seed=rng) for _ in range(30)]
    for left in (0.95, 0.92, 0.9, 0.88, 0.8, 0.5, 0):
        assert np.mean([nb.cost(net.with_assets(left * net.assets)) for net in calm]) < 0.22
    claims = np.array([net.claims[:-1].sum() for net in calm])
    assert about(ratio(claims, claims + [net.assets.sum() for net in calm]), 0.16)


def test_most_avoidable_defaults_are_free(rng):
    nb = saying("07", "In this family most avoidable defaults come from the tie-break alone")
    curves = [nb.trade_off(nb.four_richest_hit(rng)) for _ in range(40)]
    free = sum(np.sum(curve < curve.iloc[-1] + 1e-4) - 1 for curve in curves)
    assert free > 2 / 3 * sum(len(curve) - 1 for curve in curves)


def test_the_rounds_that_prices_need(rng):
    nb = saying("08", "Most need from some hundreds of rounds to several thousand")
    for family in nb.families.values():
        needed = [nb.rounds_needed(nb.errors(crisis(family, seed=rng), 8000)) for _ in range(16)]
        assert sum(200 <= rounds <= 8000 for rounds in needed) > 8


@pytest.mark.filterwarnings("error::UserWarning")
def test_who_is_most_at_risk_in_the_sample(seed):
    nb = saying("09", "Elm is most at risk, then Oak, and Yew is safe")
    drawn = nb.sample(nb.hidden, 0.5, size=600, steps=700, seed=seed)
    ash, elm, fir, oak, yew = np.mean([cl.clear_pro_rata(nb.hit(L)).defaulted for L in drawn], 0)
    assert all(more > less for more, less in pairwise([ash, elm, oak, fir, yew])) and yew == 0


@pytest.mark.filterwarnings("error::UserWarning")
def test_where_the_truth_lies_in_the_sample(seed):
    nb = saying(
        "09",
        "For the US, the true pro-rata loss lies well within the sample's range",
        "For DE it lies in the upper tail",
        "For IE it is the other way round",
    )
    drawn = nb.sample(nb.truth, 1, size=200, steps=5000, seed=seed)

    def share_below_the_truth(country):
        losses = np.array([nb.loss_in(L, country, "pro-rata") for L in drawn])
        return np.mean(losses < nb.loss_in(nb.truth, country, "pro-rata"))

    assert 0.2 < share_below_the_truth("US") < 0.8
    assert share_below_the_truth("DE") > 0.9 and share_below_the_truth("IE") < 0.25


def test_how_well_the_totals_predict_the_loss(rng):
    nb = saying(
        "09",
        "meets the bound in about nine runs of ten",
        "errs by 1% or 2% on average, against 5% or 6% under pro-rata",
        "In the bank-like networks its average error is under 2% for either rule",
        "helps little: the average error is over 10% for both",
    )

    def predictability(family, runs):
        nets = [crisis(family, seed=rng) for _ in range(runs)]
        found = {rule: nb.predictability(rule, nets) for rule in nb.RULES}
        return ({rule: both[k] for rule, both in found.items()} for k in (0, 1))

    met, errors = predictability(20, 200)
    assert 165 < met["optimal"] < 195
    assert errors["optimal"].value < 0.02 and about(errors["pro-rata"], 0.05)
    met, errors = predictability("bank-like", 100)
    assert met["optimal"] > 50 and max(errors.values()).value < 0.02
    met, errors = predictability(3, 1000)
    assert met["optimal"] < 500 and min(errors.values()).value > 0.1
    assert about(errors["optimal"], errors["pro-rata"].value)


def test_the_even_guess_gets_the_loss_but_not_the_victims(rng):
    nb = saying(
        "09",
        "Most of that loss is the hit banks' own gaps",
        "misses about a third of the victims, and invents about as many",
    )
    own_gaps, missed, invented = nb.victims_missed(rng, 150)
    assert own_gaps.value > 0.85 and about(missed, 1 / 3) and about(invented, 1 / 3)


def test_what_netting_does(rng):
    nb = saying(
        "10",
        "helps far more often than it harms in all three families",
        "about 45% of the gain at degree 2, over 90% at degree 10, and about three quarters",
    )
    sparse, dense, banks = (nb.effect_of_netting(x, rng, 300) for x in (2, 10, "bank-like"))
    assert all(helps > 4 * harms for helps, harms, _ in (sparse, dense, banks))
    assert about(sparse[2], 0.45) and dense[2].value > 0.9 and about(banks[2], 0.75)


def test_a_fire_sale_seldom_makes_lifting_backfire(rng):
    nb = saying("11", "lifting pro-rata helps far more often than it backfires")
    gains = np.array([nb.gain_from_lifting(rng) for _ in range(150)])
    assert np.sum(gains > 1e-6) > 4 * np.sum(gains < -1e-6)
    assert np.mean(gains < -1e-6) < 0.1


def test_foresight_is_worth_little(rng):
    nb = saying("12", "has over 95% of the gain", "hardly ever loses to pro-rata")
    for family in (2, 10, "bank-like"):
        worse, share = nb.without_foresight(family, rng, 100)
        assert worse <= 2 and share.value > 0.95


def test_the_ceiling_holds_on_every_family(rng):
    nb = saying("05", "whatever the shock, $G \\le b / (1 - b)$")
    for family in (1, 3, 20):
        for _ in range(100):
            net = crisis(family, n=20, seed=rng)
            deposits = net.owed * rng.uniform(0.1, 5, 20)
            cash = net.assets + deposits * rng.uniform(0.5, 1.1, 20)
            net = net.with_assets(cash).with_outside_debt(deposits)
            assert nb.cost(net) <= nb.ceiling(net) + 1e-9 < np.inf


def test_what_simple_rules_gain(rng):
    nb = saying(
        "13",
        "classical rules move the loss by a tenth of the gain or less, and mostly the wrong way",
        "there weakest first gets over 90% of the gain",
    )
    for degree in (3, 20):
        shares = nb.shares_of_gain(degree, rng, 100)
        classical = [shares[rule] for rule in ("equal awards", "equal losses", "Talmud")]
        assert all(abs(share.value) < 0.1 + share.error for share in classical)
        assert sum(share.value < 0 for share in classical) >= 2
        assert shares["weakest first"].value + shares["weakest first"].error > 0.9

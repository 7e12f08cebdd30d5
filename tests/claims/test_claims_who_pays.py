"""What the notebooks conclude about depositors and owners, on other seeds."""

import numpy as np
import pandas as pd
import pytest
from quoting import about, saying
from running import FOLDER

import clearing as cl
from clearing.trials import crisis, ratio


def bank_like(rng, runs):
    return [crisis("bank-like", seed=rng) for _ in range(runs)]


def with_small_depositors(net, claims=200):
    lumped, debts = net.liabilities.toarray(), np.zeros((50 + claims, 50 + claims))
    debts[:50] = np.hstack([lumped[:50, :50], np.tile(lumped[:50, 50:] / claims, claims)])
    return cl.Network(debts, np.append(net.assets[:50], np.zeros(claims)))


def test_who_pays_under_each_rule(rng):
    nb = saying(
        "07",
        "**Two-stage** cuts the defaults to a quarter",
        "taken together, lose nearly two thirds of what pro-rata gave them",
        "The owners' equity about doubles",
        "**The law's floor** keeps about 45% of the gain. It saves no bank either",
        "**The floor** keeps about 60% of the gain",
        "and the owners pay for it with about a tenth",
        "It saves only about a quarter of the failed banks",
        "**The guarantee** keeps about 55% of the gain, and saves no bank",
    )
    assert "cut the defaults to a quarter" in (FOLDER.parent / "README.md").read_text("utf-8")
    runs = pd.concat(map(nb.outcomes, bank_like(rng, 80)))

    def against_pro_rata(measure, rule):
        return ratio(runs.loc[measure, rule], runs.loc[measure, "pro-rata"])

    gains = runs.loc["loss"].rsub(runs.loc["loss", "pro-rata"], axis=0)
    assert about(against_pro_rata("defaults", "two-stage"), 0.25)
    assert about(against_pro_rata("hit depositors", "two-stage"), 0.37)
    assert about(against_pro_rata("all owners", "two-stage"), 2)

    assert about(ratio(gains["floor"], gains["two-stage"]), 0.6)
    for measure, fall in [("all owners", 0.1), ("defaults", 0.25)]:
        usual = runs.loc[measure, "pro-rata"]
        assert about(ratio(usual - runs.loc[measure, "floor"], usual), fall)
    assert about(ratio(gains["guarantee"], gains["two-stage"]), 0.55)
    assert runs.loc["defaults", "guarantee"].equals(runs.loc["defaults", "pro-rata"])
    assert about(ratio(gains["law's floor"], gains["two-stage"]), 0.45)
    assert runs.loc["defaults", "law's floor"].equals(runs.loc["defaults", "pro-rata"])


def test_the_owners_gain_goes_with_the_tie_break(rng):
    nb = saying("07", "has the same least loss, and leaves the owners no better off than pro-rata")
    nets = bank_like(rng, 40)
    assert nb.owners_get(nets, nb.other_tie_break).value <= 1
    assert nb.other_tie_break(nets[0]).loss == pytest.approx(cl.clear_optimal(nets[0]).loss)


def test_who_pays_in_a_fire_sale_and_under_a_capital_ratio():
    nb = saying("11", "at the cost of Fir's depositors", "from Ash's depositors to Elm's")

    def gain_of_depositors(market, price):
        old, new = (
            nb.outcome(market, price, rule).payments.toarray()[:-1, -1] for rule in nb.RULES
        )
        return new - old

    assert np.sign(gain_of_depositors(nb.markets["four banks"], 0.84)).tolist() == [1, 1, -1, 1]
    assert gain_of_depositors(nb.pair, np.exp(-0.2)) == pytest.approx([-1.81, 1.81], abs=0.01)


def test_the_owners_gift_goes_once_depositors_claim_one_by_one(rng):
    saying("07", "hold 200 small claims, the owners get about their pro-rata amount")
    kept = [
        [clear(net).equity[:50].sum() for clear in (cl.clear_optimal, cl.clear_pro_rata)]
        for net in map(with_small_depositors, bank_like(rng, 60))
    ]
    assert about(ratio(*np.transpose(kept)), 1)


def test_most_banks_can_be_saved_with_depositors_protected(rng):
    nb = saying("07", "over half of the failed banks can be saved with every depositor protected")
    nets = bank_like(rng, 40)
    failed = [cl.clear_pro_rata(net).defaulted.sum() for net in nets]
    left = ratio([nb.fewest_with_floor(net) for net in nets], failed)
    assert left.value + left.error < 0.5
    # Even if it saved every core bank that was not hit, those would be few of the saved.
    saying("07", "most of those that are saved are small banks of the periphery")
    savable = sum(cl.clear_pro_rata(net).defaulted[:10].sum() - 5 for net in nets)
    assert savable < 0.35 * (1 - left.value) * sum(failed)


def test_rescues_are_free_where_members_owe_only_each_other(rng):
    nb = saying(
        "07",
        "At degree 35 the guarantee keeps over 90% of the gain, and saves most of the failed banks",
        "At degree 2 it keeps under half, and saves few",
    )
    kept, saved = nb.for_free(35, rng, 100)
    assert kept.value > 0.9 and saved.value > 0.6
    kept, saved = nb.for_free(2, rng, 500)
    assert kept.value < 0.5 and saved.value < 0.2


def test_the_papers_own_rule_is_not_free_there(rng):
    saying("07", "at degree 35 it takes money from some owners in nearly every run")
    nets = [crisis(35, seed=rng) for _ in range(100)]
    lost = [(cl.clear_pro_rata(net).equity - cl.clear_optimal(net).equity).max() for net in nets]
    assert np.mean(np.array(lost) > 1e-6) > 0.85


def test_the_quadrupled_defaults_are_paid_for(rng):
    nb = saying(
        "05",
        "about 35% to 40% of their pro-rata amount when lumped, and about 70% to 75% when split",
        "about one hit bank in four pays its depositors more than pro-rata would",
        "about one in six pays them nothing at all",
    )
    for claims, runs, together in [(1, 200, 0.375), (200, 60, 0.725)]:
        new, old = nb.hit_depositors_get(rng, runs, claims)
        assert about(ratio(new.sum(axis=1), old.sum(axis=1)), together)
        assert np.mean(new < old) > 0.6 and (new == 0).any()
    assert about(ratio(np.mean(new > old * (1 + 1e-9), axis=1)), 1 / 4)
    assert about(ratio(np.mean(new == 0, axis=1)), 1 / 6)


def test_netting_is_paid_for(rng):
    nb = saying("10", "netting costs the hit banks' depositors about two thirds")
    assert about(nb.hit_depositors_keep(rng, 200), 1 / 3)
    saying("10", "netting and pro-rata treat them the same whether or not they are lumped")
    (lumped,) = bank_like(rng, 1)
    one, many = (cl.clear_pro_rata(nb.netted(x)) for x in (lumped, with_small_depositors(lumped)))
    assert one.payments[:50, 50:].sum(axis=1) == pytest.approx(many.payments[:50, 50:].sum(axis=1))


def test_senior_depositors_of_the_six_banks():
    nb = saying(
        "10",
        "Ash's depositors lose the part of the shock above 60",
        "That saves no bank, and Ash's depositors lose 5 either way",
        "Ash's depositors then lose 45, where they lost nothing before",
    )
    for debts in (nb.ring, nb.complete):
        lost = [-cl.clear_pro_rata(nb.hit(debts, x)).equity[0] for x in (55, 60, 65, 80)]
        assert lost == pytest.approx([0, 0, 5, 20])
    assert cl.clear_pro_rata(nb.hit(nb.ring - nb.cancelled(nb.ring), 55)).equity[0] == -45

    past_the_edge, payments = nb.hit(nb.complete, 65), nb.complete.copy()
    payments[0], payments[1:, 0] = 0, 10
    assert cl.violations(past_the_edge, payments) == []
    assert (nb.complete - payments).sum() == pytest.approx(nb.least_loss(past_the_edge))
    assert past_the_edge.assets[0] + payments[:, 0].sum() == -5


def test_simple_rules_gain_by_paying_depositors_last(rng):
    nb = saying(
        "13",
        "Weakest first gets about three quarters of the full gain",
        "never looks at a cushion. It still gets over 80% of the gain",
        "It leaves slightly *more* unpaid than pro-rata does",
        "doing just that gains more",
    )
    shares = nb.shares_of_gain("bank-like", rng, 80)
    assert about(shares["weakest first"], 0.75)
    assert shares["depositors last"].value > max(0.8, shares["weakest first"].value)
    assert -0.2 < shares["weakest bank first"].value < 0
    assert about(shares["equal awards"], shares["weakest first"].value)


def test_what_simple_rules_can_do_if_depositors_keep_their_share(rng):
    nb = saying(
        "13",
        "does not cut the loss, but it cuts the defaults by about two fifths",
        "about a tenth of the optimiser's gain in loss, and saves no banks on the whole",
    )
    found = nb.tried_with_their_share(rng.integers(2**32, size=60)).set_index("rule")
    usual, weakest, hit = (found.loc[rule] for rule in found.index.unique())
    assert about(ratio(weakest["defaults"], usual["defaults"]), 0.6) and weakest["gain"].sum() < 0
    assert about(ratio(hit["gain"], hit["optimiser's gain"]), 0.1)
    assert not usual["poorer"].any() and min(weakest["poorer"].mean(), hit["poorer"].mean()) > 5
    assert hit["defaults"].sum() >= usual["defaults"].sum()


def test_equal_awards_does_harm_once_depositors_claim_one_by_one(rng):
    nb = saying("13", "as 200 small claims, equal awards leaves more unpaid than pro-rata")
    for apart in map(with_small_depositors, bank_like(rng, 5)):
        assert nb.unpaid(apart, nb.equal_awards) > cl.clear_pro_rata(apart).loss


def test_the_talmud_and_levelling_gain_at_the_depositors_cost_too(rng):
    nb = saying("13", "each rule in this table that gains does so by shorting depositors")
    seeds = rng.integers(2**32, size=6)
    for name in ("Talmud", "levelling"):
        gain = 0
        for seed in seeds:
            calm, net = (crisis("bank-like", hit=hit, seed=seed) for hit in (0, 5))
            rule = (nb.RULES | nb.informed(calm))[name]
            sparing_depositors = nb.sparing_depositors(calm, rule)
            usual = cl.clear_pro_rata(net).loss
            gain += usual - np.array([nb.unpaid(net, x) for x in (rule, sparing_depositors)])
        assert gain[1] < 0.2 * gain[0]

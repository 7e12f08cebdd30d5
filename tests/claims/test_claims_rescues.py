"""What notebook 11 concludes about free rescues, on other seeds, and with each cause taken away."""

import numpy as np
import pytest
from measures import given, worth
from quoting import about, saying
from running import FOLDER

import clearing as cl
from clearing.trials import crisis, ratio


def saved_by(nb, net, recovery):
    old, new = (rule(net, **nb.costs(recovery)) for rule in (cl.clear_pro_rata, cl.free_rescue))
    return old.defaulted & ~new.defaulted, old.defaulted


def share_saved(nb, nets, recovery):
    return ratio(*np.transpose([np.sum(saved_by(nb, net, recovery), axis=1) for net in nets]))


def test_default_costs_make_rescues_free(rng):
    nb = saying(
        "11",
        "about two in five of the failed banks can be saved with no depositor or owner worse off",
        "Under the law's floor it is about one in six",
        "With no costs it is none",
        "nearly all of the saved banks are small ones of the periphery",
        "destroys about 5% of all cash, and the guarantee wins back between 1% and 2%",
    )
    saying("13", "about two in five failed banks, and for about one in six if creditor banks")
    readme = (FOLDER.parent / "README.md").read_text("utf-8")
    assert "about two in five" in readme and "about one in six" in readme
    tenth = nb.trials([0.9], rng, runs=60)
    assert about(ratio(tenth["saved, holders"], tenth["failed"]), 2 / 5)
    assert about(ratio(tenth["saved, creditors"], tenth["failed"]), 1 / 6)
    assert ratio(tenth["in the core, holders"], tenth["saved, holders"]).value < 0.15
    assert about(ratio(tenth["gain, holders"]), 1.5) and about(ratio(tenth["destroyed"]), 5)
    assert not nb.trials([0, 1], rng, runs=10)["saved, holders"].any()


def test_higher_costs_save_more_banks_that_need_little(rng):
    nb = saying(
        "11",
        "here it nearly doubles the share of banks that are saved",
        "about a third of what the hit banks owe them",
    )
    nets = [crisis("bank-like", n=30, hit=3, seed=rng) for _ in range(20)]
    needs, counts = [], []
    for net in nets:
        saved, failed = saved_by(nb, net, 0.6)
        exposure = net.liabilities[net.assets == 0].sum(axis=0)
        needs.append([(exposure - worth(net)).clip(0)[saved].sum(), exposure[saved].sum()])
        counts.append([saved.sum(), failed.sum()])
    assert about(ratio(*np.transpose(needs)), 1 / 3)
    assert 1.4 < ratio(*np.transpose(counts)).value / share_saved(nb, nets, 0.9).value < 2.3


def test_a_thicker_cushion_lets_oak_be_saved_at_higher_costs():
    nb = saying("11", "needs 96 of the 100 that Fir owes it", "only if default costs a twentieth")
    lowest = [min(nb.saves_oak(given(nb.story, Oak=x), "holders")) for x in (0, 30, 60)]
    assert lowest[0] == 0.68 and lowest[0] > lowest[1] > lowest[2]
    assert min(nb.saves_oak(nb.story, "creditors")) == 0.95


def test_how_oak_is_saved():
    nb = saying("11", "the lawyers leave 243.90", "the lawyers leave 92.43", "lawyers leave 134.14")
    assert nb.after.paid[:3] == pytest.approx([243.90, 92.43, 134.14], abs=0.005)
    gain = nb.after.holders() - nb.before.holders()
    assert gain["depositors"].tolist() == pytest.approx([20.10, 0, 0, 23.88], abs=0.005)


def test_a_lap_among_failed_banks_lowers_the_loss_and_costs_the_holders():
    nb = saying("11", "The loss falls by 24.39, and the depositors are 2.71 poorer")
    P = nb.after.payments.toarray()
    P[[0, 1, 2, 0], [1, 2, 0, 4]] += 10, 9, 8.1, -2.71
    funds = nb.story.assets + P.sum(axis=0)
    assert P.sum(axis=1)[:3] == pytest.approx(0.9 * funds[:3])
    assert nb.after.loss - (nb.story.liabilities - P).sum() == pytest.approx(24.39)


def test_the_optimisers_line_jumps_when_a_second_bank_must_fail():
    nb = saying("11", "jumps at a shock of 44.44", "another bank must fail")
    fewest = []
    for shock in (44.44, 44.45):
        _, conditions, aims = nb.model(nb.story.with_assets({"Fir": 150 - shock}), 0.9, 0.9)
        fewest.append(nb.solve(nb.cp.Minimize(aims["defaults"]), conditions))
    assert fewest == [1, 2]

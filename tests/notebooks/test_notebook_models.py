"""The neighbouring models' worked cases, through the functions that the notebooks define."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from running import notebook

import clearing as cl

pytestmark = pytest.mark.slow

CASES = json.loads(Path(__file__).with_name("model-cases.json").read_text())
RULES = {"pro_rata": "pro-rata", "optimal": "optimal"}


def fitness(nb, x):
    return {"link_chance": nb.link_chances(x.owed, x.claims, x.links)}


def ring(nb, x):
    assert (nb.y, nb.b) == (x.debt, x.buffer)
    nets = [nb.hit(nb.mixture(share), x.shock) for share in x.ring_share]
    return {
        "loss": [cl.clear_pro_rata(net).loss for net in nets],
        "defaults": [cl.clear_pro_rata(net).defaulted.sum() for net in nets],
        "optimal_loss": [nb.least_loss(net) for net in nets],
    }


def netting(nb, x):
    return {
        "cancelled": nb.cancelled(x.liabilities).sum(),
        "cancelled_pairs_first": nb.cancelled_pairs_first(x.liabilities).sum(),
        "cancelled_pro_rata": nb.cancelled(x.liabilities, cl.clear_pro_rata).sum(),
    }


def fire(nb, x):
    market = cl.Network(x.liabilities, x.cash), x.units
    found, optimal = (nb.fire_sale(market, x.impact, rule) for rule in RULES.values())
    found["paid"] = nb.outcome(market, found["price"], "pro-rata").paid
    return found | {f"optimal_{key}": value for key, value in optimal.items()}


def capital(nb, x):
    market = cl.Network(x.liabilities, x.cash), x.units
    prices = [
        nb.going_price(lambda q: nb.price_under_ratio(market, q, x.ratio, x.impact), start)
        for start in (0.1, 1)
    ]
    return {"prices": prices, "losses": [nb.outcome(market, q, "pro-rata").loss for q in prices]}


def debtrank(nb, x):
    return dict(
        zip(["distress", "radius"], nb.debtrank(x.liabilities, x.equity, x.shock), strict=True)
    )


def resilience(nb, x):
    net = cl.Network(x.liabilities, x.assets)
    each_worst = net.with_assets(x.assets - x.size * np.abs(x.holdings).sum(axis=1))
    found = {"bank_by_bank_bound_max": cl.clear_pro_rata(each_worst).loss}
    for norm in ("sum", "max"):
        found[f"margin_{norm}"] = nb.margin(net, x.holdings, norm)
        for key, rule in RULES.items():
            worst = nb.worst_move(net, x.holdings, x.size, norm, rule)
            found |= {f"{key}_{what}_{norm}": value for what, value in worst.items()}
    return found


def cross(nb, x):
    payments, worth = nb.by_class(x.classes, x.holdings, x.assets)
    loss = x.classes.sum() - payments.sum()
    return {"paid_by_class": payments.sum(axis=2), "net_worth": worth, "loss": loss}


def priority(nb, x):
    losses = nb.three_losses(x.classes, x.holdings, x.assets)
    return {
        "loss_free_within_class": losses["keeping the ranks"],
        "loss_priority_dropped": losses["the LP"],
    }


def dynamic(nb, x):
    return {
        "pro_rata_unpaid": nb.day_by_day(x.liabilities, x.inflows, cl.clear_pro_rata, x.interest),
        "myopic_unpaid": nb.day_by_day(x.liabilities, x.inflows, cl.clear_optimal, x.interest),
        "foresight_unpaid": nb.with_foresight(x.liabilities, x.inflows, x.interest),
    }


def cash(nb, x):
    inflows = np.outer(np.arange(x.rounds) == 0, x.cash)
    return {
        "total_unpaid": sum(nb.with_foresight(x.liabilities, inflows, on_hand=True)),
        "simultaneous_loss": nb.with_foresight(x.liabilities, inflows)[0],
    }


# By the first word of a case's name.
MODELS = {
    "fitness": ("09", fitness),
    "ring": ("10", ring),
    "netting": ("10", netting),
    "fire": ("11", fire),
    "capital": ("11", capital),
    "debtrank": ("11", debtrank),
    "resilience": ("11", resilience),
    "cross": ("12", cross),
    "seniority": ("12", priority),
    "dividend": ("12", priority),
    "dynamic": ("12", dynamic),
    "cash": ("12", cash),
}


@pytest.mark.parametrize("name", CASES, ids=lambda name: f"{MODELS[name.split('-')[0]][0]} {name}")
def test_case(name):
    number, model = MODELS[name.split("-")[0]]
    inputs = {key: np.array(value)[()] for key, value in CASES[name]["inputs"].items()}
    found = model(notebook(number), SimpleNamespace(**inputs))
    for key, expected in CASES[name]["expected"].items():
        assert found[key] == pytest.approx(np.array(expected), abs=1e-7), key


def test_the_sampler_on_three_banks_has_two_lumps_and_is_uniform_between():
    drawn = notebook("09").sample([[0, 1, 2], [6, 0, 3], [5, 4, 0]], 0.8, size=3000, steps=40)
    first = np.array([debts[0, 1] for debts in drawn])
    lump = 0.2 / (0.8 * 0.8 * 6 / 21)
    shares = np.histogram(first, [-1, 1e-9, 1, 2, 3 - 1e-9, 4])[0] / len(first)
    assert shares == pytest.approx(np.array([lump, 1, 1, 1, lump]) / (2 * lump + 3), abs=0.025)


def test_an_iteration_that_crawls_raises():
    with pytest.raises(RuntimeError, match="did not come to rest"):
        notebook("11").going_price(lambda q: q - 1e-13)

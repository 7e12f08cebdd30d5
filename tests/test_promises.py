"""The numerical promises, which hold for every rule alike."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import (
    assert_close_for_each_bank,
    assert_free_of_units_and_order,
    core_periphery,
    random_shocked,
    small,
)
from scipy import sparse

import clearing as cl

each_rule = pytest.mark.parametrize(
    "clear",
    [
        cl.clear_pro_rata,
        partial(cl.clear_pro_rata, least=True),
        cl.clear_optimal,
        partial(cl.clear_optimal, loss="squared"),
        partial(cl.clear_optimal, protect="holders"),
        partial(cl.clear_optimal, protect="creditors"),
    ],
    ids=["greatest", "least", "total", "squared", "holders", "creditors"],
)
# These networks have no depositors, though a node of theirs may look like them.
pytestmark = [each_rule, pytest.mark.filterwarnings("ignore:Only owners are protected")]


@given(net=small(most=7), power=st.floats(-6, 12), seed=st.integers(0, 99))
def test_units_and_order_change_nothing(clear, net, power, seed):
    assert_free_of_units_and_order(clear, net, 10**power, seed)


@pytest.mark.parametrize("unit", [1e-6, 1e12])
def test_units_and_order_on_larger_networks(clear, unit):
    for net in (cl.examples.bis().with_assets({"US": 0}), random_shocked(300), core_periphery(300)):
        assert_free_of_units_and_order(clear, net, unit, seed=0)


@given(net=small(most=8))
def test_full_payments_are_exact(clear, net):
    result = clear(net)
    solvent = ~result.defaulted
    assert (result.payments.toarray() == net.liabilities.toarray())[solvent].all()
    assert (result.paid == net.owed)[solvent].all()
    assert (result.equity[~solvent] == 0).all()
    assert cl.violations(net, result.payments) == []


@given(first=small(), second=small())
def test_disconnected_parts_clear_on_their_own(clear, first, second):
    debts = sparse.block_diag([first.liabilities, second.liabilities])
    both = cl.Network(debts, np.concatenate([first.assets, second.assets]))
    assert_close_for_each_bank(
        clear(both).paid, np.concatenate([clear(first).paid, clear(second).paid]), both
    )


def test_rounding_alone_is_no_default(clear):
    result = clear(cl.Network([[0, 0.1, 0.2], [0, 0, 0], [0, 0, 0]], [0.3, 0, 0]))
    assert (result.loss, result.equity[0]) == (0, 0)


def test_one_bank(clear):
    net = cl.Network([[0]], [2])
    assert (clear(net).loss, clear(net).equity.tolist(), cl.is_unique(net)) == (0, [2], True)

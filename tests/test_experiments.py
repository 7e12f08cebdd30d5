import numpy as np
import pandas as pd
import pytest

import clearing as cl


def test_debts_are_erdos_renyi_and_uniform():
    net = cl.random_network(1000, 12, max_liability=40, seed=0)
    assert net.liabilities.nnz == pytest.approx(12 * 999, rel=0.03)
    assert np.quantile(net.liabilities.data, [0, 0.25, 0.5, 1]) == pytest.approx(
        [0, 10, 20, 40], abs=0.6
    )
    assert cl.random_network(7, 7, seed=0).liabilities.nnz == 42


@pytest.mark.parametrize(("degree", "share"), [(1, 0.38), (10, 0.16), (35, 0.07)])
def test_a_negative_remainder_counts_as_zero(degree, share):
    nets = [cl.random_network(50, degree, seed=seed) for seed in range(100)]
    assert not any(cl.clear_pro_rata(net).defaulted.any() for net in nets)
    shares = [net.assets.sum() / (net.assets.sum() + net.owed.sum()) for net in nets]
    assert np.mean(shares) == pytest.approx(share, abs=0.01)


def test_a_positive_remainder_is_spread_evenly():
    net = cl.random_network(50, 10, beta=0.5, seed=0)
    assert net.assets.sum() == pytest.approx(net.owed.sum())
    assert np.ptp(net.assets - np.maximum(net.owed - net.claims, 0)) < 1e-9


def test_one_bank_or_no_debts():
    assert cl.random_network(1, 1).liabilities.nnz == cl.random_network(9, 0).liabilities.nnz == 0


def test_sweep():
    table = cl.sweep([0, 8], [1, 3], n=20, runs=6)
    assert (
        " ".join(table)
        == "degree shocked run pro_rata_loss optimal_loss pro_rata_defaults optimal_defaults cost"
    )
    assert len(table) == 24
    lossy = table[table.optimal_loss > 0]
    assert lossy.cost.to_numpy() == pytest.approx(lossy.pro_rata_loss / lossy.optimal_loss - 1)
    assert lossy.cost.max() > 0
    assert (table.drop(lossy.index)[["cost", "pro_rata_loss"]] == 0).all(axis=None)


def test_a_run_depends_on_its_seed_and_not_on_the_other_runs():
    whole = cl.sweep([4, 8], [1, 3], n=20, runs=3, seed=5)
    part = cl.sweep([8], [3], n=20, runs=3, seed=5)
    pd.testing.assert_frame_equal(whole.tail(3).reset_index(drop=True), part, check_exact=True)
    assert not cl.sweep([8], [3], n=20, runs=3, seed=6).equals(part)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cl.random_network(0, 0), "n must be"),
        (lambda: cl.random_network(5, 6), "between 0 and n = 5"),
        (lambda: cl.random_network(5, 2, beta=1), "beta"),
        (lambda: cl.random_network(5, 2, max_liability=0), "max_liability"),
        (lambda: cl.sweep([5], [51]), "banks hit.*0 to 50"),
        (lambda: cl.sweep([5], [1], runs=0), "runs"),
        (lambda: cl.sweep([5, 5], [1]), "each once"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()

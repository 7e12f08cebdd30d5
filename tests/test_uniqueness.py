import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import FRACTIONAL, WHOLE, each_case, figures, network_of, small
from scipy import sparse

import clearing as cl


@each_case()
def test_cases(case):
    net = network_of(case)
    found = cl.clearing_set(net)
    assert cl.is_unique(net) is case["unique"]
    assert (len(found.directions) == 0) == case["unique"]
    assert found.least == pytest.approx(figures(case["least"]), rel=1e-12)
    assert found.greatest == pytest.approx(figures(case["greatest"]), rel=1e-12)


@given(st.one_of(small(), small(negative=True), small([WHOLE], negative=True)), st.randoms())
def test_the_box_is_the_set_of_clearing_vectors(net, random):
    least, greatest = oracle.least_and_greatest(net.liabilities.toarray(), net.assets)
    box = cl.clearing_set(net)
    assert cl.is_unique(net) == (least == greatest).all()
    assert box.least == pytest.approx(least)
    assert box.least + box.directions.sum(axis=0) == pytest.approx(greatest)

    p = box.least + np.array([random.random() for _ in box.directions]) @ box.directions
    assert cl.violations(net, p[:, None] * net.relative.toarray()) == []
    equity = net.assets + net.relative.T @ p - p
    assert equity == pytest.approx(cl.clear_pro_rata(net).equity, abs=1e-11 * net.owed.sum())


def algorithm_1(net):
    graph, paid = net.to_networkx(), cl.clear_pro_rata(net).paid
    left, seeds = set(graph), {i for i in graph if net.assets[i] > 0 or net.owed[i] == 0}
    while seeds:
        layer = seeds.union(*(nx.ancestors(graph, i) for i in seeds)) & left
        yield sorted(seeds), sorted(layer)
        left -= layer
        seeds = {j for i in layer if paid[i] > 0 for j in graph[i]} & left


@pytest.mark.parametrize("seed", range(150))
def test_layers_follow_algorithm_1(seed):
    rng = np.random.default_rng(seed)
    n = 14
    debts = np.triu(rng.random((n, n)) < 0.15, 1) + np.eye(n, k=-1) * (rng.random(n) < 0.5)
    debts += np.eye(n, k=1) * (debts.sum(axis=1) == 0)[:, None]
    net = cl.Network(debts, rng.random(n) < 0.1)
    layers = [(seeds.tolist(), layer.tolist()) for seeds, layer in cl.uniqueness_layers(net)]
    assert layers == list(algorithm_1(net))
    assert (sum(len(layer) for _, layer in layers) == n) == cl.is_unique(net)


@given(small([WHOLE, FRACTIONAL]))
def test_the_layers_are_decided(net):
    least, greatest = oracle.least_and_greatest(net.liabilities.toarray(), net.assets)
    for _, layer in cl.uniqueness_layers(net):
        assert (least[layer] == greatest[layer]).all()


@given(small([WHOLE]), st.integers(0, 4))
def test_a_submatrix_is_stable_unless_it_holds_a_sink_component(net, dropped):
    kept = [i for i in net.names if i != dropped]
    radius = np.abs(np.linalg.eigvals(net.relative.toarray()[np.ix_(kept, kept)])).max()
    trapped = any(dropped not in group for group in nx.attracting_components(net.to_networkx()))
    assert (radius > 1 - 1e-9) == trapped


def test_a_deep_chain_has_a_layer_for_each_link():
    n = 20_000
    debts = sparse.eye_array(n, k=1) + sparse.csr_array(([1], ([n - 1], [n - 2])), shape=(n, n))
    layers = cl.uniqueness_layers(cl.Network(debts, np.arange(n) == 0))
    assert len(layers) == n - 1
    assert [part.tolist() for part in layers[-1]] == [[n - 2], [n - 2, n - 1]]


def test_very_many_directions_are_sparse():
    pairs = sparse.kron(sparse.eye_array(5000), [[0, 1], [2, 0]])
    box = cl.clearing_set(cl.Network(pairs, np.zeros(10_000)))
    assert sparse.issparse(box.directions)
    assert box.least + np.full(5000, 0.5) @ box.directions == pytest.approx(0.5)


def test_layers_refuse_negative_assets():
    with pytest.raises(ValueError, match="negative assets"):
        cl.uniqueness_layers(cl.Network([[0, 1], [1, 0]], [1, -1]))

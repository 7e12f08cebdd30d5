"""Who fails in which round, as a table and as a picture."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pictures import assert_nothing_cut_off, boxes, texts

import clearing as cl
from clearing import plots
from clearing.explore import shock_explorer


def both_rules(net):
    return {"pro-rata": cl.clear_pro_rata(net), "optimal": cl.clear_optimal(net)}


def rows_of(ax):
    rows = {}
    for text in sorted(ax.texts, key=lambda text: text.get_position()[::-1]):
        rows.setdefault(text.get_position()[1], []).append(text.get_text())
    return list(rows.values())


def test_rounds_and_culprits():
    table = cl.cascade(cl.examples.five_nodes(shocked=True)).round(2)
    assert list(table.itertuples(name=None)) == [
        ("Fir", 1, None, 10.24),
        ("Ash", 2, "Fir", 2.98),
        ("Oak", 2, "Fir", 0.27),
        ("Elm", 3, "Ash", 0.49),
    ]
    assert cl.cascade(cl.examples.five_nodes()).empty


def test_the_culprit_is_the_debtor_that_cost_most():
    net = cl.Network(
        [[0, 0, 9, 0], [0, 0, 20, 0], [0, 0, 0, 29], [0] * 4], [1, 19, 0, 0], [*"abcd"]
    )
    assert cl.cascade(net)["through"]["c"] == "a"


def test_a_bank_that_falls_too_late_to_count_is_still_listed():
    net = cl.Network(np.eye(1003, k=1), np.eye(1003)[0] / 2)
    table = cl.cascade(net)
    assert (len(table), table["round"].max(), table["through"].iloc[-1]) == (1002, 1000, 1000)
    assert pd.isna(table["round"].iloc[-1])


def test_the_picture_as_drawn():
    ax = plots.cascade(both_rules(cl.examples.five_nodes(shocked=True)))
    assert rows_of(ax)[1:] == [
        ["1", "Fir", "its own shortfall", "10.24", "10.00"],
        ["2", "Ash", "Fir", "2.98", "pays in full"],
        ["", "Oak", "Fir", "0.27", "pays in full"],
        ["3", "Elm", "Ash", "0.49", "pays in full"],
        ["unpaid in all", "13.98", "10.00"],
        ["in default, of 4 debtors", "4", "1"],
    ]
    widths = [np.ptp(p.vertices[:, 0]) for bars in ax.collections[:2] for p in bars.get_paths()]
    assert np.array(widths) / widths[0] * 10.24 == pytest.approx(
        [10.24, 2.98, 0.27, 0.49, 10, 0, 0, 0], abs=0.01
    )


@pytest.mark.parametrize("n", [40, 300, 5000])
def test_legible_with_long_names_and_billions(n):
    calm = cl.random_network(n, 6, seed=1)
    names = [f"Landesbank Hessen-Thüringen Girozentrale und Sparkasse $x$ {k}" for k in range(n)]
    explorer = shock_explorer(cl.Network(calm.liabilities * 1e7, calm.assets * 1e7, names))
    (ax,) = explorer.figure.axes
    assert_nothing_cut_off(explorer.figure)
    assert min(text.get_size() for text in ax.texts) >= 8
    assert not [
        (a, b) for (a, one), (b, other) in combinations(boxes(ax), 2) if one.overlaps(other)
    ]
    assert not any("e+" in text for text in texts(explorer.figure))

    _, *banks, unpaid, count = ([cell.replace(",", "") for cell in row] for row in rows_of(ax))
    assert len({row[1] for row in banks if "$x$" in row[1]}) > 7
    assert sum(1 if "$x$" in row[1] else int(row[1].split()[0]) for row in banks) == int(count[1])
    assert sum(float(row[3]) for row in banks) == pytest.approx(float(unpaid[1]))
    assert f"In default: {explorer.controls['bank'].value}" in explorer.caption


@pytest.mark.parametrize(("up_to", "unpaid"), [(0, {}), (1, {"a": 7}), (2, {"a": 7, "b": 5})])
def test_the_picture_stops_after_the_round_asked_for(up_to, unpaid):
    net = cl.Network(np.diag([10, 9, 8], k=1), [3, 1, 2, 0], [*"abcd"])
    rows = rows_of(plots.cascade(cl.clear_pro_rata(net), up_to=up_to))
    assert {row[1]: float(row[3]) for row in rows[1:-2]} == unpaid


@pytest.mark.parametrize("terms", [{"depositors_first": True}, {"asset_recovery": 0.3}])
def test_the_rounds_are_those_of_the_results_own_terms(terms):
    # On the paper's terms Ash alone fails. On these, it brings Elm down, and Elm brings Fir.
    debts = [[0, 20, 0], [0, 0, 30], [0, 0, 0]]
    net = cl.Network(debts, [90, 17, 0], ["Ash", "Elm", "Fir"]).with_outside_debt([80, 0, 29])
    assert cl.cascade(net).index.tolist() == ["Ash"]
    rows = rows_of(plots.cascade(cl.clear_pro_rata(net, **terms)))
    assert [row[:3] for row in rows[1:4]] == [
        ["1", "Ash", "its own shortfall"],
        ["2", "Elm", "Ash"],
        ["3", "Fir", "Elm"],
    ]


def test_a_lone_result_is_headed_by_its_own_rule():
    result = cl.clear_optimal(cl.examples.five_nodes(shocked=True), protect="holders")
    assert rows_of(plots.cascade(result))[0][-1] == "unpaid, optimal"

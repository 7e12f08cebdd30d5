"""Which rows and columns are read, and as what. None is lost or counted twice in silence."""

import numpy as np
import pandas as pd
import pytest
from sheets import HEAD, LIST, named, read, workbook

import clearing as cl

DEBTS = HEAD + "a,b,40\nb,c,7\n"


def grouped(above, seed=0, unit=1):
    """Three groups and their grand total, in no language, with each figure rounded on its own."""
    rng, rows, sums = np.random.default_rng(seed), [], []
    for group, size in enumerate([3, 2, 5]):
        members = [(f"k{group}{k}", unit * rng.uniform(90, 900, 3)) for k in range(size)]
        sums.append((f"g{group}", sum(amounts for _, amounts in members)))
        rows += [sums[-1], *members] if above else [*members, sums[-1]]
    whole = ("z", sum(amounts for _, amounts in sums))
    table = dict([whole, *rows] if above else [*rows, whole])
    return pd.DataFrame(table, ["owed", "claims", "assets"]).T.round().rename_axis("bank")


@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize("unit", [1, 1e9])
def test_every_subtotal_is_named_and_the_grand_total_too(above, unit):
    table = grouped(above, unit=unit)
    with pytest.warns(cl.InputWarning, match="amounts of 'g0', 'g1', 'g2', 'z' are the sums"):
        cl.read_totals(table)


def test_subtotals_in_a_bank_table_with_one_column():
    with pytest.warns(cl.InputWarning, match="amounts of 'g0', 'g1', 'g2', 'z' are the sums"):
        cl.read_network(named(HEAD + "k00,k11,5", "d.csv"), grouped(True, unit=1e6)[["assets"]])


def test_a_row_called_a_total_may_be_rounded_or_have_a_blank():
    banks = "bank,assets,outside_debt\na,11,5\nb,22,6\nTotal North,34,\nc,55,3\n"
    with pytest.warns(cl.InputWarning, match="'Total North' are the sums"):
        read(DEBTS, banks)


def test_banks_alone_raise_no_such_doubt():
    for seed in range(30):
        banks = grouped(above=True, seed=seed).filter(like="k", axis=0)
        assert len(cl.read_totals(banks)) == 10


@pytest.mark.parametrize("dots", ["...", "…"])
@pytest.mark.parametrize("heading", ["total_assets,equity", "assets,outside_debt"])
def test_dots_are_not_known_in_a_bank_table_and_no_debt_in_a_matrix(dots, heading):
    with pytest.raises(ValueError, match=r"line 3: the \w+ of 'b' are missing"):
        read(DEBTS, f"bank,{heading}\na,90,5\nb,80,{dots}\nc,9,1\n")
    assert read(f",a,b\na,0,{dots}\nb,3,0\n").owed.tolist() == [0, 3]


def test_a_cell_shown_as_a_percentage_is_no_amount():
    def in_percent(book):
        book["banks"]["C2"].number_format = "#,##0_%"
        book["banks"]["C3"].number_format = "0%"

    banks = [["bank", "total_assets", "equity"], ["a", 90, 4], ["b", 60, 0.05]]
    with pytest.raises(
        ValueError, match=r"line 3: '0.05 \(shown as a percentage\)' is not an amount"
    ):
        read(workbook(in_percent, debts=[LIST, ["a", "b", 7]], banks=banks))


def test_total_liabilities_are_doubted_as_outside_debt_and_the_advice_works():
    banks = pd.DataFrame({"total_assets": [90, 70, 20], "Total debt": [81, 66, 0]}, [*"abc"])
    with pytest.warns(cl.InputWarning, match="count twice.*total assets less these amounts"):
        cl.read_network(named(DEBTS, "d.csv"), banks, columns={"outside_debt": "Total debt"})
    banks["equity"] = banks["total_assets"] - banks.pop("Total debt")
    net = cl.read_network(named(DEBTS, "d.csv"), banks)
    assert net.table()["net_worth"].tolist()[:3] == [9, 4, 20]


def test_missing_names_point_to_the_column_that_holds_them():
    banks = "name,code,assets\nAsh,a,9\nElm,b,3\nFir,c,1\n"
    with pytest.raises(ValueError, match=r"column 'code' holds every name.*\"bank\": "):
        read(DEBTS, banks)
    assert read(DEBTS, banks, columns={"bank": "code"}).assets.tolist() == [9, 3, 1]
    with pytest.raises(ValueError, match="'a' is not in") as raised:
        read(DEBTS, banks.replace(",c,", ",x,"))
    assert "'code'" not in str(raised.value)


def test_a_repeated_heading_must_be_renamed():
    with pytest.raises(ValueError, match=r"two columns are headed 'due'\. Rename one of them\.$"):
        read("debtor,creditor,due,due\na,b,1,2\n", columns={"amount": "due"})


def test_a_row_of_amounts_that_is_taken_for_headings_is_doubted():
    with pytest.warns(cl.InputWarning, match="line 1: this row was taken for headings"):
        read("x,y,500\na,b,7\n", columns={"debtor": "x", "creditor": "y", "amount": "500"})
    roles = {"bank": "a", "owed": "5", "claims": "2"}
    with pytest.warns(cl.InputWarning, match="line 1: this row was taken for headings"):
        cl.read_totals(named("a,5,2\nb,3,4\nc,1,3\n", "t.csv"), columns=roles)
    assert read("debtor,creditor,2024\na,b,7\n", columns={"amount": "2024"}).owed[0] == 7
    by_pandas = read("0,1,2\n1,2,50\n", columns={"debtor": "0", "creditor": "1", "amount": "2"})
    assert by_pandas.owed.tolist() == [50, 0]

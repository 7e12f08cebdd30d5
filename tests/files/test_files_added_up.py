"""Rows that should not be added up get a warning, and ordinary lists of invoices get none."""

import io

import numpy as np
import pandas as pd
import pytest
from sheets import HEAD, LIST, read, workbook

import clearing as cl


def with_column(heading, rows):
    return f"{HEAD[:-1]},{heading}\n" + "\n".join(rows)


def snapshots(first, second):
    return [f"a,b,9,{first}", f"b,c,4,{first}", f"a,b,11,{second}", f"b,c,7,{second}"]


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Period End", snapshots("2030-06-30", "2031-06-30")),
        ("Stand", snapshots("Frühjahr", "Herbst")),
        ("wave", snapshots(1, 2)),
        ("case,row", [f"{row},{k}" for k, row in enumerate(snapshots("mild", "severe"))]),
        ("way", ["a,b,70,out", "a,b,25,in", "b,c,9,out"]),
        ("side,ref", ["a,b,70,D,R1", "a,b,5,D,R2", "a,b,25,C,R3", "b,c,9,D,R4", "b,c,1,D,R5"]),
        ("period,id", ["a,b,9,FY30,1", "a,b,2,FY30,2", "a,b,7,FY31,3", "b,c,5,FY31,4"]),
        ("end_date", snapshots("2030-06-30", "2031-06-30")),
        ("side", ["a,b,70,", "a,b,5,", "a,b,25,CR", "b,c,9,"]),
        ("doc", ["a,b,70,I1", "a,b,5,I2", "a,b,75,b Total"]),
        ("x", ["a,b,1,2029", "a,b,2,2030", "a,b,4,2031"]),
    ],
)
def test_a_column_that_sorts_a_pairs_rows_into_kinds(heading, rows):
    name = heading.partition(",")[0]
    with pytest.warns(cl.InputWarning, match=f"the column '{name}' has") as caught:
        read(with_column(heading, rows))
    assert len(caught) == 1
    assert read(with_column(heading, rows), columns={"ignore": [name]}).owed.any()


@pytest.mark.parametrize("heading", ["Due", "Maturity", "Invoice date"])
def test_a_debts_own_dates_are_quiet_though_they_recur(heading):
    assert read(with_column(heading, snapshots("2030-06-30", "2031-06-30"))).owed[0] == 20


def test_kinds_that_never_differ_within_a_pair_are_quiet():
    rows = ["a,b,1,north", "a,b,2,north", "b,c,4,south", "b,c,8,south"]
    assert read(with_column("region", rows)).owed.sum() == 15


def test_loans_with_their_own_end_dates_are_quiet():
    rows = ["a,b,1,2030-01-31", "a,b,2,2030-01-31", "a,b,4,2031-05-31", "b,c,8,2031-05-31"]
    assert read(with_column("End date", rows)).owed.sum() == 15


def test_invoices_that_are_numbered_for_each_supplier_are_quiet():
    rows = ["a,b,1,1,net30", "a,b,2,2,net30", "a,b,4,3,net60", "c,b,8,1,net30", "c,b,5,2,net60"]
    assert read(with_column("invoice,terms", rows)).owed.sum() == 20


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("shops", [8, 200])
def test_invoices_are_quiet(seed, shops):
    rng, n = np.random.default_rng(seed), 60
    columns = {
        "doc": [7001, "", *(rng.permutation(n - 2) + 7000)],
        "debtor": rng.choice([f"Shop {k}" for k in range(shops)], n),
        "creditor": rng.choice(["Mill", "Farm"], n),
        "amount": rng.choice([100, 150, 250, 400, 75.5], n),
        "Date": pd.Timestamp("2030-01-01") + pd.to_timedelta(rng.integers(90, size=n), "D"),
        "terms": rng.choice(["Net 30", "Net 60"], n),
        "product": rng.choice([f"item {k}" for k in range(9)], n),
        "VAT": rng.choice([7, 19], n),
    }
    table = pd.DataFrame(columns)
    assert read(table.to_csv(index=False)).owed.sum() == table["amount"].sum()


@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize("label", ["Total for {}", "{} razem"])
@pytest.mark.parametrize("template", ["{},Mill,{}", "Mill,{},{}"])
def test_subtotals_among_one_counterpartys_rows(above, label, template):
    rows = [("Fir", 13.5)]
    for group, amounts in {"Oak": [7.1, 90, 22], "Yew": [41, 3.3]}.items():
        parts = [(f"{group} {k}", x) for k, x in enumerate(amounts)]
        total = label.format(group), round(sum(amounts), 1)
        rows += [total, *parts] if above else [*parts, total]
    named = f"'{label.format('Oak')}', '{label.format('Yew')}' are the sums.*other groups"
    with pytest.warns(cl.InputWarning, match=named):
        read(HEAD + "\n".join(template.format(*row) for row in rows))


def test_one_chance_sum_is_no_subtotal():
    amounts = [10, 20, 30, 7, 81, 5]
    assert read(HEAD + "".join(f"k{k},Mill,{x}\n" for k, x in enumerate(amounts))).owed.sum() == 153


def shown_in(*formats):
    def change(book):
        for line, style in enumerate(formats, 2):
            book["x"][f"C{line}"].number_format = style

    return workbook(change, x=[LIST, ["a", "b", 9], ["b", "c", 400]])


@pytest.mark.parametrize("other", ["[$¥-411]#,##0", '"$"0.00', '0.00" CHF"'])
def test_cells_shown_in_two_currencies(other):
    with pytest.warns(cl.InputWarning, match="line 3: an amount is shown in .*earlier one in €"):
        read(shown_in("#,##0.00 [$€-407]", other))


@pytest.mark.parametrize("same", ["[$EUR] 0", "General", "[$-409]0.00", "0_$"])
def test_cells_shown_in_one_currency(same):
    assert read(shown_in("#,##0.00 [$€-407]", same)).owed.sum() == 409


def test_a_ledger_with_both_sides_is_told_to_keep_one():
    with pytest.raises(ValueError, match=r"line 3: .*Keep only the positive rows"):
        read(HEAD + "a,b,70\nb,a,-70\n")
    with pytest.raises(ValueError, match="in the other direction"):
        read(HEAD + "a,b,70\nb,a,-7\n")


def test_advice_for_tables_of_other_shapes():
    with pytest.raises(ValueError, match="merged cell"):
        read(workbook(x=[LIST, ["a", "b", 1], [None, "c", 2]]))
    with pytest.raises(ValueError, match="no row of headings"):
        read("3 8 1.5\n8 2 40\n2 3 7\n3 2 9\n")
    wide = "land,Ash,Elm,Fir\nNorth,5,0,2\nSouth,1,30,0\n"
    with pytest.raises(ValueError, match=r"table\.melt"):
        read(wide)
    table = pd.read_csv(io.StringIO(wide))
    roles = {"debtor": "land", "creditor": "variable", "amount": "value"}
    assert cl.read_network(table.melt(table.columns[0]), columns=roles).owed.sum() == 38

"""Advice in a message can be followed, and a doubtful reading is never silent."""

import io

import pandas as pd
import pytest
from panel import workbook

import clearing as cl

DEBTS = "debtor,creditor,amount\nAsh,Elm,70\nElm,Fir,45\n"
BANKS = "bank,assets\nAsh,9\nElm,3\nFir,1\n"
TOTALS = "bank,owed,claims,assets\nAsh,5,2,4\nElm,2,5,1\n"


def test_sheets_can_be_named():
    book = workbook(Loans=DEBTS, Cash=BANKS, Sums=TOTALS)
    with pytest.raises(ValueError, match=r"'Loans', 'Cash', 'Sums'.*sheets=\{\"debts\": "):
        cl.read_network(io.BytesIO(book))
    net = cl.read_network(io.BytesIO(book), sheets={"debts": "Loans", "banks": "cash"})
    assert (net.owed.tolist(), net.assets.tolist()) == ([70, 45, 0], [9, 3, 1])
    apart = cl.read_network(io.StringIO(DEBTS), io.BytesIO(book), sheets={"banks": "Cash"})
    assert apart.table().equals(net.table())
    assert cl.read_totals(io.BytesIO(book), sheet="Sums")["owed"].tolist() == [5, 2]


@pytest.mark.parametrize(
    ("content", "sheets", "cause"),
    [
        (workbook(Loans=DEBTS), {"debts": "Lones"}, "'Lones' is not among them"),
        (DEBTS.encode(), {"debts": "Loans"}, "is not a workbook"),
        (DEBTS.encode(), {"loans": "Loans"}, "sheets must be like"),
        (DEBTS.encode(), "Loans", "sheets must be like"),
    ],
    ids=["misspelt", "text", "unknown key", "no mapping"],
)
def test_a_sheet_that_cannot_be_had(content, sheets, cause):
    with pytest.raises(ValueError, match=cause):
        cl.read_network(io.BytesIO(content), sheets=sheets)


@pytest.mark.parametrize("separator", [";", "\t", ",", "|", "  "])
def test_a_list_with_no_headings_is_told_to_get_some(separator):
    rows = [["Ash", "007x", "60"], ["007x", "Fir", "55"]]
    with pytest.raises(ValueError, match=r"no row of headings\. Add one"):
        cl.read_network(io.StringIO("\n".join(map(separator.join, rows))))


@pytest.mark.parametrize("region", ["World", "Euro area", "WORLDWIDE"])
def test_a_region_beside_its_countries_is_doubted(region):
    text = f"creditor,debtor,amount\nAsh,{region},90\nAsh,Elm,30\nAsh,Fir,20\n"
    with pytest.warns(cl.InputWarning, match=f"{region}' is more than the sum"):
        cl.read_network(io.StringIO(text))
    assert cl.read_network(io.StringIO(text.replace(region, "Rest of world"))).owed.sum() == 140


def test_row_numbers_do_not_pass_for_names():
    text = ",firm,owed,claims,assets\n0,Ash,5,2,4\n1,Elm,2,5,1\n"
    with pytest.raises(ValueError, match="there is no column 'bank'"):
        cl.read_totals(pd.read_csv(io.StringIO(text)))
    with_ids = pd.read_csv(io.StringIO(f"id{text}"))
    with pytest.warns(cl.InputWarning, match="named by their row numbers"):
        cl.read_totals(with_ids)
    assert cl.read_totals(with_ids, columns={"bank": "firm"}).index.tolist() == ["Ash", "Elm"]
    assert cl.read_totals(with_ids.drop(columns="firm")).index.tolist() == ["0", "1"]


@pytest.mark.parametrize("ref", ["INV-2024-000{}", "2024-100{}", "A-12-03-200{}", "12/03/000{}"])
def test_a_reference_is_no_date(ref):
    rows = "".join(f"{ref.format(k)},Ash,Elm,{amount}\n" for k, amount in enumerate([7, 30]))
    assert cl.read_network(io.StringIO(f"ref,debtor,creditor,amount\n{rows}")).owed[0] == 37


def test_totals_with_no_assets_say_so():
    with pytest.warns(cl.InputWarning, match="No assets were read.*If one is 'assets'"):
        cl.read_totals(io.StringIO(TOTALS.replace("assets", "reserve")))


def test_twins_among_totals_are_not_sent_to_a_table_of_banks():
    with pytest.raises(ValueError, match=r"If not, rename one\.$"):
        cl.read_totals(io.StringIO(TOTALS.replace("Elm", "ASH")))


def test_a_heading_with_a_line_break_is_shown_and_named_on_one_line():
    text = 'debtor,creditor,"due\nin euros"\nAsh,Elm,5\n'
    with pytest.raises(ValueError, match="'due in euros'"):
        cl.read_network(io.StringIO(text))
    for heading in ("due in euros", "due\nin euros"):
        assert cl.read_network(io.StringIO(text), columns={"amount": heading}).owed[0] == 5


def test_scaling_beyond_rounding_is_doubted():
    cl.network_from_totals([50, 20, 30], [30, 40, 30.5], [0, 0, 0], gap="scale")
    with pytest.warns(cl.InputWarning, match="multiplied by 2.5, which is more than rounding"):
        cl.network_from_totals([50, 20, 30], [10, 20, 10], [0, 0, 0], gap="scale")

import io
import zipfile
from datetime import date
from importlib.resources import files

import openpyxl
import pytest
from sheets import HEAD, TWO, read, workbook

import clearing as cl
from clearing.files._layouts.matrix import labels
from clearing.files._sources import limits


def test_the_bis_table_by_path():
    net = cl.read_network(files("clearing") / "data/bis_cbs_2022q4.csv", rows="lend")
    assert net.names == cl.examples.bis().names
    assert net.liabilities.data == pytest.approx(cl.examples.bis().liabilities.data, rel=1e-15)
    assert not net.assets.any()


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "a,b,1200\nb,a,3\nTotal,,1203\n",
        HEAD + 'a,b,"1,200"\nb,a,3,\n',
        "sep=;\ndebtor;creditor;Amount (EUR)\na;b;1.200\nb;a;3,0\n",
        'debtor,creditor,amount,note\na,b,1.2e3,"two\nlines"\nb,a,3\n',
        "a,b\na,0,1200\nb,3,0\n",
        "a,b\n0,1200\n3,0\n",
        "a,b,Total\n0,1200,1200\n3,0,3\n",
        "a,b\n0,1200\n3,0\n3,1200\n",
        ",a,b,Total (EUR)\na,0,1200,1200\nb,3,0,3\nTotal (EUR),3,1200,\n",
        HEAD + "a,b,1200\nb,a,3\nTotal,-,1203\n",
        ",,a,b\n,a,,1200\n,b,3,\n",
        ",a,b,Sum\na,,1200,1200\nb,3,,3\n",
    ],
)
def test_more_ways_to_write_one_network(text):
    net = read(text)
    assert (net.names, net.liabilities.toarray().tolist()) == (("a", "b"), [[0, 1200], [3, 0]])


def test_numbers_as_labels_or_as_amounts():
    assert read(",0,1\n0,0,5\n1,7,0\n").names == ("0", "1")
    assert read("0,5\n7,0\n").owed.tolist() == [5, 7]
    assert read("0,5,5\n7,0,7\n7,5,12\n").owed.tolist() == [5, 7]
    assert read(",5\n5,\n", TWO).owed.tolist() == [5, 5]
    assert read(",5\n,\n", TWO).owed.tolist() == [5, 0]


def test_names_on_top_outrank_the_order_of_the_table():
    assert read("b,a\n,5\n,\n", TWO).owed.tolist() == [0, 5]
    assert read("012,007\n0,5\n3,0\n", "bank,assets\n007,1\n012,2\n").owed.tolist() == [3, 5]


def test_the_table_sets_the_order_and_keeps_idle_banks():
    net = read(HEAD + "a,b,1\n", "name,assets\nidle,7\nb,-1\na,2\nTotal,8\n")
    assert (net.names, net.assets.tolist()) == (("idle", "b", "a"), [7, -1, 2])


def test_the_neva_layout():
    banks = "bank_name,external_asset,external_liabilities\na,5,4\nb,6,\n"
    net = cl.read_network(io.StringIO("lender,borrower,amount\na,b,2\n"), io.StringIO(banks))
    assert net.liabilities.toarray().tolist() == [[0, 0, 4], [2, 0, 0], [0, 0, 0]]


def test_one_workbook_holds_both_tables():
    debts = [["debtor", "creditor", "amount"], [7, "b", 1.234]]
    book = openpyxl.load_workbook(
        io.BytesIO(
            workbook(Debts=debts, Banks=[["bank", "assets"], ["007", 1], ["b", 2]], Notes=[["x"]])
        )
    )
    book["Debts"]["A2"].number_format = "000"
    book.save(data := io.BytesIO())
    net = read(data.getvalue())
    assert (net.names, net.owed[0], net.assets.tolist()) == (("007", "b"), 1.234, [1, 2])


@pytest.mark.parametrize(
    ("debts", "banks", "cause"),
    [
        (
            "Title\n\n" + HEAD + "a,b,-1\n",
            None,
            "d.csv, line 4: the debt from 'a' to 'b' is negative",
        ),
        (HEAD + "a,b,5\na,b,-1\n", None, "line 3.*negative"),
        (HEAD + "a,a,1\n", None, "line 2: 'a' owes itself"),
        (HEAD + "a,b,ten\n", None, "line 2: 'ten' is not an amount"),
        (HEAD + "a,b,nan\n", None, "line 2: 'nan' is not an amount"),
        (HEAD + "a,b,1e999\n", None, "line 2.*too large"),
        (HEAD + "a,b,\n", None, "line 2: the amount is missing"),
        (HEAD + "a,,1\n", None, "line 2: the creditor is missing"),
        (HEAD + "a,b,1,200\n", None, "line 2: there are more cells"),
        ("debtor,creditor,amount,note\na,b,1,200,\n", None, "line 2: there are more cells"),
        ('debtor,creditor,amount,note\na,b,1,"oops\nb,a,2,x\n', None, "line 2: a quotation mark"),
        (HEAD + "a,b,1\nA,b,1\n", None, "line 3: 'A' differs from 'a'"),
        (HEAD + "a,b,1\nTotal,,2\n", None, "line 3: the total of the debts"),
        (HEAD, None, "no debts"),
        ("", None, "d.csv is empty"),
        ("debtor;creditor;amount\na;b;1.200\n", None, "line 2: '1.200' could be 1200"),
        ("debtor\tcreditor\tamount\na\tb\t1,200\n", None, "line 2: '1,200' could be 1200"),
        ("debtor;creditor;amount\na;b;1.5\nb;a;2,5\n", None, "line 3.*decimal mark.*line 2"),
        ("debtor,creditor,value\na,b,1\n", None, "line 1: there is no column 'amount'"),
        ("debtor,borrower,lender,amount\na,a,b,1\n", None, "line 1.*mean the same"),
        ("from,to,value\na,b,1\nb,c,2\n", None, "d.csv, line"),
        (",a,b\na,0,1\nb,x,0\n", None, "line 3: 'x' is not an amount"),
        (",a,b\na,2,1\nb,1,0\n", None, "line 2: 'a' owes itself"),
        (",a,b\na,0,1\nb,1\n", None, "line 3: this row has 1 amounts"),
        (",a,Bank B\na,0,1\nBank b,1,0\n", None, "line 3: 'Bank b' has no column.*'Bank B'"),
        (",a,b\na,0,1\nb,1,0\na,0,2\n", None, "line 4: two rows are called 'a'"),
        (",a,b,Total\na,0,1,1\nb,2,0,3\n", None, "line 3: the total of row 'b' is given as 3"),
        (",a,b\na,0,1\nb,2,0\nTotal,2,9\n", None, "line 4: the total of column 'b'"),
        (",1,2\n1,,5\n2,7,\n", None, "line 1: these numbers could be names or amounts"),
        ("0,1,2\n1,0,2\n3,1,0\n4,4,4\n1,1,1\n", None, "5 rows of 3"),
        ("0,1,2\n1,0,2\n3,1,0\n", TWO, "3 rows of 3 amounts, for 2 banks"),
        ("0,5,1\n3,0,1\n", None, "2 rows of 3 amounts"),
        (",,\n,0,5\n,3,0\n", None, "Start in the first column"),
        ("0,x\n3,0\n", None, "line 1: 'x' is not an amount"),
        ("0,5,5\n3,0,3\n3,5,\n", None, "line 3.*totals or a bank"),
        (",101,102\n101,0,5\n103,3,0\n", None, "line 3: '103' has no column"),
        (",001,002\n1,0,5\n2,3,0\n", None, "line 2: '1' has no column"),
        (",a,b\na,0,1,200,\nb,3,0\n", None, "line 2: this row has 4"),
        (HEAD + "a,b,5\na,Total,5\n", None, "line 3: 'Total' looks like a subtotal"),
        (HEAD + "a,#N/A,5\n", None, "line 2.*failed formula"),
        (HEAD + "a,b,5\n", "bank,assets,outside_debts\na,1,5\n", "Did you mean 'outside_debt'"),
        (workbook(debts=[[0]], bank=[["bank", "assets"]]), None, "Name it 'banks'"),
        (
            HEAD + "a,Bank B,1\n",
            "bank,assets\na,1\nBank-B,2\n",
            "line 2: bank 'Bank B' is not in b.csv. Did you mean 'Bank-B'",
        ),
        (HEAD + "a,b,1\n", TWO + "a,3\n", "b.csv, line 4: bank 'a' is already on line 2"),
        (HEAD + "a,b,1\n", "bank,assets\na,\nb,1\n", "b.csv, line 2: the assets of 'a'"),
        (HEAD + "a,b,1\n", "bank,cash\na,1\n", "b.csv, line 1.*'assets'"),
        (HEAD + "a,b,1\n", "bank,assets,outside_debt\na,1,-1\n", "b.csv, line 2.*negative"),
        (HEAD.encode() + b"a\x81,b,1\n", None, "line 2: this is not text"),
        (b"\xd0\xcf\x11\xe0junk", None, "Save it as plain xlsx"),
        (HEAD.encode() + b"\xc1\xe0\xed\xea,b,1", None, "line 2: this is not text"),
        ((HEAD + "é,b,1\n").encode() + b"c\xff,b,1", None, "line 3: this is not text"),
        (
            workbook(x=[["debtor", "creditor", "amount"], ["a", "b", date(2024, 5, 1)]]),
            None,
            "line 2.*date",
        ),
        (b"PK\x03\x04junk", None, "not a readable xlsx"),
        (workbook(x=[[1]], y=[[2]]), None, "none is called 'debts'. Name the one"),
        (
            workbook(x=[["", "a", "b"], ["a", 0, "=1+1"], ["b", 1, 0]]),
            None,
            "line 2.*never calculated",
        ),
        (
            workbook(x=[["", "a", "b"], ["a", 0, "#REF!"], ["b", 1, 0]]),
            None,
            "sheet 'x', line 2: '#REF!'",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_refusals_name_the_file_the_line_and_the_cause(debts, banks, cause):
    with pytest.raises(ValueError, match=cause):
        read(debts, banks)


@pytest.mark.parametrize("rows", [None, "owes"])
def test_a_matrix_needs_its_direction(rows):
    with pytest.raises(ValueError, match=r'"owe".*"lend"'):
        read(",a,b\na,0,1\nb,2,0\n", rows=rows)


def test_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SIZE_LIMIT", 10**6)
    (tmp_path / "big.csv").write_bytes(b"x" * (10**6 + 1))
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 10**7)
    for source in (tmp_path / "big.csv", io.BytesIO(b"x" * 2 * 10**6), tmp_path / "bomb.xlsx"):
        with pytest.raises(ValueError, match="more than 1 MB"):
            cl.read_network(source)


def test_a_workbook_may_end_before_the_rows_of_banks_that_owe_nothing():
    net = read(workbook(x=[["a", "b", "c"], [0, 5, 2]]))
    assert (net.names, net.claims.tolist()) == (("a", "b", "c"), [0, 5, 2])


def test_a_matrix_has_at_most_one_column_of_totals():
    with pytest.raises(ValueError, match="2 rows of 4 amounts, for 2 banks"):
        read("0,5,5,5\n3,0,3,3\n", TWO)


@pytest.mark.parametrize(
    ("one", "other", "is_slip"),
    [
        ("Hazelwood", "Hazlewood", True),
        ("Hazelwood", "Hazlwood", True),
        ("Hazelwood", "Hazilwood", True),
        ("Hazelwood", "Hazelnuts", False),
        ("Hazelwood", "Hazyxwood", False),
    ],
)
def test_a_slip_is_one_letter_wherever_it_falls(one, other, is_slip):
    assert labels._one_slip_apart(one, other) == labels._one_slip_apart(other, one) == is_slip

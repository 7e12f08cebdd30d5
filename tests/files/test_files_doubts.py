"""A doubtful reading warns, and what the warning suggests settles it.

Everywhere else in the tests an `InputWarning` is an error, so clean files are held to silence.
"""

import io
import json
import re
import warnings

import pytest
from sheets import HEAD, LIST, TWO, debts_in, named, read, rewritten, workbook

import clearing as cl

ONE = HEAD + "a,b,50\n"
SUMS = ",a,b,c,Razem\na,0,1,2,3\nb,4,0,1,5\nc,2,2,0,4\nRazem,6,3,3,\n"


def hide_row(book):
    book["x"].row_dimensions[3].hidden = True


def hide_banks(book):
    book["banks"].sheet_state = "hidden"


def with_stored_zero(asks):
    data = workbook(x=[LIST, ["a", "b", "=5-5"], ["b", "a", 7]])
    data = rewritten(data, "</f><v />", "</f><v>0</v>")
    return data if asks else rewritten(data, 'fullCalcOnLoad="1"', "")


DOUBTS = {
    "comma": ("debtor;creditor;amount\na;b;3,400\nb;a;75\n", None, "'3,400' could be 3400", 78.4),
    "point": (workbook(x=[LIST, ["a", "b", "3.400"]]), None, "'3.400' could be 3400", 3.4),
    "padded": (HEAD + "a,b,3.400\nb,a,75\n", None, "'3.400' could be 3400", 78.4),
    "unused": (ONE, "bank,assets,Deposits\na,1,9\nb,2,0\n", "not used: those under 'Deposits'", 50),
    "claims": (ONE, "bank,assets\na,0\nb,50.1\n", "equal the banks' interbank claims", 50),
    "all assets": (ONE, "bank,assets (total)\na,9\nb,70\n", "include interbank claims", 50),
    "currency": (HEAD[:-1] + ",W\na,b,1,EUR\nb,a,9,CHF\n", None, "'CHF' here and 'EUR'", 10),
    "parts": (HEAD[:-1] + ",kind\na,b,9,All kinds\na,b,7,Loans\n", None, "'All kinds' here", 16),
    "dates": ("Jahr," + HEAD + "2020,a,b,1\n2021,a,b,2\n", None, "'2021' here and '2020'", 3),
    "code page": ((HEAD + "Dvořák,b,1\n").encode("cp1250"), None, "may be garbled", 1),
    "formula": (with_stored_zero(asks=True), None, "line 2: a formula has the stored value 0", 7),
    "total": (SUMS, None, "'Razem' are the sums of the others", 36),
    "subtotal": (HEAD + "a,b,2\na,c,3\na,Razem,5\n", None, "line 4.*'Razem' is the sum", 10),
    "world": (HEAD + "All others,a,9\nb,a,2\nc,a,3\n", None, "'All others' is more than", 14),
    "last column": (",a,b,gold\na,0,1,9\nb,2,0,8\n", None, "'gold' has no row", 20),
    "renamed": (",a,b,c AG\na,0,1,9\nb,2,0,8\nc,1,1,0\n", None, "'c' has no column", 22),
    "bank total": (ONE, TWO + "Total (all banks) 2020,3\n", "sums of other rows", 50),
    "scale": (HEAD[:-1] + " (USD k)\na,b,5", "bank,assets (USD)\na,1\nb,1", "units.*differ", 5),
    "money": (HEAD[:-1] + " (€ m)\na,b,5", "bank,assets ($m)\na,1\nb,1", "units.*differ", 5),
    "floats": (HEAD + "7,8.0,1\n8,7.0,1\n", None, "'8' and '8.0' are one number", 2),
    "split": (HEAD[:-1] + ",note\na,b,3,400\nb,a,5\n", None, "line 2: the rows differ", 8),
    "spill": (HEAD + "#SPILL!,b,1\n", None, "spreadsheet's error", 1),
    "rounded": (HEAD + "1.23457E+15,b,1\n", None, "banks may have merged", 1),
    "lone": (",c,a,b\na,1,0,2\nb,3,4,0\n", None, "'c' has no row of its own", 10),
    "corner": ("lender,a,b\na,0,1\nb,2,0\n", None, 'goes against rows="owe"', 3),
    "filter": (
        workbook(hide_row, x=[LIST, ["a", "b", 1], ["b", "a", 2]]),
        None,
        "line 3: this row is hidden",
        3,
    ),
    "hidden": (
        workbook(hide_banks, x=[LIST, ["a", "b", 1]], banks=[["bank", "assets"], ["a", 1]]),
        None,
        "is hidden, so it was passed over",
        1,
    ),
    "beside": (HEAD[:-1] + ",,bank,assets\na,b,5,,a,1\n", None, "beside the debts", 5),
}


@pytest.mark.parametrize("case", DOUBTS)
def test_it_loads_as_before_with_one_warning_whose_advice_works(case):
    debts, banks, cause, total = DOUBTS[case]
    with pytest.warns(cl.InputWarning, match=cause) as caught:
        net = read(debts, banks)
    (warning,) = caught
    assert net.owed.sum() == pytest.approx(total)
    assert warning.filename.endswith("sheets.py")
    advice = re.findall(r'(columns|decimal|encoding)=(\{.*?\}|".*?")', str(warning.message))
    assert bool(advice) == (list(DOUBTS).index(case) <= list(DOUBTS).index("code page"))
    for argument, value in advice[-1:] if "total_assets" in str(advice) else advice:
        heading = "Deposits" if case == "unused" else "assets"
        read(debts, banks, **{argument: json.loads(value.replace("...", heading))})


def test_what_is_stated_changes_the_reading():
    assert read(DOUBTS["comma"][0], decimal=".").owed.sum() == 3475
    assert read(DOUBTS["point"][0], decimal=",").owed.sum() == 3400
    assert read(DOUBTS["code page"][0], encoding="cp1250").names[0] == "Dvořák"
    assert read(*DOUBTS["unused"][:2], columns={"outside_debt": "deposits"}).owed[0] == 59
    listed = "bank,assets\na,1\nb,1\nc,1\nRazem,1\n"
    assert read(SUMS, listed).owed.sum() == 36
    assert read(DOUBTS["subtotal"][0], listed).owed.sum() == 10


def test_amounts_at_year_end_are_amounts_and_a_year_is_not():
    with pytest.warns(cl.InputWarning, match="those under 'Deposits at year-end'[.]"):
        read(ONE, "bank,assets,Deposits at year-end,Year\na,1,9,2024\nb,2,0,2024\n")


def test_a_hidden_sheet_is_never_read():
    def hide_debts(book):
        book["debts"].sheet_state = "hidden"

    data = workbook(hide_debts, debts=[LIST, ["a", "b", 9]], now=[LIST, ["a", "b", 1]])
    assert debts_in(read(data)) == {("a", "b"): 1}
    with pytest.warns(cl.InputWarning):
        assert not read(DOUBTS["hidden"][0]).assets.any()


def test_tables_side_by_side_can_both_be_read():
    file = named(HEAD[:-1] + ",,bank,assets\na,b,5,,a,1\n,,,,b,2\n", "both.csv")
    net = cl.read_network(file, file)
    assert (debts_in(net), net.assets.tolist()) == ({("a", "b"): 5}, [1, 2])


def test_the_other_file_shows_the_decimal_mark_if_it_has_the_same_separator():
    assert read("debtor;creditor;amount\na;b;2.5", "bank;assets\na;7,250\nb;1").assets[0] == 7250
    assert read("debtor;creditor;amount\na;b;2.500", "bank;assets\na;7,5\nb;1").owed[0] == 2500
    assert read(HEAD + "a,b,2.501", "bank;assets\na;7,5\nb;1").owed[0] == 2.501


@pytest.mark.parametrize(
    ("debts", "banks"),
    [
        (HEAD + "a,b,1.234\nb,a,5\n", None),
        (HEAD[:-1] + ",due\na,b,1,2025-01-01\na,b,2,2025-02-01\n", None),
        (HEAD[:-1] + ",date,currency\na,b,1,2025-01-01,EUR\nb,a,2,2025-02-01,eur\n", None),
        (HEAD[:-1] + ",Business unit\na,b,1,Retail\nb,a,2,Markets\n", None),
        (HEAD[:-1] + ",kind\na,b,1,Total\nb,a,2,Total\n", None),
        (HEAD + "a,b,1\na,c,2\na,d,3\nb,d,1\n", None),
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", None),
        ((HEAD + "Société Générale,Länsförsäkringar,1\n").encode("cp1252"), None),
        (HEAD[:-1] + " (EUR m)\na,b,5", "id,bank,assets (€ million),country\n1,a,1,FR\n2,b,1,DE"),
        (ONE, "bank,assets,outside_debt\na,365,400,\nb,1,2,\n"),
        (with_stored_zero(asks=False), None),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_near_misses_are_silent(debts, banks):
    with warnings.catch_warnings(action="error"):
        assert read(debts, banks).owed.any()


def test_a_warning_comes_again_when_its_line_runs_again():
    with warnings.catch_warnings(record=True, action="default") as caught:
        for _ in range(2):
            cl.read_network(io.StringIO(DOUBTS["comma"][0]))
    assert len(caught) == 2

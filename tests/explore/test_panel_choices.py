"""The panel's lists mean what they say, and its shock and ranking follow them."""

from unittest.mock import patch

import pandas as pd
import pytest
from panel import COMMA, HAS_LENT, MISSING, OWES, ROUNDING, User, workbook
from panel_files import BANKS, DEBTS, GERMAN, MATRIX, ODD_BANKS, TOTALS

import clearing as cl
from clearing.explore._workbench import rules, shelf


def test_uploading_the_debts_again_keeps_the_roles_of_the_banks():
    user = User().uploads(debts=DEBTS, banks=BANKS).picks(total_assets="assets")
    assert user.uploads(debts=DEBTS).bench.network.assets.tolist() == [102, 10, 15, 0]
    assert "What you chose for total_assets holds" in user.sees


def test_a_corrected_file_keeps_its_answers():
    user = (
        User()
        .uploads(debts=GERMAN)
        .picks(debtor="Von", creditor="An", amount="Höhe", decimal=COMMA)
    )
    assert (
        "3 banks and 3 debts between them, 2,190.00"
        in user.uploads(debts=GERMAN.replace("800", "900")).sees
    )


def test_another_encoding_sets_aside_only_the_answers_whose_headings_change():
    user = User().uploads(debts="Dłużnik,Komu,Ile\nAsh,Elm,5\n".encode("cp1250"))
    garbled = user.lists["debtor"].options[1][0]
    user.picks(debtor=garbled, creditor="Komu", amount="Ile", encoding="central Europe")
    assert "for debtor does not apply" in user.sees and user.must_answer == {"debtor"}
    assert user.picks(debtor="Dłużnik").bench.network.owed[0] == 5


@pytest.mark.parametrize(("label", "ash_owes"), [(OWES, 70), (HAS_LENT, 8)])
def test_the_labels_for_a_matrix_mean_what_they_say(label, ash_owes):
    assert User().uploads(debts=MATRIX).picks(rows=label).bench.network.owed[0] == ash_owes


def test_the_labels_for_a_gap_mean_what_they_say():
    user = User().uploads(totals=TOTALS)
    assert user.picks(gap=ROUNDING).bench.network.claims == pytest.approx([4, 6, 10, 4, 9])
    assert "Every claim was multiplied by 2, which is more than rounding" in user.sees
    assert user.picks(gap=MISSING).bench.network.claims == pytest.approx([2, 3, 5, 2, 21])
    assert user.bench.network.owed == pytest.approx([15, 4, 8, 6, 0])
    slightly = TOTALS.replace("Oak,4,2", "Oak,4,14.1")
    assert "multiplied by 0.99585" in user.uploads(totals=slightly).picks(gap=ROUNDING).sees


def test_a_workbook_with_its_own_titles():
    user = User().uploads(debts=workbook(Loans=DEBTS, Books=BANKS))
    assert "'Loans', 'Books'" in user.sees and "list: debts sheet" in user.sees
    assert "list: banks sheet" in user.takes(debts="debts.xlsx, sheet 'Loans'").sees
    assert user.takes(banks="debts.xlsx, sheet 'Books'").bench.network.assets.tolist() == [
        110,
        80,
        60,
        0,
    ]
    assert "3 banks and 3 debts between them, 123.00 in all. They owe 85.00 outside" in user.sees


def test_a_doubt_shows_only_the_list_that_would_settle_it():
    user = User().uploads(debts=DEBTS, banks=ODD_BANKS)
    assert user.sees.startswith("Not read yet. No column is known for bank, assets.")
    assert user.picks(bank="Wer", assets="Kasse in Euro").lists_in_view == {"outside_debt"}
    user.loader.unfold.value = True
    assert user.lists_in_view == set(user.lists)


def test_the_ranking_tries_those_with_the_largest_gaps_and_says_so():
    rich = range(40)
    debts = "".join(f"r{k},S,1\n" for k in rich) + "X,Y,50\nY,Z,50\nZ,S,50\n"
    banks = "".join(f"r{k},100\n" for k in rich) + "X,50\nY,0\nZ,0\nS,0\n"
    user = User().uploads(debts=f"debtor,creditor,amount\n{debts}", banks=f"bank,assets\n{banks}")
    assert "X loses 50.00. Pro-rata: 150.00 unpaid" in user.sees
    assert "The ranking tried 30 of 41 banks" in user.sees
    assert "ranking" not in User().sees
    user.uploads(
        debts=f"debtor,creditor,amount\n{debts}W,S,400\n", banks=f"bank,assets\n{banks}W,400\n"
    )
    assert list(user.bench.ranking.index[:2]) == ["W", "X"]


def test_a_common_shock_spares_negative_assets_and_the_missing_banks():
    senior = User().uploads(debts=DEBTS, banks="bank,assets\nAsh,90\nElm,-6\nFir,4\n")
    assert senior.shocks("every bank", 50).bench.shocked.assets.tolist() == [45, -6, 2]
    more_claims = User().uploads(totals=TOTALS.replace("Oak,4,2", "Oak,4,17")).picks(gap=MISSING)
    assert more_claims.shocks("every bank", 50).bench.shocked.assets == pytest.approx(
        [10, 4.5, 4, 2.5, 3]
    )
    assert "outside" not in more_claims.bench.ranking.index


def test_the_shock_outlasts_a_new_reading_or_is_set_aside_with_a_word():
    user = User().uploads(debts=DEBTS, banks=BANKS).shocks("Fir", 25)
    assert "Fir loses 15.00" in user.uploads(debts=DEBTS.replace("70", "60")).sees
    user.uploads(banks=BANKS.replace("Fir,60", "Fir,0"))
    assert "Your shock was set aside, as Fir cannot be hit here" in user.sees


def test_nothing_is_surveyed_or_cleared_twice(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    user = User()
    with patch.object(shelf, "survey", wraps=shelf.survey) as survey:
        user.uploads(debts=DEBTS, banks=BANKS).picks(total_assets="assets").shocks("Elm", 40)
    with patch.object(rules, "clear_optimal", wraps=cl.clear_optimal) as clear:
        assert user.bench.shocked.assets[1] == 6
        user.answer.save.click()
    assert (survey.call_count, clear.call_count) == (2, 0)

    book = pd.read_excel("clearing-1.xlsx", sheet_name=None, index_col=0)
    assert book["assumptions"]["value"]["% of cash lost"] == 40
    assert book["banks"].loc["Elm", ["assets before the shock", "assets"]].tolist() == [10, 6]

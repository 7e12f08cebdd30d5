"""Whatever the order of uploads and choices, the panel reads what it says, and loses nothing."""

import random
import re
import warnings
from unittest.mock import patch

import pandas as pd
import pytest
from panel import COMMA, HAS_LENT, MISSING, OWES, ROUNDING, User, workbook

import clearing as cl
from clearing.explore._workbench import scenario, tables

DEBTS = "debtor,creditor,amount\nAsh,Elm,70\nElm,Fir,45\nFir,Ash,8\n"
GERMAN = "Von;An;Höhe\nAsh;Elm;1.200\nElm;Fir;800\nFir;Ash;90\n"
MATRIX = ",Ash,Elm,Fir\nAsh,0,70,0\nElm,0,0,45\nFir,8,0,0\n"
BANKS = "bank,assets,outside_debt\nAsh,110,30\nElm,80,15\nFir,60,40\n"
ODD_BANKS = 'Wer,"Kasse\nin Euro",Einlagen\nAsh,95,3\nElm,80,15\nFir,61,40\n'
TOTALS = (
    "bank,owed,claims,assets,outside_debt\nAsh,9,2,20,6\nElm,4,3,9,0\nFir,7,5,8,1\nOak,4,2,5,2\n"
)
FILES = {
    "debts": [
        DEBTS,
        DEBTS.replace("70", "71.5"),
        GERMAN,
        GERMAN.encode("cp1252"),
        MATRIX,
        BANKS,
        b"%PDF-",
        workbook(debts=DEBTS, banks=BANKS),
        workbook(Loans=DEBTS, Books=ODD_BANKS, Old=DEBTS.replace("45", "4")),
    ],
    "banks": [BANKS, BANKS.replace("110", "99"), ODD_BANKS, DEBTS, workbook(A=BANKS, B=ODD_BANKS)],
    "totals": [TOTALS, TOTALS.replace("Oak,4,2", "Oak,4,14"), workbook(Notes=BANKS, Sums=TOTALS)],
}
# What a person who knows the files would mostly pick.
SENSIBLE = {
    "debtor": ["Von", "debtor"],
    "creditor": ["An", "creditor"],
    "amount": ["Höhe", "amount"],
    "bank": ["Wer", "bank"],
    "assets": ["Kasse in Euro", "assets"],
    "total_assets": ["assets"],
    "outside_debt": ["Einlagen"],
    "debts sheet": ["Loans", "Old"],
    "totals sheet": ["Sums"],
}


def pick_something(user, rng):
    user.loader.unfold.value = True
    key = rng.choice(sorted(user.must_answer if rng.random() < 0.8 else []) or sorted(user.lists))
    labels = [label for label, _ in user.lists[key].options]
    sensible = [label for label in labels if label in SENSIBLE.get(key, labels[1:])]
    label = rng.choice(sensible if sensible and rng.random() < 0.9 else labels)
    is_a_change = label != user.lists[key].label
    user.lists[key].label = label
    if is_a_change and not label.startswith("("):
        assert user.choices[key] == label
    return key


def assert_same(net, other):
    assert net.table().equals(other.table())
    assert (net.liabilities != other.liabilities).nnz == 0


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in range(1, 8))]
)
def test_any_order_of_uploads_and_choices(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng, user, compared = random.Random(seed), User().uploads(debts=DEBTS), 0
    for _ in range(40):
        before, changed = user.choices, None
        if rng.random() < (0.1 if user.must_answer else 0.55):
            slot = rng.choice(["debts", "debts", "banks", "banks", "totals"])
            user.uploads(**{slot: rng.choice(FILES[slot])})
        else:
            changed = pick_something(user, rng)

        set_aside = re.findall(r"What you chose for ([\w, ]+) has been set aside", user.sees)
        for key in set(before) - {changed}:
            is_kept = user.choices.get(key) == before[key] or (
                changed == "encoding" and key in user.choices
            )
            assert is_kept or key in ", ".join(set_aside).split(", "), key
        assert user.choices.keys() == user.loader.tables.answers.keys()
        assert "columns=" not in user.sees and "\\n" not in user.sees
        if not user.sees.startswith("Nothing was read"):
            with warnings.catch_warnings(action="ignore", category=cl.InputWarning):
                assert_same(user.runs_the_call(tmp_path), user.bench.network)
            compared += 1
    assert compared >= 5


def test_uploading_the_debts_again_keeps_the_roles_of_the_banks():
    user = User().uploads(debts=DEBTS, banks=BANKS).picks(total_assets="assets")
    assert user.uploads(debts=DEBTS).bench.network.assets.tolist() == [102, 10, 15, 0]
    assert "What you chose for total_assets still holds" in user.sees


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
    assert "for debtor has been set aside" in user.sees and user.must_answer == {"debtor"}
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
    assert user.must_answer == {"debts sheet"} and "'Loans', 'Books'" in user.sees
    assert user.picks(debts_sheet="Loans").must_answer == {"banks sheet"}
    assert user.picks(banks_sheet="Books").bench.network.assets.tolist() == [110, 80, 60, 0]
    assert "3 banks and 3 debts between them, 123.00 in all. They owe 85.00 outside" in user.sees


@pytest.mark.parametrize(
    ("files", "said"),
    [
        (
            {"debts": BANKS, "banks": DEBTS},
            "debts.csv seems to hold banks. If so, upload it with the button 'banks'",
        ),
        ({"debts": DEBTS, "banks": DEBTS}, "banks.csv seems to hold debts"),
        ({"debts": TOTALS}, "with the button 'totals'"),
        ({"totals": DEBTS}, "with the button 'debts'"),
    ],
)
def test_a_file_in_the_wrong_slot_is_sent_to_the_right_button(files, said):
    sees = User().uploads(**files).sees
    assert said in sees[:130] and "read_totals" not in sees


def test_a_doubt_shows_only_the_list_that_would_settle_it():
    user = User().uploads(debts=DEBTS, banks=ODD_BANKS)
    assert user.sees.startswith("Nothing was read. Choose below: bank, assets.")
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
    with patch.object(tables, "survey", wraps=tables.survey) as survey:
        user.uploads(debts=DEBTS, banks=BANKS).picks(total_assets="assets").shocks("Elm", 40)
    with patch.object(scenario, "clear_optimal", wraps=cl.clear_optimal) as clear:
        assert user.bench.shocked.assets[1] == 6
        user.answer.save.click()
    assert (survey.call_count, clear.call_count) == (2, 0)

    book = pd.read_excel("clearing-1.xlsx", sheet_name=None, index_col=0)
    assert book["assumptions"]["value"]["% of cash lost"] == 40
    assert book["banks"].loc["Elm", ["assets before the shock", "assets"]].tolist() == [10, 6]


def test_following_the_advice_moves_a_file_to_its_slot():
    assert "banks.csv are no longer read" in User().uploads(banks=DEBTS).uploads(debts=DEBTS).sees
    user = User().uploads(debts=BANKS).uploads(banks=BANKS)
    assert "Add the debts" in user.sees and "seems to hold" not in user.sees


def test_banks_that_leave_with_their_workbook_are_mentioned():
    user = User().uploads(debts=workbook(debts=DEBTS, banks=BANKS)).uploads(debts=DEBTS)
    assert "The banks in debts.xlsx are no longer read" in user.sees


@pytest.mark.parametrize("first", [["debts"], ["debts", "banks"], ["banks", "debts"]], ids=str)
@pytest.mark.parametrize("again", ["debts", "banks"])
def test_an_edited_workbook_replaces_every_table_of_its_old_self(first, again):
    user = User()
    for button in first:
        user.uploads("group.xlsx", **{button: workbook(Loans=DEBTS, Books=BANKS)})
    user.picks(debts_sheet="Loans").picks(banks_sheet="Books")
    edited = workbook(Loans=DEBTS.replace("70", "64"), Books=BANKS.replace("80", "83"))
    net = user.uploads("group.xlsx", **{again: edited}).bench.network
    assert (net.liabilities[0, 1], net.assets[1]) == (64, 83)
    assert "now come from this group.xlsx too" in user.sees and "no longer" not in user.sees


def test_one_text_file_can_hold_both_tables():
    both = "debtor,creditor,amount,bank,assets\nAsh,Elm,7,Ash,5\nElm,Ash,1,Elm,2\n"
    user = User().uploads("all.csv", debts=both).uploads("all.csv", banks=both)
    net = user.uploads("all.csv", banks=both.replace("7,Ash,5", "8,Ash,6")).bench.network
    assert (net.owed[0], net.assets[0]) == (8, 6)

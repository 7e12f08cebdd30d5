import pytest
from pictures import assert_nothing_cut_off, texts

from clearing.explore import sandbox

RULES = ["pro-rata", "optimal", "squared"]
LOOP = "Ash owes Elm 40\nElm owes Ash 40\nAsh owes outside 20"


def test_each_rule_and_the_verdict():
    explorer = sandbox("A owes B 10\nB owes C 10\nA owes C 10\nA has 10", RULES)
    assert explorer.caption == (
        "Pro-rata: loss 15.00, 2 in default. Optimal: loss 10.00, 1 in default. "
        "Squared: loss 13.33, 2 in default. The pro-rata answer is unique. Banks: A, B, C."
    )
    explorer.controls["lines"].value = "A owes B 4\nB owes A 6\nC owes A 1"
    assert "not unique: A, B could all pay less" in explorer.caption


def test_names_may_be_anything_and_spacing_is_free():
    explorer = sandbox("# mine\n\n Bank  of $x$ OWES Société 2 1e1.\nBank of $x$ has 2.5")
    assert explorer.caption == (
        "Pro-rata: loss 7.50, 1 in default. The pro-rata answer is unique. "
        "Banks: Bank of $x$, Société 2."
    )
    assert {"Bank of $x$", "Société 2", "2.5\nof 10"} <= set(texts(explorer.figure))
    assert_nothing_cut_off(explorer.figure)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Elm ows Ash 2", 'write a debt as "Ash owes Elm 40"'),
        ("Elm owes Ash", "write a debt as"),
        ("Elm owes Ash 1,200", '"1,200" is not an amount'),
        ("Elm has nan", '"nan" is not an amount'),
        ("Elm owes Ash -2", "cannot be negative"),
        ("Elm owes Elm 2", "cannot owe itself"),
        ("elm owes Ash 2", 'the same as "Elm"'),
        ("Ash has 2", "given twice"),
        ("Elm owes Ash 2, Fir owes Elm 3", "a line of its own"),
    ],
)
def test_a_mistyped_line_is_named(line, cause):
    caption = sandbox(f"Ash owes Elm 4\n\nAsh has 1\n{line}").caption
    assert f'Line 4, "{line}": ' in caption
    assert cause in caption


@pytest.mark.parametrize(
    ("line", "doubt"),
    [
        ("Elm owes Ahs 2", 'Line 2 makes a bank "Ahs": did you mean "Ash"?'),
        ("Ash owes Elm 1 200", 'Line 2 makes a bank "Elm 1": did you mean "Elm 1200"?'),
        ("Ash owes Fir 12 000 500.5", 'Line 2 makes a bank "Fir 12 000": did you mean "Fir 12000'),
        ("Ash owes to Fir 40", 'Line 2 makes a bank "to Fir": did you mean "Fir"?'),
        ("Oak also owes Fir 20", 'Line 2 makes a bank "Oak also": did you mean "Oak"?'),
        ("Ash owes Elm EUR 20", 'Line 2 makes a bank "Elm EUR": did you mean "Elm"?'),
        ("Bank 1 owes Bank 2 300", "Pro-rata: loss 304.00"),
        ("Toronto Dominion owes Ashford 3", "Pro-rata: loss 7.00"),
        ("Oak has 2", 'Line 2 gives cash to "Oak", which is in no debt.'),
        ("Ash owes Elm 1", "Line 2 adds to an earlier debt"),
        ("Ash has -1", "Only pro-rata is shown"),
        ("Bank 1 owes Bank 2 3", "Pro-rata: loss 7.00"),
    ],
)
def test_a_doubtful_line_is_cleared_and_remarked_on(line, doubt):
    caption = sandbox(f"Ash owes Elm 4\n{line}", RULES).caption
    assert caption.startswith(doubt)
    assert "Pro-rata: loss" in caption


def test_an_empty_box_says_what_to_type():
    assert 'Type a debt as "Ash owes Elm 40"' in sandbox().caption


def test_an_unknown_rule_is_refused():
    with pytest.raises(ValueError, match="'squared'"):
        sandbox(LOOP, ["fair"])


@pytest.mark.parametrize("banks", ["Elm and Fir", "Elm, Fir"])
def test_a_debt_to_several_banks_is_refused(banks):
    assert f'"{banks}" reads as several banks' in sandbox(f"Ash owes {banks} 10").caption
    assert "loss 10.00" in sandbox("Ash owes Brand & Sandford 10").caption


def test_a_repeated_debt_is_added_to_the_first():
    caption = sandbox("Ash owes Elm 40\nElm owes Ash 3\nAsh owes Elm 7\nAsh has 5").caption
    assert caption.startswith("Line 3 adds to an earlier debt of Ash to Elm. Pro-rata: loss 39.00")


@pytest.mark.parametrize("habit", ["{} owes to Elm 40", "{} owes Elm 1 200"])
def test_a_misreading_that_is_repeated_is_still_asked_about(habit):
    caption = sandbox("\n".join(habit.format(debtor) for debtor in ("Ash", "Fir"))).caption
    assert caption.count('did you mean "Elm') == 1

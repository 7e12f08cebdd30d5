"""Each cell that invites an edit gets some, and what the notebook then shows is true."""

import re
from itertools import zip_longest

import pytest
from pictures import bars, unseen_marks
from running import NUMBERS, Session, code_of, session_of

import clearing as cl
from clearing.plots._captions import EDITED

pytestmark = pytest.mark.slow

ROWS = """[
    [0, 180, 0, 0, 180],  # Ash owes Elm 180, and the outside sector 180
    [0, 0, 100, 0, 100],
    [90, 0, 0, 100, 50],
    [150, 0, 0, 0, 150],
    [0, 0, 0, 0, 0],
]"""
NAMES, CASH, SHOCK = (
    '["Ash", "Elm", "Fir", "Oak", "outside"]',
    "[121, 21, 150, 204, 0]",
    '"Fir", 20',
)
SIX = [
    [0, 180, 0, 0, 7.3, 180],
    [0, 0, 100, 0, 0, 100],
    [90, 0, 0, 100, 30, 50],
    [150, 0, 0, 0, 0, 150],
    [0, 40.1, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0],
]
DEEPER = ROWS.replace("0, 180, 0, 0", "0, 200, 0, 0")
PUZZLE = '{("Elm", "outside"): 10}'
LEAK = "cl.examples.slow_leak()"
FIVE = 'cl.examples.five_nodes().with_assets({"Fir": 130})'
BILLIONS = "cl.Network([[0, 4e9, 2e9], [4e9, 0, 1e9], [0, 0, 0]], [5e8, 1e8, 0])"
EFFORT = '"runs": 10, "n": 30'
NETTED = '[2, 10, "bank-like"], 100'

EDITS = {
    "01 one debt": {"[90, 0, 0, 100, 50]": "[95.1, 0, 0, 100, 50]", "121 + extra": "100 + extra"},
    "01 the puzzle solved": {PUZZLE: '{("Fir", "outside"): 10}', ROWS: DEEPER, SHOCK: '"Fir", 0'},
    "01 the puzzle nearly solved": {PUZZLE: '{("Fir", "outside"): 9.999}', SHOCK: '"Ash", 9'},
    "01 beyond the cash": {SHOCK: '"Elm", 500', CASH: "[0, 21, -5, 204, 0]"},
    "01 a new bank": {
        NAMES: '["Ash", "Elm", "Fir", "Oak", "Yew", "outside"]',
        ROWS: str(SIX),
        CASH: "[121, 21, 150, 204, 3, 0]",
    },
    "01 other banks, leaking slowly": {
        NAMES: '["Łódź", "$B$", "C"]',
        ROWS: "[[0, 1000, 0.1], [1000, 0, 0], [0, 0, 0]]",
        CASH: "[0.02, 0, 0]",
        SHOCK: '"Łódź", 0.01',
    },
    "02 no cash": {
        "pair = two_banks(mutual=(6, 4), outside=(2, 4), cash=(2, 1))": (
            "pair = two_banks((60.1, 4.3), (0, 0), (0, 0))"
        ),
        "-np.array([100, 1, 1, 1, 1]) @ x": "x[0] - cp.sum(x[1:])",
        '[("Bay", "Ash", 2)]': '[("Bay", "Ash", 2), ("Oak", "Box", 0.3), ("Ash", "Elm", 1.1)]',
    },
    "02 both pay in full": {
        "cash=(2, 1))": "cash=(50, 4))",
        '"Bay", "Ash", 2)': '"Ash", "Bay", 2)',
    },
    "03 unique": {
        "= 4, 6": "= 0.3, 70",
        "example_2 = cl.examples.sixteen_nodes()": (
            'example_2 = cl.examples.sixteen_nodes().with_assets({"3": 0, "13": 1})'
        ),
    },
    "03 no cash": {
        "example_2 = cl.examples.sixteen_nodes()": (
            "example_2 = cl.examples.sixteen_nodes().with_assets(np.zeros(16))"
        )
    },
    "04 no loss": {FIVE: "cl.examples.five_nodes()", '"US"\n': '"AT"\n', '"Fir": 70': '"Fir": 150'},
    "04 billions": {FIVE: BILLIONS, '"Fir": 70': '"Fir": 85'},
    "04 Germany": {'{"Fir": 130}': '{"Elm": 1}', '"US"\n': '"DE"\n', '"Fir": 70': '"Fir": 100'},
    "04 at a kink": {'"Fir": 70': '"Fir": 140'},
    "04 Elm is short too": {'"Fir": 70': '"Fir": 170, "Elm": 0, "Oak": 20'},
    "04 other banks": {FIVE: LEAK, '"US"\n': '"JP"\n', '"Fir": 70': '"Fir": 0'},
    "05 small": {
        "50, 10, np.random.default_rng(0)), beta=0.05": "9, 2, np.random.default_rng(5)), beta=0.6",
        "[0, 1, 2, 3, 4, *range(5, 36, 5)]": "[6, 12.5]",
        '"shocks": range(1, 6), "n": 50': '"shocks": [2, 7], "n": 20',
        "plan, runs=50": "plan, runs=3",
    },
    "05 large shocks": {
        "beta=0.05)": "beta=0.5)",
        "[0, 1, 2, 3, 4, *range(5, 36, 5)]": "[1, 10, 35]",
        '"shocks": range(1, 6)': '"shocks": [5, 10, 25]',
        "plan, runs=50": "plan, runs=5",
    },
    "05 no debts": {
        "random_debts(50, 10,": "random_debts(50, 0,",
        "[0, 1, 2, 3, 4, *range(5, 36, 5)]": "[0]",
        "plan, runs=50": "plan, runs=1",
    },
    "06 other banks": {"ranking.index[1:3]": '["Maple"]', "(1, 0.9, 0.6)": "(0,)"},
    "06 larger shocks": {"np.arange(0, 31, 1.5)": "[100, 2, 60]", "= 0.9, 50": "= 0.5, 3"},
    "07 no shock": {
        '{"Fir": 130}': "{}",
        "= 30, 0": "= 3, 0",
        "seed=7": "seed=1",
    },
    "07 no cash": {
        '{"Fir": 130}': '{"Fir": 0, "Ash": 3.3}',
        "= 30, 0": "= 1, 4",
    },
    "08 a deep shock": {
        '{"Fir": 130}': '{"Fir": 0, "Oak": 203.9}',
        "M=180),": 'M=180), "tiny": errors(net, 300, M=1),',
        '"the four banks": net,': '"slow": cl.examples.slow_leak().with_assets([0.09, 0, 0]),',
    },
    "08 no shock": {'{"Fir": 130}': "{}"},
    "09 other debts": {
        "[14.2, 0, 0, 4, 0]": "[0, 0, 0, 0, 0]",
        "[27.0, 0, 18, 11, 0]), 25": "[270, 0, 18, 0, 3]), 260",
        '[3, 20, "bank-like"], 60': "[0, 4], 2",
    },
    "09 no shock": {"0]), 25": "0]), 0", '[3, 20, "bank-like"], 60': '["bank-like"], 2'},
    "10 four banks": {
        ', "Yew", "Bay"], 100, 10': "], 20, 7.5",
        "[[0, 10, 0, 0], [10, 0, 10, 0], [0, 0, 0, 10], [10, 0, 0, 0]]": "[[0, 1.5], [4, 0]]",
        NETTED: "[0, 1], 3",
    },
    "10 eight banks": {'"Bay"], 100, 10': '"Bay", "Box", "Fig"], 100, 20', NETTED: "[5], 2"},
    "11 no recovery": {
        "130}), 0.9": "0}), 0",
        "[0, 0.3, 0.6, 0.8, 0.9, 1]": "[0, 0.4]",
        EFFORT: '"runs": 2, "n": 10',
        "[0, 0]]), 0.5": "[-5, 1]]), 9",
    },
    "13 other claims": {
        "[100, 200, 300]": "[7e9, 1.5, 40, 40]",
        '[3, 20, "bank-like"], 50': "[0, 5], 2",
    },
    "12 interest": {"Ash_Elm=20": "Ash_Elm=3, Oak_Fir=70", "Oak_Bay=10), 1": "Bay_Ash=4), 1.1"},
    "12 three classes, three banks": {
        "Ash_Elm=20)]": "Ash_Elm=20), matrix(4, Ash_Fir=5)]",
        "6, Ash_Elm=10, Ash_Fir=10, Elm_Oak=10, Fir_Yew=10, Oak_Bay=10": "3, Ash_Elm=9, Elm_Fir=4",
    },
}
# What an edit must lead to, besides running.
SAID = {
    "01 the puzzle solved": ["clears: True", "These payments clear:"],
    "01 the puzzle nearly solved": ["clears: False", "do not clear. Bank Fir breaks limited"],
    "01 beyond the cash": ["it starts at 21, not 500", "falls on nobody shown"],
    "04 Germany": ["a shock to DE fells", f"{EDITED} Under pro-rata all four"],
    "05 large shocks": [f"{EDITED} G is the extra loss"],
    "09 no shock": ["here they agree on who falls"],
    "10 four banks": ["leaves debts of 2.5, and starting with the pairs leaves 2.5."],
    "02 no cash": ["hundredfold: ends at p*: False"],
    "04 billions": ["cvxpy and the helper differ by 0.00% of"],
    "06 larger shocks": ["7 banks fail, which is over most_failed"],
    "07 no cash": ["from one run"],
    "08 a deep shock": ["slow: over 5000"],
    "12 three classes, three banks": ["pays class 3"],
}
# How the captions begin that hold for any input, and so may stay as they are over a new picture.
ALWAYS_TRUE = (
    "The payments that both banks can afford form the polygon D.",
    "With no cash at all, a closed group can still pay.",
    "For this pair with no cash, a whole segment",
    "A common shock does nothing until",
    # These are computed, and may come out as they did.
    "Round ",
    "Totals do not say who falls next.",
)


def invites(source):
    return "# Yours to change" in source


def edited(case, changes=None):
    sources = code_of(case[:2])
    for old, new in (changes or EDITS[case]).items():
        (k,) = [k for k, source in enumerate(sources) if invites(source) and old in source]
        sources[k] = sources[k].replace(old, new)
    return sources


@pytest.mark.parametrize("case", EDITS)
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_an_edited_notebook_shows_what_is_so(case):
    session = Session(edited(case))
    assert session.outputs != session_of(case[:2]).outputs
    assert not [e.caption for e in session.explorers if "cannot be" in e.caption]
    printed = "\n".join(line for output in session.outputs for line in output)
    assert not re.findall(r".*\b(?:inf|nan|NaN)\b.*|.*\d{4}% ±.*", printed)
    for said in SAID.get(case, ()):
        assert said in printed
    for before, after in zip(session_of(case[:2]).pictures, session.pictures, strict=True):
        for old, new in zip_longest(before, after):
            if new and (not old or new.pixels != old.pixels):
                assert unseen_marks(new.figure) == [], new.caption
                is_kept = old and new.caption == old.caption
                assert not is_kept or new.caption.startswith(ALWAYS_TRUE)
    for explorer in session.explorers:
        assert unseen_marks(explorer.figure) == [], explorer.caption


@pytest.mark.parametrize("number", NUMBERS)
def test_our_own_numbers_never_pass_for_a_readers(number):
    assert EDITED not in str(session_of(number).outputs)


def test_with_no_shock_nothing_is_lost_to_it():
    session = Session(edited("01 the puzzle solved"))
    assert cl.clear_pro_rata(session.names["calm"]).loss > 0
    (picture,) = [p for shown in session.pictures for p in shown if "vanishes" in p.caption]
    (ax,) = picture.figure.axes
    assert {*bars(ax, "owners").values(), *bars(ax, "depositors").values()} == {(0, 0)}


@pytest.mark.parametrize(
    ("number", "changes", "cause"),
    [
        ("01", {PUZZLE: '{("Fri", "outside"): 10}'}, "Fri and outside must both be among"),
        ("01", {PUZZLE: '{("Elm", "Ash"): 10}'}, "Elm owes Ash 0, so cannot hold back 10"),
        ("03", {"= 4, 6": "= 0, 6"}, "each bank must owe the other"),
        ("04", {'"US"\n': '"UK"\n'}, "'GB'"),
        ("05", {"beta=0.05)": "beta=1)"}, "beta is a share"),
        ("05", {"beta=0.05)": "beta=5)"}, "beta is a share"),
        ("12", {"Oak_Bay=10), 1": "Oak_Bay=10), 0.1"}, "1.1 for 10% a day"),
        ("02", {"cash=(2, 1))": "cash=(-1, 0.5))"}, "Cash cannot be negative"),
        ("09", {"0]), 25": "0]), 260"}, "Ash can lose from 0 to its cash of 27, not 260"),
        ("10", {"100, 10\n": "100, 0\n"}, "a positive buffer"),
        (
            "11",
            {"[[20, 0], [0, 0], [0, 30]": "[[0, 0], [0, 0], [0, 0]", EFFORT: '"runs": 1, "n": 10'},
            "Nobody holds",
        ),
        ("12", {"[26, 17, 19, 17]": "[26, 17, 19]"}, "must be for the same banks"),
    ],
    ids=lambda value: f"{value} refused" if value in NUMBERS else "",
)
def test_an_edit_that_cannot_work_gets_a_sentence(number, changes, cause):
    with pytest.raises(ValueError, match=cause):
        Session(edited(number, changes))


@pytest.mark.parametrize("number", NUMBERS)
def test_every_invitation_is_tried(number):
    versions = [edited(case) for case in EDITS if case.startswith(number)]
    invitations = [(k, source) for k, source in enumerate(code_of(number)) if invites(source)]
    assert invitations
    assert [source for k, source in invitations if all(v[k] == source for v in versions)] == []


def test_the_slider_of_the_sample_follows_the_cash():
    cells = edited("09 other debts")
    last = next(k for k, source in enumerate(cells) if source.startswith("# The explorer"))
    explorer = Session(cells[: last + 1]).explorers[0]
    slider = explorer.controls["cash_lost"]
    assert (slider.value, slider.max) == (260, 270)


def test_a_new_bank_reaches_the_cascade_and_the_explorer():
    session = Session(edited("01 a new bank"))
    loss = cl.clear_pro_rata(cl.Network(SIX, [121, 21, 130, 204, 3, 0])).loss
    assert session.names["unpaid"].iloc[-1].sum() == pytest.approx(loss)
    session.explorers[0].reset(round="end")
    assert f"Unpaid: {loss:.2f}." in session.explorers[0].caption

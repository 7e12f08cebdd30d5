"""The notebooks' own explorers: every control through its range, and each "try this" answer."""

import re
from contextlib import contextmanager

import matplotlib.pyplot as plt
import pytest
from pictures import assert_nothing_cut_off, hidden_arrows, texts, unseen_marks
from running import (
    HIDDEN,
    NUMBERS,
    WITH_EXPLORERS,
    cells_of,
    explorers_of,
    moves,
    parts,
    press,
    session_of,
    settings,
)

pytestmark = pytest.mark.slow


@contextmanager
def moved(explorer, **values):
    before = {name: control.value for name, control in explorer.controls.items()}
    for name, value in values.items():
        explorer.controls[name].value = value
    yield " | ".join([explorer.caption, *texts(explorer.figure)])
    for name, value in before.items():
        explorer.controls[name].value = value


def shown(number, which=0, **values):
    with moved(explorers_of(number)[which], **values) as everything:
        return everything


@pytest.mark.parametrize("number", WITH_EXPLORERS)
def test_every_control_through_its_range(number):
    assert explorers_of(number)
    for explorer in explorers_of(number):
        if explorer.button or "lines" in explorer.controls:
            continue
        limits = [(ax.get_xlim(), ax.get_ylim()) for ax in explorer.figure.axes]
        captions = set()
        for widget, value in moves(explorer):
            widget.value = value
            captions.add(explorer.caption)
            assert "cannot be" not in explorer.caption
            assert re.search(r"\d", explorer.caption)
            assert not re.search(r"\b(nan|inf)\b|-0\.0+\b", explorer.caption)
            assert_nothing_cut_off(explorer.figure)
            assert hidden_arrows(explorer.figure) == unseen_marks(explorer.figure) == []
            assert [(ax.get_xlim(), ax.get_ylim()) for ax in explorer.figure.axes] == limits
        assert len(captions) > 1
    assert plt.get_fignums() == []


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"round": 0}, "Unpaid: 0.00. In default: nobody. Now short, and next to fall: Fir."),
        ({}, "Unpaid: 10.00. In default: Fir. Now short, and next to fall: Ash, Oak."),
        ({"round": "end"}, "Unpaid: 13.98. In default: Ash, Elm, Fir, Oak."),
        ({"round": "end", "shock": 10}, "In default: nobody."),
        ({"round": "end", "shock": 12}, "In default: Fir."),
        ({"round": "end", "shock": 18}, "In default: Ash, Fir."),
        ({"round": "end", "shock": 19}, "In default: Ash, Elm, Fir."),
        ({"round": "end", "shock": 13}, "In default: Ash, Fir."),
        ({"round": "end", "bank": "Elm", "shock": 20}, "Unpaid: 19.00. In default: Elm."),
        ({"round": "end", "bank": "Elm", "shock": 21}, "In default: Elm."),
        ({"round": "end", "bank": "Ash", "shock": 4}, "In default: Ash, Elm."),
    ],
)
def test_the_cascade(values, expected):
    assert expected in shown("01", **values)


@pytest.mark.parametrize("number", NUMBERS)
def test_no_label_hides_an_arrow_in_any_figure(number):
    assert [out for out in session_of(number).outputs if HIDDEN in str(out)] == []


def prompts_of(number):
    """Pair each explorer with the "try this" above it, if any."""
    cells = [cell.source for cell in cells_of(number)]
    shown = [
        k
        for k, source in enumerate(cells)
        if re.search(r"^(\w*[eE]xplorer|sandbox)\(", source, re.M)
    ]
    for explorer, k in zip(explorers_of(number), shown, strict=True):
        if "**Try this" in cells[k - 1]:
            yield explorer, cells[k - 1].partition("**Try this")[2].partition("**")[2]


@pytest.mark.parametrize("number", WITH_EXPLORERS)
def test_prompts_name_real_buttons_and_controls(number):
    prompts = list(prompts_of(number))
    assert prompts
    for explorer, text in prompts:
        assert set(re.findall(r"\*\*(.+?)\*\*", text)) == set(explorer.setups)
        assert all("**" in bullet for bullet in text.split("\n- ")[1:])
        labels = {getattr(widget, "description", "") for widget in parts(explorer.widget)}
        assert (
            set(re.findall(r"(?<!\*)\*([^*]+)\*(?!\*)", re.sub(r"\*\*.+?\*\*", "", text))) <= labels
        )


PROMISED = {
    "01": {
        "Fir loses 12": "In default: Fir.",
        "Fir loses 12.67": "In default: Ash, Fir.",
        "Elm loses 20": "Unpaid: 19.00. In default: Elm.",
        "Elm loses 21": "In default: Elm.",
        "Ash loses 4": "In default: Ash, Elm.",
        "A chain": "loss 3.00, 3 in default",
        "Help Ash": "loss 0.00, 0 in default",
        "Help Elm": "loss 1.00, 1 in default",
        "A cent": "answer is unique",
        "A standoff": "not unique",
    },
    "02": {
        "Favour Ash": "the same point",
        "Penalise Ash": "the same point",
        "No cash": "(0.00, 0.00)",
        "No cash, no leak": "(4.00, 4.00)",
        "Elm owes more": "(5.33, 5.00)",
    },
    "03": {
        "Ring at half": "Paid in all: 15.50",
        "No cash": "(Ash, Elm) or the closed group (Fir, Oak, Yew)",
        "Two leaks": "Unique: no group is closed. Paid in all: 0.00",
        "Feed the ring": "Unique: cash reaches every closed group",
    },
    "04": {
        "Spare Ash": "Loss 10.00. In default: Fir. Fir's depositors lose 6.00",
        "Spare Oak": "In default: Ash, Elm, Fir.",
        "Least norm": "Loss 24, norm 11.31",
        "Fir has 20": "Elm gets 10.00",
        "Fir loses 60": "71.29 less unpaid than pro-rata. Fir's depositors get 5.00, against 38.11",
        "Elm loses 20": "leaves as much unpaid as pro-rata",
        "No leak": "is not unique",
        "A leaking loop": "loss 81.00, 2 in default. Optimal: loss 1.00",
    },
    "05": {
        "A miss": "Nothing is lost",
        "A hit": "29 in default",
        "Sparse": "G = 0.00",
        "Dense": "29 in default",
        "Another seed": "these 60 networks: 0.47",
        "One more hit": "these 60 networks: 0.54",
        "Mostly interbank": "under a ceiling of 7.",
        "A common shock": "G = 0.2",
    },
    "07": {
        "Depositors pay": "Elm is saved. Loss 30. Ash's depositors pay 2.5.",
        "Owners pay": "Elm is saved. Loss 30. Fir's owners pay 2.5.",
        "Too much": "Elm is saved. Loss 30. Ash's depositors pay 5.",
    },
    "08": {
        "Round 40": "Unpaid: 0.00. Largest overdraft: 10.00",
        "Round 80": "Unpaid: 19.16. Largest overdraft: 0.00",
        "M too small": "Unpaid: 15.00. Largest overdraft: 0.00",
        "M of 300": "Unpaid: 10.03. Largest overdraft: 0.00",
        "M of 3000": "Unpaid: 7.00. Largest overdraft: 3.00",
    },
    "09": {
        "Sparse": "On average 1.",
        "Dense": "1.00 under optimal",
        "A small shock": "average 1.00",
    },
    "10": {
        "Complete": "loss 45.0, 1 in default. Optimal: 45.0",
        "Ring": "loss 125.0, 5 in default. Optimal: 125.0",
        "Past the edge": "loss 350.0, 6 in default. Optimal: 150.0",
    },
    "11": {
        "No costs": "Saved: nobody. Final holders get 0.00 more than under pro-rata",
        "A hundredth lost": "Saved: Oak.",
        "Half lost": "Saved: nobody. Final holders get 78.52 more than under pro-rata. Loss 846.78",
        "Every creditor": "Saved: nobody. Final holders get 0.00 more",
        "A deep market": "loss 12.00. Optimal: Oak sells 2.00, price 1.000, loss 10.00",
        "A thin market": "44.37",
    },
    "12": {
        "No more cash": "60.0 optimal each day, 60.0 with",
        "Cash today": "30.0 optimal each day, 30.0 with",
        "Six days": "100.0 under pro-rata, 120.0 optimal each day",
    },
    "13": {
        "A small estate": "33.33 under equal awards, 0 under equal losses",
        "Half of the claims": "0 under equal losses, 50 under Talmud",
    },
}


@pytest.mark.parametrize("number", WITH_EXPLORERS)
def test_buttons_pressed_in_order_show_what_the_prompts_promise(number):
    for explorer in explorers_of(number):
        start = explorer.caption
        for label in ["Reset", *explorer.setups]:
            press(explorer, label)
            # A browser moves a slider to its nearest step.
            for slider in (c for c in explorer.controls.values() if c.has_trait("step")):
                steps = (slider.value - slider.min) / slider.step
                assert steps == pytest.approx(round(steps)) or slider.value == slider.max
            assert {"Reset": start, **PROMISED[number]}[label] in " | ".join(
                [explorer.caption, *texts(explorer.figure)]
            )
            assert_nothing_cut_off(explorer.figure)
            assert hidden_arrows(explorer.figure) == []
        press(explorer, "Reset")
        assert explorer.caption == start


def test_the_readers_own_explorer():
    assert "Loss 13.98, with 4" in shown("01", 1, extra_cash=0)
    assert "with 3" in shown("01", 1, extra_cash=1)
    assert "Loss 10.17, with 2" in shown("01", 1, extra_cash=3)
    assert "Loss 10.17, with 2" in shown("01", 1, extra_cash=5)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        *[({"angle": a}, "(4.00, 4.00). The objective picks the same") for a in (5, 85, 125)],
        ({"angle": 130}, "another point"),
        ({"Ash_cash": 0, "Elm_cash": 0}, "p* is (0.00, 0.00)"),
        (
            {"Ash_cash": 0, "Elm_cash": 0, "Ash_owes_outside": 0, "Elm_owes_outside": 0},
            "(4.00, 4.00)",
        ),
        ({"Elm_owes_Ash": 8}, "p* is (5.33, 5.00)"),
    ],
)
def test_the_polyhedron(values, expected):
    assert expected in shown("02", **values)


def flipped(*labels, **dials):
    explorer = explorers_of("03")[0]
    boxes = [box for name in ("cash", "debts") for box, _ in settings(explorer.controls[name])]
    chosen = [box for box in boxes if box.description in labels]
    for box in chosen:
        box.value = not box.value
    everything = shown("03", **dials)
    for box in chosen:
        box.value = not box.value
    return everything


def test_the_switchboard():
    for dial, paid in ((0, 11), (0.5, 15.5), (1, 20)):
        assert (
            f"(Fir, Oak, Yew). Paid in all: {paid:.2f}. Equity: outside 1, Bay 1, Ash 2."
            in flipped(ring_dial=dial)
        )
    both = "(Ash, Elm) or the closed group (Fir, Oak, Yew). Paid in all: 9.00"
    assert both in flipped("Bay", pair_dial=0)
    assert "Unique: no group is closed. Paid in all: 0.00" in flipped(
        "Bay", "Yew → Bay", "Elm → outside"
    )
    stranded = flipped("Bay", "Ash → Fir")
    assert (stranded.count("always 0"), stranded.count("free")) == (2, 3)
    fed = flipped("Ash → Fir")
    assert "Unique: cash reaches every closed group" in fed
    assert fed.count("round 2") == 3


def test_the_reader_can_reach_the_optimum_by_hand():
    best = shown("04", on_Ash=1, on_Oak=4)
    assert "Loss 10.00. In default: Fir. Fir's depositors lose 5.00" in best
    assert "In default: Ash, Fir." in shown("04", on_Ash=1.5, on_Oak=4)
    assert "In default: Fir, Oak." in shown("04", on_Ash=0, on_Oak=4.5)


def test_the_segment_of_optima():
    assert "Loss 24, norm 11.31. The norm is least when Elm gets 8.00" in shown("04", 1, Elm_gets=8)
    assert "Loss 24, norm 16.00" in shown("04", 1, Elm_gets=0)
    assert "Elm gets 10.00" in shown("04", 1, Fir_has=20)


def test_three_rules():
    for title in (
        "pro-rata: loss 13.98, 4 in",
        "optimal: loss 10.00, 1 in",
        "squared: loss 11.75, 2 in",
    ):
        assert title in shown("04", 2)
    assert "optimal: loss 50.00, 1 in" in shown("04", 2, shock=60)
    assert shown("04", 2, shock=60).count(", 4 in default") == 2
    assert shown("04", 2, bank="Elm", shock=20).count("loss 19.00, 1 in") == 3


def test_one_random_network():
    assert "With 5 banks, the degree stops at 5" in shown("05", banks=5)
    assert "0/0" in shown("05", degree=0)
    everything = shown("05", degree=35)
    with_rule, without = (
        float(x.replace(",", "")) for x in re.findall(r"loss ([\d,.]+),", everything)
    )
    assert float(re.search(r"G = ([\d.]+)\.", everything)[1]) == pytest.approx(
        with_rule / without - 1, abs=0.02
    )


def test_the_reader_chooses_who_pays():
    assert "Elm fails, 2.5 short. Loss 32.5. Nobody pays." in shown(
        "07", from_depositors=0, from_Fir=0
    )
    shared = shown("07", from_depositors=1.5, from_Fir=1)
    assert "Elm is saved. Loss 30. Ash's depositors pay 1.5 and Fir's owners pay 1." in shared
    assert "5 → 3.5" in shared and "7.5 → 10" in shared and "10.5 → 9.5" in shared
    assert "0 → 2.5" in shown("07", from_depositors=5, from_Fir=0)


def test_the_negotiation():
    assert "Unpaid: 0.00. Largest overdraft: 10.00" in shown("08", after_round=40)
    assert "Unpaid: 10.00. Largest overdraft: 0.00" in shown("08", after_round=1000)
    assert "Unpaid: 15.00. Largest overdraft: 0.00" in shown("08", after_round=1000, M=180)


def test_the_sweep_button():
    explorer = explorers_of("05")[1]
    for name in explorer.controls:
        for end in ("min", "max"):
            with moved(explorer, **{name: getattr(explorer.controls[name], end)}):
                explorer.button.click()
                assert f"these {6 * explorer.controls['runs'].value} networks" in explorer.caption

"""The picture that opens the README, and the explorer that takes its place on the front page."""

from collections.abc import Hashable

import numpy as np
from scipy import sparse

import clearing as cl
from clearing import plots
from clearing.explore import Explorer

DEPOSITORS = "Fir's depositors"
PLACES: dict[Hashable, tuple[float, float]] = {
    "Ash": (0, 1),
    "Elm": (1.15, 1),
    "Fir": (1.15, 0),
    "Oak": (0, 0),
    DEPOSITORS: (1.15, -0.95),
}


def both_rules(Fir_loses: int = 20) -> str:
    """Dashed debts are paid short, and red banks fail. Each has depositors: we draw only Fir's."""
    net = cl.examples.five_nodes().with_assets({"Fir": 150 - Fir_loses})
    results = {"Pro-rata": cl.clear_pro_rata(net), "Optimal": cl.clear_optimal(net)}
    # With no cash of its own, the drawing has no numbers.
    drawn = cl.Network(_with_own_depositors(net.liabilities), np.zeros(6), [*net.names, DEPOSITORS])
    axes = plots.panels(["network", "network"], width=4.8, height=2.75)
    for ax, (rule, result) in zip(axes, results.items(), strict=True):
        title = f"{rule}: {_banks_fail(int(result.defaulted.sum()))}"
        paid = _with_own_depositors(result.payments)
        plots.network(drawn, paid, ax=ax, title=title, pos=PLACES, amounts=False, key=False)
        gets = f"They get {round(result.payments[2, 4], 2):zg} of their 50."
        ax.text(0.97, 0.06, gets, ha="right", transform=ax.transAxes, color=plots.COLOURS["ink"])
    old, new = (round(result.payments[2, 4], 2) for result in results.values())
    return f"Fir's depositors get {old:g} of 50 under pro-rata, and {new:zg} under optimal."


def _with_own_depositors(amounts: sparse.csr_array) -> np.ndarray:
    """Move Fir's entry for "outside" to a sixth node."""
    wider = np.pad(amounts.toarray(), (0, 1))
    wider[2, [4, 5]] = 0, wider[2, 4]
    return wider


def _banks_fail(count: int) -> str:
    return {0: "no bank fails", 1: "1 bank fails"}.get(count, f"{count} banks fail")


def explorer() -> Explorer:
    """Return the four banks, with a slider for Fir's shock."""
    return Explorer(both_rules, Fir_loses=(0, 64, 2))

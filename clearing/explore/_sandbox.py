"""Type a network, and see it cleared."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial

import ipywidgets as widgets
import numpy as np

from .. import plots
from .._support.names import listing
from ..network import Network
from ..optimal import clear_optimal
from ..pro_rata import clear_pro_rata
from ..result import Result
from ..uniqueness import clearing_set
from ._explorer import Explorer
from ._typed import typed_network

_RULES: dict[str, Callable[[Network], Result]] = {
    "pro-rata": clear_pro_rata,
    "optimal": clear_optimal,
    "squared": partial(clear_optimal, loss="squared"),
}


def sandbox(lines: str = "", rules: Sequence[str] = ("pro-rata",)) -> Explorer:
    """Clear whatever is typed in a box.

    The sentence ends with the banks that were found. A line that cannot be read is named, and so
    is one that repeats a debt, or may have been misread.

    Parameters
    ----------
    lines : str
        What the box starts with: lines like "Ash owes Elm 40" and "Ash has 5", with a decimal point
        and no thousands mark. Blank lines, and those that start with #, are passed over.
    rules : sequence of str
        Some of "pro-rata", "optimal" and "squared".

    Returns
    -------
    Explorer
        With the one control `lines`.

    Examples
    --------
    >>> from clearing import explore
    >>> explore.sandbox("Ash owes Elm 40\\nAsh has 25").caption
    'Pro-rata: loss 15.00, 1 in default. The pro-rata answer is unique. Banks: Ash, Elm.'
    """
    chosen = [rules] if isinstance(rules, str) else list(rules)
    if not chosen or not set(chosen) <= set(_RULES):
        raise ValueError(f"rules must list some of {listing(_RULES)}, not {rules!r}.")

    def draw(lines: str) -> str:
        """The debts, the cash and the rule decide who falls. A dashed arrow is paid short."""
        net, doubts = typed_network(lines)
        usable = chosen
        if (net.assets < 0).any() and chosen != ["pro-rata"]:
            usable = ["pro-rata"]
            doubts.append("Only pro-rata is shown, as the other rules need cash of zero or more.")
        results = {rule: _RULES[rule](net) for rule in usable}
        if len(results) > 1:
            plots.compare(results, height=3.7, key=False)
        else:
            left, right = plots.panels(["network", "chart"], height=3.7, ratios=[4, 3])
            plots.network(results[usable[0]], ax=left)
            plots.balance_sheets(results[usable[0]], ax=right, title="What each bank has")
        outcomes = [
            f"{rule.capitalize()}: loss {result.loss:,.2f}, {result.defaulted.sum()} in default."
            for rule, result in results.items()
        ]
        found = f"Banks: {', '.join(map(str, net.names))}."
        return " ".join([*doubts, *outcomes, _verdict(net), found])

    box = widgets.Textarea(textwrap.dedent(lines).strip(), rows=7, layout={"width": "290px"})
    return Explorer(draw, lines=box)


def _verdict(net: Network) -> str:
    box = clearing_set(net)
    free = [str(net.names[i]) for i in np.flatnonzero(box.greatest > box.least)]
    if not free:
        return "The pro-rata answer is unique."
    return (
        f"The pro-rata answer is not unique: {', '.join(free)} could all pay less, "
        "and the greatest payments are shown."
    )

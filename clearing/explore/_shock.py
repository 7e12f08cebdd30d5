"""Shock any bank of any network, and step through the cascade."""

from collections.abc import Hashable
from itertools import islice
from typing import Any

import ipywidgets as widgets
import numpy as np

from .. import plots
from .._support.arrays import Floats, Mask
from .._support.default_rule import falls_short
from .._support.names import positions
from ..contagion import shares_by_round
from ..network import Network, require_network
from ..optimal import clear_optimal
from ..pro_rata import clear_pro_rata
from ._explorer import Explorer

MOST_CHOICES = 500
# With more banks than this, arrows make a hairball.
MOST_ARROWS_BANKS = 12
# The letters that a list of names may take.
CAPTION_ROOM = 80


def shock_controls(
    net: Network, bank: Hashable = None, shock: float | None = None, *, most: float | None = None
) -> dict[str, Any]:
    """Make the controls `bank` and `shock`, for an `Explorer`.

    Parameters
    ----------
    net : Network
        Its 500 debtors with most cash are offered, and `bank`.
    bank : name, optional
        Where to start. By default, at the bank with most cash.
    shock : float, optional
        Where to start. By default, at the slider's end.
    most : float, optional
        The slider ends at the bank's cash, or here if that is less.

    Returns
    -------
    dict
        The two widgets, by name.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import explore
    >>> explore.shock_controls(cl.examples.five_nodes(), "Fir", 20)["shock"].max
    150.0
    """
    require_network(net)
    if most is not None and not most >= (shock or 0):
        raise ValueError(f"most is the end of the slider, so it cannot be under {shock or 0:g}.")
    cash = np.maximum(net.assets, 0)
    first = int(np.argmax(cash) if bank is None else positions([bank], net.names, "bank")[0])
    if shock is not None and not 0 <= shock <= cash[first]:
        raise ValueError(
            f"shock must lie between 0 and the bank's outside assets, {cash[first]:g}."
        )
    offered = np.union1d(np.argsort(-cash, kind="stable")[:MOST_CHOICES], [first])
    cash_of = {net.names[i]: float(cash[i]) for i in offered if net.owed[i] > 0 or i == first}
    chooser = widgets.Dropdown(
        options=[(str(name), name) for name in cash_of], value=net.names[first]
    )
    # Neither a name nor the slider's readout may be clipped.
    letters, digits = max(len(str(name)) for name in cash_of), len(f"{cash.max():,.0f}")
    chooser.layout.flex = f"0 1 {max(216, 80 + 7 * letters)}px"
    room = 260 if digits <= 7 else 290 + 9 * digits
    slider = widgets.FloatSlider(description="cash lost", layout={"flex": f"2 1 {room}px"})

    def follow_bank(_: Any = None) -> None:
        end = min(cash_of[chooser.value], np.inf if most is None else most)
        digit = int(np.floor(np.log10(end / 1000))) if end else 0
        slider.step, slider.readout_format = 10.0**digit, f",.{max(0, -digit)}f"
        slider.max = end

    follow_bank()
    slider.value = slider.max if shock is None else shock
    chooser.observe(follow_bank, "value")
    return {"bank": chooser, "shock": slider}


def shock_explorer(
    net: Network, bank: Hashable = None, shock: float | None = None, *, most: float | None = None
) -> Explorer:
    """Show the pro-rata cascade, round by round, after one bank loses cash.

    Beyond 12 banks, or with long names, the picture is a table, which ends with both rules.

    Parameters
    ----------
    net : Network
        Before the shock.
    bank, shock, most : optional
        As for `shock_controls`.

    Returns
    -------
    Explorer
        With the controls `bank`, `shock` and `round`.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import explore
    >>> explore.shock_explorer(cl.examples.five_nodes(), "Fir", 12).caption
    'Fir loses 12.00. Unpaid: 2.00. In default: Fir.'
    """
    controls = shock_controls(net, bank, shock, most=most)
    is_small = len(net.names) <= MOST_ARROWS_BANKS and all(len(str(n)) <= 20 for n in net.names)

    def draw(bank: Hashable, shock: float, round: int | str) -> str:
        """Default spreads round by round: a bank that is left short by more than its cushion pays
        its own creditors short."""
        hit = net.with_assets({bank: net.assets[net.names.index(bank)] - shock})
        result = clear_pro_rata(hit)
        if isinstance(round, str):
            share = next_share = np.divide(
                result.paid, net.owed, out=np.ones(len(net.owed)), where=net.owed > 0
            )
        else:
            share, next_share = islice(shares_by_round(hit), round, round + 2)
        title = "The end of the cascade" if round == "end" else f"Round {round}"
        if is_small:
            _draw_arrows(hit, share, title)
        elif isinstance(round, int) or (hit.assets < 0).any():
            plots.cascade(result, title=title, up_to=None if isinstance(round, str) else round)
        else:
            plots.cascade({"pro-rata": result, "optimal": clear_optimal(hit)}, title=title)

        unpaid = net.owed * (1 - share)
        defaulted, next_unpaid = falls_short(unpaid, net.owed), net.owed * (1 - next_share)
        doomed = falls_short(next_unpaid, net.owed) & ~defaulted
        warning = f" Now short, and next to fall: {_named(net, doomed, next_unpaid)}."
        return (
            f"{bank} loses {shock:,.2f}. Unpaid: {unpaid.sum():,.2f}. "
            f"In default: {_named(net, defaulted, unpaid)}.{warning if doomed.any() else ''}"
        )

    rounds = widgets.SelectionSlider(options=[*range(9), "end"], value=1 if is_small else "end")
    return Explorer(draw, **controls, round=rounds)


def _draw_arrows(net: Network, share: Floats, title: str) -> None:
    payments, debts = net.liabilities.multiply(share[:, None]), net.owed[net.owed > 0]
    uneven = len(debts) > 0 and debts.max() > 5 * debts.min()
    left, right = plots.panels(["network", "chart"], height=4, ratios=[4, 3])
    plots.network(net, payments, ax=left, title=title)
    plots.balance_sheets(net, payments, ax=right, relative=uneven, title="What each bank has")


def _named(net: Network, chosen: Mask, unpaid: Floats) -> str:
    """Name the banks. If they would overrun the caption, name those that leave most unpaid."""
    banks = np.flatnonzero(chosen)
    everyone = ", ".join(str(net.names[i]) for i in banks)
    if len(everyone) <= CAPTION_ROOM:
        return everyone or "nobody"
    names = [str(net.names[i]) for i in banks[np.argsort(-unpaid[banks], kind="stable")]]
    count = max(1, int(np.sum(np.cumsum([len(name) + 2 for name in names]) <= CAPTION_ROOM)))
    named = ", ".join(names[:count])
    return f"{named} and {len(names) - count:,} more" if count < len(names) else named

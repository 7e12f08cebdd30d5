"""A cascade as a table with bars: the picture for networks too large for arrows."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from .._support.default_rule import falls_short
from .._support.names import bank_index, counted
from ..contagion import MOST_ROUNDS, cascade_of, shares_by_round
from ..network import Network
from ..pro_rata import clear_pro_rata
from ..result import Result, rule_of, terms_of
from ..terms import Terms
from ._lettering import ink, text_width, write
from ._style import COLOURS, GREY, entitle, panels, size_in_points

ROW_HEIGHT = 14.5
LETTER_SIZE = 8
# When there are more banks than rows, later rounds than this share one group.
OWN_ROUNDS = 4


class _Line(NamedTuple):
    round: str
    bank: str
    through: str
    unpaid: pd.Series
    is_summary: bool = False


def cascade(
    results: Result | Mapping[str, Result],
    *,
    ax: Axes | None = None,
    title: str | None = None,
    up_to: int | None = None,
) -> Axes:
    """Draw who fails in which round and through whom, as a table with bars.

    Rounds are those of pro-rata, with the first result's default costs and rank of depositors.
    Beyond about 14 banks, a round's smaller ones are summed.

    Parameters
    ----------
    results : Result, or mapping of str to Result
        Results for one network, by rule.
    ax : Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional
        Stands above the picture.
    up_to : int, optional
        Show pro-rata alone, as it stands after so many rounds.

    Returns
    -------
    Axes
        Where it drew.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import plots
    >>> ax = plots.cascade(cl.clear_pro_rata(cl.examples.bis().with_assets({"US": 0})))
    """
    labelled = {_short_name(results): results} if isinstance(results, Result) else results
    if not isinstance(labelled, Mapping) or {*map(type, labelled.values())} != {Result}:
        raise ValueError('Give a Result, or results by rule, as in {"pro-rata": result}.')
    first = next(iter(labelled.values()))
    net, terms = first.network, terms_of(first)
    if any(result.network.names != net.names for result in labelled.values()):
        raise ValueError("The results must be for the same banks.")
    ax = ax or panels("network", width=9, height=4)
    width, height = size_in_points(ax)
    ax.set(xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()
    entitle(ax, title)

    unpaid = _unpaid(net, terms, labelled, up_to)
    failing = unpaid[unpaid.any(axis=1)]
    if failing.empty:
        write(ax, (width / 2, height / 2), "Every bank pays in full.", 11)
        return ax
    room = max(int(height / ROW_HEIGHT) - 3, 2)
    pro_rata = clear_pro_rata(
        net,
        asset_recovery=terms.recovery[0],
        claim_recovery=terms.recovery[1],
        depositors_first=terms.depositors_first,
    )
    _draw(ax, _lines(cascade_of(pro_rata), failing, room), failing, len(unpaid))
    return ax


def _short_name(result: Result) -> str:
    """Name a result's rule without its settings, which a heading has no room for."""
    return re.split(", | with ", rule_of(result))[0].lower()


def _unpaid(
    net: Network, terms: Terms, results: Mapping[str, Result], up_to: int | None
) -> pd.DataFrame:
    if up_to is None:
        columns = {rule: r.table()["unpaid"] * r.defaulted for rule, r in results.items()}
    else:
        short = net.owed * (1 - next(islice(shares_by_round(net, terms), up_to, None)))
        columns = {"pro-rata": short * falls_short(short, net.owed)}
    return pd.DataFrame(columns, bank_index(net.names))[net.owed > 0]


def _lines(story: pd.DataFrame, failing: pd.DataFrame, room: int) -> list[_Line]:
    """Share the rows among the rounds. A round's smaller banks are summed in its last row."""
    worst_first = failing.iloc[np.argsort(-failing.max(axis=1).to_numpy(), kind="stable")].index
    banks = story.reindex(worst_first)
    # Banks that pro-rata spares come last, after those that fall too late to be counted.
    stage = banks["round"].astype(float).fillna(MOST_ROUNDS + 1)
    stage[~worst_first.isin(story.index)] = np.inf
    crowded = len(banks) > room
    keys = stage.where(np.isinf(stage), stage.clip(upper=OWN_ROUNDS + 1)) if crowded else stage
    groups = [np.flatnonzero(keys == key) for key in np.unique(keys)]
    rows = [1] * len(groups)
    while sum(rows) < min(room, len(banks)):
        wanting = [k for k, group in enumerate(groups) if rows[k] < len(group)]
        rows[min(wanting, key=lambda k: rows[k])] += 1

    def line(places: np.ndarray, more: bool) -> _Line:
        first, last = (_round_text(end(stage.iloc[places])) for end in (min, max))
        culprits = banks["through"].iloc[places].dropna().astype(str).value_counts()
        through = "its own shortfall" if first == "1" else " ".join(culprits.index[:1])
        name, many = str(worst_first[places[0]]), len(places) > 1
        if many:
            name = f"{len(places):,} {'more' if more else 'banks'}"
            through = f"{len(culprits):,} banks" if len(culprits) > 1 else through
        unpaid = failing.loc[worst_first[places]].sum()
        return _Line(first if first == last else f"{first}+", name, through, unpaid, many)

    lines = []
    for group, count in zip(groups, rows, strict=True):
        is_summed = count < len(group)
        named = group[: count - 1] if is_summed else group
        for k in sorted(named, key=lambda k: stage.iloc[k]):
            lines.append(line(np.array([k]), more=False))
        if is_summed:
            lines.append(line(group[len(named) :], more=count > 1))
    return lines


def _round_text(stage: float) -> str:
    if stage == np.inf:
        return "none"
    return "late" if stage > MOST_ROUNDS else f"{stage:.0f}"


def _draw(ax: Axes, lines: list[_Line], failing: pd.DataFrame, debtors: int) -> None:
    width, totals = size_in_points(ax)[0], failing.sum()
    cell = max(text_width(_in_full(totals.max(), totals.max()), LETTER_SIZE) + 22, 92)
    bars_start = width - cell * len(totals)
    through_start = 36 + 0.52 * (bars_start - 36)
    y = ROW_HEIGHT * (np.arange(len(lines) + 3) + 0.5)

    def put(x: float, row: int, text: str, **style: Any) -> None:
        write(ax, (x, y[row]), text, LETTER_SIZE, **{"ha": "left", **style})

    for x, text in ((0, "round"), (36, "bank in default"), (through_start, "mainly through")):
        put(x, 0, text, weight="bold")
    for row, line in enumerate(lines, 1):
        put(0, row, line.round if row == 1 or line.round != lines[row - 2].round else "")
        slant = "italic" if line.is_summary else "normal"
        put(36, row, _shortened(line.bank, through_start - 44), style=slant)
        put(
            through_start, row, _shortened(line.through, bars_start - through_start - 8), color=GREY
        )
    put(36, len(lines) + 1, "unpaid in all", weight="bold")
    put(36, len(lines) + 2, f"in default, of {counted(debtors, 'debtor')}", weight="bold")

    longest = max(line.unpaid.max() for line in lines)
    for k, rule in enumerate(totals.index):
        left, right = bars_start + k * cell + 4, bars_start + (k + 1) * cell - 4
        amounts = [line.unpaid[rule] for line in lines]
        ends = left + (right - left) * np.array(amounts) / longest
        bars = [
            [(left, c - 5.5), (end, c - 5.5), (end, c + 5.5), (left, c + 5.5)]
            for end, c in zip(ends, y[1:], strict=False)
        ]
        colour = COLOURS.get(rule, GREY)
        ax.add_collection(PolyCollection(bars, fc=colour, alpha=0.35, label=rule), autolim=False)
        put(right, 0, f"unpaid, {rule}", ha="right", weight="bold")
        for row, amount in enumerate(amounts, 1):
            text = _in_full(amount, totals.max()) if amount else "pays in full"
            put(right, row, text, ha="right", color=ink(ax) if amount else GREY)
        put(right, len(lines) + 1, _in_full(totals[rule], totals.max()), ha="right", weight="bold")
        put(
            right, len(lines) + 2, f"{np.count_nonzero(failing[rule]):,}", ha="right", weight="bold"
        )

    breaks = [k for k in range(1, len(lines)) if lines[k].round != lines[k - 1].round]
    rules = [[(0, ROW_HEIGHT * (k + 1)), (width, ROW_HEIGHT * (k + 1))] for k in breaks]
    rules += [[(0, ROW_HEIGHT * k), (width, ROW_HEIGHT * k)] for k in (1, len(lines) + 1)]
    widths = [0.3] * len(breaks) + [0.8] * 2
    ax.add_collection(LineCollection(rules, colors=GREY, linewidths=widths), autolim=False)


def _in_full(amount: float, largest: float) -> str:
    """Write all the digits, with the decimals that the largest amount calls for."""
    decimals = 0 if largest >= 1e6 else max(2, 2 - int(np.floor(np.log10(largest))))
    return f"{amount:,.{decimals}f}"


def _shortened(name: str, room: float) -> str:
    """Cut out the middle, since long names often differ only at their ends."""
    text = name = " ".join(name.split())
    keep = min(len(name), int(room))
    while keep > 2 and text_width(text, LETTER_SIZE) > room:
        keep = min(keep - 1, int(keep * room / text_width(text, LETTER_SIZE)))
        text = f"{name[: keep - keep // 3]}…{name[len(name) - keep // 3 :]}"
    return text

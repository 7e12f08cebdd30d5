"""Charts by bank, and the polyhedron D."""

import textwrap
from collections.abc import Hashable, Iterable, Mapping
from itertools import combinations, cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .._support.arrays import Floats
from .._support.default_rule import falls_short, without_rounding
from .._support.names import positions
from ..network import Network
from ..pro_rata import clear_pro_rata
from ..result import Result
from ._lettering import ink, text_width, write
from ._scene import Scene
from ._style import COLOURS, GREY, RED, SKY, amount_text, entitle, legend, panels, size_in_points

MOST_ROWS = 16
_LEGEND: dict[str, Any] = {"fontsize": 8, "borderpad": 0, "handlelength": 1.3, "columnspacing": 1}


def balance_sheets(
    net: Network | Result,
    payments: Any = None,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    relative: bool = False,
    banks: Iterable[Hashable] | None = None,
) -> Axes:
    """Set what each bank has against what it owes, for at most the 16 largest debtors.

    Parameters
    ----------
    net : Network or Result
        What to draw.
    payments : array_like, optional
        A matrix of payments. Without any, all debts count as paid.
    ax : Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional
        Stands above the picture.
    relative : bool
        Show shares of each bank's debts, and not amounts.
    banks : iterable, optional
        The names to choose from.

    Returns
    -------
    Axes
        Where it drew.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import plots
    >>> ax = plots.balance_sheets(cl.examples.five_nodes(shocked=True))
    """
    ax = ax or panels(width=5.6)
    scene = Scene.of(net, payments)
    net = scene.net
    debtors = np.flatnonzero(net.owed > 0)
    chosen = (
        debtors if banks is None else np.intersect1d(debtors, positions(banks, net.names, "banks"))
    )
    shown = np.sort(chosen[np.argsort(-net.owed[chosen], kind="stable")[:MOST_ROWS]])
    unit = net.owed[shown] / 100 if relative else 1
    received = np.bincount(scene.creditor, scene.paid, len(net.names))
    cash, receipts, owed = (values[shown] / unit for values in (net.assets, received, net.owed))
    # Limits come from the debts alone, so they hold still under a shock. Longer bars are cut.
    top = 150 if relative else np.maximum(net.owed, net.claims)[shown].max(initial=1e-300) * 1.1
    funds, rows = np.minimum(cash + receipts, top), np.arange(len(shown))
    cash = np.minimum(cash, top)
    start = np.maximum(cash, 0)

    _strips(ax, rows, 0 * cash, cash, facecolors=COLOURS["cash"], label="outside assets")
    _strips(
        ax, rows, start, np.maximum(funds, start), facecolors=COLOURS["receipts"], label="receipts"
    )
    gap: dict[str, Any] = {
        "facecolors": "white",
        "edgecolors": RED,
        "hatch": "//////",
        "linewidths": 0.6,
    }
    short = falls_short(owed - funds, owed)
    _strips(ax, rows[short], np.maximum(funds, 0)[short], owed[short], label="shortfall", **gap)
    ticks = [[(x, y - 0.4), (x, y + 0.4)] for x, y in zip(owed, rows, strict=True)]
    ax.add_collection(LineCollection(ticks, colors=ink(ax), lw=1.6, label="owed"), autolim=False)

    ax.set_xlim(min(0, cash.min(initial=0)), top * 1.28)
    for row, worth in enumerate(
        without_rounding(net.assets + received - net.owed, net.owed)[shown]
    ):
        text = ("+" if worth > 0 else "") + amount_text(worth)
        colour, weight = (RED, "bold") if short[row] else (ink(ax), "normal")
        write(ax, (top * 1.27, row), text, ha="right", color=colour, weight=weight)
    write(ax, (top * 1.27, -0.6 - 0.015 * len(shown)), "net worth", 7, ha="right", color=GREY)
    _name_rows(ax, [net.names[i] for i in shown], spare=0.14)
    legend(ax, "upper center", ncols=4 if size_in_points(ax)[0] > 250 else 2, **_LEGEND)
    largest = f" ({len(shown)} of {len(debtors):,} debtors)" if len(shown) < len(debtors) else ""
    ax.set_xlabel(("% of own debts" if relative else "amount") + largest)
    entitle(ax, title)
    return ax


def bars(
    values: Mapping[str, Any] | pd.DataFrame,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    xlabel: str = "amount",
    xlim: tuple[float, float] | None = None,
    before: pd.Series | None = None,
) -> Axes:
    """Draw a table as labelled bars: a cluster for each row, and a colour for each column.

    Parameters
    ----------
    values : DataFrame or mapping
        A column named after a rule, such as "pro-rata", takes that rule's colour. If it is the
        only column, its negative values are red.
    ax : Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional
        Stands above the picture.
    xlabel : str
        What the bars measure.
    xlim : (float, float), optional
        The range to leave room for. It grows if a bar is longer.
    before : Series, optional
        An earlier amount for each row. The bars then show the change, labelled with both amounts.

    Returns
    -------
    Axes
        Where it drew.

    Examples
    --------
    >>> from clearing import plots
    >>> ax = plots.bars({"optimal": {"Ash": 1, "Oak": 4}}, xlabel="unpaid")
    """
    ax = ax or panels(width=5.6)
    table = pd.DataFrame(values)
    if before is not None:
        before = before[table.index]
        table = table.sub(before, axis=0)
    rows, count = np.arange(len(table)), len(table.columns)
    low, high = xlim or (0, 0)
    low, high = min(low, table.min(axis=None)), max(high, table.max(axis=None))
    if low == high:
        high = low + 1
    spare = cycle([GREY, SKY, ink(ax)])
    for k, (label, column) in enumerate(table.items()):
        y, x = rows + 0.8 * ((k + 0.5) / count - 0.5), column.to_numpy(dtype=float)
        colour = COLOURS.get(str(label)) or next(spare)
        # With one column, colour is free to tell losses from gains.
        colours = np.where(x < 0, RED, colour).tolist() if count == 1 else colour
        _strips(ax, y, 0 * x, x, 0.36 / count, facecolors=colours, label=str(label))
        for row in np.flatnonzero(~np.isnan(x)):
            value = x[row]
            at, text, side = value, amount_text(value), "right" if value < 0 else "left"
            if before is not None:
                old = before.iloc[row]
                text = f"{old:z,g} → {old + value:z,g}" if value else f"still {old:z,g}"
                at, side = 0, "right" if value > 0 else "left"
            write(ax, (at, y[row]), f" {text} ", 7.5, ha=side)
    pad = (high - low) * 36 / size_in_points(ax)[0] * (1.6 if low < 0 else 1.2)
    if before is not None:  # The labels stand at zero, and need no room beyond the bars.
        pad = 0
    ax.set(xlim=(low - pad if low < 0 else low, high + pad))
    ax.set_xlabel(xlabel, parse_math=False)
    if low < 0:
        ax.vlines(0, -0.5, len(table) - 0.4, color=ink(ax), lw=0.6)
    _name_rows(ax, list(table.index), spare=0.1 if count > 1 else 0)
    if count > 1:
        legend(ax, "upper center", ncols=count, **_LEGEND)
    entitle(ax, title)
    return ax


def _strips(ax: Axes, y: Any, start: Floats, end: Floats, half: float = 0.3, **style: Any) -> None:
    boxes = [
        [(a, c - half), (b, c - half), (b, c + half), (a, c + half)]
        for a, b, c in zip(start, end, y, strict=True)
    ]
    ax.add_collection(PolyCollection(boxes, **style), autolim=False)


def _name_rows(ax: Axes, names: list, spare: float) -> None:
    """Label rows from the top down, leave a share of the height for a legend, and make room."""
    # Long names get two lines where there is room for them, and never three.
    longest = max((len(str(name)) for name in names), default=0)
    letters = max(24 if len(names) <= 8 else 40, min(int(0.62 * longest), 48))
    labels = [textwrap.fill(str(name), letters, max_lines=2, placeholder="…") for name in names]
    ax.set_yticks([])
    ax.set_ylim(len(names) - 0.4, -0.6 - spare / (1 - spare) * len(names))
    # Plain text draws several times faster than ticks.
    for row, label in enumerate(labels):
        write(ax, (-0.02, row), label, ha="right", transform=ax.get_yaxis_transform())
    lacking = max((text_width(label, 8) for label in labels), default=0) - 44
    if lacking > 0:
        box, shift = ax.get_position(), lacking / (ax.figure.bbox.width * 72 / ax.figure.dpi)
        ax.set_position((box.x0 + shift, box.y0, box.width - shift, box.height))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: amount_text(value)))


def polyhedron(
    net: Network, *, ax: Axes | None = None, title: str | None = None, limit: float | None = None
) -> Axes:
    """Draw the affordable payments D, and p*.

    Parameters
    ----------
    net : Network
        Only its first two banks may owe, and no assets may be negative.
    ax : Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional
        Stands above the picture.
    limit : float, optional
        Where both axes end. By default, a little past the larger total debt.

    Returns
    -------
    Axes
        Where it drew.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import plots
    >>> ax = plots.polyhedron(cl.Network([[0, 4], [6, 0]], [1, 0]))
    """
    if len(net.names) < 2 or net.owed[2:].any() or (net.assets < 0).any():
        raise ValueError(
            "D can be drawn when only the first two banks owe, and no assets are negative."
        )
    ax = ax or panels(width=4.2, height=4.0)
    owed, cash, shares = net.owed[:2], net.assets[:2], net.relative[:2, :2].toarray()
    np.fill_diagonal(shares, 0)
    limit = limit or 1.2 * (owed.max() or 1)
    normals = np.vstack([-np.eye(2), np.eye(2), np.eye(2) - shares.T])
    corners = _corners(normals, np.concatenate([[0, 0], owed, cash]))

    blue, span = COLOURS["pro-rata"], np.array([0, limit])
    ax.fill(
        *corners.T, facecolor=COLOURS["receipts"], edgecolor=blue, lw=2, label="D", clip_on=False
    )
    ax.plot(
        [0, owed[0], owed[0]], [owed[1], owed[1], 0], ":", color=ink(ax), lw=1, label="paid in full"
    )
    funds: dict[str, Any] = {"color": GREY, "lw": 1, "linestyle": "--"}
    ax.plot(cash[0] + shares[1, 0] * span, span, label="pays all it has", **funds)
    ax.plot(span, cash[1] + shares[0, 1] * span, **funds)
    for i, name in enumerate(net.names[:2]):
        # Each name goes near the far end of its line, on the side away from the other's.
        slope = shares[1 - i, i]
        other = min(0.93 * limit, (0.86 * limit - cash[i]) / max(slope, 1e-9))
        own = cash[i] + slope * other + (0.03, 0.05)[i] * limit
        if other > 0:
            at, side = ((own, other), "left") if i == 0 else ((other, own), "right")
            write(ax, at, str(name), color=GREY, ha=side)
    top = clear_pro_rata(net).paid[:2]
    ax.plot(*top, "*", color=ink(ax), markersize=12, label="p*", zorder=5, clip_on=False)
    ax.set(xlim=(0, limit), ylim=(0, limit), aspect="equal")
    ax.set_xlabel(f"{net.names[0]} pays", parse_math=False)
    ax.set_ylabel(f"{net.names[1]} pays", parse_math=False)
    ax.locator_params(nbins=5, steps=[1, 2, 5, 10])
    entitle(ax, title)
    return ax


def _corners(normals: Floats, limits: Floats) -> Floats:
    """Return the vertices of the polygon normals @ p <= limits, in order round it."""
    pairs = [list(pair) for pair in combinations(range(len(limits)), 2)]
    points = np.array(
        [
            np.linalg.solve(normals[p], limits[p])
            for p in pairs
            if abs(np.linalg.det(normals[p])) > 1e-12
        ]
    )
    points = points[(points @ normals.T <= limits + 1e-9 * limits.max()).all(axis=1)]
    return points[np.argsort(np.arctan2(*(points - points.mean(axis=0)).T))]

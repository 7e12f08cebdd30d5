"""Draw a network, with or without its payments."""

import textwrap
from collections.abc import Hashable, Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._support.arrays import Floats, Mask
from .._support.names import positions
from ..network import Network
from ..result import Result
from ._label_placer import LabelPlacer
from ._layout import fitted, layout, ring
from ._lettering import INK, text_width, write
from ._routes import arrows
from ._scene import MOST_BANKS, Scene, worst_hit
from ._shapes import Shapes, key_rows
from ._style import RED, TINTS, amount_text, entitle, panels, size_in_points

MOST_ARROWS = 45
MOST_AMOUNTS = 14
_WIDEST_BAND = 15


def network(
    net: Network | Result,
    payments: Any = None,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    pos: Mapping[Hashable, tuple[float, float]] | None = None,
    groups: Mapping[str, Iterable[Hashable]] | None = None,
    notes: Mapping[Hashable, str] | None = None,
    amounts: bool | None = None,
    key: bool = True,
) -> Axes:
    """Draw a network, a result, or a network with any payments.

    A debt that is paid short is dashed and red, in a band that widens with the amount unpaid.
    Beyond 45 debts, only the largest or the worst shortfalls are bold. Beyond 60 banks it shows
    those in default and their creditors, 60 at most, and says how many it leaves out.

    Parameters
    ----------
    net : Network or Result
        What to draw.
    payments : array_like, optional
        A matrix of payments, which need not clear.
    ax : Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional
        Stands above the picture.
    pos : mapping, optional
        A place for each name. Only those banks are drawn.
    groups : mapping, optional
        For each label, the names to shade.
    notes : mapping, optional
        Text to write beside some banks.
    amounts : bool, optional
        Whether to label the arrows. By default, up to 14 are.
    key : bool
        Whether to explain the marks.

    Returns
    -------
    Axes
        Where it drew.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import plots
    >>> ax = plots.network(cl.clear_optimal(cl.examples.five_nodes(shocked=True)))
    """
    ax = ax or panels("network", width=5.6, height=4.2)
    panel = np.array(size_in_points(ax))
    ax.set(xlim=(0, panel[0]), ylim=(0, panel[1]), aspect="equal")
    ax.set_axis_off()
    entitle(ax, title)
    whole = Scene.of(net, payments)
    if pos is None:
        n = len(whole.net.names)
        chosen = worst_hit(whole) if n > MOST_BANKS else None
        if chosen == ():
            reason = (
                f"{n:,} banks are too many to draw, and none is in default. "
                "Use table() or plots.cascade, or name the banks to draw in pos."
            )
            write(ax, panel / 2, textwrap.fill(reason, int(panel[0] / 6)), 9)
            return ax
        pos = ring(chosen) if chosen else layout(whole.net)
    scene = whole.only(positions(pos, whole.net.names, "pos"))

    tinted = [
        (label, tint, np.isin(scene.banks, positions(members, whole.net.names, "groups")))
        for (label, members), tint in zip((groups or {}).items(), cycle(TINTS))
    ]
    show_amounts = len(scene.debt) <= MOST_AMOUNTS if amounts is None else amounts
    rows = key_rows(_key(scene, tinted), panel[0]) if key else []
    # The number of groups may change from one picture to the next, so they get room to spare.
    footer = 13 * max(len(rows), 1 if groups is None else 2)
    drawing = _Drawing(ax, scene, np.array(list(pos.values()), dtype=float), panel, footer)
    drawing.debts(show_amounts)
    drawing.shade(tinted)
    drawing.banks(notes or {})
    drawing.shapes.key(rows, panel[0])
    drawing.shapes.draw()
    return ax


def compare(results: Mapping[str, Result], *, height: float = 4, **options: Any) -> list[Axes]:
    """Start a figure with a network for each result, under its label, loss and defaults.

    Parameters
    ----------
    results : mapping of str to Result
        By label.
    height : float
        In inches.
    **options
        Passed to `network`.

    Returns
    -------
    list of Axes
        One for each result.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import plots
    >>> net = cl.examples.five_nodes(shocked=True)
    >>> axes = plots.compare({"usual": cl.clear_pro_rata(net), "best": cl.clear_optimal(net)})
    """
    count = len(results)
    row = panels(["network"] * count, width=min(4 * count, 8.4), height=height)
    axes = row if count > 1 else [row]
    for ax, (label, result) in zip(axes, results.items(), strict=True):
        title = f"{label}: loss {result.loss:,.2f}, {result.defaulted.sum()} in default"
        network(result, ax=ax, title=title, **options)
    return axes


def _key(scene: Scene, tinted: list[tuple[str, str, Mask]]) -> list[tuple[str, str]]:
    entries = [(tint, label) for label, tint, members in tinted if members.any()]
    if scene.has_payments:
        entries += [
            ("owes", "paid in full"),
            ("short", "not as owed" if scene.overpaid else "short (wider: more)"),
        ]
        entries += [("default", "in default")]
    else:
        entries += [("owes", "owes")]
    if _shows_cash(scene) and scene.net.assets.any():
        entries.append(("cash", "cash"))
    if scene.is_sink.any() and not (tinted or scene.has_payments):
        entries.append(("sink", "owes nothing"))
    if len(scene.banks) < len(scene.net.names):
        shown = f"shows {len(scene.banks)} of {len(scene.net.names):,} banks"
        if scene.has_payments:
            shown += f", {scene.defaulted.sum()} of {scene.all_defaults:,} defaults"
        entries += [("", shown)]
    if len(scene.debt) > MOST_ARROWS:
        chosen = "worst shortfalls" if scene.has_payments else "largest"
        entries += [("", f"of {len(scene.debt):,} debts, only the {chosen} are bold")]
    return entries


def _shows_cash(scene: Scene) -> bool:
    short_names = all(len(str(name)) <= 8 for name in scene.names)
    return len(scene.banks) <= (16 if short_names else 6) and len(scene.debt) <= MOST_ARROWS


class _Drawing:
    """Places depend on the banks and the debts alone, so nothing jumps when payments change."""

    def __init__(
        self, ax: Axes, scene: Scene, points: Floats, panel: Floats, footer: float
    ) -> None:
        self.ax, self.scene, self.shapes = ax, scene, Shapes(ax)
        self.shows_cash = _shows_cash(scene)
        self._place_banks(points, panel, footer)
        # Among many debts, those with the most unpaid stand out, and then the largest.
        order = np.lexsort((-scene.debt, -np.abs(scene.debt - scene.paid)))
        count = MOST_ARROWS
        if scene.has_payments and len(order) > MOST_ARROWS:
            count = min(count, int(scene.short.sum()))
        self.bold, self.faint = np.sort(order[:count]), order[count:]
        ends = scene.debtor[self.bold], scene.creditor[self.bold]
        self.curves = arrows(self.centre, self.half, *ends, apart=11 if self.shows_cash else 5)
        self.placer = LabelPlacer(self.curves, self.centre, self.half, panel)

    def _place_banks(self, points: Floats, panel: Floats, footer: float) -> None:
        n = len(points)
        if n <= 8:
            radius, self.size = 13.0, 9.0
        elif n <= 24:
            radius, self.size = 10.0, 8.0
        else:
            radius, self.size = 6.5, 6.5
        names = [str(name) for name in self.scene.names]
        self.labels = [textwrap.fill(name, 13, break_long_words=False) for name in names]
        lines = np.array([label.count("\n") + 1 for label in self.labels])
        widths = np.array([text_width(label, self.size) for label in self.labels])
        snug = np.column_stack([widths / 2 + 0.25 * radius * lines, 0.6 * self.size * lines + 1])
        self.half = np.maximum(snug, radius)
        margin = self.half.max(axis=0) + ([8, 15] if self.shows_cash else 4)
        key = np.array([0, footer + 4])
        self.centre = fitted(points, margin + key, panel - margin)

        apart = (self.centre[:, None] - self.centre) / (self.half[:, None] + self.half)
        self.crowded = np.count_nonzero(np.hypot(*apart.T) < 0.9) > n
        if self.crowded:
            # The names do not fit in their banks, so they point outwards like rays.
            self.labels = names
            longest = max(text_width(name, 1) for name in names)
            self.size = min(7, 0.24 * panel.min() / longest)
            self.half = np.full((n, 2), 4.0)
            margin = self.size * longest + 10
            self.centre = fitted(points, margin + key, panel - margin)

    def debts(self, show_amounts: bool) -> None:
        scene = self.scene
        debt, paid, short = scene.debt[self.bold], scene.paid[self.bold], scene.short[self.bold]
        widths = 0.6 + 1.7 * np.sqrt(debt / scene.debt.max(initial=1e-300)) * (
            1 if self.shows_cash else 0.55
        )
        # The root lets a cent show beside a fortune. The scale is the same under every rule.
        unpaid = np.abs(debt - paid)[short] / scene.debt.max(initial=1e-300)
        band = _WIDEST_BAND * np.cbrt(unpaid.clip(max=1)) * (1 if self.shows_cash else 0.4)
        self.shapes.bands(self.curves[short], widths[short] + band)
        for kind in (False, True):
            self.shapes.arrows(self.curves[short == kind], widths[short == kind], kind)
        if len(self.faint):
            ends = self.centre[np.column_stack([scene.debtor, scene.creditor])[self.faint]]
            colours = np.where(scene.short[self.faint], RED, "#6B7280").tolist()
            alpha = min(0.4, 3.5 / len(self.faint) ** 0.5)
            self.shapes.add(LineCollection(list(ends), colors=colours, lw=0.4, alpha=alpha))
        for k in range(len(debt) if show_amounts else 0):
            owed, given = amount_text(debt[k]), amount_text(paid[k])
            if given == owed:  # The difference may be too small for the digits.
                given = f"< {owed}" if paid[k] < debt[k] else f"> {owed}"
            text = f"{given}\nof {owed}" if short[k] else owed
            room = (
                [text_width(f"of {owed}", 7.5) / 2 + 1, 9]
                if scene.has_payments
                else [text_width(owed, 8) / 2 + 2, 6]
            )
            spot = self.placer.place_amount(k, np.array(room))
            size = 7.5 if short[k] else 8
            half = text_width(text, size) / 2 + 1.5, 9 if short[k] else 5.5
            self.shapes.box(spot, half, "label")
            write(self.ax, spot, text, size, color=RED if short[k] else INK)

    def shade(self, tinted: list[tuple[str, str, Mask]]) -> None:
        debtor, creditor = self.scene.debtor[self.bold], self.scene.creditor[self.bold]
        for _, tint, members in tinted:
            inside = np.flatnonzero(members[debtor] & members[creditor])
            bands = [self.centre[[debtor[k], creditor[k]]] for k in inside]
            for centre, half in zip(self.centre[members], self.half[members], strict=True):
                reach = np.array([half[0] - half[1] + 1, 0])
                bands.append(np.array([centre - reach, centre + reach]))
            width = 2 * self.half[:, 1].min() + 14
            self.shapes.add(
                LineCollection(bands, colors=tint, lw=width, capstyle="round", zorder=1)
            )

    def banks(self, notes: Mapping[Hashable, str]) -> None:
        scene = self.scene
        positions(notes, scene.net.names, "notes")
        looks = np.where(scene.defaulted, "default", np.where(scene.is_sink, "sink", "bank"))
        for i, (centre, half, look) in enumerate(zip(self.centre, self.half, looks, strict=True)):
            self.shapes.box(centre, half, look, "" if self.crowded else self.labels[i], self.size)
            if self.crowded:
                self._name_as_ray(i)
            assets = scene.net.assets[scene.banks[i]]
            if assets and self.shows_cash and not self.crowded:
                sign = "+" if assets > 0 else ""
                self._beside(i, sign + amount_text(assets), "cash")
        for i, name in enumerate(scene.names):
            if name in notes:
                self._beside(i, str(notes[name]), "")

    def _name_as_ray(self, i: int) -> None:
        way = self.centre[i] - self.centre.mean(axis=0)
        angle = np.degrees(np.arctan2(way[1], way[0]))
        leftwards = abs(angle) > 90
        spot = self.centre[i] + 8 * way / max(np.hypot(*way), 1e-9)
        turn = {"rotation": angle + 180 if leftwards else angle, "rotation_mode": "anchor"}
        write(self.ax, spot, self.labels[i], self.size, ha="right" if leftwards else "left", **turn)

    def _beside(self, i: int, text: str, look: str) -> None:
        half = np.array([max(text_width(text, 7.5 if look else 9.5) / 2 + 3, 5.5), 5.5])
        spot = self.placer.place(self.centre[i] + _AROUND * (self.half[i] + half + 2), half)
        if look:
            self.shapes.box(spot, half, look, text, 7.5)
        else:
            write(self.ax, spot, text, 8.5, weight="bold")


# Above, below, and then the sides and corners, sparing the corner where a default's cross sits.
_AROUND = np.array(
    [
        (0, 1),
        (0, -1),
        (-1, 0),
        (1, 0),
        (-0.6, 1),
        (-0.6, -1),
        (0.6, -1),
        (-1, 0.6),
        (-1, -0.6),
        (1, -0.6),
    ]
)

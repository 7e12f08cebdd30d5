"""The marks of a network drawing, gathered so that Matplotlib draws each kind in one go."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from .._support.arrays import Floats
from ._lettering import INK, text_width, write
from ._style import COLOURS, GREY, RED

_TURN = np.linspace(0, 2 * np.pi, 40, endpoint=False) + np.pi / 40
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_MARK_WIDTH = 21
_PALE_RED = "#F6CDB0"

# Fill, outline and lettering.
LOOKS = {
    "bank": ("white", INK, INK),
    "sink": ("#E5E7EB", GREY, INK),
    "default": (RED, RED, "white"),
    "cash": (COLOURS["cash"], "#A07C00", INK),
    "label": ("white", "none", INK),
}


class Shapes:
    """Collects rounded boxes and arrows; `draw` puts them on the axes."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self._boxes: list[tuple[Floats, str, str]] = []
        self._crosses: list[Floats] = []

    def box(self, centre: Any, half: Any, look: str, text: str = "", size: float = 8) -> None:
        """Add a bank or a label. A sink is square, and a bank in default wears a cross."""
        fill, outline, lettering = LOOKS[look]
        radius = min(half) if look in ("bank", "default", "cash") else 2
        corners = np.sign(_CIRCLE) * np.subtract(half, radius) + radius * _CIRCLE
        self._boxes.append((centre + corners, fill, outline))
        if look == "default":
            badge, reach = centre + np.subtract(half, 0.2 * radius), max(2.9, 0.36 * radius)
            self._boxes.append((badge + reach * _CIRCLE, "white", RED))
            arms = 0.5 * reach * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])
            self._crosses.extend(badge + arms)
        if text:
            write(self.ax, centre, text, size, color=lettering)

    def arrows(self, curves: Floats, widths: Floats, short: bool) -> None:
        """Add debts. Those not paid as owed are dashed as well as red."""
        if len(curves) == 0:
            return
        colour, layer = (RED, 3) if short else (GREY, 2)
        tip = curves[:, -1]
        behind = np.hypot(*(curves - tip[:, None]).T).T
        length = np.minimum(4.5 + 1.6 * widths, 0.8 * behind[:, 0] + 1e-9)[:, None]
        neck = curves[np.arange(len(curves)), np.argmax(behind < length, axis=1) - 1]
        way = (tip - neck) / np.maximum(np.hypot(*(tip - neck).T), 1e-9)[:, None]
        base, side = tip - length * way, 0.4 * length * way[:, ::-1] * [-1, 1]
        shafts = np.where((behind < length)[..., None], base[:, None], curves)
        dashes = [(0, (4.5 / w, 2 / w)) for w in widths] if short else "solid"
        style: dict[str, Any] = {"linewidths": widths, "linestyles": dashes, "zorder": layer}
        self.add(LineCollection(list(shafts), colors=colour, **style))
        heads = np.stack([tip, base + side, base - side], axis=1)
        self.add(PolyCollection(list(heads), facecolors=colour, zorder=layer))

    def bands(self, curves: Floats, widths: Floats) -> None:
        """Add a pale band behind each of these arrows, short of its head."""
        self.add(LineCollection(list(curves[:, :-1]), colors=_PALE_RED, lw=widths, zorder=1.5))

    def key(self, rows: Sequence[Sequence[tuple[str, str]]], width: float) -> None:
        """Explain the marks along the bottom edge. An entry is a look or a colour, and its text."""
        for number, row in enumerate(reversed(rows)):
            x, y = (width - sum(entry_width(*entry) for entry in row)) / 2 + 4, 7.0 + 13 * number
            for look, text in row:
                if look in ("owes", "short"):
                    line = np.linspace([x, y], [x + 17, y], 9)[None]
                    if look == "short":
                        self.bands(line, np.full(1, 6))
                    self.arrows(line, np.ones(1), look == "short")
                elif look in LOOKS:
                    self.box(np.array([x + 12, y]), (4.2, 4.2), look)
                elif look:
                    self._boxes.append(([x + 12, y] + 5.5 * _CIRCLE, look, "none"))
                write(self.ax, (x + _MARK_WIDTH if look else x, y), text, 7.5, ha="left")
                x += entry_width(look, text)

    def draw(self) -> None:
        """Put the gathered boxes on the axes."""
        corners, fills, outlines = zip(*self._boxes, strict=True)
        self.add(PolyCollection(corners, facecolors=fills, edgecolors=outlines, lw=0.9, zorder=4))
        self.add(LineCollection(self._crosses, colors=RED, linewidths=0.9, zorder=4.5))

    def add(self, collection: Any) -> None:
        """Add a collection without letting it move the limits."""
        self.ax.add_collection(collection, autolim=False)
        collection.set_clip_on(False)


def entry_width(look: str, text: str) -> float:
    """Return the room that an entry of the key takes."""
    mark = _MARK_WIDTH if look else 0
    space = 11 if look.startswith("#") else 6
    return mark + text_width(text, 7.5) + space


def key_rows(entries: Sequence[tuple[str, str]], width: float) -> list[list[tuple[str, str]]]:
    """Break the key into rows that fit."""
    rows: list[list[tuple[str, str]]] = []
    for entry in entries:
        if not rows or sum(entry_width(*e) for e in [*rows[-1], entry]) > width:
            rows.append([])
        rows[-1].append(entry)
    return rows

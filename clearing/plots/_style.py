"""The colours and the frame that all pictures share. No global setting is touched."""

from collections.abc import Sequence
from types import MappingProxyType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import offset_copy

from ._lettering import INK, ink, text_width

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = MappingProxyType(
    {
        "pro-rata": "#0072B2",
        "optimal": "#009E73",
        "squared": "#CC79A7",
        "guaranteed": "#E69F00",
        "default": "#C44E00",
        "cash": "#F5D565",
        "receipts": "#A8D5F2",
        "debt": "#6B7280",
        "ink": INK,
    }
)
GREY, RED = COLOURS["debt"], COLOURS["default"]
SKY = "#56B4E9"
TINTS = ("#BFE0F5", "#BDE8D6", "#EFCFE2", "#E2E2E2", "#F8E3B5", "#D6D2F2")
# Left, bottom and right, in inches.
_MARGINS = {"chart": (0.72, 0.52, 0.16), "network": (0.04, 0.04, 0.04)}


def panels(
    kinds: Sequence[str] | str = "chart",
    *,
    width: float = 8.0,
    height: float = 3.6,
    ratios: Sequence[float] | None = None,
) -> Any:
    """Start a figure with a row of axes. It is white in any style, and its margins never move.

    Parameters
    ----------
    kinds : str or sequence of str
        A "chart" has room for ticks and labels. A "network" fills its share of the width.
    width, height : float
        In inches.
    ratios : sequence of float, optional
        The panels' shares of the width.

    Returns
    -------
    Axes or list of Axes
        The axes, or the only one.

    Examples
    --------
    >>> from clearing import plots
    >>> left, right = plots.panels(["network", "chart"], ratios=[3, 2])
    """
    row = [kinds] if isinstance(kinds, str) else list(kinds)
    if not row or not set(row) <= {"chart", "network"}:
        raise ValueError(f'Each panel must be "chart" or "network", not {kinds!r}.')
    shares = np.ones(len(row)) if ratios is None else np.array(ratios, dtype=float)
    if shares.shape != (len(row),):
        raise ValueError(f"ratios needs one number for each of the {len(row)} panels.")
    edges = np.append(0, np.cumsum(shares)) / shares.sum() * width
    figure = plt.figure(figsize=(width, height), dpi=110, facecolor="white")
    axes = []
    for kind, start, end in zip(row, edges, edges[1:], strict=False):
        left, bottom, right = _MARGINS[kind]
        box = (start + left, bottom, end - start - left - right, height - bottom - 0.34)
        ax = figure.add_axes(tuple(np.divide(box, [width, height] * 2)), facecolor="white")
        # A title with a set height spares Matplotlib a slow search for one.
        ax.set_title("", y=1.0, color=INK)
        if kind == "chart":
            ax.spines[["top", "right"]].set_visible(False)
            # The paper is white whatever the user's style, so the ink must be set too.
            ax.spines[:].set_color(INK)
            ax.tick_params(which="both", labelsize=8.5, color=GREY, labelcolor=INK)
            # Labels at a set distance need no measuring of the ticks, and never shift.
            for axis, (x, y), (dx, dy) in (
                (ax.xaxis, (0.5, 0), (0, -0.28)),
                (ax.yaxis, (0, 0.5), (-0.46, 0)),
            ):
                axis.label.set(fontsize=9.5, color=INK)
                axis.set_label_coords(x, y, offset_copy(ax.transAxes, figure, dx, dy))
        else:
            ax.set_axis_off()
        axes.append(ax)
    return axes[0] if len(axes) == 1 else axes


def seams(figure: Figure) -> list[float]:
    """Return where one panel ends and the next begins, in inches. A phone stacks them."""
    ends = []
    for ax in figure.axes[:-1]:
        margin = _MARGINS["chart" if ax.axison else "network"][2]
        ends.append(ax.get_position(original=True).x1 * figure.get_figwidth() + margin)
    return ends


def entitle(ax: Axes, title: str | None) -> None:
    """Set a title, in smaller letters if it would not fit."""
    if title:
        room = size_in_points(ax)[0]
        size = min(10, 10 * room / text_width(title, 10))
        ax.set_title(title, fontsize=size, color=ink(ax), y=1.0, parse_math=False)


def legend(ax: Axes, loc: str = "best", **options: Any) -> Legend:
    """Add a legend in the shared style.

    Parameters
    ----------
    ax : Axes
        Where to add it.
    loc : str
        Its place, as for Matplotlib.
    **options
        Passed to `Axes.legend`.

    Returns
    -------
    Legend
        The legend.

    Examples
    --------
    >>> import clearing as cl
    >>> from clearing import plots
    >>> key = plots.legend(plots.polyhedron(cl.Network([[0, 4], [6, 0]], [1, 0])), "upper left")
    """
    style = {"fontsize": 8.5, "frameon": False, "labelcolor": ink(ax), **options}
    made = ax.legend(loc=loc, **style)  # type: ignore[call-overload]
    for text in made.get_texts():
        text.set_parse_math(False)
    return made


def size_in_points(ax: Axes) -> tuple[float, float]:
    """Return the width and height of the axes."""
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def amount_text(amount: float) -> str:
    """Write an amount briefly: 89, 86.16, 178.5, 1,200, 1.83M."""
    for unit, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if max(unit, 1e4) <= abs(amount) < 1e15:
            return f"{float(f'{amount / unit:.3g}'):g}{suffix}"
    if 1e3 <= abs(amount) < 1e4:
        return f"{amount:,.0f}"
    return f"{amount + 0.0:.4g}" if abs(amount) >= 10 else f"{amount + 0.0:.3g}"

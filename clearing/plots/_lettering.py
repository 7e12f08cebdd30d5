"""Write text on a picture, and measure it beforehand."""

from functools import lru_cache
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from ._fonts import advise_on_font, without_glyph_warnings

INK = "#1F2937"


def ink(ax: Axes) -> str:
    """Return a colour that can be read on this figure, which may be a user's dark one."""
    *colour, opacity = to_rgba(ax.figure.get_facecolor())
    return "#F3F4F6" if opacity > 0.5 and sum(colour) < 1.5 else INK


def write(ax: Axes, at: Any, text: str, size: float = 8, **style: Any) -> None:
    """Write text level with a point. It is never read as a formula, as it may be a user's name."""
    advise_on_font(ax.figure.figure, text)
    level = "center" if "\n" in text else "center_baseline"
    style = {"ha": "center", "color": ink(ax), "zorder": 5, "clip_on": False, **style}
    label = Text(at[0], at[1], text, va=level, size=size, linespacing=1.1, parse_math=False)
    ax.add_artist(label).set(**style)


def text_width(text: str, size: float) -> float:
    """Return the width in points of the longest line, in the current font."""
    fonts = findfont(FontProperties()), *plt.rcParams["font.family"]
    return size * max(_line_width(line, fonts) for line in text.split("\n"))


@lru_cache(maxsize=4096)
def _line_width(line: str, fonts: tuple[str, ...]) -> float:
    """Measure at size 1. The fonts are here only to keep the cache true."""
    font = FontProperties(size=text_to_path.FONT_SCALE)
    with without_glyph_warnings():
        return text_to_path.get_text_width_height_descent(line, font, False)[0] / font.get_size()

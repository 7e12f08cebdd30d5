"""Text that draws fast. Matplotlib takes 2 ms a label, which is too slow for a slider."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

_LINE_HEIGHT = 1.15
_CAPITAL_HEIGHT = 0.73
_FONT = "DejaVu Sans"


class _Label(Text):
    """Plain text drawn from stored outlines. Other scripts need shaping, and get Matplotlib's."""

    def draw(self, renderer: Any) -> None:
        text = self.get_text()
        if not (text.isascii() and text.strip() and self.get_visible()):
            super().draw(renderer)
            return
        outline = _outline(text, self.get_horizontalalignment(), self.get_fontweight())
        place = Affine2D().scale(renderer.points_to_pixels(self.get_fontsize()))
        place.rotate_deg(self.get_rotation())
        place.translate(*self.get_transform().transform(self.get_position()))
        context = renderer.new_gc()
        context.set_linewidth(0)
        context.set_snap(False)
        renderer.draw_path(context, outline, place, to_rgba(self.get_color()))
        context.restore()


def write(ax: Axes, at: Any, text: str, size: float = 8, **style: Any) -> None:
    """Write text level with a point. It is never read as a formula, as it may be a user's name."""
    level = "center" if "\n" in text else "center_baseline"
    style = {"ha": "center", "color": "#1F2937", "zorder": 5, "clip_on": False, **style}
    font = FontProperties(
        family=[_FONT] if text.isascii() else None, size=size, weight=style.pop("weight", "normal")
    )
    ax.add_artist(
        _Label(at[0], at[1], text, va=level, fontproperties=font, parse_math=False, **style)
    )


def text_width(text: str, size: float) -> float:
    """Return the width in points of the longest line."""
    return size * max(sum(_letter(c, "normal")[2] for c in line) for line in text.split("\n"))


@cache
def _letter(letter: str, weight: str) -> tuple[Any, Any, float]:
    """Return the vertices, path codes and advance of a letter of size 1."""
    font = FontProperties(family=[_FONT], size=text_to_path.FONT_SCALE, weight=weight)
    vertices, codes = text_to_path.get_text_path(font, letter)
    measure = text_to_path.get_text_width_height_descent
    advance = measure(f"|{letter}|", font, False)[0] - measure("||", font, False)[0]
    return np.reshape(vertices, (-1, 2)) / font.get_size(), codes, advance / font.get_size()


@lru_cache(maxsize=2048)
def _outline(text: str, align: str, weight: str) -> Path:
    lines = text.split("\n")
    vertices, codes = [], []
    for row, line in enumerate(lines):
        letters = [_letter(c, weight) for c in line]
        x = -sum(letter[2] for letter in letters) * {"left": 0, "center": 0.5, "right": 1}[align]
        y = ((len(lines) - 1) / 2 - row) * _LINE_HEIGHT - _CAPITAL_HEIGHT / 2
        for points, steps, advance in letters:
            vertices.append(points + np.array([x, y]))
            codes.extend(steps)
            x += advance
    return Path(np.concatenate(vertices), codes)

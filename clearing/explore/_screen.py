"""What an explorer shows: printed text, a sentence and a picture."""

import html
import io
import textwrap
from functools import lru_cache
from typing import Any
from warnings import WarningMessage

import ipywidgets as widgets
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image

from .. import plots

# Matplotlib measures each text once for each renderer, so a drag is quicker with the same one.
_renderer = lru_cache(maxsize=1)(RendererAgg)


def jpeg(figure: Figure) -> bytes:
    """Return the whole figure, with two dots for each on the screen."""
    dpi, canvas = figure.dpi, FigureCanvasAgg(figure)
    figure.set_dpi(2 * dpi)
    try:
        size = canvas.get_width_height(physical=True)
        renderer = _renderer(*size, figure.dpi)
        renderer.clear()
        figure.draw(renderer)
    finally:
        figure.set_dpi(dpi)
    picture = Image.frombuffer("RGBX", size, np.asarray(renderer.buffer_rgba()))
    file = io.BytesIO()
    # Several times faster to write than PNG, and at this density its flaws cannot be seen.
    picture.save(file, "jpeg", quality=88, subsampling=0)
    return file.getvalue()


def captioned(figure: Figure, caption: str, point: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the picture between its sentence and its point, for readers who have no kernel."""
    style: dict[str, Any] = {"color": plots.COLOURS["ink"], "parse_math": False}
    above, below = (textwrap.fill(x, int(figure.get_figwidth() * 13)) for x in (caption, point))
    below = f"{below}\n(An explorer, at its start. Run All Cells brings the controls.)".strip()
    notes = [
        figure.text(0.01, 1.01, above, va="bottom", size=9.5, linespacing=1.4, **style),
        figure.text(0.01, -0.01, below, va="top", size=9, linespacing=1.4, style="italic", **style),
    ]
    output = plots.still(figure, f"{point} {caption}".strip())
    for note in notes:
        note.remove()
    return output


def worth_saying(caught: list[WarningMessage]) -> list[str]:
    """Return each warning once. Our advice on the font stands for Matplotlib's, on each letter."""
    said = list(dict.fromkeys(str(warning.message) for warning in caught))
    return [words for words in said if not words.startswith("Glyph ")]


def paragraph(text: str, style: str) -> str:
    """Write text as HTML that shows it as typed."""
    return f'<div style="line-height: 1.5; {style}">{html.escape(text)}</div>' if text else ""


class Printed(io.StringIO):
    """Shows printed text. A carriage return starts its line again, as progress bars expect."""

    encoding = "utf-8"

    def __init__(self, widget: widgets.HTML) -> None:
        super().__init__()
        self._widget = widget

    def flush(self) -> None:
        lines = [line.rpartition("\r")[2] for line in self.getvalue().rstrip().split("\n")]
        self._widget.value = paragraph("\n".join(lines), "font-family: monospace; white-space: pre")

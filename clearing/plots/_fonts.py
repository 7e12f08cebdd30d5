"""Say once, and with a remedy, that the font lacks a name's letters."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakSet

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

_advised: WeakSet[Figure] = WeakSet()


def advise_on_font(figure: Figure, text: str) -> None:
    """Warn if the text will show as boxes, unless this figure has had its warning."""
    if text.isascii() or figure in _advised:
        return
    families = rcParams["font.family"]
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]
    letters = [ord(letter) for letter in text if letter.isprintable()]
    if all(any(font.get_char_index(letter) for font in fonts) for letter in letters):
        return
    _advised.add(figure)
    warnings.warn(
        f'The font cannot draw "{" ".join(text.split())}": get one that can, such as Noto Sans CJK '
        'JP, then import matplotlib, run matplotlib.font_manager.fontManager.addfont("its file") '
        'and set matplotlib.rcParams["font.family"] = ["DejaVu Sans", "its name"].',
        stacklevel=2,
    )


@contextmanager
def without_glyph_warnings() -> Iterator[None]:
    """Silence Matplotlib, which warns of each missing letter at each drawing, with no remedy."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from")
        yield

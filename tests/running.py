"""Run a notebook in this process, to get hold of its explorers and move their controls."""

import ast
import io
import zlib
from contextlib import chdir, redirect_stdout
from functools import cache
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

import ipywidgets as widgets
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
from pictures import hidden_arrows

from clearing import plots
from clearing.explore import Explorer
from clearing.plots._captions import caption
from tools.ours import notebooks

FOLDER = Path(__file__).parents[1] / "notebooks"
SITE = FOLDER.parent / "_build/html"
NOTEBOOKS = notebooks()
NUMBERS = [path.name[:2] for path in NOTEBOOKS]
# Notebook 06 has a panel in their place.
WITH_EXPLORERS = [number for number in NUMBERS if number != "06"]
HIDDEN = "A label hides an arrow:"
# Each notebook keeps its own, as it would in a kernel.
PANDAS_OPTIONS = ["display.html.use_mathjax", "display.precision", "display.float_format"]


def cells_of(number):
    return nbformat.read(NOTEBOOKS[NUMBERS.index(number)], 4).cells


def code_of(number):
    return [c.source for c in cells_of(number) if c.cell_type == "code" and c.source.strip()]


class Picture(NamedTuple):
    caption: str
    pixels: int
    figure: plt.Figure


class Session:
    """Run All, and then any cell again. A cell's output is its text, and its pictures' pixels."""

    def __init__(self, sources):
        self.sources, self.names, self._made, self._print_options = sources, {}, [], {}
        self._pandas_options = {name: pd.get_option(name) for name in PANDAS_OPTIONS}
        self.outputs, self.pictures = [], []
        for source in sources:
            self.outputs.append(self.run(source))
            self.pictures.append(self._shown)
        self.explorers = tuple(self._made)

    def _show(self, alt, given=None, ours=None):
        canvas = plt.gcf().canvas
        canvas.draw()
        picture = Picture(
            caption(alt, given, ours), zlib.crc32(canvas.buffer_rgba()), canvas.figure
        )
        self._shown.append(picture)
        print(picture.caption, picture.pixels)
        for fault in hidden_arrows(canvas.figure):
            print(HIDDEN, fault)
        plt.close()

    def run(self, source):
        tree, self._shown = ast.parse(source), []
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        with (
            patch.object(plots, "show", self._show),
            redirect_stdout(io.StringIO()) as printed,
            chdir(FOLDER),
            np.printoptions(**self._print_options),
            pd.option_context(*chain(*self._pandas_options.items())),
        ):
            exec(compile(tree, source[:60], "exec"), self.names)
            value = last and eval(
                compile(ast.Expression(last.value), source[:60], "eval"), self.names
            )
            if isinstance(value, Explorer):
                print(value.caption, zlib.crc32(value._picture.value))
                self._made.append(value)
            elif hasattr(value, "_repr_mimebundle_"):
                print(value._repr_mimebundle_()[0]["text/plain"])
            elif value is not None:
                print(repr(value), getattr(value, "_repr_html_", str)())
            self._print_options = np.get_printoptions()
            self._pandas_options = {name: pd.get_option(name) for name in PANDAS_OPTIONS}
        # Progress bars give times, and show only if a kernel's module happens to be loaded.
        return [line for line in printed.getvalue().split("\n") if "%|" not in line]


@cache
def session_of(number):
    return Session(code_of(number))


def notebook(number):
    """The names that a notebook defines, as attributes."""
    return SimpleNamespace(**session_of(number).names)


def explorers_of(number):
    """Every cell is run, so an explorer that leans on a name rebound further down is caught."""
    return session_of(number).explorers


def settings(control, most=5):
    """Return (widget, value) pairs that take a control from one end of its range to the other."""
    if isinstance(control, widgets.Box):
        return [pair for child in control.children for pair in settings(child)]
    if isinstance(control, widgets.Checkbox):
        return [(control, not control.value)]
    if hasattr(control, "options"):
        values = [o[1] if isinstance(o, tuple) else o for o in control.options]
    elif hasattr(control, "step"):
        steps = np.arange(control.min, control.max, control.step).tolist()
        values = [*steps, control.max]
    else:
        return []
    picks = np.unique(np.linspace(0, len(values) - 1, most).round().astype(int))
    return [(control, values[k]) for k in picks]


def moves(explorer):
    """Yield a widget and its next value, with every other control at its start."""
    for control in explorer.controls.values():
        for widget, value in settings(control):
            before = {c: c.value for c in (widget, *explorer.controls.values())}
            if widget.value == value:
                explorer.redraw()
            yield widget, value
            # Nothing looks at the way back, so it is not drawn.
            with patch.object(explorer, "redraw"):
                for other, old in before.items():
                    other.value = old
    explorer.redraw()


def parts(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def press(explorer, label):
    buttons = [part for part in parts(explorer.widget) if isinstance(part, widgets.Button)]
    (button,) = [button for button in buttons if button.description == label]
    button.click()

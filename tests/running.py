"""Run a notebook in this process, to get hold of its explorers and move their controls."""

import io
from contextlib import chdir, redirect_stdout
from functools import cache
from pathlib import Path
from unittest.mock import patch

import ipywidgets as widgets
import matplotlib.pyplot as plt
import nbformat
import numpy as np

from clearing.explore import Explorer

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


@cache
def explorers_of(number):
    """Every cell is run, so an explorer that leans on a name rebound further down is caught."""
    (path,) = FOLDER.glob(f"{number}-*.ipynb")
    made, build, namespace = [], Explorer.__init__, {}

    def record(self, *arguments, **controls):
        build(self, *arguments, **controls)
        made.append(self)

    with (
        patch.object(Explorer, "__init__", record),
        patch.object(plt, "show", lambda: plt.close("all")),
        redirect_stdout(io.StringIO()),
        chdir(FOLDER),
        np.printoptions(),
    ):
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, namespace)
    return made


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
    """Yield after each move of each control, putting every control back before the next."""
    for control in explorer.controls.values():
        for widget, value in settings(control):
            before = {c: c.value for c in (widget, *explorer.controls.values())}
            yield widget, value
            for other, old in before.items():
                other.value = old

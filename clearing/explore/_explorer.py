"""Join a drawing function to its controls."""

import html
import inspect
import io
import textwrap
from base64 import b64encode
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..result import ClearingError


class Explorer:
    """Redraw a picture whenever a control moves. End a notebook cell with it to show it.

    `draw` takes the controls' values by name, makes one figure, and may return a sentence to go
    under it. A control is a widget or one of ipywidgets' shorthands: `(low, high, step)`, a list of
    choices, or a boolean. It starts at its parameter's default. With `button`, the picture waits
    for a click on a button with that label, and whatever `draw` prints shows as it runs.
    """

    def __init__(
        self, draw: Callable[..., Any], /, *, button: str | None = None, **controls: Any
    ) -> None:
        signature = inspect.signature(draw)
        try:
            signature.bind(**controls)
        except TypeError as error:
            raise ValueError(f"The controls do not fit the drawing function: {error}.") from None
        self._draw = draw
        self.controls = {
            name: _control(name, given, signature.parameters.get(name))
            for name, given in controls.items()
        }
        self.figure: Figure | None = None
        self.caption = ""
        self._picture = widgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})
        self._sentence, self._printed = widgets.HTML(), widgets.HTML()
        self.button = widgets.Button(description=button, button_style="primary") if button else None
        row = list(self.controls.values())
        _align(row)
        if self.button:
            row.append(self.button)
            self.button.on_click(lambda _: self.redraw())
        else:
            for control in row:
                control.observe(lambda _: self.redraw(), "value")
        panel = widgets.Box(row, layout={"flex_flow": "row wrap", "max_width": "980px"})
        self.widget = widgets.VBox([panel, self._printed, self._picture, self._sentence])
        self.widget.add_class("clearing-explorer")
        self.redraw()

    def redraw(self) -> None:
        """Draw the current state. If that fails, say why in place of the picture."""
        figures_before = set(plt.get_fignums())
        try:
            with redirect_stdout(_Printed(self._printed)) as printed:
                sentence = self._draw(**{name: c.value for name, c in self.controls.items()})
            printed.flush()
            made = sorted(set(plt.get_fignums()) - figures_before)
            if len(made) != 1:
                raise ValueError("The drawing function must make one figure, and not show it.")
            figure = plt.figure(made[0])
            self._picture.value = _png(figure)
            self.figure, self.caption = figure, sentence if isinstance(sentence, str) else ""
            self._failed = False
        except Exception as error:  # In a widget's callback, a traceback would vanish into a log.
            kind = (
                "" if isinstance(error, ValueError | ClearingError) else f"{type(error).__name__}: "
            )
            self.caption, self._failed = f"This cannot be drawn. {kind}{error}", True
        finally:
            for number in set(plt.get_fignums()) - figures_before:
                plt.close(number)
        # Hidden, not removed: the page must not jump, nor an old picture pass for the new state.
        self._picture.layout.visibility = "hidden" if self._failed else "visible"
        self._sentence.value = _paragraph(self.caption, "min-height: 3em; max-width: 940px")

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        bundle = self.widget._repr_mimebundle_(**options)
        bundle["text/plain"] = self.caption or "An explorer"
        if self.figure and not self._failed:
            bundle["image/png"] = b64encode(self._still(self.figure)).decode()
        return bundle

    def _still(self, figure: Figure) -> bytes:
        """Return the picture with its sentence, for readers who have no kernel."""
        letters = int(figure.get_figwidth() * 15)
        hint = "An explorer, at its start. Run the notebook to get the controls."
        text = "\n".join([*textwrap.wrap(self.caption, letters), *textwrap.wrap(hint, letters)])
        note = figure.text(
            0.01, -0.02, text, va="top", fontsize=8.5, parse_math=False, linespacing=1.5
        )
        png = io.BytesIO()
        figure.savefig(png, format="png", bbox_inches="tight", facecolor="white")
        note.remove()
        return png.getvalue()


def _control(name: str, given: Any, parameter: inspect.Parameter | None) -> widgets.Widget:
    start = parameter.default if parameter else inspect.Parameter.empty
    control = given
    if not isinstance(given, widgets.Widget):
        control = widgets.interactive.widget_from_abbrev(given, start)
    if control is None or not control.has_trait("value"):
        raise ValueError(
            f"Control {name!r} must be a widget with a value, (low, high), a list or a boolean."
        )
    if control.has_trait("description"):
        control.description = control.description or name.replace("_", " ")
    return control


def _align(controls: list[widgets.Widget]) -> None:
    """Give all labels the room that the longest needs, so that none is cut off."""
    labelled = [c for c in controls if c.has_trait("description") and hasattr(c, "style")]
    room = 7 * max((len(control.description) for control in labelled), default=0) + 8
    for control in labelled:
        control.style.description_width = f"{room}px"
        control.layout.width = control.layout.width or f"{max(320, room + 200)}px"


def _png(figure: Figure) -> bytes:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    png = io.BytesIO()
    # Light compression, as the picture lives for a moment only.
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
        png, "png", compress_level=1
    )
    return png.getvalue()


def _paragraph(text: str, style: str) -> str:
    return f'<div style="line-height: 1.5; {style}">{html.escape(text)}</div>' if text else ""


class _Printed(io.StringIO):
    """Shows printed text. A carriage return starts its line again, as progress bars expect."""

    encoding = "utf-8"

    def __init__(self, widget: widgets.HTML) -> None:
        super().__init__()
        self._widget = widget

    def flush(self) -> None:
        lines = [line.rpartition("\r")[2] for line in self.getvalue().rstrip().split("\n")]
        self._widget.value = _paragraph(
            "\n".join(lines), "font-family: monospace; white-space: pre"
        )


class _Switches(widgets.HBox, widgets.ValueWidget):
    pass


def switches(label: str, options: Iterable[str], on: Iterable[str] = ()) -> widgets.Widget:
    """Return a row of tick boxes, whose value is the tuple of options that are ticked."""
    options, on = list(options), set(on)
    if not on <= set(options):
        raise ValueError(f"These are switched on but are not options: {sorted(on - set(options))}.")
    narrow = {"width": "auto", "margin": "2px 14px 2px 0"}
    boxes = [
        widgets.Checkbox(option in on, description=option, indent=False, layout=narrow)
        for option in options
    ]
    ticks = widgets.Box(boxes, layout={"flex_flow": "row wrap", "flex": "1"})
    row = _Switches(
        [widgets.Label(label, layout={"width": "60px"}), ticks], layout={"width": "100%"}
    )

    def read(_: Any = None) -> None:
        row.value = tuple(box.description for box in boxes if box.value)

    for box in boxes:
        box.observe(read, "value")
    read()
    return row

"""The foot of the panel: the shock, the cascade as a table, and the workbook."""

import html
import json
import secrets
from base64 import b64encode
from collections.abc import Hashable
from itertools import count
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ...errors import ClearingError
from ...files import write_workbook
from .._buttons import Buttons
from .._screen import paragraph
from .._waiting import waiting_sign
from .holders import money
from .loading import Loaded
from .scenario import Scenario, debtors_with_cash, not_tried, ranking

_MOST_ROWS = 300
# Above this many debts, clearing at each step of a drag would fall behind the hand.
_QUICK_DEBTS = 5000
_EVERY_BANK = -1
# A page cannot fetch a file from the kernel, so the file travels inside a script. The mark stops
# it from downloading again whenever the panel is shown.
_DOWNLOAD = """
const [mark, name, data] = %s;
if (!sessionStorage.getItem(mark)) {
  sessionStorage.setItem(mark, "done");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))]));
  link.download = name;
  link.click();
}
"""


class Answer:
    """Clears the loaded network again whenever the shock is changed."""

    def __init__(self) -> None:
        self._loaded: Loaded | None = None
        self._banks: list = []
        self._scenario: Scenario | None = None
        # The shock that the user last set, which outlasts a new reading.
        self._chosen: tuple[Hashable | None, float] | None = None
        self.ranking, self.caption = pd.DataFrame(), ""
        self.who = widgets.Dropdown(description="who is hit", layout={"flex": "1 1 300px"})
        self.percent = widgets.FloatSlider(
            description="% of cash lost",
            step=0.5,
            readout_format=".1f",
            style={"description_width": "95px"},
            layout={"flex": "1 1 320px"},
        )
        for control in (self.who, self.percent):
            control.observe(self._moved, "value")
        buttons = Buttons([self.who, self.percent])
        self.save = buttons.add("Download the workbook", self._download, primary=True)
        self.outcome, self.saved, self.remark = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._script = widgets.Output(layout={"display": "none"})
        row = widgets.Box([self.who, self.percent, self.save], layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox([row, self.saved, self.remark, self.outcome, self._script])
        self.widget.children += (waiting_sign(self.widget, self.outcome),)

    def show(self, loaded: Loaded | None, percent: float) -> None:
        """Start on a network, at the user's shock or else the worst. With None, show nothing."""
        # The controls are about to change, and must not clear the old network as they do.
        self._loaded, self.caption = None, ""
        self.outcome.value = self.saved.value = self.remark.value = ""
        self.widget.layout.display = "none"
        if loaded is None:
            return
        try:
            self.ranking = ranking(loaded)
        except ClearingError:  # The shock that is set will fail too, if the cause is general.
            self.ranking = pd.DataFrame()
        self._banks = list(dict.fromkeys([*self.ranking.index, *debtors_with_cash(loaded)]))
        choices = [(str(bank), k) for k, bank in enumerate(self._banks)]
        self.who.options = [("every bank", _EVERY_BANK), *choices]
        remarks = [not_tried(loaded, self.ranking)]
        if self._chosen and self._chosen[0] not in [None, *self._banks]:
            remarks.insert(0, f"Your shock was set aside, as {self._chosen[0]} cannot be hit here.")
            self._chosen = None
        bank, self.percent.value = self._chosen or (next(iter(self._banks), None), percent)
        self.who.value = _EVERY_BANK if bank is None else self._banks.index(bank)
        self.remark.value = paragraph(" ".join(remarks).strip(), "font-size: 12px")
        self.percent.continuous_update = loaded.network.liabilities.nnz <= _QUICK_DEBTS
        self.who.disabled = self.percent.disabled = not self._banks
        self._loaded, self.widget.layout.display = loaded, None
        self._clear(self.shock_to(loaded))

    def shock_to(self, loaded: Loaded) -> Scenario:
        """Return the shock that is set. It is cleared once, when its results are first needed."""
        bank = None if self.who.value == _EVERY_BANK else self._banks[self.who.value]
        last = self._scenario
        if (
            last
            and last.loaded is loaded
            and (last.bank, last.percent) == (bank, self.percent.value)
        ):
            return last
        self._scenario = Scenario(loaded, bank, self.percent.value)
        return self._scenario

    def _moved(self, _: Any) -> None:
        if self._loaded is not None:
            scenario = self.shock_to(self._loaded)
            self._chosen = scenario.bank, scenario.percent
            self._clear(scenario)

    def _clear(self, scenario: Scenario) -> None:
        self.saved.value = ""
        try:
            headline, why = scenario.headline(), scenario.explanation()
            table = _as_html(scenario.failures())
        except ClearingError as error:
            headline, why, table = "This cannot be cleared.", str(error), ""
        self.caption = f"{headline} {why}"
        self.outcome.value = paragraph(headline, "font-weight: bold") + paragraph(why, "") + table

    def _download(self) -> None:
        if self._loaded is None:
            return
        self.saved.value = paragraph("Writing the workbook...", "")
        paths = (Path(f"clearing-{number}.xlsx") for number in count(1))
        path = next(path for path in paths if not path.exists())
        try:
            write_workbook(self.shock_to(self._loaded).workbook(self.ranking), path)
        except (OSError, ValueError, ClearingError) as error:
            self.saved.value = paragraph(f"The workbook was not written. {error}", "")
            return
        parts = [secrets.token_hex(8), path.name, b64encode(path.read_bytes()).decode()]
        script = {"application/javascript": _DOWNLOAD % json.dumps(parts)}
        self._script.outputs = ({"output_type": "display_data", "data": script, "metadata": {}},)
        self.saved.value = paragraph(f"Sent {path}. A copy is beside this notebook.", "")


def _as_html(failures: pd.DataFrame) -> str:
    if failures.empty:
        return ""
    rules = failures.columns.drop(["round", "through"])
    headings = ["round", "bank in default", "mainly through", *(f"unpaid, {r}" for r in rules)]
    rows = [_row(headings, "th")]
    for bank, (stage, through, *unpaid) in zip(
        failures.index, failures.head(_MOST_ROWS).itertuples(index=False), strict=False
    ):
        if not unpaid[0]:
            stage, through = "none", ""
        elif pd.isna(stage):
            stage = "late"
        elif pd.isna(through):
            through = "its own shortfall"
        amounts = [money(x) if x else "pays in full" for x in unpaid]
        rows.append(_row([stage, bank, through, *amounts], "td"))
    more = len(failures) - _MOST_ROWS
    rest = paragraph(f"The workbook has {more:,} more.", "") if more > 0 else ""
    box = "max-height: max(100vh - 420px, 200px); overflow: auto; line-height: 1.4"
    return (
        f'<div class="mathjax_ignore" tabindex="0" style="{box}">'
        f'<table style="border-collapse: collapse">{"".join(rows)}</table>{rest}</div>'
    )


def _row(cells: list, tag: str) -> str:
    sides = ["left"] * 3 + ["right"] * 2
    style = "padding: 1px 10px 1px 2px; border-bottom: 1px solid #8884"
    written = [
        f'<{tag} style="{style}; text-align: {side}">{html.escape(str(cell))}</{tag}>'
        for cell, side in zip(cells, sides, strict=False)
    ]
    return f"<tr>{''.join(written)}</tr>"

"""A button for each table, beside a list that shows and changes where the table comes from."""

from collections.abc import Callable, Collection
from typing import Any

import ipywidgets as widgets

from ...files._survey import ROLES_OF
from .questions import MARKS
from .shelf import Shelf
from .tables import Source, Tables

NO_TABLE = "(none)"


class Sources:
    """`uploaded` gets a table's kind, a name and contents. `picked` gets a kind and a source."""

    def __init__(
        self,
        uploaded: Callable[[str, str, bytes], None],
        picked: Callable[[str, Source | None], None],
    ) -> None:
        self._uploaded, self._picked = uploaded, picked
        self.buttons: dict[str, widgets.FileUpload] = {}
        self.lists: dict[str, widgets.Dropdown] = {}
        self._cells: dict[str, widgets.Box] = {}
        for kind in ROLES_OF:
            narrow = {"width": "104px", "flex": "none"}
            self.buttons[kind] = widgets.FileUpload(description=kind, layout=narrow)
            self.buttons[kind].observe(self._arrived, "value")
            self._cells[kind] = widgets.HBox(layout={"flex": "1 1 250px", "min_width": "0"})
        self.widget = widgets.Box(list(self._cells.values()), layout={"flex_flow": "row wrap"})

    def show(self, tables: Tables, shelf: Shelf, needed: Collection[str]) -> None:
        """List every sheet of every upload for each table, with the present one chosen."""
        offered = [
            Source(upload, title)
            for upload in reversed(shelf.uploads)
            for title in tables.sheets_of(upload) or [""]
        ]
        for kind, cell in self._cells.items():
            self.lists[kind] = self._list(kind, tables, offered, f"{kind} sheet" in needed)
            cell.children = [self.buttons[kind], self.lists[kind]]

    def _list(
        self, kind: str, tables: Tables, offered: list[Source], is_needed: bool
    ) -> widgets.Dropdown:
        present = tables.sources.get(kind)
        sources = list(dict.fromkeys([None, *offered, present]))
        labels = [NO_TABLE, *(_label(source, tables) for source in sources if source)]
        mark = MARKS["needed"] if is_needed else None
        if present and present.sheet is None and not is_needed:
            mark = MARKS["doubted"]
        box = widgets.Dropdown(
            options=labels,
            index=sources.index(present),
            layout={"flex": "1", "min_width": "0", "border": mark},
        )
        box.add_class(f"clearing-{kind}-source")
        box.observe(lambda change: self._picked(kind, sources[change.new]), "index")
        return box

    def _arrived(self, change: Any) -> None:
        if not change.new:
            return
        upload = change.new[0]
        # A browser sends nothing if the file is the one that the button holds, so it holds none.
        change.owner.value = ()
        self._uploaded(change.owner.description, upload["name"], bytes(upload["content"]))


def _label(source: Source, tables: Tables) -> str:
    if source.sheet is None:
        return f"(choose a sheet of {source.upload.label})"
    return tables.describe(source)

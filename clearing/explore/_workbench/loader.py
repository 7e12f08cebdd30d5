"""The top of the panel: upload buttons, what was read, and the questions that a file raises."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ...errors import ClearingError
from .._screen import paragraph
from .._uploads import named_file, upload_limit
from .loading import GUESSED, Loaded, load, python_call
from .notices import explained, in_words, notice, what_was_read
from .questions import Questions
from .tables import ROLES_OF, Tables


class Loader:
    """Reads each upload at once. `done` is called after every attempt."""

    def __init__(
        self, sample: Mapping[str, str | os.PathLike[str]], done: Callable[[], None]
    ) -> None:
        self.tables = Tables({k: (os.fspath(p), Path(p).read_bytes()) for k, p in sample.items()})
        self._done = done
        self._fault: list[str] = []
        self.loaded: Loaded | None = None
        self.questions = Questions(self._chosen)
        narrow = {"width": "110px"}
        self.buttons = {t: widgets.FileUpload(description=t, layout=narrow) for t in ROLES_OF}
        for button in self.buttons.values():
            button.observe(self._arrived, "value")
        self.forget = widgets.Button(description="Forget the files")
        self.forget.on_click(self._forget)
        self.unfold = widgets.ToggleButton(description="How it is read")
        self.unfold.observe(self._fold, "value")
        self.status, self.call = widgets.HTML(), widgets.HTML()
        limit = widgets.Label(f"A file over {upload_limit()} MB never arrives.")
        top = [*self.buttons.values(), self.forget, self.unfold, limit]
        row = widgets.Box(top, layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox([row, self.status, self.questions.widget])

    def require_loaded(self) -> Loaded:
        """Return what was read, or say why nothing was."""
        if self.loaded is None:
            fault = " ".join(self._fault).strip()
            raise ValueError(f"The panel has no network, so settle that first. {fault}")
        return self.loaded

    def read(self, news: Sequence[str] = (), kept: Sequence[str] = ()) -> None:
        """Read the files as the lists now say, and show what came of it."""
        self.status.value = notice("read", "Reading...", [])
        self.loaded = None
        needed: list[str] = []
        files = {kind: named_file(f.name, f.content) for kind, f in self.tables.files.items()}
        try:
            self.loaded = load(files, self.tables.settings())
        except (ValueError, ClearingError) as error:
            needed, self._fault = explained(error, self.tables)
        self._report(news, kept, needed)

    def _report(self, news: Sequence[str], kept: Sequence[str], needed: list[str]) -> None:
        doubted, call = [], ""
        if (loaded := self.loaded) is None:
            first, *facts = self._fault
            self.status.value = notice(
                "error", f"Nothing was read. {first}", [*news, *facts, *kept]
            )
        else:
            whose = "our sample, " if self.tables.is_sample else ""
            headline = f"Read {whose}{loaded.source}: {what_was_read(loaded)}"
            notes = [*news, *map(in_words, loaded.doubts), *loaded.cautions]
            notes.sort(key=lambda note: note != GUESSED)
            self.status.value = notice("doubt" if notes else "read", headline, [*notes, *kept])
            doubted = [key for doubt in loaded.doubts for key in doubt.settled_by]
            doubted += [t.sheet_key for t in self.tables.by_kind.values() if t.sheet is None]
            names = {kind: file.name for kind, file in self.tables.files.items()}
            call = f"In Python: {python_call(names, loaded.settings)}"
        self.call.value = paragraph(call, "font-size: 12px")
        self.questions.ask(self.tables, needed, doubted)
        self._fold()
        for kind, button in self.buttons.items():
            if self.tables.is_sample or kind not in self.tables.files:
                button.value = ()
        self._done()

    def _arrived(self, change: Any) -> None:
        if not change.new:
            return
        upload = change.new[0]
        news = self.tables.add(change.owner.description, upload["name"], bytes(upload["content"]))
        in_force = ", ".join(self.tables.answers)
        self.read(news, [f"What you chose for {in_force} still holds."] if in_force else [])

    def _chosen(self, key: str, value: str | None) -> None:
        self.read(self.tables.choose(key, value))

    def _forget(self, _: Any) -> None:
        self.tables.forget()
        self.read()

    def _fold(self, _: Any = None) -> None:
        self.questions.show(everything=self.unfold.value or self.loaded is None)

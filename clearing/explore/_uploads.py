"""Upload buttons whose files can go straight to `read_network`."""

import io
import os
from typing import Any

import ipywidgets as widgets

from ._explorer import HAS_FALLBACK
from ._screen import paragraph
from ._turns import take_turns

# The server extension `clearing_lab` passes the server's own limit on.
_JUPYTERS_LIMIT_MB = "10"


def upload_limit() -> str:
    """Return the size, in MB, beyond which this server drops an upload."""
    return os.environ.get("CLEARING_UPLOAD_LIMIT_MB", _JUPYTERS_LIMIT_MB)


def named_file(name: str, content: bytes) -> io.BytesIO:
    """Return a fresh file object, which errors will call by this name."""
    file = io.BytesIO(content)
    file.name = name
    return file


class UploadBox:
    """Upload buttons, whose files can go to `read_network`. End a notebook cell with it.

    Parameters
    ----------
    *labels : str
        A button for each.

    Examples
    --------
    >>> from clearing import explore
    >>> box = explore.UploadBox("debts", "banks")
    """

    def __init__(self, *labels: str) -> None:
        self._buttons = {label: widgets.FileUpload(description=label) for label in labels}
        self._files: dict[str, tuple[str, bytes]] = {}
        self._chosen = widgets.HTML()
        for button in self._buttons.values():
            button.observe(self._take, "value")
        forget = widgets.Button(description="Forget the files")
        forget.on_click(self._forget)
        self._widget = widgets.VBox([widgets.HBox([*self._buttons.values(), forget]), self._chosen])
        take_turns(self._widget)
        self._list_files()

    def _take(self, change: Any) -> None:
        for upload in change.new:
            self._files[change.owner.description] = upload["name"], bytes(upload["content"])
        self._list_files()

    def _forget(self, _: Any) -> None:
        self._files.clear()
        for button in self._buttons.values():
            button.value = ()
        self._list_files()

    def _list_files(self) -> None:
        limit = upload_limit()
        arrived = [
            f"{label}: {name} ({len(content):,} bytes)"
            for label, (name, content) in self._files.items()
        ]
        state = f"Uploaded as {', '.join(arrived)}." if arrived else "No file has arrived."
        warning = f"A file that is not listed here is not read. One over {limit} MB never arrives."
        self._chosen.value = paragraph(f"{state} {warning}", "")

    def file(self, label: str) -> io.BytesIO | None:
        """Return what has been uploaded with one button.

        Parameters
        ----------
        label : str
            Which button.

        Returns
        -------
        file object or None
            A fresh one under the upload's own name, or None if nothing has arrived.

        Examples
        --------
        >>> from clearing import explore
        >>> explore.UploadBox("debts").file("debts") is None
        True
        """
        if label not in self._buttons:
            raise ValueError(f"There is no button {label!r}, only {list(self._buttons)}.")
        return named_file(*self._files[label]) if label in self._files else None

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        hint = f"Run the notebook to get upload buttons for: {', '.join(self._buttons)}."
        return {**self._widget._repr_mimebundle_(**options), "text/plain": hint}, HAS_FALLBACK

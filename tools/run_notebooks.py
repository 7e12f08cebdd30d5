"""Execute notebooks in place, and store them so that they read well without a kernel."""

import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def run(path: Path) -> None:
    """Execute one notebook. If a cell fails, the file is left as it was."""
    book = nbformat.read(path, as_version=4)
    NotebookClient(
        book,
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    book.metadata.pop("widgets", None)
    book.metadata.language_info.pop("version", None)
    for cell in book.cells:
        for output in cell.get("outputs", []):
            # A stored view points at a widget that is gone. Without it, viewers show the picture.
            output.get("data", {}).pop(WIDGET_VIEW, None)
    nbformat.write(book, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        start = time.perf_counter()
        run(Path(name))
        print(f"{name}: {time.perf_counter() - start:.0f} s")

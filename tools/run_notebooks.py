"""Execute notebooks in place, and store them so that they read well without a kernel."""

import base64
import io
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def with_palette(png: str) -> str:
    """Cut a base64 picture down to 256 colours, which looks the same at a third of the size."""
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    smaller = io.BytesIO()
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        smaller, "png", optimize=True
    )
    return base64.b64encode(smaller.getvalue()).decode()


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
            data = output.get("data", {})
            data.pop(WIDGET_VIEW, None)
            if "image/png" in data:
                data["image/png"] = with_palette(data["image/png"])
    nbformat.write(book, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        start = time.perf_counter()
        run(Path(name))
        print(f"{name}: {time.perf_counter() - start:.0f} s")

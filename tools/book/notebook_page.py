"""Turn a stored notebook into a page. JupyterLab's own marks decide what is folded."""

import base64
import html
import json
import re
import shutil
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell, new_output

from clearing.explore._workbench import STILL_HINT

from .address import binder_link, git_url, public_page, remote
from .citations import with_links
from .download import standalone

# Words for the live notebook, with those that take their place in the book.
_LIVE_ONLY = re.compile(r'<span data-book="([^"]*)">.*?</span>', re.S)
# A finished progress bar, or the blanks that wiped one.
_PROGRESS = re.compile(r"100%\|.*\n| +\r")


def notebook_page(path: Path, frames: Path, site: Path) -> nbformat.NotebookNode:
    """Return the page. Its pictures, its frames and its download go straight into the site."""
    book = nbformat.read(path, 4)
    explorers = copied_frames(frames, site / "notebooks" / path.stem)
    nbformat.write(standalone(path, git_url(remote())), site / "notebooks" / path.name)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    for k, cell in enumerate(code):
        _fold_code(cell)
        for stream in (o for o in cell.outputs if "text" in o):
            stream.text = _PROGRESS.sub("", stream.text)
        # A caption is made again from its picture's alt, and joins it in one figure.
        kept = [o for o in cell.outputs if not _is_caption(o) and o.get("text") != ""]
        cell.outputs = [
            _picture(output, site / "notebooks" / path.stem / f"{k}-{number}.png")
            for number, output in enumerate(kept)
        ]
        if str(k) in explorers:
            data = cell.outputs[-1].data
            still = data["text/html"].replace(STILL_HINT, "")
            data["text/html"] = explorer_box(still, explorers[str(k)], path.stem, path.name, "../")
    for cell in book.cells:
        if cell.cell_type == "markdown":
            cell.source = with_links(for_the_book(cell.source))
    title, _, opening = book.cells[0].source.partition("\n")
    links = {
        "Download the notebook": path.name,
        "Launch on Binder": binder_link(remote(), path.name),
        "How to run it": "../running.html",
    }
    book.cells[0].source = f"{title}\n\n{ways_in(links)}\n{opening}"
    book.cells = _with_folded_sections(book.cells)
    return book


def for_the_book(prose: str) -> str:
    """Put the book's words in place of those that suit only a live notebook."""
    return _LIVE_ONLY.sub(r"\1", prose)


def copied_frames(frames: Path, folder: Path) -> dict[str, Any]:
    """Copy a page's frames into the site, and return their description."""
    shutil.copytree(frames, folder, ignore=shutil.ignore_patterns("*.json"))
    return json.loads((frames / "explorers.json").read_text())


def explorer_box(still: str, recording: dict, folder: str, notebook: str, root: str) -> str:
    """Wrap a still with what `explorer.js` needs. `root` leads from the page to the site's top."""
    live = {"href": f"{root}running.html", "words": "see how to run the live notebook"}
    if binder := binder_link(remote(), notebook):
        live = {"href": binder, "words": "launch the live notebook on Binder"}
    data = json.dumps({**recording, "folder": folder, "live": live}).replace("<", "\\u003c")
    return f'<div class="explorer">{still}<script type="application/json">{data}</script></div>'


def ways_in(links: dict[str, str | None]) -> str:
    """Write a row of links. Those with no address are left out."""
    links = links | {"The repository": public_page(remote())}
    written = [
        f'<a href="{html.escape(href)}"{" download" if words.startswith("Download") else ""}>'
        f"{words}</a>"
        for words, href in links.items()
        if href
    ]
    return f'<p class="ways-in">{" ".join(written)}</p>'


def _fold_code(cell: nbformat.NotebookNode) -> None:
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        label = "Code: " + cell.source.partition("\n")[0].removeprefix("# ")
        cell.metadata["tags"] = ["hide-input"]
        cell.metadata["mystnb"] = {"code_prompt_show": label, "code_prompt_hide": label}


def _is_caption(output: Any) -> bool:
    return output.get("data", {}).get("text/html", "").startswith('<p class="clearing-point')


def _picture(output: Any, file: Path) -> nbformat.NotebookNode:
    if "image/png" not in output.get("data", {}):
        return output
    file.write_bytes(png := base64.b64decode(output.data["image/png"]))
    about = output.metadata.get("image/png", {})
    width, height = (int.from_bytes(png[k : k + 4]) for k in (16, 20))
    shown = about.get("width", width)
    alt = html.escape(about.get("alt", ""))
    seams = f' data-seams="{about["seams"]}"' if about.get("seams") else ""
    markup = (
        f'<img class="picture" src="{file.parent.name}/{file.name}" loading="lazy" '
        f'alt="{alt}" width="{shown}" height="{height * shown // width}"{seams}>'
    )
    if output.output_type == "display_data":  # An explorer's still has its caption drawn in.
        markup = f"<figure>{markup}<figcaption>{alt}</figcaption></figure>"
    return new_output("display_data", {"text/html": markup})


def _with_folded_sections(cells: list) -> list:
    """Wrap each collapsed heading's cells, up to the next heading of its rank or above."""
    wrapped, open_rank = [], 0
    for cell in [*cells, None]:
        is_prose = cell is not None and cell.cell_type == "markdown"
        rank = len(cell.source) - len(cell.source.lstrip("#")) if is_prose else 0
        if open_rank and (cell is None or 0 < rank <= open_rank):
            wrapped.append(new_markdown_cell("</details>"))
            open_rank = 0
        if rank and not open_rank and cell.metadata.get("jp-MarkdownHeadingCollapsed"):
            title, _, rest = cell.source.lstrip("# ").partition("\n")
            cell.source = f'<details class="fold"><summary>{html.escape(title)}</summary>\n\n{rest}'
            open_rank = rank
        wrapped.append(cell)
    return wrapped[:-1]

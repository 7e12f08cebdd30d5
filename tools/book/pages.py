"""Lay out the book's sources: the README, the notebooks and the docs, with links that fit."""

import re
import shutil
from pathlib import Path

import nbformat

from ..ours import ROOT, notebooks
from .citations import with_anchors
from .frames import FRONT
from .notebook_page import copied_frames, explorer_box, notebook_page, ways_in

# These sections of the README join its opening on the front page. The rest say how to run it.
FRONT_SECTIONS = ("The catch", "The notebooks", "Limits", "Credits")
FIRST_DOCS = ["notation", "interface", "reference", "input-files"]
MODULES = ["", ".examples", ".plots", ".explore", ".trials", ".programs"]


def stage(frames: dict[Path, Path], source: Path, site: Path) -> None:
    """Write all that Sphinx reads into `source`."""
    for data in ("notebooks/data", "clearing/data"):
        shutil.copytree(ROOT / data, source / data)
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("_*", "*.py"))
    for page in source.glob("docs/*.md"):
        page.write_text(with_anchors(_relinked(page.read_text("utf-8"))), "utf-8")
    (source / "docs/reference.md").write_text(_reference(), "utf-8")
    shutil.copy(ROOT / "CHANGELOG.md", source)

    # A notebook that names a part starts it, and those after it join.
    parts: dict[str, list[str]] = {}
    part = "Notebooks"
    for path in notebooks():
        book = notebook_page(path, frames[path], site)
        for cell in book.cells:
            cell.source = _relinked(cell.source) if cell.cell_type == "markdown" else cell.source
        nbformat.write(book, source / "notebooks" / path.name)
        part = book.metadata.get("clearing", {}).get("part", part)
        parts.setdefault(part, []).append(f"notebooks/{path.stem}")
    docs = dict.fromkeys([*FIRST_DOCS, *sorted(page.stem for page in source.glob("docs/*.md"))])
    pages = [f"docs/{name}" for name in docs]
    parts["Reference"] = ["running", *pages, "CHANGELOG", "clearing/data/README"]
    _split_readme(source, parts, copied_frames(frames[FRONT], site / "front")["0"])
    shutil.copy(ROOT / "docs/five-nodes.png", site / "front")


def _reference() -> str:
    """Have Sphinx build a page from the helper's docstrings."""
    section = "## {0}\n\n```{{eval-rst}}\n.. automodule:: {0}\n   :members:\n```"
    sections = [section.format(f"clearing{module}") for module in MODULES]
    return "\n\n".join(["# Reference\n\nThis is what `help()` shows for each name.", *sections])


def _split_readme(source: Path, parts: dict[str, list[str]], explorer: dict) -> None:
    readme = (ROOT / "README.md").read_text("utf-8")
    opening, *sections = re.split(r"^(?=## )", _relinked(readme), flags=re.M)
    front = [s for s in sections if s[3:].startswith(FRONT_SECTIONS)]
    contents = [
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {part}", "", *pages, "```", ""])
        for part, pages in parts.items()
    ]
    # On the site, the explorer has its own caption, and two links are the way in.
    opening, _, picture = opening.partition("\n![")
    alt = picture.partition("]")[0]
    still = f'<img class="picture" src="front/five-nodes.png" alt="{alt}">'
    box = explorer_box(still, explorer | {"seams": []}, "front", notebooks()[3].name, "")
    first = next(iter(parts.values()))[0]
    links = ways_in({"Start reading": f"{first}.html", "Run it yourself": "running.html"})
    start = f'{opening}\n<div class="front">{box}{links}</div>\n\n'
    (source / "index.md").write_text("".join([start, *front, *contents]), "utf-8")
    rest = [s for s in sections if s not in front]
    (source / "running.md").write_text("".join(["# Running the notebooks\n\n", *rest]), "utf-8")


def _relinked(text: str) -> str:
    """JupyterLab keeps a heading's capitals and punctuation in its anchor, and Sphinx does not."""
    anchor = r"(?<=\.ipynb#)[^)]+|(?<=\]\(#)[^)]+"  # in another notebook, or on the same page
    return re.sub(anchor, lambda m: re.sub(r"[^\w-]", "", m[0].lower()), text)

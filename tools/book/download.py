"""Make a notebook that runs alone, in an empty folder."""

import re
import tomllib
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from ..ours import ROOT
from .address import public_page

_DOCS_LINK = re.compile(r"\[([^\]]+)\]\(\.\./([^)]+)\)")
# A repository's page for a notebook has no anchors to rely on, so the section is dropped.
_CHAPTER_LINK = re.compile(r"\[([^\]]+)\]\((\d\d-[\w-]+\.ipynb)[^)]*\)")
_RELOAD = "After the first install, reload this page in your browser, or no controls will appear."
_WARNING = "Do not `pip install clearing`: the package of that name on PyPI is unrelated."
_GUARD = """\
# Check that the helper is installed
from importlib.metadata import distributions

if not any(distributions(name="clearing-notebooks")):
    raise SystemExit("The helper is not installed. The cell above says how to install it.")"""
_SAMPLE = """\
# Write the sample's files, unless they are here already
from pathlib import Path

for path, text in {files}.items():
    if not Path(path).exists():
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_text(text, encoding="utf-8")"""


def standalone(path: Path, address: str | None) -> nbformat.NotebookNode:
    """Put cells in front that install the helper from a Git address, and write any sample."""
    book = nbformat.read(path, 4)
    # Nothing else comes along, so a link leads to the repository, or is left as words.
    page = public_page(address or "")
    for cell in book.cells:
        if cell.cell_type == "markdown":
            for link, folder in [(_DOCS_LINK, ""), (_CHAPTER_LINK, "notebooks/")]:
                relinked = rf"[\1]({page}/blob/HEAD/{folder}\2)" if page else r"\1"
                cell.source = link.sub(relinked, cell.source)
    if address:
        packages = " ".join(f'"{p}"' for p in [f"git+{address}", *_solvers()])
        install = f"# Install the helper. {_WARNING}\n%pip install --quiet {packages}"
        first = [new_code_cell(install), new_markdown_cell(f"**{_RELOAD}** Then run all cells.")]
    else:
        advice = (
            "**This notebook needs its helper package.** Get a copy of the repository that this "
            'book was made from, run `pip install ".[notebooks]"` in its folder, and start '
            f"Jupyter from the same environment. {_WARNING}"
        )
        first = [new_markdown_cell(advice), new_code_cell(_GUARD)]
    code = "\n".join(cell.source for cell in book.cells if cell.cell_type == "code")
    if needed := sorted(set(re.findall(r'"(data/[\w.-]+)"', code))):
        files = {name: (path.parent / name).read_text("utf-8") for name in needed}
        folded = {"jupyter": {"source_hidden": True}}
        first.append(new_code_cell(_SAMPLE.format(files=files), metadata=folded))
    for number, cell in enumerate(first):
        cell.id = f"standalone-{number}"  # A random one would change the site at each build.
    book.cells[:0] = first
    return book


def _solvers() -> list[str]:
    """Return the extra `notebooks`, less what would disturb the reader's own Jupyter."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extra = project["optional-dependencies"]["notebooks"]
    return [package for package in extra if not package.startswith(("jupyterlab", "nbval"))]

"""The stored notebooks are fit to read, and nbval really guards them."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_stored_clean_and_fully_executed(path):
    book, text = nbformat.read(path, 4), path.read_text(encoding="utf-8")
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    # nbval passes over a cell with no execution count, whatever it holds.
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert "widgets" not in book.metadata
    for unwanted in ("vnd.jupyter.widget", "nbval-", "NBVAL_", "site-packages"):
        assert unwanted not in text
    assert len(text) < 1_500_000


@pytest.mark.parametrize(("stored", "status"), [("13.98", 0), ("13.99", 1)])
def test_a_wrong_number_beside_a_progress_bar_fails(tmp_path, stored, status):
    bar = "100%|██| 9/9 [00:{}<00:00, 2.5 networks/s]\n"
    cell = nbformat.v4.new_code_cell(f"print({bar.format(12)!r} + '13.98')", execution_count=1)
    cell.outputs = [nbformat.v4.new_output("stream", text=f"{bar.format(34)}{stored}\n")]
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "book.ipynb")
    command = [sys.executable, "-m", "pytest", "-c", "pyproject.toml", tmp_path / "book.ipynb"]
    assert subprocess.run(command, cwd=ROOT).returncode == status

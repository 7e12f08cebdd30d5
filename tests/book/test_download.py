"""A downloaded notebook runs alone, in an empty folder and an environment without the helper."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from running import FOLDER, NOTEBOOKS, SITE

from tools.book.download import standalone


@pytest.fixture
def run_alone(tmp_path, monkeypatch):
    """The environment borrows our other packages, so that nothing need be fetched."""
    venv.create(tmp_path / "env")
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    for entry in os.scandir(sysconfig.get_path("purelib")):
        if "clearing" not in entry.name:
            (packages / entry.name).symlink_to(entry.path)
    kernel = tmp_path / "kernels/alone"
    kernel.mkdir(parents=True)
    argv = [str(tmp_path / "env/bin/python"), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "alone"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_NO_BUILD_ISOLATION", "0")  # pip reads this one backwards.
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def run(book, folder):
        (tmp_path / folder).mkdir()
        place = {"metadata": {"path": tmp_path / folder}}
        return NotebookClient(book, kernel_name="alone", resources=place).execute()

    return run


@pytest.fixture
def repository(tmp_path):
    source = tmp_path / "repository"
    for package in ("clearing", "clearing_lab"):
        shutil.copytree(FOLDER.parent / package, source / package)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(FOLDER.parent / name, source)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "-m", "A copy"]):
        subprocess.run([*git, *command], cwd=source, check=True, capture_output=True)
    return source.as_uri()


@pytest.mark.skipif(sys.platform == "win32", reason="the environment is made of links")
def test_a_download_says_what_it_lacks_or_installs_it(run_alone, repository):
    with pytest.raises(CellExecutionError, match="The helper is not installed"):
        run_alone(standalone(NOTEBOOKS[5], None), "no address")
    assert "Alder loses 220.00" in str(run_alone(standalone(NOTEBOOKS[5], repository), "sample"))
    assert "ends at p*: True" in str(run_alone(standalone(NOTEBOOKS[1], repository), "cvxpy"))


def test_a_download_links_to_the_docs_of_a_public_repository(monkeypatch):
    monkeypatch.delenv("CI_PROJECT_VISIBILITY", raising=False)
    home = "https://example.org/us/clearing"
    assert f"[notation page]({home}/blob/HEAD/docs/notation.md)" in str(
        standalone(NOTEBOOKS[0], home)
    )
    assert "are on the notation page." in str(standalone(NOTEBOOKS[0], None))


@pytest.mark.parametrize("home", ["https://example.org/us/clearing", None])
def test_a_download_has_no_link_to_a_file_that_it_lacks(monkeypatch, home):
    monkeypatch.delenv("CI_PROJECT_VISIBILITY", raising=False)
    cells = [cell for path in NOTEBOOKS for cell in standalone(path, home).cells]
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    targets = re.findall(r'(?:\]\(|href="|src=")([^)"]+)', prose)
    assert [target for target in targets if not target.startswith(("https://", "#"))] == []
    ours = [target.partition("/blob/HEAD/")[2] for target in targets if "example.org" in target]
    assert ("notebooks/07-who-pays.ipynb" in ours) == bool(home)
    assert all((FOLDER.parent / path.partition("#")[0]).exists() for path in ours)


def test_a_download_that_installs_says_to_reload_the_page():
    install, advice, *_ = standalone(NOTEBOOKS[0], "https://example.org/us/clearing").cells
    assert "%pip install" in install.source and "reload this page" in advice.source


def unlinked(cell):
    return {
        **cell,
        "source": re.sub(r"\[([^\]]+)\]\((?:\.\./|http|\d\d-)[^)]+\)", r"\1", cell.source),
    }


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_site_offers_the_whole_notebook_after_its_first_cells(path):
    ours, offered = (nbformat.read(p, 4).cells for p in (path, SITE / "notebooks" / path.name))
    assert list(map(unlinked, offered[-len(ours) :])) == list(map(unlinked, ours))
    assert "pip install" in offered[0].source and "](../" not in str(offered)
    assert ("Write the sample" in str(offered)) == ('"data/' in "".join(c.source for c in ours))

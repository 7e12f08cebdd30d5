"""The notebooks as a reader meets them, in JupyterLab."""

import os

import pytest
from lab import CHROMIUM, jupyter_lab, opened, run_all
from playwright.sync_api import expect
from running import NOTEBOOKS


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        stop("the browser test needs chromium on the PATH")
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


def drag(page, explorer, *stops):
    """Drag the explorer's first slider through shares of its length, without pausing."""
    track = explorer.locator(".noUi-base").first
    track.scroll_into_view_if_needed()
    explorer.locator(".noUi-handle").first.hover()
    box = track.bounding_box()
    page.mouse.down()
    for stop in stops:
        page.mouse.move(box["x"] + stop * box["width"], box["y"], steps=8)
    page.mouse.up()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_read_run_and_drag(lab, path):
    with opened(lab, path.name) as page:
        stored = path.read_text(encoding="utf-8").count('"image/png"')
        expect(page.locator(".jp-RenderedImage img")).to_have_count(stored)
        expect(page.get_by_text("Error displaying widget")).to_have_count(0)

        run_all(page)
        expect(page.locator('[data-mime-type$="stderr"], mjx-merror')).to_have_count(0)
        explorer = page.locator(".clearing-explorer").first
        picture, sentence = explorer.locator("img"), explorer.locator(".widget-html-content").last
        expect(picture).to_be_visible()
        source, words = picture.get_attribute("src"), sentence.inner_text()

        drag(page, explorer, 0.9, -0.1)
        expect(picture).not_to_have_attribute("src", source)
        expect(sentence).not_to_have_text(words)
        expect(picture).to_have_count(1)
        if path.stem == "01-model":
            drag(page, explorer, 0.8, 0.1, 0.6, 1.1)
            expect(sentence).to_contain_text("Fir loses 150.00. Unpaid: 140.00.")


def test_uploaded_names_stay_text(lab, tmp_path):
    name = "$a$ <b>Bank</b>"
    (tmp_path / "mine.csv").write_text(f"debtor;creditor;amount\n{name};007;2,5\n007;{name};1\n")
    with opened(lab, "06-your-own-network.ipynb") as page:
        run_all(page)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="debts").click()
        chooser.value.set_files(tmp_path / "mine.csv")
        expect(page.get_by_text("1 of 2 uploaded")).to_be_visible()

        page.locator(".jp-CodeCell", has_text="if uploads.file").locator(".jp-InputPrompt").click()
        assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-below')")
        expect(page.get_by_text("<Network of 2 banks with 2 debts, 3.5 in all>")).to_be_visible()
        expect(page.get_by_role("rowheader", name=name, exact=True).first).to_be_visible()
        expect(page.locator(".jp-OutputArea mjx-container")).to_have_count(0)

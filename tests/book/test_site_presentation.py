"""What a stranger or a skimmer meets: the first screen, captions, enlarging, and prompts."""

import pytest
from playwright.sync_api import expect
from running import NOTEBOOKS, WITH_EXPLORERS, cells_of

PHONE = {"width": 375, "height": 667}
# A laptop's screen of 1366 by 768 leaves about 650 for the page.
LAPTOP = {"width": 1366, "height": 650}
each_window = pytest.mark.parametrize("window", [LAPTOP, PHONE], ids=["laptop", "phone"])
each_with_explorers = pytest.mark.parametrize(
    "path", [p for p in NOTEBOOKS if p.name[:2] in WITH_EXPLORERS], ids=lambda path: path.stem
)


@each_window
def test_the_first_screen_holds_the_point_the_rules_the_explorer_and_the_way_in(visit, window):
    with visit("index.html", viewport=window) as page:
        for words in ("four banks fail, or only one", "the usual rule", "least goes unpaid"):
            expect(page.get_by_text(words)).to_be_in_viewport(ratio=1)
        expect(page.locator(".explorer")).to_be_in_viewport(ratio=1)
        expect(page.get_by_role("link", name="Start reading")).to_be_in_viewport(ratio=1)
        expect(page.locator(".bd-article h2").first).to_contain_text("The catch")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_picture_has_the_notebooks_caption(visit, path):
    outputs = [output for cell in cells_of(path.name[:2]) for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    with visit(f"notebooks/{path.stem}.html") as page:
        captions = page.locator("figure:has(img.picture) figcaption").all_text_contents()
    assert len(captions) == len(pictures) > 0
    for caption, picture in zip(captions, pictures, strict=True):
        assert len(caption) > 30 and caption in picture.metadata["image/png"]["alt"]


@each_window
def test_a_picture_is_enlarged_whole_and_a_key_closes_it(visit, window):
    with visit("notebooks/01-model.html", viewport=window) as page:
        page.locator("figure img:not(.unstacked)").first.click()
        large = page.locator("dialog.enlarged img")
        expect(large).to_be_in_viewport(ratio=1)
        expect(large).to_have_css("object-fit", "contain")
        assert large.bounding_box()["width"] > 0.9 * window["width"]
        page.keyboard.press("Escape")
        expect(large).to_have_count(0)


def test_a_phone_enlarges_stacked_panels_one_under_another(visit):
    with visit("notebooks/01-model.html", viewport=PHONE) as page:
        pile = page.locator(".stacked").first
        before = [panel.bounding_box() for panel in pile.locator("div").all()]
        pile.click()
        after = [panel.bounding_box() for panel in page.locator("dialog .stacked div").all()]
        assert after[0]["y"] + after[0]["height"] <= after[1]["y"] + 1
        assert all(new["width"] > old["width"] for old, new in zip(before, after, strict=True))


@each_window
def test_the_sidebars_toggle_shows_its_focus(visit, window):
    with visit("index.html", viewport=window) as page:
        toggle = page.locator(".primary-toggle:visible")
        page.keyboard.press("Tab")
        toggle.focus()
        expect(toggle).to_have_css("outline-style", "solid")


@pytest.mark.parametrize(
    "path", [p for p in NOTEBOOKS if "$$" in p.read_text("utf-8")], ids=lambda path: path.stem
)
def test_a_phone_shows_each_formula_whole(visit, path):
    with visit(f"notebooks/{path.stem}.html", viewport=PHONE) as page:
        formulas = page.locator("div.math:visible")
        expect(formulas).not_to_have_count(0)
        for formula in formulas.all():
            formula.scroll_into_view_if_needed()
            expect(formula.locator("mjx-math")).to_be_in_viewport(ratio=0.99)


@each_with_explorers
def test_on_a_phone_the_controls_stay_in_view_with_each_panel(visit, path):
    with visit(f"notebooks/{path.stem}.html", viewport=PHONE) as page:
        for box in page.locator(".explorer").all():
            head = box.locator(".explorer-head")
            for panel in box.locator("img:visible, .stacked:visible > div").all():
                panel.evaluate("p => p.scrollIntoView({block: 'end', behavior: 'instant'})")
                expect(head).to_be_in_viewport(ratio=0.99)
                above, below = head.bounding_box(), panel.bounding_box()
                assert above["y"] + above["height"] <= below["y"] + 1, "the controls hide it"


@each_with_explorers
def test_a_bold_phrase_in_a_prompt_presses_its_button(visit, path):
    with visit(f"notebooks/{path.stem}.html") as page:
        named = set(page.locator(".explorer button").all_text_contents()) - {"Reset"}
        assert set(page.locator("button.prompt").all_text_contents()) == named
        for phrase in page.locator("button.prompt").all():
            phrase.click()
            box = phrase.locator("xpath=following::div[@class='explorer'][1]")
            chosen = box.locator("button.chosen").get_by_text(phrase.text_content(), exact=True)
            expect(chosen).to_be_in_viewport()

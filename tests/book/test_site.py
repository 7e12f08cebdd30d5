"""The built book, served on loopback from a sub-path, with every other host blocked."""

import json
import re
import threading
from contextlib import contextmanager
from functools import cache, partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from lab import chromium
from playwright.sync_api import expect
from running import FOLDER, NOTEBOOKS, cells_of, explorers_of

SITE = FOLDER.parent / "_build/html"
PAGES = [
    "index",
    "running",
    *(f"docs/{page.stem}" for page in sorted(FOLDER.parent.glob("docs/*.md"))),
]
PAGES += [f"notebooks/{path.stem}" for path in NOTEBOOKS]
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@pytest.fixture(scope="module")
def visit():
    handler = partial(SimpleHTTPRequestHandler, directory=SITE.parent)
    with chromium() as browser, ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        if not SITE.exists():
            pytest.fail('Run "make book" first.')
        threading.Thread(target=server.serve_forever, daemon=True).start()
        expect.set_options(timeout=20_000)
        yield partial(visited, browser, f"http://127.0.0.1:{server.server_port}/{SITE.name}/")
        server.shutdown()


@contextmanager
def visited(browser, home, name, **options):
    page, faults = browser.new_page(**options), []

    def block(route):
        faults.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(home), block)
    page.on("response", lambda answer: answer.status < 400 or faults.append(answer.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(home + name)
    yield page
    page.close()
    assert faults == []


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.anchors = set(), {""}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.targets |= {found[key] for key in ("href", "src") if found.get(key)}
        self.anchors.add(found.get("id"))


def test_no_link_is_broken():
    parsed, count = cache(Links), 0
    for path in (p for p in SITE.rglob("*.html") if "_static" not in p.parts):
        for link in map(urlsplit, parsed(path).targets):
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_relative_to(SITE.resolve()) and target.is_file(), (path, link)
                assert not link.fragment or unquote(link.fragment) in parsed(target).anchors, link
                count += 1
    assert count > 20 * len(PAGES)


@pytest.mark.parametrize("name", PAGES)
def test_every_formula_is_rendered_and_the_page_fits_a_phone(visit, name):
    with visit(f"{name}.html", viewport={"width": 375, "height": 700}) as page:
        formulas = page.locator(".bd-article .math")
        expect(formulas.locator("> mjx-container")).to_have_count(formulas.count())
        expect(page.locator("mjx-merror, mjx-mtext[style*='red']")).to_have_count(0)
        prose = "[...document.querySelectorAll('.bd-article p')].map(p => p.cloneNode(true))"
        without_code = "p.querySelectorAll('code').forEach(c => c.remove()), p.textContent"
        assert "$" not in "".join(page.evaluate(f"{prose}.map(p => ({without_code}))"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


@each_notebook
def test_explorers_move_and_say_what_the_live_ones_say(visit, path):
    with visit(f"notebooks/{path.stem}.html") as page:
        boxes = page.locator(".explorer").all()
        for box, live in zip(boxes, explorers_of(path.name[:2]), strict=True):
            picture, caption = box.locator("img"), box.locator(".explorer-caption")
            pictures = set()
            for label, values in [*live.setups.items(), ("Reset", {})]:
                box.get_by_role("button", name=label, exact=True).press("Enter")
                live.reset(**values)
                expect(caption).to_have_text(live.caption)
                pictures.add(picture.get_attribute("src"))
            for name, control in live.controls.items():
                slider = box.locator(f"input[aria-label='{getattr(control, 'description', '')}']")
                if not (slider.count() and slider.is_enabled()):
                    continue
                slider.press("Home")
                live.reset(**{name: json.loads(slider.get_attribute("aria-valuetext"))})
                expect(caption).to_have_text(live.caption)
                pictures.add(picture.get_attribute("src"))
                box.get_by_role("button", name="Reset").click()
            live.reset()
            assert len(pictures) > 1
            picture.scroll_into_view_if_needed()
            expect(picture).not_to_have_js_property("naturalWidth", 0)


@each_notebook
def test_without_scripts_the_stills_remain_and_folds_are_shut(visit, path):
    cells = cells_of(path.name[:2])
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    folded = [c for c in cells if c.metadata.get("jupyter", {}).get("source_hidden")]
    with visit(f"notebooks/{path.stem}.html", java_script_enabled=False) as page:
        stills = page.locator("img.picture[src$='.png']")
        expect(stills).to_have_count(sum("image/png" in o.get("data", {}) for o in outputs))
        expect(page.locator("details.hide:not([open])")).to_have_count(len(folded))
        expect(page.locator("details.fold .cell").first).to_be_hidden()
        expect(page.get_by_role("heading", name=re.compile("^(Next|The end)"))).to_be_visible()
    assert (SITE / "notebooks" / path.name).read_bytes() == path.read_bytes()


def test_frames_load_on_demand(visit):
    with visit("notebooks/01-model.html") as page:
        loaded = page.evaluate("performance.getEntriesByType('resource').map(r => r.name)")
        assert sum(name.endswith(".webp") for name in loaded) <= page.locator(".explorer").count()


def test_search(visit):
    with visit("search.html?q=DebtRank") as page:
        expect(page.locator("#search-results a[href*='11-losses']").first).to_be_visible()

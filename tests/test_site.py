"""The site: a strict build, and its pages in a real browser with no network."""

import functools
import http.server
import re
import subprocess
import threading
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from browser import CHROMIUM, OFFLINE, move_every_control
from playwright.sync_api import expect, sync_playwright

import ordinal_lib as ol
from tools.build_site import build

ROOT = Path(__file__).parent.parent
CHAPTERS = [f"notebooks/{path.stem}.html" for path in sorted(ROOT.glob("notebooks/*.ipynb"))]
API_PAGE = "docs/api/ordinal_lib.infer.html"
WIDTHS = 1280, 375


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "site"
    build(folder)
    return folder


class Links(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.targets, self.anchors = [], {""}
        self.feed(page.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        self.anchors.add(attributes.get("id"))
        self.targets += filter(None, [attributes.get("href"), attributes.get("src")])


def test_every_link_and_anchor_leads_somewhere(site):
    pages = {page: Links(page) for page in site.rglob("*.html") if "_static" not in page.parts}
    assert {site / name for name in [*CHAPTERS, "docs/glossary.html"]} <= set(pages)
    for page, links in pages.items():
        for link in map(urlsplit, links.targets):
            if not link.scheme:
                target = (page.parent / unquote(link.path)).resolve() if link.path else page
                assert target.is_file(), (page.name, link)
                assert target not in pages or link.fragment in pages[target].anchors, (page, link)


def test_every_public_name_has_a_page_that_links_to_its_source(site):
    inside = [f"{part}.{n}" for part in ("plots", "reference") for n in getattr(ol, part).__all__]
    for name in [*ol.__all__, *inside]:
        page = site / f"docs/api/ordinal_lib.{name}.html"
        assert any("_modules/ordinal_lib/" in link for link in Links(page).targets), name
    for page, link in (
        ("docs/api.html", "ordinal_lib.infer.html"),
        ("docs/paper_map.html", "reference.html#p_value"),
        ("docs/results.html", "ordinal_lib.compare_means.html"),
        ("index.html", ".whl"),
    ):
        assert any(link in target for target in Links(site / page).targets)


def test_a_chapter_links_to_every_function_that_it_calls(site):
    for page in CHAPTERS:
        code = (ROOT / page).with_suffix(".py").read_text("utf-8")
        called = set(re.findall(r"(?m)^[^#\n]*\b(?:ol\.|(?=plots\.))(\w+(?:\.[a-z_]+)?)\(", code))
        pages = {f"../docs/api/ordinal_lib.{name.split('.from_')[0]}.html" for name in called}
        assert pages and pages <= {link.split("#")[0] for link in Links(site / page).targets}, page


def test_a_broken_link_fails_the_build_and_keeps_the_old_site(tmp_path, capfd):
    links = "[b](no_page.md) [c](docs/b.md#no-anchor)"
    (tmp_path / "index.md").write_text(f"# A\n\n{links}\n\n```{{toctree}}\ndocs/b\n```\n")
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/b.md").write_text("# B\n")
    (tmp_path / "site").mkdir()
    with pytest.raises(subprocess.CalledProcessError):
        build(tmp_path / "site", tmp_path)
    faults = capfd.readouterr().err
    assert "no_page" in faults and "no-anchor" in faults and (tmp_path / "site").exists()


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def address(site):
    handler = functools.partial(QuietHandler, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed, so the site was not opened")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def from_disk(browser, site):
    """Opens a page of the site as a file, with no server."""
    page, faults = watched_page(browser, ("file:", "blob:"))

    def visit(name):
        page.goto(f"{site.as_uri()}/{name}")
        return page

    yield visit
    page.close()
    assert faults == []


def test_the_book_in_a_browser(browser, address):
    page, faults = watched_page(browser, address)
    for name in ["index.html", *CHAPTERS, "docs/proof.html", API_PAGE]:
        page.goto(address + name)
        if name != API_PAGE:
            check_mathematics(page)
        for width in WIDTHS:
            page.set_viewport_size({"width": width, "height": 800})
            check_layout(page, width)
    for width in WIDTHS:
        page.set_viewport_size({"width": width, "height": 800})
        check_folds(page, address)
        check_navigation_and_search(page, address, on_a_phone=width < 600)
    assert faults == []


def test_every_control_of_the_interactive_figures_works(from_disk):
    controls = [
        move_every_control(from_disk(name).locator(".interactive")) for name in CHAPTERS[1:5]
    ]
    assert controls == [4, 2, 2, 2]


def test_a_chapter_and_the_library_download(from_disk):
    page, files = from_disk(CHAPTERS[0]), []
    for link in page.locator(".how-to-run a").all():
        with page.expect_download() as started:
            link.click()
        files.append(started.value)
        assert started.value.suggested_filename in page.locator(".how-to-run").inner_text()
    notebook, wheel = (file.path() for file in files)
    assert notebook.read_bytes() == (ROOT / "notebooks/01_axioms.ipynb").read_bytes()
    needed = {"__init__.py", "bundled/data/yardsticks.csv", "bundled/notebooks/06_commentary.md"}
    assert {f"ordinal_lib/{name}" for name in needed} <= set(zipfile.ZipFile(wheel).namelist())


@pytest.mark.parametrize(
    ("query", "section"),
    [
        ("Wasserstein", "01_axioms.html#the-wasserstein-distance-is"),
        ("survey weights", "survey_designs.html#"),
        ("read_survey", "ordinal_lib.read_survey.html#"),
        ("remittances", "06_lebanon.html#remittances-in-lebanon"),
    ],
)
def test_a_search_finds_the_section_and_quotes_its_prose(from_disk, query, section):
    results = from_disk(f"search.html?q={query}").locator("#search-results")
    links = results.locator("a").evaluate_all("all => all.map(a => a.href)")
    assert any(section in link for link in links[:2]), links
    assert not re.search(r"\\[a-z(\[]|Skip to main", results.inner_text())


def test_figures_keep_their_colours_in_the_dark(from_disk):
    page = from_disk(CHAPTERS[5])
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    filters = page.locator("article img").evaluate_all(
        "all => all.map(i => getComputedStyle(i).filter)"
    )
    assert set(filters) == {"none"}


def watched_page(browser, address):
    """A page, and a list that collects outside requests, failed ones and script errors."""
    page, faults = browser.new_page(reduced_motion="reduce"), []

    page.on("request", lambda asked: asked.url.startswith(address) or faults.append(asked.url))
    page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    return page, faults


def check_mathematics(page):
    page.wait_for_function("window.MathJax?.startup?.promise")
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")
    formulas = page.locator("article .math").count()
    assert page.locator("article .math mjx-container").count() == formulas > 0, page.url
    # MathJax shows an unknown command in red, and does not call it an error.
    assert page.locator('mjx-merror, mjx-mtext[style*="red"]').count() == 0, page.url
    text, code = (page.locator(part).all_inner_texts() for part in ("article", "article pre"))
    assert text[0].count("$") == "".join(code).count("$"), page.url
    fonts = "[...document.fonts].some(f => f.family.includes('MJX') && f.status == 'loaded')"
    assert page.evaluate(fonts), page.url


def check_layout(page, width):
    # The sidebar slides away, so the new width takes a moment.
    page.wait_for_function(f"document.documentElement.scrollWidth <= {width}", timeout=10_000)
    images = "all => all.map(i => [i.alt, i.naturalWidth, i.getBoundingClientRect().width])"
    for alt, pixels, shown in page.locator("article .cell_output img").evaluate_all(images):
        # A figure has 150 pixels to the inch, and its small print needs 70 on the screen.
        assert len(alt.split()) > 5 and shown * 150 >= pixels * 70 > 0, (page.url, alt)
    overflowing = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"
    assert page.locator(".cell_input pre").evaluate_all(overflowing) == [], page.url


def check_folds(page, address):
    page.goto(address + CHAPTERS[0])
    solution = page.locator("details", has=page.get_by_text("Solution", exact=True)).first
    code = page.locator(".tag_hide-input details").first
    for fold, content in ((solution, "mjx-container"), (code, "pre")):
        expect(fold.locator(content).first).to_be_hidden()
        fold.locator("summary").click()
        expect(fold.locator(content).first).to_be_visible()


def check_navigation_and_search(page, address, on_a_phone):
    page.goto(address + CHAPTERS[1])
    for link, name in (("a.left-prev", CHAPTERS[0]), ("a.right-next", CHAPTERS[1])):
        page.locator(link).click()
        page.wait_for_url(address + name)
    if on_a_phone:
        page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Glossary", exact=True).click()
    page.wait_for_url(address + "docs/glossary.html")
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("test inversion")
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text="Allowing for sampling error").first.click()
    page.wait_for_url(f"{address}{CHAPTERS[3]}*")

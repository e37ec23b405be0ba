"""The site and the handouts in a real browser. They share a file, so that no lesson runs twice."""

import importlib.util
import io
import re
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
from PIL import Image
from playwright.sync_api import expect

import cellkit as ck
from scripts.publishing.handouts import write_handouts
from scripts.publishing.lessons import NOTEBOOKS
from scripts.publishing.site import build_site
from tests.conftest import ROOT, missing
from tests.lab import SCREEN, open_browser

pytestmark = pytest.mark.slow

PHONE = {"width": 375, "height": 667}
LESSONS = range(1, len(NOTEBOOKS) + 1)


@pytest.fixture(scope="module")
def browser():
    with open_browser() as browser:
        yield browser


@contextmanager
def watched(browser, url, is_allowed, viewport=SCREEN, **options):
    """A page that may have no error, and whose requests must all be allowed and answered."""
    faults = []

    def screen(route):
        if is_allowed(route.request.url):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    with browser.new_context(viewport=viewport, **options) as context:
        context.route("**/*", screen)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("response", lambda reply: reply.status < 400 or faults.append(reply.url))
        page.goto(url)
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def handout(browser, tmp_path_factory):
    """Opens a lesson's handout, which may ask for no other file."""
    folder = tmp_path_factory.mktemp("handouts")
    write_handouts(folder, NOTEBOOKS)

    def opened(lesson, edition="students", **options):
        url = (folder / edition / f"{NOTEBOOKS[lesson - 1].stem}.html").as_uri()
        return watched(browser, url, url.__eq__, offline=True, **options)

    return opened


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    if not all(map(importlib.util.find_spec, ["sphinx", "myst_nb", "furo"])):
        missing('the site needs its extra: pip install -e ".[site]"')
    folder = tmp_path_factory.mktemp("served") / "cellkit"
    build_site(folder)
    return folder


@pytest.fixture(scope="module")
def site(browser, built):
    """Opens a page of the site, which is served under a path of its own, as on GitHub Pages."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=built.parent))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    home = f"http://127.0.0.1:{server.server_port}/cellkit/"

    def opened(name, viewport=SCREEN, **options):
        if isinstance(name, int):
            name = f"notebooks/{NOTEBOOKS[name - 1].stem}.html"
        return watched(browser, home + name, lambda url: url.startswith(home), viewport, **options)

    yield opened
    server.shutdown()
    server.server_close()


@pytest.fixture(params=["handout", "site"])
def lesson_page(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_lesson_has_its_predictions(lesson_page, lesson):
    cells = nbformat.read(NOTEBOOKS[lesson - 1], as_version=4).cells
    asked = sum("ck.predict(" in cell.source for cell in cells)
    with lesson_page(lesson) as page:
        text = page.inner_text("body")
        assert len(re.findall(rf"Exercise {lesson}\.\d", text)) >= 2
        hidden = r"run this cell in|unanswered|\\frac|\\sum|turns out other|you predicted|numbers: "
        assert not re.search(hidden, text)
        expect(page.locator(".ck-predict")).to_have_count(asked)
        for prediction in page.locator(".ck-predict").all():
            why = prediction.locator(".result > p").first
            expect(why).to_be_hidden()
            prediction.locator(".choice").first.click()
            expect(why).to_be_visible()
            assert len(re.findall("[✓✗]", prediction.inner_text())) == 1


@pytest.mark.parametrize("lesson", LESSONS)
def test_only_one_edition_of_a_handout_has_the_answers(handout, lesson):
    with handout(lesson, "answers") as page:
        assert page.locator("details[open] > summary", has_text="Answer").count() >= 2
    with handout(lesson) as page:
        assert f"Answer {lesson}." not in page.content()


def test_the_script_of_make_handouts(tmp_path):
    script = ROOT / "scripts" / "handouts.py"
    subprocess.run([sys.executable, script, tmp_path, NOTEBOOKS[3]], check=True)
    written = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.html"))
    assert written == [f"{edition}/{NOTEBOOKS[3].stem}.html" for edition in ("answers", "students")]


def test_formulas_are_as_large_as_the_text_and_stand_on_its_line(lesson_page):
    with lesson_page(1) as page:
        formula = page.locator("span.formula > span").first
        picture = formula.locator("img")
        assert picture.evaluate("async image => (await image.decode(), image.naturalWidth)") > 0
        assert picture.bounding_box() == pytest.approx(formula.bounding_box(), abs=1)
        assert formula.evaluate("span => parseFloat(getComputedStyle(span).verticalAlign)") < 0


def test_a_lesson_can_be_read_with_a_dark_system_theme(lesson_page):
    with lesson_page(1, color_scheme="dark") as page:
        for selector in "span.formula > span", ".scores b", ".cellkit-lecture h2":
            picture = Image.open(io.BytesIO(page.locator(selector).first.screenshot()))
            darkest, lightest = picture.convert("L").getextrema()
            assert lightest - darkest > 150, selector


@pytest.mark.parametrize("viewport", [SCREEN, PHONE], ids=["laptop", "phone"])
def test_lesson_1_shows_all_of_tables_1_and_2(site, viewport):
    with site(1, viewport) as page:
        last = page.get_by_role("cell", name="4→6→1→7").bounding_box()
        article = page.locator("article").bounding_box()
        assert last["x"] + last["width"] <= article["x"] + article["width"]


def go_through_the_walkthrough(page):
    box = page.locator(".cellkit-lecture").first
    expect(box.get_by_role("button", name="Back")).to_be_disabled()
    box.get_by_role("button", name="Next").click()
    expect(box.get_by_role("button", name="Back")).to_be_enabled()
    box.get_by_role("button", name="Weight", exact=True).click()
    box.get_by_label("Weight slider").fill("0.3")
    expect(box).to_contain_text(re.compile(r"2,572\s*inter-cell moves"))


@pytest.mark.parametrize("name", ["tour.html", "walkthrough/index.html"])
def test_the_walkthrough_on_the_site(site, name):
    with site(name) as page:
        go_through_the_walkthrough(page)


def test_the_walkthrough_and_the_board_of_lesson_1(lesson_page):
    with lesson_page(1) as page:
        go_through_the_walkthrough(page)
        board = page.locator(".cellkit-board")
        board.scroll_into_view_if_needed()
        board.get_by_role("button", name="6, in cell").drag_to(board.locator(".room").first)
        expect(board).to_contain_text("Your cells2,504 moves")
        board.get_by_role("button", name="Undo").click()
        expect(board).to_contain_text("Your cells2,572 moves")


def test_the_weight_slider_shows_what_the_library_computes(lesson_page, example):
    with lesson_page(2) as page:
        box = page.locator(".cellkit-lecture").first
        for label, n_cells in ("natural", None), ("3", 3):
            box.get_by_label("Number of cells").select_option(label=label)
            for weight in 0.25, 0.26, 0.37, 0.38, 0.49, 1, 0:
                box.get_by_label("Weight slider").fill(str(weight))
                design = ck.form_cells(example, n_cells, weight)
                figures = rf"{design.n_cells}\s*cells?\s*{design.moves:,}\s*inter-cell moves"
                expect(box).to_contain_text(re.compile(figures))


def test_the_budget_slider(lesson_page):
    with lesson_page(7) as page:
        box = page.locator(".recorded").first
        expect(box).to_contain_text("(0 to buy)")
        box.get_by_role("slider").press("End")
        expect(box).to_contain_text(re.compile(r"\([1-9] to buy"))


def test_the_lead_time_sliders(lesson_page):
    with lesson_page(9) as page:
        box = page.locator(".recorded").first
        expect(box).to_contain_text("The cells lose")
        box.get_by_label("Set-up").fill("0")
        box.get_by_label("Lot size").fill("0")
        expect(box.locator("output")).to_have_text(["0", "5"])
        expect(box).to_contain_text("The cells win")


def test_the_code_can_be_hidden_in_every_lesson_at_once(site):
    with site(1) as page:
        expect(page.locator(".cell_input").first).to_be_visible()
        page.get_by_role("button", name="Hide the code").click()
        expect(page.locator(".cell_input:visible")).to_have_count(0)
        expect(page.locator(".ck-predict").first).to_be_visible()
        page.locator(".related-pages .next-page").click()
        page.get_by_role("button", name="Show the code").click()
        expect(page.locator(".cell_input").first).to_be_visible()


def test_navigation_search_and_the_reference(site):
    with site("index.html") as page:
        links = page.locator(".sidebar-tree a").evaluate_all("all => all.map(a => a.pathname)")
        for path in [*NOTEBOOKS, *ROOT.glob("docs/*.md")]:
            assert f"/cellkit/{path.parent.name}/{path.stem}.html" in links
        page.get_by_placeholder("Search").fill("mark_homework")
        page.keyboard.press("Enter")
        page.locator("#search-results").get_by_role("link", name="cellkit.mark_homework").click()
        entry = page.locator("dl", has=page.locator("[id='cellkit.mark_homework']"))
        expect(entry).to_contain_text(re.compile("Parameters.*returned.*Returns", re.DOTALL))
        for name in [*ck.__all__, "Design.moves", "Shop.from_routings"]:
            if name not in ("paper", "plots", "widgets"):  # modules, with pages of their own
                expect(page.locator(f"[id='cellkit.{name}']")).to_have_count(1)


def test_the_reference_shows_docstrings_and_arguments_as_they_are_written(site):
    with site("reference/cellkit.html") as page:
        moves = page.locator("[id='cellkit.Design.moves'] + dd")
        expect(moves).to_have_text(ck.Design.moves.__doc__)
    with site("reference/cellkit.widgets.html") as page:
        expect(page.locator("[id='cellkit.widgets.Board']")).to_contain_text("(design, min_size=")


def test_every_page_fits_a_phone_and_its_links_lead_somewhere(site, built):
    pages = sorted(path.relative_to(built).as_posix() for path in built.rglob("*.html"))
    pages = [name for name in pages if not name.startswith("_")]
    too_wide = []
    targets = set()
    with site("index.html", PHONE) as page:
        home = page.url.removesuffix("index.html")
        page.locator(".nav-overlay-icon").click()
        expect(page.locator(".sidebar-tree a").first).to_be_in_viewport()
        for name in pages:
            page.goto(home + name)
            if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
                too_wide.append(name)
            targets.update(page.locator("a[href]").evaluate_all("all => all.map(a => a.href)"))
    assert too_wide == []
    own = {re.sub("[#?].*", "", url).removeprefix(home) for url in targets if url.startswith(home)}
    assert len(own) > len(NOTEBOOKS) and [name for name in own if not (built / name).exists()] == []

"""The page as an engineer meets it, in a real browser on a 1366 × 768 screen."""

import json
import re

import openpyxl
import psutil
import pytest
from playwright.sync_api import expect

import cellkit as ck
from cellkit.compare.optimal.clock import CUT_SHORT
from tests.lab import open_browser, open_lab
from tests.page import serve_page

from .browsing import PHONE, Visit, visiting
from .shops import three_lines

pytestmark = pytest.mark.slow
HOSTILE = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "$x$ and $\\frac$",
    "=1+1",
    "a&amp;b {{ 1 }}",
]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serve_page(tmp_path_factory.mktemp("page")) as url:
        yield url


@pytest.fixture
def visit(address, tmp_path):
    with open_browser() as browser, visiting(browser, address, tmp_path) as opened:
        yield opened


def large_export(folder, megabytes):
    """A synthetic export, and how the page should count its operations."""
    rows = megabytes * 10**4
    path = folder / "large.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("part,step,machine,quantity,remark\n")
        for k in range(rows):
            file.write(f"P{k // 10},{k % 10},M{k * 7 % 30},5,".ljust(99, "x") + "\n")
    return path, f"{rows:,} operations"


def advise_on(visit, shop, name="shop.xlsx", button="Upload a file"):
    shop.to_excel(visit.folder / name)
    visit.upload(visit.folder / name, button)
    visit.confirm()
    expect(visit.verdict).to_be_visible()


def test_the_sample_export_takes_three_clicks(visit, shared):
    path = shared / "samples" / "synthetic_erp_export.csv"
    visit.upload(path)
    expect(visit.bench.locator("th", has_text="Annual Qty")).to_contain_text("Quantity")
    expect(visit.field("Set-up time")).to_have_value("Setup Hrs")
    expect(visit.field("Encoding")).to_be_hidden()
    expect(visit.bench.get_by_role("alert")).to_have_count(0)
    expect(visit.verdict).to_have_count(0)
    visit.confirm()
    expect(visit.verdict).to_contain_text(re.compile("Form 6 cells.*85%"))
    expect(visit.verdict).to_be_in_viewport()
    assert visit.clicks == 3

    visit.press("Edit the machine table")
    expect(visit.field("Role of OSP-HEATTREAT")).to_have_value("shared")
    visit.field("Role of OSP-HEATTREAT").select_option("outside")
    visit.type("Hours available of all these machines", 9000)
    visit.press("Apply changes")
    expect(visit.button("Apply changes")).to_be_disabled()
    visit.press("Compare lead times")
    expect(visit.bench.locator(".ck-times")).to_contain_text("Lead time")
    expect(visit.report()).to_contain_text(re.compile("Form 6 cells.*delivery dates", re.S))
    floor = openpyxl.load_workbook(visit.download("workbook"), read_only=True)["Floor"]
    assert len(list(floor.values)) == 1 + 62  # the subcontractor takes no place


def test_the_production_log_takes_no_more_than_eight(visit, shared):
    visit.upload(shared / "samples" / "production_log.xlsx")
    expect(visit.bench).to_contain_text("31 machines, 225 parts and 1,165 operations")
    expect(visit.field("Quantity")).to_have_value(re.compile("Work Order.*Qty"))
    expect(visit.bench.get_by_role("alert")).to_have_count(0)
    visit.confirm()
    expect(visit.verdict).to_be_visible()
    assert visit.clicks <= 8

    visit.press("Edit the machine table")
    visit.field("Find machines").fill("turning & milling")
    n_joined = visit.bench.locator(".cellkit-grid tbody tr").count()
    visit.type("Type of all these machines", "Turn-mill")
    visit.press("Apply changes")
    expect(visit.button("Apply changes")).to_be_disabled()
    table = ck.read_machine_table(visit.download("machine table"))
    assert (table["type"] == "Turn-mill").sum() == n_joined >= 5
    headline = visit.verdict.locator(":scope > :first-child").text_content()
    expect(visit.report()).to_contain_text(headline)


def test_a_shop_without_cells_and_a_search_that_is_cancelled(visit):
    advise_on(visit, ck.random_shop(40, 400, seed=1))
    expect(visit.verdict).to_contain_text("Do not form cells")
    expect(visit.report()).to_contain_text("Do not form cells")

    visit.page.bring_to_front()
    visit.press("Buy machines")
    visit.type("Most machines to buy", 90)  # a search of a quarter of an hour
    visit.press("Find what to buy")
    expect(visit.bench.get_by_role("progressbar")).to_be_visible()
    visit.press("Cancel")
    expect(visit.bench).to_contain_text("You cancelled this")
    expect(visit.bench.get_by_role("progressbar")).to_have_count(0)
    expect(visit.verdict).to_contain_text("Do not form cells")


def test_the_example_then_wrong_files_then_hostile_names(visit, tmp_path):
    visit.press("Try an example")
    expect(visit.bench).to_contain_text("27 machines, 150 parts")
    assert "import" not in visit.page.locator("body").inner_text()
    (tmp_path / "drawing.pdf").write_bytes(b"%PDF-1.7")
    visit.upload(tmp_path / "drawing.pdf", "Upload another file")
    expect(visit.bench.get_by_role("alert")).to_contain_text("drawing.pdf is a PDF")
    expect(visit.verdict).to_be_hidden()
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(501 * 10**6)
    visit.upload(tmp_path / "huge.csv", "Upload another file")
    expect(visit.bench).to_contain_text("limit of 500 MB")
    visit.press("Go back to your work")
    expect(visit.verdict).to_be_visible()

    routings = {name: HOSTILE[k:] for k, name in enumerate(HOSTILE)}
    named = "a&amp;b $x$ $y$.xlsx"
    advise_on(visit, ck.Shop.from_routings(routings), named, "Upload another file")
    expect(visit.bench).to_contain_text(named)
    for fold in "Edit the machine table", "Move machines by hand", "Compare with other methods":
        visit.press(fold)
    visit.bench.get_by_role("radio", name="Fewest moves").check()
    expect(visit.bench).to_contain_text("your choice: Fewest moves")
    visit.press("Buy machines")
    visit.press("Find what to buy")
    visit.bench.get_by_role("radio", name="Buy 1 more").last.check()
    expect(visit.bench).to_contain_text("your choice: Buy 1 more")
    visit.press("See the floor")
    expect(visit.bench.locator("img")).to_be_visible()
    sheet = openpyxl.load_workbook(visit.download("workbook"))["Machine table"]
    assert {(cell.value, cell.data_type) for cell in sheet["A"][1:]} == {(n, "s") for n in HOSTILE}
    report = visit.report()
    for name in HOSTILE:
        expect(visit.bench).to_contain_text(name)
        expect(visit.field(f"Count of {name}")).to_have_value("1")
        expect(report).to_contain_text(name)
    expect(visit.page.locator("mjx-container")).to_have_count(0)


def test_a_reload_asks_first_and_the_workbook_brings_the_work_back(visit):
    def kernel():
        expect(visit.button("Upload a file")).to_be_visible()
        name = json.loads(visit.page.locator("#jupyter-config-data").text_content())["kernelId"]
        ours = [child for child in psutil.Process().children(True) if child.status() != "zombie"]
        return next(child for child in ours if name in " ".join(child.cmdline()))

    first = kernel()
    advise_on(visit, three_lines())
    expect(visit.page.locator(".cellkit-unsaved")).to_have_count(1)
    visit.leaves = False
    with visit.page.expect_event("dialog"):
        visit.page.evaluate("setTimeout(() => location.reload())")
    visit.leaves = True
    visit.press("Move machines by hand")  # the page is still alive
    visit.field("Machine to move").select_option(index=three_lines().machines.index("Saw"))
    visit.field("To").select_option("job shop")
    visit.press("Move")
    expect(visit.verdict).to_contain_text("67%")

    workbook = visit.download("workbook")
    expect(visit.page.locator(".cellkit-unsaved")).to_have_count(0)
    visit.page.reload()
    assert visit.questions == ["beforeunload"]
    first.wait(60)
    second = kernel()
    visit.upload(workbook)
    expect(visit.verdict).to_contain_text("67%")

    notice = visit.page.get_by_text("cellkit has stopped")
    expect(notice).to_be_hidden()
    second.kill()
    expect(notice).to_be_visible()


def test_a_plan_and_a_floor_whose_searches_ran_out_of_time_come_back(visit):
    def on_show():
        for fold in "Buy machines", "See the floor":
            if "mod-active" not in visit.button(fold).get_attribute("class"):
                visit.press(fold)
        expect(visit.bench.locator("img")).to_be_visible()
        expect(visit.bench.get_by_role("progressbar")).to_have_count(0)
        sections = visit.bench.locator(".cellkit-step:visible").all_inner_texts()
        return sections, visit.bench.locator("img").get_attribute("src")

    shop = ck.random_shop(60, 400, seed=3)
    advise_on(visit, shop.with_machine_table({name: {"price": 900} for name in shop.machines}))
    visit.press("Change the limits of the advice")
    visit.type("Seconds for each search", 0.1)
    visit.press("Change the limits of the advice")
    visit.press("Buy machines")
    visit.type("Cost of moving one piece", 0.25)
    visit.press("Find what to buy")
    visit.bench.get_by_role("radio", name="Buy 1 more").check()
    expect(visit.bench).to_contain_text("your choice: Buy 1 more")
    before = on_show()
    workbook = visit.download("workbook")
    assert ck.read_layout(workbook).was_cut_short and CUT_SHORT in ck.read_floor(workbook).notes
    report = visit.download("report").read_bytes()

    for _ in range(2):
        visit.page.reload()
        visit.upload(workbook)
        expect(visit.bench).to_contain_text("your choice: Buy 1 more")
        assert on_show() == before and visit.download("report").read_bytes() == report
    assert visit.questions == []


def test_undo_stays_in_view(visit):
    advise_on(visit, three_lines())
    visit.press("Move machines by hand")
    visit.field("Machine to move").select_option(index=three_lines().machines.index("Saw"))
    visit.field("To").select_option("job shop")
    visit.press("Move")
    expect(visit.verdict).to_contain_text("67%")
    visit.verdict.scroll_into_view_if_needed()
    expect(visit.bench.get_by_text("You moved Saw")).to_be_in_viewport()
    expect(visit.button("Undo")).to_be_in_viewport()
    visit.press("Undo")
    expect(visit.verdict).to_contain_text("94%")


def test_nothing_sticks_out_on_a_phone(visit):
    def sticking_out():
        return visit.bench.evaluate("bench => bench.scrollWidth - bench.clientWidth")

    visit.page.set_viewport_size(PHONE)
    three_lines().to_csv(visit.folder / "lines.csv")
    visit.upload(visit.folder / "lines.csv")
    visit.field("More settings").check()
    expect(visit.field("Encoding")).to_be_visible()
    assert sticking_out() == 0
    visit.confirm()
    expect(visit.verdict).to_be_visible()
    for opener in visit.bench.locator(".cellkit-opener").all():
        opener.click()
    expect(visit.bench.locator("img")).to_be_visible()
    assert sticking_out() == 0 and visit.bench.bounding_box()["width"] < PHONE["width"]


def test_an_export_of_100_mb(visit, tmp_path):
    path, counted = large_export(tmp_path, 100)
    visit.upload(path)
    expect(visit.bench).to_contain_text("of 100.0 MB")
    expect(visit.bench).to_contain_text(counted)


def test_the_same_panel_in_jupyterlab(tmp_path):
    path, counted = large_export(tmp_path, 30)  # more than Jupyter takes in one message
    source = "import cellkit as ck\nck.widgets.Workbench('../data/synthetic_job_shop.csv')"
    with open_lab(tmp_path) as lab, lab.run_cells(source) as page:
        visit = Visit(page, tmp_path)
        expect(visit.bench).to_contain_text("27 machines, 150 parts")
        assert len(ck.read_design(visit.download("workbook")).shop.parts) == 150
        visit.press("Buy machines")
        visit.type("Most machines to buy", 90)
        visit.press("Find what to buy")
        visit.press("Cancel")
        expect(visit.bench).to_contain_text("You cancelled this")
        visit.upload(path, "Upload another file")
        expect(visit.bench).to_contain_text(counted)

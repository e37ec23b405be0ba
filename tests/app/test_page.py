"""The page as an engineer meets it, in a real browser on a 1366 × 768 screen."""

import json
import re
from urllib.parse import urlsplit

import openpyxl
import psutil
import pytest
from playwright.sync_api import expect

import cellkit as ck

from ..lab import SCREEN, open_browser, open_lab, panel
from ..page import serve_page
from ..report.test_report import HOSTILE


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serve_page(tmp_path_factory.mktemp("page")) as url:
        yield url


@pytest.fixture
def page(address):
    """The page, which must ask no other host for anything and run no user's text."""
    strays = []
    with open_browser() as browser:
        context = browser.new_context(viewport=SCREEN)
        context.set_default_timeout(90_000)
        context.route(
            lambda url: urlsplit(url).hostname not in ("127.0.0.1", None),
            lambda route: (strays.append(route.request.url), route.abort()),
        )
        context.on("dialog", lambda dialog: (strays.append(dialog.message), dialog.dismiss()))
        context.on("console", lambda said: "Security Policy" in said.text and strays.append(said))
        page = context.new_page()
        page.goto(address)
        yield page
    assert strays == []


def press(page, name):
    page.get_by_role("button", name=name).click()


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        press(page, "Upload a file")
    chooser.value.set_files(path)


def download(page, name, folder):
    with page.expect_download() as arriving:
        press(page, f"Download the {name}")
    arriving.value.save_as(path := folder / arriving.value.suggested_filename)
    return path


def open_report(page, folder):
    path, report = download(page, "report", folder), page.context.new_page()
    report.goto(path.as_uri())
    assert report.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True, True]
    return report.locator("body")


def large_export(folder, megabytes):
    """A synthetic export, and how the page should count its operations."""
    rows = megabytes * 10**4
    with (path := folder / "large.csv").open("w") as file:
        file.write("part,step,machine,quantity,remark\n")
        for k in range(rows):
            file.write(f"P{k // 10},{k % 10},M{k * 7 % 30},5,".ljust(99, "x") + "\n")
    return path, f"{rows:,} operations"


def test_the_factory_log_from_upload_to_both_files(page, shared, tmp_path):
    bench = page.locator(".cellkit").first
    upload(page, shared / "samples" / "factory_log.csv")
    expect(page.get_by_role("alert")).to_contain_text("which columns")
    for label, column in (
        ("Part or order", "Case ID"),
        ("Machine", "Resource.1"),
        ("Step number or date", "event_nr"),
        ("Quantity", "Work_Order_Qty"),
    ):
        page.get_by_label(label, exact=True).select_option(column)
        expect(page.locator("th", has_text=column)).to_contain_text(label)
    expect(bench).to_contain_text("20 machines, 220 parts, 2,489 operations, 128,669 moves")
    for label, value in ("Cells", 4), ("Fewest machines", 2), ("Most machines", 6):
        page.get_by_label(label, exact=True).fill(str(value))
    press(page, "Form cells")
    expect(bench).to_contain_text("47,482")
    expect(bench).to_contain_text("✗ no: a cell of 17")
    press(page, "Find what to buy")
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(bench).to_contain_text("(1 to buy)")
    moves = re.search(r"to buy\), ([\d,]+)", bench.inner_text())[1]  # it depends on the time limit
    press(page, "Lay out the floor")
    expect(bench).to_contain_text("the plan of step 3 and its floor")

    workbook = download(page, "workbook", tmp_path)
    assert 29_837 <= ck.read_design(workbook).moves == int(moves.replace(",", "")) < 47_482
    assert openpyxl.load_workbook(workbook)["Floor"].max_row == 1 + 21
    expect(open_report(page, tmp_path)).to_contain_text(re.compile(f"Buy 1 machine.*{moves}", re.S))
    page.get_by_label("Cells", exact=True).fill("5")
    page.keyboard.press("Enter")
    expect(bench).not_to_contain_text(re.compile(f"47,482|{moves}"))
    expect(page.get_by_role("button", name="Download the report")).to_be_disabled()


def test_the_example_then_wrong_files_then_hostile_names(page, tmp_path):
    bench = page.locator(".cellkit").first
    press(page, "Try an example")
    expect(bench).to_contain_text("Optimised")
    assert "import" not in page.locator("body").inner_text()
    (wrong := tmp_path / "drawing.pdf").write_bytes(b"%PDF-1.7")
    upload(page, wrong)
    expect(page.get_by_role("alert")).to_contain_text("drawing.pdf is a PDF")
    expect(bench).not_to_contain_text("Band Saw")
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(501 * 10**6)
    upload(page, huge)
    expect(page.get_by_role("alert")).to_contain_text("limit of 500 MB")

    shop = ck.Shop.from_routings({name: HOSTILE[k:] for k, name in enumerate(HOSTILE)})
    shop.to_excel(named := tmp_path / "a&amp;b $x$.xlsx")
    upload(page, named)
    expect(bench).to_contain_text(f"Read {named.name}")
    for button in "Form cells", "Find what to buy", "Lay out the floor":
        press(page, button)
    expect(bench).to_contain_text("the plan of step 3 and its floor")
    sheet = openpyxl.load_workbook(download(page, "workbook", tmp_path))["Parts"]
    assert {(cell.value, cell.data_type) for cell in sheet["A"][1:]} == {(n, "s") for n in HOSTILE}
    report = open_report(page, tmp_path)
    for name in HOSTILE:
        expect(bench).to_contain_text(name)
        expect(report).to_contain_text(name)
    expect(page.locator("mjx-container")).to_have_count(0)


def test_a_reload_ends_the_kernel_and_a_lost_one_is_announced(page):
    def kernel():
        expect(page.get_by_role("button", name="Upload a file")).to_be_visible()
        name = json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]
        ours = [child for child in psutil.Process().children(True) if child.status() != "zombie"]
        return next(child for child in ours if name in " ".join(child.cmdline()))

    first = kernel()
    page.reload()
    first.wait(60)
    second, notice = kernel(), page.get_by_text("cellkit has stopped")
    expect(notice).to_be_hidden()
    second.kill()
    expect(notice).to_be_visible()


def test_an_export_of_100_mb(page, tmp_path):
    path, counted = large_export(tmp_path, 100)
    upload(page, path)
    expect(page.get_by_role("status")).to_contain_text("of 100.0 MB")
    expect(page.locator(".cellkit").first).to_contain_text(counted)


def test_the_same_panel_in_jupyterlab(tmp_path):
    path, counted = large_export(tmp_path, 100)
    with open_lab(tmp_path) as lab, lab.run("06_your_own_shop") as page:
        box = panel(page, "Workbench")
        expect(box).to_contain_text("27 machines, 150 parts")
        assert len(ck.read_design(download(page, "workbook", tmp_path)).shop.parts) == 150
        upload(page, path)
        expect(box).to_contain_text(counted)

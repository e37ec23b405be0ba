"""The report on paper: printed by Chromium, and read back by pdftotext."""

import datetime
import re
import shutil
import subprocess
import warnings

import pytest

import cellkit as ck
from tests.conftest import missing
from tests.lab import open_browser

from .cases import HOSTILE, KOREAN, crowded, lines, odd_names, plan_with_a_purchase

pytestmark = pytest.mark.slow

# Python, the page's controls, and words that only a reader of the paper would know.
NOT_FOR_A_MANAGER = r"`|\w=\S|\b[a-z]+_[a-z]+\(|“|\b(?:efficacy|bound|fingerprints?|nan|paper's)\b"


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("pdftotext"):
        missing("no pdftotext on the PATH; install poppler-utils")
    with open_browser() as browser:
        yield browser


@pytest.fixture
def printed(browser, tmp_path):
    def pages_of(result, **options):
        """The text of each page, after the checks that every report must pass on either paper."""
        started = datetime.date.today()
        ck.write_report(result, tmp_path / "report.html", **options)
        dates = [f"{day.day} {day:%B %Y}" for day in (started, datetime.date.today())]
        tab = browser.new_page(viewport={"width": 400, "height": 800})
        tab.set_content((tmp_path / "report.html").read_text(encoding="utf-8"))
        assert tab.evaluate("document.documentElement.scrollWidth") <= 400
        last_of_summary = tab.locator("#summary li").last.inner_text()
        tab.emulate_media(media="print")
        pixels = tab.evaluate("parseFloat(getComputedStyle(summary).fontSize)")
        assert pixels * 72 / 96 >= 8.5
        for paper in "Letter", "A4":
            pages = text_of_pages(tab.pdf(format=paper))
            assert len(pages) <= (4 if len(result.shop.machines) < 100 else 5)
            assert last_of_summary in pages[0]
            for number, page in enumerate(pages, 1):
                assert f"Page {number} of {len(pages)}" in page
                assert any(date in page for date in dates)
        tab.close()
        return pages

    return pages_of


def text_of_pages(pdf):
    command = ["pdftotext", "-raw", "-enc", "UTF-8", "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def assert_plain(pages):
    assert re.findall(NOT_FOR_A_MANAGER, " ".join(pages)) == []


def test_the_sample_export_with_a_machine_table(shared, printed):
    shop = ck.read_shop(
        shared / "samples" / "synthetic_erp_export.csv",
        quantity="Annual Qty",
        time="Run Hrs/Pc",
        setup="Setup Hrs",
        lot="Lot Size",
    )
    table = {
        name: {"x": 6 * (number % 9), "y": 5 * (number // 9), "capacity": 8400}
        for number, name in enumerate(shop.machines)
    }
    table["OSP-HEATTREAT"] = {"role": "outside"}
    advice = ck.advise(shop.with_machine_table(table), time_limit=600)
    floor = ck.lay_out(advice, time_limit=1)
    pages = printed(advice, floor=floor, time_unit="hours", length_unit="m", move_time=4)
    assert len(pages) == 3
    for fact in "Form 6 cells", "85%", "39%", "INSPECT", "PAINT-BOOTH", " m today", "hours today":
        assert fact in pages[0]
    assert all(machine in pages[0] for machine in shop.machines)
    assert_plain(pages)


def test_the_production_log(shared, printed):
    with warnings.catch_warnings(action="ignore", category=ck.InputWarning):
        shop = ck.read_shop(
            shared / "samples" / "production_log.xlsx",
            part="CaseID",
            machine="Resource",
            quantity="Work Order  Qty",
            start="Start",
            end="Complete",
            bookings=True,
        )
    advice = ck.advise(shop, time_limit=600)
    pages = printed(advice, time_unit="minutes")
    assert advice.headline in pages[0]
    assert "Quality Check 1" in pages[0]
    assert_plain(pages)
    assert "set-up" not in " ".join(pages) and "open at once" in " ".join(pages)
    counted = shop.with_machine_table({"Quality Check 1": {"count": 3}, "Packing": {"count": 2}})
    pages = printed(ck.judge_cells(counted, advice), period=200_000)
    assert "set-up" not in " ".join(pages) and "open at once" not in " ".join(pages)


def test_a_shop_with_no_cells(printed):
    pages = printed(ck.advise(ck.random_shop(30, 600, 0.2), time_limit=600))
    assert "Do not form cells" in pages[0]
    assert_plain(pages)


def test_the_papers_example(example, printed):
    assert_plain(printed(ck.form_cells(example, weight=0.3)))


def test_a_plan_with_a_purchase_and_a_floor(printed):
    pages = printed(plan_with_a_purchase(), time_unit="hours", length_unit="m")
    assert len(pages) == 3
    for fact in "arrange 12 machines in 3 cells", "paid back in", "have to move", "Buy 1 more":
        assert fact in pages[0]
    assert_plain(pages)


def test_hostile_looking_and_korean_names(printed):
    advice = ck.advise(odd_names(), time_limit=600)
    pages = printed(advice, floor=ck.lay_out(advice), title="제2공장")
    assert all(name in pages[0] for name in ["제2공장", *HOSTILE, *KOREAN[:4]])


@pytest.mark.parametrize("n_cells", [3, 6, 30])
def test_large_cells_with_long_names_still_fit_the_first_page(n_cells, printed):
    name = "Turning & Milling - Machine"
    cells = [[f"{name} {line}-{number}" for number in range(14)] for line in range(n_cells)]
    shop = lines(n_cells, 15, name)  # the last machine of each line stays in the job shop
    assert "Inspection" in printed(ck.judge_cells(shop, cells, shared=["Inspection"]))[0]


@pytest.mark.parametrize(("n_cells", "n_machines"), [(3, 14), (13, 8)])
def test_a_crowded_first_page_still_fits(n_cells, n_machines, printed):
    advice = crowded(n_cells, n_machines)
    floor = ck.lay_out(advice, time_limit=0)
    assert "have to move" in printed(advice, floor=floor, time_unit="minutes")[0]

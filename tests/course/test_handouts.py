"""The handouts, in a real browser with the network off."""

import re
import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

import cellkit as ck

from ..conftest import ROOT
from ..lab import SCREEN, open_browser
from .reading import NOTEBOOKS, read


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    """Opens a lesson's page, which is made on first use. It may ask for no other file."""
    folder = tmp_path_factory.mktemp("handouts")

    @contextmanager
    def opened(lesson, edition="students"):
        notebook = NOTEBOOKS[lesson - 1]
        if not (path := folder / edition / f"{notebook.stem}.html").exists():
            script = ROOT / "scripts" / "handouts.py"
            subprocess.run([sys.executable, script, folder, notebook], check=True)
        with browser.new_context(viewport=SCREEN, offline=True) as context:
            page, faults = context.new_page(), []
            page.on("pageerror", lambda error: faults.append(error))
            page.on("request", lambda request: faults.append(request.url))
            page.goto(path.as_uri())
            yield page
        assert [fault for fault in faults if not str(fault).startswith("data:")] == [path.as_uri()]

    with open_browser() as browser:
        yield opened


@pytest.mark.parametrize("lesson", range(1, len(NOTEBOOKS) + 1))
def test_each_lesson_has_its_predictions_and_one_edition_its_answers(handout, lesson):
    asked = sum("ck.predict(" in cell.source for cell in read(NOTEBOOKS[lesson - 1]))
    with handout(lesson, "answers") as page:
        assert page.locator("details[open] > summary", has_text="Answer").count() >= 2
    with handout(lesson) as page:
        text = page.inner_text("body")
        assert f"Exercise {lesson}.2" in text and f"Answer {lesson}." not in page.content()
        assert not re.search(
            r"run this cell|unanswered|\\frac|\\sum|turns out other|you predicted", text
        )
        expect(page.locator(".ck-predict")).to_have_count(asked)
        for prediction in page.locator(".ck-predict").all():
            why = prediction.locator(".result > p").first
            expect(why).to_be_hidden()
            prediction.locator(".choice").first.click()
            expect(why).to_be_visible()
            assert len(re.findall("[✓✗]", prediction.inner_text())) == 1


def test_the_weight_slider_shows_what_the_library_computes(handout, example):
    with handout(2) as page:
        box = page.locator(".panel").first
        for label, n_cells in ("natural", None), ("3", 3):
            box.locator("select").select_option(label=label)
            for place in 25, 26, 37, 38, 49, 100, 0:
                box.get_by_role("slider").fill(str(place))
                design = ck.form_cells(example, n_cells, place / 100)
                expect(box).to_contain_text(f"fc = {place / 100:g},")
                expect(box).to_contain_text(re.compile(f"cells?, {design.moves:,} moves"))
        box.locator("select").select_option(label="natural")
        for button, moves in ("Best", "1,209"), ("Next", "2,572"), ("Previous", "1,209"):
            box.get_by_role("button", name=button).click()
            expect(box).to_contain_text(f"cells, {moves} moves")
        expect(box.locator("svg")).to_have_count(2)


def test_the_budget_slider(handout):
    with handout(7) as page:
        box = page.locator(".panel").first
        expect(box).to_contain_text("(0 to buy)")
        box.get_by_role("slider").press("End")
        expect(box).to_contain_text(re.compile(r"\([1-9] to buy"))


def test_the_lcc_steps_and_the_board(handout):
    with handout(1) as page:
        steps = page.locator(".panel").first
        expect(steps.get_by_role("button", name="Back")).to_be_disabled()
        for _ in range(3):
            steps.get_by_role("button", name="Next pair").click()
        expect(steps).to_contain_text("Machines 3 and 4 (0.270). One is in a cell")
        steps.get_by_role("slider").press("End")
        expect(steps).to_contain_text("Done: 2 cells")

        board = page.locator(".cellkit-board")
        board.scroll_into_view_if_needed()
        board.get_by_role("button", name="6, in cell").drag_to(board.locator(".room").first)
        expect(board).to_contain_text("Your cells2,504 moves")
        board.get_by_role("button", name="Undo").click()
        expect(board).to_contain_text("Your cells2,572 moves")

"""The panels as a user meets them: in JupyterLab, on a 1366 × 768 screen."""

import pytest
from playwright.sync_api import expect

from ..conftest import missing
from ..lab import find_browser, open_lab, panel


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    if not find_browser():
        missing("no Chromium or Chrome on the PATH; set CELLKIT_BROWSER to one")
    with open_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


def drag(page, box, *shares):
    """Drag the panel's slider through these shares of its length, as fast as possible."""
    track = box.locator(".noUi-base, .ui-slider").first.bounding_box()  # ipywidgets 8, or 7
    handle = box.locator(".noUi-handle, .ui-slider-handle").first
    handle.hover()
    page.mouse.down()
    for share in shares:
        page.mouse.move(track["x"] + share * track["width"], track["y"] + 2, steps=12)
    # Version 7 lands a few pixels short, and shows its value in the handle's style.
    for nudge in range(1, 8):
        place = handle.evaluate("node => node.style.left")
        if not place or round(float(place.removesuffix("%"))) >= round(100 * shares[-1]):
            break
        page.mouse.move(track["x"] + shares[-1] * track["width"] + nudge, track["y"] + 2)
    page.mouse.up()


def test_the_step_through(lab):
    with lab.run("01_worked_example") as page:
        box = panel(page, "Stepper")
        box.get_by_role("button", name="Next pair").click()
        expect(box).to_contain_text("Machines 2 and 3 (0.29")
        drag(page, box, 1, 0, 1, 0.6)
        expect(box).to_contain_text("Machines 3 and 4 (0.270). One is in a cell")
        drag(page, box, 1)
        expect(box).to_contain_text("Done: 2 cells")


def test_the_explorer(lab):
    with lab.run("02_weight_sensitivity") as page:
        box = panel(page)
        for shares, moves in (
            ([0.3], "3 cells, 2,572 moves"),
            ([0.5], "2 cells, 2,106 moves"),
            ([1, 0, 1, 0, 0.3], "3 cells, 2,572 moves"),
            ([0, 1, 0, 0.5], "2 cells, 2,106 moves"),
        ):
            drag(page, box, *shares)
            expect(box).to_contain_text(f"fc = {shares[-1]},")
            expect(box).to_contain_text(moves)
        expect(box.locator("svg")).to_have_count(2)
        expect(box).to_be_in_viewport(ratio=0.99)

        box.locator("input[type=number]").fill("0.2545")  # finer than the slider can go
        page.keyboard.press("Enter")
        expect(box).to_contain_text("3 cells, 2,572 moves")
        box.get_by_role("button", name="Pin").click()
        expect(box).to_contain_text("0.25450.2545")

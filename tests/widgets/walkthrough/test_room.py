"""Every step of the lecture fits a projector and a phone, and loads nothing."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import cellkit as ck
from cellkit.widgets.walkthrough import SCENES
from tests.conftest import seeds

from .shops import ODD_NAMES, largest, oddly_named, seeded

INSPECT = Path(__file__).with_name("inspect.js")
SCREENS = {
    "laptop": {"width": 1366, "height": 768},
    "projector": {"width": 1920, "height": 1080},
    "phone": {"width": 390, "height": 800},
}


def give(page):
    """Every step from here to the end. None may have a fault."""
    page.add_script_tag(path=INSPECT)
    steps = page.evaluate("giveLecture()")
    assert [(step["scene"], step["step"], step["faults"]) for step in steps if step["faults"]] == []
    return steps


@pytest.mark.slow
@pytest.mark.parametrize(("screen", "pixels"), [("laptop", 17), ("projector", 24), ("phone", 12)])
def test_the_papers_lecture_fits_in_large_type(lecture, screen, pixels):
    steps = give(lecture(screen=SCREENS[screen]))
    assert tuple(dict.fromkeys(step["scene"] for step in steps)) == SCENES
    smallest = min(steps, key=lambda step: step["type"])
    assert smallest["type"] >= pixels, smallest


@pytest.mark.slow
def test_the_inspection_notices_a_figure_that_is_too_large(lecture):
    page = lecture(scene="weight")
    page.add_style_tag(content=".matrix .fitted { font-size: 40px !important }")
    with pytest.raises(AssertionError, match="matrix DIV sticks out"):
        give(page)


@pytest.mark.slow
@pytest.mark.parametrize("named", [False, True], ids=["numbers", "names"])
@pytest.mark.parametrize(("screen", "pixels"), [("laptop", 12), ("projector", 17), ("phone", 10)])
def test_the_largest_shop_fits(lecture, named, screen, pixels):
    steps = give(lecture(largest(named), screen=SCREENS[screen]))
    smallest = min(steps, key=lambda step: step["type"])
    assert smallest["type"] >= pixels, smallest


@pytest.mark.parametrize("seed", seeds(0, 12))
def test_any_shop_can_be_taught(lecture, seed):
    shop = seeded(seed)
    n_cells = [None, 1, len(shop.machines), min(3, len(shop.machines))][seed % 4]
    weight = [0.5, 0, 1][seed % 3]
    steps = give(lecture(shop, weight=weight, n_cells=n_cells))
    assert steps[-1]["scene"] == "weight" and all(step["says"] for step in steps)


@pytest.mark.slow
@pytest.mark.parametrize(
    "shop",
    [
        ck.Shop.from_routings({"P": ["A"]}),
        ck.Shop.from_routings({"P": ["A", "B"]}, {"P": 0}),
        ck.Shop.from_matrix([[1, 0, 0], [1, 1, 0], [0, 0, 0]]),
        ck.Shop.from_routings(
            {"Housing " * 9: ["Turning and milling centre " * 3, "B", "C"] * 8, "Q": ["C"]},
            {"Housing " * 9: 1e12, "Q": 1e-3},
        ),
    ],
    ids=["one machine", "no pieces", "matrix", "long"],
)
def test_extreme_shops_can_be_taught(lecture, shop):
    assert give(lecture(shop))[-1]["scene"] == "weight"


@pytest.mark.slow
def test_names_stay_text(lecture):
    page = lecture(oddly_named(), "shop")
    assert sorted(page.locator("tbody th").all_text_contents()) == sorted(ODD_NAMES)
    page.get_by_label("Quantity of part __proto__").fill("5000")
    page.evaluate(
        """() => {
            window.added = new Set();
            const note = () => document.querySelectorAll("img").forEach((node) => added.add(node));
            new MutationObserver(note).observe(document.body, { childList: true, subtree: true });
        }"""
    )
    said = " ".join(step["says"] for step in give(page))
    assert [name for name in ODD_NAMES if name not in said] == []
    assert page.evaluate("added.size") == 0


@pytest.mark.slow
@pytest.mark.parametrize(("motion", "slides"), [("no-preference", True), ("reduce", False)])
def test_rows_slide_unless_motion_is_reduced(lecture, motion, slides):
    page = lecture(scene="blocks", motion=motion)
    moving = page.evaluate(
        """async () => {
            document.body.getBoundingClientRect();
            document.querySelector(".onward").click();
            await null;
            return document.getAnimations().map((animation) => animation.transitionProperty);
        }"""
    )
    assert ("transform" in moving) == slides and bool(moving) == slides


@pytest.mark.slow
def test_a_phone_reaches_each_scene_by_a_menu(lecture):
    page = lecture(scene="similarity", screen=SCREENS["phone"])
    page.locator(".matrix").scroll_into_view_if_needed()
    expect(page.get_by_role("button", name="Next")).to_be_in_viewport()
    page.get_by_label("Scene", exact=True).focus()
    page.get_by_label("Scene", exact=True).select_option("weight")
    expect(page.get_by_role("heading", name="What does the weight change?")).to_be_in_viewport()
    assert page.locator(".matrix svg").bounding_box()["width"] > 250

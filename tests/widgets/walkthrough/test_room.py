"""Every step of the lecture fits a projector and a phone, and loads nothing."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import cellkit as ck
from cellkit.widgets.walkthrough import SCENES
from tests.conftest import seeds

from .shops import ODD_NAMES, alike, largest, oddly_named, seeded

INSPECT = Path(__file__).with_name("inspect.js")
SCREENS = {
    "laptop": {"width": 1366, "height": 768},
    "projector": {"width": 1920, "height": 1080},
    "phone": {"width": 390, "height": 800},
    "sideways": {"width": 844, "height": 390},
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
    assert len({step["scene"] for step in steps}) == len(SCENES)
    assert screen == "phone" or not any(step["scrolling"] for step in steps)
    smallest = min(steps, key=lambda step: step["type"])
    assert smallest["type"] >= pixels, smallest


@pytest.mark.slow
def test_the_inspection_notices_a_figure_that_is_too_large_and_type_that_is_too_small(lecture):
    page = lecture(scene="weight")
    page.add_style_tag(content=".matrix .fitted { font-size: 40px !important }")
    page.add_style_tag(content=".tick { font-size: 5px }")
    assert all(step["scrolling"] == ["matrix"] and step["type"] < 6 for step in give(page))


@pytest.mark.slow
@pytest.mark.parametrize("shop", [largest(), alike()], ids=["numbers", "names"])
@pytest.mark.parametrize(
    ("screen", "pixels"), [("laptop", 12), ("projector", 17), ("phone", 12), ("sideways", 12)]
)
def test_the_largest_shop_fits_with_whole_names(lecture, shop, screen, pixels):
    steps = give(lecture(shop, screen=SCREENS[screen]))
    smallest = min(steps, key=lambda step: step["type"])
    assert smallest["type"] >= pixels, smallest
    assert not any(step["shortened"] for step in steps)
    assert screen == "phone" or not any(step["scrolling"] for step in steps)


@pytest.mark.slow
@pytest.mark.parametrize("prefix", ["No. ", " Machining centre "])
def test_long_labels_differ_and_routings_stay_whole(lecture, prefix):
    shop = alike(prefix)
    page = lecture(shop, "shop")
    routings = [" → ".join(routing) for routing in shop.routings.values()]
    assert page.locator(".routing .shown").all_text_contents() == routings
    page.get_by_role("button", name="Table 3").click()
    assert len(set(page.locator(".matrix .machine text").all_text_contents())) == 15
    assert min(step["type"] for step in give(page)) >= 12


@pytest.mark.parametrize("seed", seeds(0, 12))
def test_any_shop_can_be_taught(lecture, seed):
    shop = seeded(seed)
    n_cells = [None, 1, len(shop.machines), min(3, len(shop.machines))][seed % 4]
    weight = [0.5, 0, 1][seed % 3]
    steps = give(lecture(shop, weight=weight, n_cells=n_cells))
    assert steps[-1]["scene"] == "Weight" and all(step["says"] for step in steps)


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
    assert give(lecture(shop))[-1]["scene"] == "Weight"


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


def swipe(page, start, across, down):
    """Move a finger over the screen."""
    touch = page.context.new_cdp_session(page)
    for n in range(11):
        point = {"x": start["x"] + across * n / 10, "y": start["y"] + down * n / 10}
        kind = "touchMove" if n else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.slow
def test_a_finger_scrolls_over_the_chart_and_drags_it_only_sideways(lecture):
    page = lecture(scene="weight", screen=SCREENS["phone"])
    weight = page.get_by_label("Weight", exact=True)
    start = {"x": 90, "y": 450}
    page.touchscreen.tap(**start)
    assert float(weight.input_value()) < 0.3
    swipe(page, start, 200, 5)
    dragged = weight.input_value()
    assert float(dragged) > 0.7
    swipe(page, start, 20, -300)
    page.wait_for_function("() => scrollY > 100")
    expect(weight).to_have_value(dragged)


@pytest.mark.slow
@pytest.mark.parametrize("screen", ["phone", "sideways"])
def test_next_brings_the_new_text_into_view(lecture, screen):
    page = lecture(scene="similarity", screen=SCREENS[screen])
    page.evaluate("scrollTo(0, 5000)")
    expect(page.locator(".narration p")).not_to_be_in_viewport()
    page.get_by_role("button", name="Next").tap()
    expect(page.locator(".narration p")).to_be_in_viewport(ratio=1)

"""The panels as a user meets them: in JupyterLab, on a 1366 × 768 screen."""

import re

import pytest
from playwright.sync_api import expect

from tests.lab import SCREEN, cell, open_lab, panel

pytestmark = pytest.mark.slow

CELLS = (
    "import cellkit as ck",
    "board = ck.widgets.Board(ck.paper.table5()); board",
    'ck.check("1.1", board.design)',
    "design = ck.form_cells(ck.example())",
    'asked = ck.Prediction("Where does 4 go?", ["With 6.", "With 3."], 1, "More similar.")\n'
    "ck.predict(asked, show=ck.plots.merge_tree(design))",
    "ck.widgets.Stepper(design)",
    "explorer = ck.widgets.Explorer(ck.example()); explorer",
    "lecture = ck.widgets.Walkthrough(); lecture",
    "# ask Python",
)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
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


@pytest.fixture(scope="module")
def lesson(lab):
    with lab.run_cells(*CELLS, has_touch=True) as page:
        yield page


@pytest.fixture
def board(lesson):
    """The board, with Table 5 on it."""
    box = panel(lesson, "Board")
    if (again := box.get_by_role("button", name="Start again")).is_enabled():
        again.click()
    expect(score(box)).to_have_text("2,572 moves")
    return box


def score(board):
    return board.locator(".scores b").first


def machine(board, name):
    return board.get_by_role("button", name=f"{name}, in cell")


def test_dragging_on_the_board_answers_the_exercise(lesson, board):
    expect(board.locator(".scores b")).to_have_text(["2,572 moves", "2,572 moves", "2,504 moves"])
    expect(board).to_be_in_viewport(ratio=0.99)
    machine(board, 6).hover()
    lesson.mouse.down()
    board.locator(".room").first.hover(position={"x": 40, "y": 100})
    expect(score(board)).to_have_text("2,504 moves")  # before the machine is let go
    lesson.mouse.up()
    expect(board).to_contain_text("You beat the paper's Table 5 by 68. No design")
    drawn = board.locator("svg text").all_text_contents()
    assert sum(int(number.replace(",", "")) for number in drawn) == 2504
    machine(board, 2).drag_to(score(board))  # off the floor, from where it goes back
    expect(machine(board, 2)).to_have_attribute("aria-label", "2, in cell 2")
    checked = cell(lesson, r'check\("1.1"', 'ck.check("1.1", board.design)')
    expect(checked).to_contain_text("Exercise 1.1: right")
    cell(lesson, r'check\("1.1"', 'ck.check("1.1", board.move(1, 3))')
    expect(machine(panel(lesson, "Board"), 1)).to_have_attribute("aria-label", "1, in cell 3")


def test_the_board_by_keyboard(lesson, board):
    machine(board, 4).focus()
    for key, moves in [
        ("Tab", "2,572"),
        ("1", "2,504"),
        ("ArrowRight", "3,225"),
        ("9", "3,225"),
        ("Control+z", "2,504"),
        ("Control+z", "2,572"),
    ]:
        lesson.keyboard.press(key)
        expect(score(board)).to_have_text(f"{moves} moves")
        expect(machine(board, 6)).to_be_focused()  # and Jupyter's own shortcuts did not fire
    offer = board.get_by_role("button", name="Cell 1: −68 moves here")
    lesson.keyboard.press("Enter")
    expect(offer).to_be_visible()
    lesson.keyboard.press("Escape")
    expect(offer).to_have_count(0)


def test_undo_on_the_board_leaves_the_code_alone(lesson, board):
    editor = lesson.locator(".jp-CodeCell .cm-content", has_text='check("1.1"')
    editor.click()
    lesson.keyboard.press("End")
    lesson.keyboard.type("  # mine")
    machine(board, 6).drag_to(board.locator(".room").first)
    lesson.keyboard.press("Control+z")
    expect(score(board)).to_have_text("2,572 moves")
    for button in machine(board, 6), board.locator(".door").first:
        button.click()
    board.get_by_role("button", name="Start again").click()  # which disables that button
    lesson.keyboard.press("Control+z")
    expect(score(board)).to_have_text("2,504 moves")
    expect(editor).to_contain_text("# mine")


def test_the_board_by_tap_with_undo(board):
    machine(board, 1).tap()
    board.get_by_role("button", name="Cell 2: −341 moves here").tap()
    expect(score(board)).to_have_text("2,231 moves")
    expect(board).to_contain_text("This does not count: the size of cell 2 is 4")
    board.get_by_role("button", name="Undo").tap()
    expect(score(board)).to_have_text("2,572 moves")


def test_names_stay_text_on_the_board(lab):
    names = ["<img src=x>", "$x^2$", "a&amp;b", "007", "선반", "A long name " * 5 + "'\""]
    shop = f"ck.Shop.from_routings({{'P': {names}}})"
    source = f"import cellkit as ck; ck.widgets.Board(ck.form_cells({shop}, 6))"
    with lab.run_cells(source) as page:
        box = panel(page)
        expect(box).to_contain_text("moves between $x^2$ and <img src=x>")
        assert sorted(box.locator(".machine").all_text_contents()) == sorted(names)
        expect(box.locator("img, mjx-container")).to_have_count(0)


def test_a_prediction_shows_nothing_before_the_choice(lesson):
    asked = cell(lesson, "predict").locator(".ck-predict")
    expect(asked.get_by_text("Click your choice")).to_be_visible()
    assert "✓" not in asked.inner_text() and "similar" not in asked.inner_text()
    expect(asked.locator("img")).to_be_hidden()
    asked.get_by_text("With 6.").click()
    expect(asked.locator("img")).to_be_visible()
    assert "otherwise. The answer is “With 3" in asked.inner_text()


def test_the_step_through(lesson):
    box = panel(lesson, "Stepper")
    box.get_by_role("button", name="Next pair").click()
    expect(box).to_contain_text("Machines 2 and 3 (0.29")
    drag(lesson, box, 1, 0, 1, 0.6)
    expect(box).to_contain_text("Machines 3 and 4 (0.270). One is in a cell")
    expect(box.locator(".chip")).to_have_text(["1 and 7", "2, 3 and 4", "5 and 6"])
    expect(box.locator("td.chosen")).to_have_text("0.27")
    expect(box.locator(".rule.lit")).to_contain_text("The other joins it")
    drag(lesson, box, 1)
    expect(box).to_contain_text("Done: 2 cells")


def test_the_explorer(lesson):
    box = panel(lesson, "Explorer")
    for shares, moves in (
        ([0.3], "3 cells, 2,572 moves"),
        ([0.5], "2 cells, 2,106 moves"),
        ([1, 0, 1, 0, 0.3], "3 cells, 2,572 moves"),
        ([0, 1, 0, 0.5], "2 cells, 2,106 moves"),
    ):
        drag(lesson, box, *shares)
        expect(box).to_contain_text(f"weight {shares[-1]} ")
        expect(box).to_contain_text(moves)
    expect(box.locator("svg")).to_have_count(2)
    expect(box).to_be_in_viewport(ratio=0.99)

    box.locator("input[type=number]").fill("0.2545")  # finer than the slider can go
    lesson.keyboard.press("Enter")
    expect(box).to_contain_text("3 cells, 2,572 moves")
    box.get_by_role("button", name="Pin").click()
    expect(box).to_contain_text("0.2545 pinned: 0.2545")
    box.get_by_role("button", name="Best").click()
    expect(box).to_contain_text("0.3 pinned: 0.2545")


def ask(page, expression):
    """The output of a Python expression."""
    return cell(page, "# ask Python", f"{expression}  # ask Python")


def test_the_explorers_cursor_can_be_dragged(lesson):
    box = panel(lesson, "Explorer")
    axis = box.locator(".axis").first.bounding_box()
    box.locator(".cursor text").hover()
    lesson.mouse.down()
    for weight in 0.9, 0.1, 0.6:
        lesson.mouse.move(axis["x"] + weight * axis["width"], axis["y"] - 100, steps=10)
    lesson.mouse.up()
    expect(box).to_contain_text(re.compile(r"weight 0\.(6|599|601) "))
    expect(box).to_contain_text("(3, 4) has overtaken (4, 6)")
    expect(ask(lesson, "explorer.design.moves")).to_contain_text("2106")


def test_the_explorer_suits_a_projector_and_a_phone(lesson):
    try:
        lesson.set_viewport_size({"width": 1920, "height": 1080})
        headline = panel(lesson, "Explorer").locator(".headline")
        assert headline.evaluate("node => parseFloat(getComputedStyle(node).fontSize)") >= 22
        lesson.evaluate("jupyterapp.shell.collapseLeft()")
        lesson.set_viewport_size({"width": 390, "height": 800})
        matrix = panel(lesson, "Explorer").locator(".matrix svg")
        matrix.scroll_into_view_if_needed()
        expect(matrix).to_be_in_viewport(ratio=0.99)
        assert matrix.bounding_box()["width"] > 200
    finally:
        lesson.set_viewport_size(SCREEN)


def test_python_and_the_walkthrough_follow_each_other(lesson):
    box = panel(lesson, "Walkthrough")
    expect(box).to_be_in_viewport(ratio=0.99)
    box.locator("h2").click()
    for key in "ArrowRight", "ArrowDown", "PageDown":  # Jupyter has its own uses for these
        lesson.keyboard.press(key)
    box.get_by_label("Quantity of part 3", exact=True).fill("5")
    box.get_by_label("Routing of part 10", exact=True).fill("6-8")
    box.get_by_label("Weight", exact=True).fill("0.25")
    box.get_by_label("Number of cells").select_option("4")
    box.get_by_role("button", name="Weight", exact=True).click()
    moves = box.locator(".tile b").nth(1).text_content()
    state = "lecture.scene, lecture.weight, lecture.design.n_cells, len(lecture.shop.machines)"
    expect(ask(lesson, state)).to_contain_text("('weight', 0.25, 4, 8)")
    expect(ask(lesson, "f'{lecture.design.moves:,.0f}'")).to_contain_text(f"'{moves}'")

    ask(lesson, "lecture.shop = ck.example(); lecture.n_cells = None; lecture.weight = 0.3")
    expect(panel(lesson, "Walkthrough").locator(".tile b")).to_have_text(["3", "2,572", "0.516"])

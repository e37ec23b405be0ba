"""The paper's lecture in the offline file, as a lecturer gives it."""

import pytest
from playwright.sync_api import expect

import cellkit as ck

pytestmark = pytest.mark.slow


def press(page, key, times=1):
    for _ in range(times):
        page.keyboard.press(key)


def says(page):
    return page.locator(".narration p")


def entry(page, i, j):
    return page.locator(f'[data-pair="{i},{j}"]')


def pairs_marked(page, mark):
    return page.locator(f".table-4 td.{mark}").evaluate_all("all => all.map(td => td.dataset.pair)")


def order_on_screen(page, kind, axis):
    """The names of the matrix's machines or parts, in the order in which they stand."""
    names = page.locator(f".matrix .name.{kind} text").all()
    names.sort(key=lambda name: name.bounding_box()[axis])
    return tuple(name.text_content() for name in names)


def table5(page, name="table-5"):
    rows = page.locator(f".{name} tbody tr").all()
    return tuple(tuple(row.locator(".chip.part").all_text_contents()) for row in rows)


def test_table_3_fills_in_from_the_routings(lecture):
    page = lecture(scene="matrix")
    for ones in 0, 4, 6, 8, 28:
        expect(page.locator(".matrix .one")).to_have_count(ones)
        press(page, "ArrowRight")


def test_an_entry_of_table_4_shows_its_parts_and_its_arithmetic(lecture, example):
    page = lecture(scene="similarity")
    table = ck.paper.table4().to_numpy().ravel()
    assert page.locator(".table-4 td").all_text_contents() == [f"{value:.2f}" for value in table]
    entry(page, 1, 7).click()
    expect(page.locator(".tables-1-2 tr.lit th")).to_have_text(["5", "11"])
    expect(page.locator(".matrix .one.lit")).to_have_count(4)
    formulas = page.locator(".formula")
    expect(formulas).to_contain_text(["22 + 3= 0.400", "6754,000= 0.169", "0.169= 0.284"])

    press(page, "ArrowRight")  # after a click, the keys still go on with the lecture
    expect(says(page)).to_contain_text("Only part 11 has such a step")
    press(page, "ArrowRight")
    page.get_by_role("button", name="Send part 11 back and forth").click()
    expect(formulas.nth(1)).to_contain_text("3×6754,000 + 1,350= 0.379")
    page.get_by_role("button", name="Undo edits").click()
    press(page, "ArrowRight", 3)
    expect(says(page)).to_contain_text("Of our 21 values, 21 agree with the paper's Table 4")


def test_the_class_is_asked_before_a_rule_is_shown(lecture):
    page = lecture(scene="cells")
    press(page, "ArrowRight", 5)
    expect(says(page)).to_contain_text("The next pair is (3, 4), at 0.270. Which case applies?")
    assert pairs_marked(page, "used") == ["1,7", "2,3"] and pairs_marked(page, "chosen") == ["3,4"]
    expect(page.locator(".rule.lit")).to_have_count(0)
    expect(page.locator(".pair-order .lit")).to_have_text("(3, 4)0.270?")
    press(page, "1")
    expect(says(page)).to_contain_text("Not quite: it is case 2.")
    expect(page.locator(".rule.lit")).to_contain_text("The other joins it")
    expect(page.get_by_label("Cell: 1, 7. Cell: 2, 3, 4. Not yet placed: 5, 6.")).to_be_visible()
    press(page, "ArrowRight")
    page.get_by_role("button", name="The other joins it").click()
    expect(says(page)).to_contain_text("Right.")

    page.get_by_label("Ask the class first").uncheck()
    press(page, "ArrowRight")
    expect(says(page)).to_contain_text("so 6 joins that cell")
    press(page, "ArrowRight", 2)
    expect(says(page)).to_contain_text("the pair (3, 4) at 0.270 comes before (4, 6) at 0.251")
    page.get_by_role("button", name="Use weight 0.3").click()
    expect(says(page)).to_contain_text("These are the cells of the paper's Table 5")


def test_pairs_are_deferred_and_cells_merge(lecture):
    page = lecture(scene="fewer")
    expect(says(page)).to_contain_text("this scene uses weight 0.3")
    press(page, "ArrowRight", 11)
    assert pairs_marked(page, "deferred") == ["1,2", "1,6", "3,4"]
    press(page, "ArrowRight")
    expect(page.locator(".rule.lit")).to_contain_text("Merge")
    press(page, "ArrowRight")
    expect(says(page)).to_contain_text("{1, 2, 3, 5, 7} {4, 6}. That leaves 1,209")


def test_lcc_stops_early_for_more_cells(lecture, example):
    page = lecture(scene="more", n_cells=5)
    press(page, "ArrowRight", 3)
    expect(says(page)).to_contain_text("machines 4, 5 and 6 stand alone")
    expect(says(page)).to_contain_text(f"{ck.form_cells(example, 5).moves:,.0f} inter-cell moves")


def test_parts_are_assigned_with_their_counts_in_view(lecture, example):
    page = lecture(scene="families")
    press(page, "ArrowRight", 5)
    expect(page.locator(".counts td span")).to_have_text(["0", "2", "1", "2"])
    press(page, "ArrowRight", 7)
    assert table5(page) == ck.form_cells(example).families
    press(page, "ArrowRight", 2)
    expect(says(page)).to_contain_text("the paper puts parts 1, 5 and 11 elsewhere")
    assert table5(page, "printed-5") == ck.paper.table5().families
    assert table5(page) == ck.form_cells(example, weight=0.3).families


def test_table_3_becomes_table_6_and_a_part_is_traced(lecture, example):
    page = lecture(scene="blocks", weight=0.3)
    design = ck.form_cells(example, weight=0.3)
    assert order_on_screen(page, "machine", "y") == example.machines
    press(page, "ArrowRight", 3)
    assert order_on_screen(page, "machine", "y") == sum(design.cells, ())
    assert order_on_screen(page, "part", "x") == sum(design.families, ())
    expect(page.locator(".one.outside")).to_have_count(design.blocks["exceptional_elements"])
    page.locator('[data-part="5"]').click()
    expect(says(page)).to_contain_text("23 × 2 = 46 moves")
    expect(page.locator(".arrow")).to_have_count(3)
    expect(page.locator(".arrow.crossing")).to_have_count(2)
    press(page, "ArrowRight", 2)
    assert order_on_screen(page, "part", "x") == sum(ck.paper.table5().families, ())
    expect(page.locator(".tile b")).to_have_text(["11", "9", "0.46", "2,572"])


def test_dragging_the_cursor_names_the_crossing(lecture):
    page = lecture(scene="weight")
    expect(page.locator("path.pair")).to_have_count(21)
    axis = page.locator(".axis").first.bounding_box()
    page.locator(".cursor text").hover()
    page.mouse.down()
    for weight, said in (
        (0.3, "Below weight 0.377, (4, 6) has overtaken (3, 4). So machines 4 and 6 change"),
        (0.45, "Above weight 0.377, (3, 4) has overtaken (4, 6). So machines 4 and 6 change"),
        (-0.05, "Tied similarities give these cells at this one weight only."),
    ):
        page.mouse.move(axis["x"] + weight * axis["width"], axis["y"] - 200, steps=3)
        expect(says(page)).to_contain_text(said)
        shown = float(page.get_by_label("Weight", exact=True).input_value())
        assert shown == pytest.approx(max(weight, 0), abs=0.01)


def test_the_tour_of_the_weights_gives_the_weight_back(lecture):
    page = lecture(scene="weight")
    for moves in "1,209", "2,572", "2,106", "2,572":
        press(page, "PageDown")
        expect(page.locator(".tile b").nth(1)).to_have_text(moves)
    expect(says(page)).to_contain_text("Choose any weight from 0.255 to 0.377.")
    expect(page.locator(".span.best")).to_have_text("0.516")
    weight = page.get_by_label("Weight", exact=True)
    press(page, "PageUp", 4)
    expect(weight).to_have_value("0.5")
    press(page, "PageDown", 4)
    press(page, "Home")
    expect(weight).to_have_value("0.5")
    press(page, "End")
    press(page, "PageDown")
    weight.fill("0.7")  # but a weight that someone has chosen stays
    press(page, "Enter")
    press(page, "Home")
    expect(weight).to_have_value("0.7")


def test_a_matrix_has_its_commonality_as_its_similarity(lecture, example):
    page = lecture(ck.Shop.from_matrix(example.incidence), "similarity")
    expect(entry(page, 1, 7)).to_have_text("0.40")


def tab_to(page, target):
    for _ in range(6):
        press(page, "Tab")
        if target.evaluate("node => node === document.activeElement"):
            return
    raise AssertionError(f"The Tab key never reaches {target}.")


def test_the_keyboard_alone_is_enough(lecture):
    page = lecture()
    press(page, "Shift+ArrowRight")
    tab_to(page, page.get_by_label("Quantity of part 1", exact=True))
    page.keyboard.type("122")
    press(page, "Enter")
    expect(says(page)).to_contain_text("They add up to 4,100")
    press(page, "Shift+ArrowRight", 2)
    tab_to(page, page.locator(".table-4 table"))
    press(page, "ArrowDown")  # over the diagonal
    expect(page.locator("h2")).to_have_text("How alike are machines 3 and 4?")
    press(page, "Escape")
    press(page, "ArrowRight")
    expect(page.locator(".progress")).to_have_text("2 / 5")
    press(page, "End")
    tab_to(page, page.get_by_role("slider", name="cursor"))
    press(page, "ArrowLeft", 2)
    expect(page.get_by_label("Weight", exact=True)).to_have_value("0.48")
    page.evaluate("document.activeElement.blur()")
    press(page, "PageUp")
    expect(page.locator("h2")).to_have_text("The blocks appear")
    tab_to(page, page.locator(".matrix svg"))
    press(page, "ArrowRight")
    expect(says(page)).to_contain_text("Part 6 crosses")
    press(page, "Home")
    expect(page.locator(".progress")).to_have_text("1 / 3")

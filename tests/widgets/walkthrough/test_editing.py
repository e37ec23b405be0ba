"""Every scene follows an edit, and a bad entry changes nothing."""

import pytest
from playwright.sync_api import expect

import cellkit as ck
from cellkit.widgets.walkthrough import as_typed, from_typed

from .shops import alike, largest


def field(page, label):
    return page.get_by_label(label, exact=True)


def retype(page, label, text):
    """Replace a field's text key by key, as a person does."""
    field(page, label).focus()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)


def edited(shop, name, **changes):
    typed = as_typed(shop)
    typed["parts"][shop.parts.index(name)].update(changes)
    return from_typed(typed)


def expect_result(page, design):
    page.get_by_role("button", name="Weight", exact=True).click()
    efficacy = design.measures()["volume_efficacy"]
    result = [str(design.n_cells), f"{design.moves:,.0f}", f"{efficacy:.3f}"]
    expect(page.locator(".tile b")).to_have_text(result)


def test_every_scene_follows_the_edits(lecture, example):
    page = lecture(scene="shop")
    retype(page, "Quantity of part 3", "1,500")
    retype(page, "Routing of part 10", "6 8, 4")
    expect(page.get_by_role("alert")).to_have_text("This adds machine 8 to the shop.")
    retype(page, "Weight", ".2")
    field(page, "Number of cells").select_option("3")
    shop = edited(edited(example, "3", quantity=1500), "10", routing=["6", "8", "4"])

    page.get_by_role("button", name="Table 4").click()
    table = ck.similarity(shop, weight=0.2).to_numpy().ravel()
    shown = [float(text) for text in page.locator(".table-4 td").all_text_contents()]
    assert shown == pytest.approx(table, abs=0.00501)
    expect_result(page, ck.form_cells(shop, 3, 0.2))
    page.get_by_role("button", name="Undo edits").click()
    expect_result(page, ck.form_cells(example, 3, 0.2))


@pytest.mark.slow
def test_a_bad_entry_gets_a_message_beside_it_and_changes_nothing(lecture, example):
    page = lecture(scene="shop")
    for label, text, said in (
        ("Quantity of part 3", "-5", "A quantity is a number of 0 or more"),
        ("Quantity of part 3", "12x", "A quantity is a number of 0 or more"),
        ("Quantity of part 11", "1,5", "A quantity is a number of 0 or more"),
        ("Quantity of part 11", "1e999", "A quantity is a number of 0 or more"),
        ("Routing of part 11", "-", "A routing needs at least one machine"),
        ("Routing of part 3", "a b c d e f g h i", "That makes 16 machines"),
        ("Weight", "1.5", "The weight is a number from 0 to 1"),
    ):
        good = field(page, label).input_value()
        retype(page, label, text)
        message = field(page, label).locator("..").get_by_role("alert")
        expect(message).to_contain_text(said)
        expect(message).to_be_in_viewport(ratio=1)
        expect(field(page, label)).to_have_value(text)
        expect(page.get_by_role("button", name="Undo edits")).to_have_count(0)
        page.keyboard.press("Escape")
        expect(field(page, label)).to_have_value(good)
    expect_result(page, ck.form_cells(example))


@pytest.mark.slow
def test_escape_takes_back_a_good_entry_too(lecture):
    page = lecture(scene="shop")
    retype(page, "Quantity of part 1", "77")
    page.keyboard.press("Enter")
    retype(page, "Quantity of part 1", "88")
    page.keyboard.press("Escape")
    expect(field(page, "Quantity of part 1")).to_have_value("77")


@pytest.mark.slow
def test_typing_goes_on_when_the_tables_change_their_form(lecture):
    page = lecture(scene="shop")
    field(page, "Routing of part 2").fill("-".join("1234567" * 4))
    expect(page.locator(".table-2")).to_be_visible()
    routing = "-".join("1234567" * 6)
    page.keyboard.type(routing[55:])
    expect(page.locator(".tables-1-2")).to_be_visible()
    expect(field(page, "Routing of part 2")).to_have_value(routing)
    expect(page.locator(".route .chip")).to_have_count(42)


@pytest.mark.slow
def test_parts_come_and_go_within_the_limits(lecture):
    page = lecture(ck.Shop.from_routings({"1": ["A", "B"]}), "shop", n_cells=2)
    expect(page.get_by_role("button", name="Remove part 1")).to_be_disabled()
    retype(page, "Routing of part 1", "A")
    expect(page.get_by_role("alert")).to_contain_text("Ask for fewer cells first")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Add a part").click()
    expect(field(page, "Quantity of part 2")).to_have_value("100")
    page.get_by_role("button", name="Remove part 2").click()
    expect(page.get_by_role("button", name="Undo edits")).to_have_count(0)
    expect(lecture(largest(), "shop").get_by_role("button", name="Add a part")).to_be_disabled()


@pytest.mark.slow
@pytest.mark.parametrize(
    "machines", [["Lathe 1", "CNC-5", "Saw"], ["A,B", "a b", "x→y"]], ids=["usual", "separators"]
)
def test_a_name_that_holds_a_separator_stays_whole(lecture, machines):
    shop = ck.Shop.from_routings({"P": machines, "Q": machines[:2]})
    page = lecture(shop, "shop")
    retype(page, "Routing of part Q", field(page, "Routing of part P").input_value())
    expect(page.locator(".route .chip")).to_have_text(machines)


NAMED = ck.Shop.from_routings({"1": ["Band Saw", "CNC Lathe", "Mill"], "2": ["Mill"]})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shop", "typed"),
    [
        (
            ck.example(),
            {
                "6 → CNC Lathe 2": ["6", "CNC Lathe 2"],
                "6->X-Ray; 1": ["6", "X-Ray", "1"],
                "4-3-CNC Lathe 2": ["4", "3", "CNC Lathe 2"],
                "4-3 > Heat Treat": ["4", "3", "Heat Treat"],
                "6-Inspection": ["6", "Inspection"],
                "1 2  M8": ["1", "2", "M8"],
                "8-9": ["8", "9"],
                "CNC Lathe 2": ["CNC Lathe 2"],
            },
        ),
        (
            NAMED,
            {
                "Band Saw > X-Ray": ["Band Saw", "X-Ray"],
                "Band Saw, CNC Lathe 2, Mill-2": ["Band Saw", "CNC Lathe 2", "Mill-2"],
                "Band Saw - Heat Treat": ["Band Saw", "Heat Treat"],
                "Band Saw-Mill": ["Band Saw", "Mill"],
                "Mill Band Saw": ["Mill", "Band Saw"],
                "X-Ray": ["X-Ray"],
                "Mill 2": ["Mill 2"],
            },
        ),
    ],
    ids=["numbers", "names"],
)
def test_a_new_name_may_hold_spaces_and_hyphens(lecture, shop, typed):
    page = lecture(shop, "shop")
    for text, routing in typed.items():
        retype(page, "Routing of part 2", text)
        assert page.locator(".route .chip").all_text_contents() == routing
        page.keyboard.press("Escape")


@pytest.mark.slow
def test_a_row_beside_table_4_stays_while_it_is_typed_into(lecture, example):
    page = lecture(scene="similarity")
    field(page, "Routing of part 1").focus()
    page.keyboard.press("End")
    page.keyboard.type("-Inspection")
    page.keyboard.press("PageUp")
    page.get_by_role("button", name="Table 4").click()  # so no entry is chosen
    retype(page, "Quantity of part 7", "800")
    retype(page, "Routing of part 9", "1-4-6")
    shop = edited(example, "1", routing=[*"43356", "Inspection"])
    shop = edited(edited(shop, "7", quantity=800), "9", routing=[*"146"])
    expect_result(page, ck.form_cells(shop))


@pytest.mark.slow
def test_a_refused_entry_is_gone_at_the_next_step(lecture):
    page = lecture(scene="shop")
    retype(page, "Quantity of part 3", "12x")
    retype(page, "Weight", "7")
    expect(page.get_by_role("alert")).to_have_count(2)
    page.get_by_role("button", name="Table 3").click()
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(field(page, "Quantity of part 3")).to_have_value("993")
    expect(field(page, "Weight")).to_have_value("0.5")


@pytest.mark.slow
def test_a_double_click_removes_one_part(lecture):
    page = lecture(scene="shop")
    page.get_by_role("button", name="Remove part").dblclick()
    expect(page.locator(".table-1 input")).to_have_count(10)


@pytest.mark.slow
def test_the_address_keeps_the_edits_and_the_scene(lecture):
    page = lecture(alike(), "shop", weight=0.4)
    retype(page, "Quantity of part 3", "5000")
    retype(page, "Routing of part 4", "Vertical Saw 1 > Vertical Mill 1")
    page.get_by_role("button", name="Remove part 4").click()
    retype(page, "Weight", "0.25")
    field(page, "Number of cells").select_option("5")
    page.get_by_role("button", name="Table 6").click()
    page.get_by_role("button", name="Next").click(click_count=3)
    before = page.locator(".screen").inner_text()
    link = page.url
    other = page.context.browser.new_page(viewport=page.viewport_size)
    other.goto(link)
    assert other.locator(".screen").inner_text() == before and "4 / 5" in before
    other.reload()
    assert other.locator(".screen").inner_text() == before and other.url == link
    other.close()

    page.evaluate("location.hash = location.hash.slice(0, -20)")
    expect(page.locator(".narration")).to_contain_text("This link is damaged or cut short")


@pytest.mark.slow
def test_a_message_shows_at_the_end_of_a_list_that_scrolls(lecture):
    page = lecture(alike(" Machining centre "), "shop")
    retype(page, "Quantity of part 30", "x")
    expect(field(page, "Quantity of part 30")).to_be_in_viewport()
    expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)

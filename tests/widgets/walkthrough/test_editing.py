"""Every scene follows an edit, and a bad entry changes nothing."""

import pytest
from playwright.sync_api import expect

import cellkit as ck
from cellkit.widgets.walkthrough import as_typed, from_typed

from .shops import largest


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
    result = [str(design.n_cells), f"{design.moves:,.0f}", f"{design.efficacy:.2f}"]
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

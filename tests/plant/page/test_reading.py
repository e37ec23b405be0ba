"""Upload, confirm, answer."""

import re

import pytest

import cellkit as ck
from cellkit.plant.page.controls import PIECE
from cellkit.widgets import Workbench

from .using import (
    EXAMPLE,
    control,
    edit_table,
    fill,
    in_view,
    labels,
    move,
    press,
    said,
    send,
    text,
    uploaded,
)

CONFIRM = "Confirm, and give the advice"
PLAIN = "part,machine,quantity\nČep,Pila,90\nČep,Soustruh,90\nHřídel,Pila,400\nHřídel,Fréza,400"


def test_an_upload_is_shown_and_waits_to_be_confirmed():
    bench = uploaded(PLAIN)
    assert bench.advice is None and bench.designs == {} and "Go further" not in text(bench)
    assert "Quantity quantity" in text(bench) and "Pila → Soustruh" in text(bench)
    assert "it has 3 machines, 2 parts and 4 operations. Is" in text(bench)
    assert control(bench, "Machine").label == "machine" and "Encoding" not in labels(bench)
    press(bench, CONFIRM)
    assert bench.shop.quantities == {"Čep": 90, "Hřídel": 400}
    assert bench.advice.headline in text(bench) and "first rows" not in text(bench)


def test_a_path_waits_only_if_it_needs_a_guess(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Work order,Operation\nA,Saw\nA,Mill\nB,Saw\nB,Drill", "utf-8")
    with pytest.raises(ck.InputError):
        ck.read_shop(path)
    bench = Workbench(path)
    assert bench.advice is None and bench.shop.routings["B"] == ("Saw", "Drill")

    path.write_text("part,machine,Run Hrs\nA,Saw,1.5\nA,Mill,2\nB,Saw,1\nB,Drill,3", "utf-8")
    bench = Workbench(path)
    assert bench.shop == ck.read_shop(path) and bench.advice == ck.advise(bench.shop)
    proposed = uploaded(path.read_bytes())
    press(proposed, CONFIRM, "Edit the machine table")
    assert proposed.shop.loads["Saw"] == 2.5
    assert control(proposed, "The times are in").label == "hours"


def test_the_user_overrules_the_proposal_and_can_undo_that():
    bench = uploaded(PLAIN)
    fill(bench, "Quantity", "none")
    assert set(bench.shop.quantities.values()) == {1}
    fill(bench, "Part or order", "machine")
    fill(bench, "Machine", "part")
    assert set(bench.shop.machines) == {"Čep", "Hřídel"}
    press(bench, "Undo", "Undo", "Undo")
    assert bench.shop == uploaded(PLAIN).shop and control(bench, "Quantity").label == "quantity"


def test_a_remedy_is_a_button_and_its_control_comes_into_view():
    bench = uploaded("part,machine\nA,Saw\nA,\nA,Mill\nB,Saw")
    assert bench.shop is None and CONFIRM not in labels(bench)
    assert "`" not in text(bench) and "=" not in text(bench)
    assert "Rows with no machine" in labels(bench)
    press(bench, "Set “Rows with no machine” to “skip them”")
    assert bench.shop.routings["A"] == ("Saw", "Mill")


def test_more_settings_shows_the_others():
    bench = uploaded("part;routing;quantity\nA;1-2;1.500\nB;2-3;20")
    fill(bench, "More settings", True)
    fill(bench, "Decimal mark", "comma")
    assert bench.shop.quantities == {"A": 1500, "B": 20}


def test_saying_what_a_time_is_for_keeps_the_proposed_column_of_times():
    bench = uploaded("part,routing,quantity,TotalOperationTime\nA,Saw>Mill,4,8-12\nB,Saw,2,6")
    assert bench.shop.loads == {"Mill": 48, "Saw": 44}
    fill(bench, "More settings", True)
    fill(bench, "Each time is for", "the whole quantity")
    assert bench.shop.loads == {"Mill": 12, "Saw": 14}


def test_the_encodings_are_offered_in_a_list():
    bench = uploaded("part,routing\nA,Пила>Фреза".encode("cp1251"))
    assert bench.shop is None and len(control(bench, "Encoding").options) > 8
    fill(bench, "Encoding", "Cyrillic (cp1251)")
    assert bench.shop.machines == ("Пила", "Фреза")


@pytest.mark.slow
def test_a_second_file_leaves_nothing_of_the_first_but_undo(bench):
    def view(each):
        press(each, CONFIRM, "Edit the machine table", "Move machines by hand", "Buy machines")
        fill(each, "To", "shared")
        widgets = [widget for row in each.children[:-1] for widget in in_view(row)]
        return [[getattr(own, name, None) for name in ("value", "rows")] for own in widgets]

    edit_table(bench, {"Saw": {"price": 5}})
    move(bench, "Saw", "job shop")
    advice = bench.advice
    assert view(uploaded(PLAIN, bench=bench)) == view(uploaded(PLAIN))
    press(bench, "Undo")
    assert bench.advice == advice


def test_a_wrong_file_costs_no_work(bench):
    move(bench, "Saw", "job shop")
    advice = bench.advice
    uploaded(b"%PDF-1.7", "drawing.pdf", bench)
    assert "drawing.pdf is a PDF" in text(bench) and "Grinder" not in text(bench)
    assert bench.shop is None and bench.design is None
    uploaded(PLAIN, bench=bench)
    press(bench, "Go back to your work")
    assert bench.advice == advice and "Pila" not in text(bench)
    press(bench, "Check the reading", CONFIRM)
    assert bench.advice == advice
    press(bench, "Undo")
    assert bench.advice.remainder == ()


def test_a_second_file_gives_the_quantities_and_the_work_is_kept(bench):
    edit_table(bench, {"Saw": {"price": 5}})
    move(bench, "Saw", "job shop")
    press(bench, "Check the reading")
    demand = {part: number for number, part in enumerate(bench.shop.parts, 1)}
    lines = ["part,quantity", *(f"{part},{quantity}" for part, quantity in demand.items())]
    send(bench, "Take quantities from another file", "\n".join(lines), "demand.csv")
    assert control(bench, "Quantities from").value == "demand.csv"
    press(bench, CONFIRM)
    assert bench.shop.quantities == demand and bench.shop.prices == {"Saw": 5}
    assert bench.advice.remainder == ("Saw",)


@pytest.mark.slow
def test_times_and_counts_on_another_sheet(shared):
    bench = uploaded((shared / "samples" / "shop_12x19.xlsx").read_bytes(), "shop.xlsx")
    fill(bench, "More settings", True)
    fill(bench, "Quantity", "BatchSize")
    fill(bench, "Operation time", "TotalOperationTime")
    fill(bench, "Each time is for", "the whole quantity")
    press(bench, CONFIRM)
    edit_table(bench, {name: {"price": 5} for name in bench.shop.machines})
    press(bench, "Check the reading")
    fill(bench, "Machines on hand from", "MachineData")
    press(bench, CONFIRM)
    assert len(bench.shop.prices) == 12
    assert sum(bench.shop.counts.values()) == 23 and max(bench.shop.loads.values()) == 1280


def test_alternative_routes(shared):
    bench = uploaded((shared / "samples" / "alternative_routes.csv").read_bytes())
    assert max(map(len, bench.shop.alternatives.values())) > 1
    assert control(bench, "Alternative route").label == "route"


@pytest.mark.slow
def test_an_upload_comes_in_pieces_and_a_later_one_wins():
    bench = Workbench()
    upload = control(bench, "Upload a file")
    rows = b"".join(b"%d,a>b,%s\n" % (k, b"x" * 9999) for k in range(900))
    data = b"part,routing,remark\n" + rows
    asked = []
    upload.send = asked.append
    upload._handle_custom_msg({"id": 1, "name": "first.csv", "size": 3 * PIECE}, [])
    upload._handle_custom_msg({"id": 2, "name": "second.csv", "size": len(data)}, [])
    upload._handle_custom_msg({"id": 1}, [b"late" * 100])
    while "start" in asked[-1]:
        upload._handle_custom_msg({"id": 2}, [data[asked[-1]["start"] : asked[-1]["end"]]])
    assert [each["start"] for each in asked[:-1]] == [0, 0, PIECE, 2 * PIECE]
    assert len(bench.shop.parts) == 900 and "second.csv" in text(bench)


def test_an_empty_file_and_a_path_that_leads_nowhere():
    assert "empty" in text(uploaded(""))
    assert "Cannot read a int" in said(Workbench(5))
    bench = Workbench(EXAMPLE.with_name("gone.csv"))
    assert "Cannot read" in said(bench) and bench.shop is None
    send(bench, "Upload a file", EXAMPLE.read_bytes())
    assert bench.shop == ck.example() and "Cannot read" not in text(bench)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::cellkit.InputWarning")
def test_every_awkward_file_ends_in_advice_or_in_a_message_without_code(shared):
    paths = [*(shared / "reading").iterdir(), *(shared / "reading_more").iterdir()]
    assert len(paths) > 50
    bench = uploaded(PLAIN)
    for path in paths:
        uploaded(path.read_bytes(), path.name, bench)
        before = text(bench)
        if CONFIRM in labels(bench):
            press(bench, CONFIRM)
        if bench.advice is None:
            assert "cannot be read yet" in before, path.name
        assert path.name in text(bench)
        assert not re.search(r"`|read_shop|[Pp]ass \w+=", before + text(bench)), path.name

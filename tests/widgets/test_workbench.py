"""The Workbench, driven from Python. tests/app/test_page.py drives it from a browser."""

import html
import re

import openpyxl
import pytest

import cellkit as ck
from cellkit.reading.source import MAX_BYTES
from cellkit.widgets import Workbench
from cellkit.widgets.workbench.transfer import PIECE

from ..conftest import ROOT

EXAMPLE = ROOT / "data" / "example.csv"


def text(widget):
    """Everything that a panel's HTML says."""
    own = widget.value if type(widget).__name__ == "HTML" else ""
    own = html.unescape(re.sub("<style>.*</style>|<[^>]*>", "", own, flags=re.S))
    return own + "".join(map(text, getattr(widget, "children", ())))


def opened(folder, content, panel=None):
    (folder / "mine.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    panel = panel or Workbench()
    panel.loader.path.value = str(folder / "mine.csv")
    panel.loader.open.click()
    return panel


def above_message(step):
    """The controls in the row just above a step's message."""
    return step.children[step.children.index(step.message) - 1].children


@pytest.fixture
def finished():
    """The paper's example in 3 cells of 2 to 4 machines, with one bought, and its floor."""
    panel = Workbench(EXAMPLE)
    panel.n_cells.value, panel.max_size.value = 3, 4
    for button in panel.form, panel.buying.find, panel.laying_out.draw:
        button.click()
    return panel


def test_from_file_to_workbook(tmp_path):
    panel = Workbench(EXAMPLE)
    panel.aside.value, panel.n_cells.value = ("5",), 3
    assert panel.design is None and panel.save.disabled
    panel.form.click()
    assert panel.design == ck.minimize_moves(ck.example().without([5]), 3, 2)
    before = panel.design.moves
    panel.machine.value, panel.cell.value = "7", 1
    panel.move.click()
    assert f"costs {panel.design.moves - before:,} moves" in text(panel)
    assert "outside your size limits" in text(panel) and "✗ no: a cell of 1" in text(panel)
    assert "outside your size limits" in panel.design.notes[0]  # so the files say it too

    target = tmp_path / "cells.xlsx"
    target.write_text("older work")
    panel.file.value = str(target)
    panel.save.click()
    assert target.read_text() == "older work" and "Save again" in text(panel)
    panel.save.click()
    assert ck.read_design(target) == panel.design
    panel.max_size.value = 1
    panel.form.click()
    assert "“Fewest machines” of 2 conflicts with “Most machines” of 1" in panel.message.value


def test_the_steps_lead_to_a_plan_with_its_floor(finished, tmp_path):
    assert (finished.design.moves, finished.plan.moves) == (2572, 1255)
    assert finished.floor.design == finished.plan.design and "saves 1,317 moves" in text(finished)
    finished.file.value = str(tmp_path / "plan.xlsx")
    finished.save.click()
    assert {"Purchases", "Floor"} <= set(openpyxl.load_workbook(finished.file.value).sheetnames)
    assert ck.read_design(finished.file.value) == finished.plan.design


@pytest.mark.parametrize(
    ("change", "left"),
    [
        (lambda p: setattr(p.buying.chosen, "index", 0), "shop design plan"),
        (lambda p: setattr(p.buying.up_to, "value", 2), "shop design"),
        (lambda p: p.move.click(), "shop design"),
        (lambda p: setattr(p.max_size, "value", 5), "shop"),
        (lambda p: setattr(p.aside, "value", ("1",)), "shop"),
        (lambda p: setattr(p.loader.columns["quantity"], "value", False), "shop"),
        (lambda p: setattr(p.loader.columns["machine"], "value", "quantity"), "shop"),
        (lambda p: (setattr(p.loader.path, "value", "gone.csv"), p.loader.open.click()), ""),
    ],
)
def test_a_change_clears_all_that_rests_on_it(finished, change, left):
    change(finished)
    shown = [name for name in ("shop", "design", "plan", "floor") if getattr(finished, name)]
    assert shown == left.split()
    assert "<img" not in finished.laying_out.view.value and "1,317 moves" not in text(finished)
    assert ("Optimised" in text(finished)) == ("design" in shown) != finished.saving.report.disabled


def test_a_refusal_stands_by_the_control_that_mends_it(tmp_path):
    panel = opened(tmp_path, "Dings;Bums;Wumms\nA;1-2;1.500\nB;2-3;20", Workbench(EXAMPLE))
    loader = panel.loader
    assert panel.shop is None and panel.design is None and not panel.machine.options
    assert "Dings" in loader.message.value and "=" not in text(loader.message)
    assert loader.columns["part"] in above_message(loader) and "1.500" in text(loader.view)
    for role, title in ("part", "Dings"), ("routing", "Bums"), ("quantity", "Wumms"):
        loader.columns[role].value = title
    decimal = loader.choices["decimal"]
    assert "“Decimal mark” to “comma”" in loader.message.value
    assert decimal in above_message(loader) and decimal.layout.display is None
    decimal.value = ","
    assert panel.shop.quantities == {"A": 1500, "B": 20} and not loader.message.value
    assert "<mark>Quantity</mark><br>Wumms" in loader.view.value and "1 → 2" in text(loader)


def test_a_second_file_leaves_nothing_of_the_first(finished, tmp_path):
    def state(panel):
        def walk(widget):
            own = [getattr(widget, name, None) for name in ("value", "options", "disabled")]
            return [own, widget.layout.display, *map(walk, getattr(widget, "children", ()))]

        return walk(panel)

    finished.buying.up_to.value, finished.loader.choices["decimal"].value = 3, ","
    finished.loader.columns["part"].value, finished.loader.more.value = "part", True
    second = "item,route\nA,Saw>Mill\nB,Mill>Drill"
    assert state(opened(tmp_path, second, finished)) == state(opened(tmp_path, second))


def test_no_choice_is_blank_and_one_that_a_note_names_is_in_view(tmp_path):
    panel = Workbench(EXAMPLE)
    panel.loader.choices["decimal"].value = ","
    loader = opened(tmp_path, "1,1,0\n0,1,1", panel).loader
    for index in 1, 0:
        loader.choices["dayfirst"].index = index
    assert {control.label for control in loader.choices.values()} == {"automatic"}
    assert "“A matrix's rows”" in text(loader) and loader.choices["rows"].layout.display is None


def test_the_encoding_can_be_changed(tmp_path):
    panel = opened(tmp_path, "part,routing\nA,Пила>Фреза".encode("cp1251"))
    panel.loader.choices["encoding"].value = "cp1251"
    assert panel.shop.machines == ("Пила", "Фреза")


def test_times_counts_and_capacity(shared):
    panel = Workbench(shared / "samples" / "shop_12x19.xlsx")
    columns = {"routing": "MachineSeqOperation", "quantity": "BatchSize"}
    for role, title in {**columns, "time": "TotalOperationTime"}.items():
        panel.loader.columns[role].value = title
    panel.loader.choices["time_per"].value = "batch"
    panel.loader.lookups["counts"].value = "MachineData"
    assert sum(panel.shop.counts.values()) == 23 and max(panel.shop.loads.values()) == 1280
    panel.form.click()
    panel.buying.up_to.value, panel.buying.capacity.value = 0, 100
    panel.buying.find.click()
    assert panel.plan is None and "=" not in text(panel.buying.message) != ""
    panel.buying.capacity.value = 384
    panel.buying.find.click()
    assert panel.plan.machines.sum().sum() == 23 and panel.plan.stations["utilization"].max() <= 1


def test_alternative_routes(shared):
    path = shared / "samples" / "alternative_routes.csv"
    panel = Workbench(path)
    panel.loader.columns["alternative"].value = "route"
    assert max(map(len, panel.shop.alternatives.values())) > 1 and "plan_cells" not in text(panel)


@pytest.mark.parametrize("matrix", [False, True])
def test_the_limits_bind_every_design_that_they_can(tmp_path, matrix):
    shop = ck.example()
    (ck.Shop.from_matrix(shop.incidence) if matrix else shop).to_csv(tmp_path / "shop.csv")
    panel = Workbench(tmp_path / "shop.csv")
    panel.n_cells.value, panel.min_size.value, panel.max_size.value = 2, 3, 4
    panel.form.click()
    paper, *others = panel.designs.values()
    assert paper == ck.form_cells(panel.shop, 2) and max(paper.sizes) > 4
    assert [sorted(design.sizes) for design in others] == [[3, 4]] * 3
    assert text(panel).count("✗ no") == 1 and text(panel).count("✓ yes") == 3
    trimmed, best = (d.blocks["exceptional_elements"] if matrix else d.moves for d in others[:2])
    assert best <= trimmed and others[1].proven
    assert panel.buying.find.disabled == panel.laying_out.draw.disabled == matrix
    panel.machine.value, panel.cell.value = panel.design.cells[0][0], 1
    panel.move.click()
    after = panel.design.blocks["exceptional_elements"] if matrix else panel.design.moves
    assert f" {abs(after - best):,} {'outside visit' if matrix else 'move'}" in text(panel)


class Browser:
    """The other end of an upload."""

    def __init__(self, panel):
        self.upload, self.asked = panel.loader.upload, []
        self.upload.send = self.asked.append

    def tell(self, message, *pieces):
        self.upload._handle_custom_msg(message, pieces)


def test_an_upload_comes_in_pieces_and_a_later_one_wins():
    panel = Workbench(EXAMPLE)
    browser = Browser(panel)
    data = b"part,routing,remark\n" + b"".join(
        b"%d,a>b,%s\n" % (k, b"x" * 999) for k in range(9000)
    )
    browser.tell({"id": 1, "name": "first.csv", "size": 3 * PIECE})
    assert panel.shop is None and panel.design is None
    browser.tell({"id": 2, "name": "second.csv", "size": len(data)})
    browser.tell({"id": 1}, b"late" * 100)
    while "start" in (asked := browser.asked[-1]):
        browser.tell({"id": 2}, data[asked["start"] : asked["end"]])
    assert [a["start"] for a in browser.asked if "start" in a] == [0, 0, PIECE, 2 * PIECE]
    assert len(panel.shop.parts) == 9000 and "second.csv" in text(panel)


@pytest.mark.parametrize(("size", "said"), [(MAX_BYTES + 1, "limit of 500 MB"), (0, "empty")])
def test_a_file_of_the_wrong_size_is_refused_before_it_is_sent(size, said):
    panel = Workbench(EXAMPLE)
    browser = Browser(panel)
    browser.tell({"id": 1, "name": "odd.csv", "size": size})
    assert browser.asked == [{"id": 1}] and said in panel.loader.message.value and not panel.shop

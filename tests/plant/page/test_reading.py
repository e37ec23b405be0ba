"""Upload, confirm, answer."""

import re

import pytest

import cellkit as ck
from cellkit.files.reading.source import MAX_BYTES
from cellkit.plant.page.transfer import PIECE
from cellkit.widgets import Workbench

from .using import EXAMPLE, edit_table, in_view, move, send, text, uploaded

CZECH = "Díl;Stroj;Kusů\nČep;Pila;90\nČep;Soustruh;90\nHřídel;Pila;400\nHřídel;Fréza;400"


def test_a_guess_is_shown_and_waits_to_be_confirmed(tmp_path):
    (tmp_path / "díly.csv").write_text(CZECH, "utf-8")
    for bench in uploaded(CZECH), Workbench(tmp_path / "díly.csv"):
        loader = bench.loader
        assert bench.advice is None and bench.designs == {} and "Go further" not in text(bench)
        assert "<mark>Quantity</mark><br>Kusů" in loader.view.value
        assert "Pila → Soustruh" in text(bench) and 'role="alert"' not in loader.message.value
        shown = {name: loader.form.controls[name].label for name in in_view(loader.form.controls)}
        assert shown == {"part": "Díl", "machine": "Stroj", "quantity": "Kusů"}
        loader.confirm.click()
        assert bench.shop.quantities == {"Čep": 90, "Hřídel": 400}
        assert bench.advice.headline in text(bench) and "first rows" not in text(bench)


def test_a_path_that_needs_no_guess_is_read_as_read_shop_reads_it(tmp_path):
    path = tmp_path / "times.csv"
    path.write_text("part,machine,Run Hrs\nA,Saw,1.5\nA,Mill,2\nB,Saw,1\nB,Drill,3", "utf-8")
    bench = Workbench(path)
    assert bench.shop == ck.read_shop(path) and bench.advice == ck.advise(bench.shop)
    proposed = uploaded(path.read_bytes())
    assert proposed.shop.loads["Saw"] == 2.5 and proposed.loader.time_unit.value == "hours"


def test_the_user_overrules_the_proposal_and_can_undo_that():
    bench = uploaded(CZECH)
    columns = bench.loader.form.columns
    columns["quantity"].label = "none"
    assert set(bench.shop.quantities.values()) == {1}
    columns["part"].value = "Stroj"
    columns["machine"].value = "Díl"
    assert set(bench.shop.machines) == {"Čep", "Hřídel"}
    bench.loader.reset.click()
    assert bench.shop == uploaded(CZECH).shop and columns["quantity"].label == "Kusů"


def test_a_remedy_is_a_button_and_its_control_comes_into_view():
    bench = uploaded("part;routing;quantity\nA;1-2;1.500\nB;2-3;20")
    loader = bench.loader
    assert "decimal" in in_view(loader.form.controls)
    assert "encoding" not in in_view(loader.form.controls)
    loader.form.choices["decimal"].label = "comma"
    assert bench.shop.quantities == {"A": 1500, "B": 20}

    uploaded("part,machine\nA,Saw\nA,\nA,Mill\nB,Saw", bench=bench)
    loader.act(lambda: loader.choose("skip_blank_machines", False))
    assert bench.shop is None and loader.confirm.layout.display == "none"
    assert "`" not in text(loader) and "=" not in text(loader)
    [skip] = loader.problems.buttons
    assert skip.description == "Set “Rows with no machine” to “skip them”"
    skip.click()
    assert bench.shop.routings["A"] == ("Saw", "Mill")


def test_the_encoding_can_be_changed():
    bench = uploaded("part,routing\nA,Пила>Фреза".encode("cp1251"))
    bench.loader.form.choices["encoding"].value = "cp1251"
    assert bench.shop.machines == ("Пила", "Фреза")


@pytest.mark.slow
def test_a_second_file_leaves_nothing_of_the_first(bench):
    def state(widget):
        if widget.layout.display == "none":
            return None
        own = [getattr(widget, name, None) for name in ("value", "options", "disabled", "rows")]
        return [own, *map(state, getattr(widget, "children", ()))]

    edit_table(bench, {"Saw": {"price": 5}})
    move(bench, "Saw", "job shop")
    bench.tuning.largest_cell.value = 4
    bench.loader.form.choices["decimal"].value = ","
    benches = [uploaded(CZECH, bench=bench), uploaded(CZECH)]
    for each in benches:
        each.loader.confirm.click()
    assert state(benches[0]) == state(benches[1])
    assert benches[0]._desk.work.settings == benches[1]._desk.work.settings


def test_a_wrong_file_costs_no_work(bench):
    move(bench, "Saw", "job shop")
    advice = bench.advice
    uploaded(b"%PDF-1.7", "drawing.pdf", bench)
    assert "drawing.pdf is a PDF" in text(bench) and "Grinder" not in text(bench)
    assert bench.shop is None and bench.design is None
    uploaded(CZECH, bench=bench)
    assert "will replace your work on lines.csv" in text(bench)
    bench.loader.back.click()
    assert bench.advice is advice and "Pila" not in text(bench)
    bench.loader.review.click()
    bench.loader.confirm.click()
    assert bench.advice is advice


def test_a_second_file_gives_the_quantities_and_the_work_is_kept(bench):
    edit_table(bench, {"Saw": {"price": 5}})
    move(bench, "Saw", "job shop")
    bench.loader.review.click()
    demand = {part: number for number, part in enumerate(bench.shop.parts, 1)}
    lines = [f"{part},{quantity}" for part, quantity in demand.items()]
    send(bench.loader.quantities, "\n".join(["part,quantity", *lines]), "demand.csv")
    assert bench.loader.form.lookups["quantities"].value == "demand.csv"
    bench.loader.confirm.click()
    assert bench.shop.quantities == demand and bench.shop.prices == {"Saw": 5}
    assert bench.advice.remainder == ("Saw",)


@pytest.mark.slow
def test_times_and_counts_on_another_sheet(shared):
    bench = uploaded((shared / "samples" / "shop_12x19.xlsx").read_bytes(), "shop.xlsx")
    form = bench.loader.form
    for role, title in ("quantity", "BatchSize"), ("time", "TotalOperationTime"):
        form.columns[role].value = title
    form.choices["time_per"].value = "batch"
    form.lookups["counts"].value = "MachineData"
    assert sum(bench.shop.counts.values()) == 23 and max(bench.shop.loads.values()) == 1280


def test_alternative_routes(shared):
    bench = uploaded((shared / "samples" / "alternative_routes.csv").read_bytes())
    assert max(map(len, bench.shop.alternatives.values())) > 1
    assert bench.loader.form.columns["alternative"].label == "route"
    assert "plan_cells" not in text(bench)


@pytest.mark.slow
def test_an_upload_comes_in_pieces_and_a_later_one_wins():
    bench = Workbench()
    upload = bench.loader.upload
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


@pytest.mark.parametrize(("size", "said"), [(MAX_BYTES + 1, "limit of 500 MB"), (0, "empty")])
def test_a_file_of_the_wrong_size_is_refused_before_it_is_sent(size, said):
    bench = Workbench()
    asked = []
    bench.loader.upload.send = asked.append
    bench.loader.upload._handle_custom_msg({"id": 1, "name": "odd.csv", "size": size}, [])
    assert asked == [{"id": 1}] and said in text(bench) and bench.shop is None


def test_a_path_that_leads_nowhere():
    bench = Workbench(EXAMPLE.with_name("gone.csv"))
    assert "Cannot read" in text(bench) and bench.shop is None
    bench.loader.path.value = f' "{EXAMPLE}" '
    bench.loader.open.click()
    assert bench.shop == ck.example() and "Cannot read" not in text(bench)


@pytest.mark.slow
def test_every_awkward_file_ends_in_advice_or_in_a_message_without_code(shared):
    paths = [*(shared / "reading").iterdir(), *(shared / "reading_more").iterdir()]
    assert len(paths) > 50
    for path in paths:
        bench = uploaded(path.read_bytes(), path.name)
        said = text(bench)
        if bench.shop is None:
            assert 'role="alert"' in bench.loader.problems.children[0].value, path.name
        else:
            bench.loader.confirm.click()
            assert bench.advice.headline in text(bench), path.name
        assert not re.search(r"`|read_shop|[Pp]ass \w+=", said + text(bench)), path.name

"""The report, as its reader gets it."""

import datetime
import re
from html.parser import HTMLParser

import pytest
from matplotlib import pyplot

import cellkit as ck
from cellkit.messages import Change, Message, Page
from cellkit.plant.report import Report
from tests.plant.lead_time.shops import PERIOD, four_cells, lathes

from .cases import HOSTILE, KOREAN, crowded, lines, odd_names, plan_with_a_purchase, pumps

OPENING = ""  # the text before the first heading
BLOCKS = {"p", "li", "td", "div", "small"}


class Parsed(HTMLParser):
    """A report's text by section, and its tags."""

    def __init__(self, html):
        super().__init__()
        self.tags = []
        self.sections = {OPENING: ""}
        self._section = OPENING
        self.feed(html)
        self.sections = {name: " ".join(text.split()) for name, text in self.sections.items()}

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in BLOCKS:
            self.sections[self._section] += " "

    def handle_data(self, data):
        tag = self.tags[-1][0] if self.tags else None
        if tag == "h2" and data.strip():
            self._section = data
            self.sections[data] = ""
        elif tag != "style":
            self.sections[self._section] += data

    @property
    def images(self):
        return [attributes for tag, attributes in self.tags if tag == "img"]

    @property
    def text(self):
        return " ".join(self.sections.values())


@pytest.fixture
def report(tmp_path):
    def written(result, *floor, **options):
        ck.write_report(result, tmp_path / "r.html", *floor, **options)
        return Parsed((tmp_path / "r.html").read_text(encoding="utf-8"))

    return written


def text_of(section, result, **options):
    plan = None if isinstance(result, ck.Advice) else result
    advice = ck.judge_cells(plan.shop, plan) if plan else result
    return Parsed(Report(advice, plan, **options).section(section)).text


def test_advice_leads_with_the_verdict_and_says_what_each_cell_makes(report):
    advice = ck.advise(lines(3, 4), progress=False)
    before = datetime.date.today()
    page = report(advice)
    days = before, datetime.date.today()
    assert any(f"{day.day} {day:%B %Y}" in page.sections[OPENING] for day in days)
    assert advice.headline in page.sections[OPENING]
    assert "100% of the quantity is made in one cell, apart from shared" in page.sections[OPENING]
    # Each part makes three moves, and the last is to the inspection station.
    assert "33% of all moves cross a border; 33% are trips" in page.sections[OPENING]
    assert page.sections["The cells"].count("20 parts: Part") == 3
    assert page.sections["The cells"].count("200 pieces") == 3
    assert "Shared Inspection" in page.sections["The cells"]
    for needed in "time of each operation", "position of every machine", "cost of the change":
        assert needed in page.sections["What could not be judged"]
    assert not {"Lead time", "The machines of each cell"} & set(page.sections)


def test_a_plan_with_its_floor(example, report):
    plan = ck.plan_cells(example, 3, 2, 4, extra=1)
    figures = pyplot.get_fignums()
    note = "Demand is next year's. See plan.xlsx."
    page = report(plan, ck.lay_out(plan), notes=note)
    assert "buy 1 machine and arrange 8 machines in 3 cells" in page.sections[OPENING]
    assert "21% of all moves cross" in page.sections[OPENING]  # 1,255 of 6,004
    assert "Buy 1 more of machine 2. Read the section on purchases first" in page.text
    assert "saves 1,317" in page.sections["Purchases"]
    assert "proven" in page.sections["How the cells were found"]
    assert "from 2 to 4 machines" in page.sections["How the cells were found"]
    assert "Not recommended." in page.sections["The cells"]
    assert "form only cell 1 and cell 2," in page.sections["What it takes"]
    assert note in page.sections["Data and assumptions"]
    assert "capacity of each machine" in page.sections["What could not be judged"]
    assert "sketch" in page.sections["The floor"]
    assert len(page.images) == 1
    assert pyplot.get_fignums() == figures


@pytest.mark.slow
def test_the_first_page_has_the_distance_the_moved_machines_and_the_payback(report):
    plan = plan_with_a_purchase()
    floor = ck.lay_out(plan)
    page = report(plan, length_unit="m", time_unit="hours")  # it lays out the floor by itself
    [saved] = plan.payback()["moves saved"]
    opening = page.sections[OPENING]
    assert f"40,000 to buy 1 machine, paid back in {40_000 / (1.5 * saved):.2g} years" in opening
    assert f"{1 - floor.distance / floor.today_distance:.0%} less distance" in opening
    assert f"{floor.distance:,.0f} m, against" in opening
    for machine in floor.relocations.dropna()["machine"]:
        assert machine in page.sections["What it takes"]
    load = plan.stations.query("cell == 1")
    assert (
        f"{load['load'].sum():,.0f} hours busiest at {load['utilization'].max():.0%}" in page.text
    )
    assert "position" not in page.sections["What could not be judged"]


def test_the_payback_of_several_purchases_is_that_of_them_all(example, monkeypatch):
    asked = {"extra": 3000, "prices": dict.fromkeys(example.machines, 1000), "move_cost": 1}
    plan = ck.plan_cells(example, 3, 2, 4, time_limit=600, **asked)
    assert plan.payback()["saving"].sum() != plan.saved == 2572 - 391
    assert "paid back in 1.4 years if" in text_of("key_figures", plan)

    monkeypatch.setattr("cellkit.plant.plans.planning._NO_PURCHASE_SHARE", 0)
    hurried = ck.plan_cells(example, 3, 2, 4, time_limit=600, **asked)
    assert "years at the earliest" in text_of("key_figures", hurried)
    assert "Buying saves at most" in text_of("purchases", hurried)


def test_cells_that_are_slower_say_so_beside_the_verdict():
    advice = ck.advise(pumps(), progress=False)
    found = ck.break_even(advice, 2000, move_time=8)
    options = {"move_time": 8, "time_unit": "hours"}
    longer = f"{found.cells.mean / found.today.mean - 1:.0%} longer"
    assert advice.verdict == "cells"
    assert f"unless set-ups fall, work would take {longer}" in text_of("verdict", advice, **options)
    assert "193.6 hours, against 125.5 hours today" in text_of("key_figures", advice, **options)
    assert "by 64% with lots as they are, or by 40%" in text_of("next_steps", advice, **options)


def test_the_lead_times_stand_side_by_side_with_the_break_even_and_the_caveat():
    text = text_of("lead_time", four_cells(lathes()), period=PERIOD)
    for fact in "Lead time 36.85 112.5", "never win", "fall by 68%", "not promise delivery dates":
        assert fact in text
    assert "`" not in text


def test_an_overload_stands_beside_the_verdict():
    advice = ck.advise(pumps(), progress=False)
    assert "too much work for Mill in cell" in text_of("verdict", advice, period=1620)
    assert "Overloaded" in text_of("key_figures", advice, period=1620)
    assert "already overloaded" in text_of("unknowns", advice, period=1000)
    assert Report(advice, period=1000).section("lead_time") == ""
    overworked = ck.judge_cells(pumps(capacity=1000), advice)
    assert "Add capacity" in text_of("verdict", overworked)


def test_a_plan_with_capacities(report):
    shop = ck.Shop.from_routings(
        {"P": ["a", "b"], "Q": ["a", "c"]}, times={"P": [4, 1], "Q": [4, 1]}, counts={"b": 2}
    )
    page = report(ck.plan_cells(shop, 2, extra=1, capacity=5))
    assert "5 machines in 2 cells" in page.sections[OPENING]
    assert "busiest at 80%" in page.sections["The cells"]
    assert "a is 8, which is 160% of the 5" in page.sections["What could not be judged"]


def test_a_shop_with_no_cells_is_told_so(report):
    page = report(ck.advise(ck.random_shop(20, 300, 0.3), progress=False))
    assert "Do not form cells" in page.sections[OPENING]
    assert not {"The cells", "What it takes"} & set(page.sections)


def test_with_no_cells_the_busiest_machines_are_named():
    routings = {"P": ["A", "B", "A"], "Q": ["B"]}
    quantities = {"P": 10, "Q": 30}
    advice = ck.judge_cells(ck.Shop.from_routings(routings, quantities), [])
    assert "B 100% A 25%" in text_of("busiest_machines", advice)
    timed = ck.Shop.from_routings(routings, quantities, times={"P": [4, 1, 4], "Q": [1]})
    assert "A 25% 80 B 100% 40" in text_of("busiest_machines", ck.judge_cells(timed, []))


def test_a_design_that_came_from_advice_is_not_taken_for_todays_layout(report):
    design = ck.advise(pumps(), progress=False).design
    with pytest.warns(ck.InputWarning, match="advice itself"):
        assert "pooled today" in report(design, period=2000).text


def test_machines_that_were_set_aside_are_not_hidden():
    design = ck.form_cells(lines(3, 4).without(["Inspection"]), 3)
    assert "Inspection. No figure here counts" in text_of("unknowns", design)


@pytest.mark.parametrize(("n_cells", "runs_on"), [(2, False), (13, True)])
def test_only_a_crowded_first_page_ends_with_the_table_of_cells(n_cells, runs_on, report):
    advice = crowded(n_cells, 3)
    page = report(advice, ck.lay_out(advice, time_limit=0))
    headings = list(page.sections)
    assert (headings.index("The cells") > headings.index("What could not be judged")) == runs_on
    table = page.sections["The cells"]
    assert (table.index("Shared") < table.index("parts:")) == runs_on


def test_many_cells_are_summed_up():
    cells = [[f"Machine {line}-{number}" for number in range(3)] for line in range(14)]
    advice = ck.judge_cells(lines(14, 3), cells, shared=["Inspection"])
    assert "4 smaller cells, with 12 machines and 29%" in text_of("cells", advice)
    listed = text_of("machine_lists", advice)
    assert all(machine in listed for machine in advice.shop.machines)


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (ck.Shop.from_matrix([[1, 0], [1, 1]]), "Moves could not be counted"),
        (ck.Shop.from_routings({"P": ["A"]}), "1 machine in 1 cell"),
        (ck.Shop.from_routings({"P": ["A", "B"]}, {"P": 0}), "Do not form"),
        pytest.param(ck.random_shop(120, 3000, 0.03), "120 machines", marks=pytest.mark.slow),
    ],
    ids=["matrix", "one", "no quantity", "large"],
)
def test_any_design(shop, said, report):
    assert said in report(ck.form_cells(shop)).text


def test_a_caution_is_passed_on_without_its_python():
    text = text_of("origin", ck.form_cells(ck.example(), weight=0, n_cells=2))
    assert "lopsided" in text
    assert not re.search("[_`]", text)


def test_a_plans_advice_names_no_argument(example, report):
    plan = ck.plan_cells(example, 6)
    assert "max_size" in str(plan)
    assert not re.search("[_`]", report(plan).text)


def test_remedies_are_worded_for_the_reader_and_plain_notes_are_kept(example, report):
    message = Message("It is slow.", Change("increase", "time_limit"), "Check it.")
    own = "Pass order='Op No' to max_size."
    page = report(ck.form_cells(example), notes=[message, ck.InputWarning(message), own])
    assert "It is slow. Check it." in page.sections["Data and assumptions"]
    assert page.text.count("It is slow.") == 1
    assert own in page.text

    one_cell = ck.evaluate(lathes(), [["Lathe"]])
    on_a_page = text_of("unknowns", one_cell, audience=Page({"period": "Hours"}))
    assert "set “Hours”" in on_a_page


def test_names_stay_text_and_nothing_is_fetched(report):
    advice = ck.advise(odd_names(), progress=False)
    words = {"time_unit": HOSTILE[0], "length_unit": HOSTILE[1], "notes": HOSTILE}
    page = report(advice, ck.lay_out(advice), title="</title>" + HOSTILE[0], **words)
    assert all(name in page.sections["The cells"] for name in [*HOSTILE, *KOREAN[:4]])
    assert all(name in page.sections["Data and assumptions"] for name in HOSTILE)
    assert not {"script", "link", "a"} & {tag for tag, _ in page.tags}
    assert [image["src"][:15] for image in page.images] == ["data:image/png;"]


@pytest.mark.slow
def test_units_stay_text():
    plan = plan_with_a_purchase()
    advice = ck.judge_cells(plan.shop, plan)
    report = Report(advice, plan, ck.lay_out(plan), time_unit=HOSTILE[0], length_unit=HOSTILE[0])
    for section in "key_figures", "cells", "floor", "lead_time":
        assert "&lt;script&gt;" in report.section(section)
        assert "<script>" not in report.section(section)


def test_bad_arguments(example, tmp_path):
    design = ck.form_cells(example)
    path = tmp_path / "r.html"
    for arguments, options, said in (
        ((example, path), {}, "a design or a plan"),
        ((design, tmp_path / "r.pdf"), {}, r"\.html"),
        ((design, path, "floor"), {}, "lay_out"),
        ((design, path, ck.lay_out(ck.form_cells(example, 3))), {}, "other cells"),
        ((design, path), {"period": -1}, "period"),
        ((design, path), {"move_time": "8"}, "move_time"),
        ((design, path), {"notes": 3}, "notes"),
    ):
        with pytest.raises(ck.InputError, match=said):
            ck.write_report(*arguments, **options)
    assert not list(tmp_path.iterdir())


def test_a_shop_with_no_set_ups_hears_of_none(report):
    cells = four_cells(lathes(setup=0))
    page = report(cells, period=PERIOD)
    assert "Lead time" in page.sections and "set-up" not in page.text.lower()


@pytest.mark.parametrize("setup", [0, 3])
def test_the_box_promises_no_way_out_that_the_body_denies(setup):
    routings = {f"{line}{n}": ["Lathe", f"Mill {line}"] for line in "ABCD" for n in range(12)}
    shop = ck.Shop.from_routings(
        routings,
        dict.fromkeys(routings, 600),
        times=dict.fromkeys(routings, (0.1, 0.01)),
        setups=dict.fromkeys(routings, (setup, 0)),
        lots=dict.fromkeys(routings, 150),
        counts={"Lathe": 4},
    )
    advice = ck.judge_cells(shop, [["Lathe", f"Mill {line}"] for line in "ABCD"], shared=[])
    found = ck.break_even(advice, PERIOD)
    box = text_of("verdict", advice, period=PERIOD)
    assert found.verdict == "slower" and "longer to get through" in box
    assert ("unless" in box) == bool(found.lots_kept or found.lots_shrinking) == (setup > 0)


def test_the_cells_of_a_plan_are_not_called_given(example, report):
    assert "were given" not in report(ck.plan_cells(example, 3, 2, 4)).text
    assert "were given" in report(ck.paper.table5()).text


def test_a_floor_that_is_too_large_is_left_out(report):
    table = {"A": {"x": 0, "y": 0, "count": 1000}, "B": {"x": 1, "y": 0}}
    shop = ck.Shop.from_routings({"P": ["A", "B"]}, machine_table=table)
    page = report(ck.evaluate(shop, [["A", "B"]]))
    assert "The floor" not in page.sections and "too many machines" in page.text


def test_a_users_file_is_kept_unless_it_may_be_replaced(example, tmp_path):
    path = tmp_path / "r.html"
    path.write_text("mine", "utf-8")
    with pytest.raises(ck.InputError, match="overwrite"):
        ck.write_report(ck.form_cells(example), path)
    assert path.read_text("utf-8") == "mine"
    ck.write_report(ck.form_cells(example), path, overwrite=True)
    assert "Manufacturing cells" in path.read_text(encoding="utf-8")

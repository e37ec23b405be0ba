"""What the user can ask of `advise` and `judge_cells`, and what the advice says."""

import pickle
import threading

import pandas as pd
import pytest

import cellkit as ck
from cellkit.compare.optimal.clock import CUT_SHORT, CancelledError, cancellable
from cellkit.messages import REPORT

from .conftest import advise, two_lines
from .plants import Recipe, make_plant
from .recount import check_rules, recount


def said(advice):
    return " ".join(str(advice).split())


def test_two_lines_by_hand(lines):
    check_rules(lines)
    assert lines.cells == (("Lathe", "Saw"), ("Brake", "Laser"))
    assert (lines.verdict, lines.shared, lines.remainder) == ("cells", ("Inspect",), ())
    assert lines.in_one_cell == pytest.approx(50 / 51) == lines.unseen
    moves = lines.moves
    assert (moves.within_cells, moves.between_cells, moves.to_shared) == (510, 10, 510)
    assert lines.cell_table["load"].tolist() == [610, 420]
    assert lines.near_misses.to_numpy().tolist() == [[2, "bracket", 10, 3, "Lathe", 1]]
    assert lines.candidates["chosen"].sum() == 1
    assert lines.candidates["method"].str.contains("Oh and Cho").any()
    for words in "Form 2 cells", "bracket (needs Lathe)", "Begin with cell 1", "1,030 moves":
        assert words in said(lines)
    assert not any("`" in note.worded(REPORT) for note in lines.notes)
    assert not any("own no part" in note for note in lines.design.notes)
    assert pickle.loads(pickle.dumps(lines)) == lines


def test_shared_and_roles_override_what_would_be_found():
    assert advise(two_lines(), shared=[]).shared == ()
    assert advise(two_lines(), shared=["Inspect", "Saw"]).shared == ("Inspect", "Saw")
    shop = two_lines(machine_table={"Laser": {"role": "outside"}})
    assert advise(shop, shared=["Inspect"]).shared == ("Inspect", "Laser")


def test_a_type_is_divided_if_each_cell_can_have_one():
    advice = advise(two_lines(counts={"Inspect": 2}))
    check_rules(advice)
    assert advice.cells == (("Inspect", "Lathe", "Saw"), ("Brake", "Inspect", "Laser"))


def test_a_cell_gives_up_parts_for_which_it_has_no_time():
    advice = advise(two_lines(machine_table={"Inspect": {"count": 2, "capacity": 265}}), shared=[])
    check_rules(advice)
    assert advice.stations["utilization"].max() < 1
    assert [len(family) for family in advice.families] == [26, 20]
    assert (advice.near_misses["machine"] == "Inspect").sum() == 4


def test_a_part_that_two_cells_could_make_goes_to_the_less_busy():
    routings = {f"a{i}": ["Lathe", "Mill"] for i in range(6)} | {"b": ["Lathe", "Drill"]}
    routings |= {f"c{i}": ["Lathe"] for i in range(5)}
    shop = ck.Shop.from_routings(routings, counts={"Lathe": 2})
    advice = ck.judge_cells(shop, [["Lathe", "Mill"], ["Lathe", "Drill"]])
    assert [len(family) for family in advice.families] == [6, 6]


def test_cells_that_own_no_more_than_chance_are_not_called_cells():
    routings = {f"{name}{i}": [name] for name in "ABCD" for i in range(10)}
    advice = ck.judge_cells(ck.Shop.from_routings(routings), [["A", "B"], ["C", "D"]])
    assert (advice.in_one_cell, advice.verdict) == (1, "some")
    assert advice.by_chance == pytest.approx(1) and advice.headline.startswith("Expect little")


def test_a_machine_between_two_cells_is_uncertain():
    routings = dict(two_lines().routings)
    routings |= {"x": ["Saw", "Lathe", "Drill"], "y": ["Laser", "Brake", "Drill"]}
    advice = advise(ck.Shop.from_routings(routings), shared=["Inspect"])
    assert advice.uncertain == ("Drill",)


@pytest.mark.parametrize(
    ("routings", "words"),
    [
        ({"P": ["A", "B"]}, "too few machines"),
        ({f"P{i}": range(i, i + 20) for i in range(5)}, "more than 15 different machines"),
        ({f"P{i}": ["A", "B", "C", "D"] for i in range(9)}, "one family already"),
        ({f"P{i}": [f"M{i}"] for i in range(9)}, "at most one machine"),
    ],
)
def test_a_no_has_its_reason(routings, words):
    advice = advise(ck.Shop.from_routings(routings))
    assert advice.verdict == "none" and words in advice.reason


def test_one_seed_gives_one_answer():
    shop = make_plant(Recipe(cells=3, parts=60), seed=3).shop
    assert str(advise(shop, seed=5)) == str(advise(shop, seed=5))


def test_with_no_time_the_advice_is_valid_and_says_so():
    advice = advise(make_plant(Recipe(), seed=1).shop, time_limit=0)
    check_rules(advice)
    assert CUT_SHORT in advice.notes and advice.unseen is None


def test_it_can_be_cancelled():
    event = threading.Event()
    event.set()
    with cancellable(event), pytest.raises(CancelledError):
        advise(two_lines())


def test_names_stay_text():
    routings = {f"<i>{i}": [f"<b>{i % 2}", f"$m{i % 2}$"] for i in range(8)}
    html = advise(ck.Shop.from_routings(routings))._repr_html_()
    assert "&lt;b&gt;0" in html and "<i>" not in html and "$m0$" not in html


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shared": ["Oven"]}, "Oven"),
        ({"shared": "Saw"}, "not a list"),
        ({"max_size": 1}, "max_size"),
        ({"max_size": "8"}, "max_size"),
        ({"time_limit": None}, "time_limit"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(ck.InputError, match=words):
        advise(two_lines(), **options)


def test_a_design_is_judged_and_tested(example):
    advice = ck.judge_cells(example, ck.form_cells(example, weight=0.3), shared=[])
    recount(advice)
    assert advice.families == ((), ("7", "9"), ("10",))
    assert advice.cell_table["recommended"].tolist() == [False, True, False]
    assert advice.unseen is not None and "Cell 1 is not recommended" in said(advice)


def test_a_plan_keeps_its_purchase_and_its_capacity(tmp_path):
    shop = two_lines()
    plan = ck.plan_cells(shop, 2, 3, 3, extra=1, capacity=400, time_limit=60, progress=False)
    advice = ck.judge_cells(shop, plan)
    recount(advice)
    assert advice.moves.crossing == plan.moves
    assert advice.stations["capacity"].tolist() == [400] * 6
    assert "does not have yet: Inspect" in said(advice)
    advice.to_excel(tmp_path / "plan.xlsx")
    assert ck.read_advice(tmp_path / "plan.xlsx") == advice
    assert ck.judge_cells(advice.shop, advice).cells == advice.cells


def test_advice_is_judged_on_another_period(lines):
    later = ck.Shop.from_routings({"a": ["Saw", "Lathe"], "b": ["Saw", "Laser", "Inspect"]})
    with pytest.warns(ck.InputWarning, match="Brake"):
        assert ck.judge_cells(later, lines).in_one_cell == 0.5


def test_moving_by_hand(lines):
    moved = lines.moved("Lathe", 2)
    recount(moved)
    assert moved.cells == (("Saw",), ("Brake", "Laser", "Lathe")) and moved.unseen is None
    assert moved.moved("Saw", "remainder").cells == (("Brake", "Laser", "Lathe"),)
    assert moved.moved("Lathe", 1) == lines
    assert lines.moved("Inspect", 3).cells[2] == ("Inspect",)
    with pytest.raises(ck.InputError, match="to"):
        lines.moved("Saw", 4)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([["Saw"], ["Saw"]], "only 1"),
        ([["Oven"]], "Oven"),
        (None, "not a list"),
        (pd.DataFrame({"machine": ["Saw"], "cell": [1], "count": [1e30]}), "count"),
        ({"one": ["Saw"]}, "not a list"),
        (["Saw", "Lathe"], "not a list"),
        (pd.DataFrame({"machine": ["Saw"], "cell": [[1]]}), "not a name"),
        (pd.DataFrame({"machine": ["Saw"]}), "'cell'"),
        (pd.DataFrame({"machine": ["Saw"], "cell": [1], "count": [0.5]}), "0.5"),
    ],
)
def test_bad_cells(cells, words):
    with pytest.raises(ck.InputError, match=words):
        ck.judge_cells(two_lines(), cells)


def test_a_form_must_be_a_function():
    with pytest.raises(ck.InputError, match="form"):
        ck.judge_cells(two_lines(), [["Saw", "Lathe"]], form="lcc")


def test_a_form_of_ones_own_is_tested_on_unseen_parts():
    cells = [["Saw", "Lathe"], ["Laser", "Brake"]]
    sizes = []

    def form(half):
        sizes.append(len(half.parts))
        return cells

    assert ck.judge_cells(two_lines(), cells, form=form).unseen == pytest.approx(50 / 51)
    assert set(sizes) == {25, 26}


def test_a_shop_past_the_stated_sizes_is_refused():
    wide = ck.Shop.from_routings({f"P{i}": [2 * i, 2 * i + 1] for i in range(1001)})
    with pytest.raises(ck.InputError, match="at most 2,000"):
        advise(wide)
    assert ck.judge_cells(wide, [[0, 1]], shared=[]).families == (("P0",),)
    long = ck.Shop.from_routings({"P": ["A", "B"] * 150_000})
    with pytest.raises(ck.InputError, match="`time_limit` to 2"):
        advise(long, time_limit=1)


def test_shared_machines_are_found_for_lists_unless_they_are_named(lines):
    cells = [["Saw", "Lathe", "Inspect"], ["Laser", "Brake"]]
    assert ck.judge_cells(lines.shop, cells) == lines == ck.judge_cells(lines.shop, lines.cells)
    assert ck.judge_cells(lines.shop, cells, shared=[]).in_one_cell == pytest.approx(30 / 51)
    assert ck.judge_cells(lines.shop, lines, shared=[]).remainder == ("Inspect",)


@pytest.mark.parametrize("job_shop", ["job shop", " Job-Shop", "remainder", 0, None, ""])
def test_the_words_of_a_placement_mean_what_they_say(job_shop, lines):
    places = {"Laser": "Cell 2", "Brake": 2.0, "Saw": "cell1", "Inspect": "Shared"}
    table = pd.DataFrame({"Machine": [*places, "Lathe"], "Cell": [*places.values(), job_shop]})
    advice = ck.judge_cells(lines.shop, table)
    assert advice.cells == (("Saw",), ("Brake", "Laser"))
    assert (advice.shared, advice.remainder) == (("Inspect",), ("Lathe",))
    assert lines.moved("Lathe", job_shop) == advice
    assert advice.moved("Lathe", "Cell 1") == lines


def test_advice_follows_a_change_of_the_machine_table():
    advice = advise(two_lines(counts={"Inspect": 2}), max_size=20)
    fewer = ck.judge_cells(two_lines(), advice)
    assert (fewer.cells, fewer.bought, fewer.max_size) == (advice.cells, {"Inspect": 1}, 20)
    assert fewer.moved("Saw", 2).bought == {"Inspect": 1}
    assert ck.judge_cells(two_lines(counts={"Inspect": 3}), advice).remainder == ("Inspect",)
    joined = advice.shop.with_machine_table({"Saw": {"type": "Cut"}, "Laser": {"type": "Cut"}})
    assert ck.judge_cells(joined, advice).cells[1] == ("Brake", "Cut", "Inspect")

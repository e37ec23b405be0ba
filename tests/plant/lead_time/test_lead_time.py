"""`lead_time`: the known values, a naive twin, roles, ownership and bad input."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.messages import REPORT
from cellkit.plant.lead_time.queues import random_wait

from .shops import PERIOD, four_cells, lathes
from .twin import erlang_wait, jobs_of, naive_lead_times, period_for, random_timed_shop


def with_roles(shop, **roles):
    return shop.with_machine_table(pd.DataFrame({"machine": [*roles], "role": [*roles.values()]}))


def two_lines():
    """A and B each have a line, C uses both, and all of them are painted."""
    routings = {
        "A": ["Saw", "Lathe", "Paint"],
        "B": ["Mill", "Paint", "Drill"],
        "C": ["Saw", "Drill", "Paint"],
    }
    return ck.Shop.from_routings(
        routings,
        dict.fromkeys(routings, 100),
        times={part: [1, 1, 1] for part in routings},
        setups={part: [4, 4, 4] for part in routings},
        lots=dict.fromkeys(routings, 10),
    )


LINES = [["Saw", "Lathe", "Paint"], ["Mill", "Drill"]]


@pytest.mark.parametrize(("count", "expected"), [(1, 5), (4, 1.745541)])
def test_one_station_at_80_percent(count, expected):
    shop = ck.Shop.from_routings(
        {"P": ["M"]}, {"P": 80 * count}, times={"P": [1]}, lots={"P": 1}, counts={"M": count}
    )
    times = ck.lead_time(shop, 100)
    assert times.mean == pytest.approx(expected, abs=5e-7)
    assert times.wip == pytest.approx(0.8 * count * expected)
    station = times.stations.iloc[0]
    assert (station["utilization"], station["wait"]) == pytest.approx((0.8, expected - 1), abs=1e-6)


def test_four_lathes_pooled_and_in_cells():
    cells = four_cells(lathes())
    assert ck.lead_time(lathes(), PERIOD).mean == pytest.approx(36.85176, abs=5e-6)
    assert ck.lead_time(cells, PERIOD).mean == pytest.approx(112.5)
    assert ck.lead_time(cells, PERIOD, 0.25, 38.417 / 150).mean == pytest.approx(28.111, abs=5e-4)
    assert ck.lead_time(cells, PERIOD, setup_factor=0).mean == pytest.approx(50)


def test_the_split_and_the_work_in_process():
    times = ck.lead_time(four_cells(lathes()), PERIOD)
    expected = {"waiting": 94.5, "set-up": 3, "running": 15, "moving": 0}
    assert times.split.to_dict() == pytest.approx(expected)
    assert (times.wip, times.wip_pieces) == pytest.approx((21, 21 * 150))
    assert times.by_part.to_dict() == pytest.approx(dict.fromkeys("ABCD", 112.5))


@pytest.mark.parametrize("machines", [1, 2, 7, 60])
@pytest.mark.parametrize("utilization", [0.01, 0.5, 0.999])
def test_erlangs_formula_equals_its_textbook_form(machines, utilization):
    [wait] = random_wait(np.array([machines]), np.array([utilization]), np.array([3]))
    assert wait == pytest.approx(erlang_wait(machines, utilization, 3), rel=1e-9)


def test_a_thousand_machines_do_not_overflow():
    [wait] = random_wait(np.array([1000]), np.array([0.99]), np.array([1]))
    assert 0 < wait < 0.1  # the wait if every lot had to queue


@pytest.mark.parametrize("seed", range(8))
def test_random_shops_equal_the_naive_twin(seed):
    shop = random_timed_shop(seed)
    machines = dict(shop.counts)
    if seed % 2:
        shop = with_roles(shop, M2="outside")
        machines["M2"] = None
    period = period_for(shop, 0.9)
    jobs = jobs_of(shop, period)
    expected = naive_lead_times(jobs, machines, variability=seed / 3)
    times = ck.lead_time(shop, period, variability=seed / 3)
    assert times.by_part.tolist() == pytest.approx(expected)
    assert times.mean == pytest.approx(np.average(expected, weights=[rate for rate, _ in jobs]))


@pytest.mark.parametrize("make", ["plan", "advice"])
def test_divided_types_equal_the_naive_twin(make):
    result = ck.plan_cells(random_timed_shop(5), 2, progress=False)
    if make == "advice":
        result = ck.judge_cells(result.shop, result, shared=["M1"])
    assert not result.stations["machine"].is_unique
    cell_of = result.operations.set_index(["part", "step"])["cell"]
    machines = result.stations.set_index(["cell", "machine"])["count"].to_dict()
    expected = naive_lead_times(jobs_of(result.shop, 5000, cell_of), machines)
    assert ck.lead_time(result, 5000).by_part.tolist() == pytest.approx(expected)


def test_a_plan_uses_the_route_that_it_chose():
    shop = ck.Shop.from_routings(
        {"P": ["Saw", "Mill"]},
        alternatives={"P": [["Laser"]]},
        times={"P": [[1, 2], [7]]},
    )
    plan = ck.plan_cells(shop, 3, progress=False)
    assert ck.lead_time(shop, 100).split["running"] == pytest.approx(3)
    assert ck.lead_time(plan, 100).split["running"] == pytest.approx(7)


def test_moves_count_between_departments_or_between_cells():
    def moving(result):
        return ck.lead_time(result, 1000, move_time=5).parts["moving"].tolist()

    shop = two_lines()
    assert moving(shop) == [10, 10, 10]
    assert moving(ck.evaluate(shop, LINES)) == [0, 10, 10]
    assert moving(ck.evaluate(with_roles(shop, Paint="shared"), LINES)) == [5, 10, 10]


@pytest.mark.parametrize("role", ["shared", "outside"])
def test_the_factors_change_only_the_parts_that_a_cell_owns(role):
    design = ck.evaluate(with_roles(two_lines(), Paint=role), LINES)
    parts = ck.lead_time(design, 1000, setup_factor=0.25, lot_factor=0.5).parts
    assert parts["owned"].tolist() == [True, True, False]
    assert parts["set-up"].tolist() == [3, 3, 12]
    assert parts["running"].tolist() == [15, 15, 30]


def test_advice_shares_its_own_machines_and_its_remainder_owns_nothing():
    advice = ck.judge_cells(two_lines(), [["Saw", "Lathe"]], shared=["Paint"])
    parts = ck.lead_time(advice, 1000, move_time=1).parts
    assert parts["owned"].tolist() == [True, False, False]
    assert parts["moving"].tolist() == [1, 2, 2]


def test_factors_that_can_change_nothing_are_reported():
    with pytest.warns(ck.InputWarning, match="No cell owns a part"):
        assert ck.lead_time(lathes(), PERIOD, 0.5).mean == ck.lead_time(lathes(), PERIOD).mean


def test_outside_work_has_no_queue_and_cannot_be_overloaded():
    times = ck.lead_time(with_roles(two_lines(), Paint="outside"), 300)
    paint = times.stations.set_index("machine").loc["Paint"]
    assert (paint["load"], paint["wait"]) == pytest.approx((420, 0))
    assert math.isnan(paint["utilization"])


def test_idle_machines_and_parts_without_work_change_nothing():
    shop = ck.Shop.from_routings(
        {"P": ["Book", "M"], "Unsold": ["M", "Spare"], "Bought": []},
        {"P": 80, "Unsold": 0, "Bought": 500},
        machines=["Idle"],
        times={"P": [0, 1], "Unsold": [1, 1], "Bought": []},
        lots={"P": 1, "Bought": 1},
    )
    times = ck.lead_time(shop, 100)
    assert times.mean == pytest.approx(5)
    assert times.by_part.notna().all()


def test_an_overload_names_the_station_its_load_and_the_machines_needed():
    with pytest.raises(ck.InputError) as caught:
        ck.lead_time(lathes(), 600)
    assert "Lathe is 3,360, which is 140% of the 2,400 available" in str(caught.value)
    assert "needs 6 machines and has 4" in str(caught.value)
    assert "`" not in caught.value.message.worded(REPORT)
    enough = caught.value.message.remedies[-1].values[0]
    assert ck.lead_time(lathes(), enough).stations["utilization"].max() > 0.99


def test_a_load_that_just_fits_is_an_overload():
    with pytest.raises(ck.InputError, match="needs 5 machines and has 4"):
        ck.lead_time(lathes(), 840)


def test_many_overloaded_stations_are_all_named():
    with pytest.raises(ck.InputError, match=r"on Paint is 420.*too much work for Lathe .*, Mill "):
        ck.lead_time(two_lines(), 100)


def test_an_overload_in_a_cell_names_the_cell():
    with pytest.raises(ck.InputError, match=r"Lathe in cell \d is 1,400.*needs 2 machines"):
        ck.lead_time(four_cells(lathes()), PERIOD, lot_factor=0.2)


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        (ck.example(), "no times"),
        (ck.form_cells(ck.example()), "no times"),
        (ck.Shop.from_matrix([[1, 0], [1, 1]]), "only a 0/1 matrix"),
        (ck.Shop.from_routings({"P": ["M"]}, times={"P": [0]}), "no work"),
        ("shop.csv", "A str does not say"),
    ],
    ids=["shop", "design", "matrix", "zeros", "text"],
)
def test_what_has_no_lead_time_is_refused(result, cause):
    with pytest.raises(ck.InputError, match=cause):
        ck.lead_time(result, 100)


@pytest.mark.parametrize(
    "name", ["period", "setup_factor", "lot_factor", "variability", "move_time"]
)
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, 1e300, "2", None, True])
def test_bad_numbers_are_refused_by_name(name, value):
    with pytest.raises(ck.InputError, match=name):
        ck.lead_time(lathes(), **{"period": PERIOD, name: value})


@pytest.mark.parametrize("name", ["period", "lot_factor"])
def test_zero_is_refused_where_it_means_nothing(name):
    with pytest.raises(ck.InputError, match=f"{name}` must be a number above 0"):
        ck.lead_time(lathes(), **{"period": PERIOD, name: 0})


def test_the_notes_say_what_was_assumed():
    shop = ck.Shop.from_routings({"P": ["<b>"]}, {"P": 95}, times={"P": [1]})
    shop = shop.with_machine_table(pd.DataFrame({"machine": ["<b>"], "capacity": [300]}))
    times = ck.lead_time(shop, 100)
    for words in (
        "<b> (95%)",
        "no set-up times",
        "as one lot",
        "another capacity",
        "delivery dates",
    ):
        assert words in repr(times)
    assert "&lt;b&gt; (95%)" in times._repr_html_()
    assert len(ck.lead_time(lathes(), PERIOD).notes) == 1


def test_without_a_period_each_machine_works_for_its_capacity():
    shop = ck.Shop.from_routings(
        {"P": ["A"], "Q": ["B"], "R": ["Oven"], "S": ["Other"]},
        {"P": 80, "Q": 50, "R": 240, "S": 50},
        times={part: [1] for part in "PQRS"},
        lots=dict.fromkeys("PQRS", 1),
        machine_table={"A": {"capacity": 100}, "B": {"capacity": 100}, "Oven": {"capacity": 300}},
    )
    times = ck.lead_time(shop)
    # The oven works three shifts, so its 5 hours pass in a third as many of the plant's hours.
    assert times.by_part.to_dict() == pytest.approx({"P": 5, "Q": 2, "R": 5 / 3, "S": 2})
    oven = times.stations.set_index("machine").loc["Oven"]
    assert (oven["load"], oven["utilization"]) == pytest.approx((240, 0.8))
    assert any("Oven" in note and "faster or slower" in note for note in times.notes)
    assert "Other, Oven." in repr(times)
    with pytest.raises(ck.InputError, match="Oven is 240, which is 120% of the 200 available"):
        ck.lead_time(shop.with_machine_table({"A": {"capacity": 99}, "Oven": {"capacity": 200}}))


def test_without_a_period_a_plan_has_its_own_capacities():
    plan = ck.plan_cells(lathes(), 4, capacity=PERIOD, progress=False)
    found = ck.break_even(plan)
    assert (found.today.mean, found.cells.mean) == pytest.approx((36.85176, 112.5))
    with pytest.raises(ck.InputError, match=r"need the working time.*`period="):
        ck.lead_time(lathes())


def test_a_result_cannot_be_changed_through_its_tables():
    times = ck.lead_time(lathes(), PERIOD)
    before = pickle.loads(pickle.dumps(times))
    for table in times.stations, times.parts, times.by_part:
        table.iloc[0] = table.iloc[0] * False
    assert times.stations.equals(before.stations)
    assert times.parts.equals(before.parts)

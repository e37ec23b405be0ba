"""A floor comes back from its record exactly, with no search."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import cellkit as ck

from .test_machine_table import shop_today

HURRIED = {"time_limit": 0, "progress": False}


def floors():
    shop = shop_today(1).with_machine_table({"M3": {"count": 2}})
    plan = ck.plan_cells(shop, 2, 2, 5, extra=1, progress=False)
    design = ck.paper.table5()
    given = ck.lay_out(design, {name: (index, 0) for index, name in enumerate("1234567")})
    partly_known = design.shop.with_machine_table({"1": {"x": 3, "y": 4, "role": "fixed"}})
    yield ck.lay_out(plan, **HURRIED)
    yield ck.lay_out(design, **HURRIED)
    yield given
    yield ck.lay_out(ck.form_cells(design.shop), spots=given, **HURRIED)
    yield ck.lay_out(partly_known, **HURRIED)


def test_every_kind_of_floor_is_restored():
    for floor in floors():
        again = ck.Floor.restored(floor.layout, json.loads(json.dumps(floor.record())))
        pd.testing.assert_frame_equal(again.positions, floor.positions)
        assert (again.summary(), again.labels) == (floor.summary(), floor.labels)
        assert (again.free_distance, again.is_new) == (floor.free_distance, floor.is_new)
        assert again.spare_locations.tolist() == floor.spare_locations.tolist()
        if floor.today:
            assert again.today.summary() == floor.today.summary()


def test_the_record_of_another_layout_is_refused():
    record = ck.lay_out(ck.paper.table5(), **HURRIED).record()
    other = ck.lay_out(ck.random_shop(9, 9, 0.4), **HURRIED).layout
    with pytest.raises(ValueError, match="machines of the layout"):
        ck.Floor.restored(other, record)


def test_fixed_machines_of_two_cells_may_share_a_position():
    table = {name: {"x": x, "y": 0} for name, x in zip("ABCD", (0, 5, 5, 9), strict=True)}
    table["B"]["role"] = table["C"]["role"] = "fixed"
    shop = ck.Shop.from_routings({"P": [*"ABCD"]}, machine_table=table)
    floor = ck.lay_out(ck.evaluate(shop, [[*"AB"], [*"CD"]]), progress=False)
    assert floor.relocations.empty and floor.distance == 9 and "No way" not in floor.summary()
    ck.plots.floor(floor, Figure().subplots()).figure.draw_without_rendering()


@pytest.mark.parametrize("wrong", [3, 2.5, True, object(), {1, 2}, [None], np.float64(1)])
def test_a_wrong_type_of_argument_is_an_input_error(wrong):
    design = ck.paper.table5()
    flow = design.shop.flow
    calls = [
        lambda: ck.lay_out(wrong),
        lambda: ck.lay_out(design, wrong),
        lambda: ck.lay_out(design, spots=wrong),
        lambda: ck.line_up(wrong),
        lambda: ck.line_up(flow, wrong),
        lambda: ck.line_up(flow, lengths=wrong),
        lambda: ck.place(flow, wrong),
        lambda: ck.lead_time(wrong, 1),
        lambda: ck.break_even(wrong, 1),
        lambda: ck.plots.floor(wrong),
    ]
    for call in calls:
        with pytest.raises(ck.InputError):
            call()


@pytest.mark.parametrize(
    ("name", "distance"),
    [
        ("floor_54f0d6b", 6952),
        ("plan_floor_54f0d6b", 157.5),
        ("plan_floor_55f974a", 980),
        ("page_format_1", 900),
    ],
)
def test_the_positions_of_a_stored_workbook_are_measured_again(name, distance):
    path = Path(__file__).parents[2] / "stored" / f"{name}.xlsx"
    assert ck.lay_out(ck.read_design(path), positions=path).distance == distance

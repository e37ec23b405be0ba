"""The machine table in code: types, and what else is known of the machines."""

import random

import pandas as pd
import pytest

import cellkit as ck

pytestmark = pytest.mark.filterwarnings("error")
SHOP = ck.Shop.from_routings(
    {"Hub": ["Saw", "Mill 1", "Mill 2", "Paint"], "Pin": ["Saw", "Mill 2"]},
    {"Hub": 10, "Pin": 5},
    times={"Hub": [1, 2, 3, 4], "Pin": [1, 1]},
)
TABLE = {
    "Mill 1": {"type": "Mill", "count": 2, "capacity": 400, "x": 0, "y": 0},
    "Mill 2": {"type": "Mill", "price": 90, "x": 3, "y": 6},
    "Paint": {"role": "Shared"},
}
TYPED = SHOP.with_machine_table(TABLE)


def test_machines_of_one_type_become_one_name():
    assert TYPED.routings == {"Hub": ("Saw", "Mill", "Mill", "Paint"), "Pin": ("Saw", "Mill")}
    assert TYPED.counts == {"Mill": 3, "Paint": 1, "Saw": 1}
    assert TYPED.loads == {"Mill": 55, "Paint": 40, "Saw": 15}
    assert (SHOP.moves, TYPED.moves) == (35, 25)
    assert (TYPED.capacities, TYPED.prices) == ({"Mill": 400}, {"Mill": 90})
    assert (TYPED.roles, TYPED.positions) == ({"Paint": "shared"}, {"Mill": (1, 2)})
    assert "The type Mill stands for Mill 1, Mill 2." in TYPED.notes


def test_every_shop_has_a_table_that_gives_it_back(example):
    columns = ["machine", "type", "count", "capacity", "price", "role", "x", "y"]
    assert list(example.machine_table) == columns
    assert example.with_machine_table(example.machine_table) == example
    assert TYPED.machine_table["type"].tolist() == ["Mill", "Mill", None, None]
    assert SHOP.with_machine_table(TYPED.machine_table) == TYPED
    assert TYPED.with_machine_table(TYPED.machine_table.set_index("machine")) == TYPED


def test_a_second_table_changes_only_what_it_names():
    shop = TYPED.with_machine_table({"Mill": {"price": 70}, "Paint": {"role": None}})
    assert (shop.prices, shop.roles, shop.capacities) == ({"Mill": 70}, {}, {"Mill": 400})
    assert TYPED.with_machine_table({"Mill": {"count": 7}}).counts["Mill"] == 7
    assert TYPED.with_machine_table({"Mill 2": {"count": 7}}).counts["Mill"] == 9
    assert "Hob" in TYPED.with_machine_table({"Mill": {"type": "Hob"}}).machines


def test_counts_override_the_table():
    table = {"Saw 2": {"type": "Saw", "count": 2}, "Oven": {"count": 4}}
    routings = {"Hub": ["Saw", "Saw 2", "Oven"]}
    shop = ck.Shop.from_routings(routings, machine_table=table, counts={"Saw": 5})
    assert shop.counts == {"Saw": 5, "Oven": 4}


def test_routings_that_name_a_type_get_its_machines():
    shop = SHOP.with_machine_table({"S-100": {"type": "Saw"}, "S-200": {"type": "Saw"}})
    assert shop.counts["Saw"] == 2
    assert shop.routings == SHOP.routings


def test_setting_a_machine_aside_keeps_the_rest_of_the_table():
    shop = TYPED.without(["Paint"])
    assert shop.machine_table.equals(TYPED.machine_table.drop(2).reset_index(drop=True))


def test_a_matrix_has_a_type_once_for_each_part():
    matrix = ck.Shop.from_matrix(SHOP.incidence, SHOP.quantities).with_machine_table(TABLE)
    assert matrix.n_operations == 5
    assert matrix.incidence.equals(TYPED.incidence)


@pytest.mark.parametrize("seed", range(20))
def test_types_against_renaming_the_routings_by_hand(seed):
    rng = random.Random(seed)
    machines = [f"M{number}" for number in range(12)]
    routings = {part: rng.choices(machines, k=5) for part in "ABCDE"}
    type_of = {machine: rng.choice(["T1", "T10", "t2", machine]) for machine in machines}
    table = pd.DataFrame({"Machine": machines, "Type": type_of.values()})
    shop = ck.Shop.from_routings(routings, None, machines, machine_table=table.sample(frac=1))
    by_hand = ck.Shop.from_routings(
        {part: [type_of[machine] for machine in route] for part, route in routings.items()},
        machines=type_of.values(),
        counts=pd.Series(type_of).value_counts(),
    )
    assert (shop.routings, shop.counts) == (by_hand.routings, by_hand.counts)
    assert shop.flow.equals(by_hand.flow)


@pytest.mark.parametrize(
    ("first", "second", "message", "fact", "expected"),
    [
        ({"capacity": 100, "count": 3}, {"capacity": 200}, "mean, 125", "capacities", 125),
        ({"price": 5}, {"price": 3}, "lowest, 3", "prices", 3),
        ({"role": "shared"}, {}, "whole type", "roles", "shared"),
    ],
)
def test_machines_of_one_type_that_differ(first, second, message, fact, expected):
    table = {"Mill 1": {"type": "Mill"} | first, "Mill 2": {"type": "Mill"} | second}
    with pytest.warns(ck.InputWarning, match=message):
        shop = SHOP.with_machine_table(table)
    assert getattr(shop, fact) == {"Mill": expected}


def test_a_machine_that_no_routing_uses_is_named_and_left_out():
    with pytest.warns(ck.InputWarning, match="no machine 'Paint 2'"):
        assert SHOP.with_machine_table(TABLE | {"Paint 2": {"count": 2}}) == TYPED


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"Saw": {}, "paint": {}}, "no machine 'paint'. Did you mean 'Paint'"),
        ({"Mil 1": {"type": "Saw"}}, "Did you mean 'Mill 1'"),
        ({"Oven": {}}, "no machine 'Oven'"),
        ({"Saw": {"role": "common"}}, "role of machine 'Saw' is 'common'.*'shared'"),
        ({"Saw": {"role": "fixed"}}, "no position"),
        ({"Saw": {"x": 1}}, "only one of x and y"),
        ({"Saw": {"count": 1.5}}, "count of machine 'Saw' is 1.5"),
        ({"Saw": {"capacity": 0}}, "above 0"),
        ({"Saw": {"price": -1}}, "0 or more"),
        ({"Saw": {"price": "5"}}, "price of machine 'Saw' is '5'"),
        ({"Saw": {"colour": 1}}, "unknown column 'colour'"),
        ({"Saw": 2}, "row of machine 'Saw'"),
        ({"Saw": {"type": "Paint"}, "Paint": {"type": "Finish"}}, "'Paint' as a type"),
        (
            {"Saw": {"type": "Paint", "role": "shared"}, "Paint": {"role": "outside"}},
            "different roles",
        ),
        (pd.DataFrame({"machine": ["Saw", "Saw"]}), "listed twice"),
        (pd.DataFrame({"count": [2]}), "no column 'machine'"),
        ("machines.csv", "read_machine_table"),
    ],
)
def test_faulty_tables(table, message):
    with pytest.raises(ck.InputError, match=message):
        SHOP.with_machine_table(table)


def test_a_type_cannot_be_taken_apart_again():
    with pytest.raises(ck.InputError, match="cannot be told apart"):
        TYPED.with_machine_table({"Mill 1": {"type": "Hob"}})


@pytest.mark.filterwarnings("error")
def test_one_machine_of_a_type_can_be_fixed_alone():
    table = {"A": {"type": "T", "role": "fixed", "x": 1, "y": 2}, "B": {"type": "T"}}
    shop = ck.Shop.from_routings({"P": ["A", "B"]}).with_machine_table(table)
    assert shop.machine_table["role"].tolist() == ["fixed", None]

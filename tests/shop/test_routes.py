"""Times, machine counts and alternative routes."""

import pickle
import random

import pytest

import cellkit as ck

ROUTINGS = {"P10": ["Saw", "Mill", "Saw"], "P2": ["Mill"]}


def shop_with(**content):
    return ck.Shop.from_routings(ROUTINGS, {"P10": 10, "P2": 3}, **content)


def test_a_plain_shop_has_one_route_one_machine_and_no_times(example):
    assert example.alternatives["3"] == (("1", "2"),) and set(example.counts.values()) == {1}
    assert example.times is None and example.loads is None
    assert list(example.operations) == ["part", "alternative", "step", "machine"]


def test_loads_are_quantity_times_time():
    shop = shop_with(times={"P10": [1, 2, 0.5], "P2": {"Mill": 7}})
    assert shop.times == {"P2": (7,), "P10": (1, 2, 0.5)} and shop.loads == {"Mill": 41, "Saw": 15}
    assert shop != shop_with() and "Mill: 41" in shop.summary()


def test_alternatives_may_begin_with_the_routing_and_may_have_names():
    more = shop_with(alternatives={"P2": [["Laser"]]})
    assert more == shop_with(alternatives=more.alternatives) != shop_with(machines=["Laser"])
    named = shop_with(alternatives={"P2": {"old": ["Mill"], "new": ["Laser"]}})
    assert named.operations["alternative"].tolist() == ["old", "new", "1", "1", "1"]
    assert "no operation" not in named.summary() and pickle.loads(pickle.dumps(named)) == more


def test_the_papers_method_uses_the_first_routes(example):
    others = {"3": [[4, 6, 4]], "11": [[2, 3]]}
    shop = ck.Shop.from_routings(example.routings, example.quantities, alternatives=others)
    assert ck.similarity(shop).equals(ck.similarity(example)) and shop.moves == example.moves


@pytest.mark.parametrize("seed", range(20))
def test_setting_aside_keeps_each_time_with_its_operation(seed):
    rng = random.Random(seed)
    routes = {
        f"P{k}": [
            ["Z", *rng.choices("ABCD", k=rng.randint(0, 4))] for _ in range(rng.randint(1, 3))
        ]
        for k in rng.sample(range(30), 8)
    }
    times = {
        p: [[ord(m) + r for m in way] for r, way in enumerate(own)] for p, own in routes.items()
    }
    firsts, gone = {p: own[0] for p, own in routes.items()}, rng.choice(list(routes))
    shop = ck.Shop.from_routings(
        firsts, machines=["B"], alternatives=routes, times=times, counts={"Z": 3}
    ).without(machines=["B"], parts=[gone])
    expected = {p: tuple(tuple(m for m in way if m != "B") for way in routes[p]) for p in routes}
    assert {**shop.alternatives, gone: expected[gone]} == expected and shop.counts["Z"] == 3
    assert all(
        row.time == ord(row.machine) + int(row.alternative) - 1
        for row in shop.operations.itertuples()
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"times": {"P10": [1, 2, 3]}}, "times of part 'P2' does not fit"),
        ({"times": {"P10": [1, 2], "P2": [1]}}, "Give 3 numbers"),
        ({"times": {"P10": [1, -2, 3], "P2": [1]}}, "A time of part 'P10' is -2"),
        ({"times": {"P10": {"Saw": 1}, "P2": [1]}}, "part 'P10' does not fit"),
        ({"times": {"P10": [1, 2, 3], "P2": [1]}, "alternatives": {"P2": [["Saw"]]}}, "2 routes"),
        ({"counts": {"Sew": 2}}, "Did you mean 'Saw'"),
        ({"counts": {"Saw": 1.5}}, "count of machine 'Saw' is 1.5"),
        ({"counts": {"Saw": 0}}, "count of machine 'Saw' is 0"),
        ({"counts": {"Saw": "two"}}, "count of machine 'Saw' is 'two'"),
        ({"alternatives": {"P3": [["Saw"]]}}, "no part 'P3'"),
        ({"alternatives": {"P2": ["Saw", "Mill"]}}, "is not a list"),
    ],
)
def test_bad_content_is_refused(content, message):
    with pytest.raises(ck.InputError, match=message):
        shop_with(**content)

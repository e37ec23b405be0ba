"""Set-ups, lots and products, and the loads that follow from them."""

import pickle
import random

import pytest

import cellkit as ck

ROUTINGS = {"Hub": ["Saw", "Mill"], "Pin": ["Saw"]}
CONTENT = {
    "quantities": {"Hub": 100, "Pin": 30},
    "times": {"Hub": [0.5, 2], "Pin": [1]},
    "setups": {"Hub": [10, 60], "Pin": {"Saw": 5}},
    "lots": {"Hub": 40},
    "products": {"Hub": "Wheel"},
}


def made(**changes):
    return ck.Shop.from_routings(ROUTINGS, **CONTENT | changes)


def test_a_load_counts_a_set_up_for_each_lot_without_rounding():
    shop = made()
    assert shop.loads == {"Saw": 50 + 2.5 * 10 + 30 + 5, "Mill": 200 + 2.5 * 60}
    assert shop.setups == {"Hub": (10, 60), "Pin": (5,)}
    assert shop.lots == {"Hub": 40, "Pin": 30}
    assert shop.products == {"Hub": "Wheel", "Pin": "Pin"}
    assert shop.operations["setup"].tolist() == [10, 60, 5]
    assert "39% of the load of 460" in shop.summary()


def test_a_shop_without_them_is_as_it_was(example):
    assert (example.setups, example.products, example.loads) == (None, None, None)
    assert example.lots == example.quantities
    assert list(example.operations) == ["part", "alternative", "step", "machine"]
    assert list(made(setups=None).operations) == ["part", "alternative", "step", "machine", "time"]


def test_a_part_that_is_not_made_is_not_set_up():
    assert made(quantities={"Hub": 0, "Pin": 0}).loads == {"Saw": 0, "Mill": 0}


def test_set_ups_alone_make_a_load():
    shop = made(times=None)
    assert shop.loads == {"Saw": 30, "Mill": 150}
    assert "only set-ups" in shop.summary()


@pytest.mark.parametrize("seed", range(20))
def test_loads_against_the_formula_after_setting_some_aside(seed):
    rng = random.Random(seed)
    parts = [f"P{number}" for number in rng.sample(range(30), 6)]
    routes = {part: [["A", *rng.choices("BCDE", k=3)], ["F", "B"]] for part in parts}
    times = {part: [[rng.random() for _ in way] for way in routes[part]] for part in parts}
    setups = {part: [[rng.random() for _ in way] for way in routes[part]] for part in parts}
    quantities = {part: rng.randint(1, 90) for part in parts}
    lots = {part: rng.randint(1, 90) for part in parts[::2]}
    shop = ck.Shop.from_routings(
        {part: routes[part][0] for part in parts},
        quantities,
        alternatives=routes,
        times=times,
        setups=setups,
        lots=lots,
        products={part: part.lower() for part in parts},
    ).without(["B"], parts[:1])

    expected = dict.fromkeys(shop.machines, 0)
    for part in parts[1:]:
        n_lots = quantities[part] / lots.get(part, quantities[part])
        steps = zip(routes[part][0], times[part][0], setups[part][0], strict=True)
        for machine, time, setup in steps:
            if machine != "B":
                expected[machine] += quantities[part] * time + n_lots * setup
    assert dict(shop.loads) == pytest.approx(expected)
    assert shop.products == {part: part.lower() for part in parts[1:]}
    assert len(shop.operation_loads) == len(shop.operations)


@pytest.mark.parametrize(
    "change",
    [
        {"setups": None},
        {"lots": {"Hub": 41}},
        {"products": None},
        {"machine_table": {"Saw": {"price": 1}}},
    ],
    ids=str,
)
def test_each_of_them_tells_two_shops_apart(change):
    shop = made(**change)
    assert shop != made()
    again = pickle.loads(pickle.dumps(shop))
    assert again == shop
    assert hash(again) == hash(made(**change))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"setups": {"Hub": [1], "Pin": [1]}}, "setups of part 'Hub'.*2 numbers"),
        ({"setups": {"Hub": [1, -1], "Pin": [1]}}, "set-up of part 'Hub' is -1"),
        ({"lots": {"Hub": 0}}, "lot size of part 'Hub' is 0"),
        ({"lots": {"Hub": "ten"}}, "lot size of part 'Hub' is 'ten'"),
        ({"lots": {"hub": 5}}, "Did you mean 'Hub'"),
        ({"products": {"Hub": None}}, "not a name"),
    ],
)
def test_faults(change, message):
    with pytest.raises(ck.InputError, match=message):
        made(**change)

"""A request that cannot be met is refused with its numbers and a remedy."""

import pickle

import pytest

import cellkit as ck

ROUTINGS = {"P": ["Saw", "Mill"], "Q": ["Saw", "Drill"], "R": ["Saw", "Mill"]}
TIMES = {part: [6, 1] for part in ROUTINGS}
SHOP = ck.Shop.from_routings(ROUTINGS, dict.fromkeys(ROUTINGS, 10), times=TIMES)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"capacity": 100}, ["'Saw', 180, needs 2 machines at 100", "`extra` to 1"]),
        ({"capacity": 100, "extra": 5, "prices": {"Saw": 9}}, ["`extra` to 9"]),
        ({"capacity": 100, "extra": 5, "prices": {"Mill": 1}}, ["Give 'Saw' a price"]),
        ({"max_size": 1}, ["room for 2", "the shop has 3", "Increase `max_size` to 2"]),
        ({"min_size": 3}, ["takes 6 machines", "Reduce `min_size` to 1", "`extra` to 3"]),
        ({"capacity": 90, "extra": 1, "min_size": 2, "max_size": 2, "n_cells": 2}, None),
        ({"capacity": 55, "extra": 3, "n_cells": 6}, ["each operation whole", "'Saw'"]),
    ],
)
def test_no_plan_exists(asked, words):
    asked = {"n_cells": 2, **asked}
    if words is None:  # both saws stand together, since 60 + 60 does not fit one
        assert ck.plan_cells(SHOP, **asked).machines.loc["Saw"].max() == 2
        return
    with pytest.raises(ck.InputError, match=r"^No plan exists") as refusal:
        ck.plan_cells(SHOP, **asked)
    assert all(word in str(refusal.value) for word in words), refusal.value


@pytest.mark.parametrize("time_limit", [0, 600])
def test_a_refusal_survives_pickling(time_limit):
    with pytest.raises(ck.InputError) as refusal:
        ck.plan_cells(SHOP, 6, extra=3, capacity=55, time_limit=time_limit, progress=False)
    again = pickle.loads(pickle.dumps(refusal.value))
    assert type(again) is type(refusal.value) and str(again) == str(refusal.value)
    assert str(again).count("No plan") == 1


def test_running_out_of_time_is_not_called_impossible():
    with pytest.raises(ck.InputError, match="No plan was found in time") as refusal:
        ck.plan_cells(SHOP, 6, extra=3, capacity=55, time_limit=0)
    assert isinstance(refusal.value, TimeoutError)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"prices": {"Lathe": 5}}, "Lathe"),
        ({"prices": {"Saw": -1}}, r"prices\['Saw'\]"),
        ({"prices": [1, 2]}, "Give a dict"),
        ({"capacity": {"Lathe": 5}}, "Lathe"),
        ({"capacity": 0}, "capacity"),
        ({"capacity": float("nan")}, "capacity"),
        ({"extra": 1.5}, "give prices"),
        ({"extra": -1}, "extra"),
        ({"n_cells": 10**5000}, "n_cells is too large"),
        ({"n_cells": 0}, "n_cells"),
        ({"n_cells": 10**9}, "n_cells"),
        ({"min_size": 3, "max_size": 2}, "limits conflict"),
        ({"time_limit": "soon"}, "time_limit"),
        ({"seed": 0.5}, "seed"),
        ({"n_cells": "2"}, "n_cells"),
        ({"min_size": None}, "min_size"),
        ({"max_size": [3]}, "max_size"),
        ({"extra": None}, "extra"),
        ({"extra": {"Saw": 1}}, "extra"),
        ({"prices": 5}, "prices"),
        ({"prices": {"Saw": None}}, "prices"),
        ({"capacity": [100, 100, 100]}, "capacity"),
        ({"capacity": "100"}, "capacity"),
        ({"move_cost": {"Saw": 1}}, "move_cost"),
        ({"time_limit": None}, "time_limit"),
    ],
)
def test_bad_arguments_are_named(asked, words):
    with pytest.raises(ck.InputError, match=words):
        ck.plan_cells(SHOP, **{"n_cells": 2, **asked})


def test_what_the_shop_lacks_is_named(example):
    with pytest.raises(ck.InputError, match="capacity needs times"):
        ck.plan_cells(example, 3, capacity=480)
    with pytest.raises(ck.InputError, match="routings"):
        ck.plan_cells(ck.Shop.from_matrix(example.incidence), 3)
    with pytest.raises(ck.InputError, match="Shop"):
        ck.plan_cells(ck.form_cells(example), 3)


def test_a_sweep_names_the_budgets_with_no_plan():
    sweep = ck.sweep_extra(SHOP, 2, up_to=2, capacity=130)
    assert [plan.extra for plan in sweep] == [1, 2]
    assert sweep.notes == ("No plan exists for a budget of 0.",)
    with pytest.raises(ck.InputError, match="increase `up_to` to 1"):
        ck.sweep_extra(SHOP, 2, up_to=0, capacity=130)
    with pytest.raises(ck.InputError, match="Increase `step`"):
        ck.sweep_extra(SHOP, 2, up_to=10**9)


def test_a_huge_budget_buys_only_what_helps(example):
    plan = ck.plan_cells(example, 2, extra=10**12)
    assert plan.moves == 0 and plan.spent == 1

"""`break_even`: the known values, brute force, and what it says."""

import math

import numpy as np
import pytest

import cellkit as ck

from .shops import PERIOD, four_cells, lathes
from .twin import period_for_plan, random_timed_shop

UNEVEN = (9000, 7000, 6000, 6000)


@pytest.fixture(scope="module")
def textbook():
    return ck.break_even(four_cells(lathes()), PERIOD)


def test_with_lots_kept_the_four_cells_never_win(textbook):
    assert textbook.verdict == "slower"
    assert textbook.lots_kept is None
    assert "112.5, against 36.85 today" in textbook.headline
    assert "never win" in textbook.findings[0]
    assert textbook.curve["lots_kept"].iloc[[0, -1]].tolist() == pytest.approx([112.5, 50])


def test_with_the_best_lots_on_both_sides_they_break_even(textbook):
    assert textbook.today_best_lots.lead_time == pytest.approx(36.4896, abs=5e-5)
    assert textbook.lots_shrinking.setup_factor == pytest.approx(0.3245, abs=5e-5)
    assert "fall by 68%" in textbook.findings[1]
    assert "36.49" in textbook.findings[1]


def test_the_best_lot_for_a_quarter_of_the_set_up(textbook):
    row = textbook.curve.loc[0.75]
    assert 150 * row["lot_factor"] == pytest.approx(38.417, abs=5e-3)
    assert row["lots_shrinking"] == pytest.approx(28.111, abs=5e-4)


def test_lots_shrink_no_further_than_one_piece(textbook):
    assert 150 * textbook.curve.loc[1, "lot_factor"] == pytest.approx(1)


def test_with_lots_kept_the_break_even_is_the_root_of_one_equation():
    found = ck.break_even(four_cells(lathes(setup=6)), PERIOD)
    # A lathe in a cell has the lead time T = t / (1 - rate * t), so t = T / (1 + rate * T).
    lot_time = found.today.mean / (1 + 7 / 150 * found.today.mean)
    assert found.lots_kept.setup_factor == pytest.approx((lot_time - 15) / 6, abs=1e-6)


@pytest.mark.parametrize("seed", [5, 6, 8])
def test_the_search_agrees_with_a_grid(seed):
    plan = ck.plan_cells(random_timed_shop(seed), 2, progress=False)
    period = period_for_plan(plan, 0.7)
    found = ck.break_even(plan, period)
    weights = found.today.parts["rate"]

    def mean(setup_factor, lot_factor):
        try:
            times = ck.lead_time(plan, period, setup_factor, lot_factor)
        except ck.InputError:
            return math.inf
        return np.average(times.by_part, weights=weights)

    row = found.curve.loc[0.5]
    assert row["lots_kept"] == pytest.approx(ck.lead_time(plan, period, 0.5).mean)
    assert row["lots_shrinking"] == pytest.approx(mean(0.5, row["lot_factor"]))
    grid = [mean(0.5, lot_factor) for lot_factor in np.geomspace(0.05, 1, 12)]
    assert row["lots_shrinking"] <= min(grid) * (1 + 1e-9)

    targets = {"lots_kept": found.today.mean, "lots_shrinking": found.today_best_lots.lead_time}
    for name, target in targets.items():
        point = getattr(found, name)
        winning = found.curve.index[found.curve[name] <= target * (1 + 1e-6)]
        assert (point is None and winning.empty) or point.cut == winning[0]


def test_an_overload_in_the_cells_is_a_finding():
    found = ck.break_even(four_cells(lathes(quantities=UNEVEN)), PERIOD)
    assert (found.verdict, found.cells) == ("overloaded", None)
    assert found.overloads[["load", "count", "needed"]].to_numpy() == pytest.approx(
        np.array([[1080, 1, 2]])
    )
    assert "1,080, which is 108%" in found.findings[0]
    assert "cannot do all the work" in repr(found)
    assert found.table["cells"].isna().all()
    # The 900 hours of running leave room for 100 of the 180 hours of set-up.
    assert found.curve["lots_kept"].first_valid_index() == 0.45
    assert found.lots_shrinking.lead_time == pytest.approx(found.today_best_lots.lead_time, 1e-4)


def test_cells_that_are_overloaded_by_running_alone_never_win():
    found = ck.break_even(four_cells(lathes(quantities=(10_500, 7000, 7000, 7000))), PERIOD)
    assert (found.lots_kept, found.lots_shrinking) == (None, None)
    assert found.curve.isna().all(axis=None)


def test_an_overload_today_is_an_error():
    with pytest.raises(ck.InputError, match=r"already overloaded.*needs 6 machines"):
        ck.break_even(four_cells(lathes()), 600)


@pytest.mark.parametrize(("move_time", "verdict"), [(0, "same"), (8, "faster")])
def test_a_design_divides_no_type_and_so_differs_only_by_its_moves(move_time, verdict):
    shop = random_timed_shop(1)
    found = ck.break_even(ck.evaluate(shop, [shop.machines]), 5000, move_time=move_time)
    assert found.verdict == verdict
    assert (found.lots_kept.cut, found.lots_shrinking.cut) == (0, 0)
    assert found.today.mean - found.cells.mean == pytest.approx(found.today.split["moving"])
    assert any("lose no pooling" in note for note in found.notes)
    assert any("need no time" in note for note in found.notes) == (move_time == 0)


def test_cells_that_need_no_cut_show_what_a_cut_would_gain():
    one_cell = ck.evaluate(lathes(), [["Lathe"]])
    found = ck.break_even(one_cell, PERIOD)
    assert found.lots_kept.cut == 0
    assert found.findings == (found.condition,)
    halved = ck.lead_time(one_cell, PERIOD, setup_factor=0.5).mean
    assert found.curve.loc[0.5, "lots_kept"] == pytest.approx(halved)


def test_the_condition_names_only_the_ways_that_win(textbook):
    assert textbook.condition.endswith("set-ups by 68% with lots at 33% of their present size.")


def test_cells_with_nothing_to_cut_say_so():
    found = ck.break_even(four_cells(lathes(setup=0)), PERIOD)
    assert not found.can_cut_set_ups
    assert "set-up" not in " ".join([found.headline, found.condition, *found.findings])
    shop = ck.Shop.from_routings({"P": ["A", "B"]}, times={"P": [1, 1]}, setups={"P": [1, 1]})
    assert "No cell owns" in ck.break_even(ck.evaluate(shop, [["A"], ["B"]]), 10).findings[0]


def test_a_purchase_is_not_credited_to_the_cells_in_silence():
    shop = ck.Shop.from_routings(
        {"P": ["A", "B"], "Q": ["A", "C"]}, times={"P": [1, 1], "Q": [1, 1]}
    )
    found = ck.break_even(ck.plan_cells(shop, 2, 2, 2, extra=1, progress=False), 10)
    assert found.verdict == "faster"
    assert any("1 machine more than today" in note for note in found.notes)


def test_a_shop_and_the_design_of_a_plan_are_the_wrong_things_to_compare():
    with pytest.raises(ck.InputError, match="no cells to compare"):
        ck.break_even(lathes(), PERIOD)
    with pytest.warns(ck.InputWarning, match="already divided"):
        ck.break_even(four_cells(lathes()).design, PERIOD)


def test_the_sentences_suit_a_manager():
    textbook = ck.break_even(four_cells(lathes()))
    text = textbook.summary()
    assert "`" not in text and "_" not in text
    assert "does not promise delivery dates" in textbook.notes[-1]
    assert text.encode("cp1252").decode("cp1252") == text

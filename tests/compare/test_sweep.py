import re
from fractions import Fraction
from itertools import combinations, groupby, pairwise, permutations, product

import numpy as np
import pytest

import cellkit as ck
from tests import twin
from tests.conftest import seeds


def brute_force(shop, n_cells):
    """The intervals, and the cells at every crossing, from all crossings of all lines."""
    lines = twin.lines(shop)
    weights = {Fraction(0), Fraction(1)}
    for (c, h), (other_c, other_h) in combinations({*map(tuple, lines.values())}, 2):
        if c - h != other_c - other_h:
            weights.add((other_h - h) / ((c - h) - (other_c - other_h)))
    weights = sorted(w for w in weights if 0 <= w <= 1)

    def cells(weight):
        return twin.lcc(shop.machines, twin.weighted(lines, weight), n_cells)

    runs = [(key, [*run]) for key, run in groupby(pairwise(weights), lambda ab: cells(sum(ab) / 2))]
    return [(run[0][0], run[-1][1], key) for key, run in runs], {w: cells(w) for w in weights}


@pytest.mark.parametrize(
    ("n_cells", "breakpoints", "moves"),
    [
        (None, "477/1877 4851/12851", [1209, 2572, 2106]),
        (3, "477/1877 4851/12851 189/389 423/623", [1934, 2572, 2830, 2803, 4143]),
    ],
)
def test_the_worked_example(example, n_cells, breakpoints, moves):
    sweep = ck.sweep_weights(example, n_cells)
    assert " ".join(map(str, sweep.breakpoints["exact"])) == breakpoints
    assert sweep.intervals["moves"].tolist() == moves
    assert sweep.best.cells == ck.paper.table5().cells and sweep.best_weight == 0.3
    assert sweep.best_interval[["low", "high"]].tolist() == [477 / 1877, 4851 / 12851]
    assert sweep.headline.startswith("Any weight from 0.26 to 0.37 gives these 3 cells")
    fewest = ck.sweep_weights(example, n_cells, by="moves")
    assert fewest.best_interval[["low", "high", "weight"]].tolist() == [0, 477 / 1877, 0.1]


def test_the_summary_leads_with_the_answer_and_gives_the_reasons(example):
    sweep = ck.sweep_weights(example)
    assert sweep.intervals["volume_efficacy"].round(4).tolist() == [0.3758, 0.5160, 0.4351]
    assert sweep.summary().startswith(sweep.headline)
    for fact in "2, 3, 5", "0.516 and 2,572", "0.435 and 2,106", "0.376 and 1,209", "resampled":
        assert fact in sweep.summary()


def test_clear_cells_hold_at_any_weight_and_random_ones_do_not():
    clear = ck.sweep_weights(ck.planted_design(12, 90, 0.25, cells=3).shop, 3)
    assert "does not matter" in clear.headline and clear.stability == 1
    noise = ck.sweep_weights(ck.random_shop(12, 90, 0.25), 3)
    assert noise.stability < 0.7 and "do not hold" in noise.summary()


def test_shared_machines_are_named_and_left_out():
    work = [*permutations(range(4), 2), *[(machine,) for machine in range(4)] * 9]
    routings = [[*(f"{line}{k}" for k in steps), "QC"] for line, steps in product("ABC", work)]
    shop = ck.Shop.from_routings(dict(enumerate(routings)))
    tied = ck.sweep_weights(shop)
    assert "giant cell" in tied.headline and "shared=['QC']" in tied.summary()
    freed = ck.sweep_weights(shop, 3, shared=["QC"])
    assert [{name[0] for name in cell} for cell in freed.best.cells] == [{"A"}, {"B"}, {"C"}]
    assert "giant" not in freed.summary()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cellkit.InputWarning")
def test_the_samples(shared):
    samples = shared / "samples"
    export = ck.read_shop(samples / "synthetic_erp_export.csv", quantity="Annual Qty")
    sweep = ck.sweep_weights(export)
    assert sweep.headline.startswith("Any weight from 0.42 to 1 gives these 7 cells")
    assert sorted(sweep.best.sizes) == [3, 9, 9, 9, 11, 11, 11]
    assert max(ck.sweep_weights(export, 7).best.sizes) == 11
    assert max(ck.sweep_weights(export, 7, by="moves").best.sizes) == 41
    columns = {"quantity": "Work Order  Qty", "start": "Start", "end": "Complete"}
    log = ck.read_shop(
        samples / "production_log.xlsx", part="CaseID", machine="Resource", bookings=True, **columns
    )
    for n_cells in None, 4:
        summary = ck.sweep_weights(log, n_cells).summary()
        assert "giant cell" in summary and "'Quality Check 1'" in summary


@pytest.mark.parametrize("by", ck.form_cells(ck.example()).measures().index)
def test_any_measure_can_choose(by):
    shop = ck.random_shop(12, 20, seed=3)
    sweep = ck.sweep_weights(shop, 4, by=by)
    values = [ck.form_cells(shop, 4, weight).measures()[by] for weight in sweep.intervals["weight"]]
    pick = min if by.startswith(("inter", "exceptional", "voids")) else max
    assert sweep.intervals[by].tolist() == values and len(set(values)) > 1
    assert sweep.best.measures()[by] == sweep.best_interval[by] == pick(values)


@pytest.mark.parametrize("seed", seeds(6, 30))
def test_ones_own_linear_coefficient_is_swept_exactly(seed):
    def mine(shop, weight):
        return 300 * ck.similarity(shop, weight=weight) - 7 * (seed % 2)

    shop = twin.small_shop(seed) if seed % 3 else ck.random_shop(14, 20, 0.22, seed)
    for n_cells in None, min(3, len(shop.machines)):
        own = ck.sweep_weights(shop, n_cells, coefficient=mine)
        ours = ck.sweep_weights(shop, n_cells)
        assert own.exact and own.intervals["cells"].equals(ours.intervals["cells"])
        assert own.intervals["high"].tolist() == pytest.approx(ours.intervals["high"].tolist())
        assert own.best == ours.best


def test_a_curved_coefficient_is_swept_on_a_grid(example):
    def curved(shop, weight):
        return ck.similarity(shop, weight=weight**2)

    sweep = ck.sweep_weights(example, 3, coefficient=curved)
    assert not sweep.exact and "grid" in sweep.headline and sweep.ties.empty
    exact = ck.sweep_weights(example, 3).breakpoints["weight"] ** 0.5
    assert np.allclose(sweep.breakpoints["weight"][1:], exact, atol=0.005)
    for row in sweep.intervals.itertuples():
        assert ck.form_cells(example, 3, row.weight, curved).cells == row.cells
    assert sweep.best.cells == ck.paper.table5().cells


def test_a_matrix_can_be_swept_by_ones_own_coefficient(example):
    def mixed(shop, weight):
        return weight * ck.similarity(shop, "simple_matching") + (1 - weight) * ck.similarity(
            shop, "jaccard"
        )

    matrix = ck.Shop.from_matrix(ck.random_shop(20, 30, 0.3).incidence)
    sweep = ck.sweep_weights(matrix, 4, coefficient=mixed)
    tried = [ck.form_cells(matrix, 4, w, mixed).efficacy for w in np.linspace(0.01, 0.99, 20)]
    assert sweep.best.efficacy >= max(tried) > min(tried) and "moves" not in sweep.summary()
    assert "does not matter" in ck.sweep_weights(example, coefficient="jaccard").headline


def test_a_tie_can_beat_every_interval(example):
    sweep = ck.sweep_weights(example, 3, by="moves")
    assert (sweep.best_weight, sweep.best.moves) == (0, 1866) and "tie" in sweep.headline


def test_one_cell_is_no_design(example):
    sweep = ck.sweep_weights(example, by="moves")
    assert sweep.ties.iloc[0].tolist() == [0, (example.machines,), 0]
    assert (sweep.best_weight, sweep.best.n_cells, sweep.best.moves) == (0.1, 2, 1209)
    assert "just above 0 to 0.25" in sweep.headline


@pytest.mark.parametrize(
    ("shop", "n_cells"), [(ck.example(), 1), (ck.Shop.from_routings({"P": ["A", "B"]}), None)]
)
def test_one_cell_is_best_if_there_is_no_other(shop, n_cells):
    sweep = ck.sweep_weights(shop, n_cells)
    assert (sweep.best.n_cells, sweep.best_weight, sweep.best_interval["moves"]) == (1, 0.5, 0)
    assert ("`n_cells`" in sweep.summary()) == (n_cells is None)


@pytest.mark.parametrize("seed", seeds(10, 60))
def test_agrees_with_brute_force(seed):
    shop = twin.small_shop(seed) if seed % 2 else ck.random_shop(9, 12, 0.22, seed)
    lines = twin.lines(shop)
    for n_cells in {None, min(2, len(shop.machines)), 1 + seed // 2 % len(shop.machines)}:
        sweep = ck.sweep_weights(shop, n_cells, by="moves")
        intervals, points = brute_force(shop, n_cells)
        assert sweep.intervals["cells"].tolist() == [cells for *_, cells in intervals]
        assert sweep.breakpoints["exact"].tolist() == [low for low, *_ in intervals[1:]]
        for _, weight, falling, rising in sweep.breakpoints.itertuples(index=False):
            at, after = twin.weighted(lines, weight), twin.weighted(lines, 1)
            assert at[falling] == at[rising] and after[falling] < after[rising]
        for row in sweep.intervals.itertuples():
            assert ck.form_cells(shop, n_cells, row.weight).cells == row.cells
        odd = {
            float(weight): cells
            for weight, cells in points.items()
            if cells not in [side for low, high, side in intervals if low <= weight <= high]
        }
        assert dict(zip(sweep.ties["weight"], sweep.ties["cells"], strict=True)) == odd
        everything = {*points.values(), *(cells for *_, cells in intervals)}
        plain = [cells for *_, cells in intervals]
        for found, among in (sweep.best.cells, everything), (sweep.best_interval["cells"], plain):
            designs = [cells for cells in among if len(cells) > 1] or among
            assert found in designs
            assert twin.moves(shop, found) == min(twin.moves(shop, cells) for cells in designs)
        assert ck.form_cells(shop, n_cells, sweep.best_weight) == sweep.best

        def merit(interval):
            low, high, cells = interval
            measures = twin.measures(shop, cells, twin.families(shop, cells, "consecutive"))
            return len(cells) > 1, measures["volume_efficacy"], high - low

        tuned = ck.sweep_weights(shop, n_cells)
        assert tuned.best.cells == tuned.best_interval["cells"] == max(intervals, key=merit)[2]
        for end in re.findall(r"(?:from|to) ([\d.]+)", tuned.headline):
            assert ck.form_cells(shop, n_cells, float(end)) == tuned.best


@pytest.mark.parametrize("seed", range(30))
def test_fractional_quantities_add_no_intervals(seed):
    shop = twin.small_shop(seed, 10, 20)
    thirds = {part: quantity / 3 for part, quantity in shop.quantities.items()}
    whole = ck.sweep_weights(shop).intervals
    scaled = ck.sweep_weights(ck.Shop.from_routings(shop.routings, thirds, shop.machines)).intervals
    assert scaled["cells"].tolist() == whole["cells"].tolist()
    assert scaled["high"].tolist() == pytest.approx(whole["high"].tolist())


def test_finds_intervals_that_no_grid_would(example):
    shop = ck.Shop.from_routings(
        {**example.routings, "bulk": ["1"]}, {**example.quantities, "bulk": 10**10}
    )
    sweep = ck.sweep_weights(shop)
    assert sweep.breakpoints["exact"].tolist() == [
        low for low, *_ in brute_force(shop, None)[0][1:]
    ]
    assert 0 < sweep.intervals["high"][0] < 1e-6


def test_refusals():
    with pytest.raises(ck.InputError, match="limit is 200"):
        ck.sweep_weights(ck.Shop.from_routings({"P": range(201)}))
    with pytest.raises(ck.InputError, match="needs routings"):
        ck.sweep_weights(ck.Shop.from_matrix([[1]]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"by": "efficiency"}, "by is"),
        ({"by": ["moves"]}, "by is"),
        ({"shared": "1"}, "in shared is not a list"),
        ({"shared": ["Saw"]}, "no machine 'Saw'"),
        ({"shared": range(1, 8)}, "empty"),
        ({"shared": [1, 2], "n_cells": 6}, "n_cells"),
        ({"coefficient": 3}, "coefficient is"),
        ({"coefficient": np.eye(7)}, "coefficient is"),
    ],
)
def test_bad_arguments_are_refused(example, arguments, message):
    with pytest.raises(ck.InputError, match=message):
        ck.sweep_weights(example, **arguments)


def test_pair_stability(example):
    exact = ck.pair_stability(example, weight=0.3, error=0, trials=2)
    assert (exact.loc["1", "7"], exact.loc["1", "2"]) == (1, 0)
    varied = ck.pair_stability(example, weight=0.3, trials=60)
    assert 0 < varied.loc["1", "2"] < 1 and np.array_equal(varied, varied.T)
    assert varied.equals(ck.pair_stability(example, weight=0.3, trials=60))

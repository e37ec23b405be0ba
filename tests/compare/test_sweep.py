from fractions import Fraction
from itertools import combinations, groupby, pairwise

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
    assert sweep.best_interval[["low", "high", "weight"]].tolist() == [0, 477 / 1877, 0.1]


def test_a_tie_can_beat_every_interval(example):
    sweep = ck.sweep_weights(example, 3)
    assert (sweep.best_weight, sweep.best.moves) == (0, 1866)
    assert "At exactly 0, tied similarities give 3 cells" in sweep.summary()


def test_one_cell_is_no_design(example):
    sweep = ck.sweep_weights(example)
    assert sweep.ties.iloc[0].tolist() == [0, (example.machines,), 0]
    assert (sweep.best_weight, sweep.best.n_cells, sweep.best.moves) == (0.1, 2, 1209)
    assert "passed over" in sweep.summary() and "At exactly" not in sweep.summary()
    ax = ck.plots.moves_by_weight(sweep)
    assert "all machines in one cell" in ax.get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("shop", "n_cells"), [(ck.example(), 1), (ck.Shop.from_routings({"P": ["A", "B"]}), None)]
)
def test_one_cell_is_best_if_there_is_no_other(shop, n_cells):
    sweep = ck.sweep_weights(shop, n_cells)
    assert (sweep.best.n_cells, sweep.best_weight, sweep.best_interval["moves"]) == (1, 0.5, 0)
    assert ("`n_cells=...`" in sweep.summary()) == (n_cells is None)
    assert "gives one cell" in ck.plots.moves_by_weight(sweep).get_title("left")


@pytest.mark.parametrize("seed", seeds(10, 60))
def test_agrees_with_brute_force(seed):
    shop = twin.small_shop(seed) if seed % 2 else ck.random_shop(9, 12, 0.22, seed)
    lines = twin.lines(shop)
    for n_cells in {None, min(2, len(shop.machines)), 1 + seed // 2 % len(shop.machines)}:
        sweep, (intervals, points) = ck.sweep_weights(shop, n_cells), brute_force(shop, n_cells)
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


def test_pair_stability(example):
    exact = ck.pair_stability(example, weight=0.3, error=0, trials=2)
    assert (exact.loc["1", "7"], exact.loc["1", "2"]) == (1, 0)
    varied = ck.pair_stability(example, weight=0.3, trials=60)
    assert 0 < varied.loc["1", "2"] < 1 and np.array_equal(varied, varied.T)
    assert varied.equals(ck.pair_stability(example, weight=0.3, trials=60))

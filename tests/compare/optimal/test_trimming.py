"""A design held to size limits."""

from itertools import permutations

import numpy as np
import pytest

import cellkit as ck


def moved(before, after):
    """The fewest machines that must change cell, however the cells are numbered."""
    stay = [[len(set(old) & set(new)) for new in after.cells] for old in before.cells]
    orders = permutations(range(after.n_cells))
    return sum(before.sizes) - max(sum(map(list.__getitem__, stay, order)) for order in orders)


@pytest.mark.parametrize("seed", range(30))
def test_trimming_meets_the_limits_with_the_fewest_machines_moved(seed):
    rng = np.random.default_rng(seed)
    machines, cells = int(rng.integers(8, 25)), int(rng.integers(2, 6))
    low, high = int(rng.integers(1, machines // cells + 1)), -(-machines // cells) + seed % 2
    design = ck.form_cells(ck.random_shop(machines, 30, 0.2, seed), cells)
    result = ck.trim_cells(design, low, high)
    assert result.n_cells == cells and low <= min(result.sizes) <= max(result.sizes) <= high
    sizes = np.array(design.sizes)
    needed = max((sizes - high).clip(0).sum(), (low - sizes).clip(0).sum())
    assert moved(design, result) == needed


def test_the_machine_that_goes_is_the_one_most_like_its_new_cell():
    shop = ck.Shop.from_routings({"P": ["a", "b", "c"], "Q": ["d", "e"], "R": ["e", "f"]})
    design = ck.evaluate(shop, [["a", "b", "c", "d"], ["e", "f"]])
    assert ck.trim_cells(design, 1, 3).cells == (("a", "b", "c"), ("d", "e", "f"))


@pytest.mark.parametrize(
    ("low", "high", "said"), [(4, 9, "`min_size` to 3"), (1, 3, "`max_size` to 4")]
)
def test_limits_that_cannot_be_met_are_refused(example, low, high, said):
    with pytest.raises(ck.InputError, match=f"2 cells .* the shop has 7.*{said}"):
        ck.trim_cells(ck.form_cells(example, 2), low, high)

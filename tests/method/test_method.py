"""The library against its naive twin, and properties that hold for every shop."""

import random
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.method.formation import METHODS
from tests import twin

seeds = pytest.mark.parametrize("seed", range(40))
COEFFICIENTS = ("weighted", "commonality", "handling", "gupta_seifoddini")


@seeds
def test_coefficients_match_the_twin(seed):
    shop = twin.small_shop(seed)
    tables = [ck.similarity(shop, name) for name in COEFFICIENTS[1:]]
    for pair in combinations(shop.machines, 2):
        expected = twin.coefficients(shop, *pair)
        assert [table.loc[pair] for table in tables] == pytest.approx(expected)
        total = ck.similarity_terms(shop, *pair).sum()
        assert total["X"] == expected[0] * int(total["X"] + total["Y"])
        assert total["q*n"] == expected[1] * int(total["q*b"])


@seeds
def test_designs_match_the_twin(seed):
    shop, weight = twin.small_shop(seed, 11), Fraction(seed % 11, 10)
    values = twin.weighted(twin.lines(shop), weight)
    for n_cells in [None, *range(1, len(shop.machines) + 1)]:
        cells = twin.lcc(shop.machines, values, n_cells)
        for rule in ("consecutive", "machines", "visits"):
            design = ck.form_cells(shop, n_cells, float(weight), assign=rule)
            assert design.cells == cells
            assert design.families == twin.families(shop, cells, rule)
        assert dict(design.measures()) == pytest.approx(twin.measures(shop, cells, design.families))


@seeds
def test_the_trace_ends_in_the_design_and_names_each_case_rightly(seed):
    shop = twin.small_shop(seed, 12, 20)
    for n_cells in range(1, len(shop.machines)):
        design, before = ck.form_cells(shop, n_cells), ()
        for pair, _, case, cells in design.trace.itertuples(index=False):
            homes = [cell for machine in pair for cell in before if machine in cell]
            cases = ["start"], ["join"], ["skip"] if len(set(homes)) == 1 else ["defer", "merge"]
            assert case in cases[len(homes)]
            assert (cells == before) == (case in ("skip", "defer"))
            before = cells
        assert before == tuple(cell for cell in design.cells if len(cell) > 1)
        assert ("stopped early" in design.summary()) == (n_cells > design.natural_count)


@seeds
def test_coefficients_are_symmetric_and_within_0_and_1(seed):
    for name in COEFFICIENTS:
        values = ck.similarity(twin.small_shop(seed), name).to_numpy()
        assert np.array_equal(values, values.T)
        assert values.min() >= 0 and values.max() <= 1 and not values.diagonal().any()


@seeds
def test_input_order_and_scale_change_nothing(seed):
    shop = twin.small_shop(seed)
    items = random.Random(seed).sample(list(shop.routings.items()), len(shop.parts))
    assert ck.Shop.from_routings(dict(items), shop.quantities, shop.machines[::-1]) == shop
    for scale in (1000, 1 / 3):
        quantities = {part: q * scale for part, q in shop.quantities.items()}
        scaled = ck.form_cells(ck.Shop.from_routings(dict(items), quantities, shop.machines))
        design = ck.form_cells(shop)
        assert (scaled.cells, scaled.families) == (design.cells, design.families)
        assert scaled.moves == pytest.approx(design.moves * scale)


@pytest.mark.parametrize("method", ["lcc", "single", "average", "complete", "roc", "dca"])
@pytest.mark.parametrize("seed", range(15))
def test_cuts_are_exact_and_nested(seed, method):
    shop = twin.small_shop(seed)
    designs = [ck.form_cells(shop, n + 1, method=method) for n in range(len(shop.machines))]
    assert [design.n_cells for design in designs] == list(range(1, len(shop.machines) + 1))
    for coarse, fine in pairwise(designs):
        assert all(any(set(a) <= set(b) for b in coarse.cells) for a in fine.cells)
        assert coarse.moves <= fine.moves


@pytest.mark.parametrize(
    ("method", "link"), [("single", max), ("average", np.mean), ("complete", min)]
)
@pytest.mark.parametrize("seed", range(5))
def test_linkage_matches_naive_merging(seed, method, link):
    shop = ck.Shop.from_routings({"P": range(9)})
    noise = np.random.default_rng(seed).normal(size=(9, 9))
    values, cells = noise + noise.T, [[i] for i in range(9)]
    while len(cells) > 1:
        a, b = max(combinations(cells, 2), key=lambda ab: link(values[np.ix_(*ab)].ravel()))
        cells = [cell for cell in cells if cell not in (a, b)] + [a + b]
        design = ck.form_cells(shop, len(cells), coefficient=lambda _: values, method=method)
        assert design == ck.evaluate(shop, cells)


@pytest.mark.parametrize("shape", [(5, 7), (70, 90), (20, 300)])
def test_rank_order_matches_big_binary_numbers(shape):
    shop = ck.Shop.from_matrix(np.random.default_rng(0).random(shape) < 0.1)
    matrix, trace = shop.incidence, ck.form_cells(shop, 2, method="roc").trace

    def by_value(frame):
        value = {name: int("".join(map(str, row)), 2) for name, row in frame.iterrows()}
        return frame.loc[sorted(value, key=lambda name: -value[name])]

    for what, machines, parts in trace.iloc[1:].itertuples(index=False):
        matrix = by_value(matrix) if what == "machines" else by_value(matrix.T).T
        assert (tuple(matrix.index), tuple(matrix.columns)) == (machines, parts)
    assert matrix.equals(by_value(by_value(matrix).T).T)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_perfect_blocks(method):
    blocks = np.arange(12)[:, None] % 3 == np.arange(20) % 3
    assert ck.form_cells(ck.Shop.from_matrix(blocks), method=method).efficacy == 1


def test_own_coefficient_is_aligned_by_name(example):
    def shuffled(shop):
        return ck.similarity(shop).iloc[[3, 0, 6, 1, 5, 2, 4], ::-1]

    pd.testing.assert_frame_equal(ck.similarity(example, shuffled), ck.similarity(example))

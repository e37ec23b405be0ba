"""The paper's worked example, and the places where its arithmetic leads elsewhere."""

import numpy as np
import pytest

import cellkit as ck
from cellkit.wording import braces
from tests import twin

TABLE_5 = "{1, 7} {2, 3, 5} {4, 6}"
TABLE_6 = """
    1 1 0 0  0 0 0 0  0 0 1
    0 1 1 1  0 0 0 0  0 0 1
    1 0 1 0  0 0 1 1  0 0 0
    0 1 0 0  1 1 1 1  1 0 0
    0 1 0 0  0 0 0 1  1 0 0
    0 0 0 0  1 1 0 0  1 0 1
    0 0 0 1  0 0 0 0  1 1 1"""


def test_table_3_has_28_ones(example):
    assert example.incidence.shape == (7, 11)
    assert example.incidence.to_numpy().sum() == 28


@pytest.mark.parametrize(
    ("pair", "c", "h", "gupta"),
    [(("2", "3"), 1 / 4, 69 / 200, 0.6074), (("1", "7"), 2 / 5, 27 / 160, 0.4978)],
)
def test_coefficients_worked_by_hand(example, pair, c, h, gupta):
    assert ck.similarity(example, "commonality").loc[pair] == pytest.approx(c)
    assert ck.similarity(example, "handling").loc[pair] == pytest.approx(h)
    assert ck.similarity(example, "gupta_seifoddini").loc[pair] == pytest.approx(gupta, abs=5e-5)


def test_table_4_at_weight_one_half(example):
    computed, printed = ck.similarity(example), ck.paper.table4()
    assert (computed - printed).abs().to_numpy().max() <= 0.005 + 1e-12


def test_the_printed_formula_for_h_misses_11_values(example):
    printed, misses = ck.paper.table4(), 0
    for pair, (c, h) in twin.lines(example).items():
        twice = h / ck.similarity_terms(example, *pair)["q*b"].sum()
        misses += abs((c + twice) / 2 - printed.loc[pair]) > 0.005 + 1e-12
    assert misses == 11


@pytest.mark.parametrize(
    ("weight", "cells", "moves"),
    [
        (0, "{1, 2, 3, 4, 5, 6, 7}", 0),  # (1, 6), (1, 7) and (4, 6) tie at H = 675/4000
        (1e-9, "{1, 2, 3, 5, 7} {4, 6}", 1209),
        (0.254, "{1, 2, 3, 5, 7} {4, 6}", 1209),
        (0.255, TABLE_5, 2572),
        (0.377, TABLE_5, 2572),
        (0.378, "{1, 7} {2, 3, 4, 5, 6}", 2106),
        (1, "{1, 7} {2, 3, 4, 5, 6}", 2106),
    ],
)
def test_natural_cells(example, weight, cells, moves):
    design = ck.form_cells(example, weight=weight)
    assert (braces(design.cells), design.moves) == (cells, moves)


def test_three_cells_at_five_weights(example):
    moves = [ck.form_cells(example, 3, weight).moves for weight in (0.1, 0.3, 0.4, 0.5, 0.9)]
    assert moves == [1934, 2572, 2830, 2803, 4143]


@pytest.mark.parametrize("method", ["average", "complete"])
def test_linkage_gives_table_5_from_table_4(example, method):
    design = ck.form_cells(example, 3, coefficient=lambda _: ck.paper.table4(), method=method)
    assert braces(design.cells) == TABLE_5


def test_table_5_measures():
    found = ck.paper.table5().measures(inter_cost=3, intra_cost=1)
    assert found["inter_cell_moves"] == 2572
    assert found["handling_cost"] == 3 * 2572 + (6004 - 2572)
    assert [found[k] for k in ("exceptional_elements", "voids", "exceptional_parts")] == [11, 9, 8]
    assert found["grouping_efficacy"] == pytest.approx(17 / 37)


def test_table_6():
    matrix = ck.paper.table5().matrix
    assert " ".join(matrix.index) == "1 7 2 3 5 4 6"
    assert " ".join(matrix.columns) == "3 5 6 8 2 4 7 9 1 10 11"
    assert np.array_equal(matrix, np.array(TABLE_6.split(), dtype=int).reshape(7, 11))


def test_the_default_rule_gives_other_families_than_table_5(example):
    design = ck.form_cells(example, weight=0.3)
    assert braces(design.families) == "{3, 6, 8, 11} {1, 2, 4, 5, 7, 9} {10}"
    assert design.explain_families().loc["11", ("result", "tie")] == "1 = 3"
    by_machines = ck.form_cells(example, weight=0.3, assign="machines").explain_families()
    assert (by_machines["result", "tie"] != "").sum() == 8


def test_the_papers_check_of_the_three_counts():
    design = ck.evaluate(ck.Shop.from_routings({"P": [2, 9, 6, 9]}), [[2, 9], [6]])
    assert design.explain_families().loc["P", "cell 1"].tolist() == [1, 2, 3]


def test_the_trace_at_weight_one_half(example):
    trace = ck.form_cells(example).trace
    assert ["".join(pair) for pair in trace["pair"]] == ["23", "17", "34", "35", "46"]
    assert trace["case"].tolist() == ["start", "start", "join", "join", "join"]


def test_table_7_counts():
    table = ck.paper.table7()
    sign = np.sign(table["gupta_seifoddini"] - table["weighted"])
    assert [(sign == s).sum() for s in (1, 0, -1)] == [64, 17, 20]

"""Odd shops, bad input, immutability and summaries."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cellkit as ck

Shop, EXAMPLE = ck.Shop, ck.example()
MATRIX = Shop.from_matrix([[1, 0], [1, 1]])
ALL = [list(range(1, 8))]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ck.form_cells(EXAMPLE, weight=1.1), "weight is 1.1.*from 0 to 1"),
        (lambda: ck.form_cells(EXAMPLE, weight=float("nan")), "weight is nan"),
        (lambda: ck.form_cells(EXAMPLE, weight="0.5"), "weight is '0.5'"),
        (lambda: ck.form_cells(EXAMPLE, 8), "n_cells is 8.*1 to 7"),
        (lambda: ck.form_cells(EXAMPLE, 0), "n_cells is 0"),
        (lambda: ck.form_cells(EXAMPLE, 2.5), "n_cells is 2.5"),
        (lambda: ck.form_cells(EXAMPLE, True), "n_cells is True"),
        (lambda: ck.form_cells(EXAMPLE, method="ward"), "'ward'.*'lcc'"),
        (lambda: ck.form_cells(EXAMPLE, assign="most"), "'most'.*'visits'"),
        (lambda: ck.form_cells(EXAMPLE.incidence), "DataFrame, not a Shop"),
        (lambda: ck.similarity(EXAMPLE, "jacard"), "'jacard'.*'commonality'"),
        (lambda: ck.similarity(EXAMPLE, lambda s: None), "7 × 7"),
        (lambda: ck.similarity(EXAMPLE, lambda s: s.flow), "symmetric"),
        (lambda: ck.similarity(EXAMPLE, lambda s: np.full((7, 7), np.nan)), "finite"),
        (lambda: ck.similarity_terms(EXAMPLE, 2, 9), "no machine '9'"),
        (lambda: ck.similarity_terms(EXAMPLE, 2, "2"), "machine '2'"),
        (lambda: Shop.from_routings({}), "empty"),
        (lambda: Shop.from_routings([[1, 2]]), "dict"),
        (lambda: Shop.from_routings({"P": "1 2"}), "part 'P' is not a list"),
        (lambda: Shop.from_routings({"P": {1, 2}}), "no order"),
        (lambda: Shop.from_routings({"P": [1, None]}), "None in the routing of part 'P'"),
        (lambda: Shop.from_routings({1: [1], "1": [2]}), "repeats part '1'"),
        (lambda: Shop.from_routings({"P": [1]}, {"P": -1}), "part 'P' is -1"),
        (lambda: Shop.from_routings({"P": [1]}, {"P": np.inf}), "part 'P' is inf"),
        (lambda: Shop.from_routings({"P": [1]}, {"P": "many"}), "part 'P' is 'many'"),
        (lambda: Shop.from_routings({"P": [1]}, {"P": 1, "Q": 1}), "no part 'Q'"),
        (lambda: Shop.from_routings({"P": [1], "Q": [1]}, {"P": 1}), "no entry for part 'Q'"),
        (lambda: Shop.from_routings({"P": range(5001)}), "limit is 5,000"),
        (lambda: Shop.from_matrix([[1, 2]]), "'2' for machine '1' and part '2'"),
        (lambda: Shop.from_matrix(pd.DataFrame([[1, None]], dtype="Int64")), "<NA>"),
        (lambda: Shop.from_matrix([[1, 0], [1]]), "equal length"),
        (lambda: Shop.from_matrix(pd.DataFrame([[1], [1]], ["A", "A"])), "repeats machine 'A'"),
        (lambda: EXAMPLE.without(machines=["77"]), "Did you mean '7'"),
        (lambda: EXAMPLE.without(machines=ALL[0]), "empty"),
        (lambda: ck.evaluate(EXAMPLE, [[1, 2, 3], [4, 5]]), "misses machine '6', '7'"),
        (lambda: ck.evaluate(EXAMPLE, [*ALL, [3]]), "repeats machine '3'"),
        (lambda: ck.evaluate(EXAMPLE, [*ALL, []]), "Cell 2 .* empty"),
        (lambda: ck.evaluate(EXAMPLE, ALL[0]), "not a list"),
        (lambda: ck.evaluate(EXAMPLE, ALL, [[1]]), "misses part"),
        (lambda: ck.evaluate(EXAMPLE, ALL, [[1], range(2, 12)]), "1 cells but 2 families"),
        (lambda: ck.evaluate(EXAMPLE, ALL).trace, "no trace"),
        (lambda: ck.evaluate(EXAMPLE, ALL).measures(-1), "inter_cost is -1"),
        (lambda: MATRIX.flow, "needs routings"),
        (lambda: ck.form_cells(MATRIX).measures(1), "needs routings"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(ck.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("routings", "quantities", "cells"),
    [
        ({"P": ["A"]}, None, (("A",),)),
        ({"P": ["A", "B", "C"]}, None, (("A", "B", "C"),)),
        ({"P": ["A", "B"], "Q": ["C", "D"]}, {"P": 0, "Q": 0}, (("A", "B"), ("C", "D"))),
        ({"P": ["A"], "Q": ["B"], "R": ["C"]}, None, (("A", "B", "C"),)),
    ],
)
def test_odd_shops(routings, quantities, cells):
    design = ck.form_cells(Shop.from_routings(routings, quantities))
    assert (design.cells, design.moves) == (cells, 0)
    assert np.isfinite(design.measures().astype(float)).all()


def test_a_design_says_when_only_the_tie_rule_linked_machines():
    shop = Shop.from_routings({"P": ["A", "B"], "Q": ["C"]})
    assert "1 link had similarity 0" in ck.form_cells(shop).summary()
    assert "similarity 0" not in ck.form_cells(shop, 2).summary()


def test_a_shop_without_routings():
    assert MATRIX.routings is None and ck.form_cells(MATRIX).moves is None
    assert not ck.similarity(MATRIX, "handling").to_numpy().any()


def test_names_are_text_in_natural_order():
    shop = Shop.from_routings({10: ["M10", "M2", 7.0, "007"], 9: [np.int64(7)]})
    assert (shop.machines, shop.parts) == (("007", "7", "M2", "M10"), ("9", "10"))


def test_routings_close_over_a_machine_set_aside(example):
    shop = example.without(machines=[6], parts=[3])
    assert (shop.routings["11"], shop.routings["10"]) == (("4", "1", "7"), ())
    assert shop.flow.loc["4", "1"] == 675 and "3" not in shop.parts
    assert "1 part with no operation: 10" in shop.summary()


def test_flows_add_up(example):
    design = ck.paper.table5()
    assert example.flow.to_numpy().sum() == design.flow.to_numpy().sum() == example.moves
    assert example.moves - np.trace(design.flow) == design.moves


def test_nothing_can_be_changed(example):
    design = ck.form_cells(example)
    for thing, name in (
        (example, "machines"),
        (example, "flow"),
        (design, "cells"),
        (design, "moves"),
    ):
        with pytest.raises(AttributeError):
            setattr(thing, name, None)
    with pytest.raises(TypeError):
        example.quantities["1"] = 5
    for table in example.incidence, example.flow, ck.similarity(example), design.matrix:
        table.iloc[:, :] = 0
    assert ck.form_cells(example) == design == ck.form_cells(ck.example())


def test_designs_survive_pickling(example):
    design = ck.form_cells(example)
    copy = pickle.loads(pickle.dumps(design))
    assert {copy} == {design} and copy.trace.equals(design.trace)


def test_summaries_are_short_and_keep_names_as_text():
    shop = Shop.from_routings({k: ["<b>x</b>", "$x$", f"M{k % 200}"] for k in range(3000)})
    for thing in shop, ck.form_cells(shop, 50):
        page = thing._repr_html_()
        assert "<b>x" not in page and "&lt;b&gt;x" in page and "$x$" not in page
        assert len(repr(thing)) < 2500


def test_importing_loads_no_drawing_library():
    code = "import sys, cellkit; sys.exit(bool({'matplotlib', 'ipywidgets'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

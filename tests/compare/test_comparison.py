import pytest

import cellkit as ck
from cellkit.compare.comparison import moved_machines
from tests import twin


def test_compare_keeps_designs_of_the_same_method_apart(example):
    table = ck.compare(ck.form_cells(example, weight=w) for w in (0.3, 0.5))
    assert table.loc["inter_cell_moves"].to_dict() == {"lcc": 2572, "lcc (2)": 2106}
    assert table.loc["sizes"].tolist() == ["3, 2, 2", "5, 2"]
    assert ck.compare({"paper": ck.paper.table5()}).loc["voids", "paper"] == 9
    with pytest.raises(ck.InputError, match="Item 1"):
        ck.compare([example])


@pytest.mark.parametrize("seed", range(10))
def test_moves_by_machine_and_by_part_add_up(seed):
    design = ck.form_cells(ck.random_shop(seed=seed), 4)
    machines, parts = ck.shared_machines(design), ck.traveling_parts(design)
    assert machines["inter_cell_moves"].sum() == 2 * design.moves
    assert machines["inter_cell_moves"].is_monotonic_decreasing
    for part, moves in parts["inter_cell_moves"].items():
        alone = design.shop.without(parts=set(design.shop.parts) - {part})
        assert moves == twin.moves(alone, design.cells)


def test_shared_machines_of_table_5():
    top = ck.shared_machines(ck.paper.table5()).iloc[0]
    assert (top.name, top["inter_cell_moves"], top["parts"], top["families"]) == ("1", 1691, 3, 2)


def test_moved_machines_ignores_renumbering(example):
    before = ck.evaluate(example, [[1, 2, 3], [4, 5, 6, 7]])
    assert moved_machines(before, ck.evaluate(example, [[1, 4, 5, 6, 7], [2, 3]])) == ["1"]

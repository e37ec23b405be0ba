"""The board, driven from Python. test_browser.py drives it from a page."""

import random
from itertools import product

import pytest

import cellkit as ck
from cellkit.widgets import Board


def test_it_starts_with_its_design_and_undoes_back_to_it():
    board = Board(ck.paper.table5())
    assert board.design == ck.paper.table5() and board.design.moves == 2572
    board.move("6", 1)
    board.move(6, 1)  # no change, so nothing to undo
    assert board.design.cells == (("1", "6", "7"), ("2", "3", "5"), ("4",))
    for _ in range(2):
        board.undo()
        assert board.design == ck.paper.table5()


@pytest.mark.parametrize("seed", range(4))
def test_any_moves_give_the_design_that_evaluate_gives(seed):
    shop = ck.random_shop(7, 12, 0.35, seed=seed)
    rng = random.Random(seed)
    start = ck.form_cells(shop, 3)
    board = Board(start)
    home = {m: c + 1 for c, cell in enumerate(start.cells) for m in cell}
    for _ in range(25):
        machine = rng.choice(shop.machines)
        home[machine] = rng.randint(1, 3)
        board.move(machine, home[machine])
        cells = [[m for m in home if home[m] == c] for c in set(home.values())]
        assert board.design.cells == tuple(sorted(ck.evaluate(shop, cells).cells))


@pytest.mark.parametrize(("low", "high"), [(1, 3), (2, 3), (1, 7)])
def test_the_best_is_the_best_on_its_terms(example, low, high):
    flow = example.flow.to_numpy()
    fewest = min(
        sum(flow[i, j] for i, j in product(range(7), repeat=2) if cell[i] != cell[j])
        for cell in product(range(3), repeat=7)
        if all(low <= cell.count(c) <= high for c in range(3))
    )
    assert Board(ck.paper.table5(), low, high).best.moves == fewest


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: Board(ck.example()), "[Dd]esign"),
        (lambda: Board(ck.form_cells(ck.example(), 1)), "one cell"),
        (lambda: Board(ck.form_cells(ck.Shop.from_matrix([[1, 0], [0, 1]]), 2)), "routings"),
        (lambda: Board(ck.form_cells(ck.random_shop(101, 120), 4)), "holds 100"),
        (lambda: Board(ck.paper.table5(), max_size=2), "max_size"),
        (lambda: Board(ck.paper.table5()).move(8, 1), "no machine '8'"),
        (lambda: Board(ck.paper.table5()).move(1, 4), "1 to 3"),
    ],
)
def test_what_a_board_cannot_do_is_refused(make, said):
    with pytest.raises(ck.InputError, match=said):
        make()

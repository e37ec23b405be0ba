"""The questions of notebook 1, the worked example."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_design
from . import shops_with_cells

_BOARD_CELLS = 3
_BOARD_SIZE = 3  # the most machines in one cell of exercise 1.1


def _on_the_board(cells: Any) -> float | None:
    design = as_design(cells, ck.example(), _BOARD_CELLS)
    if max(design.sizes) > _BOARD_SIZE:
        raise ck.InputError("The question asks for three cells of at most three machines.")
    return design.moves


def _sum(term: str) -> float:
    """The sum of a term over the paper's parts, for machines 3 and 4."""
    return ck.similarity_terms(ck.example(), 3, 4).eval(term).sum()


def _handling(above: str = "q * n", below: str = "q * b") -> float:
    return _sum(above) / _sum(below)


def _one_way(source: str, target: str) -> float:
    return ck.example().flow.loc[source, target] / _sum("q * b")


def _moves(shop: ck.Shop, cells: Any) -> float:
    return ck.evaluate(shop, cells).moves or 0


def _pieces_forgotten(shop: ck.Shop, cells: Sequence[Collection[str]]) -> int:
    steps = [step for routing in (shop.routings or {}).values() for step in pairwise(routing)]
    return sum(not any(a in cell and b in cell for cell in cells) for a, b in steps)


def _turning_back(above: str = "q * n", below: str = "q * b") -> float:
    """H for machines 1 and 2, if part 3 went to and fro between them."""
    shop = ck.example()
    changed = ck.Shop.from_routings({**(shop.routings or {}), "3": [1, 2, 1, 2]}, shop.quantities)
    terms = ck.similarity_terms(changed, 1, 2)
    return terms.eval(above).sum() / terms.eval(below).sum()


def _four_cells(weight: float) -> ck.Design:
    return ck.form_cells(ck.example(), 4, weight=weight)


QUESTIONS = {
    "1.1": Exercise(
        lambda: ck.minimize_moves(ck.example(), _BOARD_CELLS, max_size=_BOARD_SIZE),
        "Fewer moves are possible. Start again from Table 5, and look at the two cells that have "
        "room. Which machine exchanges more pieces with one of them than with its own cell?",
        {
            ck.paper.table5: (
                "That only equals the paper. Move one machine to a cell that has room for it."
            ),
        },
        measure=_on_the_board,
    ),
    "1.2": Exercise(
        _handling,
        "Which routings have 3 and 4 side by side? Divide their quantities by the whole shop's, "
        "and keep three decimals.",
        {
            (lambda: _one_way("3", "4")): ("Steps from 4 to 3 count too."),
            (lambda: _one_way("4", "3")): ("Steps from 3 to 4 count too."),
            (lambda: _handling("n", "b")): ("Weigh each part by its quantity."),
            (lambda: _handling() / _sum("q * b")): (
                "The paper prints it so, but divide only once."
            ),
            (lambda: _handling(below="q*b * (X + Y)")): (
                "Divide by a sum over all parts of the shop."
            ),
            (lambda: _sum("q * n")): ("That is the upper sum. Now divide."),
            (lambda: _handling(below="q * n")): ("The lower sum takes in the other parts too."),
            (lambda: _handling("X", "X + Y")): ("That is C. H counts pieces."),
        },
    ),
    "1.3": Exercise(
        _moves,
        "Add a part's quantity once for each of its steps whose ends lie in different cells.",
        {
            _pieces_forgotten: ("Every piece makes the trip: weigh each step by its quantity."),
            (lambda shop, cells: 2 * _moves(shop, cells)): ("Each step counts once."),
            (lambda shop, cells: shop.moves): ("Steps inside a cell do not count."),
            (lambda shop, cells: shop.moves - _moves(shop, cells)): (
                "That counts the steps inside a cell. Count those between cells."
            ),
        },
        tries=shops_with_cells(),
    ),
    "1.4": Exercise(
        _turning_back,
        "Count the steps between 1 and 2 in the new routing. That is part 3's n, and also its b. "
        "Every other part has n = 0 and b = 1.",
        {
            (lambda: _turning_back(below="q")): (
                "The lower sum grows too, because b is now above 1 for part 3."
            ),
            (lambda: _turning_back("q * (n > 0)", "q")): (
                "That is H for the old routing. Each of the new routing's steps counts."
            ),
            (lambda: _turning_back("2 * q * (n > 0)", "q + q * (n > 0)")): (
                "The step from 2 back to 1 counts too."
            ),
            (lambda: _turning_back(below="q + q * n")): (
                "Part 3 is already in the total quantity once. Count it three times, not four."
            ),
        },
    ),
    "1.5": Exercise(
        lambda: _four_cells(0.3),
        "Take the pairs in order. After each one, count the cells plus the machines that have no "
        "cell. Stop at four, and write each machine that is left as a cell of its own.",
        {
            (lambda: _four_cells(0.1)): (
                "Machines 1 and 2 are already in different cells, so their pair is deferred."
            ),
        },
        measure=lambda cells: as_design(cells, ck.example(), 4),
    ),
    "1.b": Prediction(
        "What are the natural cells after that rise?",
        ["All machines fall into one cell.", "There are two cells.", "The same three cells."],
        lambda design: design.n_cells - 1,
        "C ignores quantities, but H rises for the pair (1, 2) and falls for all others. Machines "
        "1 and 2 start the first cell, and the rest join it one by one. This is called chaining.",
    ),
}

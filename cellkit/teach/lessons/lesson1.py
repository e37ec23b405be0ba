"""The questions of notebook 1, the worked example."""

from functools import partial
from typing import Any

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_design
from . import shops_with_cells

_SHOP = ck.example()
# The terms of exercises 1.2 and 1.4. In the second, part 3 goes to and fro between 1 and 2.
_TERMS = ck.similarity_terms(_SHOP, 3, 4)
_ROUTINGS = {**(_SHOP.routings or {}), "3": list("1212")}
_TURNING_BACK = ck.similarity_terms(ck.Shop.from_routings(_ROUTINGS, _SHOP.quantities), 1, 2)
_VOLUME = _TERMS.eval("q * b").sum()


def _handling(above: str = "q * n", below: str = "q * b", terms: Any = _TERMS) -> float:
    return terms.eval(above).sum() / terms.eval(below).sum()


def _on_the_board(cells: Any) -> Any:
    design = as_design(cells, _SHOP, 3)
    if max(design.sizes) > 3:
        raise ck.InputError("The question asks for three cells of at most three machines.")
    return design.moves


def _moves(shop: ck.Shop, cells: Any) -> Any:
    return ck.evaluate(shop, cells).moves


QUESTIONS = {
    "1.1": Exercise(
        partial(ck.minimize_moves, _SHOP, 3, max_size=3),
        "Fewer moves are possible. Start again from Table 5, and look at the two cells that have "
        "room. Which machine exchanges more pieces with one of them than with its own cell?",
        {ck.paper.table5: "That only equals the paper. Move one machine to a cell with room."},
        measure=_on_the_board,
    ),
    "1.2": Exercise(
        _handling(),
        "Which routings have 3 and 4 side by side? Divide their quantities by the whole shop's, "
        "and keep three decimals.",
        {
            _SHOP.flow["4"]["3"] / _VOLUME: "Steps from 4 to 3 count too.",
            _SHOP.flow["3"]["4"] / _VOLUME: "Steps from 3 to 4 count too.",
            _handling("n", "b"): "Weigh each part by its quantity.",
            _handling() / _VOLUME: "The paper prints it so, but divide only once.",
            _handling(below="q * b * (X + Y)"): "Divide by a sum over all parts of the shop.",
            _handling() * _VOLUME: "That is the upper sum. Now divide.",
            1: "The lower sum takes in the other parts too.",
            _handling("X", "X + Y"): "That is C. H counts pieces.",
        },
    ),
    "1.3": Exercise(
        _moves,
        "Add a part's quantity once for each of its steps whose ends lie in different cells.",
        {
            lambda shop, cells: _moves(ck.Shop.from_routings(shop.routings), cells): (
                "Every piece makes the trip: weigh each step by its quantity."
            ),
            lambda shop, cells: 2 * _moves(shop, cells): "Each step counts once.",
            lambda shop, cells: shop.moves: "Steps inside a cell do not count.",
            lambda shop, cells: shop.moves - _moves(shop, cells): (
                "That counts the steps inside a cell. Count those between cells."
            ),
        },
        tries=shops_with_cells(),
    ),
    "1.4": Exercise(
        _handling(terms=_TURNING_BACK),
        "Count the steps between 1 and 2 in the new routing. That is part 3's n, and also its b. "
        "Every other part has n = 0 and b = 1.",
        {
            _handling("q * n", "q", _TURNING_BACK): (
                "The lower sum grows too, because b is now above 1 for part 3."
            ),
            _handling("q * (n > 0)", "q", _TURNING_BACK): (
                "That is H for the old routing. Each of the new routing's steps counts."
            ),
            _handling("2 * q * (n > 0)", "q + q * (n > 0)", _TURNING_BACK): (
                "The step from 2 back to 1 counts too."
            ),
            _handling("q * n", "q + q * n", _TURNING_BACK): (
                "Part 3 is already in the total quantity once. Count it three times, not four."
            ),
        },
    ),
    "1.5": Exercise(
        ck.form_cells(_SHOP, 4, 0.3),
        "Take the pairs in order. After each one, count the cells plus the machines that have no "
        "cell. Stop at four, and write each machine that is left as a cell of its own.",
        {
            ck.form_cells(_SHOP, 4, 0.1).cells: (
                "Machines 1 and 2 are already in different cells, so their pair is deferred."
            ),
        },
        measure=partial(as_design, shop=_SHOP, n_cells=4),
    ),
    "1.b": Prediction(
        "What are the natural cells after that rise?",
        ["All machines fall into one cell.", "There are two cells.", "The same three cells."],
        lambda design: design.n_cells - 1,
        "C ignores quantities, but H rises for the pair (1, 2) and falls for all others. Machines "
        "1 and 2 start the first cell, and the rest join it one by one. This is called chaining.",
    ),
}

"""The questions of notebook 1, the worked example."""

from itertools import pairwise
from typing import Any

import cellkit as ck

from .answers import as_design
from .questions import Exercise, Prediction, shops


def _sum(term: str) -> float:
    return ck.similarity_terms(ck.example(), 3, 4).eval(term).sum()


def _handling(above: str = "q * n", below: str = "q * b") -> float:
    return _sum(above) / _sum(below)


def _one_way(source: str, target: str) -> float:
    shop = ck.example()
    return _handling() * shop.flow.loc[source, target] / (shop.flow + shop.flow.T).loc["3", "4"]


def _on_the_board(cells: Any) -> float | None:
    design = as_design(cells, ck.example(), 3)
    if max(design.sizes) > 3:
        raise ck.InputError("Keep to three cells of at most three machines.")
    return design.moves


def _moves(shop: ck.Shop, cells: Any) -> float:
    return ck.evaluate(shop, cells).moves or 0


def _first_mate(design: ck.Design) -> int:
    mates = [{*pair} - {"4"} for pair in design.trace["pair"] if "4" in pair]
    return [mates[:1] == [{"6"}], mates[:1] == [{"3"}], True].index(True)


def _pieces_forgotten(shop: ck.Shop, cells: Any) -> int:
    steps = [set(step) for route in (shop.routings or {}).values() for step in pairwise(route)]
    return sum(not any(step <= set(cell) for cell in cells) for step in steps)


QUESTIONS = {
    "1.1": Exercise(
        lambda: ck.minimize_moves(ck.example(), 3, max_size=3),
        "Fewer moves are possible. Which thick line between cells could you bring inside one?",
        {"That only equals the paper. Move a machine first.": ck.paper.table5},
        measure=_on_the_board,
    ),
    "1.2": Exercise(
        _handling,
        "Which routings have 3 and 4 side by side? Divide their quantities by the whole shop's, "
        "and keep three decimals.",
        {
            "Steps from 4 to 3 count too.": lambda: _one_way("3", "4"),
            "Steps from 3 to 4 count too.": lambda: _one_way("4", "3"),
            "Weigh each part by its quantity.": lambda: _handling("n", "b"),
            "The paper prints it so, but divide only once.": lambda: _handling() / _sum("q * b"),
            "Divide by a sum over all parts of the shop.": lambda: _handling(below="q*b * (X + Y)"),
            "That is the upper sum. Now divide.": lambda: _sum("q * n"),
            "The lower sum takes in the other parts too.": lambda: _handling(below="q * n"),
            "That is C. H counts pieces.": lambda: _handling("X", "X + Y"),
        },
    ),
    "1.3": Exercise(
        _moves,
        "Add a part's quantity once for each of its steps whose ends lie in different cells.",
        {
            "Every piece makes the trip: weigh each step by its quantity.": _pieces_forgotten,
            "Each step counts once.": lambda shop, cells: 2 * _moves(shop, cells),
            "Steps inside a cell do not count.": lambda shop, cells: shop.moves,
        },
        tries=lambda: [
            (shop, [*map(list, ck.form_cells(shop, n).cells)]) for shop in shops() for n in (3, 2)
        ],
    ),
    "1.a": Prediction(
        "From the heatmap: with which machine will machine 4 first share a cell?",
        ["With machine 6.", "With machine 3.", "With another machine."],
        _first_mate,
        "Pair (3, 4) is a little more similar than (4, 6), so it comes first, and 4 joins the cell "
        "that 2 and 3 have started. Machine 6 follows it there.",
    ),
    "1.b": Prediction(
        "What are the natural cells after that rise?",
        ["All machines fall into one cell.", "There are two cells.", "The same three cells."],
        lambda design: design.n_cells - 1,
        "C ignores quantities, but H rises for the pair (1, 2) and falls for all others. Machines "
        "1 and 2 start the first cell, and the rest join it one by one. This is called chaining.",
    ),
}

"""The questions of notebook 5, the best possible cells."""

from functools import partial

import cellkit as ck

from .. import Exercise, Prediction
from . import shops

_SHOP = ck.example()


def _bound(shop: ck.Shop, max_size: int, both_ways: bool = True) -> float:
    traffic = shop.flow + shop.flow.T if both_ways else shop.flow
    crossing = [row.sum() - row.nlargest(max_size - 1).sum() for _, row in traffic.iterrows()]
    return sum(crossing) / 2


QUESTIONS = {
    "5.a": Prediction(
        "What sizes will the four cells with the fewest moves have?",
        ["About five machines each.", "Two large and two small.", "One giant and three tiny."],
        # The choices have three or more, two, and fewer cells of over two machines.
        lambda design: min(2, max(0, 3 - sum(size > 2 for size in design.sizes))),
        "Every border between cells costs moves. So the search sets three machines with little "
        "traffic apart, and leaves the rest of the shop as it was. That has the fewest moves, but "
        "nobody would call it four cells.",
    ),
    "5.1": Exercise(
        ck.minimize_moves(_SHOP, 3).moves,
        "Ask minimize_moves for three cells of ck.example(), and give the moves.",
        {
            ck.paper.table5().moves: "That is Table 5. May a cell hold a single machine?",
            ck.minimize_moves(_SHOP, 3, max_size=3).moves: (
                "That was the board's best. Here a cell may have any size."
            ),
            ck.form_cells(_SHOP, 3, 0.1).moves: "That is LCC's best. Search all designs.",
        },
        measure=lambda answer: getattr(answer, "moves", answer),
    ),
    "5.2": Exercise(
        _bound,
        "Work out the traffic inside the function. For each machine, add up its traffic with all "
        "but its busiest neighbours.",
        {
            lambda s, size: 2 * _bound(s, size): "Each move is counted from both of its ends.",
            lambda s, size: _bound(s, size + 1): "A machine takes up one place in its own cell.",
            partial(_bound, both_ways=False): "Traffic runs in both directions.",
        },
        # A half may rightly be rounded either way, which `same` forgives only in larger numbers.
        tries=[(s, n) for s in shops() for n in (2, 3) if _bound(s, n) > 10],
    ),
}

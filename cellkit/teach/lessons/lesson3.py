"""The questions of notebook 3, the comparison study."""

from functools import partial
from typing import Any

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_cells, as_items
from . import machine_pairs


def _rival(shop: ck.Shop, i: str, j: str, above: str = "q * (X + n)", rest: str = "q * Y") -> float:
    terms = ck.similarity_terms(shop, i, j)
    return terms.eval(above).sum() / terms.eval(f"{above} + {rest}").sum()


def _blend(shop: ck.Shop, i: str, j: str, weight: float) -> float:
    return weight * ck.similarity(shop, "commonality").loc[i, j] + (1 - weight) * _rival(shop, i, j)


def _cases(sign: str) -> int:
    return len(ck.paper.table7().query(f"weighted {sign} gupta_seifoddini"))


def _as_shop(answer: Any) -> ck.Shop:
    if isinstance(answer, ck.Shop):
        return answer
    routings = map(as_items, answer.values()) if isinstance(answer, dict) else as_cells(answer)
    return ck.Shop.from_routings(dict(enumerate(routings)))


def _three_beat_two(answer: Any) -> bool:
    shop = _as_shop(answer)
    if len(shop.machines) != 6:
        raise ck.InputError(f"The question asks for 6 machines, not {len(shop.machines)}.")
    three_cells = ck.minimize_moves(shop, 3, max_size=2).moves or 0
    two_cells = ck.minimize_moves(shop, 2, max_size=3).moves or 0
    return three_cells < two_cells


QUESTIONS = {
    "3.1": Exercise(
        _rival,
        "Work out both sums over all parts first, and divide once at the end.",
        {
            partial(_rival, above="X + n", rest="Y"): "Weigh each part by its quantity.",
            partial(_rival, above="q * X"): "The steps n count too, above and below.",
        },
        tries=machine_pairs(),
    ),
    "3.2": Exercise(
        _cases("<"),
        "Count the rows in which the column weighted is below gupta_seifoddini.",
        {
            _cases("<="): "That gives the paper's 80%. Is a tie a win?",
            _cases("<") / len(ck.paper.table7()): "That is the right share. How many cases is it?",
            _cases(">"): "Fewer moves are better.",
        },
    ),
    "3.3": Exercise(
        lambda: {part: [part, part + 3] for part in (1, 2, 3)},
        "Two cells still do as well. What work would fit cells of two, and no cells of three?",
        measure=_three_beat_two,
    ),
    "3.4": Exercise(
        _blend,
        "Multiply the commonality by the weight, and the rival by what is left of 1. Add the two.",
        {lambda shop, i, j, w: _blend(shop, i, j, 1 - w): "The weight multiplies C, not GS."},
        tries=[(*pair, weight) for pair in machine_pairs()[:6] for weight in (0.2, 1)],
    ),
    "3.a": Prediction(
        "Give the weighted method one try, at weight 0.5. How does it do against GS?",
        ["It wins more often than it loses.", "It loses more often than it wins."],
        lambda score: score["better"] < score["worse"],
        "At density 0.2, weight 0.5 alone wins {0[better]:.0f}% of the cases and loses "
        "{0[worse]:.0f}%. Weight 0.9 does worse still, and only 0.1 beats GS. So the lead "
        "comes from the lowest weight, and from having three tries against one.",
    ),
    "3.b": Prediction(
        "By LCC, which weight finds the planted cells more often?",
        ["Weight 0.1, which follows heavy traffic.", "Weight 0.9, which follows shared parts."],
        lambda found: found["LCC, weight 0.9"].mean() > found["LCC, weight 0.1"].mean(),
        "That is the reverse of the ranking by moves. Following heavy traffic saves moves, but "
        "shared parts are the better sign of true cells, especially with average linkage. When "
        "half of the work is stray, no method finds them.",
    ),
}

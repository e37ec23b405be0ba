"""The questions of notebook 4, the other methods."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations
from typing import Any

import cellkit as ck

from .questions import Exercise, Prediction, shops


def _wei_kern(shop: ck.Shop, i: str, j: str, less: int = 1, idle: Iterable[int] = (0,)) -> int:
    visited = shop.incidence.loc[i] + shop.incidence.loc[j]
    return (len(visited) - less) * (visited == 2).sum() + visited.isin(idle).sum()


def _sorted_rows(value: Callable[[list[int]], Any]) -> list[str]:
    shop = ck.example()
    return sorted(shop.machines, key=lambda m: value(shop.incidence.loc[m].tolist()), reverse=True)


def _exceptions(shop: ck.Shop, cells: Any, ones: Any = set, count: Any = int) -> int:
    routes = map(ones, (shop.routings or {}).values())
    return sum(count(min(sum(m not in cell for m in route) for cell in cells)) for route in routes)


QUESTIONS = {
    "4.a": Prediction(
        "Which linkage makes the largest cell?",
        ["Single linkage.", "Average linkage.", "Complete linkage."],
        lambda largest: largest.loc[4, ["single", "average", "complete"]].argmax(),
        "Single linkage needs only one good pair, and a large cell has more pairs to offer. So it "
        "grows link by link, until it holds machines with nothing in common. This is chaining. "
        "LCC uses the very same links, but puts off those that merge two cells, which delays it.",
    ),
    "4.1": Exercise(
        _wei_kern,
        "Count the parts that visit both machines, and those that visit neither.",
        {
            "A part that visits neither machine counts too.": partial(_wei_kern, idle=()),
            "A shared part is worth one less than that.": partial(_wei_kern, less=0),
            "A part on just one of the two adds nothing.": partial(_wei_kern, idle=(0, 1)),
        },
        tries=lambda: [(s, *pair) for s in shops() for pair in combinations(s.machines[:3], 2)],
    ),
    "4.2": Exercise(
        lambda: _sorted_rows(list),
        "List all seven machines. Of two rows, the one with a 1 where they first differ is larger.",
        {
            "The largest goes on top.": lambda: _sorted_rows(list)[::-1],
            "The leftmost digit is worth most.": lambda: _sorted_rows(lambda row: row[::-1]),
            "It is where the ones stand that counts, not how many.": lambda: _sorted_rows(sum),
            "That is the order at the very end. Sort the rows only once.": lambda: (
                ck.form_cells(ck.example(), method="roc").trace["machines"].iloc[-1]
            ),
        },
    ),
    "4.b": Prediction(
        "The shop and the vigilance stay the same. What do new orders of the machines give?",
        ["The same cells.", "Other cells, but just as many.", "Even another number of cells."],
        lambda runs: max(2 * (runs["cells"].nunique() > 1), runs["efficacy"].nunique() > 1),
        "The first machines set the templates, a template can only shrink, and no machine is ever "
        "moved again. So the cells depend on what the machines happen to be called.",
    ),
    "4.3": Exercise(
        _exceptions,
        "For each part, count its machines outside the cell that has most of them, and add up.",
        {
            "A machine counts once, however often the part visits it.": partial(
                _exceptions, ones=list
            ),
            "That counts parts, and one part can have several.": partial(_exceptions, count=bool),
            "That counts the ones inside the blocks.": lambda shop, cells: (
                shop.incidence.sum().sum() - _exceptions(shop, cells)
            ),
        },
        tries=lambda: [(s, ck.form_cells(s, n).cells) for s in shops() for n in (2, 3)],
    ),
}

"""The questions of notebook 4, the other methods."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pandas as pd

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_order
from . import machine_pairs, shops_with_cells


def _wei_kern(shop: ck.Shop, i: str, j: str, less: int = 1, idle: Iterable[int] = (0,)) -> int:
    """Wei and Kern's score. Other values of `less` and `idle` make the usual mistakes."""
    visited = shop.incidence.loc[i] + shop.incidence.loc[j]
    both = (visited == 2).sum()
    neither = visited.isin(idle).sum()
    return (len(shop.parts) - less) * both + neither


def _sorted_rows(value: Callable[[list[int]], Any]) -> list[str]:
    """The paper's machines, sorted by a value of their rows, with the largest first."""
    rows = ck.example().incidence.T
    return sorted(rows, key=lambda machine: value(list(rows[machine])), reverse=True)


def _exceptions(shop: ck.Shop, cells: Any, measure: str = "exceptional_elements") -> float:
    return ck.evaluate(shop, cells, assign="machines").blocks[measure]


def _visits_outside(shop: Any, cells: Any) -> int:
    """The operations outside the cell that suits each part best."""
    return sum(
        min(sum(machine not in cell for machine in routing) for cell in cells)
        for routing in shop.routings.values()
    )


def _what_changes(runs: pd.DataFrame) -> int:
    if runs["cells"].nunique() > 1:
        return 2
    return 1 if runs["efficacy"].nunique() > 1 else 0


QUESTIONS = {
    "4.a": Prediction(
        "Which linkage makes the largest cell?",
        ["Single linkage.", "Average linkage.", "Complete linkage."],
        lambda largest: largest.loc[4, ["single", "average", "complete"]].argmax(),
        "Single linkage needs only one good pair, and a large cell has more pairs to offer. So it "
        "grows link by link, until it holds machines with nothing in common. This is chaining. "
        "LCC uses the same links, but it chains later, because it defers those that merge cells.",
    ),
    "4.1": Exercise(
        _wei_kern,
        "Count the parts that visit both machines, and those that visit neither.",
        {
            partial(_wei_kern, idle=()): "A part that visits neither machine counts too.",
            partial(_wei_kern, less=0): "A shared part is worth one less than that.",
            partial(_wei_kern, idle=(0, 1)): "A part on just one of the two adds nothing.",
        },
        tries=machine_pairs(),
    ),
    "4.2": Exercise(
        lambda: _sorted_rows(list),
        "Find the first place where two rows differ. The row that has a 1 there is the larger.",
        {
            (lambda: _sorted_rows(list)[::-1]): "The largest goes on top.",
            (lambda: _sorted_rows(lambda row: row[::-1])): "The leftmost digit is worth most.",
            (lambda: _sorted_rows(sum)): "The positions of the ones matter, not their number.",
            (lambda: ck.form_cells(ck.example(), method="roc").trace["machines"].iloc[-1]): (
                "That is the order at the very end. Sort the rows only once."
            ),
        },
        measure=lambda order: as_order(order, ck.example().machines),
    ),
    "4.b": Prediction(
        "The shop and the vigilance stay the same. What do new orders of the machines give?",
        ["The same cells.", "Other cells, but just as many.", "Even another number of cells."],
        _what_changes,
        "The first machines set the templates, a template can only shrink, and no machine is ever "
        "moved again. So the cells depend on what the machines happen to be called.",
    ),
    "4.3": Exercise(
        _exceptions,
        "For each part, count its machines outside the cell that has most of them, and add up.",
        {
            _visits_outside: "A machine counts once, however often the part visits it.",
            partial(_exceptions, measure="exceptional_parts"): (
                "That counts parts, and one part can have several."
            ),
            (lambda shop, cells: shop.incidence.sum().sum() - _exceptions(shop, cells)): (
                "That counts the ones inside the blocks."
            ),
        },
        tries=shops_with_cells(),
    ),
}

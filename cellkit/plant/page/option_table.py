"""Several sets of cells side by side, by what their cells own."""

from collections.abc import Mapping

from ...wording import amount, listing
from ..advice.verdicts import percent
from .controls import paragraph, table
from .options import Option

_VERDICTS = {"cells": "yes", "some": "in part", "none": "no"}
_RECOMMENDED = (
    "A cell is not recommended if it is too small or too large, if it works mostly for other "
    "cells' parts, or if it does so much of the work that it is the job shop under another name."
)


def option_table(options: Mapping[str, Option], with_cost: bool = False) -> str:
    """A row for each option, under the name that `options` gives it."""
    rows = [{"Choice": name, **_facts(option, with_cost)} for name, option in options.items()]
    html = table(list(rows[0]), [list(facts.values()) for facts in rows])
    if all(option.advice.cell_table["recommended"].all() for option in options.values()):
        return html
    return html + paragraph(_RECOMMENDED)


def _facts(option: Option, with_cost: bool) -> dict[str, str]:
    advice = option.advice
    sizes = [str(size) for size in sorted(advice.cell_table["size"], reverse=True)]
    facts = {
        "Worth forming": _VERDICTS[advice.verdict],
        "Made in one recommended cell": percent(advice.in_recommended_cells),
        "Made in any one cell": percent(advice.in_one_cell),
        "Machines in each cell": listing(sizes) or "no cells",
    }
    if advice.moves is not None:
        share = percent(advice.moves.share("crossing"))
        facts["Moves across a border"] = f"{amount(advice.moves.crossing)} ({share})"
    if with_cost:
        facts["Cost"] = amount(option.plan.spent if option.plan else 0)
    return facts

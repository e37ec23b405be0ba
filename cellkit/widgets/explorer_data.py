"""What the explorer shows of a design and of its sweep, as data for its figures and as HTML."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from ..compare.sweep import Sweep
from ..display import escape
from ..method.coefficients import commonality, handling
from ..method.design import Design
from ..method.lcc import all_pairs
from ..wording import amount, listing, short
from .walkthrough.state import MAX_MACHINES

# Besides the pairs that matter at the present weight, the chart has lines for this many of the most
# similar. That is every pair of a shop with 15 machines.
_BACKGROUND_LINES = 105

_NAME_LETTERS = 24  # of a machine in a sentence

_BLOCK_MEASURES = {
    "exceptional_elements": "exceptional elements",
    "voids": "voids",
    "grouping_efficacy": "grouping efficacy",
}

Pair = tuple[str, str]


class Crossing(NamedTuple):
    """The weight at which one pair overtook another, as the weight rose or fell."""

    weight: float
    ahead: Pair
    behind: Pair
    side: str  # "Above" or "Below": where the weight is now

    def html(self) -> str:
        """The crossing as a sentence."""
        event = f"{_pair_name(self.ahead)} has overtaken {_pair_name(self.behind)}"
        return f"{self.side} weight {self.weight:.3g}, <b>{escape(event)}</b>."


def crossing_into(sweep: Sweep, index: int, came_from: float) -> Crossing | None:
    """The last crossing on the way from the weight `came_from` into the interval at `index`."""
    spans = sweep.spans
    if came_from >= spans[index].high and index + 1 < len(spans):
        upper = sweep.breakpoints.iloc[index]
        return Crossing(upper["weight"], upper["falling"], upper["rising"], "Below")
    if came_from <= spans[index].low and index > 0:
        lower = sweep.breakpoints.iloc[index - 1]
        return Crossing(lower["weight"], lower["rising"], lower["falling"], "Above")
    return None


def chart_data(design: Design, sweep: Sweep, crossing: Crossing | None) -> dict[str, Any]:
    """The settings of `weightChart`, in `walkthrough/web/figures/weight_chart.js`."""
    machines = design.shop.machines
    c = commonality(design.shop.arrays).value()
    h = handling(design.shop.arrays).value()
    merges = (design.merges or ())[: len(machines) - design.n_cells]
    links = {(merge.i, merge.j) for merge in merges}

    first, second = all_pairs(len(machines))
    highest = np.argsort(-(c + h)[first, second], kind="stable")[:_BACKGROUND_LINES]
    drawn = links | set(zip(first[highest].tolist(), second[highest].tolist(), strict=True))
    marked: dict[str, Any] | None = None
    if crossing:
        marked = {"weight": crossing.weight}
        for role, names in ("ahead", crossing.ahead), ("behind", crossing.behind):
            i, j = map(machines.index, names)
            marked[role] = {"i": i, "j": j}
            drawn.add((i, j))

    def line(i: int, j: int) -> dict[str, Any]:
        cell = int(design.machine_cell[i]) if (i, j) in links else None
        return {"i": i, "j": j, "c": float(c[i, j]), "h": float(h[i, j]), "cell": cell}

    return {
        "machines": list(machines),
        "pairs": [line(i, j) for i, j in sorted(drawn)],
        "spans": [
            {"low": float(span.low), "high": float(span.high), "moves": float(span.moves)}
            for span in sweep.spans
        ],
        "moves": float(design.moves or 0),
        "crossing": marked,
        # Straight lines teach best, and only a large shop's crossings crowd too near to 0 for them.
        "logFloor": sweep.log_floor if len(machines) > MAX_MACHINES else None,
    }


def matrix_data(design: Design, moved: Collection[str]) -> dict[str, Any]:
    """The settings of `matrixFigure`, in `walkthrough/web/figures/matrix.js`."""
    shop = design.shop
    routings = np.split(shop.arrays.machine, shop.arrays.starts[1:-1])
    parts = [
        {"name": name, "routing": routing.tolist()}
        for name, routing in zip(shop.parts, routings, strict=True)
    ]
    return {
        "shop": {"machines": list(shop.machines), "parts": parts},
        "cell": design.machine_cell.tolist(),
        "family": design.part_cell.tolist(),
        "litRows": [shop.machines.index(name) for name in moved],
    }


def measures_html(design: Design, pinned: Design | None) -> str:
    """The measures of a design in a row, each with that of the pinned design below it."""
    theirs = _measures(pinned) if pinned else {}
    tiles = []
    for name, value in _measures(design).items():
        beside = f"<i>pinned: {escape(theirs[name])}</i>" if pinned else ""
        tiles.append(f"<div>{name} <b>{escape(value)}</b> {beside}</div>")
    return f'<div class="measures">{"".join(tiles)}</div>'


def _measures(design: Design) -> dict[str, str]:
    weight = design.settings.get("weight")
    measures = {
        "weight": "none" if weight is None else f"{weight:.4g}",
        "inter-cell moves": "no routings" if design.moves is None else amount(design.moves),
        "cell sizes": listing([str(size) for size in design.sizes], 4),
    }
    for key, name in _BLOCK_MEASURES.items():
        measures[name] = amount(round(design.blocks[key], 3))
    return measures


def _pair_name(pair: Pair) -> str:
    return "(" + ", ".join(short(name, _NAME_LETTERS) for name in pair) + ")"

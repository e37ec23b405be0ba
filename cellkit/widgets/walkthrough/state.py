"""What Python hands to the walkthrough's front end, and the shop that comes back from it."""

from typing import Any

import numpy as np

from ... import paper
from ...arguments import choice, number
from ...display import ALERT_COLOR, cell_color
from ...errors import InputError
from ...messages import Call, Do
from ...method.formation import cell_count
from ...shop.shop import Shop, check_shop
from ...wording import counted

# Beyond these sizes, the tables cannot be read on one screen.
MAX_MACHINES = 15
MAX_PARTS = 30

# In the order of the lecture. Each is defined in `web/scenes/`.
SCENES = (
    "question",
    "shop",
    "matrix",
    "similarity",
    "cells",
    "fewer",
    "more",
    "families",
    "blocks",
    "weight",
)

_PAPERS_WEIGHT = 0.5  # of the printed Table 4
_COLOR_COUNT = 10  # after which the colours of cells repeat

Json = dict[str, Any]


def walkthrough_state(
    shop: Shop,
    weight: float,
    n_cells: int | None,
    scene: str,
    scenes: tuple[str, ...] = SCENES,
) -> Json:
    """The checked settings, under the names that the front end's model has for them.

    Args:
        shop: The shop that the walkthrough begins with.
        weight: The weight that it begins with.
        n_cells: The number of cells, or None for the natural number.
        scene: The scene that it opens at.
        scenes: The scenes that it offers.
    """
    check_fits(shop)
    setup = {
        **colors(),
        "scenes": list(scenes),
        "limits": {"machines": MAX_MACHINES, "parts": MAX_PARTS},
        "paper": _printed_tables(),
    }
    return {
        "weight": number(weight, "weight", 0, 1),
        "n_cells": cell_count(shop, n_cells),
        "scene": choice(scene, "scene", scenes),
        "_shop": as_typed(shop),
        "_given": as_typed(shop),
        "_setup": setup,
    }


def colors() -> Json:
    """The colours of the cells, and of work that leaves its cell."""
    return {"colors": [cell_color(index) for index in range(_COLOR_COUNT)], "alert": ALERT_COLOR}


def fits(shop: Shop) -> bool:
    """Whether a shop is small enough for the walkthrough."""
    return len(shop.machines) <= MAX_MACHINES and len(shop.parts) <= MAX_PARTS


def check_fits(shop: Shop) -> None:
    """Refuse anything but a shop that is small enough for the walkthrough."""
    check_shop(shop)
    if not fits(shop):
        raise InputError(
            f"The shop has {counted(len(shop.machines), 'machine')} and "
            f"{counted(len(shop.parts), 'part')}, but the walkthrough can show only "
            f"{MAX_MACHINES} machines and {MAX_PARTS} parts on one screen.",
            Do("Take a smaller part of the shop, or use the explorer, which has no such limit."),
            Call("ck.widgets.Explorer(shop)", purpose="to open the explorer in a notebook"),
        )


def as_typed(shop: Shop) -> Json:
    """A shop as Tables 1 and 2 show it: by name, with each part's first route."""
    operations = shop.arrays
    parts = []
    for position, name in enumerate(shop.parts):
        visited = operations.machine[operations.part == position]
        routing = [shop.machines[machine] for machine in visited]
        quantity = float(operations.quantity[position])
        parts.append({"name": name, "quantity": quantity, "routing": routing})
    visits = np.bincount(operations.machine, minlength=len(shop.machines))
    return {
        "parts": parts,
        "idle": [shop.machines[machine] for machine in np.flatnonzero(visits == 0)],
        "ordered": operations.ordered,
        "hasAlternatives": bool(shop.routes.has_choice),
    }


def from_typed(typed: Json) -> Shop:
    """The shop that Tables 1 and 2 show."""
    routings = {part["name"]: part["routing"] for part in typed["parts"]}
    quantities = {part["name"]: part["quantity"] for part in typed["parts"]}
    shop = Shop.from_routings(routings, quantities, typed["idle"])
    return shop if typed["ordered"] else Shop.from_matrix(shop.incidence, quantities)


def _printed_tables() -> Json:
    """The paper's example and its printed results, for the scenes to compare with."""
    printed = paper.table5()
    return {
        "shop": as_typed(printed.shop),
        "weight": _PAPERS_WEIGHT,
        "similarity": paper.table4().to_numpy().tolist(),
        "cell": printed.machine_cell.tolist(),
        "family": printed.part_cell.tolist(),
    }

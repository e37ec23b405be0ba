"""The walkthrough of the paper's Tables 1 to 6, as HTML that needs neither Python nor a network.

`web/` holds the front end, which the notebook's widgets use too; begin with `web/walkthrough.js`.
It works everything out by itself, from the state that this module hands to it.
"""

import numpy as np

from ... import paper
from ...arguments import FilePath, Record, choice, number
from ...errors import InputError
from ...messages import Call
from ...method.formation import cell_count, form_cells
from ...shop.names import Names
from ...shop.shop import Shop, check_shop
from ...wording import counted
from ..bundle import embedded, read, styles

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

ENTRY = "walkthrough/web/walkthrough.js"
FIGURE_STYLES = [
    f"walkthrough/web/styles/{name}.css" for name in ("base", "figures", "tables", "drawings")
]
STYLE = styles(*FIGURE_STYLES, "walkthrough/web/styles/frame.css")


def write_walkthrough(
    path: FilePath,
    shop: Shop | None = None,
    weight: float = 0.5,
    *,
    n_cells: int | None = None,
    overwrite: bool = False,
) -> None:
    """Save the walkthrough as one HTML file, which needs neither Python nor a network.

    Everything in it can still be edited, as in `ck.widgets.Walkthrough`.

    Args:
        path: The file to write. Its name must end in .html.
        shop: A shop of up to 15 machines and 30 parts. The default is the paper's example.
        weight: The weight of commonality to begin with, from 0 to 1.
        n_cells: The number of cells to begin with. The default is the natural number.
        overwrite: Whether to replace a file that cellkit did not write, or that was saved again.
    """
    from ...files.writing import write_file  # loaded only when it is needed

    walkthrough = fragment(fitting_shop(shop), weight, n_cells)
    page = read("walkthrough/web/page.html").replace("<!-- the walkthrough -->", walkthrough)
    write_file(path, page.encode(), (".html", ".htm"), overwrite)


def fragment(
    shop: Shop,
    weight: float = 0.5,
    n_cells: int | None = None,
    scene: str = "question",
    scenes: Names = SCENES,
) -> str:
    """The walkthrough as a piece of HTML, which opens at `scene` and offers `scenes`."""
    summary = form_cells(shop, n_cells, weight).outline().html()
    return embedded(ENTRY, STYLE, model_state(shop, weight, n_cells, scene, scenes), summary)


def model_state(
    shop: Shop, weight: float, n_cells: int | None, scene: str, scenes: Names = SCENES
) -> Record:
    """The checked settings, under the names that the front end's model has for them."""
    printed = paper.table5()
    setup = {
        "scenes": scenes,
        "limits": {"machines": MAX_MACHINES, "parts": MAX_PARTS},
        "paper": {
            "shop": as_typed(printed.shop),
            "weight": 0.5,
            "similarity": paper.table4().to_numpy().tolist(),
            "cell": printed.machine_cell.tolist(),
            "family": printed.part_cell.tolist(),
        },
    }
    typed = as_typed(shop)
    return {
        "weight": number(weight, "weight", 0, 1),
        "n_cells": cell_count(shop, n_cells),
        "scene": choice(scene, "scene", scenes),
        "_shop": typed,
        "_given": typed,
        "_setup": setup,
    }


def fits(shop: Shop) -> bool:
    """Whether a shop is small enough for the walkthrough."""
    return len(shop.machines) <= MAX_MACHINES and len(shop.parts) <= MAX_PARTS


def fitting_shop(shop: Shop | None) -> Shop:
    """The argument `shop`, which must fit on one screen. None stands for the paper's example."""
    if shop is None:
        return paper.example()
    check_shop(shop)
    if not fits(shop):
        raise InputError(
            f"The shop has {counted(len(shop.machines), 'machine')} and "
            f"{counted(len(shop.parts), 'part')}, but the paper's tables fit on one screen only "
            f"for up to {MAX_MACHINES} machines and {MAX_PARTS} parts.",
            "Take a smaller part of the shop, or use the explorer, which has no such limit.",
            Call("ck.widgets.Explorer(shop)", purpose="to open the explorer in a notebook"),
        )
    return shop


def as_typed(shop: Shop) -> Record:
    """A shop as Tables 1 and 2 show it: by name, with each part's first route."""
    operations = shop.arrays
    visited = np.array(shop.machines, dtype=object)[operations.machine]
    parts = [
        {"name": name, "quantity": quantity, "routing": visited[operations.part == k].tolist()}
        for k, (name, quantity) in enumerate(shop.quantities.items())
    ]
    return {
        "parts": parts,
        "idle": [machine for machine in shop.machines if machine not in visited],
        "ordered": operations.ordered,
        "hasAlternatives": bool(shop.routes.has_choice),
    }


def from_typed(typed: Record) -> Shop:
    """The shop that Tables 1 and 2 show."""
    routings = {part["name"]: part["routing"] for part in typed["parts"]}
    quantities = {part["name"]: part["quantity"] for part in typed["parts"]}
    shop = Shop.from_routings(routings, quantities, typed["idle"])
    return shop if typed["ordered"] else Shop.from_matrix(shop.incidence, quantities)

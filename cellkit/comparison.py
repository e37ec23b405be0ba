"""Tables that set designs side by side, and that show where a design's moves come from."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from .design import Design, check_design
from .errors import InputError
from .names import as_list, listing, selected
from .shop import need_routings


def compare(designs: Mapping[str, Design] | Iterable[Design]) -> pd.DataFrame:
    """Designs side by side on cell sizes and every measure. A dict's keys name the columns.

    >>> import cellkit as ck
    >>> designs = [ck.form_cells(ck.example(), 3, method=m) for m in ("lcc", "average")]
    >>> ck.compare(designs).loc["inter_cell_moves"].to_dict()
    {'lcc': 2803, 'average': 2572}
    """
    given = as_list(designs.values() if isinstance(designs, Mapping) else designs, "designs", "[a]")
    if not given:
        raise InputError("designs is empty. Give at least one design.")
    columns = {}
    for index, design in enumerate(given):
        check_design(design, f"Item {index + 1} of designs")
        name = list(designs)[index] if isinstance(designs, Mapping) else design.method
        sizes = listing([str(size) for size in sorted(design.sizes, reverse=True)])
        shape = {"cells": design.n_cells, "sizes": sizes, "largest_cell": max(design.sizes)}
        columns[f"{name} ({index + 1})" if name in columns else name] = pd.Series(
            {**shape, **design.measures()}, dtype=object
        )
    return pd.DataFrame(columns)


def shared_machines(design: Design) -> pd.DataFrame:
    """Machines by the inter-cell moves that start or end at them, most first.

    A move has two ends, so `share` adds up to 2. A machine that most parts and most cells use is
    one to duplicate, or to set aside with `shop.without`.
    """
    check_design(design)
    need_routings(design.shop, "shared_machines")
    ops, cell = design.shop._ops, design._cell
    crossing = ops.traffic * (cell[:, None] != cell)
    machine, part = ops.ones
    served = np.unique(machine * design.n_cells + design._family[part]) // design.n_cells
    columns = {
        "cell": cell + 1,
        "inter_cell_moves": ops.totals(crossing.sum(axis=1)),
        "parts": np.bincount(machine, minlength=ops.n_machines),
        "families": np.bincount(served, minlength=ops.n_machines),
    }
    return _ranked(design, columns, pd.Index(design.shop.machines, name="machine"))


def traveling_parts(design: Design) -> pd.DataFrame:
    """Parts by the inter-cell moves that they cause, most first."""
    check_design(design)
    need_routings(design.shop, "traveling_parts")
    ops, cell = design.shop._ops, design._cell
    part, source, target = ops.steps
    crossings = np.bincount(part[cell[source] != cell[target]], minlength=ops.n_parts)
    columns = {
        "cell": design._family + 1,
        "inter_cell_moves": ops.totals(crossings * ops.quantity),
        "quantity": ops.totals(ops.quantity),
        "crossings": crossings,
    }
    return _ranked(design, columns, pd.Index(design.shop.parts, name="part"))


def moved_machines(before: Design, after: Design) -> list[str]:
    """The fewest machines that must change cell to turn one design into the other."""
    overlap = np.zeros((before.n_cells, after.n_cells))
    np.add.at(overlap, (before._cell, after._cell), 1)
    old, new = linear_sum_assignment(overlap, maximize=True)
    becomes = np.full(before.n_cells, -1)
    becomes[old] = new
    return selected(after.shop.machines, becomes[before._cell] != after._cell)


def _ranked(design: Design, columns: Mapping[str, object], index: pd.Index) -> pd.DataFrame:
    table = pd.DataFrame(columns, index)
    table.insert(2, "share", table["inter_cell_moves"] / (design.moves or 1))
    return table.sort_values("inter_cell_moves", ascending=False, kind="stable")

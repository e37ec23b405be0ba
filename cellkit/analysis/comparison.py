"""Tables that set designs side by side, and that show where a design's moves come from."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from ..design.design import Design, check_design
from ..errors import InputError
from ..helpers.wording import listing
from ..shop.names import as_list, selected
from ..shop.operations import Ints
from ..shop.shop import need_routings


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
    ops, cell = design.shop.arrays, design.machine_cell
    crossing = ops.traffic * (cell[:, None] != cell)
    machine, part = ops.ones
    served = np.unique(machine * design.n_cells + design.part_cell[part]) // design.n_cells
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
    ops, cell = design.shop.arrays, design.machine_cell
    part, source, target = ops.steps
    crossings = np.bincount(part[cell[source] != cell[target]], minlength=ops.n_parts)
    columns = {
        "cell": design.part_cell + 1,
        "inter_cell_moves": ops.totals(crossings * ops.quantity),
        "quantity": ops.totals(ops.quantity),
        "crossings": crossings,
    }
    return _ranked(design, columns, pd.Index(design.shop.parts, name="part"))


def agreement(first: Design, second: Design) -> float:
    """How alike two designs' cells are: 1 if the same, about 0 if no more than by chance.

    This is Hubert and Arabie's (1985) adjusted Rand index over pairs of machines.
    """
    check_design(first, "first")
    check_design(second, "second")
    if first.shop.machines != second.shop.machines:
        raise InputError("The two designs have different machines. Give designs of one shop.")
    overlap = _overlap(first.machine_cell, second.machine_cell)
    counts = overlap, overlap.sum(axis=1), overlap.sum(axis=0), overlap.sum()
    both, ours, theirs, pairs = ((n * (n - 1) / 2).sum() for n in counts)
    chance, most = ours * theirs / max(pairs, 1), (ours + theirs) / 2
    return float((both - chance) / (most - chance)) if most > chance else 1.0


def moved_machines(before: Design, after: Design) -> list[str]:
    """The fewest machines that must change cell to turn one design into the other."""
    return selected(
        after.shop.machines,
        renumbered_like(before.machine_cell, after.machine_cell) != before.machine_cell,
    )


def renumbered_like(model: Ints, cell: Ints) -> Ints:
    """The cells of `cell`, numbered to agree with `model` for as many machines as possible."""
    return linear_sum_assignment(_overlap(cell, model), maximize=True)[1][cell]


def _overlap(first: Ints, second: Ints) -> Ints:
    """How many machines each cell of one design shares with each cell of the other."""
    size = max(first.max(), second.max()) + 1
    return np.bincount(first * size + second, minlength=size**2).reshape(size, size)


def _ranked(design: Design, columns: Mapping[str, object], index: pd.Index) -> pd.DataFrame:
    table = pd.DataFrame(columns, index)
    table.insert(2, "share", table["inter_cell_moves"] / (design.moves or 1))
    return table.sort_values("inter_cell_moves", ascending=False, kind="stable")

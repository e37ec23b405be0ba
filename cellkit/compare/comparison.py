"""Tables that set designs side by side, and that show where a design's moves come from."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.special import comb

from ..errors import InputError
from ..method.design import Design, check_design
from ..shop.names import as_list, selected
from ..shop.operations import Floats, Ints, table_of_sums
from ..shop.shop import need_routings
from ..wording import listing


def compare(designs: Mapping[str, Design] | Iterable[Design]) -> pd.DataFrame:
    """Designs side by side on cell sizes and every measure. Each has a column.

    Args:
        designs: A list of designs, or a dict from a name to each design.

    >>> import cellkit as ck
    >>> designs = [ck.form_cells(ck.example(), 3, method=m) for m in ("lcc", "average")]
    >>> ck.compare(designs).loc["inter_cell_moves"].to_dict()
    {'lcc': 2803, 'average': 2572}
    """
    if isinstance(designs, Mapping):
        named = list(designs.items())
    else:
        named = [(getattr(each, "method", ""), each) for each in as_list(designs, "designs", "[a]")]
    if not named:
        raise InputError("`designs` is empty. Give at least one design.")
    columns = {}
    for position, (name, design) in enumerate(named, 1):
        check_design(design, f"Item {position} of designs")
        title = f"{name} ({position})" if name in columns else name
        sizes = listing([*map(str, sorted(design.sizes, reverse=True))])
        shape = {"cells": design.n_cells, "sizes": sizes, "largest_cell": max(design.sizes)}
        columns[title] = pd.Series({**shape, **design.measures()}, dtype=object)
    return pd.DataFrame(columns)


def shared_machines(design: Design) -> pd.DataFrame:
    """Machines by the inter-cell moves that start or end at them, most first.

    A move has two ends, so `share` adds up to 2. A machine that most parts and most cells use is
    one to duplicate, or to share between the cells.

    Args:
        design: A design of a shop with routings.
    """
    check_design(design)
    need_routings(design.shop, "shared_machines")
    ops = design.shop.arrays
    cell = design.machine_cell
    crossing = ops.traffic * (cell[:, None] != cell)
    machine, part = ops.ones
    by_family = table_of_sums((ops.n_machines, design.n_cells), machine, design.part_cell[part])
    columns = {
        "cell": cell + 1,
        "inter_cell_moves": ops.totals(crossing.sum(axis=1)),
        "parts": np.bincount(machine, minlength=ops.n_machines),
        "families": np.count_nonzero(by_family, axis=1),
    }
    return _ranked(design, columns, pd.Index(design.shop.machines, name="machine"))


def traveling_parts(design: Design) -> pd.DataFrame:
    """Parts by the inter-cell moves that they cause, most first.

    Args:
        design: A design of a shop with routings.
    """
    check_design(design)
    need_routings(design.shop, "traveling_parts")
    ops = design.shop.arrays
    crossings = np.bincount(ops.crossing_parts(design.machine_cell), minlength=ops.n_parts)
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

    Args:
        first: A design.
        second: Another design of the same machines.
    """
    check_design(first, "first")
    check_design(second, "second")
    if first.shop.machines != second.shop.machines:
        raise InputError("The two designs have different machines. Give designs of one shop.")
    overlap = _overlap(first.machine_cell, second.machine_cell)
    in_both = _pairs_within(overlap)
    in_first = _pairs_within(overlap.sum(axis=1))
    in_second = _pairs_within(overlap.sum(axis=0))
    by_chance = in_first * in_second / max(_pairs_within(overlap.sum()), 1)
    at_most = (in_first + in_second) / 2
    if at_most <= by_chance:
        return 1.0
    return (in_both - by_chance) / (at_most - by_chance)


def moved_machines(before: Design, after: Design) -> list[str]:
    """The fewest machines that must change cell to turn one design into the other."""
    cell = renumbered_like(before.machine_cell, after.machine_cell)
    return selected(after.shop.machines, cell != before.machine_cell)


def renumbered_like(model: Ints, cell: Ints) -> Ints:
    """The cells of `cell`, numbered to agree with `model` for as many machines as possible."""
    _, new_number = linear_sum_assignment(_overlap(cell, model), maximize=True)
    return new_number[cell]


def _pairs_within(sizes: Floats | float) -> float:
    """How many pairs of machines lie within groups of these sizes."""
    return float(comb(sizes, 2).sum())


def _overlap(first: Ints, second: Ints) -> Floats:
    """How many machines each cell of one design shares with each cell of the other."""
    size = max(first.max(), second.max()) + 1
    return table_of_sums((size, size), first, second)


def _ranked(design: Design, columns: Mapping[str, object], index: pd.Index) -> pd.DataFrame:
    table = pd.DataFrame(columns, index)
    table.insert(2, "share", table["inter_cell_moves"] / (design.moves or 1))
    return table.sort_values("inter_cell_moves", ascending=False, kind="stable")

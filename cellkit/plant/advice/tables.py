"""The facts of a placement as tables, and as a design."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...shop.equipment import SHARED
from ...shop.operations import Ints
from ...wording import listing
from .given import REMAINDER
from .grouping import homes_of
from .placement import NOT_TAKEN, Placement, capacities_of

MAIN_PRODUCTS = 3  # This many products are named for each cell.


def cell_table(placement: Placement, misses: pd.DataFrame, max_size: int) -> pd.DataFrame:
    """One row for each cell: what it has, what it owns, and whether it is recommended."""
    cells = pd.RangeIndex(1, placement.n_cells + 1, name="cell")
    faults = placement.faults(max_size)
    by_cell = stations(placement).reindex(columns=["cell", "load", "utilization"]).groupby("cell")
    missed = misses["cell"].to_numpy(dtype=np.int64)
    columns = {
        "machines": [", ".join(machines_of(placement, cell)) for cell in cells],
        "size": placement.sizes,
        "parts": np.bincount(placement.owner, minlength=len(cells) + 1)[1:],
        "quantity": placement.shop.arrays.totals(placement.owned),
        "share": placement.by_cell(placement.owner, placement.part_shares),
        "main_products": [listing(products(placement, cell), MAIN_PRODUCTS) for cell in cells],
        "own_work": placement.own_work,
        "work_share": placement.work_share,
        "load": by_cell["load"].sum(min_count=1),
        "utilization": by_cell["utilization"].max(),
        "near_misses": np.bincount(missed, minlength=len(cells) + 1)[1:],
        "recommended": np.array([not fault for fault in faults], dtype=bool),
        "fault": faults,
    }
    return pd.DataFrame(columns, cells)


def labels(counts: Mapping[str, int]) -> list[str]:
    """Types with their numbers of machines, as "Saw" or "Mill ×2"."""
    return [name if count == 1 else f"{name} ×{count}" for name, count in counts.items()]


def called(kind: str, name: str) -> str:
    """A name for a sentence. One that is only a number gets its kind, as in "machine 7"."""
    return f"{kind} {name}" if name.isdecimal() else name


def machines_of(placement: Placement, cell: int) -> list[str]:
    """The labels of a cell's machines."""
    return labels(placement.named(placement.machines[:, cell]))


def products(placement: Placement, cell: int) -> list[str]:
    """The products that a cell owns, the largest quantity first. Without products, its parts."""
    shop = placement.shop
    names = shop.part_products or shop.parts
    quantities: dict[str, float] = {}
    for part in np.flatnonzero(placement.owner == cell):
        quantities[names[part]] = quantities.get(names[part], 0) + shop.arrays.quantity[part]
    return sorted(quantities, key=lambda name: -quantities[name])


def stations(placement: Placement) -> pd.DataFrame:
    """Each type in each cell: its machines and, with times, its load. Cell 0 comes last."""
    machine, cell = _stations(placement)
    count = placement.machines[machine, cell]
    names = np.array(placement.shop.machines, dtype=object)
    table = pd.DataFrame({"cell": cell, "machine": names[machine], "count": count})
    if placement.shop.operation_loads is not None:
        capacity = count * capacities_of(placement.shop)[machine]
        table["load"] = placement.loads[machine, cell]
        table["capacity"] = np.where(np.isfinite(capacity), capacity, np.nan)
        table["utilization"] = table["load"] / table["capacity"]
    return table


def places(placement: Placement) -> pd.DataFrame:
    """Where the machines stand: in a cell with a number, shared, or in the remainder."""
    machine, cell = _stations(placement)
    no_cell = np.where(placement.shared[machine], SHARED, REMAINDER).tolist()
    cells = [number or name for number, name in zip(cell.tolist(), no_cell, strict=True)]
    table = stations(placement)[["cell", "machine", "count"]]
    return table.assign(cell=pd.Series(cells, dtype=object))


def operations(placement: Placement) -> pd.DataFrame:
    """Each operation of the routes taken, with its cell."""
    table = placement.shop.operations[["part", "alternative", "step", "machine"]]
    taken = placement.operation_cell != NOT_TAKEN
    return table.assign(cell=placement.operation_cell)[taken].reset_index(drop=True)


def part_table(placement: Placement) -> pd.DataFrame:
    """Each part with its quantity and the cell that owns it."""
    shop = placement.shop
    table = pd.DataFrame({"part": shop.parts})
    if shop.part_products is not None:
        table["product"] = shop.part_products
    return table.assign(quantity=shop.arrays.totals(shop.arrays.quantity), cell=placement.owner)


def near_misses(placement: Placement) -> pd.DataFrame:
    """The parts that one operation keeps out of a cell, the largest quantity first.

    Either the cell lacks the machine, or it has the machine but no time left on it.
    """
    shop = placement.shop
    routes = shop.routes
    homes = homes_of(shop, placement.grouping)
    part = routes.part[routes.route]
    in_cells = placement.done.only(placement.done.cell > 0)
    main_cell = _most_visited(in_cells.part, in_cells.cell, len(shop.parts))
    could_be_owned = homes.is_owned[routes.route]
    home = np.where(could_be_owned, main_cell[part], homes.cell[routes.route])
    is_outside = np.where(
        could_be_owned,
        placement.operation_cell != home,
        placement.machines[routes.machine, home] == 0,
    )
    is_outside &= (placement.operation_cell != NOT_TAKEN) & ~placement.shared[routes.machine]
    is_outside &= (home > 0) & (placement.owner[part] == 0)
    is_only = np.bincount(part[is_outside], minlength=len(shop.parts))[part] == 1
    ops = np.flatnonzero(is_outside & is_only)
    ops = ops[np.argsort(-shop.arrays.quantity[part[ops]], kind="stable")]
    columns = {
        "cell": home[ops],
        "part": np.array(shop.parts, dtype=object)[part[ops]],
        "quantity": shop.arrays.totals(shop.arrays.quantity[part[ops]]),
        "step": routes.step[ops] if shop.arrays.ordered else None,
        "machine": np.array(shop.machines, dtype=object)[routes.machine[ops]],
        "done_in": placement.operation_cell[ops],
    }
    return pd.DataFrame(columns)


def _stations(placement: Placement) -> tuple[Ints, Ints]:
    """The type and the cell of each station: the cells, then the remainder, then the shared."""
    machine, cell = np.nonzero(placement.machines)
    order = np.lexsort((machine, placement.shared[machine], cell, cell == 0))
    return machine[order], cell[order]


def _most_visited(part: Ints, block: Ints, n_parts: int) -> Ints:
    """The block with the most of each part's operations, or -1 for a part that has none."""
    pairs, visits = np.unique(np.column_stack([part, block]), axis=0, return_counts=True)
    order = np.lexsort((-visits, pairs[:, 0]))
    best = pairs[order[np.diff(pairs[order, 0], prepend=-1) > 0]]
    most = np.full(n_parts, -1)
    most[best[:, 0]] = best[:, 1]
    return most

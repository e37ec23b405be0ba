"""What a grouping of machine types is worth: the quantity that its cells own beyond chance.

All values are shares of the shop's quantity. A rating only steers the search. It estimates how
the machines of a type would be divided, and the advice is counted afresh from the routings.
"""

from typing import NamedTuple

import numpy as np

from ....shop.operations import Floats, Ints
from ..grouping import Grouping
from ..placement import station_sums
from ..rules import (
    MAX_WORK_SHARE,
    MIN_OWN_WORK,
    MIN_SIZE,
    ROUNDING,
    Bools,
    Limits,
    needed_by_several,
    ratio,
    sums_by,
)
from .demand import Demand, Unshared

# Even in a plant with true cells, some parts stray into any other cell. So that two cells are not
# joined for the sake of these, a cell's gain counts this much more for each halving of its share
# of the work. Two equal cells are then joined only if that owns about a tenth more.
SMALLNESS_BONUS = 0.16
# A cell must close at least this share of the gap between what chance gives it and all of the
# quantity that passes through it. A slice of a job shop closes almost none.
MIN_BEYOND_CHANCE = 0.25
# A cell must gain this much divided by the number of machines in the shop, or else ENOUGH_GAIN.
MIN_GAIN = 0.3
ENOUGH_GAIN = 0.015
PLACE_COST = 0.00001  # A machine type that adds nothing to a cell is left out of it.
SPLIT_COST = 0.001  # Machines of one type stay together unless parting them gains this much.
SHARING_COST = 0.02  # Sharing a machine type must gain this much,
TRIP_COST = 0.12  # and also this share of the quantity of its main users, who must now travel.
# A type is no service unless this share of the parts that visit it come from outside its main cell.
MIN_OTHER_PARTS = 0.15
# A cell must not take a type on which the rest of the plant depends, such as the only inspection
# station. If more than this share of the quantity must come in for it, the excess is a cost.
MOST_GUESTS = 0.2


class CellSums(NamedTuple):
    """The sums that decide what cells are worth, with one entry or row for each cell."""

    owned: Floats  # the quantity that it owns
    own_work: Floats  # its work for those parts
    work: Floats  # all of its work
    size: Floats  # the machines that it needs
    passing: Floats  # cells × lengths: the quantity that passes through it, as in `Unshared`


class Rating(NamedTuple):
    """A grouping with its value, and with what the search needs to improve it."""

    grouping: Grouping
    value: float
    owned: float  # the quantity that the cells own
    cell_values: Floats
    meets_rules: Bools  # of each cell
    sizes: Floats  # of each cell
    home: Ints  # the cell that has the most of each part's types
    missing: Floats  # how many of each part's unshared types its home lacks
    area: Ints  # each part's home if that has most of its types, or else the number of cells
    own_quantity: Floats  # types × cells: the quantity that the cell owns and that visits the type
    own_share: Floats  # types × cells: the share of the type's work there that is for owned parts

    @property
    def worthwhile(self) -> Grouping:
        """The grouping without the cells that break a rule."""
        return Grouping(self.grouping.stands[:, self.meets_rules], self.grouping.shared)


def rate(demand: Demand, grouping: Grouping, limits: Limits, lenience: float = 0) -> Rating:
    """Rate a grouping.

    Args:
        demand: The parts to be owned.
        grouping: The cells and the shared types. It has at least one cell, which may be empty.
        limits: What the user allows.
        lenience: The share of its gain that a cell keeps if it only just breaks a rule.
    """
    stands, shared = grouping
    n_cells = stands.shape[1]
    unshared = demand.unshared(shared)

    held = demand.visits @ stands.astype(np.float64)
    places = stands.sum(axis=0)
    home = (held - places / (demand.n_types + 1)).argmax(axis=1)  # on a tie, the smaller cell
    missing = unshared.length - held[np.arange(len(home)), home]
    owner = np.where((missing == 0) & (unshared.length > 0), home, n_cells)
    own_quantity = demand.by_type(owner, n_cells, demand.needs.quantity)
    own_work = demand.by_type(owner, n_cells, demand.needs.work) * stands
    owned = sums_by(owner, demand.quantity, n_cells + 1)[:n_cells]

    machines = stands.astype(np.float64)
    if demand.counts.max() > 1:
        own_load = demand.by_type(owner, n_cells, demand.needs.load) * stands
        filled = ratio(own_load, demand.most_load[:, None])
        machines = np.maximum(machines, np.ceil(filled - ROUNDING))
        owned = np.maximum(owned - _lost_to_capacity(demand, filled, machines, own_quantity), 0)
    other_work = _other_work(demand, machines, own_work)
    work = own_work + other_work
    passing = _passing(demand, unshared, owner, other_work)
    sums = CellSums(owned, own_work.sum(axis=0), work.sum(axis=0), machines.sum(axis=0), passing)
    values, meets_rules = cell_values(demand, shared, sums, limits.max_size, lenience)

    splits = places.sum() - stands.any(axis=1).sum()
    costs = PLACE_COST * places.sum() + SPLIT_COST * splits
    area = np.where(2 * missing < unshared.length, home, n_cells)
    costs += _sharing_costs(demand, shared & ~limits.given, area, own_quantity)
    costs += _guest_costs(demand, machines, area)
    return Rating(
        grouping=grouping,
        value=float(values.sum() - costs),
        owned=float(owned.sum()),
        cell_values=values,
        meets_rules=meets_rules,
        sizes=sums.size,
        home=home,
        missing=missing,
        area=area,
        own_quantity=own_quantity,
        own_share=ratio(own_work, work),
    )


def cell_values(
    demand: Demand, shared: Bools, sums: CellSums, max_size: int, lenience: float
) -> tuple[Floats, Bools]:
    """What each cell is worth, and whether it meets the rules.

    A cell with a share f of the work owns a part of n types by chance with a probability of about
    f to the power n, or n - 1 once the part is known to visit it.
    """
    unshared = demand.unshared(shared)
    # Parts that need only one type are owned wherever it stands, so they say nothing about a cell.
    is_longer = unshared.exponents > 0
    share = ratio(sums.passing @ is_longer, demand.quantity @ (unshared.length > 1))
    chance = (sums.passing * np.minimum(share, 1)[:, None] ** unshared.exponents).sum(axis=1)
    halvings = -np.log2(np.clip(share, ROUNDING, 1))
    gain = (sums.owned - chance) * (1 + SMALLNESS_BONUS * halvings)
    beyond_chance = ratio(sums.owned - chance, sums.passing.sum(axis=1) - chance + ROUNDING)

    # Each of these is 1 or more if the cell meets that rule.
    rules = [
        ratio(sums.own_work, MIN_OWN_WORK * sums.work),
        ratio(np.array(MAX_WORK_SHARE * unshared.work), sums.work),
        ratio(np.array(max_size), sums.size),
        sums.size / MIN_SIZE,
        beyond_chance / MIN_BEYOND_CHANCE,
        (sums.owned - chance) / min(ENOUGH_GAIN, MIN_GAIN / demand.counts.sum()),
    ]
    closeness = np.clip(rules, 0, 1).prod(axis=0)
    meets_rules = closeness >= 1 - ROUNDING
    kept = np.where(meets_rules, 1, lenience * closeness)
    return kept * gain, meets_rules


def sharing_cost(demand: Demand) -> Floats:
    """The most that sharing each type can cost."""
    return SHARING_COST + TRIP_COST * demand.type_quantity


def _sharing_costs(demand: Demand, proposed: Bools, area: Ints, own_quantity: Floats) -> float:
    """The cost of the proposed shared types. One that is no service forfeits its visitors."""
    if not proposed.any():
        return 0
    n_cells = own_quantity.shape[1]
    is_needed = needed_by_several(own_quantity, demand.type_quantity)
    cost = 0.0
    for machine in np.flatnonzero(proposed):
        visitors = demand.visitors[machine]
        parts = np.bincount(area[visitors], minlength=n_cells + 1)
        quantity = np.bincount(area[visitors], demand.quantity[visitors], n_cells + 1)
        cost += SHARING_COST + TRIP_COST * quantity.max()
        if not is_needed[machine] or parts[:n_cells].max() > (1 - MIN_OTHER_PARTS) * len(visitors):
            cost += quantity.sum()
    return cost


def _guest_costs(demand: Demand, machines: Floats, area: Ints) -> float:
    """The cost of the parts that must enter a cell for a type that they find nowhere else."""
    only_in_cells = machines.sum(axis=1) >= demand.counts
    cost = 0.0
    for machine in np.flatnonzero(only_in_cells & (demand.type_quantity > MOST_GUESTS)):
        visitors = demand.visitors[machine]
        lacks_it = np.append(machines[machine] == 0, True)
        guests = demand.quantity[visitors] @ lacks_it[area[visitors]]
        cost += max(0, guests - MOST_GUESTS)
    return cost


def _other_work(demand: Demand, machines: Floats, own_work: Floats) -> Floats:
    """Types × cells: the work for parts that no cell owns, if the job shop has no such machine."""
    in_cells = machines.sum(axis=1)
    other = np.where(in_cells >= demand.counts, demand.type_work - own_work.sum(axis=1), 0)
    return ratio(other, in_cells)[:, None] * machines


def _passing(demand: Demand, unshared: Unshared, owner: Ints, other_work: Floats) -> Floats:
    """Cells × lengths: the quantity that a cell owns, and its share of the other parts."""
    n_cells = other_work.shape[1]
    shape = (n_cells + 1, len(unshared.exponents))
    owned = station_sums(shape, owner, unshared.group, demand.quantity)[:n_cells]
    others = ratio(other_work, demand.type_work[:, None]).T @ unshared.quantity
    return owned + others * (unshared.exponents > 0)


def _lost_to_capacity(
    demand: Demand, filled: Floats, machines: Floats, own_quantity: Floats
) -> Floats:
    """The quantity that each cell must give up because the cells need more machines than exist.

    For each machine that is lacking, the cell that would use its last machine least goes without.
    """
    lacking = np.where(np.isfinite(demand.capacity), machines.sum(axis=1) - demand.counts, 0)
    lost = np.zeros(machines.shape[1])
    for machine in np.flatnonzero(lacking > 0):
        on_last = ratio(filled[machine] - machines[machine] + 1, filled[machine])
        loss = np.where(machines[machine] > 1, on_last * own_quantity[machine], np.inf)
        losers = np.argsort(loss, kind="stable")[: int(lacking[machine])]
        losers = losers[np.isfinite(loss[losers])]
        lost[losers] += loss[losers]
    return lost

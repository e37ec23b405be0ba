"""What the cells of a layout own, whether they meet the rules, and what chance would give them.

Everything here is counted from the layout alone, so no seed and no time limit can change it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import gammaln, rel_entr

from ...shop.operations import Bools, Floats, Ints, table_of_sums
from ...wording import listing, percent
from ..layout import ROUNDING, Layout, ratio, sums_by
from .placing import FULL, Grouping, homes_of

MIN_SIZE = 2  # A cell has at least this many machines.
MIN_OWN_WORK = 0.5  # At least this share of a cell's work is for the parts that it owns.
MAX_WORK_SHARE = 0.75  # A cell that does more of the unshared work is the whole shop over again.
FEW_PARTS = 40  # With fewer parts than this, half of them says little,
FEW_PARTS_PER_CELL = 8  # and likewise with fewer than this for each cell,
FEW_EQUAL_PARTS = 10  # or if the quantity is as concentrated as in fewer equal parts than this.
MAIN_PRODUCTS = 3  # This many products are named for each cell.


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Layout):
    """A layout with the sums that judge its cells. Arrays by cell leave out cell 0.

    Attributes:
        max_size: The most machines that a recommended cell may have.
    """

    max_size: int

    @property
    def grouping(self) -> Grouping:
        """The cells as sets of types."""
        return Grouping(self.standing[:, 1:] > 0, self.is_shared)

    # The parts

    @cached_property
    def product(self) -> Ints:
        """The product of each part. All orders of one product count as one part in every test."""
        return pd.Series(self.shop.part_products or self.shop.parts).factorize()[0]

    @cached_property
    def product_shares(self) -> Floats:
        """Each product's share of the quantity."""
        return sums_by(self.product, self.part_shares)

    @cached_property
    def weights(self) -> Floats:
        """Each part's share of its product."""
        return ratio(self.part_shares, self.product_shares[self.product])

    @cached_property
    def visits(self) -> tuple[Ints, Ints]:
        """Each part with each type that it visits."""
        n_types = len(self.standing)
        return np.divmod(np.unique(self.done.part * n_types + self.done.machine), n_types)

    @cached_property
    def lengths(self) -> Ints:
        """How many different unshared types each part needs."""
        part, machine = self.visits
        return np.bincount(part[~self.is_shared[machine]], minlength=len(self.owner))

    @cached_property
    def visiting(self) -> Floats:
        """Types × owning cells, from cell 0: the share of the quantity that visits the type."""
        part, machine = self.visits
        return table_of_sums(self.standing.shape, machine, self.owner[part], self.part_shares[part])

    def owned_by(self, cells: Bools) -> Bools:
        """Whether each part is owned by one of these cells."""
        return np.append(False, cells)[self.owner]

    def by_cell(self, cell: Ints, values: np.ndarray) -> Floats:
        """The sum of the `values` in each cell."""
        return sums_by(cell, values, self.n_cells + 1)[1:]

    @property
    def in_recommended_cells(self) -> float:
        """The share of the quantity that is owned by the cells that meet the rules."""
        return self.share_of(self.owned_by(self.is_recommended))

    @property
    def too_few_parts(self) -> bool:
        """Whether there are too few parts for the test on unseen parts to say much."""
        shares = self.product_shares
        needed = max(FEW_PARTS, FEW_PARTS_PER_CELL * self.n_cells)
        return bool(np.count_nonzero(shares) < needed or FEW_EQUAL_PARTS * shares @ shares > 1)

    # The rules

    @cached_property
    def owned(self) -> Floats:
        """The share of the quantity that each cell owns."""
        return self.by_cell(self.owner, self.part_shares)

    @cached_property
    def work_share(self) -> Floats:
        """Each cell's share of all the unshared work. Work is quantity × operations."""
        ops = self.unshared
        return ratio(self.by_cell(ops.cell, ops.quantity), ops.quantity.sum())

    @cached_property
    def own_work(self) -> Floats:
        """The share of each cell's work that is for the parts that it owns."""
        ops = self.unshared
        own = self.by_cell(self.owner[ops.part], ops.quantity)
        return ratio(own, self.by_cell(ops.cell, ops.quantity))

    @cached_property
    def faults(self) -> list[str]:
        """For each cell, why it cannot be recommended, or "" if it can."""
        return list(map(self._fault, self.sizes, self.own_work, self.work_share))

    @property
    def is_recommended(self) -> Bools:
        """Whether each cell meets the rules."""
        return np.array([not fault for fault in self.faults], dtype=bool)

    @property
    def is_overloaded(self) -> Bools:
        """Types × cells, from cell 0: whether the machines there have no time to spare."""
        return self.utilization >= FULL

    # Chance

    @property
    def by_chance(self) -> float:
        """The share that cells with this much of the work would own if routings were random."""
        return float(self.owned_by_chance.sum())

    @cached_property
    def owned_by_chance(self) -> Floats:
        """The same for each cell. A part of n types that visits it stays with the chance fⁿ⁻¹."""
        ops = self.unshared
        each = self.part_shares[ops.part] / np.bincount(ops.part)[ops.part]
        odds = np.append(0, self.work_share)[ops.cell] ** (self.lengths[ops.part] - 1)
        return self.by_cell(ops.cell, each * odds)

    @property
    def most_by_chance(self) -> float:
        """The higher of the two estimates of what the recommended cells would own by chance."""
        cells = self.is_recommended
        return float(max(self.owned_by_chance @ cells, self.part_shares @ self.chances(cells)))

    def chances(self, cells: Bools) -> Floats:
        """The chance that one of these cells would own each part, if its types were drawn by lot.

        A type is drawn as often as parts visit it, and none is drawn twice. Unlike `by_chance`,
        this allows for a part's choice among the cells that have its types. A part that needs only
        one type is owned wherever that stands, so it is left as it is.
        """
        part, machine = self.visits
        weights = self.weights * (self.lengths > 1)
        visits = sums_by(machine, weights[part], len(self.standing)) * ~self.is_shared
        visits = ratio(visits, visits.sum())
        stands = self.grouping.stands[:, cells] & (visits > 0)[:, None]
        share = visits @ stands
        n_drawn = np.arange(1, self.lengths.max())[:, None]
        drawn = share * ratio(n_drawn, stands.sum(axis=0)).clip(max=1)
        # Given its first type: a cell with that type has the others too, or all such cells miss.
        has_others = ratio(share - drawn, 1 - drawn).cumprod(axis=0).clip(max=1 - ROUNDING)
        all_miss = np.exp(np.log1p(-has_others) @ stands.T)
        by_length = np.append([0, 0], (1 - all_miss) @ visits)
        return np.where(self.lengths == 1, self.owned_by(cells), by_length[self.lengths])

    def evidence_for(self, cells: Bools) -> float:
        """How surely these cells are more than luck, as the natural logarithm of the odds.

        The first term says how unlikely it is that these cells own so many parts by chance. But a
        search tries very many cells, and some are lucky. So the second term takes away the number
        of ways to choose cells of these sizes, and routes for their parts (Bonferroni's bound).
        """
        is_owned = self.owned_by(cells)
        n_parts, n_owned, expected = (
            sums_by(self.lengths, self.weights * each)
            for each in (1, is_owned, self.chances(cells))
        )
        expected = expected.clip(max=n_owned)
        surprise = rel_entr(n_owned, expected) + rel_entr(n_parts - n_owned, n_parts - expected)

        stands = self.grouping.stands[:, cells]
        places = np.column_stack([stands, ~stands.any(axis=1)])[self.visiting.any(axis=1)]
        alike = np.concatenate([places.sum(axis=0), places.sum(axis=1), [cells.sum()]])
        ways = gammaln(places.sum() + 1) - gammaln(alike + 1).sum()
        routes = (self.weights * is_owned) @ np.log(np.bincount(self.shop.routes.part))
        return float(surprise.sum() - max(ways, 0) - routes)

    # The tables

    @property
    def cell_table(self) -> pd.DataFrame:
        """One row for each cell: its machines, main products, quantity, load and any fault."""
        arrays = self.shop.arrays
        cells = pd.RangeIndex(1, self.n_cells + 1, name="cell")
        stations = self.stations.reindex(columns=["cell", "load", "utilization"]).groupby("cell")
        products = self.product_table.groupby("cell")["product"].agg(list)
        columns = {
            "machines": [", ".join(self.listed(self.standing[:, cell])) for cell in cells],
            "size": self.sizes,
            "parts": list(map(len, self.families)),
            "quantity": arrays.totals(self.by_cell(self.owner, arrays.quantity)),
            "share": self.owned,
            "main_products": [listing(products.get(cell, []), MAIN_PRODUCTS) for cell in cells],
            "own_work": self.own_work,
            "work_share": self.work_share,
            "load": stations["load"].sum(min_count=1),
            "utilization": stations["utilization"].max(),
            "near_misses": self.near_misses["cell"].value_counts().reindex(cells, fill_value=0),
            "recommended": self.is_recommended,
            "fault": self.faults,
        }
        return pd.DataFrame(columns, cells)

    @property
    def part_table(self) -> pd.DataFrame:
        """Each part with its quantity, and the cell that owns it or 0."""
        shop = self.shop
        table = pd.DataFrame({"part": shop.parts})
        if shop.part_products is not None:
            table["product"] = shop.part_products
        return table.assign(quantity=shop.arrays.totals(shop.arrays.quantity), cell=self.owner)

    @property
    def product_table(self) -> pd.DataFrame:
        """The share of the quantity that each cell owns of each product, the largest first."""
        names = self.shop.part_products or self.shop.parts
        table = pd.DataFrame({"cell": self.owner, "product": names, "share": self.part_shares})
        table = table[self.owner > 0].groupby(["cell", "product"], as_index=False, sort=False).sum()
        return table.sort_values("share", ascending=False, kind="stable")

    @property
    def near_misses(self) -> pd.DataFrame:
        """The parts that one operation keeps out of a cell, the largest quantity first.

        Either the cell lacks the machine, or it has the machine but no time left on it.
        """
        return self._near_misses.copy()

    @cached_property
    def _near_misses(self) -> pd.DataFrame:
        shop = self.shop
        ops = self.done
        homes = homes_of(shop, self.grouping)
        home = homes.cell[ops.route]
        is_away = self.standing[ops.machine, home] == 0
        is_away |= homes.is_owned[ops.route] & (ops.cell != home)
        is_away &= (home > 0) & (self.owner[ops.part] == 0) & ~self.is_shared[ops.machine]
        is_miss = is_away & (sums_by(ops.part, is_away)[ops.part] == 1)
        quantity = shop.arrays.totals(ops.quantity)
        table = self.operations.assign(cell=home, quantity=quantity, done_in=ops.cell)
        table = table.loc[is_miss, ["cell", "part", "quantity", "step", "machine", "done_in"]]
        return table.sort_values("quantity", ascending=False, kind="stable", ignore_index=True)

    def _fault(self, size: int, own_work: float, work_share: float) -> str:
        if own_work == 0:
            return "It makes no part from start to finish."
        if size < MIN_SIZE:
            return "It has only one machine."
        if work_share > MAX_WORK_SHARE + ROUNDING:
            share = percent(work_share)
            return f"It does {share} of the work, so it is the job shop under another name."
        if size > self.max_size:
            return f"It has {size:,} machines, and a cell may have at most {self.max_size:,}."
        if own_work < MIN_OWN_WORK - ROUNDING:
            share = f"{int(100 * own_work)}%"
            return f"Only {share} of its work is for its own parts, which is less than half."
        return ""

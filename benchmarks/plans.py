"""Plans against best known values, beside a plain MILP, and at scale.

With no option, it runs the public cases, which need the public data. `--milp` adds the MILP to
them. `--synthetic` and `--large` run small and large synthetic shops instead.
"""

import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from common import SHARED, header, row, timed
from scipy import sparse

import cellkit as ck
from cellkit.solver import Outcome, Rows, solve_integer_program

MILP_SECONDS = 150
CAPACITY = 800  # of each machine in the synthetic shops
QUIET: dict[str, Any] = {"progress": False}
SMALL = (12, 20, 3), (20, 60, 4), (30, 200, 5)  # machine types, parts and cells
LARGE = (120, 6000, 10), (600, 12000, 40)
FOLDER = SHARED / "benchmarks" / "plans"


def public_shop(name: str, with_counts: bool) -> ck.Shop:
    if name == "example":
        return ck.example()
    if name == "factory_log":
        return ck.read_shop(
            SHARED / "samples" / "factory_log.csv",
            part="Case ID",
            machine="Resource.1",
            quantity="Work_Order_Qty",
            order="event_nr",
            bookings=False,  # the known values count bookings
        )
    if name == "shop_12x19":
        return ck.read_shop(
            SHARED / "samples" / "shop_12x19.xlsx",
            routing="MachineSeqOperation",
            time="TotalOperationTime",
            time_per="batch",
            counts="MachineData" if with_counts else None,
        )
    path = FOLDER / f"{name}.csv"
    return ck.read_shop(path, alternative="route", routing="sequence", quantity="volume")


def known_cases() -> Iterator[tuple[str, ck.Shop, dict[str, Any], int]]:
    """The name, shop, arguments and fewest known moves of each public case."""
    for case in pd.read_csv(FOLDER / "optima.csv").to_dict("records"):
        shop = public_shop(case["shop"], case["counts"] == "yes")
        asked = {key: case[key] for key in ("n_cells", "min_size", "max_size", "extra")}
        asked["capacity"] = None if pd.isna(case["capacity"]) else case["capacity"]
        yield case["shop"], shop, asked, case["moves"]


def synthetic_shop(kinds: int, parts: int, cells: int, seed: int, choice: float = 0.3) -> ck.Shop:
    """Planted cells with stray work and times. The share `choice` of the parts has a second route.

    The machines on hand are those that the first routes need at `CAPACITY` each.
    """
    rng = np.random.default_rng(seed)
    plain = ck.random_shop(kinds, parts, min(4.5 / kinds, 0.9 / cells), seed, cells, stray=0.35)
    others = {
        part: [[rng.choice(plain.machines) if rng.random() < 0.4 else kind for kind in route]]
        for part, route in plain.routings.items()
        if rng.random() < choice
    }
    pace = 0.5 * kinds / parts
    times = {
        part: {kind: pace * rng.uniform(0.2, 1.8) for kind in plain.machines}
        for part in plain.parts
    }
    given = {"times": times, "alternatives": others}
    loads = ck.Shop.from_routings(plain.routings, plain.quantities, **given).loads
    counts = {kind: int(load // CAPACITY) + 1 for kind, load in loads.items()}
    return ck.Shop.from_routings(plain.routings, plain.quantities, counts=counts, **given)


class Program:
    """An integer program whose unknowns have names. A name's first word says what it counts."""

    def __init__(self) -> None:
        self.cost: dict[Any, float] = {}
        self._column: dict[Any, int] = {}
        self._entries: list[tuple[int, int, float]] = []
        self._low: list[float] = []
        self._high: list[float] = []

    def require(self, terms: dict[Any, float], low: float, high: float) -> None:
        """Keep the sum of some unknowns, each times its factor, between two limits."""
        for name, factor in terms.items():
            column = self._column.setdefault(name, len(self._column))
            self._entries.append((len(self._low), column, factor))
        self._low.append(low)
        self._high.append(high)

    def solve(self, seconds: float) -> tuple[float, bool]:
        """The least cost found, and whether it is proven."""
        rows, columns, factors = zip(*self._entries, strict=True)
        cost = np.array([self.cost.get(name, 0) for name in self._column])
        solved = solve_integer_program(
            cost,
            [Rows(sparse.csc_array((factors, (rows, columns))), self._low, self._high)],
            whole=[name[0] != "enters" for name in self._column],
            most=[np.inf if name[0] in ("machines", "bought") else 1 for name in self._column],
            seconds=seconds,
        )
        least = np.inf if solved.values is None else round(cost @ solved.values)
        return least, solved.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE)


def plain_milp(
    shop: ck.Shop,
    n_cells: int,
    min_size: int,
    max_size: int,
    extra: float,
    capacity: float | None,
    seconds: float = MILP_SECONDS,
) -> tuple[float, bool]:
    """The fewest moves that HiGHS finds for the textbook model, and whether it proves them."""
    program = Program()
    cells = range(n_cells)
    add_routes(program, shop, cells)
    if capacity is not None:
        add_capacities(program, shop, cells, capacity)
    for name, count in shop.counts.items():
        standing = {("machines", name, cell): 1 for cell in cells}
        program.require({**standing, ("bought", name): -1}, count, count)
    for cell in cells:
        program.require({("machines", name, cell): 1 for name in shop.machines}, min_size, max_size)
    program.require({("bought", name): 1 for name in shop.machines}, 0, extra)
    return program.solve(seconds)


def add_routes(program: Program, shop: ck.Shop, cells: range) -> None:
    """Each part takes one route, and pays for each cell that it enters on the way."""
    for part, own in shop.operations.groupby("part"):
        program.require({("route", part, name): 1 for name in own["alternative"]}, 1, 1)
        for op in own.itertuples():
            anywhere = {("done", op.Index, cell): 1 for cell in cells}
            program.require({**anywhere, ("route", part, op.alternative): -1}, 0, 0)
            for cell in cells:
                done = ("done", op.Index, cell)
                program.require({done: 1, ("machines", op.machine, cell): -1}, -np.inf, 0)
                if op.step > 1:
                    done_before = ("done", op.Index - 1, cell)
                    enters = ("enters", op.Index, cell)
                    program.require({done: 1, done_before: -1, enters: -1}, -np.inf, 0)
                    program.cost[enters] = shop.quantities[part]


def add_capacities(program: Program, shop: ck.Shop, cells: range, capacity: float) -> None:
    """The load of each machine type in each cell is within the capacity of its machines there."""
    operations = shop.operations
    loads = operations["part"].map(dict(shop.quantities)) * operations["time"]
    for name, cell in product(shop.machines, cells):
        own = loads[operations["machine"] == name]
        work = {("done", index, cell): load for index, load in own.items()}
        program.require({**work, ("machines", name, cell): -capacity}, -np.inf, 0)


def soonest(shop: ck.Shop, asked: dict[str, Any], fewest: int, seed: int) -> float:
    """The seconds of the shortest call that reaches the fewest moves, as its limit doubles."""
    for limit in 10 / 2.0 ** np.arange(7, -1, -1):
        with suppress(TimeoutError):
            plan, seconds = timed(
                ck.plan_cells, shop, **asked, time_limit=limit, seed=seed, **QUIET
            )
            if plan.moves <= fewest:
                return seconds
    return np.inf


def against_best_known(with_milp: bool) -> None:
    titles = ["shop", "cells, sizes, extra, capacity", "known", "moves", "proven", "s"]
    if with_milp:
        titles += ["reached in s", "MILP: moves", "proven", "s", "times sooner"]
    header(*titles)
    for name, shop, asked, fewest in known_cases():
        plan, seconds = timed(ck.plan_cells, shop, **asked, **QUIET)
        figures = [fewest, plan.moves, plan.proven, f"{seconds:.2f}"]
        if with_milp:
            reached = np.median([soonest(shop, asked, fewest, seed) for seed in range(3)])
            (moves, proven), milp_seconds = timed(plain_milp, shop, **asked)
            sooner = milp_seconds / reached
            figures += [f"{reached:.2f}", moves, proven, f"{milp_seconds:.1f}", f"{sooner:.0f}"]
        row(name, list(asked.values()), *figures)


def against_milp_in_equal_time() -> None:
    header("synthetic types × parts", "capacity", "moves", "bound", "s", "MILP's moves in 10 s")
    for (n_types, n_parts, n_cells), capacity in product(SMALL, (None, CAPACITY)):
        shop = synthetic_shop(n_types, n_parts, n_cells, seed=n_types)
        max_size = sum(shop.counts.values()) // n_cells + 2
        asked: dict[str, Any] = {"min_size": 2, "max_size": max_size, "extra": 2}
        plan, seconds = timed(ck.plan_cells, shop, n_cells, **asked, capacity=capacity, **QUIET)
        peer, _ = plain_milp(shop, n_cells, **asked, capacity=capacity, seconds=10)
        row(f"{n_types} × {n_parts}", capacity, plan.moves, plan.bound, f"{seconds:.1f}", peer)


def at_scale() -> None:
    shop = synthetic_shop(100, 5000, 10, seed=0)
    size = sum(shop.counts.values()) // 10 + 4
    header("100 types × 5,000 parts", "capacity", "share of moves that cross", "s", "peak MB")
    for extra, capacity in product((0, 10), (None, CAPACITY)):
        plan, seconds = timed(ck.plan_cells, shop, 10, 2, size, extra, capacity=capacity, **QUIET)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024  # as Linux counts it
        row(f"extra={extra}", capacity, f"{plan.moves / shop.moves:.1%}", f"{seconds:.1f}", peak)


def against_whole_types() -> None:
    """Synthetic plants whose true cells fit the capacities if each type is kept whole."""
    header("types × parts", "cells", "limit", "moves / true cells' moves", "s with the summary")
    for (n_types, n_parts, n_cells), limit in product(LARGE, (2, 10)):
        true = ck.planted_design(n_types, n_parts, 5 / n_types, 0, n_cells, stray=0.15)
        routings = true.shop.routings
        quantities = true.shop.quantities
        times = {part: [1] * len(route) for part, route in routings.items()}
        loads = ck.Shop.from_routings(routings, quantities, times=times).loads
        capacity = np.mean(list(loads.values())) / 2
        counts = {kind: int(load // capacity) + 1 for kind, load in loads.items()}
        shop = ck.Shop.from_routings(routings, quantities, times=times, counts=counts)
        size = max(sum(counts[kind] for kind in cell) for cell in true.cells)
        asked = {"max_size": size, "extra": 3, "capacity": capacity, "time_limit": limit}
        plan, seconds = timed(ck.plan_cells, shop, n_cells, **asked, **QUIET)
        seconds += timed(plan.summary)[1]
        ratio = plan.moves / true.moves
        row(f"{n_types} × {n_parts:,}", n_cells, limit, f"{ratio:.3f}", f"{seconds:.1f}")


if __name__ == "__main__":
    if "--large" in sys.argv:
        at_scale()
        against_whole_types()
    elif "--synthetic" in sys.argv:
        against_milp_in_equal_time()
    else:
        against_best_known(with_milp="--milp" in sys.argv)  # that takes a quarter of an hour

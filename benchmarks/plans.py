"""Plans against known optima, beside a plain MILP, and at scale. Needs the public data."""

import resource
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from common import SHARED, header, row, timed
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import cellkit as ck

MILP_SECONDS = 150
QUIET: dict[str, Any] = {"progress": False}
SMALL = (12, 20, 3), (20, 60, 4), (30, 200, 5)  # kinds, parts and cells


def known_cases() -> Iterator[tuple[str, ck.Shop, dict[str, Any], int]]:
    """The name, shop, arguments and fewest known moves of each public case."""
    folder, samples = SHARED / "benchmarks" / "plans", SHARED / "samples"
    log = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
    book = {"routing": "MachineSeqOperation", "time": "TotalOperationTime", "time_per": "batch"}
    routes = {"alternative": "route", "routing": "sequence", "quantity": "volume"}
    for case in pd.read_csv(folder / "optima.csv").to_dict("records"):
        name, counts = case["shop"], "MachineData" if case["counts"] == "yes" else None
        if name == "example":
            shop = ck.example()
        elif name == "factory_log":
            shop = ck.read_shop(samples / "factory_log.csv", order="event_nr", **log)
        elif name == "shop_12x19":
            shop = ck.read_shop(samples / "shop_12x19.xlsx", counts=counts, **book)
        else:
            shop = ck.read_shop(folder / f"{name}.csv", **routes)
        asked = {key: case[key] for key in ("n_cells", "min_size", "max_size", "extra")}
        asked["capacity"] = None if pd.isna(case["capacity"]) else case["capacity"]
        yield name, shop, asked, case["moves"]


def synthetic_shop(kinds: int, parts: int, cells: int, seed: int, choice: float = 0.3) -> ck.Shop:
    """Planted cells with stray work and times. The share `choice` of the parts has a second route.

    The machines on hand are those that the first routes need at 800 each.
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
    counts = {kind: int(load // 800) + 1 for kind, load in loads.items()}
    return ck.Shop.from_routings(plain.routings, plain.quantities, counts=counts, **given)


def plain_milp(
    shop: ck.Shop,
    n_cells: int,
    min_size: int,
    max_size: int,
    extra: float = 0,
    prices: dict[str, float] | None = None,
    capacity: float | None = None,
    seconds: float = MILP_SECONDS,
) -> tuple[float, bool]:
    """The fewest moves that HiGHS finds for the textbook model, and whether it proves them."""
    column: dict[Any, int] = defaultdict(lambda: len(column))
    rows, cost, cells = [], {}, range(n_cells)
    prices = dict.fromkeys(shop.machines, 1) if prices is None else prices
    work = {
        place: {("machines", *place): -(capacity or 0)} for place in product(shop.machines, cells)
    }
    for part, own in shop.operations.groupby("part"):
        rows.append(({("route", part, name): 1 for name in own["alternative"]}, 1, 1))
        for op in own.itertuples():
            o, quantity = op.Index, shop.quantities[part]
            done = {("done", o, c): 1 for c in cells}
            rows.append((done | {("route", part, op.alternative): -1}, 0, 0))
            for c in cells:
                rows.append(({("done", o, c): 1, ("machines", op.machine, c): -1}, -np.inf, 0))
                work[op.machine, c]["done", o, c] = quantity * op.time if capacity else 0
                if op.step > 1:
                    step = {("done", o, c): 1, ("done", o - 1, c): -1, ("enters", o, c): -1}
                    rows.append((step, -np.inf, 0))
                    cost["enters", o, c] = quantity
    rows += [(terms, -np.inf, 0) for terms in work.values() if capacity]
    for kind, count in shop.counts.items():
        bought = {("bought", kind): -1} if kind in prices else {}
        rows.append(({("machines", kind, c): 1 for c in cells} | bought, count, count))
    rows += [({("machines", m, c): 1 for m in shop.machines}, min_size, max_size) for c in cells]
    rows.append(({("bought", kind): price for kind, price in prices.items()}, 0, extra))
    entries = [
        (r, column[key], v) for r, (terms, *_) in enumerate(rows) for key, v in terms.items()
    ]
    at, of, values = np.transpose(entries)
    matrix = sparse.csc_array((values, (at.astype(np.int32), of.astype(np.int32))))
    result = milp(
        [cost.get(key, 0) for key in column],
        integrality=[key[0] != "enters" for key in column],
        bounds=Bounds(0, [np.inf if key[0] in ("machines", "bought") else 1 for key in column]),
        constraints=LinearConstraint(matrix, [r[1] for r in rows], [r[2] for r in rows]),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return np.inf if result.x is None else round(result.fun), result.status in (0, 2)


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


def against_optima(with_milp: bool) -> None:
    peer = ["MILP: moves", "proven", "s", "times sooner"] * with_milp
    header(
        "shop",
        "cells, sizes, extra, capacity",
        "known",
        "moves",
        "proven",
        "s",
        "reached in s",
        *peer,
    )
    for name, shop, asked, fewest in known_cases():
        plan, seconds = timed(ck.plan_cells, shop, **asked, **QUIET)
        reached = np.median([soonest(shop, asked, fewest, seed) for seed in range(3)])
        ours = fewest, plan.moves, plan.proven, f"{seconds:.2f}", f"{reached:.2f}"
        if with_milp:
            (moves, proven), slow = timed(plain_milp, shop, **asked)
            peer = [str(moves), str(proven), f"{slow:.1f}", f"{slow / reached:.0f}"]
        row(name, list(asked.values()), *ours, *peer)


def against_milp_in_equal_time() -> None:
    header("synthetic kinds × parts", "capacity", "moves", "bound", "s", "MILP's moves in 10 s")
    for (kinds, parts, cells), capacity in product(SMALL, (None, 800)):
        shop = synthetic_shop(kinds, parts, cells, seed=kinds)
        asked = cells, 2, sum(shop.counts.values()) // cells + 2, 2, None, capacity
        plan, seconds = timed(ck.plan_cells, shop, *asked, **QUIET)
        peer = plain_milp(shop, *asked, seconds=10)[0]
        row(f"{kinds} × {parts}", capacity, plan.moves, plan.bound, f"{seconds:.1f}", peer)


def at_scale() -> None:
    shop = synthetic_shop(100, 5000, 10, seed=0)
    size = sum(shop.counts.values()) // 10 + 4
    header("100 kinds × 5,000 parts", "capacity", "share of moves that cross", "s", "peak MB")
    for extra, capacity in product((0, 10), (None, 800)):
        plan, seconds = timed(ck.plan_cells, shop, 10, 2, size, extra, capacity=capacity, **QUIET)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024  # as Linux counts it
        row(f"extra={extra}", capacity, f"{plan.moves / shop.moves:.1%}", f"{seconds:.1f}", peak)


if __name__ == "__main__":
    at_scale()
    against_milp_in_equal_time()
    against_optima(with_milp="--milp" in sys.argv)  # the MILP takes about a quarter of an hour
